/* The mapping itself, and access to it from outside a run. */
#include "interconnect/memory.h"

#include <string.h>

#include "base/reserve.h"
#include "base/rng.h"
#include "interconnect/page.h"

/* Linux has had it since 6.1, and older ones refuse it harmlessly. */
#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25
#endif

enum { HUGE_FRAMES = 512 };

static size_t frames(const struct memory *memory)
{
    return memory->size >> PAGE_BITS;
}

/* In whole huge pages, which Linux then aligns. */
static size_t host_bytes(const struct memory *memory)
{
    return (frames(memory) / HUGE_FRAMES + 1) * HUGE_FRAMES * PAGE_BYTES;
}

static size_t pages_bytes(const struct memory *memory)
{
    return frames(memory) * sizeof(struct page);
}

static size_t lines_bytes(const struct memory *memory)
{
    return memory->size / LINE_BYTES * sizeof(uint64_t);
}

static size_t written_bytes(const struct memory *memory)
{
    return host_bytes(memory) / PAGE_BYTES / 8;
}

/* Where the program fills memory densely, a huge page saves the host most of its faults and TLB misses. */
static void consider_huge_page(const struct memory *memory, uint32_t frame)
{
    const uint32_t first = frame - frame % HUGE_FRAMES;
    int written = 0;
    for (uint32_t group = first / 64; group < (first + HUGE_FRAMES) / 64; group++)
        written += __builtin_popcountll(atomic_load_explicit(&memory->written[group], memory_order_relaxed));
    if (written == HUGE_FRAMES / 4)
        madvise(memory->host + ((size_t)first << PAGE_BITS), (size_t)HUGE_FRAMES << PAGE_BITS, MADV_COLLAPSE);
}

void page_note_written(struct memory *memory, uint32_t frame)
{
    const uint64_t bit = UINT64_C(1) << (frame % 64);
    if (atomic_load_explicit(&memory->written[frame / 64], memory_order_relaxed) & bit)
        return;
    atomic_fetch_or(&memory->written[frame / 64], bit);
    consider_huge_page(memory, frame);
}

bool memory_init(struct memory *memory, uint32_t size, struct port *const *ports, bool owned)
{
    *memory = (struct memory){.size = size, .ports = ports, .owned = owned};
    memory->host = reserve(host_bytes(memory));
    memory->pages = reserve(pages_bytes(memory));
    memory->lines = reserve(lines_bytes(memory));
    memory->written = reserve(written_bytes(memory));
    if (memory->host && memory->pages && memory->lines && memory->written)
        return true;
    memory_finish(memory);
    return false;
}

void memory_finish(struct memory *memory)
{
    unreserve(memory->host, host_bytes(memory));
    unreserve(memory->pages, pages_bytes(memory));
    unreserve((void *)memory->lines, lines_bytes(memory));
    unreserve((void *)memory->written, written_bytes(memory));
    *memory = (struct memory){0};
}

bool memory_add_window(struct memory *memory, struct memory_window window)
{
    if (memory->window_count == MEMORY_MAX_WINDOWS)
        return false;
    memory->windows[memory->window_count++] = window;
    return true;
}

static bool is_memory(const struct memory *memory, uint32_t address, size_t size)
{
    if (size > (uint64_t)UINT32_MAX + 1 - address)
        return false;
    for (uint64_t at = address; at < (uint64_t)address + size;) {
        const struct memory_window *window = memory_window_at(memory, (uint32_t)at);
        if (!window)
            return false;
        at = (uint64_t)window->address + window->size;
    }
    return true;
}

/* The place of an address in memory, and how much of `size` lies in its page. */
static uint32_t next_piece(const struct memory *memory, uint32_t address, size_t size, uint32_t *place)
{
    *place = window_place(memory_window_at(memory, address), address);
    return (uint32_t)min_u64(size, PAGE_BYTES - (address & PAGE_OFFSET));
}

bool memory_read(struct memory *memory, uint32_t address, void *bytes, size_t size)
{
    if (!is_memory(memory, address, size))
        return false;
    for (size_t done = 0; done < size;) {
        uint32_t place = 0;
        const uint32_t piece = next_piece(memory, address + (uint32_t)done, size - done, &place);
        memcpy((uint8_t *)bytes + done, memory->host + place, piece);
        done += piece;
    }
    return true;
}

bool memory_write(struct memory *memory, uint32_t address, const void *bytes, size_t size)
{
    if (!is_memory(memory, address, size))
        return false;
    for (size_t done = 0; done < size;) {
        uint32_t place = 0;
        const uint32_t piece = next_piece(memory, address + (uint32_t)done, size - done, &place);
        memcpy(memory->host + place, (const uint8_t *)bytes + done, piece);
        page_note_written(memory, place >> PAGE_BITS);
        monitor_note_write(memory, place, piece);
        done += piece;
    }
    return true;
}

/* 0 for a page of zeroes, so that it does not matter whether one was ever touched. Four lanes keep the host busy. */
static uint64_t hash_page(const uint8_t *page)
{
    uint64_t lanes[4] = {0};
    for (size_t offset = 0; offset < PAGE_BYTES; offset += sizeof lanes)
        for (size_t i = 0; i < COUNT_OF(lanes); i++) {
            const uint64_t mixed = (lanes[i] ^ host_load(page + offset + 8 * i, 8)) * UINT64_C(0x9e3779b97f4a7c15);
            lanes[i] = mixed ^ (mixed >> 29);
        }
    return mix64(mix64(mix64(mix64(lanes[0]) ^ lanes[1]) ^ lanes[2]) ^ lanes[3]);
}

uint64_t memory_hash(const struct memory *memory)
{
    uint64_t hash = 0;
    for (size_t group = 0; group <= frames(memory) / 64; group++)
        for (uint64_t bits = atomic_load(&memory->written[group]); bits; bits &= bits - 1) {
            const size_t frame = group * 64 + (size_t)__builtin_ctzll(bits);
            const uint64_t page = hash_page(memory->host + (frame << PAGE_BITS));
            if (page)
                hash = hash_add(hash_add(hash, frame), page);
        }
    return hash;
}
