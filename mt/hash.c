/* The module's part of the state hash. */
#include "base/rng.h"
#include "mt/state.h"

static uint64_t hash_words(uint64_t hash, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = hash_add(hash, words[i]);
    return hash;
}

static uint64_t hash_saved(uint64_t hash, const struct tc_registers *saved)
{
    const uint32_t rest[] = {saved->dspcontrol, saved->pc,      saved->status,
                             saved->asid,       saved->lladdr,  saved->userlocal,
                             saved->in_slot,    saved->waiting, saved->in_slot ? saved->target : 0};
    hash = hash_words(hash, saved->gpr, COUNT_OF(saved->gpr));
    hash = hash_words(hash, saved->hi, COUNT_OF(saved->hi));
    hash = hash_words(hash, saved->lo, COUNT_OF(saved->lo));
    return hash_words(hash, rest, COUNT_OF(rest));
}

static uint64_t hash_tc(uint64_t hash, const struct tc *tc)
{
    const bool loaded = tc == tc->owner->loaded;
    const uint32_t tcstatus = tc->tcstatus | bits_if(loaded && tc_dirty(tc), TCSTATUS_DT);
    const uint32_t words[] = {tc->number, tcstatus, tc->tccontext, tc->halted, tc->bus_error, tc->blocked, loaded};
    hash = hash_words(hash, words, COUNT_OF(words));
    return loaded ? hash : hash_saved(hash, &tc->saved);
}

uint64_t hash_mt_state(const struct vpe *vpe, uint64_t hash)
{
    const struct mt_vpe *self = mt_of(vpe);
    const uint32_t words[] = {self->core->mvpcontrol, self->vpecontrol, self->vpeconf0,
                              self->vpeconf1,         self->yqmask,     self->srsconf0};
    hash = hash_words(hash, words, COUNT_OF(words));
    for (const struct tc *tc = self->first; tc; tc = tc->next)
        hash = hash_tc(hash, tc);
    return self->number == 0 ? itc_hash(&self->core->itc, hash) : hash;
}
