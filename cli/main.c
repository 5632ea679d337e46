#include "cli/cli.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static int command_version(char **words)
{
    (void)words;
    printf("vzsim %s\n", vzsim_version());
    return finish_output();
}

static const struct command {
    const char *name;
    int (*run)(char **words);
} commands[] = {
    {"run", command_run},           {"list", command_list},       {"report", command_report},
    {"compare", command_compare},   {"merge", command_merge},     {"sweep", command_sweep},
    {"help", command_help},         {"--help", command_help},     {"-h", command_help},
    {"--version", command_version}, {"version", command_version},
};

static bool asks_for_help(char **words)
{
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0)
            return true;
    return false;
}

/* Else a file that is opened later would take a closed stream's place. Writing to the stand-in still fails. */
static void fill_closed_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", O_RDONLY);
}

int main(int argc, char **argv)
{
    /* A closed pipe and a file that grows too large are then errors, which get a message. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    fill_closed_streams();

    if (argc < 2) {
        complain("give a command; try `vzsim run world-switch`, or `vzsim --help`");
        return STATUS_USAGE;
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(argv[1], commands[i].name) == 0)
            return asks_for_help(argv + 2) ? command_help(argv + 2) : commands[i].run(argv + 2);

    /* QEMU's command lines have no command. */
    if (argv[1][0] == '-')
        return command_run(argv + 1);
    complain("unknown command '%s'; try `vzsim run %s`, or `vzsim --help`", argv[1], argv[1]);
    return STATUS_USAGE;
}
