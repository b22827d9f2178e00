/* Using a processor's wide registers where it has them. The operations stay the same, and so does every bit.

   A KERNEL is compiled into each of its callers: once into a WIDE function, and once for any processor. */
#ifndef WIDE_H
#define WIDE_H

#include <stdbool.h>

enum { BLOCK = 4 };
#define PADDED(count) (((count) + BLOCK - 1) / BLOCK * BLOCK)

#if defined(__GNUC__) && defined(__x86_64__) && !defined(NARROW_REGISTERS)
#include <cpuid.h>

#define KERNEL static inline __attribute__((always_inline))
#define WIDE static __attribute__((target("avx")))

static bool has_wide_registers;

/* Asking is slow in a virtual machine, so it is done once. The operating system must save those registers too. */
__attribute__((constructor)) static void ask_for_wide_registers(void) {
    unsigned a, b, c, d;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_AVX) || !(c & bit_OSXSAVE)) return;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    has_wide_registers = (a & 6) == 6;
}

/* Compilers do not reliably make one instruction of a loop over four. */
KERNEL void add_block(double *target, const double *source, double multiple) {
    typedef double Block __attribute__((vector_size(BLOCK * sizeof(double)), aligned(sizeof(double)), may_alias));
    *(Block *)target += multiple * *(const Block *)source;
}
#else
#define KERNEL static inline
#define WIDE static
static const bool has_wide_registers = false;

KERNEL void add_block(double *target, const double *source, double multiple) {
    for (int i = 0; i < BLOCK; i++) target[i] += multiple * source[i];
}
#endif

#endif
