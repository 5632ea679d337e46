/* Coprocessor 0, with the VZ and MT modules: registers and fields for C and assembly, and accessors for C. */
#ifndef RUNTIME_CP0_H
#define RUNTIME_CP0_H

#ifdef __ASSEMBLER__
#define UNSIGNED(value) (value)
#else
#define UNSIGNED(value) (value##u)
#endif
#define BIT(n)          (UNSIGNED(1) << (n))
#define BITS(high, low) ((UNSIGNED(0xffffffff) >> (31 - (high) + (low))) << (low))

/* Read and build a field, given its mask. */
#define FIELD(value, mask)    (((value) & (mask)) / ((mask) & -(mask)))
#define TO_FIELD(value, mask) (((value) * ((mask) & -(mask))) & (mask))

#define KSEG0     UNSIGNED(0x80000000)
#define KSEG1     UNSIGNED(0xa0000000)
#define KSEG2     UNSIGNED(0xc0000000)
#define KSEG_MASK UNSIGNED(0x1fffffff)
#define PAGE_SIZE UNSIGNED(4096)

#define CP0_INDEX        $0, 0
#define CP0_MVPCONTROL   $0, 1
#define CP0_MVPCONF0     $0, 2
#define CP0_RANDOM       $1, 0
#define CP0_VPECONTROL   $1, 1
#define CP0_VPECONF0     $1, 2
#define CP0_VPECONF1     $1, 3
#define CP0_YQMASK       $1, 4
#define CP0_ENTRYLO0     $2, 0
#define CP0_TCSTATUS     $2, 1
#define CP0_TCBIND       $2, 2
#define CP0_TCRESTART    $2, 3
#define CP0_TCHALT       $2, 4
#define CP0_TCCONTEXT    $2, 5
#define CP0_ENTRYLO1     $3, 0
#define CP0_CONTEXT      $4, 0
#define CP0_USERLOCAL    $4, 2
#define CP0_PAGEMASK     $5, 0
#define CP0_PAGEGRAIN    $5, 1
#define CP0_SEGCTL0      $5, 2
#define CP0_SEGCTL1      $5, 3
#define CP0_SEGCTL2      $5, 4
#define CP0_WIRED        $6, 0
#define CP0_HWRENA       $7, 0
#define CP0_BADVADDR     $8, 0
#define CP0_BADINSTR     $8, 1
#define CP0_BADINSTRP    $8, 2
#define CP0_COUNT        $9, 0
#define CP0_ENTRYHI      $10, 0
#define CP0_GUESTCTL1    $10, 4
#define CP0_GUESTCTL2    $10, 5
#define CP0_GUESTCTL3    $10, 6
#define CP0_COMPARE      $11, 0
#define CP0_GUESTCTL0EXT $11, 4
#define CP0_STATUS       $12, 0
#define CP0_INTCTL       $12, 1
#define CP0_SRSCTL       $12, 2
#define CP0_SRSMAP       $12, 3
#define CP0_GUESTCTL0    $12, 6
#define CP0_GTOFFSET     $12, 7
#define CP0_CAUSE        $13, 0
#define CP0_EPC          $14, 0
#define CP0_PRID         $15, 0
#define CP0_EBASE        $15, 1
#define CP0_CDMMBASE     $15, 2
#define CP0_CMGCRBASE    $15, 3
#define CP0_CONFIG       $16, 0
#define CP0_CONFIG1      $16, 1
#define CP0_CONFIG2      $16, 2
#define CP0_CONFIG3      $16, 3
#define CP0_CONFIG4      $16, 4
#define CP0_CONFIG5      $16, 5
#define CP0_CONFIG6      $16, 6
#define CP0_CONFIG7      $16, 7
#define CP0_LLADDR       $17, 0
#define CP0_WATCHLO      $18, 0
#define CP0_WATCHHI      $19, 0
#define CP0_DEBUG        $23, 0
#define CP0_DEPC         $24, 0
#define CP0_PERFCTL0     $25, 0
#define CP0_PERFCNT0     $25, 1
#define CP0_ERRCTL       $26, 0
#define CP0_TAGLO        $28, 0
#define CP0_DTAGLO       $28, 2
#define CP0_ERROREPC     $30, 0
#define CP0_DESAVE       $31, 0
#define CP0_KSCRATCH1    $31, 2
#define CP0_KSCRATCH2    $31, 3
#define CP0_KSCRATCH3    $31, 4
#define CP0_KSCRATCH4    $31, 5
#define CP0_KSCRATCH5    $31, 6
#define CP0_KSCRATCH6    $31, 7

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
#define STATUS_IPL BITS(15, 10)
#define STATUS_IM  BITS(15, 8)
#define STATUS_KSU BITS(4, 3)
#define STATUS_UM  BIT(4)
#define STATUS_ERL BIT(2)
#define STATUS_EXL BIT(1)
#define STATUS_IE  BIT(0)

#define CAUSE_BD      BIT(31)
#define CAUSE_TI      BIT(30)
#define CAUSE_CE      BITS(29, 28)
#define CAUSE_DC      BIT(27)
#define CAUSE_PCI     BIT(26)
#define CAUSE_IV      BIT(23)
#define CAUSE_WP      BIT(22)
#define CAUSE_RIPL    BITS(15, 10)
#define CAUSE_IP      BITS(15, 8)
#define CAUSE_EXCCODE BITS(6, 2)

#define INTCTL_IPTI BITS(31, 29)
#define INTCTL_VS   BITS(9, 5)

#define SRSCTL_HSS   BITS(29, 26)
#define SRSCTL_EICSS BITS(21, 18)
#define SRSCTL_ESS   BITS(15, 12)
#define SRSCTL_PSS   BITS(9, 6)
#define SRSCTL_CSS   BITS(3, 0)

#define EBASE_BASE   BITS(31, 12)
#define EBASE_CPUNUM BITS(9, 0)

#define INDEX_P BIT(31)

#define ENTRYHI_VPN2  BITS(31, 13)
#define ENTRYHI_EHINV BIT(10)
#define ENTRYHI_ASID  BITS(7, 0)

#define ENTRYLO_RI  BIT(31)
#define ENTRYLO_XI  BIT(30)
#define ENTRYLO_PFN BITS(29, 6)
#define ENTRYLO_C   BITS(5, 3)
#define ENTRYLO_D   BIT(2)
#define ENTRYLO_V   BIT(1)
#define ENTRYLO_G   BIT(0)

#define PAGEGRAIN_RIE BIT(31)
#define PAGEGRAIN_XIE BIT(30)
#define PAGEGRAIN_IEC BIT(27)

#define CONFIG_M  BIT(31)
#define CONFIG_MT BITS(9, 7)
#define CONFIG_K0 BITS(2, 0)

#define CONFIG1_MMUSIZE BITS(30, 25)
#define CONFIG1_C2      BIT(6)
#define CONFIG1_PC      BIT(4)
#define CONFIG1_WR      BIT(3)
#define CONFIG1_FP      BIT(0)

#define CONFIG3_CMGCR BIT(29)
#define CONFIG3_MSAP  BIT(28)
#define CONFIG3_BP    BIT(27)
#define CONFIG3_BI    BIT(26)
#define CONFIG3_SC    BIT(25)
#define CONFIG3_VZ    BIT(23)
#define CONFIG3_ULRI  BIT(13)
#define CONFIG3_DSP2P BIT(11)
#define CONFIG3_DSPP  BIT(10)
#define CONFIG3_VEIC  BIT(6)
#define CONFIG3_VINT  BIT(5)
#define CONFIG3_MT    BIT(2)

#define CONFIG4_IE BITS(30, 29)

#define CONFIG5_MSAEN BIT(27)
#define CONFIG5_UFR   BIT(2)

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
#define GUESTCTL0_G0E      BIT(19)
#define GUESTCTL0_PT       BIT(18)
#define GUESTCTL0_PIP      BITS(15, 10)
#define GUESTCTL0_RAD      BIT(9)
#define GUESTCTL0_DRG      BIT(8)
#define GUESTCTL0_G2       BIT(7)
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

#define MVPCONTROL_STLB BIT(2)
#define MVPCONTROL_VPC  BIT(1)
#define MVPCONTROL_EVP  BIT(0)

#define MVPCONF0_GS   BIT(28)
#define MVPCONF0_PVPE BITS(13, 10)
#define MVPCONF0_PTC  BITS(7, 0)

#define VPECONTROL_EXCPT  BITS(18, 16)
#define VPECONTROL_TE     BIT(15)
#define VPECONTROL_TARGTC BITS(7, 0)

#define VPECONF0_XTC BITS(28, 21)
#define VPECONF0_MVP BIT(1)
#define VPECONF0_VPA BIT(0)

#define TCSTATUS_DT   BIT(20)
#define TCSTATUS_DA   BIT(15)
#define TCSTATUS_A    BIT(13)
#define TCSTATUS_IXMT BIT(10)

#define TCBIND_CURTC  BITS(28, 21)
#define TCBIND_CURVPE BITS(3, 0)

#define TCHALT_H BIT(0)

/* Cause.ExcCode */
#define EXC_INT    0
#define EXC_MOD    1
#define EXC_TLBL   2
#define EXC_TLBS   3
#define EXC_ADEL   4
#define EXC_ADES   5
#define EXC_IBE    6
#define EXC_DBE    7
#define EXC_SYS    8
#define EXC_BP     9
#define EXC_RI     10
#define EXC_CPU    11
#define EXC_OV     12
#define EXC_TR     13
#define EXC_MSAFPE 14
#define EXC_FPE    15
#define EXC_TLBRI  19
#define EXC_TLBXI  20
#define EXC_MSADIS 21
#define EXC_WATCH  23
#define EXC_MCHECK 24
#define EXC_THREAD 25
#define EXC_DSPDIS 26
#define EXC_GE     27

/* GuestCtl0.GExcCode */
#define GEXC_GPSI 0
#define GEXC_GSFC 1
#define GEXC_HC   2
#define GEXC_GRR  3
#define GEXC_GVA  8
#define GEXC_GHFC 9
#define GEXC_GPA  10

/* Cache attributes */
#define CCA_UNCACHED 2
#define CCA_COHERENT 5

/* Config.MT */
#define MMU_TLB   1
#define MMU_FIXED 3

/* Offsets from EBase */
#define VECTOR_REFILL    0x000
#define VECTOR_GENERAL   0x180
#define VECTOR_INTERRUPT 0x200

#ifndef __ASSEMBLER__
#include <stdint.h>

/* A register's name expands to two macro arguments. */
#define CP0_TEXT(...) #__VA_ARGS__
#define CP0_READ(text)                                                                                                 \
    __extension__({                                                                                                    \
        uint32_t read_;                                                                                                \
        __asm__ volatile(text : "=r"(read_));                                                                          \
        read_;                                                                                                         \
    })
#define CP0_WRITE(text, value) __asm__ volatile(text : : "Jr"((uint32_t)(value)) : "memory")

#define mfc0(reg)         CP0_READ("mfc0 %0, " CP0_TEXT(reg))
#define mtc0(reg, value)  CP0_WRITE("mtc0 %z0, " CP0_TEXT(reg), value)
#define mfgc0(reg)        CP0_READ("mfgc0 %0, " CP0_TEXT(reg))
#define mtgc0(reg, value) CP0_WRITE("mtgc0 %z0, " CP0_TEXT(reg), value)

/* Registers of the TC that VPEControl.TargTC names, or of its VPE. */
#define mftc0(reg)        CP0_READ("mftc0 %0, " CP0_TEXT(reg))
#define mttc0(reg, value) CP0_WRITE("mttc0 %z0, " CP0_TEXT(reg), value)

/* An instruction without operands, such as instruction(tlbwi) or instruction(ehb). */
#define instruction(name) __asm__ volatile(#name : : : "memory")

static inline uint32_t cpu_number(void)
{
    return FIELD(mfc0(CP0_EBASE), EBASE_CPUNUM);
}

/* How many cycles a tick of Count takes. */
static inline uint32_t cycles_per_tick(void)
{
    return CP0_READ("rdhwr %0, $3");
}

/* Returns what interrupts_restore needs. */
static inline uint32_t interrupts_disable(void)
{
    uint32_t status;
    __asm__ volatile("di %0; ehb" : "=r"(status) : : "memory");
    return status;
}

static inline void interrupts_enable(void)
{
    __asm__ volatile("ei; ehb" : : : "memory");
}

static inline void interrupts_restore(uint32_t status)
{
    if (status & STATUS_IE)
        interrupts_enable();
}

/* For pointers into kseg0 or kseg1. */
static inline uint32_t physical_address(const volatile void *pointer)
{
    return (uint32_t)(uintptr_t)pointer & KSEG_MASK;
}
#endif

#endif
