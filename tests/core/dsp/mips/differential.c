/*
 * Runs each DSP instruction on seeded edge and random operands, and prints a digest of all that it left behind. Given
 * an instruction's name, it prints each of that one's trials in place of the digests.
 */
#include "runtime/cp0.h"
#include "runtime/random.h"
#include "runtime/runtime.h"

#define DSPCONTROL_FIELDS 0x0fff7fbfu
#define DSPCONTROL_OUFLAG BITS(23, 16)
#define DSPCONTROL_SCOUNT BITS(12, 7)
#define DSPCONTROL_POS    BITS(5, 0)

enum { TRIALS = 1500, STUB_WORDS = 3, ACCUMULATORS = 4 };

struct instruction {
    const char *name;
    const uint32_t *stubs;
    uint32_t count;
};

struct state {
    uint32_t rs, rt, rd, dspcontrol;
    uint64_t ac[ACCUMULATORS];
};

extern const struct instruction instructions[];
void run_stub(struct state *state, const void *stub);

static uint32_t seed;
static struct state trials[TRIALS];

static uint32_t below(uint32_t bound)
{
    return random_below(&seed, bound);
}

static uint32_t any_word(void)
{
    return below(1u << 16) << 16 | below(1u << 16);
}

/* Mostly at or next to 0, the sign bit or another power of two. */
static uint32_t edge_lane(uint32_t bits)
{
    const uint32_t power = BIT(below(bits));
    const uint32_t centres[] = {0, BIT(bits - 1), BIT(bits - 1), power, -power, BIT(bits - 1) - power, any_word()};
    const uint32_t nudge = below(2) ? 0 : below(3) - 1;
    return (centres[below(COUNT_OF(centres))] + nudge) & BITS(bits - 1, 0);
}

static uint32_t operand(uint32_t bits)
{
    uint32_t value = 0;
    for (uint32_t at = 0; at < 32; at += bits)
        value |= edge_lane(bits) << at;
    return below(8) ? value : any_word();
}

static uint64_t accumulator(void)
{
    const uint64_t wide = (uint64_t)operand(32) << 32 | operand(32);
    const uint64_t scaled = (uint64_t)(int32_t)operand(32) << below(33);
    const uint64_t kinds[] = {wide, scaled, scaled - 1, (uint64_t)(int32_t)operand(32)};
    return kinds[below(COUNT_OF(kinds))];
}

static bool is(const struct instruction *instruction, const char *name)
{
    return strcmp(instruction->name, name) == 0;
}

static struct state random_state(void)
{
    const uint32_t bits = 8u << below(3);
    struct state state = {.rd = any_word()};
    state.rs = operand(bits);
    state.rt = operand(bits);
    state.dspcontrol = any_word() & DSPCONTROL_FIELDS;
    state.dspcontrol &= ~(below(8) ? DSPCONTROL_OUFLAG : 0);
    for (uint32_t ac = 0; ac < ACCUMULATORS; ac++)
        state.ac[ac] = accumulator();
    return state;
}

/* A field that does not fit is UNPREDICTABLE, and QEMU chooses otherwise than vzsim. */
static void make_field_fit(struct state *state)
{
    const uint32_t pos = below(32), size = 1 + below(32 - pos);
    state->dspcontrol &= ~(DSPCONTROL_POS | DSPCONTROL_SCOUNT);
    state->dspcontrol |= pos | TO_FIELD(size, DSPCONTROL_SCOUNT);
}

static uint32_t add_to_digest(uint32_t digest, const struct state *state)
{
    const uint32_t words[] = {state->rs, state->rt, state->rd, state->dspcontrol};
    for (uint32_t i = 0; i < ACCUMULATORS; i++) {
        digest = random_mix(digest + words[i]);
        digest = random_mix(digest + (uint32_t)state->ac[i]) + (uint32_t)(state->ac[i] >> 32);
        digest = random_mix(digest);
    }
    return digest;
}

static void print_state(const struct state *state, uint32_t ac)
{
    printf(" rs %08x rt %08x rd %08x control %08x ac %016llx", state->rs, state->rt, state->rd, state->dspcontrol,
           state->ac[ac]);
}

static uint32_t try_instruction(const struct instruction *instruction, bool verbose)
{
    uint32_t digest = 0;
    const bool inserts = is(instruction, "insv");
    seed = 0;
    for (uint32_t trial = 0; trial < TRIALS; trial++) {
        const uint32_t variant = trial % instruction->count;
        const uint32_t *stub = instruction->stubs + STUB_WORDS * variant;
        struct state before = trials[trial];
        if (inserts)
            make_field_fit(&before);
        struct state after = before;
        run_stub(&after, stub);
        digest = add_to_digest(digest, &after);
        if (verbose) {
            printf("%08x:", *stub);
            print_state(&before, variant * ACCUMULATORS / instruction->count);
            printf(" ->");
            print_state(&after, variant * ACCUMULATORS / instruction->count);
            printf("\n");
        }
    }
    return digest;
}

int main(int argc, char **argv)
{
    for (uint32_t trial = 0; trial < TRIALS; trial++)
        trials[trial] = random_state();
    for (const struct instruction *instruction = instructions; instruction->name; instruction++) {
        if (argc < 2)
            printf("%s %08x\n", instruction->name, try_instruction(instruction, false));
        else if (is(instruction, argv[1]))
            try_instruction(instruction, true);
    }
    return 0;
}
