int main(void) {
    return 101;
}
