#include "perf/result/pieces.h"

#include "base/bits.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

json_t *text_json(const char *text)
{
    json_t *string = json_string(text);
    char *ascii = string ? NULL : strdup(text);
    if (!ascii)
        return string;
    for (char *each = ascii; *each; each++)
        if ((unsigned char)*each > '~')
            *each = '?';
    string = json_string(ascii);
    free(ascii);
    return string;
}

json_t *with_member(json_t *object, const char *name, json_t *value)
{
    if (json_object_set_new(object, name, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *with_members(json_t *object, json_t *members)
{
    if (json_object_update_new(object, members) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *with_element(json_t *array, json_t *value)
{
    if (json_array_append_new(array, value) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *count_json(uint64_t count)
{
    return json_integer((json_int_t)min_u64(count, INT64_MAX));
}

json_t *address_json(uint32_t address)
{
    return json_sprintf("0x%08" PRIx32, address);
}

json_t *symbol_json(const struct symbols *symbols, uint32_t address)
{
    const struct symbol *symbol = symbols_at(symbols, address);
    if (!symbol)
        return json_null();
    json_t *name = text_json(symbol->name);
    json_t *place = name ? json_sprintf("%s+0x%" PRIx32, json_string_value(name), address - symbol->address) : NULL;
    json_decref(name);
    return place;
}
