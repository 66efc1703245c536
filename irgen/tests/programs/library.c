/* The library. */
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct entry { int key; char letter; };

static int by_key(const void *a, const void *b) { return *(const int *) a - *(const int *) b; }
static void farewell(void) { puts("bye"); }

static void say(const char *format, ...) {
    va_list values;
    va_start(values, format);
    vprintf(format, values);
    va_end(values);
}

int main(void) {
    char text[40], rest[20], *end, line[] = " one,two  three";
    int a = 0, b = 0, c = 0, count;
    unsigned char byte;
    double real;
    float single;
    struct entry entries[] = {{2, 'a'}, {1, 'b'}, {2, 'c'}, {1, 'd'}, {0, 'e'}};

    atexit(farewell);
    printf("[%5d|%-5d|%05d|%+d|% d|%.3d|%hhd|%#x|%#o|%lu]\n", 1, 2, -3, 4, 5, 6, 300, 255, 8, ULONG_MAX);
    printf("[%8.2f|%-10.1e|%g|%G|%#.0f|%a|%.1a|%*.*s|%c%%|%p]\n", 3.14159, 1234.5, 1e-5, 1e20, 2.0, 0.75, 1.97, 5, 2, "abc", 'x', NULL);
    count = snprintf(text, 5, "%d%n", 1234567, &a);
    say("%s %d %d %.1f %ld\n", text, count, a, 2.5, -5L);

    count = sscanf("0x1F 017 ff 100% 2.5e1x1.5 ab]c", "%i%i%x%hhu %%%lfx%f %[]a-b]", &a, &b, &c, &byte, &real, &single, rest);
    printf("%d %d %d %d %d %g %g %s\n", count, a, b, c, byte, real, single, rest);
    count = sscanf("12345 word more", "%*2d%2d%n%*s %3s", &a, &b, rest);
    printf("%d %d %d %s %d %d\n", count, a, b, rest, sscanf(" ", "%d", &c), sscanf("x", "%d", &c));
    printf("%ld ", strtol(" -0x10z", &end, 0));
    printf("%s %d %g %lu %ld\n", end, atoi("42abc"), atof("1.5e2e"), strtoul("-1", NULL, 10), strtol("99999999999999999999", NULL, 10));

    strncpy(text, "ab", 6);
    strncat(strcat(text, "cd"), "efgh", 2);
    memmove(text + 1, text, 7);
    printf("%s %zu %s %s %s %zu\n", text, strlen(text), strrchr(text, 'a'), strstr(text, "de"), strpbrk(text, "fc"), strcspn(text, "d"));
    printf("%d %d %d %d\n", strcmp(text, "aab") > 0, strncmp(text, "aab", 3), memcmp(text, "ab", 2) < 0, strchr(text, 'z') == NULL);
    for (char *word = strtok(line, " ,"); word; word = strtok(NULL, " ,")) printf("<%s>", word);
    printf(" %d %d %c %d\n", !!isalpha('q'), isdigit(EOF), toupper('q'), !!isspace('\v'));

    qsort(entries, 5, sizeof *entries, by_key);
    for (int i = 0; i < 5; i++) putchar(entries[i].letter);
    a = 0;
    printf(" %c\n", ((struct entry *) bsearch(&a, entries, 5, sizeof *entries, by_key))->letter);
    printf("%d ", rand());
    srand(42);
    printf("%d %d\n", rand(), abs(-7));
    printf("%.6f %.6f %g %g %g\n", sqrt(2), pow(2, 0.5) * sin(1), floor(-1.5), round(2.5), fmod(7, 4));

    int *numbers = calloc(2, sizeof(int));
    numbers = realloc(numbers, 3 * sizeof(int));
    printf("%d\n", numbers[1]);
    free(numbers);
    exit(0);
}
