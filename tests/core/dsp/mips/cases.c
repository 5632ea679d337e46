/* What a comparison of results leaves out: the loads, and when the module's instructions may run. */
#include "harness.h"

CASE(indexed_loads_add_two_registers)
{
    root_set(CP0_STATUS, STATUS_MX);
    pages[0][2] = 0x8182f3f4;
    A0 = (uint32_t)pages[0] + 16;
    A1 = -8u;
    CHECK_EQ(RUN(ROOT_KERNEL, "lwx $2, $5($4); lhx $3, $5($4); lbux $6, $5($4); lwx $0, $5($4); move $7, $0"),
             FINISHED);
    CHECK_EQ(V0, 0x8182f3f4);
    CHECK_EQ(V1, 0xfffff3f4);
    CHECK_EQ(A2, 0xf4);
    CHECK_EQ(A3, 0);
}

CASE(a_misaligned_indexed_load_changes_nothing)
{
    root_set(CP0_STATUS, STATUS_MX);
    A0 = (uint32_t)pages[0];
    A1 = 1;
    V0 = 7;
    CHECK_EQ(RUN(ROOT_KERNEL, "lhx $2, $5($4)"), IN_ROOT(EXC_ADEL));
    CHECK_EQ(trap.badvaddr, A0 + 1);
    A1 = 2;
    CHECK_EQ(RUN(ROOT_KERNEL, "lwx $2, $5($4)"), IN_ROOT(EXC_ADEL));
    CHECK_EQ(V0, 7);
}

CASE(each_revision_needs_its_config3_bit_and_status_mx)
{
    const uint32_t config3 = mfc0(CP0_CONFIG3);
    for (uint32_t mx = 0; mx <= 1; mx++) {
        const uint32_t if_present = mx ? FINISHED : IN_ROOT(EXC_DSPDIS);
        note("MX", mx);
        root_field(CP0_STATUS, STATUS_MX, mx);
        CHECK_EQ(RUN(ROOT_KERNEL, "mult $ac0, $4, $5; mflo $2, $ac0"), FINISHED);
        CHECK_EQ(RUN(ROOT_KERNEL, "mflo $2, $ac1"), config3 & CONFIG3_DSPP ? if_present : IN_ROOT(EXC_RI));
        CHECK_EQ(RUN(ROOT_KERNEL, "bposge32 1f; nop; 1:"), config3 & CONFIG3_DSPP ? if_present : IN_ROOT(EXC_RI));
        CHECK_EQ(RUN(ROOT_KERNEL, "addu.ph $2, $4, $5"), config3 & CONFIG3_DSP2P ? if_present : IN_ROOT(EXC_RI));
    }
}
