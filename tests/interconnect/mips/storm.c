/*
 * Programs no device. With the argument "deaf" it sleeps through a storm; with "routes" it prints how the storm's
 * sources are set up; otherwise every VPE acknowledges what reaches its pins, and sleeps.
 */
#include "runtime/board.h"
#include "runtime/exception.h"
#include "runtime/runtime.h"
#include "runtime/smp.h"

enum { FIRST = 8, SOURCES = 8 };

void on_exception(struct frame *frame)
{
    (void)frame;
    const uint32_t pending = GIC(GIC_PEND);

    for (uint32_t source = FIRST; source < FIRST + SOURCES; source++)
        if ((pending & BIT(source)) && GIC(GIC_ROUTE(source)) == (GIC_ROUTE_VALID | cpu_number()))
            GIC(GIC_WEDGE) = source;
}

static void listen(uint32_t vpe)
{
    (void)vpe;
    mtc0(CP0_STATUS, TO_FIELD(BIT(2), STATUS_IM) | STATUS_IE);
    for (;;)
        instruction(wait);
}

int main(int argc, char **argv)
{
    if (argc == 1) {
        smp_start(listen);
        listen(0);
    }
    if (strcmp(argv[1], "deaf") == 0)
        instruction(wait);
    for (uint32_t source = FIRST; source < FIRST + SOURCES; source++)
        printf("%x:%x ", GIC(GIC_ROUTE(source)) & ~GIC_ROUTE_VALID, GIC(GIC_MAP_PIN(source)) & ~GIC_MAP_TO_PIN);
    printf("VZE %u\n", FIELD(GIC(GIC_SH_CONFIG), GIC_CONFIG_VZE));
    DEVICE(SYSTEM_BASE + 4) = 0x42;
    return 1;
}
