#include "smp/console_input.h"

#include <string.h>

enum { LOOK_CYCLES = 100000, MICROSECONDS_A_SECOND = 1000000 };

/* In microseconds. Shorter naps cost the host more than they are worth; after a longer one, Ctrl-C would feel slow. */
enum { SHORTEST_NAP = 1000, LONGEST_NAP = 20000 };

static bool host_is_ready(const struct vzsim_console *host, uint32_t microseconds)
{
    return !host->ready || host->ready(host->context, microseconds);
}

bool console_await_input(const struct vzsim_console *host, const struct interconnect *interconnect)
{
    while (!host_is_ready(host, LONGEST_NAP))
        if (interconnect_halted(interconnect))
            return false;
    return true;
}

/* Runs on VPE 0, so that the interrupt leaves at a proper time. With no bytes, it only makes the engine call again. */
static void arrive(struct port *port, struct port_timer *timer)
{
    struct console_input *input = CONTAINER_OF(timer, struct console_input, arrival);
    if (input->count)
        uart_receive(input->uart, port, input->bytes, input->count);
    input->count = 0;
}

static void arrive_at(struct console_input *input, uint64_t cycle)
{
    struct port *port = input->interconnect->ports[0];
    input->arrival.fire = arrive;
    input->arrival.shared = true;
    port_timer_arm(port, &input->arrival, cycle);
    port_wake(port);
}

static void take_input(struct console_input *input, uint64_t now)
{
    const size_t room = min_u64(uart_room(input->uart), sizeof input->bytes);
    if (!room || input->count)
        return;
    input->count = input->host->read(input->host->context, input->bytes, room);
    input->ended = input->count == 0;
    if (input->count)
        arrive_at(input, now);
}

/* Has the wall clock catch up with a machine that has gone idle, a nap at a time; a key ends the nap early. */
static bool keep_pace(struct console_input *input, uint64_t now, uint64_t next)
{
    const uint64_t longest = (uint64_t)input->cycles_per_second * LONGEST_NAP / MICROSECONDS_A_SECOND;
    const uint64_t until = min_u64(next, now + longest);
    if (until < next && !input->count)
        arrive_at(input, until);
    if (next == now || until < input->paced_to)
        input->paced_to = until;

    const uint64_t nap =
        min_u64(until - input->paced_to, 2 * longest) * MICROSECONDS_A_SECOND / input->cycles_per_second;
    if (nap < SHORTEST_NAP)
        return false;
    input->paced_to = until;
    return host_is_ready(input->host, (uint32_t)nap);
}

static bool look(struct console_input *input, uint64_t now)
{
    input->next_look = now + LOOK_CYCLES;
    input->listened |= uart_listens(input->uart);
    return input->listened && host_is_ready(input->host, 0);
}

void console_input_serve(void *context, uint64_t now, uint64_t next)
{
    struct console_input *input = context;
    if (!input->uart || !input->host->read || input->ended)
        return;

    bool ready = false;
    if (next == NEVER)
        ready = uart_interrupts_on_input(input->uart) && console_await_input(input->host, input->interconnect);
    else
        ready = (next >= input->next_look && look(input, now)) ||
                (input->listened && input->host->paced && keep_pace(input, now, next));
    if (ready)
        take_input(input, now);
}
