/* vzsim list */
#include "cli/cli.h"

#include <string.h>

static const char *const topic_names[] = {
    [VZSIM_WORKLOADS] = "workloads", [VZSIM_CPUS] = "cpus", [VZSIM_BOARDS] = "boards", [VZSIM_SETTINGS] = "settings"};

static void list_items(enum vzsim_topic topic, const char *indent)
{
    struct vzsim_item item;
    for (size_t i = 0; vzsim_describe(topic, i, &item); i++)
        printf("%s%-13s %s\n", indent, item.name, item.help);
}

/* In a form that --config takes back. */
static void list_settings(void)
{
    struct vzsim_item item;
    struct vzsim_item previous = {0};
    for (size_t i = 0; vzsim_describe(VZSIM_SETTINGS, i, &item); i++, previous = item) {
        const bool new_section = i > 0 && strncmp(item.name, previous.name, strcspn(item.name, ".") + 1) != 0;
        printf("%s%-21s = %-10s ; %s [%s]\n", new_section ? "\n" : "", item.name, item.value, item.help, item.range);
    }
}

static void list_overview(void)
{
    for (enum vzsim_topic topic = 0; topic < VZSIM_SETTINGS; topic++) {
        printf("%s\n", topic_names[topic]);
        list_items(topic, "  ");
        printf("\n");
    }
    printf("`vzsim list settings` shows every setting.\n");
}

int command_list(char **words)
{
    enum vzsim_topic topic = 0;
    while (words[0] && topic < COUNT_OF(topic_names) && strcmp(words[0], topic_names[topic]) != 0)
        topic++;
    if (topic == COUNT_OF(topic_names) || (words[0] && words[1])) {
        complain("list: cannot list '%s'; give one of workloads, cpus, boards and settings", words[words[1] != NULL]);
        return STATUS_USAGE;
    }

    if (!words[0])
        list_overview();
    else if (topic == VZSIM_SETTINGS)
        list_settings();
    else
        list_items(topic, "");
    return finish_output();
}
