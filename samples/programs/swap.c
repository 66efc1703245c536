// What does it print if parameters are passed by value, by reference, by value-result or by name?
#include <stdio.h>

int i = 1;
int v[3] = {0, 2, 4};

void swap(int x, int y) {
    int old = x;
    x = y;
    y = old;
    printf("in swap, i is %d\n", i);
}

int main(void) {
    swap(i, v[i]);
    printf("i is %d, and v is %d %d %d\n", i, v[0], v[1], v[2]);
    return 0;
}
