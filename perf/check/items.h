/* The items' values, groups and names; and which of them an instruction uses. */
#ifndef PERF_CHECK_ITEMS_H
#define PERF_CHECK_ITEMS_H

#include "core/vpe.h"
#include "perf/check/item_set.h"

/* Padded with zeroes, so that they can be compared a block at a time. */
enum { ITEM_BLOCK = 8 };
struct item_values {
    uint32_t of[(ITEMS + ITEM_BLOCK - 1) / ITEM_BLOCK * ITEM_BLOCK];
};

struct item_groups {
    struct item_set checked;        /* all that the user has not asked to ignore */
    struct item_set base;           /* what a guest reaches with no unit enabled */
    struct item_set fpu, msa, dsp;  /* and with each */
    struct item_set cp0;            /* with the wired entries */
    struct item_set acts_unread;    /* on a guest that never reads it */
    struct item_set exception_sets; /* what taking an exception may write */
};

void item_groups_init(struct item_groups *groups);

/* Takes the items of a subject out of `checked`. False if no item has that subject. */
bool item_groups_ignore(struct item_groups *groups, const char *subject, size_t length);

void items_add_cp0(struct item_set *set, enum cp0_register reg);

/* What root lets the guest reach. */
struct item_set items_open(const struct item_groups *groups, const struct vpe *vpe);

void items_capture(const struct vpe *vpe, struct item_values *values);
struct item_set items_differing(const struct item_values *a, const struct item_values *b);

/* Whether a guest TLB entry can translate anything. */
bool entry_is_live(const struct tlb_entry *entry);

/* The group under which findings about it are folded; and its own name, which may be put in `text`. */
const char *item_subject(uint32_t item);
const char *item_name(uint32_t item, char *text, size_t size);

struct item_use {
    struct item_set reads, writes;
};

/* By a guest. */
struct item_use items_used_by(const struct vpe *vpe, uint32_t word);

#endif
