/* Which vector kernels this processor can run. */
#ifndef IDXGREP_OS_CPU_H
#define IDXGREP_OS_CPU_H

/* Each level includes those before it. */
enum cpu_level {
    CPU_PORTABLE,
    CPU_AVX2,   /* with BMI1, BMI2 and POPCNT */
    CPU_AVX512, /* F, BW and VL, on cores with VBMI2: earlier ones slow their clock for it */
};

/* KERNEL_FOR picks among the functions name_portable, name_avx2 and name_avx512. */
#if defined(__x86_64__)
#define CPU_X86 1
#define TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define TARGET_AVX512                                                                              \
    __attribute__((target("avx512f,avx512bw,avx512vl,avx512vbmi2,avx2,bmi,bmi2,popcnt")))
#define KERNEL_FOR(level, name)                                                                    \
    ((level) == CPU_AVX512 ? name##_avx512 : (level) == CPU_AVX2 ? name##_avx2 : name##_portable)
#else
#define CPU_X86 0
#define KERNEL_FOR(level, name) ((void)(level), name##_portable)
#endif

/* The best level on offer, lowered by IDXGREP_KERNELS=portable or avx2. Cheap to call. */
enum cpu_level cpu_level(void);

#endif
