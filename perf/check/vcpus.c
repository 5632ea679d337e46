#include "perf/check/vcpus.h"

#include "base/rng.h"

#include <stdlib.h>
#include <string.h>

/* s0-s7, gp, sp and fp: no calling convention lets a hypercall change them, and an emulation changes at most one. */
#define KEPT_GPRS (BITS(23, 16) | BITS(30, 28))

#define RETURNED_GPRS BITS(3, 2)

enum { BUCKETS = 4096, BUCKET_RECORDS = 4096, CROWDED_RECORDS = 32768 };

/* Two that have only just begun may look alike, even with different GuestIDs. */
enum { INSTRUCTIONS_TO_TELL_APART = 100 };

struct bucket {
    struct spinlock lock;
    uint32_t count;
    struct vcpu *first; /* the latest */
};

struct vcpus {
    _Atomic uint32_t crowded; /* records beyond the first of each bucket: the rest need not share a counter */
    struct bucket buckets[BUCKETS];
};

struct search {
    const struct arrival *arrival;
    uint64_t best_distance, best_cost, best_serial;
    struct bucket *best_bucket;
    bool tied;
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

static struct vcpu *unlink_record(struct vcpus *vcpus, struct bucket *bucket, struct vcpu **link)
{
    struct vcpu *vcpu = *link;
    *link = vcpu->next;
    if (--bucket->count)
        atomic_fetch_sub_explicit(&vcpus->crowded, 1, memory_order_relaxed);
    return vcpu;
}

void vcpus_put(struct vcpus *vcpus, struct vcpu *vcpu)
{
    struct bucket *bucket = &vcpus->buckets[(key_of(&vcpu->left) - share_of(&vcpu->left, vcpu->result_gpr)) % BUCKETS];
    spin_lock(&bucket->lock);
    vcpu->next = bucket->first;
    bucket->first = vcpu;
    if (bucket->count++ && (atomic_fetch_add_explicit(&vcpus->crowded, 1, memory_order_relaxed) >= CROWDED_RECORDS ||
                            bucket->count > BUCKET_RECORDS)) {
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
    if (memcmp(vcpu->left.gpr, entered->gpr, sizeof entered->gpr) == 0)
        return 0;
    for (uint32_t n = 0; n < COUNT_OF(entered->gpr); n++)
        changed |= bits_if(vcpu->left.gpr[n] != entered->gpr[n], BIT(n));
    return changed & ~BIT(vcpu->result_gpr);
}

/* Root sends a guest elsewhere to finish a branch or an ERET for it, or to give it an exception. */
static bool may_be_resumed(const struct vcpu *vcpu, const struct arrival *arrival, uint32_t changed)
{
    const bool same_id = vcpu->left.guest == arrival->position.guest;
    const bool stayed = same_id && vcpu->serial == arrival->last;
    if (changed & KEPT_GPRS)
        return false;
    if (vcpu_goes_on_at(vcpu, arrival->position.pc))
        return stayed || vcpu->instructions >= (same_id ? 1 : INSTRUCTIONS_TO_TELL_APART);
    return (stayed || (same_id && vcpu->instructions >= INSTRUCTIONS_TO_TELL_APART)) && !(changed & ~BIT(GPR_RA));
}

/* How unlikely it is to be the one, by all but its items. The weightiest sign comes first. */
static uint64_t distance_of(const struct vcpu *vcpu, const struct position *entered, uint32_t changed)
{
    const bool renumbered_here = vcpu->left.vpe == entered->vpe && vcpu->left.guest != entered->guest;
    uint64_t distance = (uint64_t)__builtin_popcount(changed & ~bits_if(vcpu_has_called(vcpu), RETURNED_GPRS));
    distance = 2 * distance + !vcpu_goes_on_at(vcpu, entered->pc);
    return 2 * distance + renumbered_here;
}

/* Of several that look alike, the one whose items fit best gets the benefit of the doubt. */
static uint64_t cost_of(const struct vcpu *vcpu, const struct arrival *arrival, uint64_t distance)
{
    const struct item_set misfits =
        set_common(items_differing(&vcpu->values, arrival->values), set_common(vcpu->relied, arrival->open));
    uint64_t cost = distance * (ITEMS + 1) + set_size(misfits);
    cost = 2 * cost + (vcpu->left.guest != arrival->position.guest);
    return 2 * cost + (vcpu->left.vpe != arrival->position.vpe);
}

/* Returns whether the search is over: nothing could fit better, and no twin could matter. */
static bool consider(struct search *search, struct bucket *bucket, const struct vcpu *vcpu)
{
    const struct arrival *arrival = search->arrival;
    const uint32_t changed = changed_gprs(vcpu, &arrival->position);
    if (!may_be_resumed(vcpu, arrival, changed))
        return false;
    const uint64_t distance = distance_of(vcpu, &arrival->position, changed);
    if (search->best_bucket && distance > search->best_distance)
        return false;

    const uint64_t cost = cost_of(vcpu, arrival, distance);
    const bool tied = search->best_bucket && cost == search->best_cost;
    if (tied ? vcpu->serial == arrival->last ||
                   (search->best_serial != arrival->last && vcpu->serial < search->best_serial)
             : !search->best_bucket || cost < search->best_cost)
        *search = (struct search){arrival, distance, cost, vcpu->serial, bucket, false};
    search->tied |= tied;
    return cost == 0 && set_is_empty(set_without(vcpu->relied, arrival->open)) && vcpu->serial == arrival->last;
}

/* Those that left from this VPE, or the others. */
static void search_records(struct search *search, struct bucket *bucket, bool from_here)
{
    for (const struct vcpu *vcpu = bucket->first; vcpu; vcpu = vcpu->next)
        if ((vcpu->left.vpe == search->arrival->position.vpe) == from_here && consider(search, bucket, vcpu))
            return;
}

static bool has_perfect_fit(const struct search *search)
{
    return search->best_bucket && search->best_cost == 0;
}

/* Many VPEs may run guests that look alike, so it tries this VPE's own first. */
static void search_bucket(struct search *search, struct bucket *bucket)
{
    spin_lock(&bucket->lock);
    search_records(search, bucket, true);
    if (!has_perfect_fit(search))
        search_records(search, bucket, false);
    spin_unlock(&bucket->lock);
}

/* Either may be the other. So neither can be held to a value, in a unit not yet loaded, that the other lacks. */
static void blur_twins(const struct search *search, struct vcpu *taken)
{
    const struct arrival *arrival = search->arrival;
    for (struct vcpu *twin = search->best_bucket->first; twin; twin = twin->next) {
        const uint32_t changed = changed_gprs(twin, &arrival->position);
        if (!may_be_resumed(twin, arrival, changed) ||
            cost_of(twin, arrival, distance_of(twin, &arrival->position, changed)) != search->best_cost)
            continue;
        const struct item_set unsure = set_without(items_differing(&twin->values, &taken->values), arrival->open);
        vcpu_release(twin, unsure);
        vcpu_release(taken, unsure);
    }
}

struct vcpu *vcpus_take(struct vcpus *vcpus, const struct arrival *arrival)
{
    struct search search = {.arrival = arrival};
    const uint64_t key = key_of(&arrival->position);
    for (uint32_t n = 0; n < COUNT_OF(arrival->position.gpr) && !has_perfect_fit(&search); n++)
        if (n == 0 || (KEPT_GPRS & BIT(n)))
            search_bucket(&search, &vcpus->buckets[(key - share_of(&arrival->position, n)) % BUCKETS]);

    struct bucket *bucket = search.best_bucket;
    if (!bucket)
        return NULL;
    spin_lock(&bucket->lock);
    struct vcpu **link = &bucket->first;
    while (*link && (*link)->serial != search.best_serial)
        link = &(*link)->next;
    struct vcpu *vcpu = *link ? unlink_record(vcpus, bucket, link) : NULL;
    if (vcpu && search.tied)
        blur_twins(&search, vcpu);
    spin_unlock(&bucket->lock);
    return vcpu;
}
