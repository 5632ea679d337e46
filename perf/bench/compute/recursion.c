/* Backtracking, a game tree and Takeuchi's function: little work between calls and returns. */
#include "harness/bench.h"

enum { QUEENS = 10, QUEENS_SOLUTIONS = 724, EVERY_COLUMN = (1 << QUEENS) - 1 };

const uint32_t bench_rounds = 20;

static uint32_t place_queens(uint32_t columns, uint32_t rising, uint32_t falling)
{
    uint32_t solutions = 0;

    if (columns == EVERY_COLUMN)
        return 1;
    for (uint32_t open = EVERY_COLUMN & ~(columns | rising | falling); open; open &= open - 1) {
        uint32_t queen = open & -open;
        solutions += place_queens(columns | queen, (rising | queen) << 1, (falling | queen) >> 1);
    }
    return solutions;
}

/* Whether the player to move wins at Nim, by trying every move. */
static bool wins_nim(uint32_t *heaps, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t whole = heaps[i];
        bool wins = false;
        for (uint32_t left = whole; left-- > 0 && !wins;) {
            heaps[i] = left;
            wins = !wins_nim(heaps, count);
        }
        heaps[i] = whole;
        if (wins)
            return true;
    }
    return false;
}

static int32_t tak(int32_t x, int32_t y, int32_t z)
{
    return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z;
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t heaps[] = {2 + seed % 2, 3, 3 + (seed >> 8) % 2, 4};
    bool wins = wins_nim(heaps, 4);

    bench_check(wins == ((heaps[0] ^ heaps[1] ^ heaps[2] ^ heaps[3]) != 0), "Nim obeys Bouton's theorem");
    bench_check(place_queens(0, 0, 0) == QUEENS_SOLUTIONS, "ten queens have 724 places");
    return bench_mix(wins, (uint32_t)tak(22 + (int32_t)(seed >> 31), 15, 8));
}
