/*
 * A server for gdb's remote protocol; docs/debugging.md is its manual. A debugged machine has one host thread, which
 * serves gdb from wherever it is when it stops, inside a VPE's turn. So no quantum ends early and no order changes.
 * Call these functions on that thread, while no VPE runs.
 */
#ifndef SMP_GDB_GDB_H
#define SMP_GDB_GDB_H

#include "base/error.h"

struct gdb;
struct machine;

/* Listens where gdb.listen says, and becomes the machine's debugger. `end_run` is called for gdb's `kill`. */
struct gdb *gdb_open(struct machine *machine, void (*end_run)(void *context), void *context, struct vzsim_error *error);

/* What to give `target remote`. */
const char *gdb_address(const struct gdb *gdb);

/* Holds the machine until a debugger has come and let it go, or the run is halted. */
void gdb_await(struct gdb *gdb);

/* So that a machine whose VPEs all sleep still hears the debugger. */
void gdb_between_quanta(struct gdb *gdb);

/* After the last run: lets a debugger that is there look at the machine, and tells it why. */
void gdb_post_mortem(struct gdb *gdb, const char *why);

/* Tells the debugger the exit status, and frees it. */
void gdb_close(struct gdb *gdb, int status);

#endif
