/* The vector operations that generated kernels use, for whichever instruction set is enabled. */
#ifndef LUTBAKE_VECTOR_H
#define LUTBAKE_VECTOR_H

#include "lutbake.h"

#if defined(__AVX512F__)
#define LANES 16
#elif defined(__AVX2__)
#define LANES 8
#else
#define LANES 4
#endif

#define JOIN_(a, b) a##_##b
#define JOIN(a, b) JOIN_(a, b)
#define VARIANT_NAME(name) JOIN(name, LUTBAKE_VARIANT)

#define INLINE static inline __attribute__((always_inline))

typedef float vfloat __attribute__((vector_size(4 * LANES), may_alias));
typedef int vint __attribute__((vector_size(4 * LANES), may_alias));
typedef unsigned vbits __attribute__((vector_size(4 * LANES)));
typedef float vquad __attribute__((vector_size(16), aligned(4), may_alias));

/* A pass runs for each vector of the block, or for those that a branch has listed. */
#define PASS _Pragma("clang loop unroll(disable)") for
#define EACH_VECTOR PASS (long at = 0; at < count; at += LANES)
#define EACH_LISTED(list) PASS (long listed = 0, at; listed < list##_count && (at = list[listed], 1); listed++)
#define VECTOR_LIST(list) int list[LUTBAKE_BLOCK / LANES + 1]; long list##_count = 0
#define LIST_IF_ANY(list, mask) list[list##_count] = (int)at, list##_count += v_any(mask)

#define PLANE(plane) (*(vfloat *)(planes + (plane) * LUTBAKE_BLOCK + at))
/* The extra cache line keeps planes from being 4096 bytes apart, where loads wait for stores. */
#define KEPT_STRIDE (LUTBAKE_BLOCK + 16)
#define KEPT(kind, slot) (*(kind *)(kept[slot] + at))

/* Memory would otherwise stand idle while the kernels run, and they while it is read.
   Asking for a whole block at once stalls too, so each pass asks for one cache line of each image. */
INLINE void prefetch_next_block(float *planes) {
    lutbake_block *block = (lutbake_block *)planes;
    __builtin_prefetch((void *)block->next_source), block->next_source += 64;
    __builtin_prefetch((void *)block->next_result), block->next_result += 64;
}

INLINE vfloat v_all(float x) { return x - (vfloat){0}; }

/* Each of these is one instruction on x86, which the compiler does not always find. */
#if LANES == 8
INLINE vfloat v_select(vint mask, vfloat a, vfloat b) { return __builtin_ia32_blendvps256(b, a, (vfloat)mask); }
#else
INLINE vfloat v_select(vint mask, vfloat a, vfloat b) { return (vfloat)((mask & (vint)a) | (~mask & (vint)b)); }
#endif
#if LANES == 16
INLINE vfloat v_min(vfloat a, vfloat b) { return __builtin_ia32_minps512(a, b, 4); }
INLINE vfloat v_max(vfloat a, vfloat b) { return __builtin_ia32_maxps512(a, b, 4); }
INLINE int v_any(vint mask) { return __builtin_ia32_cvtd2mask512(mask) != 0; }
#elif LANES == 8
INLINE vfloat v_min(vfloat a, vfloat b) { return __builtin_ia32_minps256(a, b); }
INLINE vfloat v_max(vfloat a, vfloat b) { return __builtin_ia32_maxps256(a, b); }
INLINE int v_any(vint mask) { return __builtin_ia32_movmskps256((vfloat)mask) != 0; }
#else
INLINE vfloat v_min(vfloat a, vfloat b) { return v_select(a < b, a, b); }
INLINE vfloat v_max(vfloat a, vfloat b) { return v_select(a > b, a, b); }
INLINE int v_any(vint mask) { return __builtin_reduce_or(mask < 0) != 0; }
#endif

/* Keeps a select and its store from merging into AVX2's masked store, which is very slow on AMD. */
INLINE vfloat v_stored(vfloat x) {
#if LANES == 8
    __asm__("" : "+x"(x));
#endif
    return x;
}

INLINE vfloat v_abs(vfloat x) { return __builtin_elementwise_abs(x); }
INLINE vfloat v_sqrt(vfloat x) { return __builtin_elementwise_sqrt(x); }
INLINE vfloat v_floor(vfloat x) { return __builtin_elementwise_floor(x); }
INLINE vfloat v_round(vfloat x) { return __builtin_elementwise_roundeven(x); }
INLINE vfloat v_with_sign(vfloat size, vfloat of) { return (vfloat)((vbits)size | ((vbits)of & 0x80000000u)); }

/* A positive x is v_mantissa(x) * 2^v_exponent(x), with the mantissa from sqrt(1/2) to sqrt(2). */
INLINE vbits v_exponent_bits(vfloat x) { return ((vbits)x - 0x3f3504f3u) & 0xff800000u; }
INLINE vfloat v_mantissa(vfloat x) { return (vfloat)((vbits)x - v_exponent_bits(x)); }
INLINE vfloat v_exponent(vfloat x) { return __builtin_convertvector((vint)v_exponent_bits(x) >> 23, vfloat); }

/* x * 2^whole, for whole from -127 to 127. The result may be 0 at the low end. */
#if defined(__AVX512F__)
INLINE vfloat v_scale(vfloat x, vfloat whole) { return __builtin_ia32_scalefps512_mask(x, whole, x, 0xffff, 4); }
#else
INLINE vfloat v_scale(vfloat x, vfloat whole) { return x * (vfloat)((vbits)(whole + (0x1p23f + 127)) << 23); }
#endif

/* A positive x is also v_significand(x) * 2^e, with the significand from 1 to 2. */
INLINE vfloat v_significand(vfloat x) { return (vfloat)(((vbits)x & 0x007fffffu) | 0x3f800000u); }

/* (2^e)^exponent for that e and a constant exponent, whose tables the compiler works out.
   The bits of e are looked up in groups that are as large as one permute can take. */
INLINE vfloat v_raised_scale(vfloat x, vfloat exponent) {
#define RAISED(e) ((float)__builtin_exp2(__builtin_fmin((double)exponent[0] * (e), 127.0)))
#define FOUR(first, step) RAISED(first), RAISED(first + step), RAISED(first + 2 * step), RAISED(first + 3 * step)
#define EIGHT(first, step) FOUR(first, step), FOUR(first + 4 * step, step)
    vbits bits = (vbits)x;
#if LANES == 16
#define LOOK_UP(shift, first, step) \
    __builtin_ia32_permvarsf512((vfloat){EIGHT(first, step), EIGHT(first + 8 * step, step)}, (vint)(bits >> shift))
    return LOOK_UP(23, 0, 1) * LOOK_UP(27, -127, 16);
#elif LANES == 8
#define LOOK_UP(shift, first, step) __builtin_ia32_permvarsf256((vfloat){EIGHT(first, step)}, (vint)(bits >> shift))
    /* The middle table is centred on 1, so that the last fits in a float, if need be in two halves. */
    vfloat near = LOOK_UP(23, 0, 1) * LOOK_UP(26, -32, 8);
    if (exponent[0] <= 1.3f) return near * LOOK_UP(29, -95, 64);
    vfloat half = LOOK_UP(29, -47.5, 32);
    return near * half * half;
#else
    const float low[] = {EIGHT(0, 1), EIGHT(8, 1)}, high[] = {EIGHT(-127, 16), EIGHT(1, 16)};
#define LOOK_UP(table, index) (vfloat){table[(index)[0]], table[(index)[1]], table[(index)[2]], table[(index)[3]]}
    return LOOK_UP(low, bits >> 23 & 15) * LOOK_UP(high, bits >> 27 & 15);
#endif
}

/* The same for e from -7 to 0, where the low three bits of e are enough. */
INLINE vfloat v_raised_near(vfloat x, vfloat exponent) {
    vbits bits = (vbits)x;
#if LANES == 16
    return LOOK_UP(23, -15, 1);
#elif LANES == 8
    return LOOK_UP(23, -7, 1);
#else
    const float scales[] = {EIGHT(-7, 1)};
    return LOOK_UP(scales, bits >> 23 & 7);
#endif
}

/* Shuffles that treat every group of four lanes alike. */
#if LANES == 16
#define QUADS(f) f(0), f(4), f(8), f(12)
#elif LANES == 8
#define QUADS(f) f(0), f(4)
#else
#define QUADS(f) f(0)
#endif
#define ZIP_LOW(q) q, LANES + q, q + 1, LANES + q + 1
#define ZIP_HIGH(q) q + 2, LANES + q + 2, q + 3, LANES + q + 3
#define PAIRS_LOW(q) q, q + 1, LANES + q, LANES + q + 1
#define PAIRS_HIGH(q) q + 2, q + 3, LANES + q + 2, LANES + q + 3
#define SHUFFLE(a, b, pattern) __builtin_shufflevector(a, b, QUADS(pattern))

/* Four floats for every fourth lane, side by side. */
INLINE vfloat v_quads(const float *table, const int *starts) {
#define QUAD(lane) (*(const vquad *)(table + starts[lane]))
#define OCTET(lane) __builtin_shufflevector(QUAD(lane), QUAD(lane + 4), 0, 1, 2, 3, 4, 5, 6, 7)
#if LANES == 16
    return __builtin_shufflevector(OCTET(0), OCTET(8), 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
#elif LANES == 8
    return OCTET(0);
#else
    return QUAD(0);
#endif
}

typedef struct { vfloat entries[4]; } vfour;

INLINE vint v_starts(vfloat row, int columns) { return __builtin_convertvector(row * (float)columns, vint); }

/* Reads four floats from each lane's row. Loads and a transpose beat a gather per column. */
INLINE vfour v_fetch(const float *table, const vint *starts) {
    const int *at = (const int *)starts;
    vfloat a = v_quads(table, at), b = v_quads(table, at + 1), c = v_quads(table, at + 2), d = v_quads(table, at + 3);
    vfloat low_ab = SHUFFLE(a, b, ZIP_LOW), high_ab = SHUFFLE(a, b, ZIP_HIGH);
    vfloat low_cd = SHUFFLE(c, d, ZIP_LOW), high_cd = SHUFFLE(c, d, ZIP_HIGH);
    return (vfour){{SHUFFLE(low_ab, low_cd, PAIRS_LOW), SHUFFLE(low_ab, low_cd, PAIRS_HIGH),
                    SHUFFLE(high_ab, high_cd, PAIRS_LOW), SHUFFLE(high_ab, high_cd, PAIRS_HIGH)}};
}

#endif
