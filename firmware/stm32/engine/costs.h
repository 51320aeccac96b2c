// Unicorn executes instructions, but does not time them. This table sorts them by their bit patterns (ARMv7-M manual A5) and
// gives each sort its usual cycles (Cortex-M4 manual 3.3). It is an estimate: the pipeline and the buses are left out.
#pragma once

#include <stdint.h>

namespace stm32 {

namespace trait {
constexpr uint16_t loads = 1 << 0, branches = 1 << 1, calls = 1 << 2, lowers_sp = 1 << 3, sets_masks = 1 << 4, sets_msp = 1 << 5;
constexpr uint16_t uses_fpu = 1 << 6, starts_it = 1 << 7, wfi = 1 << 8, wfe = 1 << 9, sev = 1 << 10, yields = 1 << 11;

// Not the instruction's own: the first of a function that a model takes over.
constexpr uint16_t is_taken_over = 1 << 12;
} // namespace trait

struct Cost {
    // 0 until it has been looked up.
    uint8_t cycles;
    uint16_t traits;
};

struct CostRule {
    uint32_t mask, pattern;
    uint8_t cycles;
    uint16_t traits = 0;

    // Each of these bits that is set adds a cycle.
    uint32_t register_list = 0;
};

// The first that matches counts. Anything else takes one cycle.
inline constexpr CostRule narrow_rules[] = {
    {0xFFFF, 0xBF10, 1, trait::yields},
    {0xFFFF, 0xBF20, 1, trait::wfe},
    {0xFFFF, 0xBF30, 1, trait::wfi},
    {0xFFFF, 0xBF40, 1, trait::sev},
    {0xFF0F, 0xBF00, 1},                           // NOP
    {0xFF00, 0xBF00, 1, trait::starts_it},
    {0xFFE0, 0xB660, 1, trait::sets_masks},        // CPS
    {0xFE00, 0xB400, 1, trait::lowers_sp, 0x1FF},  // PUSH
    {0xFE00, 0xBC00, 1, trait::loads, 0x1FF},      // POP
    {0xFF80, 0xB080, 1, trait::lowers_sp},         // SUB SP
    {0xFD87, 0x4485, 1, trait::lowers_sp},         // ADD or MOV to SP
    {0xFF80, 0x4780, 1, trait::calls},             // BLX
    {0xF000, 0xD000, 1, trait::branches},
    {0xF800, 0xE000, 1, trait::branches},
    {0xF500, 0xB100, 1, trait::branches},          // CBZ, CBNZ
    {0xF800, 0xC000, 1, 0, 0xFF},                  // STM
    {0xF800, 0xC800, 1, trait::loads, 0xFF},       // LDM
    {0xF800, 0x4800, 2, trait::loads},             // LDR from a literal
    {0xFE00, 0x5600, 2, trait::loads},             // LDRSB
    {0xF800, 0x5800, 2, trait::loads},
    {0xF800, 0x5000, 2},                           // STR with a register offset
    {0xE800, 0x6800, 2, trait::loads},
    {0xE800, 0x8800, 2, trait::loads},
};

inline constexpr CostRule wide_rules[] = {
    {0xFFFFFFFF, 0xF3AF8001, 1, trait::yields},
    {0xFFFFFFFF, 0xF3AF8002, 1, trait::wfe},
    {0xFFFFFFFF, 0xF3AF8003, 1, trait::wfi},
    {0xFFFFFFFF, 0xF3AF8004, 1, trait::sev},
    {0xFFE0D0FF, 0xF3808008, 2, trait::sets_msp},
    {0xFFE0D000, 0xF3808000, 2, trait::sets_masks},                 // MSR
    {0xFFFFFFF0, 0xF3BF8F60, 3},                                    // ISB
    {0xFB80D000, 0xF3808000, 1},                                    // MRS, other hints and barriers
    {0xF800D000, 0xF000D000, 1, trait::calls},                      // BL
    {0xF800C000, 0xF0008000, 1, trait::branches},
    {0xF8008F00, 0xF0000D00, 1, trait::lowers_sp},                  // Arithmetic into SP, with a constant
    {0xFE008F00, 0xEA000D00, 1, trait::lowers_sp},                  // The same, with a register
    {0xFFFF0000, 0xE92D0000, 1, trait::lowers_sp, 0xFFFF},          // PUSH
    {0xFE500000, 0xE8000000, 1, 0, 0xFFFF},                         // STM
    {0xFE500000, 0xE8100000, 1, trait::loads, 0xFFFF},              // LDM
    {0xFFFF0000, 0xE96D0000, 3, trait::lowers_sp},                  // STRD as a push
    {0xFE500000, 0xE8400000, 3},                                    // STRD, STREX
    {0xFE500000, 0xE8500000, 3, trait::loads},                      // LDRD, LDREX, TBB
    {0xFFFF0F00, 0xF84D0D00, 2, trait::lowers_sp},                  // STR as a push
    {0xFE100000, 0xF8100000, 2, trait::loads},
    {0xFFD000F0, 0xFB9000F0, 7},                                    // SDIV and UDIV take 2 to 12
    {0xFFBF0E00, 0xED2D0A00, 1, trait::uses_fpu | trait::lowers_sp, 0xFF}, // VPUSH
    {0xFE100E00, 0xEC100A00, 2, trait::uses_fpu | trait::loads},
    {0xFE100E00, 0xEC000A00, 2, trait::uses_fpu},
    {0xFFB00E50, 0xEE800A00, 14, trait::uses_fpu},                  // VDIV
    {0xFFBF0ED0, 0xEEB10AC0, 14, trait::uses_fpu},                  // VSQRT
    {0xFFA00E10, 0xEE000A00, 3, trait::uses_fpu},                   // VMLA and its kin
    {0xFFB00E10, 0xEEA00A00, 3, trait::uses_fpu},                   // VFMA
    {0xFF000E00, 0xEE000A00, 1, trait::uses_fpu},
};

// Long multiplication, which takes an M4 one cycle.
inline constexpr CostRule cortex_m3_rules[] = {{0xFF9000F0, 0xFB800000, 4}};

constexpr bool is_wide(uint16_t first_half) { return first_half >= 0xE800; }

template <unsigned Count> bool match(const CostRule (&rules)[Count], uint32_t bits, Cost &cost) {
    for (const CostRule &rule : rules) {
        if ((bits & rule.mask) == rule.pattern) {
            cost = {uint8_t(rule.cycles + __builtin_popcount(bits & rule.register_list)), rule.traits};
            return true;
        }
    }
    return false;
}

inline Cost cost_of(uint16_t first_half, uint16_t second_half, bool is_m3) {
    const uint32_t both = uint32_t(first_half) << 16 | second_half;
    Cost cost{1, 0};
    if (!is_wide(first_half)) {
        match(narrow_rules, first_half, cost);
    } else if (!is_m3 || !match(cortex_m3_rules, both, cost)) {
        match(wide_rules, both, cost);
    }
    return cost;
}

} // namespace stm32
