/* What FCSR and MSACSR have in common: their fields, and how an operation's exceptions reach them. */
#ifndef CORE_FPU_CSR_H
#define CORE_FPU_CSR_H

#include "core/fpu/softfloat.h"

#define CSR_RM      BITS(1, 0)
#define CSR_FLAGS   BITS(6, 2)
#define CSR_ENABLES BITS(11, 7)
#define CSR_CAUSE   BITS(17, 12)
#define CSR_FS      BIT(24)
#define CSR_COMMON  (CSR_RM | CSR_FLAGS | CSR_ENABLES | CSR_CAUSE | CSR_FS)

/* The exceptions that trap. Unimplemented Operation always does, though only software ever sets it. */
static inline uint32_t csr_enabled(uint32_t csr)
{
    return field_get(csr, CSR_ENABLES) | FLOAT_UNIMPLEMENTED;
}

static inline bool csr_traps(uint32_t csr)
{
    return (field_get(csr, CSR_CAUSE) & csr_enabled(csr)) != 0;
}

static inline struct float_env csr_env(uint32_t csr, enum float_format format, bool nan2008)
{
    return (struct float_env){
        .format = format,
        .rounding = (enum rounding)field_get(csr, CSR_RM),
        .nan2008 = nan2008,
        .flush = (csr & CSR_FS) != 0,
        .traps_underflow = (csr_enabled(csr) & FLOAT_UNDERFLOW) != 0,
    };
}

/* Ends an arithmetic instruction. False if it traps, which sets Cause and leaves Flags alone. */
static inline bool csr_record(uint32_t *csr, uint32_t raised)
{
    field_set(csr, CSR_CAUSE, raised);
    if (UNLIKELY(raised & csr_enabled(*csr)))
        return false;
    *csr |= field_make(CSR_FLAGS, raised);
    return true;
}

#endif
