/* Two cascaded 8259A interrupt controllers, as in a PC. Their owner locks them. */
#ifndef INTERCONNECT_MALTA_I8259_H
#define INTERCONNECT_MALTA_I8259_H

#include "base/bits.h"

struct i8259 {
    uint8_t irr, isr, imr;
    uint8_t lines;
    uint8_t elcr; /* level-triggered inputs */
    uint8_t vector_base;
    uint8_t highest; /* the input with the highest priority */
    uint8_t awaited; /* bit n: ICWn is still to come */
    bool auto_eoi, rotate_on_auto_eoi, special_mask, read_isr, poll;
};

enum { I8259_MASTER, I8259_SLAVE };

/* All zeroes is a pair with nothing masked and both vector bases at 0. */
struct i8259_pair {
    struct i8259 chips[2];
};

/* `index` is of `chips`, and `data` is address bit 0. */
uint8_t i8259_read(struct i8259_pair *pair, uint32_t index, bool data);
void i8259_write(struct i8259_pair *pair, uint32_t index, bool data, uint8_t value);

void i8259_drive(struct i8259_pair *pair, uint32_t irq, bool high);
bool i8259_output(const struct i8259_pair *pair);

/* Puts the winning request in service and returns its vector; with none, that of input 7. */
uint8_t i8259_acknowledge(struct i8259_pair *pair);

#endif
