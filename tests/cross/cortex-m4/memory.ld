/* The MPS2 board has more RAM. The program is given 64 KB of it, with the stack at the bottom, so
 * that an overflow leaves the RAM and faults. */
MEMORY {
  FLASH : ORIGIN = 0x00000000, LENGTH = 1M
  RAM : ORIGIN = 0x20000000, LENGTH = 64K
}
ENTRY(reset)
SECTIONS {
  .text : { LONG(stack_top) KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) } > FLASH
  .stack (NOLOAD) : { stack_bottom = .; . += 64K; stack_top = .; } > RAM
  .statics (NOLOAD) : { *(.data .data.* .bss .bss.*) } > RAM
  /DISCARD/ : { *(.ARM.exidx .ARM.exidx.*) }
}
