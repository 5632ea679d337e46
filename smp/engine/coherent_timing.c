#include "smp/engine/coherent_timing.h"

void coherent_set_paces(const struct agenda *agenda, uint32_t issue_width)
{
    const struct interconnect *interconnect = agenda->interconnect;
    const uint32_t siblings = interconnect->vpes_per_core;
    for (uint32_t i = 0; siblings > issue_width && i < agenda->due_count; i++) {
        struct vpe *vpe = agenda->due[i];
        uint32_t issuing = 1;
        for (uint32_t id = vpe->port.core * siblings; id < (vpe->port.core + 1) * siblings; id++)
            issuing += id != vpe->port.id && !vpe_of(interconnect->ports[id])->asleep;
        vpe_set_pace(vpe, (issuing + issue_width - 1) / issue_width);
    }
}

void coherent_merge_caches(const struct agenda *agenda)
{
    struct coherence *coherence = agenda->interconnect->coherence;
    for (uint32_t i = 0; i < agenda->due_count; i++)
        coherence_gather(coherence, &agenda->due[i]->port);
    coherence_merge(coherence);
}
