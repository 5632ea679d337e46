/*
 * The instruments that are always on: the latency probes and the interrupt audit. They work from events alone;
 * docs/latency.md defines what they measure. Call these functions while no VPE runs.
 */
#ifndef PERF_PROBES_PROBES_H
#define PERF_PROBES_PROBES_H

#include "interconnect/interconnect.h"
#include "perf/audit/audit.h"

#include <jansson.h>

struct probes;

/* Before the run, once the interconnect has all its ports. NULL when the host has no room. */
struct probes *probes_attach(struct interconnect *interconnect);
void probes_destroy(struct probes *probes);

/* The VPE's own events may read it too. An observer that is added after the probes finds it up to date. */
const struct latency *probes_latency(const struct probes *probes, uint32_t vpe);

/* The audit's result so far. False when the host has no room. */
bool probes_verdict(const struct probes *probes, struct verdict *verdict);

/* Each of these returns a new object. They change nothing, so the run may go on afterwards. */

/*
 * { NAME: row } for the rows that have samples, in the order of a report. A row is what histogram_json gives, with
 * "instructions" (the mean), "instructions_sum", and "asleep" (cycles in WAIT over all samples, left out of the rest).
 */
json_t *probes_latency_json(const struct probes *probes);

/* { raised, delivered, merged, withdrawn, pending, lost, duplicated, misrouted, late, max_late_cycles } */
json_t *probes_interrupts_json(const struct probes *probes);

/* { CAUSE: count } of all exits, however they ended; the causes are named as the exit. rows are. */
json_t *probes_exits_json(const struct probes *probes);

/* { exits, switches, interrupts } of one VPE; the last counts handlers entered there. */
json_t *probes_vpe_json(const struct probes *probes, uint32_t vpe);

#endif
