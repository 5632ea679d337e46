/* Temporary: measures nothing, so that the program links until perf/probes.c exists. The build then leaves it out. */
#include "perf/probes.h"

struct probes *probes_attach(struct interconnect *interconnect) { return (struct probes *)interconnect; }
void probes_destroy(struct probes *probes) { (void)probes; }
json_t *probes_latency_json(const struct probes *probes) { (void)probes; return json_object(); }
json_t *probes_interrupts_json(const struct probes *probes) { (void)probes; return json_object(); }
json_t *probes_exits_json(const struct probes *probes) { (void)probes; return json_object(); }
json_t *probes_vpe_json(const struct probes *probes, uint32_t vpe) { (void)probes, (void)vpe; return json_object(); }
