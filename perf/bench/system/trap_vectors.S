#include "system/vectors.h"

        begin_vectors
        return_in_root
        .org    VECTOR_GENERAL
        count_and_return
END(vectors)
