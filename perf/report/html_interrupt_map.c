/* The part of a page that shows who took interrupts where. A wide machine wraps into bands, so no cell is lost. */
#include "base/bits.h"
#include "perf/report/html.h"
#include "perf/result/result.h"

enum { WIDTH = 1024, MARGIN = 64, AXIS = 22, WIDEST_CELL = 128, SHADES = 5 };

/* The room for a cell's number, for a VPE's label and for a row's; and how many cells may each have a tooltip. */
enum { NUMBER_WIDTH = 32, LABEL_WIDTH = 48, LABEL_HEIGHT = 12, MOST_TOOLTIPS = 40000 };

struct map {
    FILE *stream;
    const json_t *columns, *vpes;
    size_t band;          /* VPEs in each */
    size_t width, height; /* of a cell */
    uint64_t most, used;  /* the highest count, and the cells that are not 0 */
};

static uint64_t count_at(const struct map *map, size_t vpe, size_t column)
{
    return (uint64_t)json_integer_value(json_array_get(json_array_get(map->vpes, vpe), column));
}

static const char *column_name(const struct map *map, size_t column)
{
    return json_string_value(json_array_get(map->columns, column));
}

/* The highest count of a shade. They grow as squares, so that a busy root does not wash the guests out. */
static uint64_t top_of(const struct map *map, int shade)
{
    const double share = (double)((shade + 1) * (shade + 1)) / (SHADES * SHADES);
    return shade + 1 == SHADES ? map->most : (uint64_t)((double)map->most * share);
}

/* A small cell has no room for a gap. */
static size_t less_gap(size_t pitch)
{
    return pitch > 4 ? pitch - 1 : pitch;
}

static void draw_cell(const struct map *map, size_t vpe, size_t column, size_t x, size_t y)
{
    const uint64_t count = count_at(map, vpe, column);
    int shade = 0;
    if (!count)
        return;
    while (count > top_of(map, shade))
        shade++;

    fprintf(map->stream, "<rect class=h%d x=%zu y=%zu width=%zu height=%zu>", shade, x, y, less_gap(map->width),
            less_gap(map->height));
    if (map->used <= MOST_TOOLTIPS)
        html_element(map->stream, "title",
                     cell_format("VPE %zu, %s%s: %s", vpe, column ? "guest " : "",
                                 cell_text(column_name(map, column)).text, cell_count(count).text)
                         .text);
    fputs("</rect>", map->stream);
    if (map->width >= NUMBER_WIDTH && map->height > LABEL_HEIGHT)
        fprintf(map->stream, "<text class=%s x=%zu y=%zu text-anchor=middle>%s</text>",
                shade > SHADES / 2 ? "light" : "dark", x + map->width / 2, y + map->height / 2 + 3,
                cell_short(count).text);
}

static void draw_band(const struct map *map, size_t first)
{
    FILE *stream = map->stream;
    const size_t vpes = min_u64(json_array_size(map->vpes) - first, map->band);
    const size_t rows = json_array_size(map->columns);

    fprintf(stream, "\n<svg class=map viewBox='0 0 %d %zu'><text x=%d y=%d text-anchor=end>VPE</text>", MARGIN + WIDTH,
            AXIS + rows * map->height, MARGIN - 14, AXIS - 7);
    fprintf(stream, "<path class=none d='M%d %dh%zuv%zuH%dz'/>", MARGIN, AXIS, vpes * map->width - 1,
            rows * map->height - 1, MARGIN);
    for (size_t i = 0; i < vpes; i += html_stride(map->width, LABEL_WIDTH))
        fprintf(stream, "<text x=%zu y=%d text-anchor=middle>%zu</text>", MARGIN + i * map->width + map->width / 2,
                AXIS - 7, first + i);
    for (size_t row = 0; row < rows; row++) {
        const size_t y = AXIS + row * map->height;
        if (row % html_stride(map->height, LABEL_HEIGHT) == 0) {
            fprintf(stream, "<text x=%d y=%zu text-anchor=end>%s", MARGIN - 8, y + map->height / 2 + 3,
                    row ? "guest " : "");
            html_text(stream, column_name(map, row));
            fputs("</text>", stream);
        }
        for (size_t i = 0; i < vpes; i++)
            draw_cell(map, first + i, row, MARGIN + i * map->width, y);
    }
    fputs("</svg>", stream);
}

static void write_legend(const struct map *map)
{
    uint64_t below = 0;
    html_key(map->stream, "none", "0");
    for (int shade = 0; shade < SHADES; shade++) {
        const uint64_t top = top_of(map, shade);
        if (top > below)
            html_key(map->stream, cell_format("h%d", shade).text,
                     top == below + 1 ? cell_count(top).text
                                      : cell_format("%s to %s", cell_count(below + 1).text, cell_count(top).text).text);
        below = top;
    }
}

static void measure(struct map *map)
{
    for (size_t vpe = 0; vpe < json_array_size(map->vpes); vpe++) {
        for (size_t column = 0; column < json_array_size(map->columns); column++) {
            map->most = max_u64(map->most, count_at(map, vpe, column));
            map->used += count_at(map, vpe, column) > 0;
        }
    }
}

/* With many GuestIDs, cells get narrower and bands fewer, so that the map stays about a screen high. */
static void lay_out(struct map *map)
{
    enum { ROOM = 1040, SHORTEST_BAND = 128, LONGEST_BAND = 512, LOWEST = 2, HIGHEST = 22, HIGHEST_WRAPPED = 12 };
    const size_t vpes = json_array_size(map->vpes);
    for (size_t band = SHORTEST_BAND; band <= LONGEST_BAND; band *= 2) {
        const size_t bands = (vpes + band - 1) / band;
        const size_t height = ROOM / (json_array_size(map->columns) * bands);
        map->band = min_u64(vpes, band);
        map->width = min_u64(WIDTH / map->band, WIDEST_CELL);
        map->height = max_u64(min_u64(height, bands > 1 ? HIGHEST_WRAPPED : HIGHEST), LOWEST);
        if (height >= map->width)
            return;
    }
}

void html_interrupt_map(const struct report *report)
{
    const json_t *whole = json_object_get(report->simulated, "interrupt_map");
    struct map map = {
        .stream = report->stream, .columns = json_object_get(whole, "columns"), .vpes = json_object_get(whole, "vpes")};
    const size_t vpes = json_array_size(map.vpes);
    if (result_map_is_whole(whole))
        measure(&map);
    if (!map.used)
        return;

    lay_out(&map);
    html_section(map.stream, "Interrupt map", "The interrupts that root and each GuestID took on each VPE.");
    fputs("<div class=card>", map.stream);
    write_legend(&map);
    for (size_t first = 0; first < vpes; first += map.band)
        draw_band(&map, first);
    fputs("</div>", map.stream);
}
