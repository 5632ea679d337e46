/* vzsim.h: results as text, to a file and from one. */
#include "base/file.h"
#include "base/unicode.h"
#include "perf/result.h"

#include <stdio.h>
#include <stdlib.h>

enum { RESULT_LIMIT_MIB = 256, INDENT = 2 };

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

char *vzsim_result(const struct vzsim *machine, struct vzsim_error *error)
{
    char *text = NULL;
    size_t size = 0;
    json_t *result = result_build(machine);
    FILE *stream = result ? open_memstream(&text, &size) : NULL;
    const bool written = stream && dump(stream, result, 0) && !ferror(stream);
    const bool closed = stream && fclose(stream) == 0;
    json_decref(result);
    if (written && closed && text)
        return text;
    free(text);
    (void)OUT_OF_MEMORY(error);
    return NULL;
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

json_t *result_parse(const char *text, struct vzsim_error *error)
{
    json_error_t cause;
    json_t *result = json_loads(text, JSON_REJECT_DUPLICATES, &cause);
    if (result ? check_schema(result, error) : FAIL(error, "is not whole JSON: line %d: %s", cause.line, cause.text))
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
