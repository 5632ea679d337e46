/* vzsim.h: the user's own devices, their interrupts and their alarms. */
#include "perf/api/api.h"

#include <stdlib.h>

struct user_device {
    struct device_ops ops;
    struct vzsim_device model;
    struct vzsim *machine;
    struct user_device *next;
};

/* One that has rung stays in the list, to be used again. */
struct alarm {
    struct port_timer timer;
    struct vzsim *machine;
    vzsim_alarm_fn *ring; /* NULL when it is free */
    void *context;
    struct alarm *next;
};

static struct vzsim_access describe(const struct bus_access *access)
{
    return (struct vzsim_access){.vpe = access->port->id,
                                 .cycle = port_now(access->port),
                                 .offset = access->offset,
                                 .size = access->size,
                                 .from_guest = access->from_guest,
                                 .guest_id = access->guest_id};
}

static uint32_t device_read(void *context, struct bus_access *access)
{
    const struct user_device *device = context;
    const struct vzsim_access described = describe(access);
    if (!device->model.read)
        return 0;

    pthread_mutex_lock(&device->machine->device_lock);
    const uint32_t value = device->model.read(device->model.context, &described);
    pthread_mutex_unlock(&device->machine->device_lock);
    return value & UINT32_MAX >> (32 - 8 * access->size);
}

static void device_write(void *context, struct bus_access *access, uint32_t value)
{
    const struct user_device *device = context;
    const struct vzsim_access described = describe(access);
    if (!device->model.write)
        return;

    pthread_mutex_lock(&device->machine->device_lock);
    device->model.write(device->model.context, &described, value);
    pthread_mutex_unlock(&device->machine->device_lock);
}

bool vzsim_attach(struct vzsim *machine, const struct vzsim_device *device, struct vzsim_error *error)
{
    const char *name = device->name ? device->name : "a device";
    if (!api_check_unstarted(machine, "vzsim_attach", error))
        return false;
    if (!device->size)
        return FAIL(error, "%s has a size of 0", name);

    struct user_device *added = malloc(sizeof *added);
    if (!added)
        return OUT_OF_MEMORY(error);
    *added = (struct user_device){
        {.name = name, .read = device_read, .write = device_write}, *device, machine, machine->devices};
    machine->devices = added;
    return board_attach(&machine->machine->interconnect, device->base, device->size, &added->ops, added, error);
}

bool vzsim_drive_interrupt(struct vzsim *machine, uint32_t vpe, uint32_t source, bool high, struct vzsim_error *error)
{
    const uint32_t sources = machine->machine->settings.gic.sources;
    if (!api_check_vpe(machine, vpe, error))
        return false;
    if (!machine->machine->board.gic)
        return FAIL(error, "the board has no GIC; set board.gic_base");
    if (source >= sources)
        return FAIL(error, "there is no source %u; the GIC has %u, and gic.sources sets that", source, sources);

    struct port *port = machine->machine->interconnect.ports[vpe];
    const struct irq_line line = gic_line(machine->machine->board.gic, source);
    pthread_mutex_lock(&machine->device_lock);
    irq_line_drive(&line, port, high);
    pthread_mutex_unlock(&machine->device_lock);
    if (!machine->running)
        port_wake(port);
    return true;
}

static void alarm_fire(struct port *port, struct port_timer *timer)
{
    struct alarm *alarm = CONTAINER_OF(timer, struct alarm, timer);
    struct vzsim *machine = alarm->machine;

    pthread_mutex_lock(&machine->device_lock);
    vzsim_alarm_fn *ring = alarm->ring;
    alarm->ring = NULL;
    ring(alarm->context, port->id, port_now(port));
    pthread_mutex_unlock(&machine->device_lock);
}

static struct alarm *unused_alarm(struct vzsim *machine)
{
    for (struct alarm *alarm = machine->alarms; alarm; alarm = alarm->next)
        if (!alarm->ring)
            return alarm;

    struct alarm *alarm = malloc(sizeof *alarm);
    if (alarm) {
        *alarm = (struct alarm){{.fire = alarm_fire, .shared = true}, .machine = machine, .next = machine->alarms};
        machine->alarms = alarm;
    }
    return alarm;
}

bool vzsim_set_alarm(struct vzsim *machine, uint32_t vpe, uint64_t cycle, vzsim_alarm_fn *ring, void *context,
                     struct vzsim_error *error)
{
    if (!api_check_vpe(machine, vpe, error))
        return false;
    if (!ring)
        return FAIL(error, "an alarm needs a function to call");

    struct port *port = machine->machine->interconnect.ports[vpe];
    pthread_mutex_lock(&machine->device_lock);
    struct alarm *alarm = unused_alarm(machine);
    if (alarm) {
        alarm->ring = ring;
        alarm->context = context;
        port_timer_arm(port, &alarm->timer, cycle);
    }
    pthread_mutex_unlock(&machine->device_lock);
    if (!machine->running)
        port_wake(port);
    return alarm || OUT_OF_MEMORY(error);
}

void api_free_devices(struct vzsim *machine)
{
    while (machine->devices) {
        struct user_device *device = machine->devices;
        machine->devices = device->next;
        free(device);
    }
    while (machine->alarms) {
        struct alarm *alarm = machine->alarms;
        machine->alarms = alarm->next;
        free(alarm);
    }
}
