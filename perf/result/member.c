#include "perf/result/member.h"

#include <math.h>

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
