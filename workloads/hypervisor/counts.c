/* The hypervisor's own account of a run. */
#include "hypervisor/internal.h"
#include "runtime/smp.h"

static const char *const exit_names[EXIT_KINDS] = {
    [EXIT_HYPERCALL] = "exit.hypercall", [EXIT_GPSI] = "exit.gpsi",
    [EXIT_GSFC] = "exit.gsfc",           [EXIT_TLB] = "exit.tlb",
    [EXIT_INTERRUPT] = "exit.interrupt", [EXIT_COPROCESSOR] = "exit.coprocessor",
};

void hypervisor_count(struct counts *total)
{
    *total = (struct counts){0};
    for (uint32_t vpe = 0; vpe < hypervisor.vpes; vpe++) {
        const struct counts *counts = &hypervisor.hosts[vpe].counts;

        for (uint32_t kind = 0; kind < EXIT_KINDS; kind++)
            total->exits[kind] += counts->exits[kind];
        total->switches += counts->switches;
        total->root_interrupts += counts->root_interrupts;
        total->nonresident_interrupts += counts->nonresident_interrupts;
        total->migrations += counts->migrations;
        total->preemptions += counts->preemptions;
        total->messages += counts->messages;
        total->itc_messages += counts->itc_messages;
        total->unit_loads += counts->unit_loads;
        total->gva_reports += counts->gva_reports;
    }
    if (smp_started_by_bell())
        total->root_interrupts += hypervisor.vpes - 1;
}

void print_count(const char *name, uint64_t count)
{
    printf("  %-22s %12llu\n", name, count);
}

static void print_unless_zero(const char *name, uint64_t count)
{
    if (count)
        print_count(name, count);
}

void hypervisor_print_counts(uint64_t guest_interrupts)
{
    struct counts total;

    hypervisor_count(&total);
    printf("Counted by the hypervisor:\n");
    for (uint32_t kind = 0; kind < EXIT_KINDS; kind++)
        print_unless_zero(exit_names[kind], total.exits[kind]);
    print_count("switch", total.switches);
    print_count("delivered", total.root_interrupts + guest_interrupts);
    print_unless_zero("non-resident exits", total.nonresident_interrupts);
    print_unless_zero("preemptions", total.preemptions);
    print_unless_zero("migrations", total.migrations);
    print_unless_zero("messages", total.messages);
    print_unless_zero("messages by ITC", total.itc_messages);
    print_unless_zero("unit loads", total.unit_loads);
    print_unless_zero("GVA reports", total.gva_reports);
}
