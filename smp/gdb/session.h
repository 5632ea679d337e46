/* What the server's files share. */
#ifndef SMP_GDB_SESSION_H
#define SMP_GDB_SESSION_H

#include "smp/gdb/gdb.h"
#include "smp/gdb/link.h"
#include "smp/gdb/packet.h"
#include "smp/gdb/points.h"
#include "smp/gdb/registers.h"
#include "smp/gdb/view.h"
#include "smp/machine.h"

enum { DESCRIPTION_BYTES = 0x8000, STOP_BYTES = 64 };

/* Where a VPE was when it was told to step. The step ends once any of it has changed. */
struct step_origin {
    struct vpe *vpe; /* NULL when none is stepping */
    uint64_t retired;
    uint32_t pc;
    bool in_guest;
};

/* What one debugger has asked for. All zeroes is a new one. */
struct session {
    struct packet_reader reader;
    bool without_acks;
    char sent[FRAME_BYTES]; /* the latest packet, in case it is asked for again */

    struct points points;
    enum view view;
    uint32_t selected;     /* the VPE whose registers and addresses are meant */
    uint32_t to_step;      /* by the plain `s` packet */
    char stop[STOP_BYTES]; /* the latest stop reply */

    bool running;
    bool changed; /* the machine, during this stop */
    struct step_origin step;
    bool held[MAX_VPES]; /* gdb believes that they stand still. They cannot, but they report nothing */
};

struct gdb {
    struct machine *machine;
    void (*end_run)(void *context);
    void *context;
    struct gdb_link link;
    uint64_t polled; /* the host's time, in milliseconds */
    struct register_file registers;
    char description[DESCRIPTION_BYTES];
    struct session session;
};

static inline struct vpe *gdb_selected(const struct gdb *gdb)
{
    return machine_vpe(gdb->machine, gdb->session.selected);
}

/* gdb.c */
void gdb_send(struct gdb *gdb, const char *body);

/* Shows a line on gdb's console: during a `monitor` command, or while it waits for a stop. */
__attribute__((format(printf, 2, 3))) void gdb_say(struct gdb *gdb, const char *format, ...);

/* commands.c: obeys a packet, and answers it unless it resumes the machine. */
void gdb_obey(struct gdb *gdb, const char *packet);

/* monitor.c */
void gdb_monitor(struct gdb *gdb, char *line);

#endif
