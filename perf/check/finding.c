#include "perf/check/finding.h"

#include "base/bits.h"
#include "perf/result/pieces.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const kind_names[FINDING_KINDS] = {
    [FINDING_LOST] = "lost",           [FINDING_DUPLICATED] = "duplicated",
    [FINDING_MISROUTED] = "misrouted", [FINDING_STARVED] = "starved",
    [FINDING_LEAK] = "leak",           [FINDING_CLOBBER] = "clobber",
    [FINDING_ROOT_CODE] = "root_code", [FINDING_SHARED_PAGE] = "shared_page",
};

struct finding finding_at(const struct vzsim_event *event, enum finding_kind kind, const char *subject, int32_t other)
{
    return (struct finding){.kind = kind,
                            .subject = subject,
                            .vpe = event->vpe,
                            .pc = event->pc,
                            .cycle = event->cycle,
                            .guests = {event->guest, other},
                            .count = 1};
}

static int compare_findings(const void *left, const void *right)
{
    const struct finding *a = left;
    const struct finding *b = right;
    if (a->cycle != b->cycle)
        return a->cycle < b->cycle ? -1 : 1;
    if (a->vpe != b->vpe)
        return a->vpe < b->vpe ? -1 : 1;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind : strcmp(a->subject, b->subject);
}

/* Counts the finding. Returns its place in the list if it is the earliest of its sort, else NULL. */
static struct finding *fold(struct findings *findings, const struct finding *finding)
{
    for (uint32_t i = 0; i < findings->count; i++) {
        struct finding *kept = &findings->list[i];
        if (kept->kind != finding->kind || strcmp(kept->subject, finding->subject) != 0)
            continue;
        const uint64_t count = kept->count + finding->count;
        const bool earlier = compare_findings(finding, kept) < 0;
        if (earlier)
            *kept = *finding;
        kept->count = count;
        return earlier ? kept : NULL;
    }
    struct finding *list = realloc(findings->list, (findings->count + 1) * sizeof *list);
    if (!list) {
        findings->out_of_memory = true;
        return NULL;
    }
    findings->list = list;
    list[findings->count] = *finding;
    return &list[findings->count++];
}

void findings_add(struct findings *findings, struct finding finding, const char *format, ...)
{
    struct finding *kept = fold(findings, &finding);
    if (!kept)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(kept->message, sizeof kept->message, format, arguments);
    va_end(arguments);
}

void findings_merge(struct findings *into, const struct findings *from)
{
    for (uint32_t i = 0; i < from->count; i++)
        fold(into, &from->list[i]);
}

void findings_finish(struct findings *findings)
{
    free(findings->list);
}

static json_t *finding_json(const struct finding *finding, const struct symbols *symbols)
{
    json_t *guests = json_array();
    for (size_t i = 0; i < COUNT_OF(finding->guests); i++)
        if (finding->guests[i] != NO_GUEST)
            guests = with_element(guests, json_integer(finding->guests[i]));
    /* clang-format off */
    return json_pack("{ss ss si sI so so so sI ss}",
                     "kind", kind_names[finding->kind],
                     "subject", finding->subject,
                     "vpe", (int)finding->vpe,
                     "cycle", (json_int_t)finding->cycle,
                     "pc", address_json(finding->pc),
                     "symbol", symbol_json(symbols, finding->pc),
                     "guests", guests,
                     "count", (json_int_t)finding->count,
                     "message", finding->message);
    /* clang-format on */
}

json_t *findings_json(struct findings *findings, uint32_t kinds, const struct symbols *symbols)
{
    json_t *array = findings->out_of_memory ? NULL : json_array();
    if (findings->count)
        qsort(findings->list, findings->count, sizeof *findings->list, compare_findings);
    for (uint32_t i = 0; i < findings->count; i++)
        if (kinds & BIT(findings->list[i].kind))
            array = with_element(array, finding_json(&findings->list[i], symbols));
    return array;
}
