/* What the coherent timing model needs done between quanta, for the VPEs that are due. */
#ifndef SMP_SHARING_H
#define SMP_SHARING_H

#include "smp/agenda.h"

/* As a quantum opens: the VPEs of a core that are awake share its issue slots until the next. */
void sharing_set_paces(const struct agenda *agenda, uint32_t issue_width);

/* As one closes. */
void sharing_merge_caches(const struct agenda *agenda);

#endif
