/* Quicksort and heapsort of the same numbers: branches that no predictor can learn. */
#include "harness/bench.h"

enum { COUNT = 50000, SHORT_RUN = 12 };

const uint32_t bench_rounds = 36;

static uint32_t quick[COUNT], heap[COUNT];

static void swap(uint32_t *left, uint32_t *right)
{
    uint32_t kept = *left;
    *left = *right;
    *right = kept;
}

static void insertion_sort(uint32_t *values, int32_t count)
{
    for (int32_t i = 1; i < count; i++) {
        uint32_t value = values[i];
        int32_t place = i;
        for (; place > 0 && values[place - 1] > value; place--)
            values[place] = values[place - 1];
        values[place] = value;
    }
}

static void quicksort(uint32_t *values, int32_t count)
{
    while (count > SHORT_RUN) {
        uint32_t pivot = values[count / 2];
        int32_t low = 0;
        int32_t high = count - 1;
        while (low <= high) {
            while (values[low] < pivot)
                low++;
            while (values[high] > pivot)
                high--;
            if (low <= high)
                swap(&values[low++], &values[high--]);
        }
        quicksort(values, high + 1);
        values += low;
        count -= low;
    }
    insertion_sort(values, count);
}

static void sift_down(uint32_t *values, uint32_t parent, uint32_t count)
{
    for (uint32_t child = 2 * parent + 1; child < count; parent = child, child = 2 * child + 1) {
        if (child + 1 < count && values[child + 1] > values[child])
            child++;
        if (values[parent] >= values[child])
            break;
        swap(&values[parent], &values[child]);
    }
}

static void heap_sort(uint32_t *values, uint32_t count)
{
    for (uint32_t parent = count / 2; parent-- > 0;)
        sift_down(values, parent, count);
    while (--count > 0) {
        swap(&values[0], &values[count]);
        sift_down(values, 0, count);
    }
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t checksum = 0;

    for (uint32_t i = 0; i < COUNT; i++)
        quick[i] = heap[i] = bench_random(&seed);
    quicksort(quick, COUNT);
    heap_sort(heap, COUNT);
    for (uint32_t i = 0; i < COUNT; i++) {
        bench_check(quick[i] == heap[i] && (i == 0 || quick[i - 1] <= quick[i]), "both sorts give one rising order");
        checksum = bench_mix(checksum, quick[i]);
    }
    return checksum;
}
