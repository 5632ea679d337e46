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

uint64_t member_count(const json_t *object, const char *name)
{
    const json_int_t value = json_integer_value(json_object_get(object, name));
    return value > 0 ? (uint64_t)value : 0;
}

double member_number(const json_t *object, const char *name)
{
    return fmin(fmax(json_number_value(json_object_get(object, name)), 0), 1e18);
}

bool member_is_count(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    return json_is_integer(value) && json_integer_value(value) >= 0;
}

const char *member_string(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

struct cell cell_text(const char *text)
{
    struct cell cell;
    snprintf(cell.text, sizeof cell.text, "%s", text ? text : "");
    for (unsigned char *each = (unsigned char *)cell.text; *each; each++) {
        /* The second set of controls, in UTF-8. */
        if (each[0] == 0xc2 && each[1] >= 0x80 && each[1] < 0xa0)
            each[0] = each[1] = '?';
        if (*each < ' ' || *each == '\x7f')
            *each = '?';
    }
    return cell;
}

struct cell member_text(const json_t *object, const char *name)
{
    return cell_text(json_string_value(json_object_get(object, name)));
}

struct cell cell_count(uint64_t count)
{
    struct cell cell = {""};
    char digits[sizeof "18446744073709551615"];
    const int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    char *to = cell.text;
    for (int i = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            *to++ = ',';
        *to++ = digits[i];
    }
    return cell;
}

struct cell cell_mean(double mean)
{
    const uint64_t tenths = (uint64_t)round(mean * 10);
    struct cell cell = cell_count(tenths / 10);
    const size_t used = strlen(cell.text);
    snprintf(cell.text + used, sizeof cell.text - used, ".%" PRIu64, tenths % 10);
    return cell;
}

struct cell cell_things(uint64_t count, const char *thing)
{
    struct cell cell = cell_count(count);
    const size_t used = strlen(cell.text);
    snprintf(cell.text + used, sizeof cell.text - used, " %s%s", thing, count == 1 ? "" : "s");
    return cell;
}

struct cell cell_format(const char *format, ...)
{
    struct cell cell;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cell.text, sizeof cell.text, format, arguments);
    va_end(arguments);
    return cell;
}

struct cell cell_value(const json_t *value)
{
    char *text = json_is_string(value) ? NULL : json_dumps(value, JSON_ENCODE_ANY);
    const struct cell cell = cell_text(text ? text : json_string_value(value));
    free(text);
    return cell;
}

struct cell cell_short(uint64_t count)
{
    static const char *const units[] = {"", "k", "M", "G", "T", "P", "E"};
    const char *const *unit = units;
    double value = (double)count;
    for (; value >= 999.5; unit++)
        value /= 1000;
    return cell_format("%.3g%s", value, *unit);
}
