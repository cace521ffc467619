/* Which vector kernels this processor can run. */
#ifndef IDXGREP_OS_CPU_H
#define IDXGREP_OS_CPU_H

/* The levels are those of the architecture, and each includes those before it.
 * KERNEL_FOR picks among the functions name_portable, name_neon, name_avx2 and name_avx512.
 * PER_LEVEL keeps the values for the levels that there are, to initialise an array. The
 * costs that it is given for NEON are guesses: see docs/arm64.md. */
#if defined(__x86_64__)
#define CPU_X86 1
#define CPU_ARM64 0
enum cpu_level {
    CPU_PORTABLE,
    CPU_AVX2,   /* with BMI1, BMI2 and POPCNT */
    CPU_AVX512, /* F, BW and VL, on cores with VBMI2: earlier ones slow their clock for it */
};
#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define TARGET_AVX512                                                                              \
    __attribute__((target("avx512f,avx512bw,avx512vl,avx512vbmi2,avx2,bmi,bmi2,popcnt")))
#define KERNEL_FOR(level, name)                                                                    \
    ((level) == CPU_AVX512 ? name##_avx512 : (level) == CPU_AVX2 ? name##_avx2 : name##_portable)
#define PER_LEVEL(portable, neon, avx2, avx512) (portable), (avx2), (avx512)

#elif defined(__AARCH64EL__) && defined(__ARM_NEON)
#define CPU_X86 0
#define CPU_ARM64 1
enum cpu_level {
    CPU_PORTABLE,
    CPU_NEON, /* as in ARMv8.0, which the compiler takes for granted too */
};
#define KERNEL_FOR(level, name) ((level) == CPU_NEON ? name##_neon : name##_portable)
#define PER_LEVEL(portable, neon, avx2, avx512) (portable), (neon)

#else
#define CPU_X86 0
#define CPU_ARM64 0
enum cpu_level {
    CPU_PORTABLE
};
#define KERNEL_FOR(level, name) ((void)(level), name##_portable)
#define PER_LEVEL(portable, neon, avx2, avx512) (portable)
#endif

/* The best level on offer, lowered by IDXGREP_KERNELS=portable or, on x86, avx2. Cheap to call. */
enum cpu_level cpu_level(void);

#endif
