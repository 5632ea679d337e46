/* The GIC between VPEs. It needs at least two, on cores of their own, and an interconnect latency of LATENCY. */
#include "devices.h"
#include "runtime/smp.h"

#include <stdatomic.h>

enum { LATENCY = 1000, SLACK = 100 };

typedef uint32_t task(void);
static _Atomic(task *) request;
static _Atomic uint32_t answer;
static atomic_bool begun;
static uint32_t peer;

static void serve(uint32_t vpe)
{
    while (vpe == peer) {
        task *wanted = atomic_load(&request);
        if (!wanted)
            continue;
        atomic_store(&begun, true);
        atomic_store(&answer, wanted());
        atomic_store(&request, NULL);
    }
}

/* The peer is the last VPE, so that on a wide board only ROUTE can reach it. */
static void begin_on_peer(task *wanted)
{
    if (!peer) {
        peer = smp_vpes() - 1;
        smp_start(serve);
    }
    atomic_store(&begun, false);
    atomic_store(&request, wanted);
    while (!atomic_load(&begun))
        ;
}

static uint32_t answer_of_peer(void)
{
    while (atomic_load(&request))
        ;
    return atomic_load(&answer);
}

static uint32_t ask_peer(task *wanted)
{
    spend_cycles(2 * LATENCY);
    begin_on_peer(wanted);
    return answer_of_peer();
}

static uint32_t identity(void)
{
    return GIC_VL(VL_IDENT);
}

static uint32_t time_of_pin(void)
{
    while (!root_ripl())
        ;
    return GIC(GIC_COUNTER);
}

static uint32_t time_of_pend(void)
{
    while (!is_pending(A))
        ;
    return GIC(GIC_COUNTER);
}

static void aim_at_peer(uint32_t source)
{
    ask_peer(identity);
    set_up_edge(source, GIC_MAP_TO_PIN);
    GIC(GIC_ROUTE(source)) = GIC_ROUTE_VALID | peer;
}

static void check_took_the_latency(uint32_t sent)
{
    const uint32_t took = answer_of_peer() - sent;

    note("cycles", took);
    CHECK(took >= LATENCY && took < LATENCY + SLACK);
}

DEVICE_CASE(the_size_fields_describe_at_most_32_vpes_and_256_sources)
{
    const uint32_t vpes = ask_peer(identity) + 1;

    CHECK_EQ(vpes, smp_vpes());
    CHECK_EQ(GIC(GIC_SH_CONFIG) & 0x00ff007f, 31 << 16 | (vpes > 32 ? 31 : vpes - 1));
    CHECK_EQ(FIELD(GCR(GCR_CONFIG), GCR_CONFIG_PCORES), vpes > 32 ? 31 : vpes - 1);
    CHECK_EQ(GIC(GIC_WIDE_REV), vpes > 32);
    CHECK_EQ(GIC(GIC_WIDE_VPES), 1);
    CHECK_EQ(GIC(GIC_WIDE_SOURCES), vpes > 32 ? 1024 : 256);
}

DEVICE_CASE(the_last_source_reaches_the_last_vpe)
{
    const uint32_t source = smp_gic_sources() - 1;

    aim_at_peer(source);
    wedge(source);
    CHECK_EQ(ask_peer(root_ripl), 1);
    CHECK_EQ(root_ripl(), 0);
    acknowledge(source);
    CHECK_EQ(ask_peer(root_ripl), 0);
}

DEVICE_CASE(a_raise_reaches_another_vpes_pin_after_the_latency)
{
    aim_at_peer(A);
    begin_on_peer(time_of_pin);
    const uint32_t sent = GIC(GIC_COUNTER);
    wedge(A);
    check_took_the_latency(sent);
}

DEVICE_CASE(pend_shows_a_raise_to_its_sender_at_once_and_to_others_later)
{
    aim_at_peer(A);
    begin_on_peer(time_of_pend);
    const uint32_t sent = GIC(GIC_COUNTER);
    wedge(A);
    CHECK(is_pending(A));
    check_took_the_latency(sent);
}

DEVICE_CASE(a_doorbell_reaches_another_vpe_after_the_latency)
{
    ask_peer(identity);
    GIC_VL(VL_OTHER) = peer;
    OTHER_VL(VL_BELL_MASK) = BIT(3);
    begin_on_peer(time_of_pin);
    const uint32_t sent = GIC(GIC_COUNTER);
    gic_ring(peer, 3);
    check_took_the_latency(sent);
    CHECK_EQ(GIC_VL(VL_BELL_PEND), 0);
    CHECK_EQ(OTHER_VL(VL_BELL_PEND), BIT(3));
    OTHER_VL(VL_BELL_PEND) = BIT(3);
    CHECK_EQ(ask_peer(root_ripl), 0);
}

DEVICE_CASE(a_pending_source_follows_its_route)
{
    aim_at_peer(A);
    wedge(A);
    CHECK_EQ(ask_peer(root_ripl), 1);
    GIC(GIC_MAP_VP(A)) = 1;
    CHECK_EQ(root_ripl(), 1);
    CHECK_EQ(ask_peer(root_ripl), 0);
    GIC(GIC_MAP_VP(A) + peer / 32 * 4) |= BIT(peer % 32);
    CHECK_EQ(root_ripl(), 1);
    CHECK_EQ(ask_peer(root_ripl), 1);
}

static uint32_t mask_a(void)
{
    GIC(GIC_RMASK) = GIC_BIT(A);
    return 0;
}

DEVICE_CASE(a_source_that_another_vpe_has_masked_is_not_taken)
{
    set_up_edge(A, GIC_MAP_TO_PIN);
    wedge(A);
    root_set(CP0_STATUS, STATUS_IE | STATUS_IM);
    ask_peer(mask_a);
    CHECK_EQ(RUN(ROOT_KERNEL, "nop"), FINISHED);
}

static uint32_t eic_mode(void)
{
    return (mfc0(CP0_CONFIG3) & CONFIG3_VEIC) != 0;
}

DEVICE_CASE(the_other_section_reaches_the_vpe_that_other_names)
{
    ask_peer(identity);
    GIC_VL(VL_OTHER) = peer;
    CHECK_EQ(OTHER_VL(VL_IDENT), peer);
    OTHER_VL(VL_CTL) = VL_CTL_EIC;
    OTHER_VL(VL_MAP_COMPARE) = gic_map(0, 21);
    OTHER_VL(VL_COMPARE + 4) = 0;
    OTHER_VL(VL_COMPARE) = GIC(GIC_COUNTER) + LATENCY / 2;
    CHECK_EQ(ask_peer(eic_mode), true);
    CHECK_EQ(ask_peer(root_ripl), 21);
    CHECK_EQ(eic_mode() | GIC_VL(VL_PEND), 0);
    OTHER_VL(VL_COMPARE) = 0;
    OTHER_VL(VL_CTL) = 0;
    CHECK_EQ(ask_peer(root_ripl), 0);

    GIC_VL(VL_OTHER) = peer + 1;
    CHECK_EQ(OTHER_VL(VL_MASK), 0);
}

/* A raise sent from the old target would take the latency. */
DEVICE_CASE(a_channel_moves_to_its_sources_target_and_raises_on_time)
{
    ask_peer(identity);
    set_up_edge(A, GIC_MAP_TO_PIN);
    begin_on_peer(time_of_pin);
    const uint32_t due = GIC(GIC_COUNTER) + 20 * LATENCY;
    GENERATOR(A, GENERATOR_FIRE) = 20 * LATENCY;
    GIC(GIC_ROUTE(A)) = GIC_ROUTE_VALID | peer;
    CHECK(answer_of_peer() - due < SLACK);
}
