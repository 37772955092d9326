//! A ringdown in f32 on a Cortex-M4 with 64 KB of RAM, all of it stack. It reports by semihosting.

#![no_std]
#![no_main]

use core::fmt::Write;

#[path = "../../../../examples/without_std/ringdown.rs"]
mod ringdown;

const RAM: core::ops::Range<usize> = 0x2000_0000..0x2001_0000;
const PAINT: u32 = 0xDEAD_BEEF;

#[unsafe(link_section = ".vectors")]
#[used]
static VECTORS: [extern "C" fn() -> !; 3] = [reset, fault, fault];

fn semihost(operation: usize, argument: usize) {
    // SAFETY: the emulator handles this breakpoint, and only reads the argument.
    #[cfg(target_arch = "arm")]
    unsafe {
        core::arch::asm!("bkpt 0xAB", inout("r0") operation => _, in("r1") argument);
    }
    let _ = (operation, argument);
}

struct Console;

impl Write for Console {
    fn write_str(&mut self, text: &str) -> core::fmt::Result {
        text.as_bytes()
            .iter()
            .for_each(|byte| semihost(3, core::ptr::from_ref(byte).expose_provenance()));
        Ok(())
    }
}

fn exit(success: bool) -> ! {
    loop {
        semihost(0x18, if success { 0x20026 } else { 0x20023 });
    }
}

extern "C" fn fault() -> ! {
    exit(false)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(false)
}

#[inline(never)]
fn rings_true() -> bool {
    let omega = ringdown::frequency(&mut [0; ringdown::MEMORY]);
    writeln!(Console, "Cortex-M4: {omega:?}").is_ok()
        && omega.is_ok_and(|omega| (omega - rwz::Complex::new(0.373672, -0.088962)).norm() < 1e-3)
}

#[unsafe(no_mangle)]
extern "C" fn reset() -> ! {
    let unused = || (RAM.start..RAM.end - 1024).step_by(4).map(|address| address as *mut u32);
    // SAFETY: the first write switches the floating-point unit on. The others are below the stack.
    unsafe {
        (0xE000_ED88 as *mut u32).write_volatile(0xF << 20);
        unused().for_each(|word| word.write_volatile(PAINT));
    }
    let is_right = rings_true();
    // SAFETY: as above.
    let spare = 4 * unused().take_while(|word| unsafe { word.read_volatile() } == PAINT).count();
    exit(
        writeln!(Console, "Cortex-M4: {} of 65536 bytes of RAM used", RAM.len() - spare).is_ok()
            && is_right
            && spare > 0,
    )
}
