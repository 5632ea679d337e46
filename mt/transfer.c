/*
 * MFTR and MTTR. The target TC is loaded into its VPE for the length of the move, so each register is reached in the
 * same place, and by the same rules, as when the TC moves it itself.
 */
#include "core/dsp/dspcontrol.h"
#include "core/fpu/fpu.h"
#include "mt/state.h"

#define TRANSFER_U BIT(5)
#define TRANSFER_H BIT(4)

#define NO_REGISTER UINT32_MAX

/* The select field, when u is 1. */
enum bank { BANK_GPR, BANK_ACCUMULATORS, BANK_FPR, BANK_FPU_CONTROL, BANK_COP2_DATA, BANK_COP2_CONTROL };

/* In BANK_ACCUMULATORS each accumulator has four numbers, and DSPControl follows the last. */
enum { PART_LO, PART_HI, PARTS = 4, NUMBER_DSPCONTROL = 16 };

/* NULL if this VPE cannot reach the TC that TargTC names. */
static struct tc *target_of(const struct mt_vpe *self)
{
    const uint32_t number = field_get(self->vpecontrol, VPECONTROL_TARGTC);
    if (number >= self->core->tc_count)
        return NULL;
    struct tc *tc = &self->core->tcs[number];
    return tc->owner == self || (self->vpeconf0 & VPECONF0_MVP) ? tc : NULL;
}

struct visit {
    struct mt_vpe *host;
    struct tc *displaced;
};

static bool visit_begin(struct mt_vpe *self, struct tc *tc, struct visit *visit)
{
    if (tc->owner != self && !port_rendezvous(&self->vpe->port))
        return false;
    const bool running = (self->core->mvpcontrol & MVPCONTROL_EVP) && !tc->owner->vpe->asleep;
    if (running && !schedule_wait_for(self, tc->owner))
        return false;
    *visit = (struct visit){tc->owner, tc->owner->loaded};
    schedule_catch_up(self, tc->owner);
    tc_load(tc->owner, tc);
    return true;
}

static void visit_end(const struct mt_vpe *self, const struct visit *visit)
{
    if (visit->displaced && visit->displaced->owner == visit->host)
        tc_load(visit->host, visit->displaced);
    if (visit->host != self)
        schedule_again(self, visit->host);
}

static uint32_t *accumulator_part(struct vpe *vpe, uint32_t number)
{
    if (number >= PARTS && !vpe->cpu->config.dsp)
        return NULL;
    if (number >= NUMBER_DSPCONTROL)
        return number == NUMBER_DSPCONTROL ? &vpe->dspcontrol : NULL;
    if (number % PARTS == PART_LO)
        return &vpe->lo[number / PARTS];
    return number % PARTS == PART_HI ? &vpe->hi[number / PARTS] : NULL;
}

/* Where a register outside CP0 is kept, or NULL. */
static uint32_t *unit_register(struct vpe *vpe, uint32_t word, uint32_t number)
{
    const struct cpu_config *config = &vpe->cpu->config;
    const bool high = word & TRANSFER_H;
    switch (SEL(word)) {
    case BANK_GPR:
        return &vpe_register_set(vpe, mt_of(vpe)->loaded->lent)[number];
    case BANK_ACCUMULATORS:
        return accumulator_part(vpe, number);
    case BANK_FPR:
        return config->fpu ? (high ? fpr_high_word : fpr_word)(vpe, vpe->root.status & STATUS_FR, number) : NULL;
    case BANK_COP2_DATA:
        return config->cop2 ? &vpe->cop2_data[number][high] : NULL;
    case BANK_COP2_CONTROL:
        return config->cop2 ? &vpe->cop2_control[number] : NULL;
    default:
        return NULL;
    }
}

/* The ticks by which the other VPE's clock is ahead. Count is moved as it stands at this VPE's cycle. */
static uint32_t count_skew(const struct vpe *self, const struct vpe *other, enum cp0_register reg)
{
    const uint32_t divider = self->cpu->timing.count_divider;
    if (reg != CP0_Count || (other->root.cause & CAUSE_DC))
        return 0;
    return (uint32_t)(vpe_now(other) / divider - vpe_now(self) / divider);
}

static uint32_t read_target(const struct mt_vpe *self, struct vpe *vpe, uint32_t word)
{
    if (!(word & TRANSFER_U)) {
        const enum cp0_register reg = vpe->cpu->cp0.by_number[RT(word)][SEL(word)];
        return cp0_read(vpe, &vpe->root, reg) - count_skew(self->vpe, vpe, reg);
    }
    if (SEL(word) == BANK_FPU_CONTROL && vpe->cpu->config.fpu)
        return fpu_read_control(vpe, RT(word));
    const uint32_t *place = unit_register(vpe, word, RT(word));
    return place ? *place : NO_REGISTER;
}

static void write_unit(struct vpe *vpe, uint32_t word, uint32_t value)
{
    uint32_t *place = unit_register(vpe, word, RD(word));
    if (SEL(word) == BANK_FPU_CONTROL && vpe->cpu->config.fpu)
        fpu_write_control(vpe, RD(word), value);
    if (place == &vpe->dspcontrol)
        value &= DSPCONTROL_FIELDS;
    if (place && (SEL(word) != BANK_GPR || RD(word) != 0))
        *place = value;
}

static bool write_cp0(struct mt_vpe *self, const struct tc *writer, struct tc *tc, uint32_t word, uint32_t value)
{
    struct vpe *vpe = tc->owner->vpe;
    const enum cp0_register reg = vpe->cpu->cp0.by_number[RD(word)][SEL(word)];
    if (cp0_table[reg].behaviour == BEHAVIOUR_MT)
        return register_write(self, writer, tc, reg, value);
    cp0_write(vpe, &vpe->root, reg, value + count_skew(self->vpe, vpe, reg));
    return true;
}

enum step transfer_from_tc(struct mt_vpe *self, uint32_t word)
{
    struct tc *tc = target_of(self);
    uint32_t value = NO_REGISTER;
    if (tc) {
        struct visit visit;
        if (!visit_begin(self, tc, &visit))
            return STEP_ABORT;
        value = read_target(self, tc->owner->vpe, word);
        visit_end(self, &visit);
    }
    self->vpe->gpr[RD(word)] = value;
    return STEP_NEXT;
}

enum step transfer_to_tc(struct mt_vpe *self, uint32_t word)
{
    const struct tc *writer = self->loaded;
    const uint32_t value = self->vpe->gpr[RT(word)];
    struct tc *tc = target_of(self);
    struct visit visit;
    if (!tc)
        return STEP_NEXT;
    if (!visit_begin(self, tc, &visit))
        return STEP_ABORT;

    bool done = true;
    if (word & TRANSFER_U)
        write_unit(tc->owner->vpe, word, value);
    else
        done = write_cp0(self, writer, tc, word, value);
    visit_end(self, &visit);
    return retire_if(done);
}
