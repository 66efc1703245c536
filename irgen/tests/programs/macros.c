/* The preprocessor. */
#include <stdio.h>

#define LATE (EARLY + 1)
#define EARLY 1
#define TEXT(x) #x
#define EXPANDED_TEXT(x) TEXT(x)
#define JOIN(a, b) a ## b
#define TWICE(f, x) f(f(x))
#define NEXT(x) ((x) + \
                 1)
#define SAY(format, ...) printf(format "\n", __VA_ARGS__)
#define NOTHING
#define ping pong + 1
#define pong ping + 2

#if LATE == 2 && !defined NOTHING
#error the first branch
#elif defined(EARLY) && (UNKNOWN || -1 > 0u) && 'a' == 97
int JOIN(vis, ible) = JOIN(1, 2);
#else
#if 1 / 0
it's never read
#endif
#endif

int main(void) {
    int NEXT = 5;
    SAY("%d %d %d", LATE, visible, TWICE(NEXT, NEXT));
#undef EARLY
#define EARLY 10
    SAY("%d %d", LATE NOTHING, __LINE__);
    SAY("%s|%s|%s", TEXT(  a  +  "b\n"  ), EXPANDED_TEXT(LATE), EXPANDED_TEXT(ping));
    SAY("%s|%s", EXPANDED_TEXT(JOIN(, x)), EXPANDED_TEXT(NEXT((1, 2))));
    return 0;
}
