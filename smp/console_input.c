#include "smp/console_input.h"

#include <string.h>

enum { LOOK_CYCLES = 100000, MICROSECONDS_A_SECOND = 1000000 };

/* In microseconds. Shorter naps cost the host more than they are worth; after a longer one, Ctrl-C would feel slow. */
enum { SHORTEST_NAP = 1000, LONGEST_NAP = 20000 };

static bool host_is_ready(const struct vzsim_console *host, uint32_t microseconds)
{
    return !host->ready || host->ready(host->context, microseconds);
}

/* Waits until the host's `read` would not. False if the machine halts first. */
static bool await_input(const struct vzsim_console *host, const struct interconnect *interconnect)
{
    while (!host_is_ready(host, LONGEST_NAP))
        if (interconnect_halted(interconnect))
            return false;
    return true;
}

size_t console_read(struct console *console, const struct interconnect *interconnect, uint8_t *bytes, size_t size)
{
    const struct vzsim_console *host = &console->host;
    pthread_mutex_lock(&console->read_lock);
    console->was_read = true;
    const size_t count = host->read && await_input(host, interconnect) ? host->read(host->context, bytes, size) : 0;
    pthread_mutex_unlock(&console->read_lock);
    return count;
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
    const struct vzsim_console *host = &input->console->host;
    const size_t room = min_u64(uart_room(input->uart), sizeof input->bytes);
    if (!room || input->count)
        return;
    input->count = host->read(host->context, input->bytes, room);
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
    return host_is_ready(&input->console->host, (uint32_t)nap);
}

/* Once UHI has read, the host is asked even if the UART takes nothing: it may be watching for a key that ends the run.
 */
static bool look(struct console_input *input, uint64_t now)
{
    input->next_look = now + LOOK_CYCLES;
    input->listened |= input->uart && uart_listens(input->uart);
    const bool ready = (input->listened || input->console->was_read) && host_is_ready(&input->console->host, 0);
    return ready && input->listened;
}

void console_input_serve(void *context, uint64_t now, uint64_t next)
{
    struct console_input *input = context;
    const struct vzsim_console *host = &input->console->host;
    if (!host->read || input->ended)
        return;

    bool ready = false;
    if (next == NEVER)
        ready = input->uart && uart_interrupts_on_input(input->uart) && await_input(host, input->interconnect);
    else
        ready = (next >= input->next_look && look(input, now)) ||
                (input->listened && host->paced && keep_pace(input, now, next));
    if (ready)
        take_input(input, now);
}
