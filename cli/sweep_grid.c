/* Which runs a sweep is made of. */
#include "cli/options.h"
#include "cli/sweep.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool take_number(const char **text, uint64_t *number)
{
    char *end = NULL;
    if (!isdigit((unsigned char)**text))
        return false;
    errno = 0;
    *number = strtoull(*text, &end, 10);
    *text = end;
    return !errno;
}

static bool take_text(const char **text, const char *expected)
{
    const bool found = strncmp(*text, expected, strlen(expected)) == 0;
    *text += found ? strlen(expected) : 0;
    return found;
}

/* A value, FIRST..LAST, FIRST..LAST:STEP or FIRST..LAST:xFACTOR. */
static bool add_values(struct axis *axis, const char *item)
{
    const char *rest = item;
    uint64_t value = 0;
    uint64_t last = 0;
    uint64_t step = 1;
    if (!take_number(&rest, &value) || !take_text(&rest, "..")) {
        words_add(&axis->values, "%s", item);
        return *item || REFUSE("%s: a value is empty; give a list such as 1,2,4", axis->key);
    }
    const bool has_last = take_number(&rest, &last);
    const bool multiplies = take_text(&rest, ":x");
    const bool has_step = !(multiplies || take_text(&rest, ":")) || take_number(&rest, &step);
    if (!has_last || !has_step || *rest || last < value || step == 0 || (multiplies && (step == 1 || value == 0)))
        return REFUSE("%s: '%s' is no range; give one such as 1..8, 0..100:25 or 1..64:x2", axis->key, item);

    for (bool past = false; !past && value <= last && axis->values.count <= MOST_POINTS;) {
        words_add(&axis->values, "%" PRIu64, value);
        past = multiplies ? __builtin_mul_overflow(value, step, &value) : __builtin_add_overflow(value, step, &value);
    }
    return true;
}

bool grid_add_axis(struct grid *grid, const char *key, const char *values)
{
    if (grid->axis_count == MOST_AXES)
        return REFUSE("sweep: at most %d things can vary", MOST_AXES);
    for (size_t i = 0; i < grid->axis_count; i++)
        if (strcasecmp(grid->axes[i].key, key) == 0)
            return REFUSE("%s: is varied twice; give one list of values", key);

    struct axis *axis = &grid->axes[grid->axis_count++];
    char *list = text_format("%s", values);
    bool added = true;
    axis->key = text_format("%s", key);
    for (char *rest = list; added && rest;)
        added = add_values(axis, strsep(&rest, ","));
    free(list);
    return added && (grid_size(grid) <= MOST_POINTS ||
                     REFUSE("sweep: the grid has more than %d points; give fewer values", MOST_POINTS));
}

void grid_finish(struct grid *grid)
{
    for (size_t i = 0; i < grid->axis_count; i++) {
        free(grid->axes[i].key);
        words_finish(&grid->axes[i].values);
    }
    words_finish(&grid->options);
    words_finish(&grid->arguments);
}

size_t grid_size(const struct grid *grid)
{
    size_t size = 1;
    for (size_t i = 0; i < grid->axis_count; i++)
        size *= grid->axes[i].values.count;
    return size;
}

const char *grid_value(const struct grid *grid, size_t point, size_t axis)
{
    for (size_t later = axis + 1; later < grid->axis_count; later++)
        point /= grid->axes[later].values.count;
    return grid->axes[axis].values.list[point % grid->axes[axis].values.count];
}

static bool is_setting(const struct axis *axis)
{
    return strchr(axis->key, '.');
}

static void add_filled_in(const struct grid *grid, size_t point, const struct words *from, struct words *words)
{
    for (size_t i = 0; i < from->count; i++) {
        char *word = text_format("%s", from->list[i]);
        for (size_t axis = 0; axis < grid->axis_count; axis++) {
            char *blank = text_format("{%s}", grid->axes[axis].key);
            char *filled = text_replace(word, blank, grid_value(grid, point, axis));
            free(blank);
            free(word);
            word = filled;
        }
        words_add(words, "%s", word);
        free(word);
    }
}

void grid_words(const struct grid *grid, size_t point, struct words *words)
{
    /* First, so that the user's own options win. */
    words_add(words, "--deterministic");
    add_filled_in(grid, point, &grid->options, words);
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        if (is_setting(&grid->axes[axis])) {
            words_add(words, "--set");
            words_add(words, "%s=%s", grid->axes[axis].key, grid_value(grid, point, axis));
        }
    }
    add_filled_in(grid, point, &grid->arguments, words);
}

static bool has_blank(const struct words *words, const char *key)
{
    char *blank = text_format("{%s}", key);
    bool found = false;
    for (size_t i = 0; i < words->count; i++)
        found |= strstr(words->list[i], blank) != NULL;
    free(blank);
    return found;
}

static bool check_axis(const struct grid *grid, const struct axis *axis, struct vzsim_settings *settings)
{
    struct vzsim_error error;
    if (!is_setting(axis))
        return has_blank(&grid->options, axis->key) || has_blank(&grid->arguments, axis->key) ||
               REFUSE("--vary: '%s' is no setting, and {%s} is in none of the run's words; see `vzsim list settings`",
                      axis->key, axis->key);
    for (size_t i = 0; i < axis->values.count; i++)
        if (!vzsim_settings_set(settings, axis->key, axis->values.list[i], &error))
            return REFUSED(&error);
    return true;
}

/* All points would write one file, or listen at one port. */
static bool suits_many_runs(const struct request *request)
{
    const struct {
        const char *option, *value;
    } single[] = {
        {"--json", request->json},
        {"--html", request->html},
        {"--csv", request->csv},
        {"--dump-dtb", request->dtb_dump},
        {"--trace", vzsim_settings_text(request->settings, "trace.file")},
        {"--log-file", vzsim_settings_text(request->settings, "log.file")},
        {"--gdb", vzsim_settings_text(request->settings, "gdb.listen")},
    };
    for (size_t i = 0; i < COUNT_OF(single); i++)
        if (single[i].value && *single[i].value)
            return REFUSE("sweep: %s is for a single run; each point's result and log go to the folder of --out",
                          single[i].option);
    return true;
}

static bool can_start(const struct request *request)
{
    struct vzsim *machine = request_build(request);
    const bool built = machine != NULL;
    vzsim_destroy(machine);
    return built;
}

bool grid_check(const struct grid *grid, char **title)
{
    struct request request;
    struct words words = {0};
    bool sound = request_init(&request);

    for (size_t i = 0; sound && i < grid->axis_count; i++)
        sound = check_axis(grid, &grid->axes[i], request.settings);
    grid_words(grid, 0, &words);
    sound = sound && options_parse(&request, words.list) && suits_many_runs(&request) && can_start(&request);
    *title = text_format("Sweep of %s", request.program ? request.program : "the machine");
    request_finish(&request);
    words_finish(&words);
    return sound;
}
