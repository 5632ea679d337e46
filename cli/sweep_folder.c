/* A sweep's folder: its plan, and for each point a result, a log and, last of all, a status. */
#include "cli/output_file.h"
#include "cli/signals.h"
#include "cli/sweep.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ANYONE = 0777, READ_AND_WRITE = 0666 };

#define FNV_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)

char *folder_point_path(const struct sweep *sweep, size_t point, const char *extension)
{
    return text_format("%s/points/%zu.%s", sweep->folder, point, extension);
}

static uint64_t hash_file(uint64_t hash, const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return hash;
    for (int byte; (byte = getc_unlocked(file)) != EOF;)
        hash = (hash ^ (uint64_t)byte) * FNV_PRIME;
    fclose(file);
    return hash;
}

/* A word may name a file as FILE, NAME=FILE or FILE@ADDRESS. */
static uint64_t hash_files_named(uint64_t hash, const struct words *words)
{
    for (size_t i = 0; i < words->count && strcmp(words->list[i], "--") != 0; i++) {
        const char *word = words->list[i];
        const char *value = strchr(word, '=') ? strchr(word, '=') + 1 : word;
        char *path = text_format("%.*s", (int)strcspn(value, "@"), value);
        hash = hash_file(strcmp(path, word) == 0 ? hash : hash_file(hash, word), path);
        free(path);
    }
    return hash;
}

/* Results of an older build of the user's program must not pass for the present one's. */
static uint64_t hash_inputs(const struct grid *grid)
{
    uint64_t hash = FNV_BASIS;
    size_t stride = grid_size(grid);
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        const struct axis *each = &grid->axes[axis];
        stride /= each->values.count;
        hash = hash_files_named(hash, &each->values);
        for (size_t value = 0; value < (strchr(each->key, '.') ? 1 : each->values.count); value++) {
            struct words words = {0};
            grid_words(grid, value * stride, &words);
            hash = hash_files_named(hash, &words);
            words_finish(&words);
        }
    }
    return hash;
}

static bool check_plan(const struct sweep *sweep, const char *path, const char *plan)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return output_file_write(path, plan);
    char *found = NULL;
    size_t size = 0;
    const bool same = getdelim(&found, &size, '\0', file) > 0 && strcmp(found, plan) == 0;
    free(found);
    fclose(file);
    return same || REFUSE("%s: holds a sweep of other options, or of files that have changed since; remove it, or "
                          "give another --out",
                          sweep->folder);
}

static bool make_folder(const char *path)
{
    return mkdir(path, ANYONE) == 0 || errno == EEXIST ||
           REFUSE("%s: cannot be made: %s; give another --out", path, strerror(errno));
}

/* Some shared file systems have no locks. */
static bool lock_folder(const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           REFUSE("%s: another sweep is at work there; wait for it, or give another --out", path);
}

bool folder_claim(const struct sweep *sweep)
{
    char *definition = shell_line(&sweep->definition);
    struct words texts = {0};
    const char *plan = words_add(&texts, "vzsim %s\ninputs %016" PRIx64 "\nsweep %s\n", vzsim_version(),
                                 hash_inputs(&sweep->grid), definition);
    const bool claimed = make_folder(sweep->folder) && make_folder(words_add(&texts, "%s/points", sweep->folder)) &&
                         lock_folder(sweep->folder) &&
                         check_plan(sweep, words_add(&texts, "%s/plan", sweep->folder), plan);
    words_finish(&texts);
    free(definition);
    return claimed;
}

int folder_status(const struct sweep *sweep, size_t point)
{
    char line[sizeof "255\n"];
    char *path = folder_point_path(sweep, point, "status");
    FILE *file = fopen(path, "re");
    free(path);
    if (!file)
        return UNFINISHED;
    const bool whole = fgets(line, sizeof line, file) && *line != '\n' && line[strspn(line, "0123456789")] == '\n';
    fclose(file);
    return whole ? (int)strtol(line, NULL, 10) : UNFINISHED;
}

static bool redirect(const char *log)
{
    const int input = open("/dev/null", O_RDONLY | O_CLOEXEC);
    const int output = open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, READ_AND_WRITE);
    return (output >= 0 && dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0 &&
            dup2(output, STDERR_FILENO) >= 0) ||
           REFUSE("%s: cannot be written: %s", log, strerror(errno));
}

int folder_run_point(const struct sweep *sweep, size_t point)
{
    char *log = folder_point_path(sweep, point, "log");
    char *result = folder_point_path(sweep, point, "json");
    char *mark = folder_point_path(sweep, point, "status");
    struct words words = {0};
    bool finished = false;

    /* The host's processors go to several points, not to one. */
    words_add(&words, "--threads=1");
    words_add(&words, "--json=%s", result);
    grid_words(&sweep->grid, point, &words);
    if (redirect(log)) {
        unlink(result);
        const int status = command_run(words.list);
        const bool lost_result = status != STATUS_USAGE && access(result, F_OK) != 0;
        finished = !signals_came() && !lost_result && output_file_write(mark, words_add(&words, "%d\n", status));
    }
    words_finish(&words);
    free(log);
    free(result);
    free(mark);
    return finished ? EXIT_SUCCESS : STATUS_FAILED;
}
