#include "perf/probes/latency.h"

#include "core/cp0_fields.h"
#include "perf/result/pieces.h"

#include <stdlib.h>

const char *latency_row_name(enum latency_row row)
{
    static const char *const names[LATENCY_ROWS] = {
        [ROW_EXIT_HYPERCALL] = "exit.hypercall",
        [ROW_EXIT_GPSI] = "exit.gpsi",
        [ROW_EXIT_GSFC] = "exit.gsfc",
        [ROW_EXIT_GHFC] = "exit.ghfc",
        [ROW_EXIT_GRR] = "exit.grr",
        [ROW_EXIT_TLB] = "exit.tlb",
        [ROW_EXIT_INTERRUPT] = "exit.interrupt",
        [ROW_EXIT_COPROCESSOR] = "exit.coprocessor",
        [ROW_EXIT_WATCH] = "exit.watch",
        [ROW_EXIT_ERROR] = "exit.error",
        [ROW_EXIT_NMI] = "exit.nmi",
        [ROW_EXIT_DEBUG] = "exit.debug",
        [ROW_EXIT_OTHER] = "exit.other",
        [ROW_SWITCH] = "switch",
        [ROW_IRQ_ROOT] = "irq.root",
        [ROW_IRQ_DIRECT] = "irq.direct",
        [ROW_IRQ_NONRESIDENT] = "irq.nonresident",
        [ROW_IRQ_INJECTED] = "irq.injected",
        [ROW_IPI] = "ipi",
    };
    return names[row];
}

static enum latency_row guest_exit_row(uint8_t guest_code)
{
    switch (guest_code) {
    case GEXC_HC:
        return ROW_EXIT_HYPERCALL;
    case GEXC_GPSI:
        return ROW_EXIT_GPSI;
    case GEXC_GSFC:
        return ROW_EXIT_GSFC;
    case GEXC_GHFC:
        return ROW_EXIT_GHFC;
    case GEXC_GRR:
        return ROW_EXIT_GRR;
    default:
        return ROW_EXIT_OTHER;
    }
}

static inline enum latency_row latency_exit_row(const struct vzsim_exception *exception)
{
    switch (exception->code) {
    case EXC_GE:
        return guest_exit_row(exception->guest_code);
    case EXC_INT:
        return ROW_EXIT_INTERRUPT;
    case EXC_MOD:
    case EXC_TLBL:
    case EXC_TLBS:
    case EXC_TLBRI:
    case EXC_TLBXI:
        return ROW_EXIT_TLB;
    case EXC_CPU:
    case EXC_MSADIS:
    case EXC_DSPDIS:
        return ROW_EXIT_COPROCESSOR;
    case EXC_WATCH:
        return ROW_EXIT_WATCH;
    case EXC_IBE:
    case EXC_DBE:
    case EXC_MCHECK:
    case EXC_CACHEERR:
        return ROW_EXIT_ERROR;
    case VZSIM_CODE_NMI:
        return ROW_EXIT_NMI;
    case VZSIM_CODE_DEBUG:
        return ROW_EXIT_DEBUG;
    default:
        return ROW_EXIT_OTHER;
    }
}

static struct row *row_of(struct latency *latency, enum latency_row row)
{
    if (UNLIKELY(!latency->rows[row]))
        latency->rows[row] = calloc(1, sizeof(struct row));
    return latency->rows[row];
}

inline void latency_add(struct latency *latency, enum latency_row row, struct moment distance)
{
    if (UNLIKELY(latency->outside_region))
        return;
    struct row *to = row_of(latency, row);
    if (!to || !histogram_add(&to->cycles, distance.cycle)) {
        latency->out_of_memory = true;
        return;
    }
    to->instructions += distance.instructions;
    to->asleep += distance.asleep;
}

void latency_enter(struct latency *latency, const struct vzsim_event *event)
{
    latency->switched = latency->exited && event->guest != latency->guest;
    if (latency->switched) {
        latency->switches++;
        latency->resident_since = latency->exit.cycle;
    }
    if (latency->exited && latency->exit.cycle >= latency->region_began)
        latency_add(latency, latency->switched ? ROW_SWITCH : latency->exit_row,
                    moment_since(latency->exit, latency_moment(latency, event)));
    latency->guest = event->guest;
    latency->exited = false;
    latency->in_guest = true;
}

void latency_observe_exit(void *latencies, const struct vzsim_event *event)
{
    struct latency *latency = (struct latency *)latencies + event->vpe;
    latency->exit = latency_moment(latency, event);
    latency->exit_row = latency_exit_row(&event->exception);
    latency->exits[latency->exit_row]++;
    latency->exited = event->exception.code != VZSIM_CODE_RESET;
    latency->in_guest = false;
}

void latency_sleep_or_wake(struct latency *latency, const struct vzsim_event *event)
{
    if (latency->sleeping)
        latency->asleep += event->cycle - latency->asleep_since;
    latency->sleeping = event->kind == VZSIM_EVENT_SLEEP;
    latency->asleep_since = event->cycle;
}

void latency_mark(struct latency *latency, const struct vzsim_event *event)
{
    /* What came before the first region was warm-up. */
    if (event->begins && !latency->marked)
        latency_finish(latency);
    if (event->begins && (!latency->marked || latency->outside_region))
        latency->region_began = event->cycle;
    latency->outside_region = !event->begins;
    latency->marked = true;
}

void latency_merge(struct latency *into, const struct latency *from)
{
    for (enum latency_row row = 0; row < LATENCY_ROWS; row++) {
        if (!from->rows[row])
            continue;
        struct row *to = row_of(into, row);
        if (!to || !histogram_merge(&to->cycles, &from->rows[row]->cycles)) {
            into->out_of_memory = true;
            return;
        }
        to->instructions += from->rows[row]->instructions;
        to->asleep += from->rows[row]->asleep;
    }
}

json_t *latency_json(const struct latency *latency)
{
    json_t *rows = json_object();
    for (enum latency_row each = 0; each < LATENCY_ROWS; each++) {
        const struct row *row = latency->rows[each];
        if (!row || !row->cycles.count)
            continue;
        json_t *entry = histogram_json(&row->cycles);
        entry = with_member(entry, "instructions", json_real((double)row->instructions / (double)row->cycles.count));
        entry = with_member(entry, "instructions_sum", count_json(row->instructions));
        entry = with_member(entry, "asleep", count_json(row->asleep));
        rows = with_member(rows, latency_row_name(each), entry);
    }
    return rows;
}

void latency_finish(struct latency *latency)
{
    for (enum latency_row row = 0; row < LATENCY_ROWS; row++) {
        if (latency->rows[row])
            histogram_finish(&latency->rows[row]->cycles);
        free(latency->rows[row]);
        latency->rows[row] = NULL;
    }
}
