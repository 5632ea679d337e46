#include "interconnect/malta/i8259.h"
#include "interconnect/malta/mc146818.h"
#include "tests/support/engines.h"

#include <criterion/criterion.h>

static struct run check_part(const char *part)
{
    return PASS_ON_BOTH_ENGINES("--board", "malta", "--set", "board.clock=10M", TEST_ELF("malta"), "--", part);
}

Test(malta, bridges_answer_pci_configuration_and_can_move)
{
    check_part("bridges");
}

Test(malta, uart_interrupts_reach_ip2_through_the_8259s)
{
    check_part("interrupts");
}

Test(malta, clock_knows_leap_years)
{
    check_part("calendar");
}

Test(malta, clock_updates_once_in_a_second_of_count)
{
    cr_expect_str_eq(check_part("pace").out, "Count runs at 5000 kHz\n");
}

Test(malta, piix4_switches_the_power_off)
{
    check_part("power-off");
}

enum { ICW1 = 0x11, ICW4 = 0x01, ICW4_AUTO_EOI = 0x03, EOI = 0x20, ROTATE_ON_EOI = 0xa0, POLL = 0x0c };

static struct i8259_pair pair_as_in_a_pc(uint8_t icw4)
{
    struct i8259_pair pair = {0};
    const uint8_t words[2][4] = {{ICW1, 0x20, 0x04, icw4}, {ICW1, 0x28, 0x02, icw4}};
    for (uint32_t chip = 0; chip < 2; chip++)
        for (uint32_t word = 0; word < 4; word++)
            i8259_write(&pair, chip, word > 0, words[chip][word]);
    return pair;
}

static void pulse(struct i8259_pair *pair, uint32_t irq)
{
    i8259_drive(pair, irq, true);
    i8259_drive(pair, irq, false);
}

Test(i8259, slave_ranks_between_inputs_1_and_3)
{
    struct i8259_pair pair = pair_as_in_a_pc(ICW4_AUTO_EOI);
    pulse(&pair, 3);
    pulse(&pair, 14);
    pulse(&pair, 1);
    cr_expect_eq(i8259_acknowledge(&pair), 0x21);
    cr_expect_eq(i8259_acknowledge(&pair), 0x2e);
    cr_expect_eq(i8259_acknowledge(&pair), 0x23);
    cr_expect_not(i8259_output(&pair));
}

Test(i8259, only_a_higher_input_nests)
{
    struct i8259_pair pair = pair_as_in_a_pc(ICW4);
    pulse(&pair, 4);
    i8259_acknowledge(&pair);
    pulse(&pair, 5);
    cr_expect_not(i8259_output(&pair));
    pulse(&pair, 3);
    cr_expect_eq(i8259_acknowledge(&pair), 0x23);
    i8259_write(&pair, I8259_MASTER, false, EOI);
    cr_expect_not(i8259_output(&pair));
    i8259_write(&pair, I8259_MASTER, false, EOI);
    cr_expect_eq(i8259_acknowledge(&pair), 0x25);
}

Test(i8259, rotation_makes_the_input_just_served_the_lowest)
{
    struct i8259_pair pair = pair_as_in_a_pc(ICW4);
    pulse(&pair, 3);
    i8259_acknowledge(&pair);
    i8259_write(&pair, I8259_MASTER, false, ROTATE_ON_EOI);
    pulse(&pair, 3);
    pulse(&pair, 6);
    i8259_write(&pair, I8259_MASTER, false, POLL);
    cr_expect_eq(i8259_read(&pair, I8259_MASTER, false), 0x86);
}

Test(mc146818, counts_in_binary_with_twelve_hours)
{
    enum { HZ = 1000000, MINUTES = 2, HOURS = 4, REG_B = 11, BINARY = 0x04, PM = 0x80 };
    struct mc146818 rtc;
    mc146818_init(&rtc, HZ);
    mc146818_write(&rtc, REG_B, BINARY, 0);
    mc146818_write(&rtc, HOURS, 11, 0);
    const uint64_t later = UINT64_C(85) * 60 * HZ;
    cr_expect_eq(mc146818_read(&rtc, HOURS, later), PM | 12);
    cr_expect_eq(mc146818_read(&rtc, MINUTES, later), 25);
}
