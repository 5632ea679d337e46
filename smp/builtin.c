#include "smp/builtin.h"

#include <strings.h>

const struct builtin *builtin_find(enum vzsim_topic topic, const char *name)
{
    for (const struct builtin *each = builtin_table; each->name; each++)
        if (each->topic == topic && strcasecmp(each->name, name) == 0)
            return each;
    return NULL;
}

const struct builtin *builtin_at(enum vzsim_topic topic, size_t index)
{
    for (const struct builtin *each = builtin_table; each->name; each++)
        if (each->topic == topic && index-- == 0)
            return each;
    return NULL;
}
