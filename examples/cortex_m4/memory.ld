/* A small part. There is no heap: a call to malloc would not link.
 * For other addresses, put -Wl,--defsym=flash_start=... and ram_start before -T. */
MEMORY {
    FLASH (rx) : ORIGIN = DEFINED(flash_start) ? flash_start : 0x00000000, LENGTH = 64K
    RAM (rw) : ORIGIN = DEFINED(ram_start) ? ram_start : 0x20000000, LENGTH = 16K
}
ENTRY(reset)

SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata* .srodata*) } > FLASH
    .ARM.exidx : { *(.ARM.exidx*) } > FLASH
    /* The stack comes first, so that it cannot grow into the data. */
    .stack (NOLOAD) : { stack_bottom = .; . += 3K; stack_top = .; } > RAM
    .data : { data_start = .; *(.data* .sdata*) data_end = .; } > RAM AT > FLASH
    data_image = LOADADDR(.data);
    .bss : { bss_start = .; *(.bss* .sbss*) *(COMMON) bss_end = .; } > RAM
}
