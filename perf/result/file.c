/* vzsim.h: results as text, to a file and from one. */
#include "base/file.h"
#include "base/draft.h"
#include "base/unicode.h"
#include "perf/result/result.h"
#include "smp/settings/settings.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { RESULT_LIMIT_MIB = 256, INDENT = 2 };

/* Root, and under RAD=1 each of the widest ASIDs. */
enum { MOST_COLUMNS = 1 + 1024 };

/* Deeper values, such as a latency row or a VPE, each stay on one line. */
enum { DEEPEST_SPREAD = 3, FLAT = JSON_ENCODE_ANY | JSON_REAL_PRECISION(12) };

static bool dump_key(FILE *stream, const char *key)
{
    json_t *string = json_string(key);
    const bool written = json_dumpf(string, stream, FLAT) == 0;
    json_decref(string);
    fputs(": ", stream);
    return written;
}

/* NOLINTNEXTLINE(misc-no-recursion): DEEPEST_SPREAD bounds it */
static bool dump(FILE *stream, json_t *value, int depth)
{
    const bool is_object = json_is_object(value);
    const size_t size = is_object ? json_object_size(value) : json_array_size(value);
    if (depth == DEEPEST_SPREAD || !size)
        return json_dumpf(value, stream, FLAT) == 0;

    void *member = json_object_iter(value);
    fputc(is_object ? '{' : '[', stream);
    for (size_t i = 0; i < size; i++, member = json_object_iter_next(value, member)) {
        fprintf(stream, "%s\n%*s", i ? "," : "", INDENT * (depth + 1), "");
        if (is_object && !dump_key(stream, json_object_iter_key(member)))
            return false;
        if (!dump(stream, is_object ? json_object_iter_value(member) : json_array_get(value, i), depth + 1))
            return false;
    }
    return fprintf(stream, "\n%*s%s%s", INDENT * depth, "", is_object ? "}" : "]", depth ? "" : "\n") > 0;
}

char *result_dump(json_t *result, struct vzsim_error *error)
{
    struct draft draft;
    if (!draft_open(&draft, error))
        return NULL;
    const bool written = result && dump(draft.stream, result, 0);
    char *text = draft_close(&draft, error);
    if (written)
        return text;
    free(text);
    (void)OUT_OF_MEMORY(error);
    return NULL;
}

char *vzsim_result(const struct vzsim *machine, struct vzsim_error *error)
{
    json_t *result = result_build(machine);
    char *text = result_dump(result, error);
    json_decref(result);
    return text;
}

static bool check_schema(const json_t *result, struct vzsim_error *error)
{
    const json_t *schema = json_object_get(result, "schema");
    if (!json_is_integer(schema))
        return FAIL(
            error,
            "is not a result, as it has no whole number as its \"schema\"; make one with `vzsim run --json FILE`");
    if (json_integer_value(schema) != RESULT_SCHEMA)
        return FAIL(error, "has schema %lld, and this vzsim reads schema %d; use the version that wrote it",
                    json_integer_value(schema), RESULT_SCHEMA);

    static const char *const parts[] = {"config", "simulated", "host"};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        if (!json_is_object(json_object_get(result, parts[i])))
            return FAIL(error, "is not a whole result, as it has no \"%s\"", parts[i]);
    return true;
}

bool result_map_is_whole(const json_t *map)
{
    const json_t *columns = json_object_get(map, "columns");
    const json_t *vpes = json_object_get(map, "vpes");
    const size_t width = json_array_size(columns);
    bool whole = width > 0 && width <= MOST_COLUMNS && json_array_size(vpes) > 0 && json_array_size(vpes) <= MAX_VPES;
    for (size_t i = 0; whole && i < width; i++) {
        whole = json_is_string(json_array_get(columns, i));
        for (size_t vpe = 0; whole && vpe < json_array_size(vpes); vpe++) {
            const json_t *row = json_array_get(vpes, vpe);
            const json_t *count = json_array_get(row, i);
            whole = json_array_size(row) == width && json_is_integer(count) && json_integer_value(count) >= 0;
        }
    }
    return whole;
}

/* Jansson reports most allocations that fail as bad syntax. */
static bool explain(const json_error_t *cause, struct vzsim_error *error)
{
    return errno == ENOMEM ? OUT_OF_MEMORY(error)
                           : FAIL(error, "is not whole JSON: line %d: %s", cause->line, cause->text);
}

json_t *result_parse(const char *text, struct vzsim_error *error)
{
    json_error_t cause;
    errno = 0;
    json_t *result = json_loads(text, JSON_REJECT_DUPLICATES, &cause);
    if (result ? check_schema(result, error) : explain(&cause, error))
        return result;
    json_decref(result);
    return NULL;
}

char *vzsim_read_result(const char *path, struct vzsim_error *error)
{
    struct file file;
    char *text = file_read(&file, path, RESULT_LIMIT_MIB, error) ? unicode_decode(file.bytes, file.size, error) : NULL;
    json_t *result = text ? result_parse(text, error) : NULL;
    free(file.bytes);
    if (result) {
        json_decref(result);
        return text;
    }
    free(text);
    error_prefix(error, "%s", path);
    return NULL;
}
