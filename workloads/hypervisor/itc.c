/*
 * Messages between the hosts of one core, through its inter-thread communication cells. Each host has a FIFO cell for
 * pointers, and a semaphore cell that counts the room in it. So no access ever blocks, which root could not afford.
 */
#include "hypervisor/internal.h"

#define ITC_BASE   0x1c000000u /* free on the board; each core sees its own cells here */
#define ITC_ENABLE BIT(0)

enum { FIFO_CELLS = 16, CELLS = 32, CELL_SIZE = 128, FIFO_DEPTH = 4, SMALLEST_BLOCK = 1024 };
enum { ADDRESS_MAP0 = 0, ADDRESS_MAP1 = 8 };
enum { CACHE_INDEX_STORE_TAG_D = 0x09 };
enum view { VIEW_EMPTY_FULL_TRY = 0x18, VIEW_PV_TRY = 0x28 };

static volatile uint32_t *cell(uint32_t first, const struct host *host, enum view view)
{
    return &DEVICE(ITC_BASE + (first + vpe_of_host(host) % hypervisor.vpes_per_core) * CELL_SIZE + view);
}

static volatile uint32_t *fifo(const struct host *host)
{
    return cell(0, host, VIEW_EMPTY_FULL_TRY);
}

/* A load takes one, or gives 0. A store adds one. */
static volatile uint32_t *room(const struct host *host)
{
    return cell(FIFO_CELLS, host, VIEW_PV_TRY);
}

static void write_address_map(uint32_t index, uint32_t value)
{
    mtc0(CP0_DTAGLO, value);
    __asm__ volatile("ehb; cache %0, 0(%1)" : : "i"(CACHE_INDEX_STORE_TAG_D), "r"(KSEG0 + index) : "memory");
}

/* Every host of the core writes the same map, so none has to wait for another. */
void itc_init(const struct host *host)
{
    uint32_t errctl = mfc0(CP0_ERRCTL);

    mtc0(CP0_ERRCTL, errctl | ERRCTL_ITC);
    write_address_map(ADDRESS_MAP1, CELLS * CELL_SIZE - SMALLEST_BLOCK);
    write_address_map(ADDRESS_MAP0, ITC_BASE | ITC_ENABLE);
    mtc0(CP0_ERRCTL, errctl);
    for (uint32_t i = 0; i < FIFO_DEPTH; i++)
        *room(host) = 1;
}

bool itc_send(const struct host *host, const struct host *target, struct message *message)
{
    if (host->vpe / hypervisor.vpes_per_core != vpe_of_host(target) / hypervisor.vpes_per_core || !*room(target))
        return false;
    message->next = NULL;
    instruction(sync);
    *fifo(target) = (uint32_t)message;
    return true;
}

struct message *itc_receive(struct host *host)
{
    struct message *message = (struct message *)*fifo(host);

    if (message) {
        *room(host) = 1;
        instruction(sync);
        host->counts.itc_messages++;
    }
    return message;
}
