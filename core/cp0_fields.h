/* The fields of the CP0 registers, as masks, under the architecture's names. */
#ifndef CORE_CP0_FIELDS_H
#define CORE_CP0_FIELDS_H

#include "base/bits.h"

#define INDEX_P     BIT(31)
#define INDEX_INDEX BITS(5, 0)

#define ENTRYLO_RI  BIT(31)
#define ENTRYLO_XI  BIT(30)
#define ENTRYLO_PFN BITS(25, 6)
#define ENTRYLO_C   BITS(5, 3)
#define ENTRYLO_D   BIT(2)
#define ENTRYLO_V   BIT(1)
#define ENTRYLO_G   BIT(0)

#define CONTEXT_PTEBASE BITS(31, 23)
#define CONTEXT_BADVPN2 BITS(22, 4)

#define PAGEMASK_MASK BITS(28, 13)

#define PAGEGRAIN_RIE BIT(31)
#define PAGEGRAIN_XIE BIT(30)
#define PAGEGRAIN_IEC BIT(27)

/* One half of a SegCtl register. */
#define SEGMENT_PA BITS(15, 9)
#define SEGMENT_AM BITS(6, 4)
#define SEGMENT_EU BIT(3)
#define SEGMENT_C  BITS(2, 0)

#define HWRENA_ULR BIT(29)

#define ENTRYHI_VPN2  BITS(31, 13)
#define ENTRYHI_EHINV BIT(10)
#define ENTRYHI_ASID  BITS(7, 0)

#define STATUS_CU2 BIT(30)
#define STATUS_CU1 BIT(29)
#define STATUS_CU0 BIT(28)
#define STATUS_RP  BIT(27)
#define STATUS_FR  BIT(26)
#define STATUS_MX  BIT(24)
#define STATUS_BEV BIT(22)
#define STATUS_TS  BIT(21)
#define STATUS_SR  BIT(20)
#define STATUS_NMI BIT(19)
#define STATUS_IM  BITS(15, 8)
#define STATUS_IPL BITS(15, 10)
#define STATUS_KSU BITS(4, 3)
#define STATUS_ERL BIT(2)
#define STATUS_EXL BIT(1)
#define STATUS_IE  BIT(0)

#define INTCTL_IPTI  BITS(31, 29)
#define INTCTL_IPPCI BITS(28, 26)
#define INTCTL_VS    BITS(9, 5)

#define SRSCTL_HSS   BITS(29, 26)
#define SRSCTL_EICSS BITS(21, 18)
#define SRSCTL_ESS   BITS(15, 12)
#define SRSCTL_PSS   BITS(9, 6)
#define SRSCTL_CSS   BITS(3, 0)

#define CAUSE_BD      BIT(31)
#define CAUSE_TI      BIT(30)
#define CAUSE_CE      BITS(29, 28)
#define CAUSE_DC      BIT(27)
#define CAUSE_PCI     BIT(26)
#define CAUSE_IV      BIT(23)
#define CAUSE_WP      BIT(22)
#define CAUSE_IP      BITS(15, 8)
#define CAUSE_RIPL    BITS(15, 10) /* also IP7:2 */
#define CAUSE_IP_SOFT BITS(9, 8)
#define CAUSE_EXCCODE BITS(6, 2)

#define EBASE_SEGMENT BITS(31, 30)
#define EBASE_BASE    BITS(31, 12)
#define EBASE_WG      BIT(11)
#define EBASE_CPUNUM  BITS(9, 0)

#define CONFIG_M   BIT(31)
#define CONFIG_K23 BITS(30, 28)
#define CONFIG_KU  BITS(27, 25)
#define CONFIG_AR  BITS(12, 10)
#define CONFIG_MT  BITS(9, 7)
#define CONFIG_K0  BITS(2, 0)

#define CONFIG1_MMUSIZE BITS(30, 25)
#define CONFIG1_ICACHE  BITS(24, 16)
#define CONFIG1_DCACHE  BITS(15, 7)
#define CONFIG1_C2      BIT(6)
#define CONFIG1_PC      BIT(4)
#define CONFIG1_WR      BIT(3)
#define CONFIG1_EP      BIT(1)
#define CONFIG1_FP      BIT(0)

#define CONFIG3_CMGCR BIT(29)
#define CONFIG3_MSAP  BIT(28)
#define CONFIG3_BP    BIT(27)
#define CONFIG3_BI    BIT(26)
#define CONFIG3_SC    BIT(25)
#define CONFIG3_VZ    BIT(23)
#define CONFIG3_ULRI  BIT(13)
#define CONFIG3_RXI   BIT(12)
#define CONFIG3_DSP2P BIT(11)
#define CONFIG3_DSPP  BIT(10)
#define CONFIG3_VEIC  BIT(6)
#define CONFIG3_VINT  BIT(5)
#define CONFIG3_MT    BIT(2)

#define CONFIG4_IE        BITS(30, 29)
#define CONFIG4_KSCREXIST BITS(23, 16)

#define CONFIG5_K     BIT(30)
#define CONFIG5_CV    BIT(29)
#define CONFIG5_EVA   BIT(28)
#define CONFIG5_MSAEN BIT(27)
#define CONFIG5_MVH   BIT(5)
#define CONFIG5_LLB   BIT(4)
#define CONFIG5_UFR   BIT(2)

#define CONFIG7_WII BIT(31)
#define CONFIG7_AR  BIT(16)

#define LLADDR_PADDR BITS(31, 1)
#define LLADDR_LLB   BIT(0)

/* The low three bits of both WatchLo and WatchHi. */
#define WATCH_I   BIT(2)
#define WATCH_R   BIT(1)
#define WATCH_W   BIT(0)
#define WATCH_IRW BITS(2, 0)

#define WATCHLO_VADDR BITS(31, 3)

#define WATCHHI_M    BIT(31)
#define WATCHHI_G    BIT(30)
#define WATCHHI_WM   BITS(29, 28)
#define WATCHHI_ASID BITS(23, 16)
#define WATCHHI_MASK BITS(11, 3)

#define DEBUG_DBD      BIT(31)
#define DEBUG_DM       BIT(30)
#define DEBUG_DEXCCODE BITS(14, 10)
#define DEBUG_SST      BIT(8)
#define DEBUG_DBP      BIT(1)
#define DEBUG_DSS      BIT(0)

#define PERFCTL_M     BIT(31)
#define PERFCTL_EC    BITS(24, 23)
#define PERFCTL_EVENT BITS(11, 5)
#define PERFCTL_IE    BIT(4)
#define PERFCTL_U     BIT(3)
#define PERFCTL_S     BIT(2)
#define PERFCTL_K     BIT(1)
#define PERFCTL_EXL   BIT(0)

#define CACHEERR_ER BIT(31)
#define CACHEERR_ED BIT(29)

#define ERRCTL_ITC BIT(26)

#define GUESTCTL0_GM       BIT(31)
#define GUESTCTL0_RI       BIT(30)
#define GUESTCTL0_MC       BIT(29)
#define GUESTCTL0_CP0      BIT(28)
#define GUESTCTL0_AT       BITS(27, 26)
#define GUESTCTL0_GT       BIT(25)
#define GUESTCTL0_CG       BIT(24)
#define GUESTCTL0_CF       BIT(23)
#define GUESTCTL0_G1       BIT(22)
#define GUESTCTL0_PIP      BITS(15, 10)
#define GUESTCTL0_RAD      BIT(9)
#define GUESTCTL0_DRG      BIT(8)
#define GUESTCTL0_GEXCCODE BITS(6, 2)
#define GUESTCTL0_SFC2     BIT(1)
#define GUESTCTL0_SFC1     BIT(0)

#define GUESTCTL0EXT_CGI BIT(4)
#define GUESTCTL0EXT_FCD BIT(3)
#define GUESTCTL0EXT_OG  BIT(2)
#define GUESTCTL0EXT_BG  BIT(1)
#define GUESTCTL0EXT_MG  BIT(0)

#define GUESTCTL1_EID BITS(31, 24)
#define GUESTCTL1_RID BITS(23, 16)
#define GUESTCTL1_ID  BITS(7, 0)

#define GUESTCTL2_HC     BITS(29, 24)
#define GUESTCTL2_VIP    BITS(15, 10)
#define GUESTCTL2_GRIPL  BITS(29, 24)
#define GUESTCTL2_GEICSS BITS(21, 18)
#define GUESTCTL2_GVEC   BITS(15, 0)

#define GUESTCTL3_GLSS BITS(3, 0)

/* Cause.ExcCode */
enum exc_code {
    EXC_INT = 0,
    EXC_MOD = 1,
    EXC_TLBL = 2,
    EXC_TLBS = 3,
    EXC_ADEL = 4,
    EXC_ADES = 5,
    EXC_IBE = 6,
    EXC_DBE = 7,
    EXC_SYS = 8,
    EXC_BP = 9,
    EXC_RI = 10,
    EXC_CPU = 11,
    EXC_OV = 12,
    EXC_TR = 13,
    EXC_MSAFPE = 14,
    EXC_FPE = 15,
    EXC_TLBRI = 19,
    EXC_TLBXI = 20,
    EXC_MSADIS = 21,
    EXC_WATCH = 23,
    EXC_MCHECK = 24,
    EXC_THREAD = 25,
    EXC_DSPDIS = 26,
    EXC_GE = 27,
    EXC_CACHEERR = 30,
};

/* GuestCtl0.GExcCode */
enum gexc_code { GEXC_GPSI = 0, GEXC_GSFC = 1, GEXC_HC = 2, GEXC_GRR = 3, GEXC_GVA = 8, GEXC_GHFC = 9, GEXC_GPA = 10 };

#endif
