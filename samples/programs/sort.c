#include <stdio.h>
#define COUNT 8

/* Insertion sort: arrays as parameters, and a condition that must short-circuit. */
void sort(int v[], int n) {
    for (int i = 1; i < n; i++) {
        int key = v[i], j = i;
        while (j > 0 && v[j - 1] > key) {
            v[j] = v[j - 1];
            j--;
        }
        v[j] = key;
    }
}

int main() {
    int marks[COUNT] = {62, 91, 48, 77, 85, 53, 99, 70};
    sort(marks, COUNT);
    for (int i = 0; i < COUNT; i++)
        printf("%d%c", marks[i], i + 1 < COUNT ? ' ' : '\n');
    printf("median %.1f\n", (marks[COUNT / 2 - 1] + marks[COUNT / 2]) / 2.0);
    return 0;
}
