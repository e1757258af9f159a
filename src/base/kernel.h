/* Run-time dispatch for loops that the compiler can vectorise. */
#ifndef STALOC_BASE_KERNEL_H
#define STALOC_BASE_KERNEL_H

#include "base/base.h"

/*
 * Compiles a function for wider vectors too; the loader picks the version that the processor can run. Each
 * version does the same arithmetic in the same order, so that results do not depend on the machine.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTOR_KERNEL __attribute__((target_clones("avx2", "default")))
#else
#define VECTOR_KERNEL
#endif

/* A kernel sums in so many lanes, and adds those up at the end. */
enum { LANES = 4 };

#endif
