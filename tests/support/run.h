/*
 * Runs programs for tests, and gives them scratch files. A fault in these helpers fails the test that called them.
 * Criterion gives each test a process of its own: what they return lives until it ends, and needs no freeing.
 * SOURCE_DIR and BUILD_DIR are defined for every test.
 */
#ifndef TESTS_SUPPORT_RUN_H
#define TESTS_SUPPORT_RUN_H

#include <jansson.h>
#include <stddef.h>
#include <stdint.h>

#define VZSIM_PROGRAM BUILD_DIR "/vzsim"

/* What add_mips_program(NAME) built in this folder's programs.cmake, and a workload's image. */
#define TEST_ELF(name)     PROGRAM_DIR "/" name ".elf"
#define WORKLOAD_ELF(name) BUILD_DIR "/workloads/" name ".elf"

#define ARGUMENTS(...) ((const char *const[]){__VA_ARGS__, NULL})

struct run_options {
    const char *input;     /* standard input; empty when NULL */
    const char *directory; /* to run in */
    uint32_t seconds;      /* after which the test fails; 0 for five minutes */
    int signal;            /* sent as soon as the program has written to standard output */
};

struct run {
    int status; /* 128 + n if signal n killed it */
    const char *out, *err;
    size_t out_size;
    json_t *result; /* from run_vzsim; NULL if none was written */
};

/* arguments[0] is looked for on the PATH. `options` may be NULL. */
struct run run_program(const char *const *arguments, const struct run_options *options);

/* `vzsim run --json FILE arguments...`. The variable VZSIM_UNDER_TEST may name another program than this build's. */
struct run run_vzsim(const char *const *arguments, const struct run_options *options);

#define RUN_PROGRAM(...) run_program(ARGUMENTS(__VA_ARGS__), NULL)
#define RUN_VZSIM(...)   run_vzsim(ARGUMENTS(__VA_ARGS__), NULL)

/* Fails the test unless the text is JSON. */
json_t *parse_json(const char *text);

/* Compact JSON; "absent" for NULL. */
const char *json_text(const json_t *value);

/* A member by a path such as "simulated/latency/exit.hypercall/count" or "simulated/vpes/0"; NULL if absent. */
json_t *result_at(json_t *result, const char *path);

/* These fail the test if the member is absent or of another type. */
int64_t result_integer(json_t *result, const char *path);
double result_number(json_t *result, const char *path);
const char *result_string(json_t *result, const char *path);

/* A member of simulated/interrupts, and the count of a latency row (0 if absent). */
int64_t interrupt_count(struct run run, const char *name);
int64_t sample_count(struct run run, const char *row);

/* This test's own folder, removed when it ends; a name in it; and a file made there. */
const char *scratch_directory(void);
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const void *bytes, size_t size);

/* The whole file, and a NUL. `size` may be NULL. */
char *read_whole_file(const char *path, size_t *size);

/* printf into a new string. */
__attribute__((format(printf, 1, 2))) char *text_of(const char *format, ...);

#endif
