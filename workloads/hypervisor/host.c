/* Start and finish: options, what the processor has, and an instance on each VPE. */
#include "hypervisor/internal.h"
#include "runtime/heap.h"
#include "runtime/smp.h"

enum { ARGUMENT_BYTES = 16 }; /* that a callee may store above the stack pointer */

struct hypervisor hypervisor;

static struct {
    atomic_uint count;
} PAGE_ALIGNED live_vcpus;

static const char *const faults[] = {
    [FAULT_NONE] = "none",
    [FAULT_DROP_IRQ] = "drop-irq",
    [FAULT_REPEAT_IRQ] = "repeat-irq",
    [FAULT_WRONG_GUEST] = "wrong-guest",
    [FAULT_SKIP_HILO] = "skip-hilo",
    [FAULT_RACE] = "race",
    NULL,
};

static struct {
    uint32_t slice, eager_units, shadow_sets, itc, fault;
} chosen = {.slice = 20000};

static const struct option options[] = {
    {"--slice", "cycles that a virtual CPU runs while another is ready", &chosen.slice, 2000, 1000000000, NULL},
    {"--units", "when the FPU, DSP and MSA change hands: at first use, or at each switch", &chosen.eager_units,
     .choices = (const char *const[]){"lazy", "eager", NULL}},
    {"--registers", "where a guest's registers are during an exit", &chosen.shadow_sets,
     .choices = (const char *const[]){"memory", "shadow", NULL}},
    {"--messages", "how instances on one core send each other messages", &chosen.itc,
     .choices = (const char *const[]){"memory", "itc", NULL}},
    {"--fault", "a bug for the hypervisor to have, so that the run fails", &chosen.fault, .choices = faults},
    {0},
};

static void probe_processor(void)
{
    uint32_t config3 = mfc0(CP0_CONFIG3);

    if (!(config3 & CONFIG3_VZ) || !(config3 & CONFIG3_CMGCR) || !(GIC(GIC_SH_CONFIG) & GIC_CONFIG_VZP))
        refuse("the hypervisor needs the VZ module and a GIC that knows GuestIDs; use --board manycore");
    hypervisor.vpes = smp_vpes();
    hypervisor.vpes_per_core = smp_vpes_per_core();
    hypervisor.has_guest_id = !(mfc0(CP0_GUESTCTL0) & GUESTCTL0_RAD);
    hypervisor.has_guest_tlb = FIELD(mfgc0(CP0_CONFIG), CONFIG_MT) != MMU_FIXED;
    hypervisor.has_segments = mfgc0(CP0_CONFIG3) & CONFIG3_SC;
    hypervisor.units = (mfc0(CP0_CONFIG1) & CONFIG1_FP ? UNIT_FPU : 0) | (config3 & CONFIG3_DSPP ? UNIT_DSP : 0) |
                       (config3 & CONFIG3_MSAP ? UNIT_MSA : 0);

    hypervisor.last_guest_id = ENTRYHI_ASID;
    if (hypervisor.has_guest_id) {
        mtc0(CP0_GUESTCTL1, GUESTCTL1_ID);
        instruction(ehb);
        hypervisor.last_guest_id = mfc0(CP0_GUESTCTL1) & GUESTCTL1_ID;
        mtc0(CP0_GUESTCTL1, 0);
    }
}

static void apply_options(void)
{
    hypervisor.slice = chosen.slice / cycles_per_tick();
    hypervisor.eager_units = chosen.eager_units;
    hypervisor.use_itc = chosen.itc;
    hypervisor.fault = (enum fault)chosen.fault;
    hypervisor.shadow_sets = chosen.shadow_sets ? FIELD(mfc0(CP0_SRSCTL), SRSCTL_HSS) : 0;
    if (chosen.shadow_sets && !hypervisor.shadow_sets)
        refuse("--registers shadow: this processor has no shadow sets; try --cpu m5150");
    if (chosen.itc && (hypervisor.vpes_per_core == 1 || !(mfc0(CP0_MVPCONF0) & MVPCONF0_GS)))
        refuse("--messages itc: ITC joins the VPEs of a core, and these cores have one; try --vpes 2");
}

void hypervisor_init(int argc, char **argv, const struct workload *workload)
{
    const struct option *tables[] = {workload->options, options, NULL};

    options_parse(argc, argv, workload->summary, workload->options ? tables : tables + 1);
    probe_processor();
    apply_options();
    hypervisor.workload = workload;
    hypervisor.hosts = page_allocate(hypervisor.vpes * sizeof(struct host));
    for (uint32_t vpe = 0; vpe < hypervisor.vpes; vpe++)
        hypervisor.hosts[vpe].vpe = vpe;
    GIC(GIC_SH_CONFIG) |= GIC_CONFIG_VZE;
}

/* Nothing below this frame is needed again, so exits take over the stack from here. */
static _Noreturn void run_host(uint32_t vpe)
{
    struct host *host = &hypervisor.hosts[vpe];
    char *vectors = hypervisor.shadow_sets ? shadow_vectors : memory_vectors;

    host->in_root = true;
    host->alarm = NEVER;
    host->open_units = hypervisor.units;
    mtc0(KSCRATCH_HOST, host);
    mtc0(KSCRATCH_REGISTERS, &host->idle);
    mtc0(KSCRATCH_STACK, (char *)__builtin_frame_address(0) - ARGUMENT_BYTES);
    mtc0(CP0_STATUS, mfc0(CP0_STATUS) | STATUS_BEV | STATUS_EXL | STATUS_IE); /* EBase may change only with BEV set */
    mtc0(CP0_EBASE, vectors);
    mtc0(CP0_STATUS, mfc0(CP0_STATUS) & ~STATUS_BEV);
    instruction(ehb);

    interrupts_init();
    messages_init(host);
    context_init();
    memory_init();

    struct registers *first = prepare_entry(host);

    if (hypervisor.shadow_sets)
        enter_by_shadow_set(first);
    enter_by_memory(first);
}

void hypervisor_run(void)
{
    smp_start(run_host);
    run_host(0);
}

void hypervisor_note_vcpu(void)
{
    atomic_fetch_add(&live_vcpus.count, 1);
}

void hypervisor_note_halt(void)
{
    if (atomic_fetch_sub(&live_vcpus.count, 1) > 1)
        return;
    if (hypervisor.workload->finish)
        hypervisor.workload->finish();
    printf("PASS\n");
    exit(0);
}
