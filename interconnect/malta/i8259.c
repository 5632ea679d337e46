#include "interconnect/malta/i8259.h"

enum { INPUTS = 8, NO_INPUT = INPUTS, CASCADE = 2, SPURIOUS = 7 };
enum { ICW1 = 0x10, ICW1_SINGLE = 0x02, ICW1_NEEDS_ICW4 = 0x01, ICW2_BASE = 0xf8, ICW4_AUTO_EOI = 0x02 };
enum { OCW2_ROTATE = 0x80, OCW2_SPECIFIC = 0x40, OCW2_EOI = 0x20, OCW2_INPUT = 0x07 };
enum { OCW3 = 0x08, OCW3_SET_SPECIAL = 0x40, OCW3_SPECIAL = 0x20, OCW3_POLL = 0x04, OCW3_SET_READ = 0x02 };
enum { OCW3_READ_ISR = 0x01, POLL_PENDING = 0x80 };

static uint32_t first_by_priority(const struct i8259 *chip, uint32_t inputs)
{
    for (uint32_t rank = 0; rank < INPUTS; rank++) {
        uint32_t input = (chip->highest + rank) % INPUTS;
        if (inputs & BIT(input))
            return input;
    }
    return NO_INPUT;
}

/* A request wins only over those in service that rank below it. */
static uint32_t winner(const struct i8259 *chip, uint32_t cascade)
{
    uint32_t requests = ((chip->irr & ~chip->elcr) | (chip->lines & chip->elcr) | cascade) & ~(uint32_t)chip->imr;
    uint32_t in_service = chip->special_mask ? chip->isr & ~(uint32_t)chip->imr : chip->isr;
    uint32_t first = first_by_priority(chip, requests | in_service);
    return in_service & BIT(first) ? NO_INPUT : first;
}

static uint32_t winner_of(const struct i8259_pair *pair, uint32_t chip)
{
    uint32_t slave = winner(&pair->chips[I8259_SLAVE], 0);
    return chip == I8259_SLAVE ? slave : winner(&pair->chips[I8259_MASTER], bits_if(slave != NO_INPUT, BIT(CASCADE)));
}

static void make_lowest(struct i8259 *chip, uint32_t input)
{
    chip->highest = (uint8_t)((input + 1) % INPUTS);
}

static uint32_t accept(struct i8259_pair *pair, uint32_t index)
{
    struct i8259 *chip = &pair->chips[index];
    uint32_t input = winner_of(pair, index);
    if (input == NO_INPUT)
        return input;
    chip->irr &= (uint8_t)~BIT(input);
    if (!chip->auto_eoi)
        chip->isr |= (uint8_t)BIT(input);
    else if (chip->rotate_on_auto_eoi)
        make_lowest(chip, input);
    return input;
}

uint8_t i8259_acknowledge(struct i8259_pair *pair)
{
    uint32_t input = accept(pair, I8259_MASTER);
    uint32_t chip = input == CASCADE ? I8259_SLAVE : I8259_MASTER;
    if (chip == I8259_SLAVE)
        input = accept(pair, I8259_SLAVE);
    return (uint8_t)(pair->chips[chip].vector_base + (input == NO_INPUT ? SPURIOUS : input));
}

bool i8259_output(const struct i8259_pair *pair)
{
    return winner_of(pair, I8259_MASTER) != NO_INPUT;
}

void i8259_drive(struct i8259_pair *pair, uint32_t irq, bool high)
{
    struct i8259 *chip = &pair->chips[irq / INPUTS];
    uint32_t input = BIT(irq % INPUTS);
    if (high)
        chip->irr |= (uint8_t)(input & ~(uint32_t)chip->lines);
    chip->lines = (uint8_t)bits_merge(chip->lines, input, bits_if(high, input));
}

uint8_t i8259_read(struct i8259_pair *pair, uint32_t index, bool data)
{
    struct i8259 *chip = &pair->chips[index];
    if (chip->poll) {
        chip->poll = false;
        uint32_t input = accept(pair, index);
        return input == NO_INPUT ? 0 : (uint8_t)(POLL_PENDING | input);
    }
    if (data)
        return chip->imr;
    return chip->read_isr ? chip->isr : (uint8_t)bits_merge(chip->irr, chip->elcr, chip->lines);
}

static void write_icw1(struct i8259 *chip, uint8_t value)
{
    uint32_t awaited = BIT(2) | bits_if(!(value & ICW1_SINGLE), BIT(3)) | bits_if(value & ICW1_NEEDS_ICW4, BIT(4));
    *chip = (struct i8259){.lines = chip->lines, .elcr = chip->elcr, .awaited = (uint8_t)awaited};
}

/* The cascade is wired, so ICW3 says nothing new. */
static void write_data(struct i8259 *chip, uint8_t value)
{
    uint32_t word = chip->awaited & -(uint32_t)chip->awaited;
    chip->awaited &= (uint8_t)~word;
    if (word == 0)
        chip->imr = value;
    else if (word == BIT(2))
        chip->vector_base = value & ICW2_BASE;
    else if (word == BIT(4))
        chip->auto_eoi = value & ICW4_AUTO_EOI;
}

static void write_ocw2(struct i8259 *chip, uint8_t value)
{
    if (!(value & (OCW2_SPECIFIC | OCW2_EOI))) {
        chip->rotate_on_auto_eoi = value & OCW2_ROTATE;
        return;
    }
    uint32_t input = value & OCW2_SPECIFIC ? value & OCW2_INPUT : first_by_priority(chip, chip->isr);
    if (input == NO_INPUT)
        return;
    if (value & OCW2_EOI)
        chip->isr &= (uint8_t)~BIT(input);
    if (value & OCW2_ROTATE)
        make_lowest(chip, input);
}

static void write_ocw3(struct i8259 *chip, uint8_t value)
{
    chip->poll = value & OCW3_POLL;
    if (value & OCW3_SET_READ)
        chip->read_isr = value & OCW3_READ_ISR;
    if (value & OCW3_SET_SPECIAL)
        chip->special_mask = value & OCW3_SPECIAL;
}

void i8259_write(struct i8259_pair *pair, uint32_t index, bool data, uint8_t value)
{
    struct i8259 *chip = &pair->chips[index];
    if (data)
        write_data(chip, value);
    else if (value & ICW1)
        write_icw1(chip, value);
    else if (value & OCW3)
        write_ocw3(chip, value);
    else
        write_ocw2(chip, value);
}
