#include "perf/check/interrupts.h"

#include <inttypes.h>
#include <stdio.h>

struct words {
    char text[MESSAGE_BYTES / 2];
};

static struct words source_words(uint32_t source)
{
    static const char *const locals[VZSIM_SOURCE_BELL - VZSIM_SOURCE_LOCAL] = {
        "the watchdog", "the GIC's compare", "the timer", "a performance counter", "SW0",
        "SW1",          "the debug channel", "?"};
    struct words words;
    if (source < VZSIM_SOURCE_LOCAL)
        snprintf(words.text, sizeof words.text, "GIC source %u", source);
    else if (source >= VZSIM_SOURCE_GRIPL)
        snprintf(words.text, sizeof words.text, "root's write to GRIPL");
    else if (source >= VZSIM_SOURCE_VIP)
        snprintf(words.text, sizeof words.text, "VIP[%u]", source - VZSIM_SOURCE_VIP);
    else if (source >= VZSIM_SOURCE_BELL && source < VZSIM_SOURCE_GUEST)
        snprintf(words.text, sizeof words.text, "doorbell %u", source - VZSIM_SOURCE_BELL);
    else
        snprintf(words.text, sizeof words.text, "%s", locals[(source - VZSIM_SOURCE_LOCAL) % COUNT_OF(locals)]);
    return words;
}

/* Such as "guest 2's interrupt from GIC source 8 (level 5)". */
static struct words interrupt_words(const struct incident *incident)
{
    enum { PART = 24 };
    char owner[PART] = "root";
    char level[PART] = "";
    if (incident->owner)
        snprintf(owner, sizeof owner, "guest %u", incident->owner);
    if (incident->level)
        snprintf(level, sizeof level, " (level %u)", incident->level);
    struct words words;
    snprintf(words.text, sizeof words.text, "%s's interrupt from %.30s%s", owner, source_words(incident->source).text,
             level);
    return words;
}

static struct finding finding_of(const struct incident *incident, enum finding_kind kind, uint64_t count)
{
    return (struct finding){.kind = kind,
                            .subject = "interrupt",
                            .vpe = incident->vpe,
                            .pc = incident->pc,
                            .cycle = incident->cycle,
                            .guests = {incident->owner ? incident->owner : NO_GUEST,
                                       kind == FINDING_MISROUTED ? incident->guest : NO_GUEST},
                            .count = count};
}

void interrupts_report(const struct verdict *verdict, uint64_t starved_after, struct findings *findings)
{
    const struct incident *lost = &verdict->examples[INCIDENT_LOST];
    const struct incident *duplicated = &verdict->examples[INCIDENT_DUPLICATED];
    const struct incident *misrouted = &verdict->examples[INCIDENT_MISROUTED];
    const struct incident *longest = &verdict->longest_wait;

    if (verdict->faults[INCIDENT_LOST])
        findings_add(findings, finding_of(lost, FINDING_LOST, verdict->faults[INCIDENT_LOST]),
                     "%s was cleared or overwritten here, and its handler never ran", interrupt_words(lost).text);
    if (verdict->faults[INCIDENT_DUPLICATED])
        findings_add(findings, finding_of(duplicated, FINDING_DUPLICATED, verdict->faults[INCIDENT_DUPLICATED]),
                     "%s came through GRIPL after it had been handled and acknowledged",
                     interrupt_words(duplicated).text);
    if (verdict->faults[INCIDENT_MISROUTED])
        findings_add(findings, finding_of(misrouted, FINDING_MISROUTED, verdict->faults[INCIDENT_MISROUTED]),
                     "guest %u took %s", misrouted->guest, interrupt_words(misrouted).text);
    if (longest->waited > starved_after)
        findings_add(findings, finding_of(longest, FINDING_STARVED, 1),
                     "%s was kept from it for %" PRIu64 " cycles; check.starved_after allows %" PRIu64,
                     interrupt_words(longest).text, longest->waited, starved_after);
}
