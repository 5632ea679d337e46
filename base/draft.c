#include "base/draft.h"

#include <stdlib.h>
#include <string.h>

/* Unlike open_memstream's, its failure marks the stream, so that a text with a hole cannot pass for whole. */
static ssize_t draft_append(void *cookie, const char *bytes, size_t size)
{
    struct draft *draft = cookie;
    if (size >= draft->room - draft->size) {
        const size_t room = 2 * (draft->size + size) + 1;
        char *larger = realloc(draft->text, room);
        if (!larger)
            return 0;
        draft->text = larger;
        draft->room = room;
    }
    memcpy(draft->text + draft->size, bytes, size);
    draft->size += size;
    draft->text[draft->size] = '\0';
    return (ssize_t)size;
}

bool draft_open(struct draft *draft, struct vzsim_error *error)
{
    *draft = (struct draft){.text = calloc(1, 1), .room = 1};
    if (draft->text)
        draft->stream = fopencookie(draft, "w", (cookie_io_functions_t){.write = draft_append});
    if (draft->stream)
        return true;
    free(draft->text);
    draft->text = NULL;
    return OUT_OF_MEMORY(error);
}

void draft_need(FILE *stream, bool made)
{
    /* The one way to set a stream's error indicator is to misuse it. */
    if (!made)
        (void)fgetc(stream);
}

char *draft_close(struct draft *draft, struct vzsim_error *error)
{
    const bool written = !ferror(draft->stream);
    if (fclose(draft->stream) == 0 && written)
        return draft->text;
    free(draft->text);
    (void)OUT_OF_MEMORY(error);
    return NULL;
}
