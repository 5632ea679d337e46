#include "interconnect/malta/mc146818.h"

#include <time.h>

enum { SECONDS = 0, MINUTES = 2, HOURS = 4, WEEKDAY = 6, DAY, MONTH, YEAR, REG_A, REG_B, REG_C, REG_D };
enum { A_UIP = 0x80, A_DEFAULT = 0x26, B_SET = 0x80, B_BINARY = 0x04, B_24_HOURS = 0x02, C_UPDATED = 0x10 };
enum { D_VALID = 0x80, HOURS_PM = 0x80 };
enum { WARNINGS_PER_SECOND = 4096 }; /* UIP rises 244 microseconds before an update */
enum { TM_YEAR_2000 = 100, MONDAY = 2 };

void mc146818_init(struct mc146818 *rtc, uint64_t cycles_per_second)
{
    *rtc = (struct mc146818){
        .cycles_per_second = cycles_per_second,
        .registers = {[WEEKDAY] = MONDAY,
                      [DAY] = 1,
                      [MONTH] = 1,
                      [YEAR] = 0x24,
                      [REG_A] = A_DEFAULT,
                      [REG_B] = B_24_HOURS,
                      [REG_D] = D_VALID},
    };
}

static int decode(const struct mc146818 *rtc, int value)
{
    return rtc->registers[REG_B] & B_BINARY ? value : value / 16 * 10 + value % 16;
}

static uint8_t encode(const struct mc146818 *rtc, int value)
{
    return (uint8_t)(rtc->registers[REG_B] & B_BINARY ? value : value / 10 * 16 + value % 10);
}

static int decode_hours(const struct mc146818 *rtc, int value)
{
    if (rtc->registers[REG_B] & B_24_HOURS)
        return decode(rtc, value);
    return decode(rtc, value & ~HOURS_PM) % 12 + (value & HOURS_PM ? 12 : 0);
}

static uint8_t encode_hours(const struct mc146818 *rtc, int hours)
{
    if (rtc->registers[REG_B] & B_24_HOURS)
        return encode(rtc, hours);
    return encode(rtc, (hours + 11) % 12 + 1) | (hours >= 12 ? HOURS_PM : 0);
}

static void add_seconds(struct mc146818 *rtc, uint64_t seconds)
{
    uint8_t *registers = rtc->registers;
    struct tm date = {
        .tm_sec = decode(rtc, registers[SECONDS]),
        .tm_min = decode(rtc, registers[MINUTES]),
        .tm_hour = decode_hours(rtc, registers[HOURS]),
        .tm_mday = decode(rtc, registers[DAY]),
        .tm_mon = decode(rtc, registers[MONTH]) - 1,
        .tm_year = decode(rtc, registers[YEAR]) + TM_YEAR_2000,
    };
    time_t moment = timegm(&date) + (time_t)seconds;
    if (!gmtime_r(&moment, &date))
        return;
    registers[SECONDS] = encode(rtc, date.tm_sec);
    registers[MINUTES] = encode(rtc, date.tm_min);
    registers[HOURS] = encode_hours(rtc, date.tm_hour);
    registers[WEEKDAY] = encode(rtc, date.tm_wday + 1);
    registers[DAY] = encode(rtc, date.tm_mday);
    registers[MONTH] = encode(rtc, date.tm_mon + 1);
    registers[YEAR] = encode(rtc, date.tm_year % 100);
    registers[REG_C] |= C_UPDATED;
}

/* VPEs' clocks differ a little, and the one furthest ahead sets the time. */
static void catch_up(struct mc146818 *rtc, uint64_t now)
{
    uint64_t updates = now / rtc->cycles_per_second;
    if (updates <= rtc->updates)
        return;
    if (!(rtc->registers[REG_B] & B_SET))
        add_seconds(rtc, updates - rtc->updates);
    rtc->updates = updates;
}

static bool update_is_near(const struct mc146818 *rtc, uint64_t now)
{
    uint64_t left = rtc->cycles_per_second - now % rtc->cycles_per_second;
    return !(rtc->registers[REG_B] & B_SET) && left <= rtc->cycles_per_second / WARNINGS_PER_SECOND;
}

uint8_t mc146818_read(struct mc146818 *rtc, uint32_t index, uint64_t now)
{
    catch_up(rtc, now);
    uint8_t value = rtc->registers[index];
    if (index == REG_C)
        rtc->registers[REG_C] = 0;
    return index == REG_A && update_is_near(rtc, now) ? value | A_UIP : value;
}

void mc146818_write(struct mc146818 *rtc, uint32_t index, uint8_t value, uint64_t now)
{
    catch_up(rtc, now);
    if (index != REG_C && index != REG_D)
        rtc->registers[index] = index == REG_A ? value & (uint8_t)~A_UIP : value;
}
