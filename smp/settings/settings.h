/*
 * Everything that can be set about a machine and its run. settings.def has a row for each member, and a member's path
 * here is its key. One thread at a time may use a struct settings.
 */
#ifndef SMP_SETTINGS_H
#define SMP_SETTINGS_H

#include "base/error.h"
#include "core/config.h"
#include "core/jit/jit.h"
#include "interconnect/generator.h"

#define MIB (UINT64_C(1) << 20)

enum { SETTING_AUTO = 0, SETTING_NONE = 0, THREADS_PER_VPE = MAX_VPES + 1 };
enum engine_kind { ENGINE_AUTO, ENGINE_JIT, ENGINE_INTERP };
enum chipset { CHIPSET_NONE, CHIPSET_MALTA };
enum timing_model { TIMING_FLAT, TIMING_COHERENT };

/* Who gave a value. It yields only to one of the same or a later origin. */
enum origin { ORIGIN_DEFAULT, ORIGIN_PRESET, ORIGIN_WORKLOAD, ORIGIN_FILE, ORIGIN_USER };

enum { MAX_SETTINGS = 192 };

/* Physical addresses; a device at SETTING_NONE is absent. */
struct board_settings {
    uint32_t low_ram, high_ram_base;
    uint32_t rom_base, rom_size;
    uint32_t uart_base, uart_shift, uart_source;
    uint32_t gic_base, gcr_base, cpc_base, generator_base, system_base;
    enum unclaimed unclaimed;
    enum chipset chipset;
    uint32_t clock; /* in Hz */
    uint32_t reset_status;
};

#define NO_ENTRY (UINT64_C(1) << 32)

/* Text is empty when it is not given. */
struct boot_settings {
    char *initrd, *append, *dtb, *bios, *load, *symbols;
    uint64_t entry;
};

/* The lists are as the user wrote them. */
struct log_settings {
    char *categories, *file, *vpes, *guests;
    uint64_t from, to;
};

struct trace_settings {
    char *file;
    uint64_t limit, from, to;
};

struct check_settings {
    bool enabled;
    bool lost, duplicated, misrouted, starved, leak, clobber, root_code, shared_page;
    uint64_t starved_after;
    char *machines, *ignore;
};

struct settings {
    struct {
        uint32_t cores, vpes, tcs;
        uint32_t memory;
        char *cpu, *board;
        bool start_all;
    } machine;
    struct {
        uint32_t threads;
        enum engine_kind engine;
        bool deterministic, breakdown;
        uint64_t seed, quantum, max_cycles;
        uint64_t timeout; /* in milliseconds */
        enum timing_model timing;
    } run;
    struct cpu_config cpu;
    struct timing_config timing;
    struct coherence_config coherent;
    struct {
        uint32_t latency;
    } interconnect;
    struct {
        uint32_t slice;
    } mt;
    struct {
        char *events;
    } inject;
    struct jit_config jit;
    struct board_settings board;
    struct boot_settings boot;
    struct gic_config gic;
    struct storm_config storm;
    struct log_settings log;
    struct trace_settings trace;
    struct check_settings check;
    struct {
        char *listen;
        bool wait;
    } gdb;

    enum origin origins[MAX_SETTINGS]; /* by row */
};

/* Gives every setting its default. Call settings_finish even after a failure, here and for a copy. */
bool settings_init(struct settings *settings, struct vzsim_error *error);
bool settings_copy(struct settings *copy, const struct settings *settings, struct vzsim_error *error);
void settings_finish(struct settings *settings);

bool settings_set(struct settings *settings, const char *key, const char *value, enum origin origin,
                  struct vzsim_error *error);
enum origin settings_origin(const struct settings *settings, const char *key);

/* INI text in any Unicode encoding. `name` is for messages. */
bool settings_read(struct settings *settings, const char *name, const uint8_t *bytes, size_t size, enum origin origin,
                   struct vzsim_error *error);

/* Once all are given: applies the presets, works out what was left to `auto`, and checks that the whole makes sense. */
bool settings_resolve(struct settings *settings, struct vzsim_error *error);

static inline uint32_t settings_vpe_count(const struct settings *settings)
{
    return settings->machine.cores * settings->machine.vpes;
}

static inline uint32_t settings_low_ram(const struct settings *settings)
{
    return min_u32(settings->machine.memory, settings->board.low_ram);
}

#endif
