#include "smp/machine.h"

#include "base/reserve.h"
#include "base/rng.h"
#include "mt/mt.h"
#include "smp/gdb/gdb.h"
#include "smp/inject.h"

#include <stdlib.h>

uint32_t machine_thread_count(const struct machine *machine)
{
    return min_u32(machine->settings.run.threads, settings_vpe_count(&machine->settings));
}

static bool create_cpu(struct machine *machine, struct vzsim_error *error)
{
    const struct settings *settings = &machine->settings;
    struct cpu *cpu = &machine->cpu;

    cpu->config = settings->cpu;
    cpu->timing = settings->timing;
    cpu->interconnect = &machine->interconnect;
    cpu_init(cpu, settings_vpe_count(settings));
    cpu->parallel = machine_thread_count(machine) > 1 && !settings->run.deterministic;
    cpu->coherent = settings->run.timing == TIMING_COHERENT;
    cpu->semihost = uhi_serve;
    cpu->semihost_context = &machine->uhi;
    if (settings->run.engine != ENGINE_JIT)
        return true;

    cpu->jit = jit_create(cpu, &settings->jit);
    return cpu->jit ||
           FAIL(error, "the host refused memory for translated code; try --engine interp, or lower jit.cache_bytes");
}

static bool create_vpes(struct machine *machine, struct vzsim_error *error)
{
    const struct settings *settings = &machine->settings;
    struct interconnect *interconnect = &machine->interconnect;

    for (uint32_t id = 0; id < settings_vpe_count(settings); id++) {
        struct vpe *vpe = vpe_create(&machine->cpu, id, id / settings->machine.vpes);
        if (!vpe)
            return OUT_OF_MEMORY(error);
        /* Within a powered core, it is MT that holds back all but the first VPE. */
        vpe->port.clocked = settings->machine.start_all || vpe->port.core == 0;
        interconnect->ports[id] = &vpe->port;
        interconnect->port_count = id + 1;
    }
    if (!settings->cpu.mt)
        return true;

    const struct mt_config config = {
        .tcs = settings->machine.tcs, .slice = settings->mt.slice, .start_all = settings->machine.start_all};
    machine->mt = mt_create(&machine->cpu, &config);
    return machine->mt || OUT_OF_MEMORY(error);
}

static bool create_caches(struct machine *machine, struct vzsim_error *error)
{
    const struct settings *settings = &machine->settings;
    return !machine->cpu.coherent ||
           coherence_create(&machine->interconnect, &settings->coherent, settings->cpu.icache, settings->cpu.dcache) ||
           OUT_OF_MEMORY(error);
}

static void between_quanta(void *context, uint64_t now, uint64_t next)
{
    struct machine *machine = context;
    if (UNLIKELY(machine->gdb))
        gdb_between_quanta(machine->gdb);
    console_input_serve(&machine->input, now, next);
}

static bool create_engine(struct machine *machine, struct vzsim_error *error)
{
    const struct settings *settings = &machine->settings;
    const struct engine_config config = {
        .threads = machine_thread_count(machine),
        .per_vpe = settings->run.threads == THREADS_PER_VPE,
        .deterministic = settings->run.deterministic,
        .seed = settings->run.seed,
        .quantum = settings->run.quantum,
        .coherent = machine->cpu.coherent ? &settings->coherent : NULL,
        .between_quanta = between_quanta,
        .context = machine,
    };
    machine->input = (struct console_input){.interconnect = &machine->interconnect,
                                            .console = &machine->console,
                                            .uart = machine->board.uart,
                                            .cycles_per_second = settings->board.clock};
    machine->engine = engine_create(&machine->cpu, &config);
    return machine->engine || OUT_OF_MEMORY(error);
}

static bool assemble(struct machine *machine, struct vzsim_error *error)
{
    const struct settings *settings = &machine->settings;
    struct interconnect *interconnect = &machine->interconnect;

    interconnect->vpes_per_core = settings->machine.vpes;
    interconnect->latency = settings->interconnect.latency;
    machine->uhi.console = &machine->console;
    return board_map_memory(interconnect, settings, error) && create_cpu(machine, error) &&
           create_vpes(machine, error) && create_caches(machine, error) &&
           board_add_devices(&machine->board, interconnect, settings, &machine->console, error) &&
           inject_events(&machine->injections, interconnect, settings->inject.events, error) &&
           create_engine(machine, error);
}

struct machine *machine_create(const struct settings *settings, struct vzsim_error *error)
{
    struct machine *machine = reserve(sizeof *machine);
    if (!machine) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutex_init(&machine->console.lock, NULL);
    pthread_mutex_init(&machine->console.read_lock, NULL);
    if (settings_copy(&machine->settings, settings, error) && settings_resolve(&machine->settings, error) &&
        assemble(machine, error))
        return machine;
    machine_destroy(machine);
    return NULL;
}

void machine_destroy(struct machine *machine)
{
    if (machine->engine)
        engine_destroy(machine->engine);
    if (machine->cpu.jit)
        jit_destroy(machine->cpu.jit);
    /* Devices own timers that stand in the VPEs' queues, so they outlive them. */
    for (uint32_t id = 0; id < machine_vpe_count(machine); id++)
        vpe_destroy(machine_vpe(machine, id));
    mt_destroy(machine->mt);
    coherence_destroy(machine->interconnect.coherence);
    free(machine->injections);
    board_finish(&machine->board);
    memory_finish(&machine->interconnect.memory);
    symbols_finish(&machine->image.symbols);
    uhi_finish(&machine->uhi);
    free(machine->handover.command_line);
    settings_finish(&machine->settings);
    pthread_mutex_destroy(&machine->console.lock);
    pthread_mutex_destroy(&machine->console.read_lock);
    unreserve(machine, sizeof *machine);
}

uint64_t machine_cycles(const struct machine *machine)
{
    uint64_t cycles = 0;
    for (uint32_t id = 0; id < machine_vpe_count(machine); id++)
        cycles = max_u64(cycles, vpe_now(machine_vpe(machine, id)));
    return cycles;
}

uint64_t machine_hash(const struct machine *machine)
{
    uint64_t hash = memory_hash(&machine->interconnect.memory);
    for (uint32_t id = 0; id < machine_vpe_count(machine); id++)
        hash = hash_add(hash, vpe_hash(machine_vpe(machine, id)));
    return hash;
}
