/* `vzsim sweep`: a grid of runs, whose state is a folder. The functions that give bool complain if it is false. */
#ifndef CLI_SWEEP_H
#define CLI_SWEEP_H

#include "cli/cli.h"
#include "cli/words.h"

enum { MOST_AXES = 8, MOST_POINTS = 1000000, UNFINISHED = -1 };

/* The key is a setting's; or, with no dot in it, it stands as {KEY} among the run's words. */
struct axis {
    char *key;
    struct words values;
};

/* From one point to the next, it is the last axis that changes. */
struct grid {
    struct axis axes[MOST_AXES];
    size_t axis_count;
    struct words options, arguments; /* of `vzsim run`: before "--", and from it on */
};

enum via { VIA_LOCAL, VIA_PARALLEL, VIA_SLURM };

struct sweep {
    struct grid grid;
    struct words definition; /* the words that say what is run, rather than how */
    const char *folder;
    enum via via;
    struct words via_options;
    size_t pass; /* an exit status that is as good as 0 */
    size_t jobs; /* 0 leaves it to whoever runs the points */
};

/* ---- sweep_grid.c ---- */

bool grid_add_axis(struct grid *grid, const char *key, const char *values);
void grid_finish(struct grid *grid);
size_t grid_size(const struct grid *grid);
const char *grid_value(const struct grid *grid, size_t point, size_t axis);

/* Whether the options and values make sense, and the first point could start. `title` gets the program's name. */
bool grid_check(const struct grid *grid, char **title);

/* Adds what `vzsim run` takes for a point. */
void grid_words(const struct grid *grid, size_t point, struct words *words);

/* ---- sweep_folder.c ---- */

/* Makes the folder, or checks that it is this sweep's; and keeps other sweeps out of it until the program ends. */
bool folder_claim(const struct sweep *sweep);

/* Give it to free(). */
char *folder_point_path(const struct sweep *sweep, size_t point, const char *extension);

/* The exit status of a point's run, or UNFINISHED. */
int folder_status(const struct sweep *sweep, size_t point);

/* Runs a point in this process, which is then fit only to exit with what this returns. */
int folder_run_point(const struct sweep *sweep, size_t point);

/* ---- sweep_workers.c ---- */

/* Runs the unfinished points. Gives 0, or the status for a signal or for a runner that cannot be started. */
int workers_run(const struct sweep *sweep);

#endif
