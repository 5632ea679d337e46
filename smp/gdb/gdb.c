/* When the machine stops for the debugger, and how the two take turns. */
#include "smp/gdb/session.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* gdb's own numbers. */
enum gdb_signal { GDB_SIGINT = 2, GDB_SIGTRAP = 5, GDB_SIGSTOP = 17 };

/* In milliseconds. A VPE that runs gets to poll first, so that the stop shows it. */
enum { POLL_IN_TURN = 10, POLL_BETWEEN_QUANTA = 50 };

enum { SAID_BYTES = 256 };

void gdb_send(struct gdb *gdb, const char *body)
{
    struct text frame = TEXT_IN(gdb->session.sent);
    packet_frame(&frame, body);
    link_write(&gdb->link, frame.bytes, frame.length);
}

void gdb_say(struct gdb *gdb, const char *format, ...)
{
    char line[SAID_BYTES];
    char bytes[2 * SAID_BYTES + sizeof "O"];
    struct text packet = TEXT_IN(bytes);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    text_add(&packet, "O");
    text_add_hex(&packet, line, strlen(line));
    text_add_hex(&packet, "\n", 1);
    gdb_send(gdb, packet.bytes);
}

static bool is_halted(const struct gdb *gdb)
{
    return interconnect_halted(&gdb->machine->interconnect) != HALT_NONE;
}

/* However a debugger leaves, the machine runs on as if it had never come. */
static void part(struct gdb *gdb)
{
    link_hang_up(&gdb->link);
    memset(&gdb->session, 0, sizeof gdb->session);
}

static void hear(struct gdb *gdb, enum packet_news news)
{
    struct session *session = &gdb->session;
    if (!session->without_acks && (news == PACKET_WHOLE || news == PACKET_DAMAGED))
        link_write(&gdb->link, news == PACKET_WHOLE ? "+" : "-", 1);
    if (!session->without_acks && news == PACKET_RESEND)
        link_write(&gdb->link, session->sent, strlen(session->sent));
    if (news == PACKET_WHOLE)
        gdb_obey(gdb, session->reader.body);
}

/* Until the debugger resumes the machine or leaves, or the run is halted. True if it changed the machine. */
static bool serve(struct gdb *gdb)
{
    struct session *session = &gdb->session;
    uint8_t byte = 0;
    session->running = session->changed = false;
    session->step.vpe = NULL;
    while (!session->running && !is_halted(gdb) && link_read(&gdb->link, true, &byte))
        hear(gdb, packet_feed(&session->reader, byte));

    const bool changed = session->changed;
    if (!session->running)
        part(gdb);
    return changed;
}

/* `cause` is more of the stop reply. A debugger that has only just come asks for the reply itself. */
static bool stop(struct gdb *gdb, uint32_t vpe, enum gdb_signal signal, const char *cause)
{
    struct session *session = &gdb->session;
    if (is_halted(gdb))
        return false;
    snprintf(session->stop, sizeof session->stop, "T%02x%sthread:%x;", signal, cause, vpe + 1);
    session->selected = session->to_step = vpe;
    if (session->running)
        gdb_send(gdb, session->stop);
    return serve(gdb);
}

static bool stop_in_turn(struct gdb *gdb, struct vpe *vpe, enum gdb_signal signal, const char *cause)
{
    const bool changed = stop(gdb, vpe->port.id, signal, cause);
    if (changed)
        port_obey_revocations(&vpe->port);
    if (is_halted(gdb))
        port_yield(&vpe->port);
    return changed;
}

/* gdb takes a stop only from a thread that it has resumed. */
static uint32_t thread_to_stop(const struct gdb *gdb, uint32_t preferred)
{
    const uint32_t count = machine_vpe_count(gdb->machine);
    for (uint32_t i = 0; i < count; i++)
        if (!gdb->session.held[(preferred + i) % count])
            return (preferred + i) % count;
    return preferred;
}

static bool is_time_to_poll(struct gdb *gdb, uint64_t interval)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
    const uint64_t now = (uint64_t)time.tv_sec * 1000 + (uint64_t)time.tv_nsec / 1000000;
    if (now - gdb->polled < interval)
        return false;
    gdb->polled = now;
    return true;
}

/* Whether a debugger has come, or has sent Ctrl-C. */
static bool asks_to_stop(struct gdb *gdb)
{
    if (!link_is_up(&gdb->link)) {
        part(gdb);
        return link_accept(&gdb->link, false);
    }
    uint8_t byte = 0;
    for (size_t i = 0; i < LINK_BUFFER && link_read(&gdb->link, false, &byte); i++)
        if (packet_feed(&gdb->session.reader, byte) == PACKET_INTERRUPT)
            return true;
    return false;
}

static void poll_debugger(struct gdb *gdb, uint32_t vpe, uint64_t interval)
{
    if (is_time_to_poll(gdb, interval) && asks_to_stop(gdb))
        stop(gdb, thread_to_stop(gdb, vpe), gdb->session.running ? GDB_SIGINT : GDB_SIGTRAP, "");
}

/* An instruction has retired, or an exception or interrupt has been taken. */
static void end_step_if_done(struct gdb *gdb, struct vpe *vpe)
{
    const struct step_origin *origin = &gdb->session.step;
    if (origin->vpe == vpe &&
        (vpe_retired(vpe) != origin->retired || vpe->pc != origin->pc || vpe->in_guest != origin->in_guest))
        stop_in_turn(gdb, vpe, GDB_SIGTRAP, "");
}

static bool wants(void *context, struct vpe *vpe)
{
    struct gdb *gdb = context;
    const struct session *session = &gdb->session;
    poll_debugger(gdb, vpe->port.id, POLL_IN_TURN);
    end_step_if_done(gdb, vpe);
    return session->step.vpe == vpe || (session->points.count && !session->held[vpe->port.id]);
}

/* Unless told that it was a breakpoint, gdb takes one that it has just lifted for a stray signal, and gives up `next`.
 */
static void describe_point(struct text *cause, struct point met)
{
    static const char *const reasons[POINT_KINDS] = {"swbreak", "hwbreak", "watch", "rwatch", "awatch"};
    text_add(cause, met.kind <= POINT_HARD_BREAK ? "%s:;" : "%s:%x;", reasons[met.kind], met.address);
}

/* On MIPS, gdb expects a watchpoint to stop before its instruction, as a breakpoint does. */
static bool before(void *context, struct vpe *vpe, uint32_t word)
{
    struct gdb *gdb = context;
    struct point met;
    while (!gdb->session.held[vpe->port.id] && !is_halted(gdb) && points_met(&gdb->session.points, vpe, word, &met)) {
        char bytes[sizeof "awatch:00000000;"];
        struct text cause = TEXT_IN(bytes);
        describe_point(&cause, met);
        if (stop_in_turn(gdb, vpe, GDB_SIGTRAP, cause.bytes))
            return false;
    }
    return true;
}

static void after(void *context, struct vpe *vpe, enum step step)
{
    (void)step;
    end_step_if_done(context, vpe);
}

void gdb_between_quanta(struct gdb *gdb)
{
    poll_debugger(gdb, gdb->session.selected, POLL_BETWEEN_QUANTA);
}

void gdb_await(struct gdb *gdb)
{
    while (!is_halted(gdb) && !link_accept(&gdb->link, true)) {
    }
    stop(gdb, 0, GDB_SIGTRAP, "");
}

void gdb_post_mortem(struct gdb *gdb, const char *why)
{
    if (!gdb->session.running)
        return;
    /* A signal must be able to end this wait too. */
    atomic_store(&gdb->machine->interconnect.halt, HALT_NONE);
    gdb_say(gdb, "The run is over: %s.", why);
    stop(gdb, thread_to_stop(gdb, gdb->session.selected), GDB_SIGSTOP, "");
}

struct gdb *gdb_open(struct machine *machine, void (*end_run)(void *context), void *context, struct vzsim_error *error)
{
    struct gdb *gdb = calloc(1, sizeof *gdb);
    if (!gdb) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    gdb->machine = machine;
    gdb->end_run = end_run;
    gdb->context = context;
    if (!link_listen(&gdb->link, machine->settings.gdb.listen, &machine->interconnect, error)) {
        gdb_close(gdb, 0);
        return NULL;
    }
    struct text description = TEXT_IN(gdb->description);
    gdb_describe_registers(&gdb->registers, &description, &machine->cpu);
    inspect_add(&machine->cpu.inspectors, (struct inspector){wants, before, after, gdb});
    machine->gdb = gdb;
    return gdb;
}

const char *gdb_address(const struct gdb *gdb)
{
    return gdb->link.address;
}

void gdb_close(struct gdb *gdb, int status)
{
    char reply[sizeof "W00"];
    snprintf(reply, sizeof reply, "W%02x", (uint8_t)status);
    gdb_send(gdb, reply);
    link_close(&gdb->link);
    gdb->machine->gdb = NULL;
    free(gdb);
}
