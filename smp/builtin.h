/* The presets and workloads that the build puts inside the library; see cmake/Builtin.cmake. Any thread may read them.
 */
#ifndef SMP_BUILTIN_H
#define SMP_BUILTIN_H

#include "vzsim.h"

struct builtin {
    enum vzsim_topic topic;
    const char *name;
    const uint8_t *settings, *settings_end; /* INI, whose first line is a comment that describes it */
    const uint8_t *image, *image_end;       /* NULL if it has none */
};

/* Up to one with no name. */
extern const struct builtin builtin_table[];

/* NULL if there is none. Case does not matter. */
const struct builtin *builtin_find(enum vzsim_topic topic, const char *name);
const struct builtin *builtin_at(enum vzsim_topic topic, size_t index);

static inline size_t builtin_settings_size(const struct builtin *builtin)
{
    return (uintptr_t)builtin->settings_end - (uintptr_t)builtin->settings;
}

static inline size_t builtin_image_size(const struct builtin *builtin)
{
    return (uintptr_t)builtin->image_end - (uintptr_t)builtin->image;
}

#endif
