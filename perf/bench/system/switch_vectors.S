/* Guests 1 and 2 run the same code on the same registers, so the GuestID is all that changes. */
#include "system/vectors.h"

        begin_vectors
        return_in_root
        .org    VECTOR_GENERAL
        mfc0    k1, CP0_GUESTCTL1
        xori    k1, 1 ^ 2
        mtc0    k1, CP0_GUESTCTL1
        count_and_return
END(vectors)
