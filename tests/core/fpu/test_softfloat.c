/* The floating-point core against the host's own hardware, in every rounding mode. */
#include <criterion/criterion.h>
#include <fenv.h>
#include <inttypes.h>

#include "core/fpu/host_float.h"
#include "tests/core/fpu/mips/float_operands.h"

enum { CASES = 20000 };
enum operation { ADD, SUBTRACT, MULTIPLY, DIVIDE, SQRT, FUSED, OPERATIONS };

/* Volatile, so that the compiler computes between the calls that set the mode and read the flags. */
#define ON_HOST(name, type, root, fused)                                                                               \
    static uint64_t name(enum operation operation, const uint64_t *in)                                                 \
    {                                                                                                                  \
        volatile union type x[3];                                                                                      \
        for (size_t i = 0; i < COUNT_OF(x); i++)                                                                       \
            x[i].bits = (__typeof__(x->bits))in[i];                                                                    \
        switch (operation) {                                                                                           \
        case ADD:                                                                                                      \
            x->value += x[1].value;                                                                                    \
            break;                                                                                                     \
        case SUBTRACT:                                                                                                 \
            x->value -= x[1].value;                                                                                    \
            break;                                                                                                     \
        case MULTIPLY:                                                                                                 \
            x->value *= x[1].value;                                                                                    \
            break;                                                                                                     \
        case DIVIDE:                                                                                                   \
            x->value /= x[1].value;                                                                                    \
            break;                                                                                                     \
        case SQRT:                                                                                                     \
            x->value = root(x->value);                                                                                 \
            break;                                                                                                     \
        default:                                                                                                       \
            x->value = fused(x->value, x[1].value, x[2].value);                                                        \
        }                                                                                                              \
        return x->bits;                                                                                                \
    }

ON_HOST(single_on_host, host_single, sqrtf, fmaf)
ON_HOST(double_on_host, host_double, sqrt, fma)

static uint64_t on_host(struct float_env *env, enum operation operation, const uint64_t *in)
{
    static const int modes[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
    static const int flags[] = {FE_INEXACT, FE_UNDERFLOW, FE_OVERFLOW, FE_DIVBYZERO, FE_INVALID};
    fesetround(modes[env->rounding]);
    feclearexcept(FE_ALL_EXCEPT);
    const uint64_t result = (env->format == FLOAT_SINGLE ? single_on_host : double_on_host)(operation, in);
    for (uint32_t i = 0; i < COUNT_OF(flags); i++)
        env->raised |= bits_if(fetestexcept(flags[i]), BIT(i));
    fesetround(FE_TONEAREST);
    return result;
}

static uint64_t on_core(struct float_env *env, enum operation operation, const uint64_t *in)
{
    static uint64_t (*const binary[])(struct float_env *, uint64_t, uint64_t) = {float_add, float_subtract,
                                                                                 float_multiply, float_divide};
    if (operation == FUSED)
        return float_fused(env, in[0], in[1], in[2], false);
    return operation == SQRT ? float_sqrt(env, in[0]) : binary[operation](env, in[0], in[1]);
}

static void compare(struct float_env env, enum operation operation, const uint64_t *in)
{
    struct float_env host = env;
    const uint64_t expected = on_host(&host, operation, in);
    const uint64_t actual = on_core(&env, operation, in);

    /* IEEE 754 leaves open which NaN comes out, and whether a result that rounds to a normal number was tiny. */
    const bool nans = class_is_nan(float_classify(&env, expected)) && class_is_nan(float_classify(&env, actual));
    const uint32_t open = bits_if(float_classify(&env, expected) == CLASS_NORMAL, FLOAT_UNDERFLOW);
    if ((actual != expected && !nans) || ((env.raised ^ host.raised) & ~open)) {
        cr_assert_fail("operation %d, mode %d, on %" PRIx64 " %" PRIx64 " %" PRIx64 ": %" PRIx64
                       " flags %x, not %" PRIx64 " flags %x",
                       operation, env.rounding, in[0], in[1], in[2], actual, env.raised, expected, host.raised);
    }
}

static void compare_format(enum float_format format, struct layout layout)
{
    struct rng rng = {format};
    for (uint32_t n = 0; n < CASES; n++) {
        struct float_env env = {.format = format, .nan2008 = true};
        uint64_t in[3];
        for (size_t i = 0; i < COUNT_OF(in); i++) {
            do
                in[i] = draw_float(&rng, layout, n % 4 == 0);
            while (class_is_nan(float_classify(&env, in[i])));
        }
        for (env.rounding = ROUND_NEAREST; env.rounding <= ROUND_DOWN; env.rounding++) {
            for (enum operation operation = ADD; operation < OPERATIONS; operation++)
                compare(env, operation, in);
        }
    }
}

Test(softfloat, single_precision_agrees_with_the_host)
{
    compare_format(FLOAT_SINGLE, single_layout);
}

Test(softfloat, double_precision_agrees_with_the_host)
{
    compare_format(FLOAT_DOUBLE, double_layout);
}
