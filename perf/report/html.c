#include "perf/report/html.h"

#include <math.h>

static const char style[] =
    ":root{color-scheme:light dark;--page:#f5f6f8;--card:#fff;--ink:#1c2330;--faint:#667085;--rule:#e4e7ec;"
    "--root:#344054}\n"
    "@media(prefers-color-scheme:dark){:root{--page:#12151b;--card:#1b2029;--ink:#e6e9ef;--faint:#98a2b3;"
    "--rule:#2c3340;--root:#cdd3de}}\n"
    "body{margin:0 auto;padding:24px;max-width:1110px;background:var(--page);color:var(--ink);"
    "font:13px/1.45 system-ui,sans-serif}\n"
    "h1{font-size:26px;margin:0;overflow-wrap:anywhere}h2{font-size:18px;margin:28px 0 0}\n"
    "h3{font-size:13px;margin:0 0 6px;overflow-wrap:anywhere}h3 span{font-weight:400;margin-left:8px}\n"
    "p{margin:2px 0 10px;overflow-wrap:anywhere}p,span,th,summary{color:var(--faint)}\n"
    ".bad{color:#e5392d}.good{color:#12a150}code{font-size:12px}\n"
    ".card{background:var(--card);border:1px solid var(--rule);border-radius:8px;padding:12px 14px;margin:10px 0;"
    "overflow-x:auto}.alarm{border-color:#e5392d}\n"
    ".grid{display:grid;gap:10px;grid-template-columns:repeat(auto-fill,minmax(250px,1fr));margin:10px 0}\n"
    ".grid .card{margin:0}.wide{grid-template-columns:repeat(auto-fill,minmax(min(340px,100%),1fr))}\n"
    ".tiles b{display:block;font-size:22px}.tiles b+span{font-size:12px}\n"
    ".halves{display:grid;gap:8px 36px;align-items:start;"
    "grid-template-columns:repeat(auto-fit,minmax(min(440px,100%),1fr))}\n"
    "table{border-collapse:collapse;width:100%;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:3px 8px;text-align:right;white-space:nowrap;vertical-align:top}\n"
    "td{border-top:1px solid var(--rule)}th{font-weight:400}\n"
    ".name{text-align:left}td.name{white-space:normal;overflow-wrap:break-word;max-width:36em}\n"
    "summary{cursor:pointer}details{margin:4px 0}details div{max-height:340px;overflow:auto}\n"
    ".folds{display:flex;flex-wrap:wrap;gap:0 24px;margin-top:4px}.folds [open]{width:100%;order:1}\n"
    "svg{display:block}.card>svg{width:100%}text{fill:var(--faint);font-size:10px}\n"
    ".rule{stroke:var(--rule)}.tick{stroke:var(--faint);stroke-width:.5}\n"
    ".map{min-width:800px;shape-rendering:crispEdges}.map path,.map rect,circle{fill:var(--c)}\n"
    "text.light,text.dark{pointer-events:none;fill:#fff}text.dark{fill:#1c2330}\n"
    "polyline{fill:none;stroke:var(--c);stroke-width:2;stroke-linejoin:round}\n"
    ".dashed{stroke-dasharray:3 3;stroke-width:1}\n"
    ".key{display:inline-block;margin-right:14px;font-size:12px}\n"
    "i{display:inline-block;width:10px;height:10px;margin-right:6px;border-radius:2px;background:var(--c)}\n"
    ".bar{display:flex;height:16px;margin-bottom:8px;border-radius:4px;overflow:hidden}\n"
    ".bar span{background:var(--c);box-shadow:inset -1px 0 var(--card)}\n"
    ".c0{--c:#4a86e8}.c1{--c:#f08c2e}.c2{--c:#2fa876}.c3{--c:#dc4c58}.c4{--c:#8b66d1}.c5{--c:#31b3c9}\n"
    ".c6{--c:#d9b52b}.c7{--c:#dd73b4}.c8{--c:#85b83c}.c9{--c:#a5704a}.c10{--c:#a5c1f2}.c11{--c:#1f7a80}\n"
    ".root{--c:var(--root)}.asleep{--c:var(--rule)}.none{--c:var(--page)}.rest{--c:#98a2b3}\n"
    ".h0{--c:#a9c8f7}.h1{--c:#7fabf0}.h2{--c:#568ee6}.h3{--c:#2f69cc}.h4{--c:#173f8a}\n";

void html_text(FILE *stream, const char *text)
{
    for (; text && *text; text++) {
        if (*text == '<' || *text == '>' || *text == '&' || *text == '"' || *text == '\'')
            fprintf(stream, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' ? '?' : *text, stream);
    }
}

void html_element(FILE *stream, const char *tag, const char *text)
{
    fprintf(stream, "<%s>", tag);
    html_text(stream, text);
    fprintf(stream, "</%s>", tag);
}

void html_begin(FILE *stream, const char *title)
{
    fputs("<!doctype html>\n<html lang=en><meta charset=utf-8>\n"
          "<meta name=viewport content='width=device-width,initial-scale=1'>\n"
          "<meta http-equiv=Content-Security-Policy content=\"default-src 'none';style-src 'unsafe-inline'\">\n",
          stream);
    html_element(stream, "title", title);
    fprintf(stream, "\n<style>\n%s</style>\n<body>", style);
    html_element(stream, "h1", title);
}

void html_end(FILE *stream)
{
    fputs("\n<p><br>Made by vzsim. Cycles are modelled, not calibrated; instruction counts are exact.</p></html>\n",
          stream);
}

void html_section(FILE *stream, const char *heading, const char *note)
{
    fputc('\n', stream);
    html_element(stream, "h2", heading);
    html_element(stream, "p", note);
}

void html_key(FILE *stream, const char *colour, const char *label)
{
    fprintf(stream, "<span class=key><i class=%s></i>", colour);
    html_text(stream, label);
    fputs("</span>", stream);
}

struct cell html_colour(size_t index)
{
    return cell_format("c%zu", index % HTML_COLOURS);
}

size_t html_stride(size_t pitch, size_t room)
{
    size_t stride = 1;
    while (stride * pitch < room)
        stride *= 2;
    return stride;
}

double html_round_step(double least)
{
    static const double steps[] = {1, 2, 3, 5, 10};
    const double power = pow(10, floor(log10(fmax(least, 1))));
    const double *step = steps;
    while (*step < 10 && *step * power < least)
        step++;
    return *step * power;
}

void html_table_begin(FILE *stream, const struct html_column *columns)
{
    fputs("<table><tr>", stream);
    for (; columns->heading; columns++)
        fprintf(stream, "<th%s>%s", columns->form == HTML_NAME ? " class=name" : "", columns->heading);
}

static void write_value(FILE *stream, const struct html_column *column, const json_t *row)
{
    const json_t *value = json_object_get(row, column->member);
    const double number = member_number(row, column->member);
    if (!value || json_is_null(value))
        return;
    if (column->form == HTML_NAME)
        html_text(stream, json_is_string(value) ? json_string_value(value) : cell_value(value).text);
    else if (column->form == HTML_COUNT)
        fputs(member_is_count(row, column->member) ? member_figure(row, column->member).text : "?", stream);
    else if (json_is_number(value))
        fputs(cell_mean(column->form == HTML_MEAN ? number / fmax(member_number(row, "count"), 1) : number).text,
              stream);
    else
        fputc('?', stream);
}

void html_table_row(FILE *stream, const struct html_column *columns, const char *name, const json_t *row)
{
    fputs("\n<tr>", stream);
    for (; columns->heading; columns++) {
        fputs(columns->form == HTML_NAME ? "<td class=name>" : "<td>", stream);
        if (columns->member)
            write_value(stream, columns, row);
        else
            html_text(stream, name);
    }
}

void html_table(FILE *stream, const struct html_column *columns, const json_t *rows)
{
    html_table_begin(stream, columns);
    for (size_t i = 0; i < json_array_size(rows); i++)
        html_table_row(stream, columns, NULL, json_array_get(rows, i));
    fputs("</table>", stream);
}

void html_folded_table(FILE *stream, const char *summary, const struct html_column *columns, const json_t *rows)
{
    fprintf(stream, "<details><summary>%s (%s)</summary><div>", summary, cell_count(json_array_size(rows)).text);
    html_table(stream, columns, rows);
    fputs("</div></details>", stream);
}
