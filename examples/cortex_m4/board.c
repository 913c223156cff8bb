/* Start-up for a Cortex-M or 32-bit RISC-V, and output through the debugger by semihosting. */
#include "board.h"
#include <stdint.h>
#include <string.h>

enum { SYS_WRITE0 = 0x04, SYS_EXIT = 0x18, EXIT_DONE = 0x20026, EXIT_ERROR = 0x20023, PAINT = 0xC7 };

/* From memory.ld. */
extern uint8_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_bottom[], stack_top[];

int main(void);

static void semihost(uint32_t operation, uintptr_t argument)
{
#ifdef __riscv
    register uint32_t a0 __asm__("a0") = operation;
    register uintptr_t a1 __asm__("a1") = argument;
    /* The debugger knows the request by these three instructions, at their full length and in one page. */
    __asm__ volatile(".balign 16; .option push; .option norvc; slli x0, x0, 31; ebreak; srai x0, x0, 7; .option pop"
                     : "+r"(a0) : "r"(a1) : "memory");
#else
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
#endif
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

void reset(void)
{
    volatile uint8_t *byte, *in_use;

#ifdef __ARM_FP
    /* Code for the hard-float ABI may use the FPU's registers, even without any float. */
    *(volatile uint32_t *)0xE000ED88 |= 0xFu << 20;
    __asm__ volatile("dsb; isb" ::: "memory");
#endif
    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(bss_start, 0, (size_t)(bss_end - bss_start));

    /* What is no longer painted afterwards was used. */
#ifdef __riscv
    __asm__ volatile("mv %0, sp" : "=r"(in_use));
#else
    __asm__ volatile("mov %0, sp" : "=r"(in_use));
#endif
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

#ifdef __riscv
/* The CPU starts at the first byte of flash, with no stack. */
__asm__(".pushsection .vectors, \"ax\"; la sp, stack_top; j reset; .popsection");
#else
static void fault(void)
{
    board_fail("a fault");
}

/* The other faults are disabled after a reset, and become a hard fault. */
__attribute__((section(".vectors"), used)) static const struct {
    uint8_t *stack;
    void (*reset)(void), (*nmi)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};
#endif
