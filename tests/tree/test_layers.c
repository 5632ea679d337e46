/* A folder includes only its own files, those of the folders below it, and include/. The CLI has include/ alone. */
#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <string.h>

static const char *const layers[] = {"include", "base", "interconnect", "core", "mt", "smp", "perf", "cli"};
enum { INCLUDE = 0, LAYERS = sizeof layers / sizeof *layers, CLI = LAYERS - 1 };

/* LAYERS for a path that is in none. */
static size_t layer_of(const char *path)
{
    if (strncmp(path, "vzsim", strlen("vzsim")) == 0 && !strchr(path, '/'))
        return INCLUDE;
    size_t layer = 0;
    while (layer < LAYERS && strstr(path, text_of("%s/", layers[layer])) != path)
        layer++;
    return strstr(path, "..") ? LAYERS : layer;
}

static bool may_include(const char *file, const char *header)
{
    const size_t user = layer_of(file);
    const size_t used = layer_of(header);
    return used == user || used == INCLUDE || (used < user && user != CLI);
}

Test(layers, the_rule_tells_up_from_down)
{
    cr_expect(may_include("smp/a.c", "core/a.h") && may_include("cli/a.c", "vzsim.h"));
    cr_expect_not(may_include("core/a.c", "mt/a.h") || may_include("cli/a.c", "perf/a.h"));
    cr_expect_not(may_include("core/a.c", "core/../smp/a.h") || may_include("core/a.c", "tests/a.h"));
}

Test(layers, no_file_includes_one_above_it)
{
    for (size_t layer = 0; layer < LAYERS; layer++) {
        /* The benchmarks are MIPS programs. */
        const char *const *grep = ARGUMENTS("grep", "-r", "--exclude-dir=bench", "^ *# *include", layers[layer]);
        char *lines = text_of("%s", run_program(grep, &(struct run_options){.directory = SOURCE_DIR}).out);
        cr_assert_str_not_empty(lines, "%s/ has no includes", layers[layer]);

        for (char *line; *(line = strsep(&lines, "\n"));) {
            const char *file = strsep(&line, ":");
            char *header = strpbrk(line, "\"<");
            const bool quoted = *header++ == '"';
            header[strcspn(header, "\">")] = '\0';
            if (quoted || layer_of(header) < LAYERS)
                cr_expect(may_include(file, header), "%s includes %s", file, header);
        }
    }
}
