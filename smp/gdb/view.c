#include "smp/gdb/view.h"

struct mmu_view view_for_mmu(const struct vpe *vpe, enum view view)
{
    const bool guest = view == VIEW_GUEST || (view == VIEW_RUNNING && vpe->in_guest);
    return (struct mmu_view){.guest = guest,
                             .guest_id = (uint8_t)bits_if(guest, field_get(vpe->root.guestctl1, GUESTCTL1_ID)),
                             .reads_nothing = true,
                             .privilege = KERNEL};
}

/* How many of the bytes lie in the first one's page; 0 if it is not mapped. */
static size_t find_piece(const struct vpe *vpe, enum view view, uint32_t address, size_t size, uint32_t *physical)
{
    struct translation translation = {.physical = address};
    struct mmu_fault fault;
    if (view != VIEW_PHYSICAL &&
        !mmu_translate(vpe, view_for_mmu(vpe, view), address, ACCESS_LOAD, &translation, &fault))
        return 0;
    *physical = translation.physical;
    return min_u64(size, PAGE_BYTES - (address & PAGE_OFFSET));
}

size_t view_read(const struct vpe *vpe, enum view view, uint32_t address, uint8_t *bytes, size_t size)
{
    for (size_t done = 0;;) {
        uint32_t physical = 0;
        const size_t piece = find_piece(vpe, view, address + (uint32_t)done, size - done, &physical);
        if (!piece || !memory_read(&vpe->cpu->interconnect->memory, physical, bytes + done, piece))
            return done;
        done += piece;
    }
}

size_t view_write(const struct vpe *vpe, enum view view, uint32_t address, const uint8_t *bytes, size_t size)
{
    for (size_t done = 0;;) {
        uint32_t physical = 0;
        const size_t piece = find_piece(vpe, view, address + (uint32_t)done, size - done, &physical);
        if (!piece || !memory_write(&vpe->cpu->interconnect->memory, physical, bytes + done, piece))
            return done;
        done += piece;
    }
}
