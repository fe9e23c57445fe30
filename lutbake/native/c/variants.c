/* Chooses among the instruction sets by asking the processor, with no help from a runtime. */
#include "lutbake.h"

#if defined(__x86_64__)
#include <cpuid.h>

extern const lutbake_variant lutbake_variant_avx512, lutbake_variant_avx2, lutbake_variant_baseline;
static const lutbake_variant *const variants[] = {&lutbake_variant_avx512, &lutbake_variant_avx2, &lutbake_variant_baseline};

static int has(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* The tests follow the x86-64-v4, v3 and v2 levels, which the variants are compiled for. */
static int first_supported(void) {
    unsigned a, b, c, d, saved_state, unused;
    __cpuid(1, a, b, c, d);
    if (!has(c, bit_SSE4_2 | bit_POPCNT)) return 3;
    if (!has(c, bit_OSXSAVE | bit_AVX | bit_FMA | bit_F16C | bit_MOVBE)) return 2;
    __asm__("xgetbv" : "=a"(saved_state), "=d"(unused) : "c"(0));
    __cpuid_count(7, 0, a, b, c, d);
    if (!has(saved_state, 0x06) || !has(b, bit_AVX2 | bit_BMI | bit_BMI2)) return 2;
    unsigned avx512 = bit_AVX512F | bit_AVX512DQ | bit_AVX512CD | bit_AVX512BW | bit_AVX512VL;
    return has(saved_state, 0xe6) && has(b, avx512) ? 0 : 1;
}
#else
extern const lutbake_variant lutbake_variant_neon;
static const lutbake_variant *const variants[] = {&lutbake_variant_neon};

static int first_supported(void) { return 0; }
#endif

const lutbake_variant *lutbake_variant_at(int index) {
    size_t position = (size_t)first_supported() + (size_t)index;
    return index >= 0 && position < sizeof variants / sizeof *variants ? variants[position] : NULL;
}
