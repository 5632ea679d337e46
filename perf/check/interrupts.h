/* The audit's verdict, as findings. */
#ifndef PERF_CHECK_INTERRUPTS_H
#define PERF_CHECK_INTERRUPTS_H

#include "perf/audit/audit.h"
#include "perf/check/finding.h"

void interrupts_report(const struct verdict *verdict, uint64_t starved_after, struct findings *findings);

#endif
