/* Types the commands of docs/guide.md into a shell, as they stand, and holds them to the output that the page shows. */
#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 64, SOURCE_LINES = 40 };

struct step {
    const char *command, *shown;
};

struct page {
    const char *source;
    struct step steps[MOST_STEPS];
    size_t count;
};

static bool ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

static void add_console_line(struct page *page, const char *line)
{
    if (strncmp(line, "$ ", 2) == 0) {
        cr_assert_lt(page->count, MOST_STEPS);
        page->steps[page->count++] = (struct step){line + 2, ""};
        return;
    }
    cr_assert_gt(page->count, 0);
    struct step *step = &page->steps[page->count - 1];
    if (ends_with(step->command, "\\"))
        step->command = text_of("%s\n%s", step->command, line);
    else
        step->shown = text_of(strcmp(line, "...") == 0 ? "%s%s" : "%s%s\n", step->shown, line);
}

static struct page read_page(void)
{
    struct page page = {.source = ""};
    char *rest = read_whole_file(SOURCE_DIR "/docs/guide.md", NULL);
    const char *block = "";
    for (const char *line; (line = strsep(&rest, "\n"));) {
        if (strncmp(line, "```", 3) == 0)
            block = line + 3;
        else if (strcmp(block, "gas") == 0)
            page.source = text_of("%s%s\n", page.source, line);
        else if (strcmp(block, "console") == 0)
            add_console_line(&page, line);
    }
    return page;
}

/* In `shown`, three dots stand for any text. */
static bool matches(const char *shown, const char *output)
{
    const char *after_dots = NULL;
    const char *resumed = NULL;
    while (*shown || *output) {
        if (strncmp(shown, "...", 3) == 0) {
            after_dots = shown += 3;
            resumed = output;
        } else if (*shown == *output) {
            shown++, output++;
        } else if (after_dots && *resumed) {
            shown = after_dots;
            output = ++resumed;
        } else {
            return false;
        }
    }
    return true;
}

/* A reader waits for a command in the background to say something. No run outlasts a failed test for long. */
static const char *script_of(const struct page *page)
{
    const char *script = "vzsim() { timeout 200 \"$VZSIM\" \"$@\"; }\n";
    for (size_t i = 0; i < page->count; i++) {
        script = text_of("%s{ %s\n} >output%zu 2>&1\n", script, page->steps[i].command, i);
        if (ends_with(page->steps[i].command, "&"))
            script = text_of("%swhile [ ! -s output%zu ] && kill -0 $!; do sleep 0.05; done\n", script, i);
    }
    return text_of("%swait\n", script);
}

Test(guide, each_command_shows_what_the_page_says)
{
    const struct page page = read_page();
    size_t lines = 0;
    for (const char *each = page.source; *each; each++)
        lines += *each == '\n';
    cr_expect_eq(lines, SOURCE_LINES);
    cr_assert_gt(page.count, 0);

    scratch_file("hv.S", page.source, strlen(page.source));
    setenv("VZSIM", VZSIM_PROGRAM, 1);
    const struct run run =
        run_program(ARGUMENTS("bash", "-c", script_of(&page)), &(struct run_options){.directory = scratch_directory()});
    cr_expect_str_empty(run.err);
    for (size_t i = 0; i < page.count; i++) {
        const char *output = read_whole_file(scratch_path(text_of("output%zu", i)), NULL);
        /* A report begins with an empty line. */
        cr_expect(matches(page.steps[i].shown, output + strspn(output, "\n")), "$ %s\ngave\n%s\nand not\n%s",
                  page.steps[i].command, output, page.steps[i].shown);
    }
}
