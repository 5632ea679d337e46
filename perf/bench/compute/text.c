/* Counting words, searching for strings and measuring edit distance: short loops over bytes. */
#include "harness/prose.h"

enum { SIZE = 128 << 10, PATTERNS = 6, PATTERN = 6, PASSAGE = 500 };

const uint32_t bench_rounds = 70;

static uint8_t text[SIZE];

static uint32_t count_words(void)
{
    uint32_t words = 0;
    bool in_word = false;

    for (uint32_t i = 0; i < SIZE; i++) {
        bool letter = text[i] >= 'a' && text[i] <= 'z';
        words += letter && !in_word;
        in_word = letter;
    }
    return words;
}

static bool matches(const uint8_t *place, const uint8_t *pattern)
{
    for (uint32_t i = 0; i < PATTERN; i++)
        if (place[i] != pattern[i])
            return false;
    return true;
}

static uint32_t search_everywhere(const uint8_t *pattern)
{
    uint32_t found = 0;

    for (uint32_t i = 0; i + PATTERN <= SIZE; i++)
        found += matches(text + i, pattern);
    return found;
}

static uint32_t search_horspool(const uint8_t *pattern)
{
    uint8_t skips[256];
    uint32_t found = 0;

    memset(skips, PATTERN, sizeof skips);
    for (uint32_t i = 0; i + 1 < PATTERN; i++)
        skips[pattern[i]] = (uint8_t)(PATTERN - 1 - i);
    for (uint32_t i = 0; i + PATTERN <= SIZE; i += skips[text[i + PATTERN - 1]])
        found += matches(text + i, pattern);
    return found;
}

static uint32_t least(uint32_t left, uint32_t right)
{
    return left < right ? left : right;
}

static uint32_t edit_distance(const uint8_t *from, const uint8_t *to)
{
    uint16_t row[PASSAGE + 1];

    for (uint32_t j = 0; j <= PASSAGE; j++)
        row[j] = (uint16_t)j;
    for (uint32_t i = 0; i < PASSAGE; i++) {
        uint32_t diagonal = row[0]++;
        for (uint32_t j = 0; j < PASSAGE; j++) {
            uint32_t cost = least(diagonal + (from[i] != to[j]), 1 + least(row[j], row[j + 1]));
            diagonal = row[j + 1];
            row[j + 1] = (uint16_t)cost;
        }
    }
    return row[PASSAGE];
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t words = write_prose(text, SIZE, seed);
    uint32_t checksum = edit_distance(text, text + PASSAGE);

    bench_check(count_words() == words, "every word is counted");
    bench_check(edit_distance(text + PASSAGE, text) == checksum, "edit distance is symmetric");
    for (uint32_t i = 0; i < PATTERNS; i++) {
        const uint8_t *pattern = text + bench_random(&seed) % (SIZE - PATTERN);
        uint32_t found = search_horspool(pattern);
        bench_check(found && found == search_everywhere(pattern), "both searches find the same");
        checksum = bench_mix(checksum, found);
    }
    return checksum;
}
