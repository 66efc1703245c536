/* This program has a mistake, and gcc does not find it. */
#include <stdlib.h>

int main(void) {
    int *count = malloc(sizeof *count);
    *count = 1;
    free(count);
    return *count;
}
