/* What main.c needs of the board. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>

/* Prints "WHAT: N bytes". */
void board_report(const char *what, size_t bytes);

/* Prints the problem, and stops with a failure. */
void board_fail(const char *problem) __attribute__((noreturn));

#endif
