/* What the coherent timing model needs done between quanta, for the VPEs that are due. */
#ifndef SMP_COHERENT_TIMING_H
#define SMP_COHERENT_TIMING_H

#include "smp/engine/agenda.h"

/* As a quantum opens: the VPEs of a core that are awake share its issue slots until the next. */
void coherent_set_paces(const struct agenda *agenda, uint32_t issue_width);

/* As one closes. */
void coherent_merge_caches(const struct agenda *agenda);

#endif
