/* The TLB instructions and GuestID. Root works on either TLB by RID, and a guest on its own by ID. */
#include "harness.h"

#define ADDRESS 0x00400000u
#define RID()   FIELD(mfc0(CP0_GUESTCTL1), GUESTCTL1_RID)

enum user { ROOT_ON_ROOTS, ROOT_ON_GUESTS, GUEST_ON_OWN, USERS };
static enum user user;

#define FOR_EACH_USER for (user = 0; reset_state(), note("user", user), user < USERS; user++)

#define GET(reg) (user == ROOT_ON_ROOTS ? MOVE_FROM(mfc0, reg) : MOVE_FROM(mfgc0, reg))
#define SET(reg, value)                                                                                                \
    __extension__({                                                                                                    \
        if (user == ROOT_ON_ROOTS)                                                                                     \
            MOVE_TO(mtc0, value, reg);                                                                                 \
        else                                                                                                           \
            MOVE_TO(mtgc0, value, reg);                                                                                \
    })

/* Runs TLBx or TLBGx for one GuestID, with the other field of GuestCtl1 naming another. */
static void operate(uint32_t id, uint32_t own, uint32_t on_guests)
{
    mtc0(CP0_GUESTCTL1, user == GUEST_ON_OWN ? (3 - id) << 16 | id : id << 16 | (3 - id));
    CHECK_EQ(run(user == GUEST_ON_OWN ? GUEST_KERNEL : ROOT_KERNEL, user == ROOT_ON_GUESTS ? on_guests : own),
             FINISHED);
}
#define TLB(operation, id) operate(id, CODE("tlb" operation), CODE("tlbg" operation))

static void put(uint32_t index, uint32_t id, uint32_t entryhi, uint32_t global)
{
    (user == ROOT_ON_ROOTS ? map_root : map_guest)(index, id, entryhi, VALID | global, global);
}

/* The GuestID of an entry as root reads it, or -1 if the entry is invalid. */
static uint32_t owner(uint32_t index)
{
    SET(CP0_INDEX, index);
    root_field(CP0_GUESTCTL1, GUESTCTL1_RID, 99);
    run(ROOT_KERNEL, user == ROOT_ON_ROOTS ? CODE("tlbr") : CODE("tlbgr"));
    return GET(CP0_ENTRYHI) & ENTRYHI_EHINV ? -1u : RID();
}

static uint32_t probe(uint32_t id, uint32_t entryhi)
{
    SET(CP0_ENTRYHI, entryhi);
    TLB("p", id);
    CHECK_EQ(RID(), user == GUEST_ON_OWN ? 3 - id : id);
    return GET(CP0_INDEX) & INDEX_P ? INDEX_P : GET(CP0_INDEX);
}

CASE(a_write_tags_the_entry_and_replaces_anyones)
{
    FOR_EACH_USER {
        const uint32_t last = FIELD(GET(CP0_CONFIG1), CONFIG1_MMUSIZE);
        put(last, 2, ADDRESS, 0);
        SET(CP0_ENTRYHI, 2 * ADDRESS);
        TLB("wi", 1);
        CHECK_EQ(owner(last), 1);
        CHECK_EQ(GET(CP0_ENTRYHI), 2 * ADDRESS);
        SET(CP0_WIRED, last);
        SET(CP0_INDEX, 0);
        TLB("wr", 2);
        CHECK_EQ(owner(last), 2);
    }
}

CASE(only_roots_entries_for_guests_are_forced_global)
{
    FOR_EACH_USER {
        const uint32_t last = FIELD(GET(CP0_CONFIG1), CONFIG1_MMUSIZE);
        SET(CP0_WIRED, last);
        for (uint32_t i = user == GUEST_ON_OWN ? 2 : 0; i < 4; i++) {
            const uint32_t id = i / 2;
            put(last, 0, ADDRESS, 0);
            SET(CP0_ENTRYHI, ADDRESS);
            if (i % 2)
                TLB("wr", id);
            else
                TLB("wi", id);
            owner(last);
            CHECK_EQ(GET(CP0_ENTRYLO0) & GET(CP0_ENTRYLO1) & ENTRYLO_G, user == ROOT_ON_ROOTS && id != 0);
        }
    }
}

CASE(root_reads_any_entry_and_a_guest_only_its_own)
{
    FOR_EACH_USER {
        put(FREE_ENTRY, 2, ADDRESS | 5, 0);
        TLB("r", 2);
        CHECK_EQ(GET(CP0_ENTRYHI), ADDRESS | 5);
        CHECK_EQ(RID(), user == GUEST_ON_OWN ? 1 : 2);
        SET(CP0_PAGEMASK, 0x6000);
        TLB("r", 1);
        CHECK_EQ(GET(CP0_ENTRYHI), user == GUEST_ON_OWN ? ENTRYHI_EHINV : ADDRESS | 5);
        CHECK_EQ(GET(CP0_ENTRYLO0) & ENTRYLO_V, user == GUEST_ON_OWN ? 0 : ENTRYLO_V);
        CHECK_EQ(GET(CP0_PAGEMASK), 0);
        CHECK_EQ(RID(), 2);
    }
}

CASE(an_invalid_entry_reads_as_zeroes_with_ehinv)
{
    FOR_EACH_USER {
        SET(CP0_PAGEMASK, 0x6000);
        put(FREE_ENTRY, 1, ADDRESS | ENTRYHI_EHINV | 5, ENTRYLO_G);
        TLB("r", 1);
        CHECK_EQ(GET(CP0_ENTRYHI), ENTRYHI_EHINV);
        CHECK_EQ(GET(CP0_ENTRYLO0) | GET(CP0_ENTRYLO1) | GET(CP0_PAGEMASK), 0);
        CHECK_EQ(RID(), user == GUEST_ON_OWN ? 2 : 0);
    }
}

CASE(a_probe_matches_one_guest_id)
{
    FOR_EACH_USER {
        put(FREE_ENTRY, 2, ADDRESS, ENTRYLO_G);
        CHECK_EQ(probe(1, ADDRESS), INDEX_P);
        put(FREE_ENTRY + 1, 1, ADDRESS, ENTRYLO_G);
        CHECK_EQ(probe(1, ADDRESS), FREE_ENTRY + 1);
        CHECK_EQ(probe(2, ADDRESS), FREE_ENTRY);
    }
}

CASE(invalidation_by_asid_takes_one_guest_ids_local_entries_wired_or_not)
{
    FOR_EACH_USER {
        /* Root's entries for guests are all global, so only its own can be taken. */
        const uint32_t id = user == ROOT_ON_ROOTS ? 0 : 1;
        SET(CP0_WIRED, 10);
        put(4, id, ADDRESS | 5, 0);
        put(5, id, ADDRESS | 6, 0);
        put(6, id, 2 * ADDRESS | 5, ENTRYLO_G);
        put(7, 2, ADDRESS | 5, 0);
        put(12, id, 3 * ADDRESS | 5, 0);
        SET(CP0_ENTRYHI, 5);
        TLB("inv", 2);
        CHECK_EQ(owner(4), id);
        put(7, 2, ADDRESS | 5, 0);
        SET(CP0_ENTRYHI, 5);
        TLB("inv", id);
        CHECK(owner(4) == -1u && owner(12) == -1u);
        CHECK(owner(5) == id && owner(6) == id && owner(7) == 2);
    }
}

CASE(a_flush_takes_all_of_one_guest_ids_entries)
{
    FOR_EACH_USER {
        SET(CP0_WIRED, 10);
        put(4, 1, ADDRESS | 5, 0);
        put(12, 1, 2 * ADDRESS | 6, ENTRYLO_G);
        put(6, 2, ADDRESS | 5, 0);
        put(7, 0, ADDRESS | 5, 0);
        TLB("invf", 1);
        CHECK(owner(4) == -1u && owner(12) == -1u);
        CHECK(owner(6) == 2 && owner(7) == 0);
    }
}

CASE(the_two_tlbs_are_separate)
{
    mtc0(CP0_GUESTCTL1, 1 << 16 | 1);
    RUN(ROOT_KERNEL, "tlbginvf");
    user = ROOT_ON_ROOTS;
    CHECK_EQ(owner(1), 1);
    reset_state();
    mtc0(CP0_GUESTCTL1, 1 << 16 | 1);
    RUN(ROOT_KERNEL, "tlbinvf");
    user = ROOT_ON_GUESTS;
    CHECK_EQ(owner(1), 1);
}
