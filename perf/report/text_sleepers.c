/* The report's account of where each VPE is, for a run that did not end by itself. */
#include "base/bits.h"
#include "core/cp0_fields.h"
#include "perf/report/report.h"

#include <string.h>

enum { MOST_GROUPS = 16 };

static const struct cause {
    const char *name;
    bool has_address;
} causes[] = {
    [EXC_INT] = {"an interrupt", false},
    [EXC_MOD] = {"a TLB Modified exception", true},
    [EXC_TLBL] = {"a TLB miss on a load or fetch", true},
    [EXC_TLBS] = {"a TLB miss on a store", true},
    [EXC_ADEL] = {"an Address Error on a load or fetch", true},
    [EXC_ADES] = {"an Address Error on a store", true},
    [EXC_IBE] = {"a Bus Error on a fetch", false},
    [EXC_DBE] = {"a Bus Error on a load or store", false},
    [EXC_SYS] = {"a SYSCALL", false},
    [EXC_BP] = {"a BREAK", false},
    [EXC_RI] = {"a Reserved Instruction exception", false},
    [EXC_CPU] = {"a Coprocessor Unusable exception", false},
    [EXC_OV] = {"an Integer Overflow", false},
    [EXC_TR] = {"a Trap", false},
    [EXC_FPE] = {"a Floating Point exception", false},
    [EXC_MSADIS] = {"an MSA Disabled exception", false},
    [EXC_MCHECK] = {"a Machine Check", false},
    [EXC_THREAD] = {"a Thread exception", false},
    [EXC_DSPDIS] = {"a DSP Disabled exception", false},
    [EXC_GE] = {"a guest exit", false},
};

static void write_address(FILE *stream, const json_t *object, const char *name)
{
    const struct cell symbol = member_text(object, "symbol");
    fputs(member_text(object, name).text, stream);
    if (symbol.text[0])
        fprintf(stream, " (%s)", symbol.text);
}

static void write_exception(FILE *stream, const json_t *exception)
{
    const uint64_t code = member_count(exception, "code");
    const struct cause *cause = code < COUNT_OF(causes) && causes[code].name ? &causes[code] : NULL;
    if (cause)
        fprintf(stream, ", after %s at ", cause->name);
    else
        fprintf(stream, ", after exception %s at ", cell_count(code).text);
    write_address(stream, exception, "epc");
    if (cause && cause->has_address)
        fprintf(stream, ", address %s", member_text(exception, "badvaddr").text);
}

static void write_place(FILE *stream, const json_t *vpe)
{
    const struct cell state = member_text(vpe, "state");
    const json_t *exception = json_object_get(vpe, "exception");

    if (strcmp(state.text, "off") == 0) {
        fputs("not started", stream);
    } else if (strcmp(state.text, "halted") == 0) {
        fputs("has no thread that can run", stream);
    } else if (strcmp(state.text, "parked") == 0) {
        fprintf(stream, "found no code in the boot ROM");
    } else {
        fprintf(stream, "%s ", state.text);
        if (json_is_integer(json_object_get(vpe, "guest")))
            fprintf(stream, "in guest %s ", member_figure(vpe, "guest").text);
        fputs("at ", stream);
        write_address(stream, vpe, "pc");
    }
    if (json_is_object(exception))
        write_exception(stream, exception);
}

static bool in_same_place(const json_t *a, const json_t *b)
{
    static const char *const members[] = {"state", "guest", "pc", "exception"};
    for (size_t i = 0; i < COUNT_OF(members); i++)
        if (!json_equal(json_object_get(a, members[i]), json_object_get(b, members[i])))
            return false;
    return true;
}

void report_sleepers(const struct report *report)
{
    const json_t *vpes = json_object_get(report->simulated, "vpes");
    const size_t count = json_array_size(vpes);
    const bool list_all = strcmp(member_text(report->simulated, "outcome").text, "asleep") == 0;
    size_t first = 0;

    fputs(count ? "\n" : "", report->stream);
    for (size_t groups = 0; first < count && (list_all || groups < MOST_GROUPS); groups++) {
        size_t last = first;
        while (in_same_place(json_array_get(vpes, first), json_array_get(vpes, last + 1)))
            last++;

        const struct cell label =
            last == first ? cell_format("VPE %zu", first) : cell_format("VPEs %zu-%zu", first, last);
        fprintf(report->stream, "  %-11s ", label.text);
        write_place(report->stream, json_array_get(vpes, first));
        fputc('\n', report->stream);
        first = last + 1;
    }
    if (first < count)
        fprintf(report->stream, "  --json has the other %s.\n", cell_things(count - first, "VPE").text);
}
