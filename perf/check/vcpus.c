#include "perf/check/vcpus.h"

#include "base/rng.h"

#include <stdlib.h>

/* s0-s7, gp, sp and fp: no calling convention lets a hypercall change them, and an emulation changes at most one. */
#define KEPT_GPRS (BITS(23, 16) | BITS(30, 28))

enum { BUCKETS = 4096, BUCKET_RECORDS = 1024, TABLE_RECORDS = 32768 };

/* Two that have only just begun may look alike, even with different GuestIDs. */
enum { INSTRUCTIONS_TO_TELL_APART = 100 };

struct bucket {
    struct spinlock lock;
    uint32_t count;
    struct vcpu *first; /* the latest */
};

struct vcpus {
    _Atomic uint32_t count;
    struct bucket buckets[BUCKETS];
};

struct search {
    const struct position *entered;
    const uint32_t *values;
    uint64_t last;

    uint64_t best_cost, best_serial;
    struct bucket *best_bucket;
};

struct vcpus *vcpus_create(void)
{
    return calloc(1, sizeof(struct vcpus));
}

void vcpus_destroy(struct vcpus *vcpus)
{
    for (uint32_t i = 0; vcpus && i < BUCKETS; i++) {
        for (struct vcpu *vcpu = vcpus->buckets[i].first, *next = NULL; vcpu; vcpu = next) {
            next = vcpu->next;
            free(vcpu);
        }
    }
    free(vcpus);
}

/* A sum, so that one register can be taken out again. */
static uint64_t share_of(const struct position *position, uint32_t n)
{
    return KEPT_GPRS & BIT(n) ? mix64((uint64_t)n << 32 | position->gpr[n]) : 0;
}

static uint64_t key_of(const struct position *position)
{
    uint64_t key = 0;
    for (uint32_t n = 0; n < COUNT_OF(position->gpr); n++)
        key += share_of(position, n);
    return key;
}

/* Every instruction that root is likely to emulate has its result in rt. */
static uint32_t result_register(const struct vcpu *vcpu)
{
    return RT(vcpu->exit_word);
}

static struct vcpu *unlink_record(struct vcpus *vcpus, struct bucket *bucket, struct vcpu **link)
{
    struct vcpu *vcpu = *link;
    *link = vcpu->next;
    bucket->count--;
    atomic_fetch_sub_explicit(&vcpus->count, 1, memory_order_relaxed);
    return vcpu;
}

void vcpus_put(struct vcpus *vcpus, struct vcpu *vcpu)
{
    struct bucket *bucket =
        &vcpus->buckets[(key_of(&vcpu->left) - share_of(&vcpu->left, result_register(vcpu))) % BUCKETS];
    spin_lock(&bucket->lock);
    vcpu->next = bucket->first;
    bucket->first = vcpu;
    bucket->count++;
    const uint32_t total = atomic_fetch_add_explicit(&vcpus->count, 1, memory_order_relaxed);
    if (bucket->count > BUCKET_RECORDS || (total >= TABLE_RECORDS && bucket->count > 1)) {
        struct vcpu **oldest = &bucket->first;
        while ((*oldest)->next)
            oldest = &(*oldest)->next;
        free(unlink_record(vcpus, bucket, oldest));
    }
    spin_unlock(&bucket->lock);
}

static uint32_t changed_gprs(const struct vcpu *vcpu, const struct position *entered)
{
    uint32_t changed = 0;
    for (uint32_t n = 0; n < COUNT_OF(entered->gpr); n++)
        changed |= bits_if(vcpu->left.gpr[n] != entered->gpr[n], BIT(n));
    return changed & ~BIT(result_register(vcpu));
}

/* Root sends a guest elsewhere to finish a branch or an ERET for it, or to give it an exception. */
static bool may_be_resumed(const struct vcpu *vcpu, const struct search *search, uint32_t changed)
{
    const bool same_id = vcpu->left.guest == search->entered->guest;
    if (changed & KEPT_GPRS)
        return false;
    if (same_id && vcpu->serial == search->last && !(changed & ~BIT(GPR_RA)))
        return true;
    if (vcpu_goes_on_at(vcpu, search->entered->pc))
        return vcpu->instructions >= (same_id ? 1 : INSTRUCTIONS_TO_TELL_APART) ||
               (same_id && vcpu->serial == search->last);
    return same_id && vcpu->instructions >= INSTRUCTIONS_TO_TELL_APART && !(changed & ~BIT(GPR_RA));
}

/* Of several that look alike, the one whose state fits best gets the benefit of the doubt. */
static uint64_t cost_of(const struct vcpu *vcpu, const struct search *search, uint32_t changed)
{
    uint64_t cost = vcpu->left.guest != search->entered->guest;
    cost = 2 * cost + !vcpu_goes_on_at(vcpu, search->entered->pc);
    cost = COUNT_OF(vcpu->left.gpr) * cost + (uint64_t)__builtin_popcount(changed);
    cost *= ITEM_VECTOR + 1;
    for (uint32_t item = 0; item < ITEM_VECTOR; item++)
        cost += vcpu->values[item] != search->values[item];
    return 2 * cost + (vcpu->serial != search->last);
}

static void search_bucket(struct search *search, struct bucket *bucket)
{
    spin_lock(&bucket->lock);
    for (const struct vcpu *vcpu = bucket->first; vcpu; vcpu = vcpu->next) {
        const uint32_t changed = changed_gprs(vcpu, search->entered);
        if (!may_be_resumed(vcpu, search, changed))
            continue;
        const uint64_t cost = cost_of(vcpu, search, changed);
        if (!search->best_bucket || cost < search->best_cost ||
            (cost == search->best_cost && vcpu->serial < search->best_serial)) {
            search->best_cost = cost;
            search->best_serial = vcpu->serial;
            search->best_bucket = bucket;
        }
    }
    spin_unlock(&bucket->lock);
}

struct vcpu *vcpus_take(struct vcpus *vcpus, const struct position *entered, const uint32_t values[ITEMS],
                        uint64_t last)
{
    struct search search = {.entered = entered, .values = values, .last = last};
    const uint64_t key = key_of(entered);
    for (uint32_t n = 0; n < COUNT_OF(entered->gpr); n++)
        if (n == 0 || (KEPT_GPRS & BIT(n)))
            search_bucket(&search, &vcpus->buckets[(key - share_of(entered, n)) % BUCKETS]);

    struct bucket *bucket = search.best_bucket;
    if (!bucket)
        return NULL;
    spin_lock(&bucket->lock);
    struct vcpu **link = &bucket->first;
    while (*link && (*link)->serial != search.best_serial)
        link = &(*link)->next;
    struct vcpu *vcpu = *link ? unlink_record(vcpus, bucket, link) : NULL;
    spin_unlock(&bucket->lock);
    return vcpu;
}
