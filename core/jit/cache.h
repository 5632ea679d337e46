/*
 * The code cache that all VPEs share. Finding code takes no lock. Everything that changes the cache holds `lock`, and
 * what it retires is freed after an RCU grace period, by when every VPE has been told to drop its pointers to it.
 */
#ifndef CORE_JIT_CACHE_H
#define CORE_JIT_CACHE_H

#include <pthread.h>
#include <urcu/urcu-qsbr.h>

#include <urcu/rculfhash.h>

#include "interconnect/memory.h"

/* The translations of one frame at one virtual page. They may jump straight to each other, so they die together. */
struct code_page {
    _Atomic uint32_t entries[PAGE_WORDS]; /* by word: where its code starts in the area, or 0 */
    _Atomic uint64_t key;
    uint32_t segments; /* a bit for each that holds some of its code */
    struct code_page *next;
    struct code_cache *cache;
    struct cds_lfht_node node;
    struct rcu_head retirement;
};

/* The area is filled a segment at a time, and the oldest is emptied to make room. */
enum { CACHE_SEGMENTS = 8, CACHE_STUB_BYTES = 4096, CACHE_FRAME_BUCKETS = 1024 };

struct segment {
    atomic_bool draining; /* its code is retired, but may still be running */
    struct code_cache *cache;
    struct rcu_head retirement;
};

struct code_cache {
    uint8_t *writable;
    uint8_t *executable; /* the same bytes; the first CACHE_STUB_BYTES are never reused */
    uint32_t bytes;
    struct memory *memory;
    struct cds_lfht *table;

    pthread_mutex_t lock;
    uint32_t segment;
    uint32_t at, end; /* the room left in it */
    bool has_retired, has_wrapped;
    struct segment segments[CACHE_SEGMENTS];
    struct code_page *by_frame[CACHE_FRAME_BUCKETS];
    uint32_t additions[CACHE_FRAME_BUCKETS]; /* how many pages each list has ever gained */
};

bool cache_init(struct code_cache *cache, struct memory *memory, uint32_t bytes);
void cache_finish(struct code_cache *cache);

/* For a thread that RCU knows to be online. */
struct code_page *cache_find(struct code_cache *cache, uint32_t frame, uint32_t address);

/* Must come before each quiescent state. */
void cache_leave(struct code_cache *cache);

/* The rest need the lock. */

/* Finds the page or adds it, and notes that the current segment is to hold code for it. NULL if there is no room. */
struct code_page *cache_page_for_code(struct code_cache *cache, uint32_t frame, uint32_t address);

/* Moves on to the next segment, if it has drained. */
void cache_make_room(struct code_cache *cache);

/* Returns a ticket for cache_unwatch_frame. */
uint32_t cache_retire_frame(struct code_cache *cache, uint32_t frame);

/* Once no VPE runs the retired code: stops watching the frame, unless it may have been translated again since. */
void cache_unwatch_frame(struct code_cache *cache, uint32_t frame, uint32_t ticket);

#endif
