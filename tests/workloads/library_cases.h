/* Output that the runtime and the host's C library must agree on. Both sides define SHOW as their printf. */
#ifndef TESTS_WORKLOADS_LIBRARY_CASES_H
#define TESTS_WORKLOADS_LIBRARY_CASES_H

static void show_formats(void)
{
    SHOW("%d %i %u %x %X %c %s %%\n", -5, INT32_MIN, UINT32_MAX, 0xabcU, 0xabcU, 'c', "text");
    SHOW("[%5d] [%-5d] [%05d] [%*s] [%-8s] [%08x] [%2d]\n", -42, 42, -42, 6, "right", "left", 0xbeefU, 12345);
    SHOW("%lld %llu %016llx %zu\n", (long long)INT64_MIN, (unsigned long long)UINT64_MAX, 0x123456789ULL, sizeof(char));
    SHOW("%300s|\n", "longer than the buffer");
}

static void show_divisions(void)
{
    static const volatile long long values[] = {
        1, -7, 10, UINT32_MAX, 0x100000000, -0x123456789abcdef, INT64_MAX, INT64_MIN + 1,
    };
    const size_t count = sizeof values / sizeof values[0];

    for (size_t i = 0; i < count * count; i++) {
        const long long a = values[i / count];
        const long long b = values[i % count];
        const unsigned long long x = (unsigned long long)a;
        const unsigned long long y = (unsigned long long)b;

        SHOW("%lld %lld %llu %llu\n", a / b, a % b, x / y, x % y);
    }
}

static void show_moves(void)
{
    for (size_t i = 0; i < 36; i++) {
        _Alignas(4) char text[] = "abcdefghijklmnopqrstuvwxyz";

        memmove(text + i / 6, text + i % 6, 13);
        memset(text + 19 + i % 2, '-', 5);
        SHOW("%s %zu %d %d\n", text, strlen(text + i % 6), strcmp(text, "abcdefgi") < 0, memcmp(text, "abcde", 5) > 0);
    }
}

static void show_library_cases(void)
{
    show_formats();
    show_divisions();
    show_moves();
}

#endif
