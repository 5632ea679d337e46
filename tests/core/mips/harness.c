#include "harness.h"

#define BOOT_ROM     0xbfc00000u
#define DEBUG_DM     BIT(30)
#define PAGEMASK_1M  0x001fe000u
#define MARK_THE_END 0x241b0001u /* li k1, 1 */
#define HYPCALL      0x42000028u

enum { OFFSET_CACHE_ERROR = 0x100, OFFSET_DEBUG = 0x480, K1 = 27, MAX_REPORTS = 40 };

extern const char root_vectors[], guest_vectors[], by_eret[], by_deret[];
uint32_t switch_to_code(uint32_t way);
uint32_t record_vector(uint32_t vector);

struct trap trap;
uint32_t start;
uint32_t gpr[32];
volatile uint32_t pages[PAGES][PAGE_SIZE / 4] __attribute__((aligned(2 * PAGE_SIZE)));

static struct test_case *cases, *current;
static struct test_case **last_case = &cases;
static const char *note_text;
static uint32_t note_number, checks, failures;
static uint32_t guest_config1, guest_config3;
static bool running;

void add_case(struct test_case *test)
{
    *last_case = test;
    last_case = &test->next;
}

void note(const char *text, uint32_t number)
{
    note_text = text;
    note_number = number;
}

void check_equal(uint32_t actual, uint32_t expected, const char *text, const char *file, int line)
{
    checks++;
    if (actual == expected || ++failures > MAX_REPORTS)
        return;
    printf("FAIL %s (%s:%d): %s is 0x%x, not 0x%x\n", current->name, file, line, text, actual, expected);
    if (note_text)
        printf("     at %s 0x%x\n", note_text, note_number);
    printf("     the run from 0x%x ended with 0x%x, EPC 0x%x, BadVAddr 0x%x\n", start, trap.outcome, trap.epc,
           trap.badvaddr);
}

/* Running code */

#define READ_TRAP(move, address)                                                                                       \
    (struct trap)                                                                                                      \
    {                                                                                                                  \
        .vector = (address), .offset = (address) % PAGE_SIZE, .status = move(CP0_STATUS), .cause = move(CP0_CAUSE),    \
        .epc = move(CP0_EPC), .badvaddr = move(CP0_BADVADDR), .badinstr = move(CP0_BADINSTR),                          \
        .badinstrp = move(CP0_BADINSTRP)                                                                               \
    }

static uint32_t root_outcome(void)
{
    const uint32_t code = FIELD(trap.cause, CAUSE_EXCCODE);

    if (trap.vector == BOOT_ROM)
        return RESET_VECTOR;
    if (trap.vector == BOOT_ROM + OFFSET_DEBUG)
        return DEBUG_VECTOR;
    if ((trap.status & STATUS_ERL) && trap.offset % VECTOR_INTERRUPT == OFFSET_CACHE_ERROR)
        return CACHE_ERROR_VECTOR;
    return code == EXC_GE ? EXIT(FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE)) : IN_ROOT(code);
}

uint32_t record_vector(uint32_t vector)
{
    trap = READ_TRAP(mfc0, vector);
    trap.outcome = root_outcome();
    mtc0(CP0_STATUS, (trap.status & ~STATUS_ERL) | STATUS_EXL);
    if (!running)
        panic("%s: the case itself took exception 0x%x, BadVAddr 0x%x", current->name, trap.outcome, trap.badvaddr);
    running = false;

    const uint32_t guest_vector = trap.epc;
    if (trap.outcome == EXIT(GEXC_HC) && (guest_vector & KSEG_MASK) - physical_address(guest_vectors) < PAGE_SIZE) {
        trap = READ_TRAP(mfgc0, guest_vector);
        trap.outcome = IN_GUEST(FIELD(trap.cause, CAUSE_EXCCODE));
    }
    if (gpr[K1])
        trap.outcome = FINISHED;
    return trap.outcome;
}

uint32_t jump_to(uint32_t code)
{
    running = true;
    return switch_to_code(code);
}

uint32_t resume_at(uint32_t pc)
{
    const bool debug_mode = mfc0(CP0_DEBUG) & DEBUG_DM;

    if (debug_mode) {
        mtc0(CP0_DEPC, pc);
        root_clear(CP0_STATUS, STATUS_EXL);
    } else {
        mtc0(CP0_EPC, pc);
    }
    return jump_to((uint32_t)(debug_mode ? by_deret : by_eret));
}

uint32_t enter_guest(uint32_t code)
{
    root_set(CP0_GUESTCTL0, GUESTCTL0_GM);
    start = code;
    return resume_at(start);
}

uint32_t run(enum mode mode, uint32_t code)
{
    const uint32_t ksu = mode % GUEST_KERNEL;

    start = ksu ? code & KSEG_MASK : code;
    if (mode >= GUEST_KERNEL) {
        mtgc0(CP0_STATUS, (mfgc0(CP0_STATUS) & ~(STATUS_KSU | STATUS_EXL)) | TO_FIELD(ksu, STATUS_KSU));
        return enter_guest(start);
    }
    root_clear(CP0_GUESTCTL0, GUESTCTL0_GM);
    root_field(CP0_STATUS, STATUS_KSU, ksu);
    return resume_at(start);
}

uint32_t code_of(uint32_t word)
{
    static volatile uint32_t ring[4096][4] PAGE_ALIGNED;
    static uint32_t used;
    volatile uint32_t *code = ring[used++ % COUNT_OF(ring)];

    code[0] = word;
    code[1] = MARK_THE_END;
    code[2] = HYPCALL;
    __asm__ volatile("synci 0(%0); sync" : : "r"(code) : "memory");
    return (uint32_t)code;
}

/* The TLBs */

#define WRITE_ENTRY(from, to, write)                                                                                   \
    const uint32_t old_entryhi = from(CP0_ENTRYHI), old_guestctl1 = mfc0(CP0_GUESTCTL1);                               \
    root_field(CP0_GUESTCTL1, GUESTCTL1_RID, guest_id);                                                                \
    to(CP0_INDEX, index);                                                                                              \
    to(CP0_ENTRYHI, entryhi);                                                                                          \
    to(CP0_ENTRYLO0, entrylo0);                                                                                        \
    to(CP0_ENTRYLO1, entrylo1);                                                                                        \
    instruction(write);                                                                                                \
    to(CP0_ENTRYHI, old_entryhi);                                                                                      \
    mtc0(CP0_GUESTCTL1, old_guestctl1)

void map_root(uint32_t index, uint32_t guest_id, uint32_t entryhi, uint32_t entrylo0, uint32_t entrylo1)
{
    WRITE_ENTRY(mfc0, mtc0, tlbwi);
}

void map_guest(uint32_t index, uint32_t guest_id, uint32_t entryhi, uint32_t entrylo0, uint32_t entrylo1)
{
    WRITE_ENTRY(mfgc0, mtgc0, tlbgwi);
}

static void reset_tlbs(void)
{
    const uint32_t low = LO(0, WRITABLE | ENTRYLO_G), high = LO(0x100000, WRITABLE | ENTRYLO_G);
    const bool guest_has_tlb = FIELD(mfgc0(CP0_CONFIG), CONFIG_MT) == MMU_TLB;
    const uint32_t ids = mfc0(CP0_GUESTCTL0) & GUESTCTL0_RAD ? 1 : FREE_ENTRY;

    for (uint32_t i = 0; i <= FIELD(mfc0(CP0_CONFIG1), CONFIG1_MMUSIZE); i++)
        map_root(i, 0, ENTRYHI_EHINV, 0, 0);
    for (uint32_t i = 0; guest_has_tlb && i <= FIELD(guest_config1, CONFIG1_MMUSIZE); i++)
        map_guest(i, 0, ENTRYHI_EHINV, 0, 0);
    mtc0(CP0_PAGEMASK, PAGEMASK_1M);
    mtgc0(CP0_PAGEMASK, PAGEMASK_1M);
    for (uint32_t id = 0; id < ids; id++) {
        map_root(id, id, 0, low, high);
        if (guest_has_tlb)
            map_guest(id, id, 0, low, high);
    }
}

/* Between cases */

#define RESET_CONTEXT(from, to, vectors)                                                                               \
    to(CP0_EBASE, (uint32_t)(vectors));                                                                                \
    to(CP0_CAUSE, 0);                                                                                                  \
    to(CP0_COMPARE, from(CP0_COUNT) - 1);                                                                              \
    to(CP0_INTCTL, 0);                                                                                                 \
    to(CP0_SRSCTL, 0);                                                                                                 \
    to(CP0_SRSMAP, 0);                                                                                                 \
    to(CP0_CONFIG5, 0);                                                                                                \
    to(CP0_HWRENA, 0);                                                                                                 \
    to(CP0_LLADDR, 0);                                                                                                 \
    to(CP0_CONTEXT, 0);                                                                                                \
    to(CP0_ENTRYHI, 0);                                                                                                \
    to(CP0_PAGEMASK, 0);                                                                                               \
    to(CP0_PAGEGRAIN, 0);                                                                                              \
    to(CP0_WIRED, FREE_ENTRY)

void reset_state(void)
{
    mtc0(CP0_STATUS, STATUS_EXL);
    mtgc0(CP0_STATUS, 0);
    mtc0(CP0_GUESTCTL0, OPEN_GUEST);
    mtc0(CP0_GUESTCTL0EXT, 0);
    mtc0(CP0_GUESTCTL1, 1);
    mtc0(CP0_GUESTCTL2, 0);
    mtc0(CP0_GUESTCTL3, 0);
    mtc0(CP0_GTOFFSET, 0);
    mtc0(CP0_WATCHLO, 0);
    mtc0(CP0_PERFCTL0, 0);
    mtgc0(CP0_CONFIG1, guest_config1);
    mtgc0(CP0_CONFIG3, guest_config3);
    reset_tlbs();
    RESET_CONTEXT(mfc0, mtc0, root_vectors);
    RESET_CONTEXT(mfgc0, mtgc0, guest_vectors);

    /* Leaves debug mode, and returns to register set 0. */
    RUN(ROOT_KERNEL, "");
    memset(gpr, 0, sizeof gpr);
    for (uint32_t n = 0; n < PAGES; n++) {
        memset((void *)pages[n], 0, PAGE_SIZE);
        pages[n][0] = MARK(n);
    }
}

static bool is_chosen(const char *name, int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], name) == 0)
            return true;
    return argc <= 1;
}

int main(int argc, char **argv)
{
    uint32_t count = 0;

    guest_config1 = mfgc0(CP0_CONFIG1);
    guest_config3 = mfgc0(CP0_CONFIG3);
    for (current = cases; current; current = current->next) {
        if (!is_chosen(current->name, argc, argv))
            continue;
        const uint32_t checks_before = checks;
        reset_state();
        note(NULL, 0);
        current->body();
        if (checks == checks_before)
            panic("%s checks nothing", current->name);
        count++;
    }
    printf("%u cases, %u checks, %u failed\n", count, checks, failures);
    return failures || !count;
}
