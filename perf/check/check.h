/*
 * --check, a sanitizer for hypervisors; docs/checks.md says what it finds. It watches events, reads the VPEs' state
 * when they come, and changes nothing that software can see. Call these functions while no VPE runs.
 */
#ifndef PERF_CHECK_CHECK_H
#define PERF_CHECK_CHECK_H

#include "perf/probes/probes.h"
#include "smp/machine.h"

struct check;

/* Before the run. NULL if the check settings make no sense, or the host has no room. */
struct check *check_attach(struct machine *machine, const struct probes *probes, struct vzsim_error *error);
void check_destroy(struct check *check);

/* A new array of the findings so far, earliest first; empty if `check` is NULL. NULL when the host has no room. */
json_t *check_findings_json(const struct check *check);
bool check_has_findings(const struct check *check);

#endif
