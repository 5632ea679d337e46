/* The 16550A. It must print only "ok\n" and then echo INPUT, which the test types. */
#include "devices.h"

#define UART(number) (((volatile uint8_t *)(KSEG1 + UART_BASE))[number])
#define INPUT        "more than sixteen bytes of input\n"

enum { DATA, IER, IIR, LCR, MCR, LSR, MSR, SCR, FCR = IIR };
enum { DLAB = 0x80, LOOP = 0x10, DR = 0x01, OE = 0x02, IDLE = 0x60, SOURCE = 0 };

CASE(dlab_shows_the_divisor_in_place_of_data_and_ier)
{
    CHECK_EQ(UART(IIR), 0x01);
    UART(SCR) = 0x5a;
    UART(LCR) = DLAB | 3;
    UART(DATA) = 12;
    UART(IER) = 0xf1;
    CHECK_EQ(UART(IER) << 8 | UART(DATA), 0xf10c);
    UART(LCR) = 3;
    CHECK_EQ(UART(IER), 0);
    CHECK_EQ(UART(SCR), 0x5a);
}

CASE(loopback_joins_the_modem_lines_and_notes_their_changes)
{
    UART(MCR) = LOOP;
    CHECK_EQ(UART(MSR), 0x0b);
    UART(MCR) = LOOP | 0x0e;
    UART(IER) = 0x08;
    CHECK_EQ(UART(IIR), 0x00);
    CHECK_EQ(UART(MSR), 0xd9);
    CHECK_EQ(UART(IIR), 0x01);
    UART(MCR) = LOOP | 0x0a;
    CHECK_EQ(UART(MSR), 0x94);
    UART(IER) = 0;
}

CASE(with_no_fifo_a_second_byte_overruns_the_first)
{
    UART(MCR) = LOOP;
    CHECK_EQ(UART(LSR), IDLE);
    UART(DATA) = 1;
    UART(DATA) = 2;
    UART(IER) = 0x05;
    CHECK_EQ(UART(IIR), 0x06);
    CHECK_EQ(UART(LSR), IDLE | DR | OE);
    CHECK_EQ(UART(IIR), 0x04);
    CHECK_EQ(UART(DATA), 2);
    CHECK_EQ(UART(LSR), IDLE);
    UART(IER) = 0;
}

CASE(the_fifo_keeps_sixteen_bytes_and_interrupts_at_its_trigger)
{
    UART(MCR) = LOOP;
    UART(FCR) = 0x81;
    UART(IER) = 0x01;
    for (uint32_t n = 0; n < 256; n++)
        UART(DATA) = (uint8_t)n;
    for (uint32_t n = 0; n < 15; n++) {
        CHECK_EQ(UART(IIR), 16 - n >= 8 ? 0xc4 : 0xcc);
        CHECK_EQ(UART(DATA), n);
    }
    CHECK_EQ(UART(LSR), IDLE | DR | OE);
    UART(FCR) = 0x83;
    CHECK_EQ(UART(LSR), IDLE);
    UART(IER) = 0;
    UART(MCR) = 0;
}

CASE(the_transmitter_interrupts_until_iir_is_read)
{
    GIC(GIC_POL) = GIC_BIT(SOURCE);
    UART(IER) = 0x02;
    for (const char *text = "ok\n"; *text; text++) {
        CHECK(is_pending(SOURCE));
        CHECK_EQ(UART(IIR), 0xc2);
        CHECK(!is_pending(SOURCE));
        UART(DATA) = (uint8_t)*text;
    }
    UART(IER) = 0;
    CHECK(!is_pending(SOURCE));
}

CASE(input_survives_a_drivers_clearing_and_wakes_the_vpe)
{
    set_up_level(SOURCE, GIC_MAP_TO_PIN);
    root_set(CP0_STATUS, STATUS_IM);
    UART(IER) = 0x01;
    instruction(wait);
    UART(IER) = 0;
    UART(FCR) = 0x07;
    CHECK_EQ(UART(LSR), IDLE);
    CHECK_EQ(UART(DATA), 0);

    UART(IER) = 0x01;
    for (const char *expected = INPUT; *expected; expected++) {
        instruction(wait);
        const uint8_t byte = UART(DATA);
        CHECK_EQ(byte, (uint8_t)*expected);
        UART(DATA) = byte;
    }
    CHECK(!is_pending(SOURCE));
}
