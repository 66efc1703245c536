#include <stdio.h>

/* Recursion, a switch that falls through, and conditions that become jumps. */
int leap(int year) {
    return year % 4 == 0 && year % 100 != 0 || year % 400 == 0;
}

int days_before(int month, int year) {
    int days = 31;
    if (month == 1)
        return 0;
    switch (month - 1) {
    case 2:
        days = 28 + leap(year);
        break;
    case 4: case 6: case 9: case 11:
        days = 30;
    }
    return days + days_before(month - 1, year);
}

int main() {
    printf("16 December 1971 was day %d of its year\n", days_before(12, 1971) + 16);
    return 0;
}
