#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <ftw.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { DEFAULT_SECONDS = 300, SHORT_WAIT_MS = 1, LONG_WAIT_MS = 1000, STATUS_SIGNALLED = 128, OPEN_DIRECTORIES = 16 };

/* Holding on to everything that was handed out lets the leak checker tell it from real leaks. */
struct kept {
    void *block;
    struct kept *next;
};
static struct kept *volatile all_kept;
static char *scratch;

static void *keep(void *block)
{
    struct kept *kept = malloc(sizeof *kept);
    if (!kept || !block)
        abort();
    *kept = (struct kept){block, all_kept};
    all_kept = kept;
    return block;
}

char *text_of(const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return keep(length < 0 ? NULL : text);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_scratch(void)
{
    nftw(scratch, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_directory(void)
{
    if (!scratch) {
        const char *parent = getenv("TMPDIR");
        scratch = text_of("%s/vzsim-test-XXXXXX", parent ? parent : "/tmp");
        cr_assert_not_null(mkdtemp(scratch), "cannot make %s", scratch);
        atexit(remove_scratch);
    }
    return scratch;
}

const char *scratch_path(const char *name)
{
    return text_of("%s/%s", scratch_directory(), name);
}

const char *scratch_file(const char *name, const void *bytes, size_t size)
{
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wbe");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        cr_assert_fail("cannot write %s", path);
    return path;
}

static size_t file_size(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? (size_t)status.st_size : 0;
}

char *read_whole_file(const char *path, size_t *size)
{
    const size_t length = file_size(path);
    char *bytes = keep(calloc(length + 1, 1));
    FILE *file = fopen(path, "rbe");
    if (!file || fread(bytes, 1, length, file) != length || fclose(file) != 0)
        cr_assert_fail("cannot read %s", path);
    if (size)
        *size = length;
    return bytes;
}

static pid_t spawn(const char *const *arguments, const struct run_options *options, const char *out, const char *err)
{
    const char *input = options->input ? scratch_file(".in", options->input, strlen(options->input)) : "/dev/null";
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input, O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out, O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err, O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
    if (options->directory)
        posix_spawn_file_actions_addchdir_np(&actions, options->directory);

    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    cr_assert_eq(error, 0, "cannot run %s: %s", arguments[0], strerror(error));
    return child;
}

/* Returns early when the child ends; at once, nearly, on a kernel that has no pidfd. */
static void await_change(pid_t child, int milliseconds)
{
    struct pollfd end = {.fd = (int)syscall(SYS_pidfd_open, child, 0), .events = POLLIN};
    poll(&end, 1, end.fd < 0 ? SHORT_WAIT_MS : milliseconds);
    if (end.fd >= 0)
        close(end.fd);
}

/* -1 if it took too long. */
static int await_exit(pid_t child, const struct run_options *options, const char *out)
{
    const time_t deadline = time(NULL) + (options->seconds ? options->seconds : DEFAULT_SECONDS);
    int unsent = options->signal;
    int status = 0;

    while (waitpid(child, &status, WNOHANG) != child) {
        if (time(NULL) > deadline) {
            kill(child, SIGKILL);
            waitpid(child, &status, 0);
            return -1;
        }
        if (unsent && file_size(out) > 0) {
            kill(child, unsent);
            unsent = 0;
        }
        await_change(child, unsent ? SHORT_WAIT_MS : LONG_WAIT_MS);
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status);
}

struct run run_program(const char *const *arguments, const struct run_options *options)
{
    static const struct run_options defaults;
    const char *out = scratch_path(".out");
    const char *err = scratch_path(".err");
    if (!options)
        options = &defaults;

    struct run run = {.status = await_exit(spawn(arguments, options, out, err), options, out)};
    run.out = read_whole_file(out, &run.out_size);
    run.err = read_whole_file(err, NULL);
    cr_assert_geq(run.status, 0, "%s did not end in time; it wrote:\n%.4000s%.4000s", arguments[0], run.out, run.err);
    return run;
}

struct run run_vzsim(const char *const *arguments, const struct run_options *options)
{
    const char *path = scratch_path(".result.json");
    const char *other = getenv("VZSIM_UNDER_TEST");
    const char *const first[] = {other ? other : VZSIM_PROGRAM, "run", "--json", path};
    const size_t first_count = sizeof first / sizeof *first;
    size_t count = 0;
    while (arguments[count])
        count++;

    const char **all = keep(calloc(first_count + count + 1, sizeof *all));
    memcpy(all, first, sizeof first);
    memcpy(all + first_count, arguments, count * sizeof *all);
    unlink(path);

    struct run run = run_program(all, options);
    if (access(path, F_OK) == 0)
        run.result = parse_json(read_whole_file(path, NULL));
    return run;
}

json_t *parse_json(const char *text)
{
    json_error_t error;
    json_t *value = json_loads(text, JSON_REJECT_DUPLICATES, &error);
    cr_assert_not_null(value, "the result is not JSON: %s", error.text);
    return keep(value);
}

const char *json_text(const json_t *value)
{
    return value ? keep(json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT)) : "absent";
}

json_t *result_at(json_t *result, const char *path)
{
    char *rest = text_of("%s", path);
    for (const char *name; result && (name = strsep(&rest, "/"));)
        result = json_is_array(result) ? json_array_get(result, strtoul(name, NULL, 0)) : json_object_get(result, name);
    return result;
}

int64_t result_integer(json_t *result, const char *path)
{
    const json_t *member = result_at(result, path);
    cr_assert(json_is_integer(member), "the result has no integer at %s", path);
    return json_integer_value(member);
}

double result_number(json_t *result, const char *path)
{
    const json_t *member = result_at(result, path);
    cr_assert(json_is_number(member), "the result has no number at %s", path);
    return json_number_value(member);
}

const char *result_string(json_t *result, const char *path)
{
    const json_t *member = result_at(result, path);
    cr_assert(json_is_string(member), "the result has no string at %s", path);
    return json_string_value(member);
}

int64_t interrupt_count(struct run run, const char *name)
{
    return result_integer(run.result, text_of("simulated/interrupts/%s", name));
}

int64_t sample_count(struct run run, const char *row)
{
    return json_integer_value(result_at(run.result, text_of("simulated/latency/%s/count", row)));
}
