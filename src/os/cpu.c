#include "os/cpu.h"

#include "config.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#if CPU_X86 && HAVE_CPU_FEATURE_ACTIVE
/* glibc has asked the processor already. Asking again traps to the hypervisor, if there is one. */
#include <sys/platform/x86.h>
#define HAS(glibc_name, compiler_name) CPU_FEATURE_ACTIVE(glibc_name)
#elif CPU_X86
#define HAS(glibc_name, compiler_name) __builtin_cpu_supports(compiler_name)
#endif

static enum cpu_level detect(void)
{
    const char *cap = getenv("IDXGREP_KERNELS");
    if (cap && strcmp(cap, "portable") == 0)
        return CPU_PORTABLE;
#if CPU_X86
    if (!HAS(AVX2, "avx2") || !HAS(BMI2, "bmi2"))
        return CPU_PORTABLE;
    if (cap && strcmp(cap, "avx2") == 0)
        return CPU_AVX2;
    return HAS(AVX512BW, "avx512bw") && HAS(AVX512_VBMI2, "avx512vbmi2") ? CPU_AVX512 : CPU_AVX2;
#elif CPU_ARM64
    return CPU_NEON;
#else
    return CPU_PORTABLE;
#endif
}

enum cpu_level cpu_level(void)
{
    static atomic_int known = -1;
    int level = atomic_load_explicit(&known, memory_order_relaxed);
    if (level < 0) {
        level = (int)detect();
        atomic_store_explicit(&known, level, memory_order_relaxed);
    }
    return (enum cpu_level)level;
}
