/*
 * Runs an unchanged static Linux program in user mode, and serves the system calls that glibc's start, stdio and malloc
 * need. The program's file must lie at physical address PROGRAM_FILE. Its output and exit status become the shim's.
 */
#include <asm/errno.h>
#include <asm/unistd.h>
#include <linux/auxvec.h>
#include <linux/elf.h>

#include "runtime/cp0.h"
#include "runtime/exception.h"
#include "runtime/runtime.h"
#include "runtime/uhi.h"

enum { GPR_V0 = 2, GPR_A0 = 4, GPR_A3 = 7 };
enum { MIB = 1 << 20, PROGRAM_FILE = 64 * MIB, USER_RAM = 128 * MIB, USER_PAGE = 16 * MIB };
enum { USER_MAPPINGS = 64 * MIB, USER_STACK = 112 * MIB, USER_END = 128 * MIB };
enum { MAP_FIXED = 0x10, MAP_ANONYMOUS = 0x800, KILLED_BY_SIGNAL = 128, PROCESS_ID = 1, CACHE_LINE = 32 };

struct iovec {
    const char *base;
    uint32_t length;
};

static uint32_t program_break;
static uint32_t next_mapping = USER_MAPPINGS;

static void *user(uint32_t address)
{
    return (void *)(uintptr_t)address;
}

static void map_user_memory(void)
{
    uint32_t flags = TO_FIELD(CCA_COHERENT, ENTRYLO_C) | ENTRYLO_D | ENTRYLO_V | ENTRYLO_G;

    mtc0(CP0_PAGEMASK, (2 * USER_PAGE - 1) & ENTRYHI_VPN2);
    for (uint32_t address = 0; address < USER_END; address += 2 * USER_PAGE) {
        mtc0(CP0_INDEX, address / (2 * USER_PAGE));
        mtc0(CP0_ENTRYHI, address);
        mtc0(CP0_ENTRYLO0, TO_FIELD((USER_RAM + address) / PAGE_SIZE, ENTRYLO_PFN) | flags);
        mtc0(CP0_ENTRYLO1, TO_FIELD((USER_RAM + address + USER_PAGE) / PAGE_SIZE, ENTRYLO_PFN) | flags);
        instruction(ehb);
        instruction(tlbwi);
    }
    instruction(ehb);
}

static int32_t flush_code(uint32_t start, uint32_t size)
{
    for (uint32_t line = start & -CACHE_LINE; line < start + size; line += CACHE_LINE)
        __asm__ volatile("synci 0(%0)" : : "r"(line) : "memory");
    instruction(sync);
    return 0;
}

static void load_segments(const Elf32_Ehdr *file)
{
    const Elf32_Phdr *segments = (const Elf32_Phdr *)((const char *)file + file->e_phoff);

    for (const Elf32_Phdr *segment = segments; segment < segments + file->e_phnum; segment++) {
        uint32_t end = segment->p_vaddr + segment->p_memsz;
        if (segment->p_type == PT_INTERP || (segment->p_type == PT_LOAD && end > USER_MAPPINGS))
            panic("the program must be static, and end below 0x%x", USER_MAPPINGS);
        if (segment->p_type != PT_LOAD)
            continue;
        memcpy(user(segment->p_vaddr), (const char *)file + segment->p_offset, segment->p_filesz);
        if (segment->p_flags & PF_X)
            flush_code(segment->p_vaddr, segment->p_filesz);
        program_break = (end + PAGE_SIZE - 1) & -PAGE_SIZE;
    }
}

/* The first page of the stack holds the arguments, the auxiliary vector and a copy of the file's headers. */
static uint32_t build_stack(const Elf32_Ehdr *file)
{
    uint32_t headers = USER_END - PAGE_SIZE;
    uint32_t name = headers + EI_PAD; /* empty */
    const uint32_t words[] = {
        1,         name,      0,       0,       AT_PHDR, headers + file->e_phoff, AT_PHNUM, file->e_phnum, AT_PAGESZ,
        PAGE_SIZE, AT_RANDOM, headers, AT_NULL, 0};

    memcpy(user(headers), file, PAGE_SIZE);
    memcpy(user(headers - sizeof words), words, sizeof words);
    return headers - sizeof words;
}

static int32_t write_vectors(const struct iovec *vectors, uint32_t count)
{
    uint32_t written = 0;

    for (const struct iovec *vector = vectors; vector < vectors + count; vector++) {
        uhi_write(vector->base, vector->length);
        written += vector->length;
    }
    return (int32_t)written;
}

static int32_t move_break(uint32_t wanted)
{
    if (wanted && wanted < USER_MAPPINGS) {
        if (wanted < program_break)
            memset(user(wanted), 0, program_break - wanted);
        program_break = wanted;
    }
    return (int32_t)program_break;
}

/* Mappings are never used twice, so they are always zero. */
static int32_t map_memory(uint32_t size, uint32_t flags)
{
    uint32_t start = next_mapping;

    if ((flags & (MAP_FIXED | MAP_ANONYMOUS)) != MAP_ANONYMOUS || size > USER_STACK - start)
        return -ENOMEM;
    next_mapping += (size + PAGE_SIZE - 1) & -PAGE_SIZE;
    return (int32_t)start;
}

static int32_t system_call(uint32_t number, const uint32_t *arguments)
{
    switch (number) {
    case __NR_exit:
    case __NR_exit_group:
        exit((int)arguments[0]);
    case __NR_tgkill:
        exit(KILLED_BY_SIGNAL + (int)arguments[2]);
    case __NR_write:
        return write_vectors(&(struct iovec){user(arguments[1]), arguments[2]}, 1);
    case __NR_writev:
        return write_vectors(user(arguments[1]), arguments[2]);
    case __NR_brk:
        return move_break(arguments[0]);
    case __NR_mmap:
    case __NR_mmap2:
        return map_memory(arguments[1], arguments[3]);
    case __NR_cacheflush:
        return flush_code(arguments[0], arguments[1]);
    case __NR_set_thread_area:
        mtc0(CP0_USERLOCAL, arguments[0]);
        return 0;
    case __NR_set_tid_address:
    case __NR_getpid:
    case __NR_gettid:
        return PROCESS_ID;
    case __NR_munmap:
    case __NR_mprotect:
    case __NR_rt_sigaction:
    case __NR_rt_sigprocmask:
        return 0;
    default:
        return -ENOSYS;
    }
}

void on_exception(struct frame *frame)
{
    uint32_t code = FIELD(frame->cause, CAUSE_EXCCODE);

    if (code != EXC_SYS)
        panic("exception %u at 0x%08x, BadVAddr 0x%08x", code, frame->epc, mfc0(CP0_BADVADDR));
    int32_t result = system_call(frame->gpr[GPR_V0], &frame->gpr[GPR_A0]);
    frame->gpr[GPR_V0] = (uint32_t)(result < 0 ? -result : result);
    frame->gpr[GPR_A3] = result < 0;
    frame->epc += 4;
}

int main(void)
{
    const Elf32_Ehdr *file = user(KSEG0 + PROGRAM_FILE);

    if (memcmp(file->e_ident, ELFMAG, SELFMAG) != 0)
        panic("there is no ELF file at 0x%08x; add --load PROGRAM@0x%08x", PROGRAM_FILE, PROGRAM_FILE);
    map_user_memory();
    load_segments(file);
    uint32_t stack = build_stack(file);
    mtc0(CP0_HWRENA, UINT32_MAX);
    mtc0(CP0_STATUS, mfc0(CP0_STATUS) | STATUS_UM | STATUS_EXL);
    mtc0(CP0_EPC, file->e_entry);
    /* v0 names a function for atexit, if it is not zero. */
    __asm__ volatile("move $sp, %0; move $2, $0; ehb; eret" : : "r"(stack) : "$2", "memory");
    __builtin_unreachable();
}
