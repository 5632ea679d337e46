/*
 * A quantum has a parallel phase, in which the workers share out the VPEs that are due, and then a serial phase for
 * those that stalled. Whichever worker finishes last runs the serial phase and opens the next quantum, so nobody
 * waits for a thread that has nothing to do.
 */
#include "smp/engine/engine.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>

#include "base/clock.h"
#include "base/reserve.h"
#include "core/jit/jit.h"
#include "smp/engine/agenda.h"
#include "smp/engine/coherent_timing.h"
#include "smp/engine/governor.h"
#include "smp/engine/placement.h"

enum {
    TURN_COST = 200,            /* what a VPE's turn costs the host, in instructions' worth */
    SPINS_BEFORE_SLEEP = 24000, /* a few long quanta of host time */
    WORKER_STACK = 1024 * 1024, /* there may be 1024 of them */
};

/* The part of a worker's queue not yet taken. Its owner takes from the front and others from the back. */
#define QUEUE_FRONT BITS(15, 0)
#define QUEUE_BACK  BITS(31, 16)

struct worker {
    _Alignas(HOST_LINE) _Atomic uint32_t queue;
    _Atomic uint32_t calls;
    atomic_bool sleeping;
    struct vpe **vpes;
    _Alignas(HOST_LINE) uint32_t filled;
    uint32_t calls_heard;
    uint32_t index;
    struct engine *engine;
    pthread_t thread;
    sem_t alarm;
};

struct tally {
    uint32_t vpes;
    uint64_t retired, work;
};

struct engine {
    struct cpu *cpu;
    struct interconnect *interconnect;
    struct engine_config config;
    struct placement *placement;
    struct worker *workers;
    uint32_t patience; /* spins before an idle worker sleeps */
    uint64_t until;
    uint16_t home[MAX_VPES];
    struct vpe *queued[MAX_VPES]; /* the workers' queues, end to end */

    /* Owned by whoever is between quanta. */
    struct agenda agenda;
    struct governor governor;
    struct vpe *serial_order[MAX_VPES];

    _Alignas(HOST_LINE) _Atomic uint32_t outstanding;
    _Atomic uint64_t work, instructions;
    _Atomic uint64_t cycles;
    _Alignas(HOST_LINE) atomic_bool finished;
};

uint32_t engine_host_processors(void)
{
    cpu_set_t set;
    return sched_getaffinity(0, sizeof set, &set) == 0 ? (uint32_t)CPU_COUNT(&set) : 1;
}

static void run_vpe(struct engine *engine, struct vpe *vpe, enum phase phase, struct tally *tally)
{
    const struct agenda *agenda = &engine->agenda;
    const uint64_t retired = vpe_retired(vpe);
    const uint64_t skipped = vpe->spin.skipped;
    vpe->port.phase = phase;
    vpe->port.alone = agenda->due_count == 1;
    /* With a thread for each, spinning for real sees another's store soonest. */
    vpe->spin.enabled = phase != PHASE_FREE || agenda->due_count > engine->config.threads || !engine->patience;
    vpe_run(vpe, agenda->limit);
    vpe->port.phase = PHASE_SERIAL;
    tally->vpes++;
    tally->retired += vpe_retired(vpe) - retired;
    tally->work += vpe_retired(vpe) - retired - (vpe->spin.skipped - skipped) + TURN_COST;
}

static enum phase parallel_phase(const struct engine *engine)
{
    return engine->config.deterministic ? PHASE_FROZEN : PHASE_FREE;
}

static void run_here(struct engine *engine, struct vpe *const *vpes, uint32_t count, enum phase phase,
                     struct tally *tally)
{
    for (uint32_t i = 0; i < count; i++)
        run_vpe(engine, vpes[i], phase, tally);
}

static void call(struct worker *worker)
{
    atomic_fetch_add(&worker->calls, 1);
    if (atomic_load(&worker->sleeping) && atomic_exchange(&worker->sleeping, false))
        sem_post(&worker->alarm);
}

static void await_call(struct worker *worker)
{
    const struct engine *engine = worker->engine;
    for (uint32_t spins = 0, yields = 0; spins < engine->patience && atomic_load(&worker->calls) == worker->calls_heard;
         spins++, yields = 0)
        spin_once(&yields);
    if (atomic_load(&worker->calls) == worker->calls_heard) {
        atomic_store(&worker->sleeping, true);
        /* Whoever clears `sleeping` owes the semaphore a post, unless it is the sleeper itself. */
        if (atomic_load(&worker->calls) == worker->calls_heard || !atomic_exchange(&worker->sleeping, false)) {
            if (engine->cpu->jit)
                jit_thread_pause(engine->cpu->jit);
            while (sem_wait(&worker->alarm) != 0 && errno == EINTR) {
            }
            if (engine->cpu->jit)
                jit_thread_resume(engine->cpu->jit);
        }
    }
    worker->calls_heard = atomic_load(&worker->calls);
}

/* The caller counts as one more outstanding VPE, so that the quantum cannot end before all of it is handed out. */
static void hand_out(struct engine *engine, const struct worker *self)
{
    const struct agenda *agenda = &engine->agenda;
    atomic_store(&engine->outstanding, agenda->due_count + 1);
    for (uint32_t i = 0; i < agenda->due_count; i++) {
        struct worker *home = &engine->workers[engine->home[agenda->due[i]->port.id]];
        home->vpes[home->filled++] = agenda->due[i];
    }
    uint32_t surplus = 0;
    for (uint32_t i = 0; i < agenda->due_count; i++) {
        struct worker *home = &engine->workers[engine->home[agenda->due[i]->port.id]];
        if (!home->filled) {
            surplus++;
            continue;
        }
        atomic_store(&home->queue, field_make(QUEUE_BACK, home->filled));
        home->filled = 0;
        if (home != self)
            call(home);
    }
    /* Workers with no VPE of their own awake can take some of the others'. */
    for (uint32_t i = 0; surplus && i < engine->config.threads; i++) {
        struct worker *worker = &engine->workers[i];
        if (worker != self && !atomic_load_explicit(&worker->queue, memory_order_relaxed)) {
            call(worker);
            surplus--;
        }
    }
}

static struct vpe *take(struct worker *from, bool own)
{
    uint32_t queue = atomic_load(&from->queue);
    while (queue) {
        const uint32_t front = field_get(queue, QUEUE_FRONT) + own;
        const uint32_t back = field_get(queue, QUEUE_BACK) - !own;
        const uint32_t left = bits_if(front != back, field_make(QUEUE_FRONT, front) | field_make(QUEUE_BACK, back));
        if (atomic_compare_exchange_weak(&from->queue, &queue, left))
            return from->vpes[own ? front - 1 : back];
    }
    return NULL;
}

/* Runs what it can of the parallel phase. True if that ended it. */
static bool work(struct worker *self, uint32_t held)
{
    struct engine *engine = self->engine;
    const uint32_t queues = engine->config.per_vpe ? 1 : engine->config.threads;
    struct tally tally = {.vpes = held};
    for (uint32_t i = 0; i < queues; i++) {
        struct worker *from = &engine->workers[(self->index + i) % engine->config.threads];
        for (struct vpe *vpe = take(from, i == 0); vpe; vpe = take(from, i == 0))
            run_vpe(engine, vpe, parallel_phase(engine), &tally);
    }
    if (!tally.vpes)
        return false;
    atomic_fetch_add_explicit(&engine->instructions, tally.retired, memory_order_relaxed);
    atomic_fetch_add_explicit(&engine->work, tally.work, memory_order_relaxed);
    return atomic_fetch_sub(&engine->outstanding, tally.vpes) == tally.vpes;
}

static void add_instructions(struct engine *engine, uint64_t retired)
{
    const uint64_t before = atomic_load_explicit(&engine->instructions, memory_order_relaxed);
    atomic_store_explicit(&engine->instructions, before + retired, memory_order_relaxed);
}

static void close_quantum(struct engine *engine, uint64_t parallel_work)
{
    struct tally tally = {0};
    const uint32_t stalled = agenda_serial_order(&engine->agenda, engine->serial_order);
    run_here(engine, engine->serial_order, stalled, PHASE_SERIAL, &tally);
    add_instructions(engine, tally.retired);
    if (engine->config.coherent)
        coherent_merge_caches(&engine->agenda);
    /* A lone VPE's work cannot be shared, however much it is. */
    governor_note(&engine->governor, engine->agenda.due_count > 1 ? parallel_work : 0, tally.work,
                  governor_is_timing(&engine->governor) ? host_nanoseconds() : 0);
}

/* False when the run is over. */
static bool open_quantum(struct engine *engine)
{
    struct agenda *agenda = &engine->agenda;
    uint64_t next = agenda_review(agenda);
    if (engine->config.between_quanta && !interconnect_halted(engine->interconnect)) {
        engine->config.between_quanta(engine->config.context, min_u64(next, max_u64(agenda->start, agenda->limit)),
                                      next);
        next = agenda_review(agenda);
    }
    if (next == NEVER)
        interconnect_halt(engine->interconnect, HALT_ASLEEP, 0);
    else if (next >= engine->until)
        interconnect_halt(engine->interconnect, HALT_CYCLE_LIMIT, 0);
    if (interconnect_halted(engine->interconnect))
        return false;
    atomic_store_explicit(&engine->cycles, next, memory_order_relaxed);
    agenda_open(agenda, next, engine->until);
    if (engine->config.coherent)
        coherent_set_paces(agenda, engine->config.coherent->issue_width);
    return true;
}

static bool worth_sharing(const struct engine *engine, const struct worker *self)
{
    const struct agenda *agenda = &engine->agenda;
    if (engine->config.per_vpe)
        return agenda->due_count > 1 || engine->home[agenda->due[0]->port.id] != self->index;
    return engine->config.threads > 1 && agenda->due_count > 1 && governor_shares(&engine->governor);
}

static void finish(struct engine *engine)
{
    atomic_store(&engine->finished, true);
    for (uint32_t i = 0; i < engine->config.threads; i++)
        call(&engine->workers[i]);
}

/* Opens quantum after quantum, for as long as this worker is the last to finish each. */
static void lead(struct worker *self)
{
    struct engine *engine = self->engine;
    const struct agenda *agenda = &engine->agenda;
    while (open_quantum(engine)) {
        if (worth_sharing(engine, self)) {
            hand_out(engine, self);
            if (!work(self, 1))
                return;
            close_quantum(engine, atomic_exchange(&engine->work, 0));
        } else {
            struct tally tally = {0};
            const enum phase phase = engine->config.deterministic ? parallel_phase(engine) : PHASE_SERIAL;
            run_here(engine, agenda->due, agenda->due_count, phase, &tally);
            add_instructions(engine, tally.retired);
            close_quantum(engine, tally.work);
        }
    }
    finish(engine);
}

static void serve(struct worker *self, bool leads)
{
    struct engine *engine = self->engine;
    placement_bind_thread(engine->placement, self->index);
    if (engine->cpu->jit)
        jit_thread_begin(engine->cpu->jit);
    if (leads)
        lead(self);
    while (!atomic_load(&engine->finished)) {
        await_call(self);
        if (work(self, 0)) {
            close_quantum(engine, atomic_exchange(&engine->work, 0));
            lead(self);
        }
    }
    if (engine->cpu->jit)
        jit_thread_end(engine->cpu->jit);
}

static void *thread_main(void *worker)
{
    serve(worker, false);
    return NULL;
}

/* Starts workers from 1 up, with signals left to the program's own threads. Returns an errno. */
static int start_threads(struct engine *engine, uint32_t *started)
{
    pthread_attr_t attributes;
    sigset_t all;
    sigset_t before;
    int error = pthread_attr_init(&attributes);
    if (error)
        return error;
    pthread_attr_setstacksize(&attributes, WORKER_STACK);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (!error && *started < engine->config.threads) {
        struct worker *worker = &engine->workers[*started];
        error = pthread_create(&worker->thread, &attributes, thread_main, worker);
        *started += !error;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return error;
}

int engine_run(struct engine *engine, uint64_t until)
{
    uint32_t started = 1;
    engine->until = until;
    atomic_store(&engine->finished, false);
    agenda_restart(&engine->agenda);

    const int error = start_threads(engine, &started);
    if (error)
        finish(engine);
    else
        serve(&engine->workers[0], true);
    for (uint32_t i = 1; i < started; i++)
        pthread_join(engine->workers[i].thread, NULL);
    placement_unbind_thread(engine->placement);

    if (interconnect_halted(engine->interconnect) == HALT_CYCLE_LIMIT)
        for (uint32_t id = 0; id < engine->interconnect->port_count; id++)
            vpe_sleep_until(vpe_of(engine->interconnect->ports[id]), until);
    return error;
}

struct engine_progress engine_progress(const struct engine *engine)
{
    return (struct engine_progress){atomic_load(&engine->cycles), atomic_load(&engine->instructions)};
}

/* Each worker is home to a run of neighbouring VPEs, so siblings share a thread or lie on close ones. */
static void house_vpes(struct engine *engine)
{
    const uint32_t count = engine->interconnect->port_count;
    for (uint32_t id = count; id-- > 0;) {
        struct vpe *vpe = vpe_of(engine->interconnect->ports[id]);
        engine->home[id] = (uint16_t)(id * engine->config.threads / count);
        engine->workers[engine->home[id]].vpes = &engine->queued[id];
        placement_bind_memory(engine->placement, engine->home[id], vpe, vpe->size);
    }
}

struct engine *engine_create(struct cpu *cpu, const struct engine_config *config)
{
    const uint32_t vpes = cpu->interconnect->port_count;
    const uint32_t threads = config->per_vpe ? vpes : max_u32(1, min_u32(config->threads, vpes));
    struct engine *engine = reserve(sizeof *engine);
    struct worker *workers = reserve(threads * sizeof *workers);
    if (!engine || !workers) {
        unreserve(engine, sizeof *engine);
        unreserve(workers, threads * sizeof *workers);
        return NULL;
    }
    engine->cpu = cpu;
    engine->interconnect = cpu->interconnect;
    engine->config = *config;
    engine->config.threads = threads;
    engine->workers = workers;
    engine->patience = threads <= engine_host_processors() ? SPINS_BEFORE_SLEEP : 0;
    engine->placement = placement_create(threads);
    for (uint32_t i = 0; i < threads; i++) {
        workers[i].engine = engine;
        workers[i].index = i;
        sem_init(&workers[i].alarm, 0, 0);
    }
    agenda_init(&engine->agenda, cpu->interconnect, config);
    house_vpes(engine);
    return engine;
}

void engine_destroy(struct engine *engine)
{
    if (!engine)
        return;
    for (uint32_t i = 0; i < engine->config.threads; i++)
        sem_destroy(&engine->workers[i].alarm);
    placement_destroy(engine->placement);
    unreserve(engine->workers, engine->config.threads * sizeof *engine->workers);
    unreserve(engine, sizeof *engine);
}
