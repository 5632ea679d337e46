#include "tests/support/expect.h"

#include <criterion/criterion.h>
#include <string.h>

enum { STATUS_USAGE = 2 };

void expect_words(const char *text, const char *words)
{
    cr_expect_not_null(strstr(text, words), "expected '%s' in:\n%s", words, text);
}

void expect_in_order(const char *text, const char *const *phrases)
{
    for (const char *rest = text; *phrases; phrases++) {
        rest = strstr(rest, *phrases);
        cr_assert_not_null(rest, "no '%s' in its place in:\n%s", *phrases, text);
        rest += strlen(*phrases);
    }
}

void expect_refusal(struct run run, const char *words)
{
    expect_words(run.err, words);
    cr_expect_eq(run.status, STATUS_USAGE, "%s", run.err);
    cr_expect(strncmp(run.err, "vzsim: ", 7) == 0 && strcspn(run.err, "\n") + 1 == strlen(run.err), "%s", run.err);
    cr_expect_str_empty(run.out);
    cr_expect_null(run.result);
}

void expect_same_simulation(struct run first, struct run second)
{
    json_t *expected = result_at(first.result, "simulated");
    json_t *actual = result_at(second.result, "simulated");
    cr_assert(expected && actual, "a run has no result");
    cr_expect_eq(json_object_size(actual), json_object_size(expected));
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach (expected, name, member)
        cr_expect(json_equal(member, json_object_get(actual, name)), "simulated/%s differs", name);
}
