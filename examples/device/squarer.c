/* Adds the device of squarer.h to a machine, runs a driver for it, and prints the report: squarer DRIVER.elf */
#include "squarer.h"

#include <stdio.h>
#include <stdlib.h>
#include <vzsim.h>

struct squarer {
    struct vzsim *machine;
    uint32_t operand, result;
};

static void stop_unless(struct squarer *squarer, bool worked, const struct vzsim_error *error)
{
    if (worked)
        return;
    fprintf(stderr, "squarer: %s\n", error->message);
    vzsim_stop(squarer->machine, EXIT_FAILURE);
}

static void drive(struct squarer *squarer, uint32_t vpe, bool high)
{
    struct vzsim_error error;
    stop_unless(squarer, vzsim_drive_interrupt(squarer->machine, vpe, SQUARER_SOURCE, high, &error), &error);
}

static void finish_work(void *context, uint32_t vpe, uint64_t cycle)
{
    struct squarer *squarer = context;
    (void)cycle;
    squarer->result = squarer->operand * squarer->operand;
    drive(squarer, vpe, true);
}

static void squarer_write(void *context, const struct vzsim_access *access, uint32_t value)
{
    struct squarer *squarer = context;
    struct vzsim_error error;
    if (access->offset != SQUARER_OPERAND)
        return;
    squarer->operand = value;
    const uint64_t due = access->cycle + SQUARER_CYCLES;
    stop_unless(squarer, vzsim_set_alarm(squarer->machine, access->vpe, due, finish_work, squarer, &error), &error);
}

static uint32_t squarer_read(void *context, const struct vzsim_access *access)
{
    struct squarer *squarer = context;
    if (access->offset != SQUARER_RESULT)
        return squarer->operand;
    drive(squarer, access->vpe, false);
    return squarer->result;
}

static void write_console(void *context, const uint8_t *bytes, size_t size)
{
    fwrite(bytes, 1, size, context);
}

/* Returns the report, or NULL. */
static char *run(struct squarer *squarer, const char *driver, struct vzsim_error *error)
{
    struct vzsim *machine = squarer->machine;
    const struct vzsim_device device = {.name = "squarer",
                                        .base = SQUARER_BASE,
                                        .size = SQUARER_BYTES,
                                        .read = squarer_read,
                                        .write = squarer_write,
                                        .context = squarer};

    vzsim_set_console(machine, &(struct vzsim_console){.write = write_console, .context = stdout});
    if (!vzsim_attach(machine, &device, error) || !vzsim_load(machine, driver, NULL, error) ||
        vzsim_run(machine, VZSIM_FOREVER, error) == VZSIM_HOST_FAILED)
        return NULL;

    char *result = vzsim_result(machine, error);
    char *report = result ? vzsim_report(result, false, error) : NULL;
    free(result);
    return report;
}

int main(int argc, char **argv)
{
    struct vzsim_error error = {"usage: squarer DRIVER.elf"};
    struct vzsim_settings *settings = argc == 2 ? vzsim_settings_create(&error) : NULL;
    struct squarer squarer = {.machine = settings ? vzsim_create(settings, &error) : NULL};
    char *report = squarer.machine ? run(&squarer, argv[1], &error) : NULL;
    const int status = report ? vzsim_status(squarer.machine) : EXIT_FAILURE;

    if (report)
        fputs(report, stdout);
    else
        fprintf(stderr, "squarer: %s\n", error.message);
    free(report);
    vzsim_destroy(squarer.machine);
    vzsim_settings_destroy(settings);
    return status;
}
