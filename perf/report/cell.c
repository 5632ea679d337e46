#include "perf/report/cell.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

struct cell member_text(const json_t *object, const char *name)
{
    return cell_text(json_string_value(json_object_get(object, name)));
}

struct cell member_figure(const json_t *object, const char *name)
{
    return cell_count(member_count(object, name));
}
