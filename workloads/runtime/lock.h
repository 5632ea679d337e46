/* Spin locks on LL/SC, for root and guests alike. For other atomics use <stdatomic.h>, which needs no library. */
#ifndef RUNTIME_LOCK_H
#define RUNTIME_LOCK_H

#include <stdatomic.h>
#include <stdbool.h>

/* Zero is unlocked. */
struct lock {
    atomic_uint held;
};

static inline bool lock_try(struct lock *lock)
{
    return !atomic_load_explicit(&lock->held, memory_order_relaxed) &&
           !atomic_exchange_explicit(&lock->held, 1, memory_order_acquire);
}

static inline void lock_acquire(struct lock *lock)
{
    while (!lock_try(lock))
        continue;
}

static inline void lock_release(struct lock *lock)
{
    atomic_store_explicit(&lock->held, 0, memory_order_release);
}

#endif
