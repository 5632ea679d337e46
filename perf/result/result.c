#include "perf/result/result.h"

#include "perf/api/api.h"
#include "perf/result/caches.h"
#include "perf/result/pieces.h"
#include "smp/settings/setting.h"

#include <inttypes.h>
#include <sys/resource.h>

static const char *const outcome_names[] = {
    [VZSIM_PAUSED] = "paused",           [VZSIM_EXITED] = "exit",
    [VZSIM_POWERED_OFF] = "power-off",   [VZSIM_RESET] = "reset",
    [VZSIM_CYCLE_LIMIT] = "cycle-limit", [VZSIM_TIME_LIMIT] = "time-limit",
    [VZSIM_ASLEEP] = "asleep",           [VZSIM_STOPPED] = "stopped",
    [VZSIM_HOST_FAILED] = "host-failed",
};

/* In a form that --set takes back. */
static json_t *setting_json(const struct setting *setting, const struct settings *settings)
{
    if (setting->form == FORM_TEXT)
        return text_json(setting_text(setting, settings));

    const uint64_t value = setting_value(setting, settings);
    const char *word = setting_word(setting, value);
    if (setting->form == FORM_FLAG)
        return json_boolean(value);
    if (word && (setting->form != FORM_COUNT || value < setting->least || value > setting->most))
        return json_string(word);
    if (setting->form == FORM_HEX || setting->form == FORM_SECONDS)
        return json_string(setting_number(setting->form, value).text);
    return count_json(value);
}

static json_t *config_json(const struct settings *settings)
{
    json_t *config = json_object();
    for (size_t i = 0; i < setting_count; i++)
        config = with_member(config, setting_table[i].key, setting_json(&setting_table[i], settings));
    return config;
}

static json_t *program_json(const struct uhi *uhi)
{
    json_t *words = json_array();
    for (uint32_t i = 0; i < uhi->argument_count; i++)
        words = with_element(words, text_json(uhi->arguments[i]));
    return words;
}

static const char *vpe_state(const struct machine *machine, const struct vpe *vpe)
{
    if (!vpe->port.clocked)
        return "off";
    if (vpe->waiting && !vpe->in_guest && board_parks_at(&machine->interconnect.memory, vpe->pc))
        return "parked";
    if (vpe->waiting)
        return "waiting";
    return vpe->asleep || !vpe_retired(vpe) ? "halted" : "running";
}

static json_t *exception_json(const struct machine *machine, const struct cp0 *root)
{
    if (!(root->status & STATUS_EXL))
        return json_null();
    return json_pack("{s:i, s:o, s:o, s:o}", "code", (int)field_get(root->cause, CAUSE_EXCCODE), "epc",
                     address_json(root->epc), "symbol", symbol_json(&machine->image.symbols, root->epc), "badvaddr",
                     address_json(root->badvaddr));
}

static json_t *instructions_json(uint64_t all, uint64_t in_guest)
{
    return json_pack("{s:o, s:o}", "root", count_json(all - in_guest), "guest", count_json(in_guest));
}

static json_t *vpe_json(const struct vzsim *machine, uint32_t id)
{
    const struct vpe *vpe = machine_vpe(machine->machine, id);
    json_t *object = json_pack("{s:i, s:i}", "vpe", (int)id, "core", (int)vpe->port.core);

    object = with_member(object, "cycles", count_json(vpe_now(vpe)));
    object = with_member(object, "asleep_cycles", count_json(vpe->sleep_cycles));
    object = with_member(object, "instructions", instructions_json(vpe_retired(vpe), vpe_retired_in_guest(vpe)));
    object = with_members(object, probes_vpe_json(machine->probes, id));
    object = with_member(object, "state", json_string(vpe_state(machine->machine, vpe)));
    object = with_member(object, "guest", vpe->in_guest ? json_integer(vpe_resident_guest(vpe)) : json_null());
    object = with_member(object, "pc", address_json(vpe->pc));
    object = with_member(object, "symbol", symbol_json(&machine->machine->image.symbols, vpe->pc));
    return with_member(object, "exception", exception_json(machine->machine, &vpe->root));
}

static uint64_t total(const struct machine *machine, uint64_t (*count)(const struct vpe *))
{
    uint64_t sum = 0;
    for (uint32_t id = 0; id < machine_vpe_count(machine); id++)
        sum += count(machine_vpe(machine, id));
    return sum;
}

static json_t *with_region(json_t *object, const struct vzsim *machine)
{
    int marked = 0;
    for (uint32_t id = 0; id < machine_vpe_count(machine->machine); id++)
        marked += probes_latency(machine->probes, id)->marked;
    return marked ? with_member(object, "region", json_pack("{s:i}", "vpes", marked)) : object;
}

static json_t *with_breakdown(json_t *object, const struct vzsim *machine)
{
    if (!machine->breakdown)
        return object;
    object = with_member(object, "breakdown", breakdown_json(machine->breakdown));
    object = with_member(object, "interrupt_map", residency_interrupts_json(machine->residency));
    return with_member(object, "residency", residency_json(machine->residency));
}

static json_t *simulated_json(const struct vzsim *machine)
{
    const struct machine *whole = machine->machine;
    json_t *vpes = json_array();
    for (uint32_t id = 0; id < machine_vpe_count(whole); id++)
        vpes = with_element(vpes, vpe_json(machine, id));

    json_t *object =
        json_pack("{s:i, s:s}", "status", vzsim_status(machine), "outcome", outcome_names[machine->outcome]);
    object = with_member(object, "cycles", count_json(machine_cycles(whole)));
    object = with_member(object, "state_hash", json_sprintf("%016" PRIx64, machine_hash(whole)));
    object = with_member(object, "instructions",
                         instructions_json(total(whole, vpe_retired), total(whole, vpe_retired_in_guest)));
    object = with_member(object, "latency", probes_latency_json(machine->probes));
    object = with_member(object, "exits", probes_exits_json(machine->probes));
    object = with_member(object, "interrupts", probes_interrupts_json(machine->probes));
    object = with_breakdown(with_region(object, machine), machine);
    if (whole->cpu.coherent)
        object = with_member(object, "caches", caches_json(whole));
    object = with_member(object, "findings", check_findings_json(machine->check));
    return with_member(object, "vpes", vpes);
}

static json_t *host_json(const struct vzsim *machine)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    const double millions = (double)total(machine->machine, vpe_retired) / 1e6;
    return json_pack("{s:s, s:i, s:f, s:f, s:I}", "version", vzsim_version(), "threads",
                     (int)machine_thread_count(machine->machine), "seconds", machine->seconds, "mips",
                     machine->seconds > 0 ? millions / machine->seconds : 0.0, "peak_rss_bytes",
                     (json_int_t)usage.ru_maxrss * 1024);
}

json_t *result_build(const struct vzsim *machine)
{
    json_t *result = json_pack("{s:i}", "schema", RESULT_SCHEMA);
    result = with_member(result, "program", program_json(&machine->machine->uhi));
    result = with_member(result, "config", config_json(&machine->machine->settings));
    result = with_member(result, "simulated", simulated_json(machine));
    return with_member(result, "host", host_json(machine));
}
