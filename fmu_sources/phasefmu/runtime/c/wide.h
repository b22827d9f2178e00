/* Using a processor's wide registers where it has them. The operations stay the same, and so does every bit.

   A KERNEL is compiled into each of its callers. FOR_EACH_PROCESSOR makes a function that calls the best such copy. */
#ifndef WIDE_H
#define WIDE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { STRIP = 8 };

/* Before a loop in which no lane reads what another writes. */
#ifdef __clang__
#define PRAGMA(text) _Pragma(#text)
#define LANES_BY(count) \
    PRAGMA(clang loop vectorize(assume_safety) vectorize_width(count) interleave(disable) unroll(disable))
#pragma clang diagnostic ignored "-Wpass-failed"
#else
#define LANES_BY(count)
#endif
#define FOR_STRIP(first) LANES_BY(8) for (size_t lane = first; lane < (size_t)first + STRIP; lane++)

#ifdef __GNUC__
#define KERNEL static inline __attribute__((always_inline))
#define APART __attribute__((noinline, unused))
#else
#define KERNEL static inline
#define APART
#endif

/* The widest that may be used: 0 for none, 1 for AVX2, 2 for AVX-512. */
#ifndef WIDEST_REGISTERS
#define WIDEST_REGISTERS 2
#endif

#if defined(__GNUC__) && defined(__x86_64__) && WIDEST_REGISTERS > 0
#include <cpuid.h>

static int registers;

/* Asking is slow in a virtual machine, so it is done once. The operating system must save those registers too. */
__attribute__((constructor)) static void ask_for_wide_registers(void) {
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE)) return;
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2)) return;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 6) == 6) registers = WIDEST_REGISTERS > 1 && (a & 0xe0) == 0xe0 && (b & bit_AVX512F) ? 2 : 1;
}

#if defined(__clang__) && !defined(__apple_build_version__) && __clang_major__ >= 18 && __clang_major__ < 22
#define AVX_512 __attribute__((target("avx512f,evex512")))
#else
#define AVX_512 __attribute__((target("avx512f")))
#endif
#define AVX2 __attribute__((target("avx2")))
#define HAS_WIDE_REGISTERS

#define FOR_EACH_PROCESSOR(name, parameters, arguments, kernel)                                  \
    static __attribute__((noinline)) void name##_0 parameters { kernel arguments; }              \
    static AVX2 void name##_1 parameters { kernel arguments; }        \
    static AVX_512 void name##_2 parameters { kernel arguments; }       \
    static void name parameters {                                                                \
        if (registers == 2) name##_2 arguments;                                                  \
        else if (registers == 1) name##_1 arguments;                                             \
        else name##_0 arguments;                                                                 \
    }
#else
#define FOR_EACH_PROCESSOR(name, parameters, arguments, kernel) \
    static void name parameters { kernel arguments; }
#endif

/* Both arms are read, which a choice between lanes needs. */
KERNEL double chosen(double condition, double a, double b) { return condition != 0 ? a : b; }

/* 0, 1 or a half, as none of the conditions holds, all do, or some. */
static APART double share_true(const double *conditions, int count) {
    int true_count = 0;
    for (int i = 0; i < count; i++) true_count += conditions[i] != 0;
    return true_count == count ? 1 : true_count > 0 ? 0.5 : 0;
}

KERNEL int lowest_bit(uint64_t bits) {
#ifdef __GNUC__
    return __builtin_ctzll(bits);
#else
    int place = 0;
    while (!(bits >> place & 1)) place++;
    return place;
#endif
}

#endif
