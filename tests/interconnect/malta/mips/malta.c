/* Checks the part of a Malta that its argument names. QEMU's Malta passes each but "pace". */
#include "check.h"

#define PORT(number) (*(volatile uint8_t *)(uintptr_t)(KSEG1 + 0x18000000 + (number)))
#define GT(offset)   DEVICE(gt_base + (offset))

enum { MASTER = 0x20, SLAVE = 0xa0, ELCR = 0x4d0, RTC = 0x70, UART_IER = 0x3f9, UART_IIR = 0x3fa };
enum { GT_INTERNAL_SPACE = 0x68, GT_ACKNOWLEDGE = 0xc34, GT_CONFIG_ADDRESS = 0xcf8, GT_CONFIG_DATA = 0xcfc };
enum { SECONDS = 0, MINUTES = 2, HOURS = 4, DAY = 7, MONTH, YEAR, REG_A, REG_B, UIP = 0x80, SET = 0x80 };
enum { READ_IRR = 0x0a, READ_ISR = 0x0b, SPECIFIC_EOI = 0x60, UART_IRQ = 4, BASE = 0x20, IER_THRE = 2 };

static uint32_t gt_base = 0x1be00000;

static volatile uint32_t *config(uint32_t slot, uint32_t function, uint32_t offset)
{
    GT(GT_CONFIG_ADDRESS) = BIT(31) | slot << 11 | function << 8 | offset;
    return &GT(GT_CONFIG_DATA);
}

static void check_bridges(void)
{
    CHECK_EQ(DEVICE(0x1fc00010), 0x420);
    CHECK_EQ(*config(0, 0, 0), 0x462011ab);
    CHECK_EQ(*config(10, 0, 0), 0x71108086);
    CHECK_EQ(*config(10, 1, 0), 0x71118086);
    CHECK_EQ(*config(10, 3, 0), 0x71138086);
    CHECK_EQ(*config(5, 0, 0), UINT32_MAX);
    *config(10, 3, 0) = 0;
    CHECK_EQ(*config(10, 3, 0), 0x71138086);

    GT(GT_INTERNAL_SPACE) = 0x14000000 >> 21;
    CHECK_EQ(GT(GT_INTERNAL_SPACE), 0);
    gt_base = 0x14000000;
    CHECK_EQ(*config(0, 0, 0), 0x462011ab);
}

static bool ip2(void)
{
    settle();
    return mfc0(CP0_CAUSE) & BIT(10);
}

static uint8_t master_register(uint8_t which)
{
    PORT(MASTER) = which;
    return PORT(MASTER) & BIT(UART_IRQ);
}

static void pulse_uart(void)
{
    PORT(UART_IER) = 0;
    PORT(UART_IER) = IER_THRE;
}

static void check_interrupts(void)
{
    static const uint8_t words[] = {BASE, BIT(2), 0x01, 0xff};
    PORT(MASTER) = 0x11;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        PORT(MASTER + 1) = words[i];

    pulse_uart();
    CHECK_EQ(master_register(READ_IRR), BIT(UART_IRQ));
    CHECK_EQ(ip2(), false);
    PORT(MASTER + 1) = (uint8_t)~BIT(UART_IRQ);
    CHECK_EQ(ip2(), true);
    CHECK_EQ(GT(GT_ACKNOWLEDGE), BASE + UART_IRQ);
    CHECK_EQ(master_register(READ_ISR), BIT(UART_IRQ));

    /* A new edge waits for the end of the one in service. */
    pulse_uart();
    CHECK_EQ(ip2(), false);
    PORT(MASTER) = SPECIFIC_EOI + UART_IRQ;
    CHECK_EQ(ip2(), true);
    CHECK_EQ(GT(GT_ACKNOWLEDGE), BASE + UART_IRQ);
    PORT(MASTER) = SPECIFIC_EOI + UART_IRQ;

    /* The line is still high: that is nothing to an edge-triggered input, and a request to a level-triggered one. */
    CHECK_EQ(ip2(), false);
    CHECK_EQ(GT(GT_ACKNOWLEDGE), BASE + 7);
    PORT(ELCR) = BIT(UART_IRQ);
    pulse_uart();
    CHECK_EQ(ip2(), true);
    PORT(UART_IER) = 0;
    CHECK_EQ(ip2(), false);
}

static uint8_t rtc_read(uint8_t index)
{
    PORT(RTC) = index;
    return PORT(RTC + 1);
}

static void rtc_write(uint8_t index, uint8_t value)
{
    PORT(RTC) = index;
    PORT(RTC + 1) = value;
}

static void check_calendar(void)
{
    static const uint8_t before[][2] = {{SECONDS, 0x59}, {MINUTES, 0x59}, {HOURS, 0x23},
                                        {DAY, 0x28},     {MONTH, 0x02},   {YEAR, 0x24}};
    CHECK_EQ(rtc_read(REG_A) & ~UIP, 0x26);
    CHECK_EQ(rtc_read(REG_B), 0x02);
    rtc_write(REG_B, SET | 0x02);
    for (size_t i = 0; i < COUNT_OF(before); i++)
        rtc_write(before[i][0], before[i][1]);
    rtc_write(REG_B, 0x02);

    while (rtc_read(SECONDS) == 0x59)
        continue;
    CHECK_EQ(rtc_read(MINUTES), 0);
    CHECK_EQ(rtc_read(HOURS), 0);
    CHECK_EQ(rtc_read(DAY), 0x29);
    CHECK_EQ(rtc_read(MONTH), 0x02);
}

static uint32_t count_at_next_update(void)
{
    while (rtc_read(REG_A) & UIP)
        continue;
    while (!(rtc_read(REG_A) & UIP))
        continue;
    return mfc0(CP0_COUNT);
}

static void print_pace(void)
{
    uint32_t start = count_at_next_update();
    printf("Count runs at %u kHz\n", (count_at_next_update() - start + 500) / 1000);
}

static void power_off(void)
{
    *config(10, 3, 0x40) = 0x1001;
    *config(10, 3, 0x80) = 1;
    *(volatile uint16_t *)&PORT(0x1004) = 0x2000;
    for (int i = 0; i < 10000; i++)
        settle();
    panic("the power is still on");
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"bridges", check_bridges},
                 {"interrupts", check_interrupts},
                 {"calendar", check_calendar},
                 {"pace", print_pace},
                 {"power-off", power_off}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (strcmp(argv[argc - 1], parts[i].name) == 0) {
            parts[i].run();
            return 0;
        }
    }
    panic("no such part");
}
