/* The FPU's control registers. FCCR, FEXR and FENR are views of FCSR. */
#include "core/exception.h"
#include "core/fpu/fpu.h"

#define FIR_PROCESSOR_ID BITS(15, 8)
#define FIR_S            BIT(16)
#define FIR_D            BIT(17)
#define FIR_W            BIT(20)
#define FIR_L            BIT(21)
#define FIR_F64          BIT(22)
#define FIR_HAS2008      BIT(23)
#define FIR_UFRP         BIT(28)

#define FCCR_FCC0   BIT(0)
#define FCCR_FCC7_1 BITS(7, 1)
#define FEXR_FIELDS (CSR_CAUSE | CSR_FLAGS)
#define FENR_FIELDS (CSR_ENABLES | CSR_RM)
#define FENR_FS     BIT(2)

uint32_t fpu_read_control(const struct vpe *vpe, uint32_t number)
{
    const struct cpu_config *config = &vpe->cpu->config;
    const uint32_t fcsr = vpe->fcsr;
    switch (number) {
    case FCR_FIR:
        return FIR_UFRP | bits_if(config->nan2008, FIR_HAS2008) | FIR_F64 | FIR_L | FIR_W | FIR_D | FIR_S |
               (config->prid & FIR_PROCESSOR_ID);
    case FCR_FCCR:
        return field_make(FCCR_FCC7_1, field_get(fcsr, FCSR_FCC7_1)) | field_get(fcsr, FCSR_FCC0);
    case FCR_FEXR:
        return fcsr & FEXR_FIELDS;
    case FCR_FENR:
        return (fcsr & FENR_FIELDS) | bits_if(fcsr & CSR_FS, FENR_FS);
    case FCR_FCSR:
        return fcsr | bits_if(config->nan2008, FCSR_NAN2008 | FCSR_ABS2008);
    default:
        return 0;
    }
}

void fpu_write_control(struct vpe *vpe, uint32_t number, uint32_t value)
{
    switch (number) {
    case FCR_FCCR:
        field_set(&vpe->fcsr, FCSR_FCC0, field_get(value, FCCR_FCC0));
        field_set(&vpe->fcsr, FCSR_FCC7_1, field_get(value, FCCR_FCC7_1));
        break;
    case FCR_FEXR:
        vpe->fcsr = bits_merge(vpe->fcsr, FEXR_FIELDS, value);
        break;
    case FCR_FENR:
        vpe->fcsr = bits_merge(vpe->fcsr, FENR_FIELDS, value);
        field_set(&vpe->fcsr, CSR_FS, field_get(value, FENR_FS));
        break;
    case FCR_FCSR:
        vpe->fcsr = value & (CSR_COMMON | FCSR_FCC0 | FCSR_FCC7_1);
        break;
    default:
        break;
    }
}

enum step op_cfc1(struct vpe *vpe, uint32_t word)
{
    vpe->gpr[RT(word)] = fpu_read_control(vpe, FS(word));
    return STEP_NEXT;
}

/* The write takes effect before the exception that it asks for. */
enum step op_ctc1(struct vpe *vpe, uint32_t word)
{
    const uint32_t number = FS(word);
    fpu_write_control(vpe, number, vpe->gpr[RT(word)]);
    if ((number == FCR_FCSR || number == FCR_FEXR || number == FCR_FENR) && csr_traps(vpe->fcsr))
        return raise_exception(vpe, EXC_FPE, "CTC1 left a Cause bit and its Enable bit set");
    return STEP_NEXT;
}

enum step op_cfc1_ufr(struct vpe *vpe, uint32_t word)
{
    if (!(vpe_cp0(vpe)->config5 & CONFIG5_UFR))
        return raise_reserved(vpe);
    vpe->gpr[RT(word)] = fpu_fr(vpe);
    return STEP_NEXT;
}

/* A guest that was given Config5.UFR changes its own FR, with no exit. */
static enum step switch_fr(struct vpe *vpe, bool fr)
{
    struct cp0 *cp0 = vpe_cp0(vpe);
    if (!(cp0->config5 & CONFIG5_UFR))
        return raise_reserved(vpe);
    field_set(&cp0->status, STATUS_FR, fr);
    vpe_sync_mode(vpe);
    return STEP_NEXT;
}

enum step op_ctc1_ufr(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return switch_fr(vpe, false);
}

enum step op_ctc1_unfr(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return switch_fr(vpe, true);
}
