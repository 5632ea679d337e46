/* The report's account of where each VPE is, for a run that did not end by itself. */
#include "base/bits.h"
#include "perf/report_text.h"

#include <string.h>

enum { MOST_GROUPS = 16 };

/* By Cause.ExcCode. */
static const struct cause {
    const char *name;
    bool has_address;
} causes[] = {
    [0] = {"an interrupt", false},
    [1] = {"a TLB Modified exception", true},
    [2] = {"a TLB miss on a load or fetch", true},
    [3] = {"a TLB miss on a store", true},
    [4] = {"an Address Error on a load or fetch", true},
    [5] = {"an Address Error on a store", true},
    [6] = {"a Bus Error on a fetch", false},
    [7] = {"a Bus Error on a load or store", false},
    [8] = {"a SYSCALL", false},
    [9] = {"a BREAK", false},
    [10] = {"a Reserved Instruction exception", false},
    [11] = {"a Coprocessor Unusable exception", false},
    [12] = {"an Integer Overflow", false},
    [13] = {"a Trap", false},
    [15] = {"a Floating Point exception", false},
    [21] = {"an MSA Disabled exception", false},
    [24] = {"a Machine Check", false},
    [25] = {"a Thread exception", false},
    [26] = {"a DSP Disabled exception", false},
    [27] = {"a guest exit", false},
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
            fprintf(stream, "in guest %s ", cell_count(member_count(vpe, "guest")).text);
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

        struct cell label;
        if (last == first)
            snprintf(label.text, sizeof label.text, "VPE %zu", first);
        else
            snprintf(label.text, sizeof label.text, "VPEs %zu-%zu", first, last);
        fprintf(report->stream, "  %-11s ", label.text);
        write_place(report->stream, json_array_get(vpes, first));
        fputc('\n', report->stream);
        first = last + 1;
    }
    if (first < count)
        fprintf(report->stream, "  --json has the other %s.\n", cell_things(count - first, "VPE").text);
}
