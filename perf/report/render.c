/* vzsim.h: a result for people. It is made from the JSON alone, so a saved result gives the same report. */
#include "perf/report/csv.h"
#include "perf/report/html.h"
#include "perf/result/result.h"

static char *render(const char *result, enum vzsim_format format, bool styled, struct vzsim_error *error)
{
    struct draft draft;
    json_t *parsed = result_parse(result, error);
    if (!parsed || !draft_open(&draft, error)) {
        json_decref(parsed);
        return NULL;
    }
    const struct report report = report_of(parsed, styled, draft.stream);
    if (format == VZSIM_HTML)
        html_report(&report);
    else if (format == VZSIM_CSV)
        csv_report(&report);
    else
        text_report(&report);
    json_decref(parsed);
    return draft_close(&draft, error);
}

char *vzsim_report(const char *result, bool styled, struct vzsim_error *error)
{
    return render(result, VZSIM_TEXT, styled, error);
}

char *vzsim_render(const char *result, enum vzsim_format format, struct vzsim_error *error)
{
    return render(result, format, false, error);
}
