#include "perf/result/caches.h"

#include "perf/result/pieces.h"
#include "smp/load/segments.h"

static uint32_t address_of_place(const struct memory *memory, uint32_t place)
{
    const struct memory_window *window = memory->windows;
    while (window + 1 < memory->windows + memory->window_count && place - window->offset >= window->size)
        window++;
    return place - window->offset + window->address;
}

static json_t *line_json(const struct machine *machine, const struct contended_line *line)
{
    const uint32_t physical = address_of_place(&machine->interconnect.memory, line->line * LINE_BYTES);
    /* A guest's own addresses mean nothing in the image's symbols, so its lines go by where root would see them. */
    const uint32_t address =
        line->root_address ? line->root_address : bits_if(physical < KSEG_BYTES, KSEG0_BASE | physical);
    return json_pack("{s:o, s:o, s:I}", "address", address_json(physical), "symbol",
                     symbol_json(&machine->image.symbols, address), "count", (json_int_t)line->count);
}

json_t *caches_json(const struct machine *machine)
{
    const struct coherence_summary *summary = coherence_summary(machine->interconnect.coherence);
    const struct coherence_counts *counts = &summary->counts;
    json_t *lines = json_array();
    for (size_t i = 0; i < CONTENDED_LINES && summary->contended[i].count; i++)
        lines = with_element(lines, line_json(machine, &summary->contended[i]));
    return json_pack("{s:I, s:I, s:I, s:I, s:I, s:I, s:I, s:I, s:I, s:o}", "fetch_misses",
                     (json_int_t)counts->misses[ACCESS_FETCH], "load_misses", (json_int_t)counts->misses[ACCESS_LOAD],
                     "store_misses", (json_int_t)counts->misses[ACCESS_STORE], "upgrades", (json_int_t)counts->upgrades,
                     "l2_misses", (json_int_t)counts->l2_misses, "transfers", (json_int_t)counts->transfers,
                     "invalidations", (json_int_t)counts->invalidations, "writebacks", (json_int_t)counts->writebacks,
                     "stall_cycles", (json_int_t)counts->stall_cycles, "contended", lines);
}
