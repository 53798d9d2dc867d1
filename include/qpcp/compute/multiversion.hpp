#pragma once

#include <version>  // Defines __GLIBC__.

/// Compiles a hot loop for SSE2, AVX2 and AVX-512; the loader picks the best that the processor
/// has. Such a function must not throw, and its helpers must be `QPCP_INLINE` to share its target.
/// Clang cannot clone templates, and only glibc's loader picks, so other builds use the target of
/// the command line.
#if !defined(__x86_64__) || !defined(__GLIBC__) || defined(__clang__) || \
    defined(__SANITIZE_ADDRESS__) || defined(QPCP_PLAIN_POSIX)
#define QPCP_MULTIVERSIONED
#elif __GNUC__ < \
    12  // It cannot pick by level. "fma" brings AVX, whose vectors are as wide as AVX2's.
#define QPCP_MULTIVERSIONED [[gnu::target_clones("default", "fma", "avx512f")]]
#else
#define QPCP_MULTIVERSIONED [[gnu::target_clones("default", "arch=x86-64-v3", "arch=x86-64-v4")]]
#endif

#define QPCP_INLINE [[gnu::always_inline]] inline
