#include "perf/streams/log_filter.h"

#include "base/scan.h"

#include <string.h>
#include <strings.h>

#define SEPARATORS ", "

static const char *const category_names[LOG_CATEGORIES] = {"instructions", "exceptions", "switches", "interrupts",
                                                           "devices"};

/* One of a list's items. */
struct item {
    const char *text;
    size_t length;
};

static bool next_item(struct item *item)
{
    item->text += item->length;
    item->text += strspn(item->text, SEPARATORS);
    item->length = strcspn(item->text, SEPARATORS);
    return item->length > 0;
}

static bool item_is(struct item item, const char *word)
{
    return strlen(word) == item.length && strncasecmp(item.text, word, item.length) == 0;
}

static bool read_categories(bool *wanted, const char *list, struct vzsim_error *error)
{
    for (struct item item = {list, 0}; next_item(&item);) {
        bool known = false;
        for (size_t i = 0; i < LOG_CATEGORIES; i++)
            if (item_is(item, category_names[i]) || item_is(item, "all"))
                known = wanted[i] = true;
        if (!known)
            return FAIL(error,
                        "log.categories: there is no '%.*s'; give instructions, exceptions, switches, interrupts, "
                        "devices or all, with commas between",
                        (int)min_u64(item.length, 80), item.text);
    }
    return true;
}

/* N or FIRST-LAST, below `count`. */
static bool mark_range(bool *wanted, size_t count, struct item item)
{
    const char *rest = item.text;
    uint64_t first = 0;
    uint64_t last = 0;
    if (!scan_range(&rest, &first, &last) || rest != item.text + item.length || last >= count)
        return false;
    memset(wanted + first, true, last - first + 1);
    return true;
}

/* With `root`, that word is an item too. */
static bool read_numbers(const char *key, const char *list, bool *wanted, size_t count, bool *root,
                         struct vzsim_error *error)
{
    for (struct item item = {list, 0}; next_item(&item);) {
        const bool all = item_is(item, "all");
        if (all)
            memset(wanted, true, count);
        if (root && (all || item_is(item, "root")))
            *root = true;
        else if (!all && !mark_range(wanted, count, item))
            return FAIL(error, "%s: cannot hold '%.*s'; give all, or %snumbers and ranges such as 0-%zu", key,
                        (int)min_u64(item.length, 80), item.text, root ? "root, " : "", count - 1);
    }
    return true;
}

bool log_filter_init(struct log_filter *filter, const struct settings *settings, struct vzsim_error *error)
{
    const struct log_settings *log = &settings->log;
    bool *root = &filter->worlds[WORLD_ROOT];
    *filter = (struct log_filter){.from = log->from, .to = log->to == SETTING_NONE ? NEVER : log->to};
    if (!read_categories(filter->categories, log->categories, error) ||
        !read_numbers("log.vpes", log->vpes, filter->vpes, settings_vpe_count(settings), NULL, error) ||
        !read_numbers("log.guests", log->guests, filter->worlds, WORLD_ROOT, root, error))
        return false;
    /* GuestID 0 is root's, but ASID 0 may be a guest's. */
    *root |= filter->worlds[0] && !settings->cpu.rad;
    return filter->from <= filter->to || FAIL(error, "log.from is after log.to, so nothing would be logged");
}
