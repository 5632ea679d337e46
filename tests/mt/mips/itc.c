/* Gating storage, on two VPEs of two TCs each. */
#include "itc.h"

enum { MAP0 = 0, MAP1 = 8, ITEMS = 300 };

static void store_tag(uint32_t address, uint32_t value)
{
    mtc0(CP0_DTAGLO, value);
    __asm__ volatile("cache 0x09, 0(%0)" : : "r"(KSEG0 + address) : "memory");
}

static uint32_t load_tag(uint32_t address)
{
    mtc0(CP0_DTAGLO, 0);
    __asm__ volatile("cache 0x05, 0(%0)" : : "r"(KSEG0 + address) : "memory");
    return mfc0(CP0_DTAGLO);
}

void enable_itc(void)
{
    mtc0(CP0_ERRCTL, ERRCTL_ITC);
    store_tag(MAP0, ITC_BASE | ITC_ENABLE);
}

static void begin_with_itc(void)
{
    begin_threaded();
    enable_itc();
}

static bool is_a_fifo(uint32_t address)
{
    const uint32_t before = caught.count;
    return DEVICE(address + CONTROL) == (TAG_FIFO_OF4 | TAG_EMPTY) && caught.count == before;
}

CASE(tag_operations_configure_itc_only_with_errctl_itc)
{
    begin();
    store_tag(MAP0, ITC_BASE | ITC_ENABLE);
    CHECK(!is_a_fifo(ITC_BASE));
    mtc0(CP0_ERRCTL, ERRCTL_ITC);
    CHECK_EQ(load_tag(MAP0), 0);
    store_tag(MAP0, ITC_BASE | 0x3fe);
    CHECK_EQ(load_tag(MAP0), ITC_BASE);
    CHECK(!is_a_fifo(ITC_BASE));
    store_tag(MAP0, ITC_BASE | ITC_ENABLE);
    CHECK(is_a_fifo(ITC_BASE));
    store_tag(MAP1, ONES);
    CHECK_EQ(load_tag(MAP1), 32u << 20 | 0x1fc07);
    mtc0(CP0_ERRCTL, 0);
    CHECK_EQ(load_tag(MAP1), 0);
}

CASE(the_grain_spaces_the_cells_and_the_mask_bounds_them)
{
    begin_with_itc();
    CHECK(is_a_fifo(ITC_BASE + 15 * 128));
    CHECK_EQ(CELL(SEMAPHORE, CONTROL), TAG_EMPTY);
    CELL(1, BYPASS) = 11;
    store_tag(MAP1, 0x1c00 | 3);
    CHECK_EQ(DEVICE(ITC_BASE + 1024), 11);
    CHECK(is_a_fifo(ITC_BASE + 7 * 1024));
    CHECK(!is_a_fifo(ITC_BASE + 8 * 1024));
}

CASE(itc_hides_the_memory_beneath_it)
{
    begin_with_itc();
    pages[0][1024 / 4] = 5;
    store_tag(MAP1, 0);
    store_tag(MAP0, PAGE(0) | ITC_ENABLE);
    CHECK_EQ(pages[0][1024 / 4], 5);
    CHECK(is_a_fifo(PAGE(0)));
    pages[0][0] = 6;
    store_tag(MAP0, 0);
    CHECK_EQ(pages[0][0], MARK(0));
}

CASE(a_fifo_holds_four_words_in_order)
{
    begin_with_itc();
    CHECK_EQ(CELL(FIFO, EF_TRY), 0);
    for (uint32_t n = 1; n <= 4; n++) {
        CELL(FIFO, n % 2 ? EF : EF_TRY) = n;
        CHECK_EQ(CELL(FIFO, CONTROL), TAG_FIFO_OF4 | TAG_COUNT(n) | (n == 4) * TAG_FULL);
    }
    CELL(FIFO, EF_TRY) = 5;
    for (uint32_t n = 1; n <= 4; n++)
        CHECK_EQ(CELL(FIFO, n % 2 ? EF : EF_TRY), n);
    CHECK_EQ(CELL(FIFO, CONTROL), TAG_FIFO_OF4 | TAG_EMPTY);
    CHECK_EQ(CELL(FIFO, EF_TRY), 0);
}

CASE(bypass_reads_the_oldest_and_replaces_the_newest)
{
    begin_with_itc();
    CELL(FIFO, EF) = 1;
    CELL(FIFO, EF) = 2;
    CELL(FIFO, BYPASS) = 3;
    CHECK_EQ(CELL(FIFO, BYPASS), 1);
    CHECK_EQ(CELL(FIFO, CONTROL), TAG_FIFO_OF4 | TAG_COUNT(2));
    CHECK_EQ(CELL(FIFO, EF), 1);
    CHECK_EQ(CELL(FIFO, EF), 3);
}

CASE(control_sets_the_flags_and_empty_zeroes_the_count)
{
    begin_with_itc();
    CELL(FIFO, EF) = 1;
    CELL(FIFO, CONTROL) = ~TAG_EMPTY;
    CHECK_EQ(CELL(FIFO, CONTROL), TAG_FIFO_OF4 | TAG_COUNT(1) | TAG_TRAP | TAG_FULL);
    CELL(FIFO, CONTROL) = TAG_EMPTY;
    CHECK_EQ(CELL(FIFO, CONTROL), TAG_FIFO_OF4 | TAG_EMPTY);
}

static uint32_t try_conditionally(void)
{
    uint32_t stored;
    __asm__ volatile("ll %0, %1; li %0, 9; sc %0, %2"
                     : "=&r"(stored), "+ZC"(CELL(FIFO, BYPASS)), "+ZC"(CELL(FIFO, EF_TRY)));
    return stored;
}

CASE(sc_fails_when_its_push_is_dropped)
{
    begin_with_itc();
    for (uint32_t n = 1; n <= 5; n++)
        CHECK_EQ(try_conditionally(), n <= 4);
    CHECK_EQ(CELL(FIFO, EF), 9);
}

CASE(a_semaphore_counts_and_saturates)
{
    begin_with_itc();
    CHECK_EQ(CELL(SEMAPHORE, PV_TRY), 0);
    CELL(SEMAPHORE, PV) = 50;
    CELL(SEMAPHORE, PV_TRY) = 50;
    CHECK_EQ(CELL(SEMAPHORE, PV), 2);
    CHECK_EQ(CELL(SEMAPHORE, PV_TRY), 1);
    CHECK_EQ(CELL(SEMAPHORE, PV_TRY), 0);
    CELL(SEMAPHORE, BYPASS) = 0xfffe;
    CELL(SEMAPHORE, PV) = 0;
    CELL(SEMAPHORE, PV) = 0;
    CHECK_EQ(CELL(SEMAPHORE, PV), 0xffff);
}

CASE(either_kind_of_cell_serves_both_views)
{
    begin_with_itc();
    CELL(SEMAPHORE, EF) = 0x12345678;
    CHECK_EQ(CELL(SEMAPHORE, CONTROL), TAG_FULL);
    CHECK_EQ(CELL(SEMAPHORE, EF), 0x12345678);
    CELL(FIFO, PV) = 0;
    CHECK_EQ(CELL(FIFO, PV), 1);
}

CASE(bytes_and_halfwords_are_bus_errors)
{
    begin_with_itc();
    (void)*(volatile uint8_t *)&CELL(FIFO, BYPASS);
    CHECK_EQ(caught.code, EXC_DBE);
    *(volatile uint16_t *)&CELL(FIFO, EF) = 1;
    CHECK_EQ(caught.count, 2);
    CHECK(is_a_fifo(ITC_BASE));
}

CASE(the_t_bit_traps_the_gating_views)
{
    begin_with_itc();
    for (uint32_t view = BYPASS; view <= PV_TRY; view += 8) {
        const uint32_t expected = view >= EF ? GATING_STORAGE : NO_THREAD_EXCEPTION;
        note("view", view);
        CELL(FIFO, CONTROL) = TAG_TRAP;
        (void)CELL(FIFO, view);
        CHECK_EQ(thread_exception(), expected);
        CELL(FIFO, view) = 0;
        CHECK_EQ(thread_exception(), expected);
    }
}

static void pop_one(void)
{
    seen[0] = CELL(FIFO, EF);
}

static void push_five(void)
{
    for (uint32_t n = 1; n <= 5; n++)
        CELL(FIFO, EF) = n;
}

static void take_semaphore(void)
{
    seen[0] = CELL(SEMAPHORE, PV);
}

/* TC 1 is the other VPE's, and TC 2 this one's. */
static void block(uint32_t tc, void (*body)(void))
{
    note("TC", tc);
    seen[0] = 0;
    if (tc == 1)
        start_vpe(tc, body, 0);
    else
        start_tc(tc, body);
    AWAIT(target_run_state() == GATED);
}

CASE(a_blocked_access_waits_for_the_cell_to_change)
{
    begin_with_itc();
    for (uint32_t tc = 1; tc <= 2; tc++) {
        block(tc, pop_one);
        CELL(FIFO + 1, EF_TRY) = 1;
        CHECK_EQ(target_run_state(), GATED);
        CELL(FIFO, EF) = 8;
        AWAIT(seen[0] == 8);

        block(tc, take_semaphore);
        CELL(SEMAPHORE, PV) = 0;
        AWAIT(seen[0] == 1);

        block(tc, push_five);
        for (uint32_t n = 1; n <= 5; n++)
            CHECK_EQ(CELL(FIFO, EF), n);
    }
}

CASE(a_halted_tcs_blocked_access_has_had_no_effect)
{
    const uint32_t code = CODE("lw $2, 0($4); 1: b 1b; nop");
    begin_with_itc();
    target(2);
    mttr(&CELL(FIFO, EF), 4, 1, 0, 0);
    mttr(0x77, 2, 1, 0, 0);
    block(2, (void (*)(void))code);
    mttc0(CP0_TCHALT, TCHALT_H);
    CELL(FIFO, EF) = 8;
    idle(A_WHILE);
    CHECK_EQ(mftc0(CP0_TCRESTART), code);
    CHECK_EQ(mftr(2, 1, 0, 0), 0x77);
    CHECK_EQ(CELL(FIFO, BYPASS), 8);
    mttc0(CP0_TCHALT, 0);
    AWAIT(mftr(2, 1, 0, 0) == 8);
}

static void push_and_rearm(struct frame *frame)
{
    (void)frame;
    CELL(FIFO, EF) = 4;
    mtc0(CP0_COMPARE, 0);
}

CASE(an_interrupt_aborts_a_blocked_access_which_then_runs_afresh)
{
    begin_with_itc();
    in_handler = push_and_rearm;
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + A_WHILE);
    root_set(CP0_STATUS, BIT(15) | STATUS_IE);
    CHECK_EQ(CELL(FIFO, EF), 4);
    CHECK_EQ(caught.count, 1);
}

static void clean_and_retry(struct frame *frame)
{
    root_clear(CP0_TCSTATUS, TCSTATUS_DT);
    frame->epc -= 4;
}

CASE(gsi_intercepts_a_dirty_tc_that_would_block)
{
    begin_with_itc();
    root_set(CP0_VPECONTROL, VPECONTROL_GSI);
    CELL(FIFO, EF) = 1;
    (void)CELL(FIFO, EF);
    (void)CELL(FIFO, EF_TRY);
    CHECK_EQ(thread_exception(), NO_THREAD_EXCEPTION);
    in_handler = clean_and_retry;
    block(2, pop_one);
    CHECK_EQ(thread_exception(), GATING_SCHEDULER);
    CHECK_EQ(caught.count, 1);
}

static void relay(void)
{
    const uint32_t stage = own_tc();
    for (uint32_t n = 0; n < ITEMS; n++)
        CELL(FIFO + stage, EF) = stage == 1 ? n : CELL(FIFO + stage - 1, EF) + 1;
}

CASE(a_pipeline_across_vpes_keeps_every_word_in_order)
{
    begin_with_itc();
    start_vpe(1, relay, 0);
    mttc0(CP0_VPECONTROL, VPECONTROL_TE);
    start_tc(2, relay);
    start_tc(3, relay);
    for (uint32_t n = 0; n < ITEMS; n++)
        CHECK_EQ(CELL(FIFO + 3, EF), n + 2);
}
