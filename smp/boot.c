/* What firmware would do: put the program in memory, and send the VPEs that run at power-on to it. */
#include "base/file.h"
#include "smp/builtin.h"
#include "smp/machine.h"
#include "smp/segments.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool load_program(struct machine *machine, const char *program, struct vzsim_error *error)
{
    struct memory *memory = &machine->interconnect.memory;
    const struct builtin *workload = builtin_find(VZSIM_WORKLOADS, program);
    if (workload && workload->image)
        return image_load(&machine->image, memory, workload->image, builtin_image_size(workload), error);
    if (!strpbrk(program, "/.") && access(program, F_OK) != 0)
        return FAIL(error, "no such file or workload; `vzsim list workloads` shows those that are built in");

    struct file file;
    const bool loaded = file_read(&file, program, IMAGE_LIMIT_MIB, error) &&
                        image_load(&machine->image, memory, file.bytes, file.size, error);
    free(file.bytes);
    return loaded;
}

static void start_at(struct vpe *vpe, uint32_t entry)
{
    vpe->pc = entry;
    /* A program that is linked at physical addresses needs ERL, under which kuseg is unmapped. */
    if (entry >= KSEG0_BASE)
        vpe->root.status &= ~STATUS_ERL;
    vpe_sync_mode(vpe);
}

bool machine_boot(struct machine *machine, const char *program, const char *const *arguments, struct vzsim_error *error)
{
    if (!load_program(machine, program, error))
        return FAIL_IN(error, "%s", program);

    /* The name lands in simulated memory, so where the file lies must not be part of it. */
    const char *slash = strrchr(program, '/');
    if (!uhi_set_arguments(&machine->uhi, slash ? slash + 1 : program, arguments))
        return OUT_OF_MEMORY(error);

    const uint32_t started = machine->settings.machine.start_all ? machine_vpe_count(machine) : 1;
    for (uint32_t id = 0; id < started; id++)
        start_at(machine_vpe(machine, id), machine->image.entry);
    return true;
}
