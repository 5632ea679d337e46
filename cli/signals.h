/* The signals that end a run or a sweep in good order: SIGINT, SIGTERM and, unless under nohup, SIGHUP. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include "vzsim.h"

#include <signal.h>

void signals_list(sigset_t *set);

/* From now on they stop this machine, or none. They stay caught, so that a second one cannot cut the results short. */
void signals_stop(struct vzsim *machine);

/* Whether one has been caught. */
bool signals_came(void);

#endif
