#include "tests/smp/gdb/server.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 40, LINE_BYTES = 256 };

struct server server_start(const char *address, const char *const *arguments)
{
    static const char program[] = VZSIM_PROGRAM;
    const char *all[MOST_ARGUMENTS] = {program, "run",  "-q", "--timeout=100", "--json", scratch_path("served.json"),
                                       "--gdb", address};
    size_t count = 0;
    while (all[count])
        count++;
    for (; *arguments && count < MOST_ARGUMENTS - 1; arguments++)
        all[count++] = *arguments;

    int errors[2];
    cr_assert_eq(pipe2(errors, O_CLOEXEC), 0);
    const pid_t pid = fork();
    if (pid == 0) {
        const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(nothing, STDIN_FILENO);
        dup2(nothing, STDOUT_FILENO);
        dup2(errors[1], STDERR_FILENO);
        execv(program, (char *const *)all);
        _exit(1);
    }
    close(errors[1]);
    char line[LINE_BYTES] = "";
    for (size_t i = 0; i < sizeof line - 1 && read(errors[0], &line[i], 1) == 1 && line[i] != '\n'; i++) {
    }
    close(errors[0]);
    line[strcspn(line, "\n")] = '\0';
    const char *announced = strstr(line, "target remote ");
    cr_assert_not_null(announced, "%s", line);
    return (struct server){pid, text_of("%s", announced + strlen("target remote "))};
}

struct run server_finish(struct server server)
{
    static json_t *latest;
    int status = 0;
    cr_assert_eq(waitpid(server.pid, &status, 0), server.pid);
    cr_assert(WIFEXITED(status), "vzsim died of signal %d", WTERMSIG(status));
    json_decref(latest);
    latest = json_load_file(scratch_path("served.json"), 0, NULL);
    return (struct run){.status = WEXITSTATUS(status), .result = latest};
}
