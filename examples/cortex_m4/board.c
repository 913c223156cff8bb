/* Start-up for a Cortex-M4, and output through the debugger by Arm's semihosting. */
#include "board.h"
#include <stdint.h>
#include <string.h>

enum { SYS_WRITE0 = 0x04, SYS_EXIT = 0x18, EXIT_DONE = 0x20026, EXIT_ERROR = 0x20023, PAINT = 0xC7 };

/* From memory.ld. */
extern uint8_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_bottom[], stack_top[];

int main(void);

static void semihost(uint32_t operation, uintptr_t argument)
{
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(const char *text)
{
    semihost(SYS_WRITE0, (uintptr_t)text);
}

void board_report(const char *what, size_t bytes)
{
    char digits[11] = {0}, *first = digits + 10;
    do
        *--first = (char)('0' + bytes % 10);
    while (bytes /= 10);
    print(what);
    print(": ");
    print(first);
    print(" bytes\n");
}

void board_fail(const char *problem)
{
    print(problem);
    print("\n");
    for (;;)
        semihost(SYS_EXIT, EXIT_ERROR);
}

static void fault(void)
{
    board_fail("a fault");
}

void reset(void)
{
    volatile uint32_t *coprocessor_access = (volatile uint32_t *)0xE000ED88;
    volatile uint8_t *byte, *in_use;

    /* Code for the hard-float ABI may use the FPU's registers, even without any float. */
    *coprocessor_access |= 0xFu << 20;
    __asm__ volatile("dsb; isb" ::: "memory");
    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(bss_start, 0, (size_t)(bss_end - bss_start));

    /* What is no longer painted afterwards was used. */
    __asm__ volatile("mov %0, sp" : "=r"(in_use));
    for (byte = stack_bottom; byte < in_use; byte++)
        *byte = PAINT;
    if (main() != 0)
        board_fail("main failed");
    for (byte = stack_bottom; *byte == PAINT; byte++)
        continue;
    if (byte == stack_bottom)
        board_fail("the stack is too small");
    board_report("stack", (size_t)(stack_top - byte));
    semihost(SYS_EXIT, EXIT_DONE);
}

/* The other faults are disabled after a reset, and become a hard fault. */
__attribute__((section(".vectors"), used)) static const struct {
    uint8_t *stack;
    void (*reset)(void), (*nmi)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};
