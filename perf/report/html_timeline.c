/*
 * The part of a page that shows who had each VPE, over time. In each slot of a lane, root's share is stacked on the
 * guests'. A large machine's lanes stand in panels side by side, so that every VPE keeps one of its own.
 */
#include "base/bits.h"
#include "perf/report/html.h"
#include "perf/result/result.h"
#include "smp/settings/settings.h"

#include <math.h>

enum { WIDTH = 1080, MARGIN = 36, RIGHT_MARGIN = 6, AXIS = 18, PANEL_LANES = 256 };
enum { SUMMARY_HEIGHT = 72, LABEL_HEIGHT = 14, TICK_WIDTH = 70, GUEST_IDS = 1024 };

/* The layers of a lane: one for each colour that a guest can have, and then these. */
enum { LAYER_ROOT = HTML_COLOURS, LAYER_ALL_GUESTS, LAYERS };

struct slot {
    double root, guest; /* shares of it */
    size_t layer;       /* that the guests' share is drawn in */
};

struct timeline {
    FILE *stream;
    const json_t *vpes;
    size_t vpe_count, slots;
    double slot_cycles;
};

static double share_at(const struct timeline *timeline, const json_t *cycles, size_t slot)
{
    return fmin(fmax(json_number_value(json_array_get(cycles, slot)) / timeline->slot_cycles, 0), 1);
}

/* GuestID 1 has the first colour. */
static size_t layer_of(uint64_t guest)
{
    return (guest + HTML_COLOURS - 1) % HTML_COLOURS;
}

static void read_lane(const struct timeline *timeline, size_t vpe, struct slot *slots)
{
    const json_t *lane = json_array_get(timeline->vpes, vpe);
    const json_t *root = json_object_get(lane, "root");
    const json_t *guest = json_object_get(lane, "guest");
    const json_t *top = json_object_get(lane, "top_guest");
    for (size_t i = 0; i < timeline->slots; i++)
        slots[i] = (struct slot){share_at(timeline, root, i), share_at(timeline, guest, i),
                                 layer_of((uint64_t)json_integer_value(json_array_get(top, i)))};
}

/* Heights above a lane's floor. */
struct span {
    long low, high;
};

static struct span span_of(const struct slot *slot, size_t layer, size_t height)
{
    const long guest = lround(slot->guest * (double)height);
    if (layer == LAYER_ROOT)
        return (struct span){guest, lround(fmin(slot->guest + slot->root, 1) * (double)height)};
    return (struct span){0, slot->layer == layer ? guest : 0};
}

/* A unit of x is a slot. Neighbours that look alike become one rectangle. */
static void draw_layer(const struct timeline *timeline, const struct slot *slots, size_t layer, size_t floor,
                       size_t height)
{
    bool begun = false;
    for (size_t first = 0, end = 1; first < timeline->slots; end++) {
        const struct span span = span_of(&slots[first], layer, height);
        const struct span next = end < timeline->slots ? span_of(&slots[end], layer, height) : (struct span){-1, -1};
        if (next.low == span.low && next.high == span.high)
            continue;
        if (span.high > span.low && !begun)
            fprintf(timeline->stream, "<path class=%s d='",
                    layer == LAYER_ROOT ? "root" : html_colour(layer == LAYER_ALL_GUESTS ? 0 : layer).text);
        if (span.high > span.low)
            fprintf(timeline->stream, "M%zu %ldH%zuv%ldH%zu", first, (long)floor - span.high, end, span.high - span.low,
                    first);
        begun |= span.high > span.low;
        first = end;
    }
    fputs(begun ? "'/>" : "", timeline->stream);
}

static void draw_lane(const struct timeline *timeline, const struct slot *slots, size_t y, size_t height)
{
    fprintf(timeline->stream, "<path class=asleep d='M0 %zuH%zuv%zuH0'/>", y, timeline->slots, height);
    for (size_t layer = 0; layer < LAYERS; layer++)
        draw_layer(timeline, slots, layer, y + height, height);
}

/* Draws the time axis, and opens the element in which lanes are drawn. */
static void begin_panel(const struct timeline *timeline, size_t x, size_t width, size_t height)
{
    const double cycles = timeline->slot_cycles * (double)timeline->slots;
    const double step = html_round_step(cycles * TICK_WIDTH / (double)width);
    for (int tick = 0; tick * step < cycles * (1 - TICK_WIDTH / 4.0 / (double)width); tick++) {
        const long at = (long)x + lround((double)width * tick * step / cycles);
        fprintf(timeline->stream, "<path class=tick d='M%ld %dv-12'/><text x=%ld y=%d>%s</text>", at, AXIS, at + 3,
                AXIS - 4, cell_short((uint64_t)fmin(tick * step, 1e18)).text);
    }
    fprintf(timeline->stream, "<svg x=%zu y=%d width=%zu height=%zu viewBox='0 0 %zu %zu' preserveAspectRatio=none>", x,
            AXIS, width, height, timeline->slots, height);
}

static void write_label(FILE *stream, size_t x, size_t y, const char *label)
{
    fprintf(stream, "<text x=%zu y=%zu text-anchor=end>%s</text>", x - 5, AXIS + y + 3, label);
}

static void draw_summary(const struct timeline *timeline)
{
    struct slot all[RESULT_SLOTS] = {0};
    struct slot lane[RESULT_SLOTS];
    for (size_t vpe = 0; vpe < timeline->vpe_count; vpe++) {
        read_lane(timeline, vpe, lane);
        for (size_t i = 0; i < timeline->slots; i++)
            all[i] = (struct slot){all[i].root + lane[i].root / (double)timeline->vpe_count,
                                   all[i].guest + lane[i].guest / (double)timeline->vpe_count, LAYER_ALL_GUESTS};
    }
    fputs("<h3>All VPEs</h3>", timeline->stream);
    html_key(timeline->stream, "root", "root");
    html_key(timeline->stream, "c0", "guests");
    html_key(timeline->stream, "asleep", "asleep");
    fprintf(timeline->stream, "<svg class=map viewBox='0 0 %d %d'>", WIDTH, AXIS + SUMMARY_HEIGHT + LABEL_HEIGHT);
    write_label(timeline->stream, MARGIN, 0, "100%");
    write_label(timeline->stream, MARGIN, SUMMARY_HEIGHT, "0");
    begin_panel(timeline, MARGIN, WIDTH - MARGIN - RIGHT_MARGIN, SUMMARY_HEIGHT);
    draw_lane(timeline, all, 0, SUMMARY_HEIGHT);
    fputs("</svg></svg>", timeline->stream);
}

static void write_legend(const struct timeline *timeline)
{
    bool seen[GUEST_IDS] = {false};
    size_t keys = 0;
    for (size_t vpe = 0; vpe < timeline->vpe_count; vpe++) {
        const json_t *top = json_object_get(json_array_get(timeline->vpes, vpe), "top_guest");
        for (size_t i = 0; i < timeline->slots; i++)
            if (json_is_integer(json_array_get(top, i)))
                seen[(uint64_t)json_integer_value(json_array_get(top, i)) % GUEST_IDS] = true;
    }
    html_key(timeline->stream, "root", "root");
    for (size_t guest = 0; guest < GUEST_IDS; guest++)
        if (seen[guest] && keys++ < HTML_COLOURS)
            html_key(timeline->stream, html_colour(layer_of(guest)).text, cell_format("guest %zu", guest).text);
    html_key(timeline->stream, "asleep", "asleep");
    if (keys > HTML_COLOURS)
        fprintf(timeline->stream, "<span class=key>%zu guests in all; colours repeat every %d</span>", keys,
                HTML_COLOURS);
}

static void draw_lanes(const struct timeline *timeline)
{
    enum { ROOM = 768, HIGHEST = 26, LOWEST_WITH_GAP = 6 };
    const size_t lanes = min_u64(timeline->vpe_count, PANEL_LANES);
    const size_t panels = (timeline->vpe_count + lanes - 1) / lanes;
    const size_t pitch = min_u64(ROOM / lanes, HIGHEST);
    const size_t height = pitch - pitch / LOWEST_WITH_GAP / 2 - (pitch >= LOWEST_WITH_GAP);
    struct slot slots[RESULT_SLOTS];

    fprintf(timeline->stream, "\n<svg class=map viewBox='0 0 %d %zu'>", WIDTH, AXIS + lanes * pitch);
    for (size_t panel = 0; panel < panels; panel++) {
        const size_t x = panel * (WIDTH / panels) + MARGIN;
        const size_t first = panel * lanes;
        const size_t count = min_u64(timeline->vpe_count - first, lanes);
        for (size_t i = 0; i < count; i += html_stride(pitch, LABEL_HEIGHT))
            write_label(timeline->stream, x, i * pitch + height / 2, cell_format("%zu", first + i).text);
        begin_panel(timeline, x, WIDTH / panels - MARGIN - RIGHT_MARGIN, lanes * pitch);
        for (size_t i = 0; i < count; i++) {
            read_lane(timeline, first + i, slots);
            fprintf(timeline->stream, "\n<g><title>VPE %zu</title>", first + i);
            draw_lane(timeline, slots, i * pitch, height);
            fputs("</g>", timeline->stream);
        }
        fputs("</svg>", timeline->stream);
    }
    fputs("</svg>", timeline->stream);
}

void html_timeline(const struct report *report)
{
    const json_t *residency = json_object_get(report->simulated, "residency");
    const json_t *vpes = json_object_get(residency, "vpes");
    const uint64_t slot_cycles = member_count(residency, "slot_cycles");
    const struct timeline timeline = {
        .stream = report->stream,
        .vpes = vpes,
        .vpe_count = min_u64(json_array_size(vpes), MAX_VPES),
        .slots = min_u64(json_array_size(json_object_get(json_array_get(vpes, 0), "root")), RESULT_SLOTS),
        .slot_cycles = (double)slot_cycles,
    };
    if (!timeline.vpe_count || !timeline.slots || !slot_cycles)
        return;

    html_section(
        timeline.stream, "Residency",
        cell_format("Who had each VPE, as shares of each slot of %s.", cell_things(slot_cycles, "cycle").text).text);
    fputs("<div class=card>", timeline.stream);
    if (timeline.vpe_count > 1)
        draw_summary(&timeline);
    fputs("<h3>Each VPE <span>in the colour of the guest that ran longest in the slot</span></h3>", timeline.stream);
    write_legend(&timeline);
    draw_lanes(&timeline);
    fputs("</div>", timeline.stream);
}
