/* Builds a search tree and a list of its keys, and then goes through them many times. */
#include <stdio.h>
#include <stdlib.h>

struct node {
    int key;
    struct node *left, *right, *next;
};

int main(void) {
    struct node *root = NULL, *list = NULL;
    for (int i = 0; i < 20000; i++) {
        struct node *added = malloc(sizeof *added);
        added->key = i * 7919 % 20011;
        added->left = added->right = NULL;
        added->next = list;
        list = added;
        struct node *parent = NULL;
        for (struct node *p = root; p; p = added->key < p->key ? p->left : p->right)
            parent = p;
        if (!parent)
            root = added;
        else if (added->key < parent->key)
            parent->left = added;
        else
            parent->right = added;
    }
    long depths = 0;
    for (int round = 0; round < 20; round++) {
        for (struct node *wanted = list; wanted; wanted = wanted->next) {
            struct node *p = root;
            while (p != wanted) {
                if (wanted->key < p->key)
                    p = p->left;
                else
                    p = p->right;
                depths++;
            }
        }
    }
    printf("%ld\n", depths);
    return 0;
}
