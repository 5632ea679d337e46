/* HTML and CSV. Python's parsers say what a reader would make of them. */
#include "tests/cli/saved.h"

static const char *rendered(const char *result, const char *option)
{
    const char *path = scratch_path("rendered");
    const struct run run = VZSIM("report", result, option, path);
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_expect_str_empty(run.out);
    return path;
}

static const char *python(const char *script, const char *path)
{
    const struct run run = RUN_PROGRAM("python3", "-c", script, path);
    cr_assert_eq(run.status, 0, "%s", run.err);
    return run.out;
}

/* The page's pieces of text, each between bars. It fails on any element or attribute that a page does not use. */
static const char *text_of_page(const char *result)
{
    return python("import html.parser, sys\n"
                  "TAGS = 'html meta title style body h1 h2 h3 p b i br code div span details summary table tr th td"
                  " svg g path rect circle polyline text'.split()\n"
                  "class Page(html.parser.HTMLParser):\n"
                  "    def handle_data(self, text): print(text.strip(), end='|')\n"
                  "    def handle_starttag(self, tag, attributes):\n"
                  "        assert tag in TAGS, tag\n"
                  "        assert not [a for a, _ in attributes if a.startswith('on') or a in ('src', 'href')]\n"
                  "Page().feed(open(sys.argv[1], encoding='utf-8').read())\n",
                  rendered(result, "--html"));
}

Test(pages, a_page_shows_every_part_of_a_result_with_names_as_text)
{
    static const char *const expected[] = {
        "|=1+1;@SUM(A1)<script>alert(1)</script>.elf|",
        "|</title><img src=x>|",
        "<cpu> on",
        "|boot.append|<append a='\">&amp;|",
        "|leak|guest 2 read <HI> & LO|1|77|0x80001000|<finder>|3|",
        "|exit.hypercall|4|100|250.0|200|400|400|400|200.0|",
        "may be off by up to 9 cycles",
        "|save' onclick='x\"><b>|150.0|60.0%|125.0|",
        "|+hypcall <1>|3|100|200.0|300|150.0|",
        "|400|350|2,000|1|2|2|0x80001234|hypcall 0x2|<slow>|",
        "|VPE 1, guest 2: 6|",
        "each slot of 1,024 cycles",
        "|11|12|13|15|14|16|17|18|1,919|",
        "|0x00100040|<lock>+0x0|7|",
        "|<idle>+0x4|",
    };
    const char *text = text_of_page(SAVED_FULL);
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++)
        expect_words(text, expected[i]);
}

Test(pages, a_lane_stacks_roots_share_on_the_guests)
{
    /* VPE 1's lane is 23 high, with its floor at 49. Guest 2 has half of slots 0 and 1; root half of 0 and 2. */
    expect_words(read_whole_file(rendered(SAVED_FULL, "--html"), NULL),
                 "<path class=c1 d='M0 37H2v12H0'/><path class=root d='M0 26H1v11H0M2 37H3v12H2'/>");
}

Test(pages, each_of_1024_vpes_keeps_its_cell_and_its_lane)
{
    const char *text = text_of_page(edited("wide.json", SAVED_FULL,
                                           ".simulated |= (.interrupt_map.vpes = [range(1024) | [., 1]] |"
                                           " .residency.vpes |= [.[range(1024) % 2]])"));
    for (int vpe = 0; vpe < 1024; vpe++)
        if (!strstr(text, text_of("|VPE %d, guest 2: 1|", vpe)) || !strstr(text, text_of("|VPE %d|", vpe)))
            cr_assert_fail("VPE %d is missing", vpe);
}

Test(pages, a_table_has_the_breakdown_and_no_formula)
{
    const char *table = rendered(SAVED_FULL, "--csv");
    const char *cells =
        python("import csv, sys\n"
               "for separator in ';\\t,':\n"
               "    rows = list(csv.reader(open(sys.argv[1], newline=''), delimiter=separator))\n"
               "    assert not [c for row in rows for c in row if c.strip().startswith(tuple('=+-@'))]\n"
               "print(rows[1][0], *('|'.join(row[1:]) for row in rows), sep='\\n')\n",
               table);
    cr_expect_str_eq(cells, "'=1+1;'@SUM(A1)<script>alert(1)</script>.elf\n"
                            "row|by|part|count|sum|min|mean|p50|p99|p999|max|instructions\n"
                            "exit.hypercall|||4|1000|100|250.0|200|400|400|400|200.0\n"
                            "exit.hypercall|function|save' onclick='x\"><b>||600||150.0|||||125.0\n"
                            "exit.hypercall|function|'-2+3,\"x\"\n'=cmd||400||100.0|||||75.0\n"
                            "exit.hypercall|cause|'+hypcall <1>|3|600|100|200.0||||300|150.0\n"
                            "exit.hypercall|cause|hypcall 0x2|1|400|400|400.0||||400|350.0\n"
                            "exit.hypercall|guest|2|4|1000|100|250.0||||400|200.0\n"
                            "exit.hypercall|vpe|1|4|1000|100|250.0||||400|200.0\n"
                            "interrupts.root|vpe|0|25||||||||\n"
                            "interrupts.root|vpe|1|1||||||||\n"
                            "interrupts.2|vpe|1|6||||||||\n");
}

Test(pages, a_saved_result_gives_the_page_and_the_table_of_its_run)
{
    const char *result = scratch_path("a.json");
    const struct run run = VZSIM("run", "world-switch", "--cores", "1", "--json", result, "--html",
                                 scratch_path("a.html"), "--csv", scratch_path("a.csv"), "--", "--iterations", "8");
    cr_assert_eq(run.status, 0, "%s", run.err);
    cr_expect_str_eq(read_whole_file(scratch_path("a.html"), NULL), read_whole_file(rendered(result, "--html"), NULL));
    cr_expect_str_eq(read_whole_file(scratch_path("a.csv"), NULL), read_whole_file(rendered(result, "--csv"), NULL));
    const char *text = text_of_page(result);
    expect_words(text, "|root function|");
    expect_words(text, "|Interrupt map|");
    expect_words(text, "|Residency|");
}

Test(pages, the_names_in_an_elf_file_stay_text)
{
    const char *image = scratch_path("<img src=x>.elf");
    const char *result = scratch_path("a.json");
    cr_assert_eq(RUN_PROGRAM("mipsel-linux-gnu-objcopy", "--prefix-symbols", "=<script>\"\xff",
                             WORKLOAD_ELF("world-switch"), image)
                     .status,
                 0);
    cr_assert_eq(VZSIM("run", image, "--breakdown", "--json", result, "--", "--only", "hypercall").status, 0);
    expect_words(read_whole_file(result, NULL), "\"=<script>\\\"?handle_exit\"");
    expect_words(text_of_page(result), "|=<script>\"?handle_exit|");
    expect_words(read_whole_file(rendered(result, "--csv"), NULL),
                 "\n<img src=x>.elf,exit.hypercall,function,\"'=<script>\"\"?handle_exit\",");
}

Test(pages, no_output_replaces_the_result_or_another_output)
{
    const char *result = edited("a.json", SAVED, ".");
    expect_refusal(VZSIM("report", result, "--html", scratch_path("./a.json")), "is named twice");
    expect_refusal(VZSIM("run", SUBJECT, "--csv", scratch_path("b"), "--json", scratch_path("b")), "is named twice");
    expect_refusal(VZSIM("run", SUBJECT, "--csv", scratch_path("none/b")), "none/b");
}
