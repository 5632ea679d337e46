/* The fields of DSPControl. */
#ifndef CORE_DSP_DSPCONTROL_H
#define CORE_DSP_DSPCONTROL_H

#include "base/bits.h"

#define DSPCONTROL_CCOND  BITS(27, 24)
#define DSPCONTROL_OUFLAG BITS(23, 16)
#define DSPCONTROL_EFI    BIT(14)
#define DSPCONTROL_C      BIT(13)
#define DSPCONTROL_SCOUNT BITS(12, 7)
#define DSPCONTROL_POS    BITS(5, 0)

#define DSPCONTROL_FIELDS                                                                                              \
    (DSPCONTROL_CCOND | DSPCONTROL_OUFLAG | DSPCONTROL_EFI | DSPCONTROL_C | DSPCONTROL_SCOUNT | DSPCONTROL_POS)

/* The bits of ouflag, by the kind of instruction that overflowed. */
#define OUFLAG_ACCUMULATOR(ac) BIT(16 + (ac))
#define OUFLAG_ADD             BIT(20)
#define OUFLAG_MULTIPLY        BIT(21)
#define OUFLAG_SHIFT           BIT(22)
#define OUFLAG_EXTRACT         BIT(23)

#endif
