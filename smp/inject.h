/* Resets, NMIs and errors that the setting inject.events aims at VPEs. Call these while no VPE runs. */
#ifndef SMP_INJECT_H
#define SMP_INJECT_H

#include "base/error.h"
#include "interconnect/interconnect.h"

struct injection;

/*
 * Arms a timer for each KIND@CYCLE[:VPE] in a list with commas. Free *injections, even after a failure, once the ports
 * are finished.
 */
bool inject_events(struct injection **injections, struct interconnect *interconnect, const char *events,
                   struct vzsim_error *error);

#endif
