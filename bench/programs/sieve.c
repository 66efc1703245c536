#include <stdio.h>

#define LIMIT 1000000

char crossed[LIMIT + 1];

int main(void) {
    int count = 0;
    for (int round = 0; round < 8; round++) {
        for (int i = 2; i <= LIMIT; i++)
            crossed[i] = 0;
        count = 0;
        for (int i = 2; i <= LIMIT; i++) {
            if (!crossed[i]) {
                count++;
                for (int j = i + i; j <= LIMIT; j += i)
                    crossed[j] = 1;
            }
        }
    }
    printf("%d\n", count);
    return 0;
}
