/* What the two generated scanners share: the classes, and how their counts are printed. */
#include <stdio.h>

enum { KEYWORD, IDENTIFIER, NUMBER, STRING, OPERATOR, PUNCTUATION, CLASSES };

static long counts[CLASSES];

static int print_counts(void) {
    for (int each = 0; each < CLASSES; each++) printf("%ld\n", counts[each]);
    return 0;
}
