/* Reset, soft reset, NMI, and errors that come from outside. Root takes them all. For the VPE's own thread. */
#ifndef CORE_SIGNALS_H
#define CORE_SIGNALS_H

#include "core/vpe.h"

/* Between instructions: attends to all of the port's signals. */
void signals_take(struct vpe *vpe);

#endif
