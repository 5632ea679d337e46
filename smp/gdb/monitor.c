/* gdb's `monitor` commands. They concern the selected VPE, and change nothing in the machine. */
#include "smp/gdb/session.h"

#include "core/names.h"
#include "interconnect/gic.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_WORDS = 3, ROW_BYTES = 200 };

static const char *const view_names[VIEWS] = {"auto", "root", "guest", "physical"};

/* A missing word is the default. */
static bool read_view(const char *word, enum view *view)
{
    for (*view = 0; word && *view < VIEWS; ++*view)
        if (strcmp(word, view_names[*view]) == 0)
            return true;
    return !word;
}

static void add_half(struct text *row, uint32_t entrylo)
{
    text_add(row, "  %08x C%u %c%c%c%c", field_get(entrylo, ENTRYLO_PFN) << PAGE_BITS, field_get(entrylo, ENTRYLO_C),
             entrylo & ENTRYLO_V ? 'V' : '-', entrylo & ENTRYLO_D ? 'D' : '-', entrylo & ENTRYLO_RI ? 'R' : '-',
             entrylo & ENTRYLO_XI ? 'X' : '-');
}

static void show_entries(struct gdb *gdb, const char *name, const struct tlb *tlb)
{
    gdb_say(gdb, "%s TLB, %u entries; those in use:", name, tlb->size);
    gdb_say(gdb, "index   address     page  GuestID  ASID  even              odd");
    for (uint32_t i = 0; i < tlb->size; i++) {
        const struct tlb_entry *entry = &tlb->entries[i];
        char bytes[ROW_BYTES];
        struct text row = TEXT_IN(bytes);
        if (entry->entryhi & ENTRYHI_EHINV)
            continue;
        text_add(&row, "%5u  %08x  %6uK  %7u  ", i, entry->entryhi & ENTRYHI_VPN2,
                 (field_get(entry->pagemask, PAGEMASK_MASK) + 1) * (PAGE_BYTES / 1024), entry->guest_id);
        text_add(&row, entry->entrylo[0] & ENTRYLO_G ? "   G" : "%4u", entry->entryhi & ENTRYHI_ASID);
        add_half(&row, entry->entrylo[0]);
        add_half(&row, entry->entrylo[1]);
        gdb_say(gdb, "%s", row.bytes);
    }
}

static bool show_tlb(struct gdb *gdb, char *const *words)
{
    const struct vpe *vpe = gdb_selected(gdb);
    enum view view;
    if (!read_view(words[0], &view) || view == VIEW_PHYSICAL)
        return false;
    if (view != VIEW_GUEST)
        show_entries(gdb, "Root", &vpe->root_tlb);
    if (view != VIEW_ROOT)
        show_entries(gdb, "Guest", &vpe->guest_tlb);
    return true;
}

static void show_step(struct gdb *gdb, const char *step, uint32_t from, uint32_t to, const char *tlb, int32_t entry)
{
    if (entry == TLB_MISS)
        gdb_say(gdb, "%s: %08x -> %08x, by its segment", step, from, to);
    else
        gdb_say(gdb, "%s: %08x -> %08x, by %s TLB entry %d", step, from, to, tlb, entry);
}

static void show_verdict(struct gdb *gdb, struct mmu_view view, uint32_t address, enum access access)
{
    static const char *const names[] = {[ACCESS_LOAD] = "load", [ACCESS_STORE] = "store", [ACCESS_FETCH] = "fetch"};
    struct translation translation;
    struct mmu_fault fault;
    view.reads_nothing = false;
    if (mmu_translate(gdb_selected(gdb), view, address, access, &translation, &fault))
        gdb_say(gdb, "a kernel's %s: allowed", names[access]);
    else
        gdb_say(gdb, "a kernel's %s: %s in %s: %s", names[access], exception_mnemonic(fault.code, 0),
                fault.by_guest ? "the guest" : "root", fault.rule);
}

static bool show_translation(struct gdb *gdb, char *const *words)
{
    char *end = NULL;
    enum view whose;
    const uint32_t address = words[0] ? (uint32_t)strtoull(words[0], &end, 16) : 0;
    if (!end || *end || !read_view(words[1], &whose) || whose == VIEW_PHYSICAL)
        return false;

    const struct mmu_view view = view_for_mmu(gdb_selected(gdb), whose);
    struct translation found;
    struct mmu_fault fault;
    const bool mapped = mmu_translate(gdb_selected(gdb), view, address, ACCESS_LOAD, &found, &fault);
    if (view.guest && (mapped || !fault.by_guest))
        show_step(gdb, "step 1", address, found.guest_physical, "guest", found.origin.guest_entry);
    if (mapped)
        show_step(gdb, view.guest ? "step 2" : "root", view.guest ? found.guest_physical : address, found.physical,
                  "root", found.origin.root_entry);
    for (enum access access = ACCESS_LOAD; access <= ACCESS_FETCH; access++)
        show_verdict(gdb, view, address, access);
    return true;
}

static bool show_routes(struct gdb *gdb, char *const *words)
{
    struct gic *gic = gdb->machine->board.gic;
    const struct irq_inputs *inputs = &gdb_selected(gdb)->port.inputs;
    (void)words;
    for (uint32_t source = 0; gic && source < gic_sources(gic); source++) {
        char bytes[ROW_BYTES];
        struct text row = TEXT_IN(bytes);
        if (gic_describe_source(gic, source, &row))
            gdb_say(gdb, "source %u: %s", source, row.bytes);
    }
    if (inputs->eic)
        gdb_say(gdb, "VPE %u is in EIC mode: level %u on the root bus, %u on the guest bus", gdb->session.selected,
                inputs->root_bus.level, inputs->guest_bus.level);
    else
        gdb_say(gdb, "VPE %u is not in EIC mode: its pins are %02x", gdb->session.selected, inputs->pins);
    return true;
}

static bool choose_view(struct gdb *gdb, char *const *words)
{
    enum view view;
    if (!read_view(words[0], &view))
        return false;
    if (words[0])
        gdb->session.view = view;
    gdb_say(gdb, "gdb's addresses are: %s", view_names[gdb->session.view]);
    return true;
}

static const struct monitor_command {
    const char *name, *operands, *help;
    bool (*run)(struct gdb *gdb, char *const *words); /* false for wrong operands */
} commands[] = {
    {"tlb", "[root|guest]", "the entries of a TLB, or of both", show_tlb},
    {"translate", "ADDRESS [root|guest]", "each step from a hexadecimal virtual address", show_translation},
    {"routes", "", "where the GIC sends each shared source", show_routes},
    {"view", "[auto|root|guest|physical]", "whose addresses gdb reads and writes", choose_view},
};

void gdb_monitor(struct gdb *gdb, char *line)
{
    char *words[MOST_WORDS];
    char *rest = NULL;
    for (size_t i = 0; i < MOST_WORDS; i++)
        words[i] = strtok_r(i ? NULL : line, " \t", &rest);

    for (size_t i = 0; words[0] && i < COUNT_OF(commands); i++)
        if (strcmp(words[0], commands[i].name) == 0 && commands[i].run(gdb, words + 1))
            return;
    gdb_say(gdb, "The monitor's commands are:");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        gdb_say(gdb, "  %-9s %-27s %s", commands[i].name, commands[i].operands, commands[i].help);
}
