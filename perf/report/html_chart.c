#include "perf/report/html_chart.h"

#include <math.h>

enum { CHART_WIDTH = 260, CHART_HEIGHT = 130, LEFT = 32, RIGHT = 238, TOP = 8, BOTTOM = 110, RULES = 4 };

static double chart_x(double place)
{
    return LEFT + place * (RIGHT - LEFT);
}

static double chart_y(const struct chart *chart, double value)
{
    return BOTTOM - fmin(value / chart->top, 1) * (BOTTOM - TOP);
}

struct chart chart_begin(FILE *stream, const char *title, double highest)
{
    const double step = html_round_step(highest / RULES);
    const struct chart chart = {stream, step * RULES};
    fputs("\n<div class=card>", stream);
    html_element(stream, "h3", title);
    fprintf(stream, "<svg viewBox='0 0 %d %d'>", CHART_WIDTH, CHART_HEIGHT);
    for (int rule = 0; rule <= RULES; rule++) {
        const long y = lround(chart_y(&chart, step * rule));
        fprintf(stream, "<path class=rule d='M%d %ldH%d'/><text x=%d y=%ld text-anchor=end>%s</text>", LEFT, y, RIGHT,
                LEFT - 5, y + 3, cell_short((uint64_t)(step * rule)).text);
    }
    return chart;
}

void chart_tick(const struct chart *chart, double place, const char *label)
{
    fprintf(chart->stream, "<text x=%ld y=%d text-anchor=middle>", lround(chart_x(place)), CHART_HEIGHT - 5);
    html_text(chart->stream, label);
    fputs("</text>", chart->stream);
}

void chart_line_begin(const struct chart *chart, const char *classes)
{
    fprintf(chart->stream, "<polyline class='%s' points='", classes);
}

void chart_line_to(const struct chart *chart, double place, double value)
{
    fprintf(chart->stream, "%ld,%ld ", lround(chart_x(place)), lround(chart_y(chart, value)));
}

void chart_line_end(const struct chart *chart)
{
    fputs("'/>", chart->stream);
}

void chart_dot(const struct chart *chart, const char *classes, double place, double value)
{
    fprintf(chart->stream, "<circle class='%s' cx=%ld cy=%ld r=3><title>%s</title></circle>", classes,
            lround(chart_x(place)), lround(chart_y(chart, value)), cell_mean(value).text);
}

void chart_end(const struct chart *chart)
{
    fputs("</svg></div>", chart->stream);
}
