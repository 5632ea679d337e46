/* vzsim help */
#include "cli/flags.h"
#include "cli/options.h"

int command_help(char **words)
{
    (void)words;
    printf("vzsim simulates many-core MIPS32 Release 5 machines with the VZ module.\n"
           "\n"
           "Usage\n"
           "  vzsim run [OPTIONS] IMAGE|WORKLOAD [-- ARGS]   run an ELF file or a workload\n"
           "  vzsim list [workloads|cpus|boards|settings]    show what there is to choose\n"
           "  vzsim report FILE                              a saved result as text, HTML or CSV\n"
           "  vzsim compare BEFORE AFTER                     status 1 if latency got worse\n"
           "  vzsim merge FILE...                            add results up\n"
           "  vzsim sweep [OPTIONS] IMAGE|WORKLOAD [-- ARGS] run a grid of settings and seeds\n"
           "  vzsim --version\n"
           "\n"
           "Workloads (`-- --help` shows the options of each)\n");
    struct vzsim_item item;
    for (size_t i = 0; vzsim_describe(VZSIM_WORKLOADS, i, &item); i++)
        printf("  %-13s %s\n", item.name, item.help);

    options_print_help();
    flags_print_help("report", report_flags);
    flags_print_help("compare", compare_flags);
    flags_print_help("merge", merge_flags);
    flags_print_help("sweep, beside those of run", sweep_flags);
    printf("\n"
           "QEMU's spellings, such as -smp, -m, -kernel and -nographic, work too.\n"
           "The simulated console goes to standard output, and all else to standard error.\n"
           "\n"
           "Exit status: the program's own; 2 for bad usage or input; 124 when a limit ends\n"
           "the run; 125 when nothing can run again or the host fails; 130 on Ctrl-C.\n");
    return finish_output();
}
