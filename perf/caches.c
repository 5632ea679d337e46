#include "perf/caches.h"

#include <inttypes.h>

#include "perf/result.h"

#define KSEG0      UINT32_C(0x80000000)
#define KSEG0_SIZE UINT32_C(0x20000000)

static uint32_t physical_address(const struct memory *memory, uint32_t place)
{
    const struct memory_window *window = memory->windows;
    while (window + 1 < memory->windows + memory->window_count && place - window->offset >= window->size)
        window++;
    return place - window->offset + window->address;
}

static json_t *line_json(const struct machine *machine, const struct contended_line *line)
{
    const uint32_t physical = physical_address(&machine->interconnect.memory, line->line * LINE_BYTES);
    /* A guest's own addresses mean nothing in the image's symbols, so its lines go by where root would see them. */
    const uint32_t address = line->root_address ? line->root_address : bits_if(physical < KSEG0_SIZE, KSEG0 | physical);
    return json_pack("{s:o, s:o, s:I}", "address", json_sprintf("0x%08" PRIx32, physical), "symbol",
                     result_symbol(&machine->image.symbols, address), "count", (json_int_t)line->count);
}

json_t *caches_json(const struct machine *machine)
{
    const struct coherence_summary *summary = coherence_summary(machine->interconnect.coherence);
    const struct coherence_counts *counts = &summary->counts;
    json_t *lines = json_array();
    for (size_t i = 0; i < CONTENDED_LINES && summary->contended[i].count; i++)
        json_array_append_new(lines, line_json(machine, &summary->contended[i]));
    return json_pack("{s:I, s:I, s:I, s:I, s:I, s:I, s:I, s:I, s:I, s:o}", "fetch_misses",
                     (json_int_t)counts->misses[ACCESS_FETCH], "load_misses", (json_int_t)counts->misses[ACCESS_LOAD],
                     "store_misses", (json_int_t)counts->misses[ACCESS_STORE], "upgrades", (json_int_t)counts->upgrades,
                     "l2_misses", (json_int_t)counts->l2_misses, "transfers", (json_int_t)counts->transfers,
                     "invalidations", (json_int_t)counts->invalidations, "writebacks", (json_int_t)counts->writebacks,
                     "stall_cycles", (json_int_t)counts->stall_cycles, "contended", lines);
}

static struct cell count_of(const json_t *object, const char *name)
{
    return cell_count(member_count(object, name));
}

void report_caches(const struct report *report)
{
    const json_t *caches = json_object_get(report->simulated, "caches");
    const json_t *lines = json_object_get(caches, "contended");
    if (!json_is_object(caches))
        return;
    fprintf(report->stream, "\n  %sMisses     %s %s fetch, %s load and %s store in L1; %s in L2; %s cycles stalled\n",
            report->faint, report->plain, count_of(caches, "fetch_misses").text, count_of(caches, "load_misses").text,
            count_of(caches, "store_misses").text, count_of(caches, "l2_misses").text,
            count_of(caches, "stall_cycles").text);
    fprintf(report->stream, "  %sCoherence  %s %s upgrades, %s transfers, %s invalidations, %s writebacks\n",
            report->faint, report->plain, count_of(caches, "upgrades").text, count_of(caches, "transfers").text,
            count_of(caches, "invalidations").text, count_of(caches, "writebacks").text);
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *line = json_array_get(lines, i);
        fprintf(report->stream, "  %s%-11s%s %s changed hands %s times  %s\n", report->faint, i ? "" : "Contended",
                report->plain, member_text(line, "address").text, count_of(line, "count").text,
                member_text(line, "symbol").text);
    }
}
