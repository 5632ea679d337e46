/*
 * Standard input as the simulated console's. A terminal is left alone until the machine first asks for input; from then
 * on it is raw, and Ctrl-A x ends the run. One thread at a time may call these, for one keyboard in the process.
 */
#ifndef CLI_KEYBOARD_H
#define CLI_KEYBOARD_H

#include "vzsim.h"

struct keyboard {
    struct vzsim *machine;
    bool is_terminal, is_raw;
    bool escaped; /* the last key was Ctrl-A */
    bool ended;
    uint8_t *bytes; /* what the machine has yet to read */
    size_t count;
};

void keyboard_open(struct keyboard *keyboard, struct vzsim *machine);

/* Puts the terminal back as it was. So does any signal that ends the process. */
void keyboard_close(struct keyboard *keyboard);

/* As `ready` and `read` of struct vzsim_console. */
bool keyboard_ready(struct keyboard *keyboard, uint32_t microseconds);
size_t keyboard_read(struct keyboard *keyboard, uint8_t *bytes, size_t size);

#endif
