/* What the C tests share. Each file here is one program, which exits with 0 when all is well. */
#ifndef CHECK_H
#define CHECK_H

#include <rlekit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                      \
    do {                                                                      \
        if (!(condition)) {                                                   \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);   \
            exit(1);                                                          \
        }                                                                     \
    } while (0)

#define CHECK_OK(call) CHECK((call) == RLEKIT_OK)

/* Fills a buffer with seeded runs of mixed lengths. */
static inline void fill_runs(uint8_t *bytes, size_t len, uint32_t seed)
{
    size_t at = 0;
    while (at < len) {
        size_t run;
        seed = seed * 1664525u + 1013904223u;
        run = 1 + (seed >> 8) % (seed >> 29 ? 5 : 400);
        while (run-- > 0 && at < len)
            bytes[at++] = (uint8_t)((seed >> 20) % 7 * 51);
    }
}

#endif
