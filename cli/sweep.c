/* vzsim sweep */
#include "cli/sweep.h"

#include "cli/flags.h"
#include "cli/output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_JOBS = 4096, HIGHEST_STATUS = 255 };
enum { VARY, SEEDS, PASS, OUT, JOBS, VIA, VIA_OPTION, POINT, FLAGS };

const struct flag sweep_flags[FLAGS + 1] = {
    [VARY] = {"vary", "KEY=LIST", "a setting, or a {KEY} in ARGS: 1,2,4 or 1..64:x2"},
    [SEEDS] = {"seeds", "LIST", "run each point with these seeds, such as 1..20"},
    [PASS] = {"pass", "STATUS", "an exit status that passes as 0 does, such as 124"},
    [OUT] = {"out", "FOLDER", "for results and plots; a sweep resumes there (sweep)"},
    [JOBS] = {"jobs", "N", "points at a time (one for each processor)"},
    [VIA] = {"via", "RUNNER", "local, parallel or slurm (local)"},
    [VIA_OPTION] = {"via-option", "WORD", "passed to parallel or sbatch; may be repeated"},
    [POINT] = {"point", "N", NULL}, /* runs just that one, for parallel or Slurm */
};

static bool add_varied(struct sweep *sweep, const char *pair)
{
    const size_t length = strcspn(pair, "=");
    if (!length || !pair[length])
        return REFUSE("--vary: cannot be '%s'; give KEY=LIST, such as machine.cores=1,2,4", pair);
    char *key = text_format("%.*s", (int)length, pair);
    const bool added = grid_add_axis(&sweep->grid, key, pair + length + 1);
    free(key);
    return added;
}

static bool read_number(const char *option, const char *text, size_t least, size_t most, size_t *number)
{
    *number = strtoul(text, NULL, 10);
    return (!text[strspn(text, "0123456789")] && *number >= least && *number <= most) ||
           REFUSE("--%s: cannot be '%s'; give %zu to %zu", option, text, least, most);
}

static bool read_via(const char *name, enum via *via)
{
    static const char *const names[] = {[VIA_LOCAL] = "local", [VIA_PARALLEL] = "parallel", [VIA_SLURM] = "slurm"};
    for (*via = VIA_LOCAL; *via < COUNT_OF(names); ++*via)
        if (strcmp(name, names[*via]) == 0)
            return true;
    return REFUSE("--via: cannot be '%s'; give local, parallel or slurm", name);
}

/* The words that are not the sweep's own are the run's. */
static bool sort_words(struct sweep *sweep, char **words, const char **values)
{
    for (; *words && strcmp(*words, "--") != 0; words++) {
        const char *value = NULL;
        const int row = flag_take(sweep_flags, &words, &value);
        if (row == FLAG_REFUSED || (row == VARY && !add_varied(sweep, value)))
            return false;
        if (row == FLAG_OTHER)
            words_add(&sweep->grid.options, "%s", *words);
        else
            values[row] = value;
        if (row == VIA_OPTION)
            words_add(&sweep->via_options, "%s", value);
        if (row == VARY || row == SEEDS)
            words_add(&sweep->definition, "--%s=%s", sweep_flags[row].name, value);
    }
    for (; *words; words++)
        words_add(&sweep->grid.arguments, "%s", *words);
    words_add_all(&sweep->definition, &sweep->grid.options);
    words_add_all(&sweep->definition, &sweep->grid.arguments);
    return true;
}

static bool parse(struct sweep *sweep, char **words, const char **values)
{
    if (!sort_words(sweep, words, values) || (values[SEEDS] && !grid_add_axis(&sweep->grid, "run.seed", values[SEEDS])))
        return false;
    if (!sweep->grid.axis_count)
        return REFUSE("sweep: nothing varies; give --vary KEY=LIST or --seeds LIST");
    sweep->folder = values[OUT];
    return read_via(values[VIA], &sweep->via) && read_number("pass", values[PASS], 0, HIGHEST_STATUS, &sweep->pass) &&
           (!values[JOBS] || read_number("jobs", values[JOBS], 1, MOST_JOBS, &sweep->jobs));
}

static bool passes(const struct sweep *sweep, int status)
{
    return status == 0 || status == (int)sweep->pass;
}

/* Says how a point differs from others at its place on the first axis. Seeds are added up, not told apart. */
static char *series_of(const struct grid *grid, size_t point)
{
    char *series = text_format("%s", "");
    for (size_t axis = 1; axis < grid->axis_count; axis++) {
        if (strcmp(grid->axes[axis].key, "run.seed") == 0)
            continue;
        char *longer =
            text_format("%s%s%s=%s", series, *series ? " " : "", grid->axes[axis].key, grid_value(grid, point, axis));
        free(series);
        series = longer;
    }
    return series;
}

static bool add_point(struct vzsim_sweep *plots, const struct sweep *sweep, size_t point)
{
    struct vzsim_error error;
    char *path = folder_point_path(sweep, point, "json");
    char *series = series_of(&sweep->grid, point);
    char *result = vzsim_read_result(path, &error);
    const bool added = result && vzsim_sweep_add(plots, grid_value(&sweep->grid, point, 0), series, result, &error);
    if (!added)
        complain("%s; remove %s/points/%zu.status to run that point again", error.message, sweep->folder, point);
    free(result);
    free(series);
    free(path);
    return added;
}

static bool save_plots(const struct vzsim_sweep *plots, enum vzsim_format format, const char *folder, const char *name)
{
    struct vzsim_error error;
    char *text = vzsim_sweep_render(plots, format, &error);
    char *path = text_format("%s/%s", folder, name);
    const bool saved = text ? output_file_write(path, text) : REFUSED(&error);
    free(path);
    free(text);
    return saved;
}

/* Of the points that passed. */
static bool plot(const struct sweep *sweep, const char *title)
{
    struct vzsim_error error;
    struct vzsim_sweep *plots = vzsim_sweep_create(title, sweep->grid.axes[0].key, &error);
    bool plotted = plots || REFUSED(&error);
    for (size_t point = 0; plotted && point < grid_size(&sweep->grid); point++)
        plotted = !passes(sweep, folder_status(sweep, point)) || add_point(plots, sweep, point);
    plotted = plotted && save_plots(plots, VZSIM_CSV, sweep->folder, "sweep.csv") &&
              save_plots(plots, VZSIM_HTML, sweep->folder, "sweep.html") &&
              print_or_complain(vzsim_sweep_render(plots, VZSIM_TEXT, &error), &error) == 0;
    vzsim_sweep_destroy(plots);
    return plotted;
}

static void print_failure(const struct sweep *sweep, size_t point, int status)
{
    struct words replay = {0};
    words_add(&replay, "%s", program_invocation_name);
    words_add(&replay, "run");
    grid_words(&sweep->grid, point, &replay);
    char *line = shell_line(&replay);
    if (status == UNFINISHED)
        printf("\nPoint %zu did not finish. To replay it:\n  %s\n", point, line);
    else
        printf("\nPoint %zu ended with status %d. To replay it:\n  %s\n", point, status, line);
    free(line);
    words_finish(&replay);
}

static int conclude(const struct sweep *sweep, const char *title)
{
    const size_t size = grid_size(&sweep->grid);
    size_t passed = 0;
    if (!plot(sweep, title))
        return STATUS_FAILED;
    for (size_t point = 0; point < size; point++) {
        const int status = folder_status(sweep, point);
        if (passes(sweep, status))
            passed++;
        else
            print_failure(sweep, point, status);
    }
    printf("\n%zu of %zu points passed. Their plots are in %s/sweep.html, and all logs in %s/points.\n", passed, size,
           sweep->folder, sweep->folder);
    const int status = finish_output();
    return !status && passed < size ? STATUS_WORSE : status;
}

static int run_all(const struct sweep *sweep)
{
    char *title = NULL;
    int status = grid_check(&sweep->grid, &title) && folder_claim(sweep) ? workers_run(sweep) : STATUS_USAGE;
    if (!status)
        status = conclude(sweep, title);
    free(title);
    return status;
}

static int run_one(const struct sweep *sweep, const char *number)
{
    size_t point = 0;
    return read_number("point", number, 0, grid_size(&sweep->grid) - 1, &point) ? folder_run_point(sweep, point)
                                                                                : STATUS_USAGE;
}

int command_sweep(char **words)
{
    const char *values[FLAGS] = {[PASS] = "0", [OUT] = "sweep", [VIA] = "local"};
    struct sweep sweep = {0};
    int status = STATUS_USAGE;
    if (parse(&sweep, words, values))
        status = values[POINT] ? run_one(&sweep, values[POINT]) : run_all(&sweep);
    grid_finish(&sweep.grid);
    words_finish(&sweep.definition);
    words_finish(&sweep.via_options);
    return status;
}
