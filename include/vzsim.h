/*
 * libvzsim: a many-core MIPS32 Release 5 machine with the Virtualization module. docs/library.md is the guide.
 *
 * The library never exits, and prints only a log that its settings ask for. A function that can fail returns false or
 * NULL and fills in `error`. No pointer may be NULL unless a comment allows it, or it is given to a _destroy function.
 * Machines share nothing. Unless a function says otherwise, call it from one thread, while its machine is not running.
 *
 * A program built with this header works with every later libvzsim of the same soname. These headers grow only by
 * new functions, by new values at the end of an enum, and by new members at the end of a struct that the library lends
 * to a callback. The structs that a caller allocates never change.
 */
#ifndef VZSIM_H
#define VZSIM_H

#include "vzsim_event.h"

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

struct vzsim_error {
    char message[1024]; /* one line: the thing, the cause and the way out */
};

/* Such as "1.2.3". */
const char *vzsim_version(void);

/* ---- What there is to choose from ---- */

enum vzsim_topic { VZSIM_WORKLOADS, VZSIM_CPUS, VZSIM_BOARDS, VZSIM_SETTINGS };

struct vzsim_item {
    char name[64], help[160];
    char value[64], range[128]; /* a setting's default, and what it accepts */
};

/* False past the last item. */
bool vzsim_describe(enum vzsim_topic topic, size_t index, struct vzsim_item *item);

/* ---- Settings: in whatever order they are given, a key beats a file, a file a workload, and that a preset ---- */

struct vzsim_settings;

struct vzsim_settings *vzsim_settings_create(struct vzsim_error *error);
void vzsim_settings_destroy(struct vzsim_settings *settings);

/* One key, such as "machine.memory" and "256M"; or an INI file of them. */
bool vzsim_settings_set(struct vzsim_settings *settings, const char *key, const char *value, struct vzsim_error *error);
bool vzsim_settings_read(struct vzsim_settings *settings, const char *path, struct vzsim_error *error);

/* The value of a key that takes free text, such as a path, until it is next set. NULL for any other key. */
const char *vzsim_settings_text(const struct vzsim_settings *settings, const char *key);

/* If `program` names a built-in workload, takes the machine that it asks for. */
bool vzsim_settings_suit(struct vzsim_settings *settings, const char *program, struct vzsim_error *error);

/* ---- A machine ---- */

struct vzsim;

/* The settings are copied. */
struct vzsim *vzsim_create(const struct vzsim_settings *settings, struct vzsim_error *error);
void vzsim_destroy(struct vzsim *machine);

/* In all cores. They are numbered from 0. */
uint32_t vzsim_vpe_count(const struct vzsim *machine);

/*
 * Once, before the first run. `program` is a built-in workload or the path of an ELF file; `arguments` are what it
 * gets after its name, end with NULL, and may be NULL. `program` may be NULL when boot.bios or boot.load names
 * something to run. With nothing loaded, the machine starts at the reset vector.
 * The log and the trace that the settings ask for are opened here, or else by the first run.
 */
bool vzsim_load(struct vzsim *machine, const char *program, const char *const *arguments, struct vzsim_error *error);

/* The board's device tree, with the command line and the initrd of what was loaded. Give it to free(). */
void *vzsim_device_tree(const struct vzsim *machine, size_t *size, struct vzsim_error *error);

/* The UART and UHI. Any function may be NULL. They run on the machine's threads; calls for input never overlap. */
struct vzsim_console {
    void (*write)(void *context, const uint8_t *bytes, size_t size); /* calls never overlap */
    size_t (*read)(void *context, uint8_t *bytes, size_t size);      /* waits for a byte; 0 at the end of input */
    void *context;

    /* Waits at most this long until `read` would not. The machine runs on meanwhile; without it, it waits in `read`. */
    bool (*ready)(void *context, uint32_t microseconds);
    bool paced; /* once it listens for input, an idle machine keeps pace with the wall clock, by waiting in `ready` */
};

/* The struct is copied. Without a console, output is dropped and there is no input. */
void vzsim_set_console(struct vzsim *machine, const struct vzsim_console *console);

/* ---- Running ---- */

#define VZSIM_FOREVER UINT64_MAX

enum vzsim_outcome {
    VZSIM_PAUSED, /* at the cycle or the event that was asked for */
    VZSIM_EXITED, /* by UHI; vzsim_status has the program's status */
    VZSIM_POWERED_OFF,
    VZSIM_RESET,
    VZSIM_CYCLE_LIMIT, /* run.max_cycles */
    VZSIM_TIME_LIMIT,  /* run.timeout */
    VZSIM_ASLEEP,      /* nothing can run again, unless the caller raises an interrupt */
    VZSIM_STOPPED,     /* by vzsim_stop */
    VZSIM_HOST_FAILED, /* no thread, no memory, or no file; `error` says which */
};

/*
 * Runs until the cycle `until`, or sooner if the run ends. After PAUSED, ASLEEP or STOPPED, it may be called again.
 * Take an outcome that you do not know as the end.
 */
enum vzsim_outcome vzsim_run(struct vzsim *machine, uint64_t until, struct vzsim_error *error);

/*
 * After the last run: completes the log and the trace that the settings asked for. False if some of either was lost.
 * A debugger hears the status; if the run ended ASLEEP or at the CYCLE_LIMIT, it first looks for as long as it likes.
 * Results can still be had. vzsim_destroy does this for a caller that need not know.
 */
bool vzsim_finish(struct vzsim *machine, struct vzsim_error *error);

/* Where gdb.listen has the machine listening, as gdb's `target remote` takes it; or NULL. */
const char *vzsim_debugger_address(const struct vzsim *machine);

/* Ends the present run, or else the next, with this status. Any thread, callback or signal handler may call it. */
void vzsim_stop(struct vzsim *machine, int status);

/* The process exit status that the latest run calls for. A finding makes it 125, unless that was paused or stopped. */
int vzsim_status(const struct vzsim *machine);

struct vzsim_progress {
    uint64_t cycles, instructions;
    double seconds;
    bool out_of_time; /* run.timeout has passed, so a callback that is waiting for the host should give up */
};

/* Called about twenty times a second during a run, on a thread of its own. */
typedef void vzsim_progress_fn(void *context, const struct vzsim_progress *progress);
void vzsim_on_progress(struct vzsim *machine, vzsim_progress_fn *notify, void *context);

/* Before the first run. `kinds` is a set of VZSIM_EVENT_BIT. A world switch is an EXIT and the next ENTRY. */
bool vzsim_on_event(struct vzsim *machine, uint32_t kinds, vzsim_event_fn *notify, void *context,
                    struct vzsim_error *error);

/* From a callback for this VPE: it stops after its instruction, the others soon after, and the run is PAUSED. */
void vzsim_pause(struct vzsim *machine, uint32_t vpe);

/* ---- State ---- */

/* RAM and ROM, by physical address. */
bool vzsim_read_memory(struct vzsim *machine, uint32_t address, void *bytes, size_t size, struct vzsim_error *error);
bool vzsim_write_memory(struct vzsim *machine, uint32_t address, const void *bytes, size_t size,
                        struct vzsim_error *error);

/* "pc", "hi", "lo", "r0" to "r31", "a0" and its kin; root's CP0, as "Status"; and the guest's, as "guest.Status". */
bool vzsim_read_register(struct vzsim *machine, uint32_t vpe, const char *name, uint32_t *value,
                         struct vzsim_error *error);
bool vzsim_write_register(struct vzsim *machine, uint32_t vpe, const char *name, uint32_t value,
                          struct vzsim_error *error);

/* The virtual address of a symbol of the loaded program. */
bool vzsim_find_symbol(const struct vzsim *machine, const char *name, uint32_t *address, struct vzsim_error *error);

/* ---- Devices of your own. A machine's device and alarm callbacks never overlap ---- */

struct vzsim_access {
    uint32_t vpe;
    uint64_t cycle;
    uint32_t offset; /* from the device's base */
    uint8_t size;    /* 1, 2 or 4 */
    bool from_guest;
    uint8_t guest_id;
};

struct vzsim_device {
    const char *name;    /* must outlive the machine */
    uint32_t base, size; /* physical */
    uint32_t (*read)(void *context, const struct vzsim_access *access);
    void (*write)(void *context, const struct vzsim_access *access, uint32_t value);
    void *context;
};

/* Before the first run. The struct is copied. A NULL `read` gives 0, and a NULL `write` does nothing. */
bool vzsim_attach(struct vzsim *machine, const struct vzsim_device *device, struct vzsim_error *error);

/*
 * The next two may also be called from a device or alarm callback, with that callback's `vpe`, whose clock gives the
 * time. Between runs any VPE will do.
 */

/* Moves the wire of one of the GIC's shared sources. */
bool vzsim_drive_interrupt(struct vzsim *machine, uint32_t vpe, uint32_t source, bool high, struct vzsim_error *error);

/* Calls `ring` once, when the VPE's clock reaches `cycle`, be it awake or not. */
typedef void vzsim_alarm_fn(void *context, uint32_t vpe, uint64_t cycle);
bool vzsim_set_alarm(struct vzsim *machine, uint32_t vpe, uint64_t cycle, vzsim_alarm_fn *ring, void *context,
                     struct vzsim_error *error);

/* ---- Results. Give the text that these return to free() ---- */

/* The JSON of docs/results.md, as things stand. */
char *vzsim_result(const struct vzsim *machine, struct vzsim_error *error);

/* The same from a file, once it is known to be a result. */
char *vzsim_read_result(const char *path, struct vzsim_error *error);

/* A result as text for people; with `styled`, for a terminal. */
char *vzsim_report(const char *result, bool styled, struct vzsim_error *error);

enum vzsim_format { VZSIM_TEXT, VZSIM_HTML, VZSIM_CSV };

/* A result as plain text, as a self-contained page, or as a table. */
char *vzsim_render(const char *result, enum vzsim_format format, struct vzsim_error *error);

/* The exact sum of two results, which is a result again. */
char *vzsim_merge(const char *first, const char *second, struct vzsim_error *error);

struct vzsim_gate {
    double percent;      /* by which a figure may grow */
    const char *metrics; /* members of a latency row, such as "mean,p99" */
    const char *rows;    /* a shell pattern, such as "*" */
};

/* A table of the two for people. `worse` gets the verdict. */
char *vzsim_compare(const char *before, const char *after, const struct vzsim_gate *gate, bool styled, bool *worse,
                    struct vzsim_error *error);

/* Latency against something that varies from run to run, which `axis` names. */
struct vzsim_sweep;

struct vzsim_sweep *vzsim_sweep_create(const char *title, const char *axis, struct vzsim_error *error);
void vzsim_sweep_destroy(struct vzsim_sweep *sweep);

/* `series` names a line of the plots, and may be "". Results with the same value and series are added up. */
bool vzsim_sweep_add(struct vzsim_sweep *sweep, const char *value, const char *series, const char *result,
                     struct vzsim_error *error);

/* Give it to free(). */
char *vzsim_sweep_render(const struct vzsim_sweep *sweep, enum vzsim_format format, struct vzsim_error *error);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
