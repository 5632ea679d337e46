/* What programs built against an earlier vzsim.h rely on. Lines are added here, and never changed. */
#include "vzsim.h"

#include <criterion/criterion.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): these take types */
#define FUNCTION(name, result, ...) cr_expect(_Generic(&name, result(*)(__VA_ARGS__) : true, default : false), #name)
#define MEMBER(type, name, offset, size)                                                                               \
    cr_expect(offsetof(struct type, name) == (offset) && sizeof(__typeof__((struct type){0}.name)) == (size),          \
              #type "." #name)
/* NOLINTEND(bugprone-macro-parentheses) */

#define IN_ORDER(first, ...) expect_in_order(first, (const int[]){__VA_ARGS__, -1})

static void expect_in_order(int first, const int *values)
{
    for (int i = 0; values[i] >= 0; i++)
        cr_expect_eq(values[i], first + i, "value %d of the list from %d is %d", i, first, values[i]);
}

Test(compatibility, enums_keep_their_values)
{
    IN_ORDER(0, VZSIM_WORKLOADS, VZSIM_CPUS, VZSIM_BOARDS, VZSIM_SETTINGS);
    IN_ORDER(0, VZSIM_TEXT, VZSIM_HTML, VZSIM_CSV);
    IN_ORDER(0, VZSIM_PAUSED, VZSIM_EXITED, VZSIM_POWERED_OFF, VZSIM_RESET, VZSIM_CYCLE_LIMIT, VZSIM_TIME_LIMIT,
             VZSIM_ASLEEP, VZSIM_STOPPED, VZSIM_HOST_FAILED);
    IN_ORDER(0, VZSIM_EVENT_EXIT, VZSIM_EVENT_ENTRY, VZSIM_EVENT_EXCEPTION, VZSIM_EVENT_SLEEP, VZSIM_EVENT_WAKE,
             VZSIM_EVENT_RAISE, VZSIM_EVENT_CLEAR, VZSIM_EVENT_TAKE, VZSIM_EVENT_OWNER, VZSIM_EVENT_LATE,
             VZSIM_EVENT_DEVICE, VZSIM_EVENT_GUEST_WRITE, VZSIM_EVENT_ROOT_CODE, VZSIM_EVENT_MARK);
    IN_ORDER(0, VZSIM_LOCAL_WATCHDOG, VZSIM_LOCAL_COMPARE, VZSIM_LOCAL_TIMER, VZSIM_LOCAL_PERF, VZSIM_LOCAL_SW0,
             VZSIM_LOCAL_SW1, VZSIM_LOCAL_DEBUG);
    IN_ORDER(32, VZSIM_CODE_RESET, VZSIM_CODE_NMI, VZSIM_CODE_DEBUG);
    IN_ORDER(1024, VZSIM_SOURCE_LOCAL);
    IN_ORDER(1032, VZSIM_SOURCE_BELL);
    IN_ORDER(1048, VZSIM_SOURCE_GUEST);
    IN_ORDER(1056, VZSIM_SOURCE_VIP);
    IN_ORDER(1062, VZSIM_SOURCE_GRIPL);
    cr_expect_leq(VZSIM_EVENT_KINDS, 32, "a set of kinds is a uint32_t");
}

Test(compatibility, the_callers_structs_never_change)
{
    MEMBER(vzsim_error, message, 0, 1024);
    cr_expect_eq(sizeof(struct vzsim_error), 1024);
    MEMBER(vzsim_item, name, 0, 64);
    MEMBER(vzsim_item, help, 64, 160);
    MEMBER(vzsim_item, value, 224, 64);
    MEMBER(vzsim_item, range, 288, 128);
    cr_expect_eq(sizeof(struct vzsim_item), 416);
    MEMBER(vzsim_console, write, 0, 8);
    MEMBER(vzsim_console, read, 8, 8);
    MEMBER(vzsim_console, context, 16, 8);
    MEMBER(vzsim_console, ready, 24, 8);
    MEMBER(vzsim_console, paced, 32, 1);
    cr_expect_eq(sizeof(struct vzsim_console), 40);
    MEMBER(vzsim_device, name, 0, 8);
    MEMBER(vzsim_device, base, 8, 4);
    MEMBER(vzsim_device, size, 12, 4);
    MEMBER(vzsim_device, read, 16, 8);
    MEMBER(vzsim_device, write, 24, 8);
    MEMBER(vzsim_device, context, 32, 8);
    cr_expect_eq(sizeof(struct vzsim_device), 40);
    MEMBER(vzsim_gate, percent, 0, 8);
    MEMBER(vzsim_gate, metrics, 8, 8);
    MEMBER(vzsim_gate, rows, 16, 8);
    cr_expect_eq(sizeof(struct vzsim_gate), 24);
}

Test(compatibility, lent_structs_keep_their_members_in_place)
{
    MEMBER(vzsim_progress, cycles, 0, 8);
    MEMBER(vzsim_progress, instructions, 8, 8);
    MEMBER(vzsim_progress, seconds, 16, 8);
    MEMBER(vzsim_progress, out_of_time, 24, 1);
    MEMBER(vzsim_access, vpe, 0, 4);
    MEMBER(vzsim_access, cycle, 8, 8);
    MEMBER(vzsim_access, offset, 16, 4);
    MEMBER(vzsim_access, size, 20, 1);
    MEMBER(vzsim_access, from_guest, 21, 1);
    MEMBER(vzsim_access, guest_id, 22, 1);
    MEMBER(vzsim_exception, code, 0, 1);
    MEMBER(vzsim_exception, guest_code, 1, 1);
    MEMBER(vzsim_exception, to_guest, 2, 1);
    MEMBER(vzsim_exception, word, 4, 4);
    MEMBER(vzsim_exception, address, 8, 4);
    MEMBER(vzsim_exception, vector, 12, 4);
    MEMBER(vzsim_exception, rule, 16, 8);
    MEMBER(vzsim_interrupt, source, 0, 2);
    MEMBER(vzsim_interrupt, owner, 2, 1);
    MEMBER(vzsim_interrupt, level, 3, 1);
    MEMBER(vzsim_interrupt, eic, 4, 1);
    MEMBER(vzsim_interrupt, guest, 5, 1);
    MEMBER(vzsim_interrupt, merged, 6, 1);
    MEMBER(vzsim_interrupt, ipi, 7, 1);
    MEMBER(vzsim_interrupt, sender, 8, 2);
    MEMBER(vzsim_interrupt, injected, 10, 1);
    MEMBER(vzsim_interrupt, withdrawn, 11, 1);
    MEMBER(vzsim_interrupt, polled, 12, 1);
    MEMBER(vzsim_interrupt, instructions, 16, 8);
    MEMBER(vzsim_device_access, device, 0, 8);
    MEMBER(vzsim_device_access, address, 8, 4);
    MEMBER(vzsim_device_access, offset, 12, 4);
    MEMBER(vzsim_device_access, value, 16, 4);
    MEMBER(vzsim_device_access, size, 20, 1);
    MEMBER(vzsim_device_access, write, 21, 1);
    MEMBER(vzsim_device_access, failed, 22, 1);
    MEMBER(vzsim_guest_write, tlb, 0, 1);
    MEMBER(vzsim_guest_write, index, 1, 1);
    MEMBER(vzsim_guest_write, select, 2, 1);
    MEMBER(vzsim_event, kind, 0, 4);
    MEMBER(vzsim_event, vpe, 4, 4);
    MEMBER(vzsim_event, cycle, 8, 8);
    MEMBER(vzsim_event, instructions, 16, 8);
    MEMBER(vzsim_event, pc, 24, 4);
    MEMBER(vzsim_event, guest, 28, 1);
    MEMBER(vzsim_event, exl, 29, 1);
    MEMBER(vzsim_event, late, 32, 8);
}

Test(compatibility, functions_keep_their_types)
{
    FUNCTION(vzsim_version, const char *, void);
    FUNCTION(vzsim_describe, bool, enum vzsim_topic, size_t, struct vzsim_item *);
    FUNCTION(vzsim_settings_create, struct vzsim_settings *, struct vzsim_error *);
    FUNCTION(vzsim_settings_destroy, void, struct vzsim_settings *);
    FUNCTION(vzsim_settings_set, bool, struct vzsim_settings *, const char *, const char *, struct vzsim_error *);
    FUNCTION(vzsim_settings_read, bool, struct vzsim_settings *, const char *, struct vzsim_error *);
    FUNCTION(vzsim_settings_text, const char *, const struct vzsim_settings *, const char *);
    FUNCTION(vzsim_settings_suit, bool, struct vzsim_settings *, const char *, struct vzsim_error *);
    FUNCTION(vzsim_create, struct vzsim *, const struct vzsim_settings *, struct vzsim_error *);
    FUNCTION(vzsim_destroy, void, struct vzsim *);
    FUNCTION(vzsim_vpe_count, uint32_t, const struct vzsim *);
    FUNCTION(vzsim_load, bool, struct vzsim *, const char *, const char *const *, struct vzsim_error *);
    FUNCTION(vzsim_device_tree, void *, const struct vzsim *, size_t *, struct vzsim_error *);
    FUNCTION(vzsim_set_console, void, struct vzsim *, const struct vzsim_console *);
    FUNCTION(vzsim_run, enum vzsim_outcome, struct vzsim *, uint64_t, struct vzsim_error *);
    FUNCTION(vzsim_finish, bool, struct vzsim *, struct vzsim_error *);
    FUNCTION(vzsim_debugger_address, const char *, const struct vzsim *);
    FUNCTION(vzsim_stop, void, struct vzsim *, int);
    FUNCTION(vzsim_status, int, const struct vzsim *);
    FUNCTION(vzsim_on_progress, void, struct vzsim *, vzsim_progress_fn *, void *);
    FUNCTION(vzsim_on_event, bool, struct vzsim *, uint32_t, vzsim_event_fn *, void *, struct vzsim_error *);
    FUNCTION(vzsim_pause, void, struct vzsim *, uint32_t);
    FUNCTION(vzsim_read_memory, bool, struct vzsim *, uint32_t, void *, size_t, struct vzsim_error *);
    FUNCTION(vzsim_write_memory, bool, struct vzsim *, uint32_t, const void *, size_t, struct vzsim_error *);
    FUNCTION(vzsim_read_register, bool, struct vzsim *, uint32_t, const char *, uint32_t *, struct vzsim_error *);
    FUNCTION(vzsim_write_register, bool, struct vzsim *, uint32_t, const char *, uint32_t, struct vzsim_error *);
    FUNCTION(vzsim_find_symbol, bool, const struct vzsim *, const char *, uint32_t *, struct vzsim_error *);
    FUNCTION(vzsim_attach, bool, struct vzsim *, const struct vzsim_device *, struct vzsim_error *);
    FUNCTION(vzsim_drive_interrupt, bool, struct vzsim *, uint32_t, uint32_t, bool, struct vzsim_error *);
    FUNCTION(vzsim_set_alarm, bool, struct vzsim *, uint32_t, uint64_t, vzsim_alarm_fn *, void *, struct vzsim_error *);
    FUNCTION(vzsim_result, char *, const struct vzsim *, struct vzsim_error *);
    FUNCTION(vzsim_read_result, char *, const char *, struct vzsim_error *);
    FUNCTION(vzsim_report, char *, const char *, bool, struct vzsim_error *);
    FUNCTION(vzsim_render, char *, const char *, enum vzsim_format, struct vzsim_error *);
    FUNCTION(vzsim_merge, char *, const char *, const char *, struct vzsim_error *);
    FUNCTION(vzsim_compare, char *, const char *, const char *, const struct vzsim_gate *, bool, bool *,
             struct vzsim_error *);
    FUNCTION(vzsim_sweep_create, struct vzsim_sweep *, const char *, const char *, struct vzsim_error *);
    FUNCTION(vzsim_sweep_destroy, void, struct vzsim_sweep *);
    FUNCTION(vzsim_sweep_add, bool, struct vzsim_sweep *, const char *, const char *, const char *,
             struct vzsim_error *);
    FUNCTION(vzsim_sweep_render, char *, const struct vzsim_sweep *, enum vzsim_format, struct vzsim_error *);
}
