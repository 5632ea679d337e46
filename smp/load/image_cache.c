#include "smp/load/image_cache.h"

#include "base/bits.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The first variable that is set decides. */
static const struct {
    const char *variable, *below;
} places[] = {{"VZSIM_IMAGES", ""}, {"XDG_CACHE_HOME", "/vzsim"}, {"HOME", "/.cache/vzsim"}};

void image_cache_path(char path[PATH_MAX], const char *folder, const char *name)
{
    const char *root = "";
    const char *below = "";
    for (size_t i = 0; i < COUNT_OF(places) && !(root && *root); i++) {
        root = getenv(places[i].variable);
        below = places[i].below;
    }
    snprintf(path, PATH_MAX, "%s%s/%s/%s", root ? root : "", below, folder, name);
}

static bool find(char path[PATH_MAX], const char *workload, const char *name, struct vzsim_error *error)
{
    image_cache_path(path, workload, name);
    return access(path, F_OK) == 0 ||
           FAIL(error, "%s: there is no %s; make its images with `./build.sh linux`, which takes some minutes",
                workload, path);
}

bool image_cache_find(struct cached_images *images, const char *workload, struct vzsim_error *error)
{
    return find(images->kernel, workload, "vmlinux", error) && find(images->initrd, workload, "initrd", error);
}
