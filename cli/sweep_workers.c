/* Who runs a sweep's points: processes of its own, GNU parallel or a Slurm job array. */
#include "cli/output_file.h"
#include "cli/signals.h"
#include "cli/sweep.h"

#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* Slurm's default MaxArraySize allows this many tasks. Beyond it, each takes several points. */
enum { MOST_TASKS = 1000, NOT_FOUND = 127 };

/* The signals are blocked and waited for, so that none falls between two looks. */
struct workers {
    sigset_t awaited, usual;
    pid_t *children;
    size_t running;
    int signal, last_status;
};

/* True in the child. */
static bool start_child(struct workers *workers)
{
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        sigprocmask(SIG_SETMASK, &workers->usual, NULL);
    } else if (child > 0) {
        workers->children[workers->running++] = child;
    } else {
        complain("the host refused a process: %s; try fewer --jobs", strerror(errno));
    }
    return child == 0;
}

static void wait_until_running(struct workers *workers, size_t most)
{
    while (workers->running > most) {
        const int number = sigwaitinfo(&workers->awaited, NULL);
        if (number > 0 && number != SIGCHLD) {
            workers->signal = number;
            for (size_t i = 0; i < workers->running; i++)
                kill(workers->children[i], SIGTERM);
        }
        for (size_t i = workers->running; i-- > 0;)
            if (waitpid(workers->children[i], &workers->last_status, WNOHANG) != 0)
                workers->children[i] = workers->children[--workers->running];
    }
}

static void run_here(struct workers *workers, const struct sweep *sweep, size_t jobs)
{
    const size_t size = grid_size(&sweep->grid);
    const bool shows_progress = is_capable_terminal(stderr);
    for (size_t point = 0; point < size && !workers->signal; point++) {
        if (folder_status(sweep, point) != UNFINISHED)
            continue;
        if (shows_progress)
            fprintf(stderr, "\rPoint %zu of %zu", point + 1, size);
        if (start_child(workers))
            _exit(folder_run_point(sweep, point));
        wait_until_running(workers, jobs - 1);
    }
    wait_until_running(workers, 0);
    if (shows_progress)
        fputs(ERASE_LINE, stderr);
}

/* False if there is no such program. Its own complaints go to standard error. */
static bool run_tool(struct workers *workers, const struct words *command)
{
    if (start_child(workers)) {
        dup2(STDERR_FILENO, STDOUT_FILENO);
        signal(SIGPIPE, SIG_DFL);
        execvp(command->list[0], command->list);
        complain("%s: %s; install it, or give another --via", command->list[0], strerror(errno));
        _exit(NOT_FOUND);
    }
    wait_until_running(workers, 0);
    return !WIFEXITED(workers->last_status) || WEXITSTATUS(workers->last_status) != NOT_FOUND;
}

/* `sh point.sh N` runs point N on any host that sees these files at the same paths. */
static bool write_point_script(const struct sweep *sweep, const char *path)
{
    char here[PATH_MAX];
    char program[PATH_MAX];
    if (!getcwd(here, sizeof here) || !realpath("/proc/self/exe", program))
        return REFUSE("sweep: cannot tell other hosts where vzsim is: %s", strerror(errno));

    struct words command = {0};
    words_add(&command, "%s", program);
    words_add(&command, "sweep");
    words_add(&command, "--out=%s", sweep->folder);
    char *texts[] = {shell_word(here), shell_line(&command), shell_line(&sweep->definition)};
    const bool written = output_file_write(
        path, words_add(&command, "#!/bin/sh\ncd %s && exec %s --point \"$1\" %s\n", texts[0], texts[1], texts[2]));
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        free(texts[i]);
    words_finish(&command);
    return written;
}

/* A point's number on each line. */
static bool write_pending(const struct sweep *sweep, const char *path)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    for (size_t point = 0; stream && point < grid_size(&sweep->grid); point++)
        if (folder_status(sweep, point) == UNFINISHED)
            fprintf(stream, "%zu\n", point);
    const bool written = stream && fclose(stream) == 0 ? output_file_write(path, text) : REFUSE(NO_MEMORY);
    free(text);
    return written;
}

static bool run_with_parallel(struct workers *workers, const struct sweep *sweep, const char *script,
                              const char *pending)
{
    struct words command = {0};
    char *quoted = shell_word(script);
    /* Parallel looks for such as {} even within quotes, and an empty pair of them breaks each up. */
    char *inert = text_replace(quoted, "{", "{''");
    words_add(&command, "parallel");
    if (sweep->jobs)
        words_add(&command, "--jobs=%zu", sweep->jobs);
    words_add_all(&command, &sweep->via_options);
    words_add(&command, "--arg-file=%s", pending);
    words_add(&command, "sh %s {}", inert);
    const bool ran = run_tool(workers, &command);
    words_finish(&command);
    free(inert);
    free(quoted);
    return ran;
}

static bool write_array_script(const char *path, const char *script, const char *pending)
{
    char *texts[] = {shell_word(pending), shell_word(script)};
    char *text = text_format("#!/bin/sh\nsed -n \"${SLURM_ARRAY_TASK_ID}~%dp\" %s | xargs -n 1 sh %s\n", MOST_TASKS,
                             texts[0], texts[1]);
    const bool written = output_file_write(path, text);
    free(texts[0]);
    free(texts[1]);
    free(text);
    return written;
}

static bool run_with_slurm(struct workers *workers, const struct sweep *sweep, const char *folder, size_t points)
{
    struct words command = {0};
    struct words cancel = {0};
    words_add(&cancel, "scancel");
    const char *name = words_add(&cancel, "--name=vzsim-sweep-%ld-%d", (long)time(NULL), (int)getpid());

    words_add(&command, "sbatch");
    words_add(&command, "--wait");
    words_add(&command, "--job-name%s", strchr(name, '='));
    words_add(&command, "--chdir=%s", folder);
    words_add(&command, "--output=/dev/null");
    words_add(&command, "--array=1-%zu%%%zu", points < MOST_TASKS ? points : MOST_TASKS,
              sweep->jobs ? sweep->jobs : MOST_TASKS);
    words_add_all(&command, &sweep->via_options);
    words_add(&command, "%s/array.sh", folder);
    const bool ran = run_tool(workers, &command);

    /* The array would outlive sbatch. */
    if (workers->signal)
        run_tool(workers, &cancel);
    words_finish(&command);
    words_finish(&cancel);
    return ran;
}

static size_t count_unfinished(const struct sweep *sweep)
{
    size_t count = 0;
    for (size_t point = 0; point < grid_size(&sweep->grid); point++)
        count += folder_status(sweep, point) == UNFINISHED;
    return count;
}

static bool hand_over(struct workers *workers, const struct sweep *sweep, size_t points)
{
    char folder[PATH_MAX];
    if (!realpath(sweep->folder, folder))
        return REFUSE("%s: %s", sweep->folder, strerror(errno));

    struct words paths = {0};
    const char *script = words_add(&paths, "%s/point.sh", folder);
    const char *pending = words_add(&paths, "%s/pending", folder);
    bool ran = write_point_script(sweep, script) && write_pending(sweep, pending);
    if (ran && sweep->via == VIA_PARALLEL)
        ran = run_with_parallel(workers, sweep, script, pending);
    else if (ran)
        ran = write_array_script(words_add(&paths, "%s/array.sh", folder), script, pending) &&
              run_with_slurm(workers, sweep, folder, points);
    words_finish(&paths);
    return ran && (workers->signal || count_unfinished(sweep) < points ||
                   REFUSE("%s finished no point; see its messages, and any logs in %s/points",
                          sweep->via == VIA_PARALLEL ? "parallel" : "Slurm", sweep->folder));
}

static size_t processors(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : 1;
}

static void block_signals(struct workers *workers)
{
    signal(SIGCHLD, SIG_DFL);
    signals_list(&workers->awaited);
    sigaddset(&workers->awaited, SIGCHLD);
    sigprocmask(SIG_BLOCK, &workers->awaited, &workers->usual);
}

int workers_run(const struct sweep *sweep)
{
    const size_t size = grid_size(&sweep->grid);
    const size_t jobs = sweep->jobs ? sweep->jobs : processors();
    const size_t points = count_unfinished(sweep);
    if (points < size)
        fprintf(stderr, "Resuming: %zu of %zu points are done.\n", size - points, size);
    if (!points)
        return 0;

    struct workers workers = {.children = calloc(jobs, sizeof(pid_t))};
    bool ran = workers.children || REFUSE(NO_MEMORY);
    block_signals(&workers);
    if (ran && sweep->via == VIA_LOCAL)
        run_here(&workers, sweep, jobs);
    else if (ran)
        ran = hand_over(&workers, sweep, points);
    sigprocmask(SIG_SETMASK, &workers.usual, NULL);
    free(workers.children);
    if (!workers.signal)
        return ran ? 0 : STATUS_USAGE;
    complain("the sweep was interrupted; the same command resumes it");
    return STATUS_SIGNALLED + workers.signal;
}
