#include "core/names.h"

#include "core/cp0_fields.h"

const char *exception_mnemonic(uint32_t code, uint32_t guest_code)
{
    static const char *const names[] = {
        [EXC_INT] = "Int",
        [EXC_MOD] = "Mod",
        [EXC_TLBL] = "TLBL",
        [EXC_TLBS] = "TLBS",
        [EXC_ADEL] = "AdEL",
        [EXC_ADES] = "AdES",
        [EXC_IBE] = "IBE",
        [EXC_DBE] = "DBE",
        [EXC_SYS] = "Sys",
        [EXC_BP] = "Bp",
        [EXC_RI] = "RI",
        [EXC_CPU] = "CpU",
        [EXC_OV] = "Ov",
        [EXC_TR] = "Tr",
        [EXC_MSAFPE] = "MSAFPE",
        [EXC_FPE] = "FPE",
        [EXC_TLBRI] = "TLBRI",
        [EXC_TLBXI] = "TLBXI",
        [EXC_MSADIS] = "MSADis",
        [EXC_WATCH] = "WATCH",
        [EXC_MCHECK] = "MCheck",
        [EXC_THREAD] = "Thread",
        [EXC_DSPDIS] = "DSPDis",
        [EXC_GE] = "GE",
        [EXC_CACHEERR] = "CacheErr",
        [VZSIM_CODE_RESET] = "Reset",
        [VZSIM_CODE_NMI] = "NMI",
        [VZSIM_CODE_DEBUG] = "Debug",
    };
    static const char *const exits[] = {
        [GEXC_GPSI] = "GPSI", [GEXC_GSFC] = "GSFC", [GEXC_HC] = "HC", [GEXC_GRR] = "GRR", [GEXC_GHFC] = "GHFC",
    };
    if (code == EXC_GE && guest_code < COUNT_OF(exits) && exits[guest_code])
        return exits[guest_code];
    return code < COUNT_OF(names) && names[code] ? names[code] : "reserved";
}

void text_add_source(struct text *text, uint32_t source)
{
    static const char *const locals[VZSIM_LOCALS + 1] = {"watchdog", "compare", "timer", "counters",
                                                         "SW0",      "SW1",     "debug", "reserved"};
    if (source < VZSIM_SOURCE_LOCAL)
        text_add(text, "source %u", source);
    else if (source < VZSIM_SOURCE_BELL)
        text_add(text, "root %s", locals[source - VZSIM_SOURCE_LOCAL]);
    else if (source < VZSIM_SOURCE_GUEST)
        text_add(text, "doorbell %u", source - VZSIM_SOURCE_BELL);
    else if (source < VZSIM_SOURCE_VIP)
        text_add(text, "guest %s", locals[source - VZSIM_SOURCE_GUEST]);
    else if (source < VZSIM_SOURCE_GRIPL)
        text_add(text, "VIP %u", source - VZSIM_SOURCE_VIP);
    else
        text_add(text, "GRIPL");
}
