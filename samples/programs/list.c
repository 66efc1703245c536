/* Reverses a linked list. */
#include <stdio.h>
#include <stdlib.h>

typedef struct node {
    int value;
    struct node *next;
} Node;

Node *push(Node *list, int value) {
    Node *first = malloc(sizeof *first);
    first->value = value;
    first->next = list;
    return first;
}

int main(void) {
    Node *list = push(push(push(NULL, 3), 2), 1);
    Node *reversed = NULL;
    while (list != NULL) {
        Node *rest = list->next;
        list->next = reversed;
        reversed = list;
        list = rest;
    }
    for (Node *p = reversed; p != NULL; p = p->next)
        printf("%d\n", p->value);
    return 0;
}
