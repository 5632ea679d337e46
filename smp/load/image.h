/* Puts an ELF file into a machine that has not run yet, or says what the file is instead. */
#ifndef SMP_IMAGE_H
#define SMP_IMAGE_H

#include "base/error.h"
#include "interconnect/memory.h"
#include "smp/load/symbols.h"
#include "smp/settings/settings.h"

enum { IMAGE_LIMIT_MIB = 1024 };

struct image {
    uint32_t entry;
    uint32_t end; /* the physical address past its last byte of RAM */
    struct symbols symbols;
};

/* Memory is still zero, so .bss is not touched. The error does not name the file. Finish the symbols in any case. */
bool image_load(struct image *image, struct memory *memory, const struct settings *settings, const uint8_t *bytes,
                size_t size, struct vzsim_error *error);

/* A program runs without its symbols, so a damaged table is passed over. False only if the host has no room. */
struct Elf;
bool image_read_symbols(struct symbols *symbols, struct Elf *elf);

/* Takes the symbols of another ELF file, which is not loaded, in place of the image's. libelf may write to `bytes`. */
bool image_replace_symbols(struct image *image, uint8_t *bytes, size_t size, struct vzsim_error *error);

bool image_is_elf(const uint8_t *bytes, size_t size);

/* Whether the header is that of a bare-metal program for this processor. */
bool image_check_header(const uint8_t *bytes, size_t size, struct vzsim_error *error);

#endif
