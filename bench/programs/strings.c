/* Makes sentences, cuts them into words, and hashes and compares those. */
#include <stdio.h>
#include <string.h>

int main(void) {
    char sentence[100], word[100];
    long hash = 0, keywords = 0;
    for (int i = 0; i < 60000; i++) {
        sprintf(sentence, "while count%d is below the limit ", i);
        strcat(sentence, i % 2 ? "add one " : "while you can ");
        int length = strlen(sentence), start = 0;
        for (int at = 0; at < length; at++) {
            hash = (hash * 31 + sentence[at]) % 1000003;
            if (sentence[at] == ' ') {
                memcpy(word, sentence + start, at - start);
                word[at - start] = 0;
                if (strcmp(word, "while") == 0)
                    keywords++;
                start = at + 1;
            }
        }
    }
    printf("%ld %ld\n", hash, keywords);
    return 0;
}
