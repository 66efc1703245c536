#include <stdio.h>
#define N 4

/* A matrix product. Its address arithmetic is what -O is for. */
int a[N][N], b[N][N], c[N][N];

int main() {
    int i, j, k;
    for (i = 0; i < N; i++)
        for (j = 0; j < N; j++) {
            a[i][j] = i + j;
            b[i][j] = i - j;
        }
    for (i = 0; i < N; i++)
        for (j = 0; j < N; j++)
            for (k = 0; k < N; k++)
                c[i][j] = c[i][j] + a[i][k] * b[k][j];
    for (i = 0; i < N; i++) {
        for (j = 0; j < N; j++)
            printf("%4d", c[i][j]);
        putchar('\n');
    }
    return 0;
}
