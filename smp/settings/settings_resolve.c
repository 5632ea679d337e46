/* The rules that tie settings to each other. Those of the address map are the board's. */
#include "base/text.h"
#include "mt/mt.h"
#include "smp/builtin.h"
#include "smp/engine/engine.h"
#include "smp/settings/setting.h"

#include <string.h>

enum { NARROW_GIC_VPES = 32, NARROW_GIC_SOURCES = 256, LEAST_SETS = 64, MOST_SETS = 4096 };

static bool is_power_of_two(uint32_t value)
{
    return value && !(value & (value - 1));
}

/* Also gives `name` the preset's own spelling. */
static bool apply_preset(struct settings *settings, enum vzsim_topic topic, const char *key, char *name,
                         struct vzsim_error *error)
{
    const struct builtin *preset = builtin_find(topic, name);
    if (preset) {
        memcpy(name, preset->name, strlen(name));
        return settings_read(settings, preset->name, preset->settings, builtin_settings_size(preset), ORIGIN_PRESET,
                             error);
    }
    struct phrase known;
    struct text list = TEXT_IN(known.text);
    for (size_t i = 0; (preset = builtin_at(topic, i)); i++)
        text_add(&list, "%s%s", i ? ", " : "", preset->name);
    return FAIL(error, "%s: cannot be '%.80s'; give one of %s", key, name, known.text);
}

static bool resolve_shape(struct settings *settings, struct vzsim_error *error)
{
    /* A workload's own shape gives way to the half of it that the user chose. */
    if (settings_origin(settings, "machine.vpes") < ORIGIN_FILE)
        while (settings_vpe_count(settings) > MAX_VPES)
            settings->machine.vpes /= 2;

    const uint32_t vpes = settings->machine.vpes;
    const uint32_t tcs = settings->machine.tcs;
    if (!is_power_of_two(vpes))
        return FAIL(error, "machine.vpes: cannot be %u; give 1, 2, 4, 8 or 16", vpes);
    if (settings_vpe_count(settings) > MAX_VPES)
        return FAIL(error, "%u cores of %u VPEs are more than the %d VPEs that a machine can have; try --cores %u",
                    settings->machine.cores, vpes, MAX_VPES, MAX_VPES / vpes);
    if (vpes * tcs > MT_MAX_TCS)
        return FAIL(error, "%u VPEs of %u TCs are more than the %d TCs that a core can have; try --tcs %u", vpes, tcs,
                    MT_MAX_TCS, MT_MAX_TCS / vpes);
    if (settings->machine.memory % PAGE_BYTES)
        return FAIL(error, "machine.memory: %u bytes is not a whole number of 4K pages", settings->machine.memory);
    return true;
}

/* 0 unless the ways are all one power of two in size. */
static uint32_t sets_of(const struct cache_geometry *cache)
{
    const uint32_t sets = cache->size / cache->ways / LINE_BYTES;
    return sets * cache->ways * LINE_BYTES == cache->size && is_power_of_two(sets) ? sets : 0;
}

static bool check_l1(const struct cache_geometry *cache, const char *name, struct vzsim_error *error)
{
    return (sets_of(cache) >= LEAST_SETS && sets_of(cache) <= MOST_SETS) ||
           FAIL(error, "cpu.%s.size: %u bytes do not make %u ways; each way must be a power of two from 2K to 128K",
                name, cache->size, cache->ways);
}

static bool check_l2(const struct cache_geometry *cache, struct vzsim_error *error)
{
    return sets_of(cache) ||
           FAIL(error, "coherent.l2.size: %u bytes do not make %u ways; each way must be a power of two", cache->size,
                cache->ways);
}

static bool resolve_cpu(struct settings *settings, struct vzsim_error *error)
{
    struct cpu_config *cpu = &settings->cpu;
    if (settings->machine.vpes > 1 || settings->machine.tcs > 1) {
        if (!cpu->mt && settings_origin(settings, "cpu.mt") >= ORIGIN_FILE)
            return FAIL(error, "cpu.mt: a core with several VPEs or TCs needs it; try --vpes 1 --tcs 1");
        cpu->mt = true;
    }
    if (cpu->msa && !cpu->fpu) {
        if (settings_origin(settings, "cpu.msa") >= ORIGIN_FILE)
            return FAIL(error, "cpu.msa: MSA shares the FPU's registers; turn cpu.fpu on");
        cpu->msa = false;
    }
    cpu->gcr_base = settings->board.gcr_base;
    return check_l1(&cpu->icache, "icache", error) && check_l1(&cpu->dcache, "dcache", error) &&
           check_l2(&settings->coherent.l2, error);
}

static bool resolve_interrupts(struct settings *settings, struct vzsim_error *error)
{
    const uint32_t vpes = settings_vpe_count(settings);
    const struct storm_config *storm = &settings->storm;
    uint32_t *sources = &settings->gic.sources;

    if (*sources == SETTING_AUTO)
        *sources = vpes <= NARROW_GIC_VPES ? NARROW_GIC_SOURCES : GIC_MAX_SOURCES;
    if (*sources % 8)
        return FAIL(error, "gic.sources: cannot be %u; give a multiple of 8", *sources);
    if (settings->board.uart_source >= *sources)
        return FAIL(error, "board.uart_source: the GIC has only %u sources; raise gic.sources", *sources);
    if (!storm->sources)
        return true;
    if (!settings->board.gic_base)
        return FAIL(error, "storm.sources: a storm needs a GIC; set board.gic_base");
    if (storm->first_source + storm->sources > *sources)
        return FAIL(error, "storm.sources: %u from source %u on pass the GIC's %u; lower it, or raise gic.sources",
                    storm->sources, storm->first_source, *sources);
    if (storm->first_vpe + max_u32(storm->vpes, 1) > vpes)
        return FAIL(error, "storm.first_vpe and storm.vpes reach past the machine's last VPE, number %u", vpes - 1);
    if (storm->first_guest + storm->guests > UINT8_MAX + 1)
        return FAIL(error, "storm.first_guest and storm.guests reach past the last GuestID, 255");
    return true;
}

static bool resolve_run(struct settings *settings, struct vzsim_error *error)
{
    if (settings->run.engine == ENGINE_AUTO)
        settings->run.engine = jit_available() ? ENGINE_JIT : ENGINE_INTERP;
    if (settings->run.engine == ENGINE_JIT && !jit_available())
        return FAIL(error, "run.engine: the translator needs an x86-64 host; try --engine interp");

    uint32_t *threads = &settings->run.threads;
    const uint32_t vpes = settings_vpe_count(settings);
    if (settings->gdb.wait && !*settings->gdb.listen)
        return FAIL(error, "-S, or gdb.wait, waits for a debugger that has no way in; add -s or --gdb PORT");
    if (*settings->gdb.listen)
        *threads = 1;
    if (*threads == SETTING_AUTO)
        *threads = vpes > 1 ? engine_host_processors() : 1;
    if (*threads != THREADS_PER_VPE)
        *threads = min_u32(*threads, vpes);
    return true;
}

bool settings_resolve(struct settings *settings, struct vzsim_error *error)
{
    return apply_preset(settings, VZSIM_BOARDS, "machine.board", settings->machine.board, error) &&
           apply_preset(settings, VZSIM_CPUS, "machine.cpu", settings->machine.cpu, error) &&
           resolve_shape(settings, error) && resolve_cpu(settings, error) && resolve_interrupts(settings, error) &&
           resolve_run(settings, error);
}
