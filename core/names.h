/* What people call exceptions and interrupt sources. Any thread may call these. */
#ifndef CORE_NAMES_H
#define CORE_NAMES_H

#include "base/text.h"
#include "vzsim_event.h"

/* The manual's mnemonic for Cause.ExcCode or a VZSIM_CODE_; for a Guest Exit, that of GuestCtl0.GExcCode. */
const char *exception_mnemonic(uint32_t code, uint32_t guest_code);

/* Such as "source 12", "doorbell 3" and "guest timer". */
void text_add_source(struct text *text, uint32_t source);

#endif
