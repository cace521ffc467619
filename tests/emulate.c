/* Stands in for PROGRAM, which it runs under EMULATOR: see tests/check-arm64. A script could not
 * pass on argv[0]. Linked statically, it has no loader of its own to heed LD_*. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef EMULATOR
#define EMULATOR "/usr/bin/qemu-aarch64"
#endif
#ifndef PROGRAM
#define PROGRAM "./idxgrep.arm64"
#endif

int main(int argc, char **argv)
{
    size_t variables = 0;
    while (environ[variables])
        variables++;
    char **words = calloc((size_t)argc + 2 * variables + 6, sizeof *words);
    if (!words)
        return 127;
    size_t count = 0;
    words[count++] = EMULATOR;
    words[count++] = "-cpu";
    words[count++] = "cortex-a72";
    words[count++] = "-0";
    words[count++] = argv[0];
    /* What a test tells the loader is meant for the program's, not the emulator's. */
    char **kept = environ;
    for (size_t i = 0; i < variables; i++) {
        if (strncmp(environ[i], "LD_", 3) == 0) {
            words[count++] = "-E";
            words[count++] = environ[i];
        } else {
            *kept++ = environ[i];
        }
    }
    *kept = NULL;
    words[count++] = PROGRAM;
    memcpy(words + count, argv + 1, (size_t)(argc - 1) * sizeof *words);
    execv(EMULATOR, words);
    perror(EMULATOR);
    free(words);
    return 127;
}
