/* Where workloads/linux/build-images.sh leaves the images that are too big to be built in. Any thread. */
#ifndef SMP_IMAGE_CACHE_H
#define SMP_IMAGE_CACHE_H

#include "base/error.h"

#include <limits.h>

/* The path of a file in the cache, whether or not it is there. */
void image_cache_path(char path[PATH_MAX], const char *folder, const char *name);

struct cached_images {
    char kernel[PATH_MAX], initrd[PATH_MAX];
};

/* Without them, the error says how to make them. */
bool image_cache_find(struct cached_images *images, const char *workload, struct vzsim_error *error);

#endif
