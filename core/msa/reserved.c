/* The holes in MSA's encodings. Each has a row in core/isa/msa.def, ahead of the instruction that would match it. */
#include "core/exception.h"
#include "core/msa/msa.h"

enum step op_reserved_msa(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return raise_reserved(vpe);
}

#define HOLE(name)                                                                                                     \
    enum step op_msa_no_##name(struct vpe *vpe, uint32_t word)                                                         \
    {                                                                                                                  \
        return op_reserved_msa(vpe, word);                                                                             \
    }

HOLE(bit_format)
HOLE(sat_format)
HOLE(shf_d)
HOLE(dotp_b)
HOLE(hadd_b)
HOLE(fill_d)
HOLE(copy_d)
HOLE(copy_u_w)
HOLE(insert_d)
HOLE(element)
HOLE(wide_element)
HOLE(byte_element)
HOLE(half_element)
HOLE(word_element)
