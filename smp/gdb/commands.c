/* The packets that the server knows. Thread N is VPE N - 1, as gdb has no thread 0. */
#include "base/scan.h"
#include "smp/gdb/session.h"

#include <string.h>

enum { MOST_DATA = PACKET_BYTES / 2 - 32, MONITOR_BYTES = 256 };
enum { ANY_THREAD = MAX_VPES, ALL_THREADS };

/* False for an error. With true and no reply of its own, the answer is OK. */
typedef bool command_fn(struct gdb *gdb, const char *rest, struct text *reply);

/* Gives a VPE's number, ANY_THREAD or ALL_THREADS. */
static bool take_thread(const struct gdb *gdb, const char **rest, uint32_t *vpe)
{
    uint64_t thread = 0;
    *vpe = ALL_THREADS;
    if (scan_word(rest, "-1"))
        return true;
    if (!take_number(rest, &thread) || thread > machine_vpe_count(gdb->machine))
        return false;
    *vpe = thread ? (uint32_t)thread - 1 : ANY_THREAD;
    return true;
}

/* gdb may sign-extend an address. */
static bool take_range(const char **rest, uint32_t *address, uint32_t *size)
{
    uint64_t start = 0;
    uint64_t length = 0;
    if (!take_number(rest, &start) || !scan_word(rest, ",") || !take_number(rest, &length) || length > UINT32_MAX)
        return false;
    *address = (uint32_t)start;
    *size = (uint32_t)length;
    return true;
}

/* ---- Threads ---- */

static bool select_thread(struct gdb *gdb, const char *rest, struct text *reply)
{
    uint32_t *choice = scan_word(&rest, "c") ? &gdb->session.to_step : &gdb->session.selected;
    uint32_t vpe = 0;
    (void)reply;
    (void)scan_word(&rest, "g");
    if (!take_thread(gdb, &rest, &vpe))
        return false;
    *choice = vpe < MAX_VPES ? vpe : gdb->session.selected;
    return true;
}

static bool check_thread(struct gdb *gdb, const char *rest, struct text *reply)
{
    uint32_t vpe = 0;
    (void)reply;
    return take_thread(gdb, &rest, &vpe);
}

static bool list_threads(struct gdb *gdb, const char *rest, struct text *reply)
{
    (void)rest;
    for (uint32_t vpe = 0; vpe < machine_vpe_count(gdb->machine); vpe++)
        text_add(reply, "%c%x", vpe ? ',' : 'm', vpe + 1);
    return true;
}

static bool name_selected(struct gdb *gdb, const char *rest, struct text *reply)
{
    (void)rest;
    text_add(reply, "QC%x", gdb->session.selected + 1);
    return true;
}

static bool describe_thread(struct gdb *gdb, const char *rest, struct text *reply)
{
    static const char *const privileges[] = {[KERNEL] = "kernel", [SUPERVISOR] = "supervisor", [USER] = "user"};
    uint32_t id = 0;
    if (!take_thread(gdb, &rest, &id) || id >= MAX_VPES)
        return false;

    const struct vpe *vpe = machine_vpe(gdb->machine, id);
    char bytes[MONITOR_BYTES];
    struct text text = TEXT_IN(bytes);
    text_add(&text, vpe->in_guest ? "VPE %u, guest %u" : "VPE %u, root", id, vpe_resident_guest(vpe));
    text_add(&text, " %s", privileges[vpe->privilege]);
    if (!vpe->port.clocked || (vpe->asleep && vpe_now(vpe)))
        text_add(&text, vpe->port.clocked ? ", asleep" : ", off");
    text_add_hex(reply, text.bytes, text.length);
    return true;
}

/* ---- Registers and memory ---- */

static void add_register(struct gdb *gdb, uint64_t number, struct text *reply)
{
    const struct gdb_register reg = gdb->registers.list[number];
    const union vector value = gdb_register_read(gdb_selected(gdb), reg);
    text_add_hex(reply, value.b, gdb_register_size(reg));
}

static bool read_basic_registers(struct gdb *gdb, const char *rest, struct text *reply)
{
    (void)rest;
    for (uint32_t number = 0; number < BASIC_REGISTERS; number++)
        add_register(gdb, number, reply);
    return true;
}

static bool read_register(struct gdb *gdb, const char *rest, struct text *reply)
{
    uint64_t number = 0;
    if (!take_number(&rest, &number) || number >= gdb->registers.count)
        return false;
    add_register(gdb, number, reply);
    return true;
}

static bool write_register(struct gdb *gdb, const char *rest, struct text *reply)
{
    uint64_t number = 0;
    union vector value = {0};
    (void)reply;
    if (!take_number(&rest, &number) || number >= gdb->registers.count || !scan_word(&rest, "=") ||
        !take_bytes(&rest, value.b, gdb_register_size(gdb->registers.list[number])) || *rest)
        return false;
    gdb->session.changed = true;
    return gdb_register_write(gdb_selected(gdb), gdb->registers.list[number], value);
}

static bool read_memory(struct gdb *gdb, const char *rest, struct text *reply)
{
    uint8_t bytes[MOST_DATA];
    uint32_t address = 0;
    uint32_t size = 0;
    if (!take_range(&rest, &address, &size))
        return false;
    text_add_hex(reply, bytes,
                 view_read(gdb_selected(gdb), gdb->session.view, address, bytes, min_u32(size, MOST_DATA)));
    return reply->length > 0;
}

static bool write_memory(struct gdb *gdb, const char *rest, struct text *reply)
{
    uint8_t bytes[PACKET_BYTES / 2];
    uint32_t address = 0;
    uint32_t size = 0;
    (void)reply;
    if (!take_range(&rest, &address, &size) || size > sizeof bytes || !scan_word(&rest, ":") ||
        !take_bytes(&rest, bytes, size))
        return false;
    gdb->session.changed = true;
    return view_write(gdb_selected(gdb), gdb->session.view, address, bytes, size) == size;
}

static bool read_description(struct gdb *gdb, const char *rest, struct text *reply)
{
    const size_t length = strlen(gdb->description);
    uint32_t offset = 0;
    uint32_t size = 0;
    if (!scan_word(&rest, "target.xml:") || !take_range(&rest, &offset, &size) || offset > length)
        return false;
    size = min_u32(size, MOST_DATA);
    text_add(reply, "%c%.*s", length - offset > size ? 'm' : 'l', (int)size, gdb->description + offset);
    return true;
}

/* ---- Stopping and going on ---- */

static bool take_point(const char *rest, struct point *point)
{
    uint64_t kind = 0;
    if (!take_number(&rest, &kind) || kind >= POINT_KINDS)
        return false;
    point->kind = (enum point_kind)kind;
    return scan_word(&rest, ",") && take_range(&rest, &point->address, &point->size);
}

static bool insert_point(struct gdb *gdb, const char *rest, struct text *reply)
{
    struct point point;
    (void)reply;
    return take_point(rest, &point) && points_add(&gdb->session.points, point);
}

static bool remove_point(struct gdb *gdb, const char *rest, struct text *reply)
{
    struct point point;
    (void)reply;
    if (!take_point(rest, &point))
        return false;
    points_remove(&gdb->session.points, point);
    return true;
}

static bool repeat_stop(struct gdb *gdb, const char *rest, struct text *reply)
{
    (void)rest;
    text_add(reply, "%s", gdb->session.stop);
    return true;
}

static void begin_step(struct gdb *gdb, uint32_t id)
{
    struct vpe *vpe = machine_vpe(gdb->machine, id < MAX_VPES ? id : gdb->session.to_step);
    gdb->session.step = (struct step_origin){vpe, vpe_retired(vpe), vpe->pc, vpe->in_guest};
}

/* One action of vCont. A signal means nothing to a machine, and is dropped. */
static bool take_action(struct gdb *gdb, const char **rest)
{
    const char action = **rest;
    uint32_t vpe = ALL_THREADS;
    uint64_t signal = 0;
    if (!action || !strchr("cCsS", action))
        return false;
    ++*rest;
    (void)take_number(rest, &signal);
    if (scan_word(rest, ":") && !take_thread(gdb, rest, &vpe))
        return false;

    if (vpe < MAX_VPES)
        gdb->session.held[vpe] = false;
    else
        memset(gdb->session.held, false, sizeof gdb->session.held);
    if ((action == 's' || action == 'S') && !gdb->session.step.vpe)
        begin_step(gdb, vpe);
    return true;
}

static bool resume(struct gdb *gdb, const char *rest, struct text *reply)
{
    (void)reply;
    memset(gdb->session.held, true, sizeof gdb->session.held);
    gdb->session.step.vpe = NULL;
    do {
        if (!take_action(gdb, &rest))
            return false;
    } while (scan_word(&rest, ";"));
    gdb->session.running = !*rest;
    return !*rest;
}

static bool plain_continue(struct gdb *gdb, const char *rest, struct text *reply)
{
    return !*rest && resume(gdb, "c", reply);
}

static bool plain_step(struct gdb *gdb, const char *rest, struct text *reply)
{
    return !*rest && resume(gdb, "s", reply);
}

static bool detach(struct gdb *gdb, const char *rest, struct text *reply)
{
    uint8_t ack = 0;
    (void)rest, (void)reply;
    gdb_send(gdb, "OK");
    if (!gdb->session.without_acks)
        link_read(&gdb->link, true, &ack);
    link_hang_up(&gdb->link);
    return true;
}

static bool kill_run(struct gdb *gdb, const char *rest, struct text *reply)
{
    (void)rest, (void)reply;
    gdb->end_run(gdb->context);
    return true;
}

/* ---- The rest ---- */

static bool list_features(struct gdb *gdb, const char *rest, struct text *reply)
{
    (void)gdb, (void)rest;
    text_add(reply, "PacketSize=%x;qXfer:features:read+;QStartNoAckMode+;vContSupported+;swbreak+;hwbreak+",
             PACKET_BYTES);
    return true;
}

static bool stop_acknowledging(struct gdb *gdb, const char *rest, struct text *reply)
{
    (void)rest, (void)reply;
    gdb->session.without_acks = true;
    return true;
}

static bool run_monitor(struct gdb *gdb, const char *rest, struct text *reply)
{
    char line[MONITOR_BYTES] = "";
    (void)reply;
    if (!take_bytes(&rest, line, min_u64(strlen(rest) / 2, sizeof line - 1)))
        return false;
    gdb_monitor(gdb, line);
    return true;
}

/* The first whose prefix fits. */
static const struct command {
    const char *prefix;
    command_fn *run;
    const char *answer; /* in place of a function */
} commands[] = {
    {"?", .run = repeat_stop},
    {"c", .run = plain_continue},
    {"D", .run = detach},
    {"g", .run = read_basic_registers},
    {"H", .run = select_thread},
    {"k", .run = kill_run},
    {"m", .run = read_memory},
    {"M", .run = write_memory},
    {"p", .run = read_register},
    {"P", .run = write_register},
    {"qAttached", .answer = "1"},
    {"qCRC", .answer = ""},
    {"qC", .run = name_selected},
    {"qfThreadInfo", .run = list_threads},
    {"qRcmd,", .run = run_monitor},
    {"qsThreadInfo", .answer = "l"},
    {"qSupported", .run = list_features},
    {"qThreadExtraInfo,", .run = describe_thread},
    {"qXfer:features:read:", .run = read_description},
    {"QStartNoAckMode", .run = stop_acknowledging},
    {"s", .run = plain_step},
    {"T", .run = check_thread},
    {"vCont?", .answer = "vCont;c;C;s;S"},
    {"vCont;", .run = resume},
    {"vKill", .run = kill_run},
    {"z", .run = remove_point},
    {"Z", .run = insert_point},
    {"", .answer = ""},
};

void gdb_obey(struct gdb *gdb, const char *packet)
{
    char bytes[PACKET_BYTES];
    struct text reply = TEXT_IN(bytes);
    const struct command *command = commands;
    while (!scan_word(&packet, command->prefix))
        command++;

    if (!command->run)
        gdb_send(gdb, command->answer);
    else if (!command->run(gdb, packet, &reply))
        gdb_send(gdb, "E01");
    else if (!gdb->session.running)
        gdb_send(gdb, reply.length ? reply.bytes : "OK");
}
