/* The corners of the language. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef struct { char tag; double x; short y; } Point;
typedef int (*Operation)(int, int);
struct list { struct list *next; union { int n; char bytes[4]; }; int rest[]; };
enum colour { RED, GREEN = RED + 5, BLUE };

int tentative, tentative;
static const char *names[] = {[BLUE] = "blue", [RED] = "re" "d"};
static int grid[2][3] = {1, 2, 3, 4}, *corner = &grid[1][0];

static int add(int a, int b) { return a + b; }
static int times(int a, int b) { return a * b; }
static Operation choose(int which) { return which ? times : &add; }
static int ticket(void) { static int next = 10; return next++; }
static Point moved(Point p) { p.x += 1.5f; return p; }

static double sum(const char *kinds, ...) {
    va_list values;
    double total = 0;
    va_start(values, kinds);
    for (; *kinds; kinds++)
        total += *kinds == 'i' ? va_arg(values, int) : *kinds == 'd' ? va_arg(values, double) : va_arg(values, Point).x;
    va_end(values);
    return total;
}

static int trace(int n, int m[n][n]) {
    int total = 0;
    for (int (*row)[n] = m; row < m + n; row++) total += (*row)[row - m];
    return total;
}

static void copy(char *to, const char *from, int count) {
    int rounds = (count + 2) / 3;
    switch (count % 3) {
    case 0: do { *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds > 0);
    }
}

int old(a, b) char a; float b; { return a + b; }

int main(int argc, char **argv) {
    Point p = {.y = -1, .tag = 'p'}, *q = &(Point) {'q', 2};
    struct list cell = {.n = 0x41424344};
    Operation table[] = {add, choose(1)};
    char word[8] = "";
    unsigned char small = 250;
    int minus = -1, zeros[2000] = {[1999] = 7};

    printf("%d %d %s %s %d\n", argc, argv[argc] == NULL, names[RED], names[6], corner[-1] + corner[1]);
    printf("%g %c %g %zu %zu\n", moved(moved(p)).x, q->tag, (argc ? *q : p).x, sizeof p, offsetof(Point, y));
    printf("%c %zu %d %d\n", cell.bytes[0], sizeof cell, table[1](6, 7), (*choose(0))(6, 7));
    printf("%d %d %d\n", ticket(), ticket(), tentative + zeros[5] + zeros[1999]);
    printf("%g %d %d\n", sum("idp", 'a', 0.5f, *q), old(1, 2.5), 2[grid[0]]);
    small += 10;
    printf("%d %d %d %d %u %d\n", small, minus == 0xFFFFFFFF, minus < 1u, minus < 1L, 7u - 9, 6 ^ 3);
    printf("%lu %d %g %g\n", (uint64_t) 1e19, (int8_t) 200 >> 1, (float) 16777217 - 16777216, 1 / (double) (argc - 1));
    for (int n = 2; n < 5; n++) {
        int m[n][n];
        for (int i = 0; i < n * n; i++) m[i / n][i % n] = i;
        printf("%d %zu, ", trace(n, m), sizeof m);
    }
    copy(word, "Duff's device", 7);
    if (word[0]) goto end;
    puts("not reached");
end:
    puts(word);
}
