//! What a library without `std` must supply itself. The Makefile switches it on; it is no feature,
//! because a dependent crate could then switch it on too, and have two panic handlers.

unsafe extern "C" {
    safe fn abort() -> !;
}

/// No input leads here: a panic is a bug in this library.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

// The precompiled `core` names this symbol, though nothing unwinds.
#[cfg(target_os = "linux")]
core::arch::global_asm!(
    ".pushsection .text.rust_eh_personality,\"ax\",%progbits",
    ".weak rust_eh_personality",
    ".hidden rust_eh_personality",
    "rust_eh_personality:",
    "nop",
    ".popsection",
);
#[cfg(target_vendor = "apple")]
core::arch::global_asm!(
    ".text",
    ".private_extern _rust_eh_personality",
    ".weak_definition _rust_eh_personality",
    ".p2align 2",
    "_rust_eh_personality:",
    "nop",
);
