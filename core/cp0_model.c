/* Cuts the table of CP0 registers down to what one processor has. */
#include "core/cp0.h"

#include <string.h>

enum { MMU_TLB = 1, MMU_FIXED = 3, CCA_UNCACHED = 2, CACHE_LINE = 32, CACHE_LINE_CODE = 4, FEWEST_SETS = 64 };

static bool has_feature(const struct cpu_config *config, enum cp0_feature feature)
{
    if (feature >= NEEDS_PERF0 && feature <= NEEDS_PERF3)
        return feature - NEEDS_PERF0 < config->perf_counters;
    if (feature >= NEEDS_WATCH0 && feature <= NEEDS_WATCH3)
        return feature - NEEDS_WATCH0 < config->watch_pairs;
    const bool has[] = {
        [NEEDS_BASE] = true,       [NEEDS_GUESTID] = !config->rad, [NEEDS_SHADOW] = config->shadow_sets > 0,
        [NEEDS_EVA] = config->eva, [NEEDS_MT] = config->mt,        [NEEDS_DEBUG] = config->debug,
        [NEEDS_UNBUILT] = false,
    };
    return has[feature];
}

/* Config1's sets, line size and ways of one cache. */
static uint32_t cache_code(struct cache_geometry cache)
{
    const uint32_t sets = cache.size / cache.ways / CACHE_LINE;
    return (uint32_t)__builtin_ctz(max_u32(1, sets / FEWEST_SETS)) << 6 | CACHE_LINE_CODE << 3 | (cache.ways - 1);
}

/* The Config registers, as far as both contexts have them alike. */
static void describe(uint32_t *reset, const struct cpu_config *config, uint32_t tlb_entries)
{
    reset[CP0_Config] |= field_make(CONFIG_MT, config->fixed_mapping ? MMU_FIXED : MMU_TLB);
    if (config->fixed_mapping)
        reset[CP0_Config] |= field_make(CONFIG_K23, CCA_UNCACHED) | field_make(CONFIG_KU, CCA_UNCACHED);
    reset[CP0_Config1] |= field_make(CONFIG1_MMUSIZE, tlb_entries - 1) |
                          field_make(CONFIG1_ICACHE, cache_code(config->icache)) |
                          field_make(CONFIG1_DCACHE, cache_code(config->dcache)) | bits_if(config->cop2, CONFIG1_C2) |
                          bits_if(config->fpu, CONFIG1_FP) | bits_if(config->perf_counters, CONFIG1_PC) |
                          bits_if(config->watch_pairs, CONFIG1_WR);
    reset[CP0_Config3] |= bits_if(config->msa, CONFIG3_MSAP) | bits_if(config->eva, CONFIG3_SC) |
                          bits_if(config->dsp >= 1, CONFIG3_DSPP) | bits_if(config->dsp >= 2, CONFIG3_DSP2P);
    reset[CP0_Config5] |= bits_if(config->eva, CONFIG5_EVA);
    reset[CP0_Random] = tlb_entries - 1;
}

static void restrict_writes(uint32_t *writable, const struct cpu_config *config)
{
    writable[CP0_Status] &= ~(bits_if(!config->fpu, STATUS_CU1 | STATUS_FR) | bits_if(!config->cop2, STATUS_CU2) |
                              bits_if(!config->dsp, STATUS_MX));
    writable[CP0_Config] &= ~bits_if(!config->fixed_mapping, CONFIG_K23 | CONFIG_KU);
    writable[CP0_Config5] &= ~(bits_if(!config->eva, CONFIG5_K | CONFIG5_CV) | bits_if(!config->msa, CONFIG5_MSAEN) |
                               bits_if(!config->fpu, CONFIG5_UFR));
    writable[CP0_EBase] &= ~bits_if(!config->eva, EBASE_WG);
    writable[CP0_SRSCtl] &= bits_if(config->shadow_sets, UINT32_MAX);
    writable[CP0_GuestCtl0] &= ~bits_if(!config->drg || config->rad, GUESTCTL0_DRG);
    for (enum cp0_register reg = 0; reg < CP0_REGISTERS; reg++)
        if (cp0_table[reg].behaviour == BEHAVIOUR_ENTRYLO)
            writable[reg] &= ~bits_if(config->fixed_mapping, ENTRYLO_PFN | ENTRYLO_C);
}

static void shape_context(struct cp0_shape *shape, const struct cpu_config *config, bool guest)
{
    for (enum cp0_register reg = 0; reg < CP0_REGISTERS; reg++) {
        const struct cp0_row *row = &cp0_table[reg];
        const bool in_context = !guest || row->in_guest != GUEST_ABSENT;
        shape->present[reg] = in_context && has_feature(config, row->needs);
        shape->reset[reg] = bits_if(in_context, row->reset);
        const uint32_t roots_alone = bits_if(!guest && row->in_guest == GUEST_SHARED, row->root_sets);
        shape->writable[reg] = bits_if(shape->present[reg], row->writable | roots_alone);
    }
    describe(shape->reset, config, guest ? config->guest_tlb_entries : config->tlb_entries);
    restrict_writes(shape->writable, config);
}

static void shape_root(struct cp0_shape *root, const struct cpu_config *config)
{
    shape_context(root, config, false);
    root->reset[CP0_PRId] = config->prid;
    root->reset[CP0_CMGCRBase] = config->gcr_base >> 4;
    root->reset[CP0_Config3] |= CONFIG3_VZ | bits_if(config->gcr_base, CONFIG3_CMGCR) | bits_if(config->mt, CONFIG3_MT);
    root->reset[CP0_SRSCtl] = field_make(SRSCTL_HSS, config->shadow_sets);
    root->reset[CP0_Config1] |= bits_if(config->debug, CONFIG1_EP);
    if (config->perf_counters)
        root->reset[CP0_PerfCtl0 + 2 * (config->perf_counters - 1)] &= ~PERFCTL_M;
    if (config->watch_pairs)
        root->reset[CP0_WatchHi0 + config->watch_pairs - 1] &= ~WATCHHI_M;
    if (config->rad)
        root->reset[CP0_GuestCtl0] ^= GUESTCTL0_G1 | GUESTCTL0_RAD;
}

void cp0_model_init(struct cp0_model *model, const struct cpu_config *config)
{
    shape_root(&model->root, config);
    shape_context(&model->guest, config, true);
    if (config->fixed_mapping)
        model->guest.reset[CP0_Config1] &= ~CONFIG1_MMUSIZE;

    memset(model->by_number, CP0_Unassigned, sizeof model->by_number);
    for (enum cp0_register reg = 0; reg < CP0_REGISTERS; reg++) {
        const struct cp0_row *row = &cp0_table[reg];
        model->by_number[row->reg][row->sel] = (uint8_t)reg;
        const bool own_copy = model->guest.present[reg] && row->in_guest == GUEST_OWN_COPY;
        model->mtgc0_writable[reg] = model->guest.writable[reg] | bits_if(own_copy, row->root_sets);
    }
    /* Root can hide a feature from a guest, but not make one up. */
    model->mtgc0_writable[CP0_Config1] &= model->root.reset[CP0_Config1];
    model->mtgc0_writable[CP0_Config3] &= model->root.reset[CP0_Config3] | CONFIG3_VEIC;
    model->mtgc0_writable[CP0_SRSCtl] &= bits_if(config->shadow_sets, UINT32_MAX);
}
