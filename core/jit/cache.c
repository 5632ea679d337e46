#include "core/jit/cache.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/rng.h"

/* ThreadSanitizer cannot see into liburcu, so it is told the order that a grace period gives. */
#if defined(__SANITIZE_THREAD__)
#define UNDER_TSAN
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define UNDER_TSAN
#endif
#endif
#ifdef UNDER_TSAN
#include <sanitizer/tsan_interface.h>
#define BEFORE_GRACE_PERIOD(token) __tsan_release(token)
#define AFTER_GRACE_PERIOD(token)  __tsan_acquire(token)
#else
#define BEFORE_GRACE_PERIOD(token) ((void)(token))
#define AFTER_GRACE_PERIOD(token)  ((void)(token))
#endif

enum { TABLE_BUCKETS = 1024 };

static uint8_t *map_view(int file, uint32_t bytes, int protection)
{
    void *view = mmap(NULL, bytes, protection, MAP_SHARED, file, 0);
    return view == MAP_FAILED ? NULL : view;
}

static void open_segment(struct code_cache *cache, uint32_t segment)
{
    const uint32_t size = (cache->bytes - CACHE_STUB_BYTES) / CACHE_SEGMENTS;
    cache->segment = segment;
    cache->at = CACHE_STUB_BYTES + segment * size;
    cache->end = cache->at + size;
}

bool cache_init(struct code_cache *cache, struct memory *memory, uint32_t bytes)
{
    cache->memory = memory;
    cache->bytes = bytes;
    pthread_mutex_init(&cache->lock, NULL);
    open_segment(cache, 0);

    /* Two views, so that no page is ever both writable and executable. */
    const int file = memfd_create("vzsim code", MFD_CLOEXEC);
    if (file < 0)
        return false;
    if (ftruncate(file, bytes) == 0) {
        cache->writable = map_view(file, bytes, PROT_READ | PROT_WRITE);
        cache->executable = map_view(file, bytes, PROT_READ | PROT_EXEC);
    }
    close(file);
    cache->table = cds_lfht_new_flavor(TABLE_BUCKETS, TABLE_BUCKETS, TABLE_BUCKETS, 0, &urcu_qsbr_flavor, NULL);
    return cache->writable && cache->executable && cache->table;
}

void cache_finish(struct code_cache *cache)
{
    if (cache->has_retired) {
        urcu_qsbr_barrier();
        AFTER_GRACE_PERIOD(cache);
    }
    for (uint32_t bucket = 0; bucket < CACHE_FRAME_BUCKETS; bucket++)
        for (struct code_page *page = cache->by_frame[bucket], *next = NULL; page; page = next) {
            next = page->next;
            cds_lfht_del(cache->table, &page->node);
            free(page);
        }
    if (cache->table)
        cds_lfht_destroy(cache->table, NULL);
    if (cache->writable)
        munmap(cache->writable, cache->bytes);
    if (cache->executable)
        munmap(cache->executable, cache->bytes);
    pthread_mutex_destroy(&cache->lock);
}

void cache_leave(struct code_cache *cache)
{
    BEFORE_GRACE_PERIOD(cache);
}

static uint64_t make_key(uint32_t frame, uint32_t address)
{
    return (uint64_t)frame << 32 | (address & ~PAGE_OFFSET);
}

static uint32_t frame_of(const struct code_page *page)
{
    return (uint32_t)(atomic_load_explicit(&page->key, memory_order_relaxed) >> 32);
}

static int matches(struct cds_lfht_node *node, const void *key)
{
    const struct code_page *page = CONTAINER_OF(node, struct code_page, node);
    return atomic_load_explicit(&page->key, memory_order_acquire) == *(const uint64_t *)key;
}

struct code_page *cache_find(struct code_cache *cache, uint32_t frame, uint32_t address)
{
    const uint64_t key = make_key(frame, address);
    struct cds_lfht_iter found;
    cds_lfht_lookup(cache->table, mix64(key), matches, &key, &found);
    struct cds_lfht_node *node = cds_lfht_iter_get_node(&found);
    return node ? CONTAINER_OF(node, struct code_page, node) : NULL;
}

static struct code_page *add_page(struct code_cache *cache, uint32_t frame, uint32_t address)
{
    /* A page counts against the segment, so that the cache's size bounds these too. */
    struct code_page *page = cache->end - cache->at >= sizeof *page ? calloc(1, sizeof *page) : NULL;
    if (!page)
        return NULL;
    cache->end -= (uint32_t)sizeof *page;

    const uint64_t key = make_key(frame, address);
    struct code_page **bucket = &cache->by_frame[frame % CACHE_FRAME_BUCKETS];
    page->cache = cache;
    page->next = *bucket;
    *bucket = page;
    cache->additions[frame % CACHE_FRAME_BUCKETS]++;
    cds_lfht_node_init(&page->node);
    atomic_store_explicit(&page->key, key, memory_order_release);
    cds_lfht_add(cache->table, mix64(key), &page->node);
    return page;
}

struct code_page *cache_page_for_code(struct code_cache *cache, uint32_t frame, uint32_t address)
{
    struct code_page *page = cache_find(cache, frame, address);
    if (!page)
        page = add_page(cache, frame, address);
    if (page)
        page->segments |= BIT(cache->segment);
    return page;
}

static void after_grace_period(struct code_cache *cache, struct rcu_head *head, void (*callback)(struct rcu_head *))
{
    cache->has_retired = true;
    BEFORE_GRACE_PERIOD(head);
    BEFORE_GRACE_PERIOD(cache);
    urcu_qsbr_call_rcu(head, callback);
}

static void free_page(struct rcu_head *head)
{
    AFTER_GRACE_PERIOD(head);
    struct code_page *page = CONTAINER_OF(head, struct code_page, retirement);
    AFTER_GRACE_PERIOD(page->cache);
    free(page);
}

static void reuse_segment(struct rcu_head *head)
{
    AFTER_GRACE_PERIOD(head);
    struct segment *segment = CONTAINER_OF(head, struct segment, retirement);
    struct code_cache *cache = segment->cache;
    AFTER_GRACE_PERIOD(cache);
    atomic_store(&segment->draining, false);
    BEFORE_GRACE_PERIOD(cache);
}

static void retire(struct code_cache *cache, struct code_page **link)
{
    struct code_page *page = *link;
    *link = page->next;
    cds_lfht_del(cache->table, &page->node);
    memory_revoke_fetches(cache->memory, NULL, frame_of(page));
    after_grace_period(cache, &page->retirement, free_page);
}

uint32_t cache_retire_frame(struct code_cache *cache, uint32_t frame)
{
    for (struct code_page **link = &cache->by_frame[frame % CACHE_FRAME_BUCKETS]; *link;)
        if (frame_of(*link) == frame)
            retire(cache, link);
        else
            link = &(*link)->next;
    return cache->additions[frame % CACHE_FRAME_BUCKETS];
}

void cache_unwatch_frame(struct code_cache *cache, uint32_t frame, uint32_t ticket)
{
    if (cache->additions[frame % CACHE_FRAME_BUCKETS] == ticket)
        memory_forget_code(cache->memory, frame);
}

static void drain(struct code_cache *cache, uint32_t index)
{
    struct segment *segment = &cache->segments[index];
    for (uint32_t bucket = 0; bucket < CACHE_FRAME_BUCKETS; bucket++)
        for (struct code_page **link = &cache->by_frame[bucket]; *link;)
            if ((*link)->segments & BIT(index))
                retire(cache, link);
            else
                link = &(*link)->next;
    segment->cache = cache;
    atomic_store(&segment->draining, true);
    after_grace_period(cache, &segment->retirement, reuse_segment);
}

void cache_make_room(struct code_cache *cache)
{
    const uint32_t next = (cache->segment + 1) % CACHE_SEGMENTS;
    cache->at = cache->end;
    if (atomic_load(&cache->segments[next].draining))
        return;
    open_segment(cache, next);
    /* One segment drains ahead of need, so that translation seldom has to wait. */
    cache->has_wrapped |= next == CACHE_SEGMENTS - 1;
    if (cache->has_wrapped)
        drain(cache, (next + 1) % CACHE_SEGMENTS);
}
