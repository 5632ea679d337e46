/* Building VMs and their virtual CPUs, on VPE 0 before anything runs. */
#include "hypervisor/internal.h"
#include "runtime/heap.h"

#define FIRST_GPA      0x08000000u
#define GENERATOR_SIZE 0x10000u

extern char image_start[] __asm__("__image_start");
extern char data_start[] __asm__("__data_start");

bool in_image_constants(uint32_t address)
{
    return address >= (uint32_t)image_start && address < (uint32_t)data_start;
}

static void add_region(struct vm *vm, struct region region)
{
    if (vm->region_count == MAX_REGIONS)
        panic("guest %u: a VM can have only %d regions", vm->guest_id, MAX_REGIONS);
    vm->regions[vm->region_count++] = region;
}

static void map_in_place(struct vm *vm, uint32_t pa, uint32_t size, uint32_t flags)
{
    add_region(vm, (struct region){.gpa = pa, .size = size, .pa = pa, .flags = flags});
}

struct vm *vm_create(uint32_t guest_id, uint32_t vcpus)
{
    struct vm *vm = page_allocate(sizeof *vm + vcpus * sizeof(struct vcpu *));

    if (guest_id < 1 || guest_id > hypervisor.last_guest_id)
        panic("GuestID %u is not between 1 and %u", guest_id, hypervisor.last_guest_id);
    vm->guest_id = guest_id;
    vm->vcpu_limit = vcpus;
    vm->next_gpa = FIRST_GPA;
    map_in_place(vm, physical_address(image_start), (uint32_t)(data_start - image_start), 0);
    return vm;
}

/* Every VM's regions start at the same address. An RPU cannot translate, so there they stay where they are. */
static uint32_t place_region(struct vm *vm, struct region region)
{
    region.size = (region.size + PAGE_SIZE - 1) & -PAGE_SIZE;
    region.gpa = hypervisor.has_guest_tlb ? vm->next_gpa : region.pa;
    vm->next_gpa += region.size;
    add_region(vm, region);
    return region.gpa;
}

void *vm_map_memory(struct vm *vm, void *pages, uint32_t size, uint32_t flags)
{
    return (void *)(KSEG0 +
                    place_region(vm, (struct region){.size = size, .pa = physical_address(pages), .flags = flags}));
}

void *vm_map_device(struct vm *vm, device_access *access)
{
    uint32_t unused = physical_address(page_allocate(PAGE_SIZE)); /* an address that no other region has */

    return (void *)(KSEG1 + place_region(vm, (struct region){.size = PAGE_SIZE, .pa = unused, .device = access}));
}

void vm_pass_interrupts_through(struct vm *vm)
{
    vm->owns_sources = true;
    map_in_place(vm, GIC_BASE, PAGE_SIZE, MAP_WRITABLE | MAP_UNCACHED);
    map_in_place(vm, GENERATOR_BASE, GENERATOR_SIZE, MAP_WRITABLE | MAP_UNCACHED);
}

struct vcpu *vcpu_create(struct vm *vm, uint32_t vpe, void (*entry)(void), void *stack_top, void *argument)
{
    if (vm->vcpu_count == vm->vcpu_limit || vpe >= hypervisor.vpes)
        panic("guest %u: no room for virtual CPU %u on VPE %u", vm->guest_id, vm->vcpu_count, vpe);

    struct vcpu *vcpu = page_allocate(sizeof *vcpu);
    struct host *host = &hypervisor.hosts[vpe];

    vcpu->vm = vm;
    vcpu->index = vm->vcpu_count++;
    vm->vcpus[vcpu->index] = vcpu;
    vcpu->registers.pc = (uint32_t)entry;
    vcpu->registers.gpr[GPR_SP] = (uint32_t)stack_top;
    vcpu->registers.gpr[GPR_A0] = (uint32_t)argument;
    context_reset(vcpu);

    if (vm->owns_sources) {
        if (host->source_owners[vm->guest_id])
            panic("VPE %u: two virtual CPUs would own the sources of GuestID %u", vpe, vm->guest_id);
        host->source_owners[vm->guest_id] = vcpu;
    }
    atomic_init(&vcpu->host, host);
    enqueue(host, vcpu);
    hypervisor_note_vcpu();
    return vcpu;
}
