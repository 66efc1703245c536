/* Five independent mistakes. Each is reported once. */
int main() {
    int count = 0, total = 0
    float mean;
    whlie (count < 10) {
        total = total + (count * 2;
        cuont++;
    }
    mean = total % 2.5;
    return 0;
}
