#include "cli/options.h"

#include "cli/flags.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_VALUE = 128 };

struct option;
typedef bool option_fn(struct request *request, const struct option *option, const char *value);

struct option {
    const char *name;
    const char *value; /* what the help calls it; NULL if it takes none */
    option_fn *apply;
    const char *key;  /* of the setting that it stands for */
    const char *help; /* NULL for another spelling */
};

/* A message names the option that the user typed, not the setting behind it. */
static bool set_key(struct request *request, const struct option *option, const char *key, const char *value)
{
    struct vzsim_error error;
    if (vzsim_settings_set(request->settings, key, value, &error))
        return true;
    const bool names_key = strncmp(error.message, key, strlen(key)) == 0;
    return REFUSE("--%s%s%s", option->name, names_key ? "" : ": ", error.message + (names_key ? strlen(key) : 0));
}

static bool set(struct request *request, const struct option *option, const char *value)
{
    return set_key(request, option, option->key, value ? value : "on");
}

static bool names_file(const struct option *option, const char *path)
{
    return *path || REFUSE("--%s: the file's name is empty", option->name);
}

static bool set_file(struct request *request, const struct option *option, const char *path)
{
    return names_file(option, path) && set(request, option, path);
}

static char *trim(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ')
        text[--length] = '\0';
    return text + strspn(text, " ");
}

static bool set_any(struct request *request, const struct option *option, const char *pair)
{
    struct vzsim_error error;
    if (!strchr(pair, '='))
        return REFUSE("--%s: '%s' has no value; give KEY=VALUE", option->name, pair);
    char *copy = text_format("%s", pair);
    char *value = copy;
    const char *key = trim(strsep(&value, "="));
    const bool accepted = vzsim_settings_set(request->settings, key, trim(value), &error);
    free(copy);
    return accepted || REFUSED(&error);
}

static bool read_config(struct request *request, const struct option *option, const char *path)
{
    struct vzsim_error error;
    (void)option;
    words_add(&request->inputs, "%s", path);
    return vzsim_settings_read(request->settings, path, &error) || REFUSED(&error);
}

static bool set_json(struct request *request, const struct option *option, const char *path)
{
    request->json = path;
    return names_file(option, path);
}

static bool set_html(struct request *request, const struct option *option, const char *path)
{
    request->html = path;
    return names_file(option, path) && set(request, option, "on");
}

static bool set_csv(struct request *request, const struct option *option, const char *path)
{
    request->csv = path;
    return names_file(option, path);
}

static bool set_dtb_dump(struct request *request, const struct option *option, const char *path)
{
    request->dtb_dump = path;
    return names_file(option, path);
}

static bool add_load(struct request *request, const struct option *option, const char *item)
{
    if (!strchr(item, '@'))
        return REFUSE("--%s: '%s' has no address; give FILE@ADDRESS", option->name, item);
    char *list = text_format("%s%s%s", request->loads ? request->loads : "", request->loads ? "," : "", item);
    free(request->loads);
    request->loads = list;
    words_add(&request->inputs, "%.*s", (int)(strrchr(item, '@') - item), item);
    return set(request, option, list);
}

static bool set_quiet(struct request *request, const struct option *option, const char *value)
{
    (void)option, (void)value;
    request->quiet = true;
    return true;
}

static bool set_program(struct request *request, const struct option *option, const char *program)
{
    (void)option;
    if (request->program)
        return REFUSE("run: both '%s' and '%s' are given; a program's own arguments go after --", request->program,
                      program);
    request->program = program;
    return true;
}

/* To QEMU a plain number is in MiB. */
static bool set_qemu_memory(struct request *request, const struct option *option, const char *value)
{
    char size[LONGEST_VALUE];
    if (strncmp(value, "size=", strlen("size=")) == 0)
        value += strlen("size=");
    snprintf(size, sizeof size, "%s%s", value, *value && !value[strspn(value, "0123456789")] ? "M" : "");
    return set(request, option, size);
}

/* QEMU's [cpus=]N[,cores=C][,threads=T]: N CPUs in all, and T in each core. */
static bool set_qemu_smp(struct request *request, const struct option *option, const char *value)
{
    enum { CPUS, CORES, THREADS, PARTS };
    static const char *const names[PARTS] = {"cpus", "cores", "threads"};
    const char *parts[PARTS] = {NULL};
    char text[LONGEST_VALUE];

    snprintf(text, sizeof text, "%s", value);
    for (char *rest = text, *part; (part = strsep(&rest, ","));) {
        const char *name = strchr(part, '=') ? strsep(&part, "=") : names[CPUS];
        size_t which = 0;
        while (which < PARTS && strcmp(name, names[which]) != 0)
            which++;
        if (which == PARTS || !*part || part[strspn(part, "0123456789")])
            return REFUSE("-smp: cannot be '%s'; give N, or cores=N,threads=N", value);
        parts[which] = part;
    }
    if (parts[THREADS] && !set_key(request, option, "machine.vpes", parts[THREADS]))
        return false;
    if (!parts[CPUS])
        return !parts[CORES] || set_key(request, option, "machine.cores", parts[CORES]);

    const unsigned long cpus = strtoul(parts[CPUS], NULL, 10);
    const unsigned long threads = parts[THREADS] ? strtoul(parts[THREADS], NULL, 10) : 1;
    if (cpus % threads || (parts[CORES] && strtoul(parts[CORES], NULL, 10) != cpus / threads))
        return REFUSE("-smp: in '%s', cores times threads is not the number of CPUs", value);
    char cores[LONGEST_VALUE];
    snprintf(cores, sizeof cores, "%lu", cpus / threads);
    return set_key(request, option, "machine.cores", cores) &&
           (parts[THREADS] || set_key(request, option, "machine.vpes", "1"));
}

static bool set_qemu_gdb(struct request *request, const struct option *option, const char *value)
{
    return set(request, option, value ? value : "1234");
}

static bool ignore(struct request *request, const struct option *option, const char *value)
{
    (void)request, (void)option, (void)value;
    return true;
}

/* A row with no name is a heading of the help. */
/* clang-format off */
static const struct option options[] = {
    {.help = "The machine"},
    {"cores",         "N",          set,         "machine.cores",     "cores (1; a workload picks its own)"},
    {"vpes",          "N",          set,         "machine.vpes",      "VPEs in each core (1); at most 1024 in all"},
    {"tcs",           "N",          set,         "machine.tcs",       "thread contexts for each VPE (1)"},
    {"memory",        "SIZE",       set,         "machine.memory",    "RAM, committed only when touched (256M)"},
    {"board",         "NAME",       set,         "machine.board",     "see `vzsim list boards` (manycore)"},
    {"cpu",           "NAME",       set,         "machine.cpu",       "see `vzsim list cpus` (p5600)"},
    {"start-all",     NULL,         set,         "machine.start_all", "every VPE starts at the entry point, not only VPE 0"},
    {"set",           "KEY=VALUE",  set_any,     NULL,                "any setting; see `vzsim list settings`"},
    {"config",        "FILE",       read_config, NULL,                "settings from an INI file"},

    {.help = "Booting"},
    {"initrd",        "FILE",       set,         "boot.initrd",       "an initial RAM disk for the kernel"},
    {"append",        "TEXT",       set,         "boot.append",       "the kernel's command line"},
    {"dtb",           "FILE",       set,         "boot.dtb",          "a device tree blob, in place of the board's own"},
    {"dump-dtb",      "FILE",       set_dtb_dump, NULL,               "write the device tree, and run nothing"},
    {"bios",          "FILE",       set,         "boot.bios",         "a flat binary for the boot ROM, run from reset"},
    {"load",          "FILE@ADDR",  add_load,    "boot.load",         "put a flat binary in memory; may be repeated"},
    {"entry",         "ADDR",       set,         "boot.entry",        "start here; an IMAGE that is not ELF is loaded here"},
    {"symbols",       "FILE",       set_file,    "boot.symbols",      "take symbols from this ELF file, such as vmlinux"},

    {.help = "The run"},
    {"threads",       "N|per-vpe",  set,         "run.threads",       "host threads (one for each VPE, up to the processors)"},
    {"engine",        "jit|interp", set,         "run.engine",        "translate or interpret (jit on x86-64)"},
    {"deterministic", NULL,         set,         "run.deterministic", "the same result every time"},
    {"seed",          "N",          set,         "run.seed",          "picks a deterministic run's interleaving (1)"},
    {"quantum",       "CYCLES",     set,         "run.quantum",       "how far one VPE may run ahead of another (auto)"},
    {"timing",        "MODEL",      set,         "run.timing",        "flat or coherent (flat)"},
    {"max-cycles",    "N",          set,         "run.max_cycles",    "end the run at this cycle"},
    {"timeout",       "SECONDS",    set,         "run.timeout",       "end the run after this much host time"},

    {.help = "Results"},
    {"json",          "FILE",       set_json,    NULL,                "write the result as JSON"},
    {"breakdown",     NULL,         set,         "run.breakdown",     "say where the cycles of exits and switches go"},
    {"html",          "FILE",       set_html,    "run.breakdown",     "write it as a page, with the breakdown"},
    {"csv",           "FILE",       set_csv,     NULL,                "write its figures as a table"},
    {"quiet",         NULL,         set_quiet,   NULL,                "print no report and no progress"},

    {.help = "Debugging"},
    {"check",         NULL,         set,         "check.enabled",     "look for a hypervisor's mistakes"},
    {"gdb",           "PORT|PATH",  set,         "gdb.listen",        "serve gdb on loopback or a Unix socket; -s is port 1234"},
    {"gdb-wait",      NULL,         set,         "gdb.wait",          "run nothing until gdb says so; also -S"},
    {"log",           "LIST",       set,         "log.categories",    "instructions, exceptions, switches, interrupts, devices, all"},
    {"log-file",      "FILE",       set_file,    "log.file",          "where the log goes (standard error)"},
    {"log-vpes",      "LIST",       set,         "log.vpes",          "log only these VPEs, such as 0,4-7"},
    {"log-guests",    "LIST",       set,         "log.guests",        "log only these GuestIDs, such as root,2"},
    {"log-from",      "CYCLE",      set,         "log.from",          "log nothing before this cycle"},
    {"log-to",        "CYCLE",      set,         "log.to",            "log nothing after this cycle"},
    {"trace",         "FILE",       set_file,    "trace.file",        "write a timeline for Perfetto"},

    {"q",             NULL,         set_quiet,       NULL,             NULL},
    {"s",             NULL,         set_qemu_gdb,    "gdb.listen",     NULL},
    {"S",             NULL,         set,             "gdb.wait",       NULL},
    {"smp",           "N",          set_qemu_smp,    NULL,             NULL},
    {"m",             "SIZE",       set_qemu_memory, "machine.memory", NULL},
    {"M",             "NAME",       set,             "machine.board",  NULL},
    {"machine",       "NAME",       set,             "machine.board",  NULL},
    {"kernel",        "FILE",       set_program,     NULL,             NULL},
    {"nographic",     NULL,         ignore,          NULL,             NULL},
    {"semihosting",   NULL,         ignore,          NULL,             NULL},
    {"no-reboot",     NULL,         ignore,          NULL,             NULL},
};
/* clang-format on */

static const struct option *find_option(const char *word, const char **value)
{
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i].name && flag_is(word, options[i].name, value))
            return &options[i];
    return NULL;
}

/* Takes the option at *words, with one dash or two, and moves to its last word. */
static bool parse_option(struct request *request, char ***words)
{
    const char *typed = **words;
    const char *value = NULL;
    const struct option *option = find_option(typed, &value);

    if (!option)
        return REFUSE("unknown option '%s'; see `vzsim --help`, and put a program's own options after --", typed);
    if (value && !option->value && !option->key)
        return REFUSE("--%s takes no value", option->name);
    if (!value && option->value) {
        if (!(*words)[1])
            return REFUSE("%s needs a value: %s %s", typed, typed, option->value);
        value = *++*words;
    }
    return option->apply(request, option, value);
}

bool options_parse(struct request *request, char **words)
{
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (!(**words == '-' ? parse_option(request, &words) : set_program(request, NULL, *words)))
            return false;
    request->arguments = (const char *const *)(*words ? words + 1 : words);
    return true;
}

void options_print_help(void)
{
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        const struct option *option = &options[i];
        char usage[LONGEST_VALUE];
        if (!option->name) {
            printf("\n%s\n", option->help);
        } else if (option->help) {
            snprintf(usage, sizeof usage, "--%s %s", option->name, option->value ? option->value : "");
            printf("  %-22s %s\n", usage, option->help);
        }
    }
}
