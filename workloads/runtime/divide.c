/* The 64-bit arithmetic that gcc calls out for. Debian's libgcc is position-independent and hard-float. */
#include <stdint.h>

uint64_t unsigned_quotient(uint64_t dividend, uint64_t divisor) __asm__("__udivdi3");
uint64_t unsigned_remainder(uint64_t dividend, uint64_t divisor) __asm__("__umoddi3");
int64_t signed_quotient(int64_t dividend, int64_t divisor) __asm__("__divdi3");
int64_t signed_remainder(int64_t dividend, int64_t divisor) __asm__("__moddi3");

uint64_t unsigned_quotient(uint64_t dividend, uint64_t divisor)
{
    uint64_t quotient = 0;

    if (divisor == 0)
        __builtin_trap();
    if ((dividend | divisor) <= UINT32_MAX)
        return (uint32_t)dividend / (uint32_t)divisor;
    if (divisor > dividend)
        return 0;
    for (int shift = __builtin_clzll(divisor) - __builtin_clzll(dividend); shift >= 0; shift--) {
        quotient <<= 1;
        if (dividend >= divisor << shift) {
            dividend -= divisor << shift;
            quotient |= 1;
        }
    }
    return quotient;
}

uint64_t unsigned_remainder(uint64_t dividend, uint64_t divisor)
{
    return dividend - unsigned_quotient(dividend, divisor) * divisor;
}

static uint64_t magnitude(int64_t value)
{
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

int64_t signed_quotient(int64_t dividend, int64_t divisor)
{
    uint64_t quotient = unsigned_quotient(magnitude(dividend), magnitude(divisor));

    return (int64_t)((dividend < 0) != (divisor < 0) ? -quotient : quotient);
}

int64_t signed_remainder(int64_t dividend, int64_t divisor)
{
    uint64_t remainder = unsigned_remainder(magnitude(dividend), magnitude(divisor));

    return (int64_t)(dividend < 0 ? -remainder : remainder);
}
