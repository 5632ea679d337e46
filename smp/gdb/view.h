/* Memory as the debugger sees it. Nothing here raises an exception or touches a device. For a stopped machine. */
#ifndef SMP_GDB_VIEW_H
#define SMP_GDB_VIEW_H

#include "core/mmu.h"

/* Whose addresses. */
enum view { VIEW_RUNNING, VIEW_ROOT, VIEW_GUEST, VIEW_PHYSICAL, VIEWS };

/* A kernel's, whom RI does not stop. */
struct mmu_view view_for_mmu(const struct vpe *vpe, enum view view);

/* How many of the first bytes are RAM or ROM. A write ignores the TLBs' protection. */
size_t view_read(const struct vpe *vpe, enum view view, uint32_t address, uint8_t *bytes, size_t size);
size_t view_write(const struct vpe *vpe, enum view view, uint32_t address, const uint8_t *bytes, size_t size);

#endif
