/* A processor with every option off. */
#include "harness.h"

CASE(config_shows_nothing_and_root_cannot_make_it_up)
{
    mtgc0(CP0_CONFIG1, ~0u);
    mtgc0(CP0_CONFIG3, ~0u);
    CHECK_EQ((mfc0(CP0_CONFIG1) | mfgc0(CP0_CONFIG1)) & BITS(6, 0), 0);
    CHECK_EQ((mfc0(CP0_CONFIG3) | mfgc0(CP0_CONFIG3)) & (CONFIG3_MSAP | CONFIG3_SC | CONFIG3_DSPP | CONFIG3_MT), 0);
}

CASE(absent_fields_and_registers_read_0)
{
    const uint32_t enables = STATUS_CU1 | STATUS_CU2 | STATUS_MX | STATUS_FR;
    root_set(CP0_STATUS, enables);
    root_set(CP0_GUESTCTL0, GUESTCTL0_DRG);
    mtc0(CP0_WATCHLO, ~0u);
    mtc0(CP0_PERFCTL0, ~0u);
    mtc0(CP0_SEGCTL0, ~0u);
    CHECK_EQ(mfc0(CP0_STATUS) & enables, 0);
    CHECK_EQ(mfc0(CP0_GUESTCTL0) & GUESTCTL0_DRG, 0);
    CHECK_EQ(mfc0(CP0_WATCHLO) | mfc0(CP0_WATCHHI) | mfc0(CP0_PERFCTL0) | mfc0(CP0_SEGCTL0) | mfc0(CP0_DEBUG), 0);
}

CASE(absent_instructions_are_reserved)
{
    const uint32_t codes[] = {CODE("lwe $v0, 0($0)"), CODE("cachee 0, 0($0)"), CODE("sdbbp"), CODE("deret")};
    EACH (code, codes) {
        CHECK_EQ(run(ROOT_KERNEL, *code), IN_ROOT(EXC_RI));
        CHECK_EQ(run(GUEST_KERNEL, *code), IN_GUEST(EXC_RI));
    }
    CHECK_EQ(RUN(ROOT_KERNEL, ".word 0x44020000"), IN_ROOT(EXC_CPU)); /* mfc1 */
    CHECK_EQ(RUN(GUEST_KERNEL, "mfc0 $v0, $25"), EXIT(GEXC_GPSI));
}
