/* The fields of the MT module's CP0 registers, as masks, under the architecture's names. */
#ifndef MT_FIELDS_H
#define MT_FIELDS_H

#include "base/bits.h"

#define MVPCONTROL_CPA  BIT(3)
#define MVPCONTROL_STLB BIT(2)
#define MVPCONTROL_VPC  BIT(1)
#define MVPCONTROL_EVP  BIT(0)

#define MVPCONF0_M     BIT(31)
#define MVPCONF0_TLBS  BIT(29)
#define MVPCONF0_GS    BIT(28)
#define MVPCONF0_PTLBE BITS(25, 16)
#define MVPCONF0_TCA   BIT(15)
#define MVPCONF0_PVPE  BITS(13, 10)
#define MVPCONF0_PTC   BITS(7, 0)

#define MVPCONF1_C1F  BIT(30)
#define MVPCONF1_PCP2 BITS(17, 10)
#define MVPCONF1_PCP1 BITS(7, 0)

#define VPECONTROL_YSI    BIT(21)
#define VPECONTROL_GSI    BIT(20)
#define VPECONTROL_EXCPT  BITS(18, 16)
#define VPECONTROL_TE     BIT(15)
#define VPECONTROL_TARGTC BITS(7, 0)

#define VPECONF0_M   BIT(31)
#define VPECONF0_XTC BITS(28, 21)
#define VPECONF0_MVP BIT(1)
#define VPECONF0_VPA BIT(0)

#define VPECONF1_NCX  BITS(27, 20)
#define VPECONF1_NCP2 BITS(17, 10)
#define VPECONF1_NCP1 BITS(7, 0)

#define YQMASK_MASK BITS(30, 0)

#define TCSTATUS_TCU   BITS(31, 28)
#define TCSTATUS_TMX   BIT(27)
#define TCSTATUS_RNST  BITS(24, 23)
#define TCSTATUS_TDS   BIT(21)
#define TCSTATUS_DT    BIT(20)
#define TCSTATUS_DA    BIT(15)
#define TCSTATUS_A     BIT(13)
#define TCSTATUS_TKSU  BITS(12, 11)
#define TCSTATUS_IXMT  BIT(10)
#define TCSTATUS_TASID BITS(7, 0)

#define TCBIND_CURTC  BITS(28, 21)
#define TCBIND_TBE    BIT(17)
#define TCBIND_CURVPE BITS(3, 0)

#define TCHALT_H BIT(0)

/* Three fields, for shadow sets 1 to 3. */
#define SRSCONF0_SRS(set)  (BITS(9, 0) << (10 * ((set)-1)))
#define SRSCONF0_NONE_LENT UINT32_C(0x3feffbfe) /* 0x3fe in each */
enum { SRSCONF0_SETS = 3 };

/* TCStatus.RNST */
enum run_state { RNST_RUNNING, RNST_WAIT, RNST_YIELD, RNST_GATED };

/* VPEControl.EXCPT */
enum thread_exception {
    EXCPT_UNDERFLOW,
    EXCPT_OVERFLOW,
    EXCPT_INVALID_QUALIFIER,
    EXCPT_GATING_STORAGE,
    EXCPT_YIELD_SCHEDULER,
    EXCPT_GATING_SCHEDULER,
};

#endif
