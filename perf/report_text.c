#include "perf/report_text.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

struct report report_of(json_t *result, bool styled, FILE *stream)
{
    return (struct report){
        .stream = stream,
        .result = result,
        .config = json_object_get(result, "config"),
        .simulated = json_object_get(result, "simulated"),
        .strong = styled ? "\033[1m" : "",
        .faint = styled ? "\033[2m" : "",
        .good = styled ? "\033[32m" : "",
        .bad = styled ? "\033[31m" : "",
        .plain = styled ? "\033[0m" : "",
    };
}

const char *report_program(const struct report *report)
{
    const char *name = json_string_value(json_array_get(json_object_get(report->result, "program"), 0));
    return name && *name ? name : "The machine";
}

bool draft_open(struct draft *draft, struct vzsim_error *error)
{
    *draft = (struct draft){0};
    draft->stream = open_memstream(&draft->text, &draft->size);
    return draft->stream || OUT_OF_MEMORY(error);
}

char *draft_close(struct draft *draft, struct vzsim_error *error)
{
    const bool written = !ferror(draft->stream);
    if (fclose(draft->stream) == 0 && written && draft->text)
        return draft->text;
    free(draft->text);
    (void)OUT_OF_MEMORY(error);
    return NULL;
}
