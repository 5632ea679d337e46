/* MSA's control registers. */
#include "core/exception.h"
#include "core/fpu/csr.h"
#include "core/msa/msa.h"

#define MSAIR_PROCESSOR_ID BITS(15, 8)

/* MSAIR.WRP is 0: the registers are not partitioned, so those that manage partitions do not exist. */
uint32_t msa_read_control(const struct vpe *vpe, uint32_t number)
{
    if (number == MSA_MSAIR)
        return vpe->cpu->config.prid & MSAIR_PROCESSOR_ID;
    return number == MSA_MSACSR ? vpe->msacsr : 0;
}

enum step msa_trap(struct vpe *vpe)
{
    return raise_exception(vpe, EXC_MSAFPE, "an exception that MSACSR enables");
}

enum step op_msa_cfcmsa(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[WD(word)] = msa_read_control(vpe, WS(word));
    return STEP_NEXT;
}

enum step op_msa_ctcmsa(struct vpe *vpe, uint32_t word)
{
    if (WD(word) != MSA_MSACSR)
        return STEP_NEXT;
    vpe->msacsr = vpe->gpr[WS(word)] & (CSR_COMMON | MSACSR_NX);
    return csr_traps(vpe->msacsr) ? msa_trap(vpe) : STEP_NEXT;
}
