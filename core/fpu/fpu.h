/* The FPU's registers, for its instructions, the translator, MFTR, MTTR and debuggers. For the VPE's own thread. */
#ifndef CORE_FPU_FPU_H
#define CORE_FPU_FPU_H

#include "core/fpu/csr.h"
#include "core/vpe.h"

#define FCSR_NAN2008 BIT(18)
#define FCSR_ABS2008 BIT(19)
#define FCSR_FCC0    BIT(23)
#define FCSR_FCC7_1  BITS(31, 25)

enum fpu_control { FCR_FIR = 0, FCR_UFR = 1, FCR_UNFR = 4, FCR_FCCR = 25, FCR_FEXR = 26, FCR_FENR = 28, FCR_FCSR = 31 };

/* The fields of an instruction word. */
#define FR(word)         RS(word)
#define FT(word)         RT(word)
#define FS(word)         RD(word)
#define FD(word)         SA(word)
#define TESTED_CC(word)  (((word) >> 18) & 7)
#define WANTS_TRUE(word) (((word) >> 16) & 1)
#define COMPARE_CC(word) (((word) >> 8) & 7)
#define COND_SIGNALS     BIT(3)
#define COND_RELATIONS   BITS(2, 0)

/* The format in a COP1 word. W counts as single and L as double, having the same widths. */
static inline enum float_format cop1_format(uint32_t word)
{
    return word & BIT(21) ? FLOAT_DOUBLE : FLOAT_SINGLE;
}

static inline enum float_format cop1x_format(uint32_t word)
{
    return word & BIT(0) ? FLOAT_DOUBLE : FLOAT_SINGLE;
}

static inline uint32_t fcsr_fcc(uint32_t cc)
{
    return cc ? BIT(24 + cc) : FCSR_FCC0;
}

/* Whether the condition of a BC1 or a MOVF or MOVT holds. */
static inline bool fpu_condition(const struct vpe *vpe, uint32_t word)
{
    return ((vpe->fcsr & fcsr_fcc(TESTED_CC(word))) != 0) == WANTS_TRUE(word);
}

/* With FR=0 a pair of registers is one doubleword, whichever of the two is named. */
static inline uint32_t fpr_holder(bool fr, uint32_t number)
{
    return fr ? number : number & ~UINT32_C(1);
}

static inline uint32_t *fpr_word(struct vpe *vpe, bool fr, uint32_t number)
{
    return &vpe->wr[fpr_holder(fr, number)].w[fr ? 0 : number & 1];
}

static inline uint32_t *fpr_high_word(struct vpe *vpe, bool fr, uint32_t number)
{
    return &vpe->wr[fpr_holder(fr, number)].w[1];
}

static inline uint64_t *fpr_doubleword(struct vpe *vpe, bool fr, uint32_t number)
{
    return &vpe->wr[fpr_holder(fr, number)].d[0];
}

/* Status.FR, while the FPU is usable. */
static inline bool fpu_fr(const struct vpe *vpe)
{
    return (vpe->permits & PERMIT_FR1) != 0;
}

static inline uint64_t fpr_get(struct vpe *vpe, enum float_format format, uint32_t number)
{
    return format == FLOAT_DOUBLE ? *fpr_doubleword(vpe, fpu_fr(vpe), number) : *fpr_word(vpe, fpu_fr(vpe), number);
}

/* The rest of the register keeps its value. */
static inline void fpr_set(struct vpe *vpe, enum float_format format, uint32_t number, uint64_t value)
{
    if (format == FLOAT_DOUBLE)
        *fpr_doubleword(vpe, fpu_fr(vpe), number) = value;
    else
        *fpr_word(vpe, fpu_fr(vpe), number) = (uint32_t)value;
}

/* They check nothing and raise nothing. A register that does not exist reads as 0. */
uint32_t fpu_read_control(const struct vpe *vpe, uint32_t number);
void fpu_write_control(struct vpe *vpe, uint32_t number, uint32_t value);

#endif
