/* vzsim.h: settings, and what there is to choose from. */
#include "base/file.h"
#include "perf/api/api.h"
#include "smp/builtin.h"
#include "smp/settings/setting.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SETTINGS_LIMIT_MIB = 1 };

static void describe_setting(const struct setting *setting, struct vzsim_item *item)
{
    snprintf(item->name, sizeof item->name, "%s", setting->key);
    snprintf(item->help, sizeof item->help, "%s", setting->help);
    snprintf(item->value, sizeof item->value, "%s", setting->initial);
    snprintf(item->range, sizeof item->range, "%s", setting_range(setting).text);
}

static void describe_builtin(const struct builtin *builtin, struct vzsim_item *item)
{
    char start[sizeof item->help];
    snprintf(start, sizeof start, "%.*s", (int)builtin_settings_size(builtin), (const char *)builtin->settings);
    start[strcspn(start, "\r\n")] = '\0';
    snprintf(item->name, sizeof item->name, "%s", builtin->name);
    snprintf(item->help, sizeof item->help, "%s", start + strspn(start, "; "));
}

bool vzsim_describe(enum vzsim_topic topic, size_t index, struct vzsim_item *item)
{
    const struct builtin *builtin = builtin_at(topic, index);
    memset(item, 0, sizeof *item);
    if (builtin)
        describe_builtin(builtin, item);
    else if (topic == VZSIM_SETTINGS && index < setting_count)
        describe_setting(&setting_table[index], item);
    return item->name[0];
}

struct vzsim_settings *vzsim_settings_create(struct vzsim_error *error)
{
    struct vzsim_settings *settings = malloc(sizeof *settings);
    if (settings ? settings_init(&settings->settings, error) : OUT_OF_MEMORY(error))
        return settings;
    vzsim_settings_destroy(settings);
    return NULL;
}

void vzsim_settings_destroy(struct vzsim_settings *settings)
{
    if (settings)
        settings_finish(&settings->settings);
    free(settings);
}

bool vzsim_settings_set(struct vzsim_settings *settings, const char *key, const char *value, struct vzsim_error *error)
{
    return settings_set(&settings->settings, key, value, ORIGIN_USER, error);
}

const char *vzsim_settings_text(const struct vzsim_settings *settings, const char *key)
{
    struct vzsim_error unheard;
    const struct setting *setting = setting_find(key, &unheard);
    return setting && setting->form == FORM_TEXT ? setting_text(setting, &settings->settings) : NULL;
}

bool vzsim_settings_read(struct vzsim_settings *settings, const char *path, struct vzsim_error *error)
{
    struct file file;
    if (!file_read(&file, path, SETTINGS_LIMIT_MIB, error))
        return FAIL_IN(error, "%s", path);
    const bool read = settings_read(&settings->settings, path, file.bytes, file.size, ORIGIN_FILE, error);
    free(file.bytes);
    return read;
}

bool vzsim_settings_suit(struct vzsim_settings *settings, const char *program, struct vzsim_error *error)
{
    const struct builtin *workload = program ? builtin_find(VZSIM_WORKLOADS, program) : NULL;
    return !workload || settings_read(&settings->settings, program, workload->settings, builtin_settings_size(workload),
                                      ORIGIN_WORKLOAD, error);
}
