//! The floating-point mode that the library computes in.
//!
//! Rust assumes the default mode: rounding to nearest, no traps, and gradual underflow. It lets
//! assembly change the mode only if the same block changes it back. So each switch here is a single
//! block that sets the mode, calls a function and restores what it found.
//!
//! Processors other than x86-64 and AArch64 keep the host's mode.

use core::ffi::c_void;

/// Runs `work` in the default mode, and leaves the host's mode and exception flags as they were.
///
/// Legacy hosts often trap on operations that are harmless here. This is sound: it establishes what
/// the compiler assumes. Should `work` panic under a host with another mode, the process aborts.
#[inline(always)]
pub(crate) fn with_standard_floats<T>(work: impl FnOnce() -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    run_in_default_mode(&mut || result = work.take().map(|work| work()));
    result.expect("the work has been called")
}

#[inline(never)]
fn run_in_default_mode(work: &mut dyn FnMut()) {
    let host = register::get();
    if register::is_default(host) {
        work();
        register::restore_flags(host);
    } else {
        call_in_mode(register::DEFAULT, work);
    }
}

/// Runs `kernel` with subnormal numbers flushed to zero. A field that decays through them would
/// otherwise be evolved many times more slowly.
///
/// Rust calls this undefined behaviour, because the compiler may work out at compile time what the
/// processor would then flush. The risk is confined to the stencil kernel, the only caller. That
/// only adds and multiplies values from memory, and no branch, index or address depends on one. So
/// at worst a value below 1e-38 (1e-308 in `f64`) is kept where it would have been zero.
#[inline(always)]
pub(crate) fn with_subnormals_flushed(kernel: &mut dyn FnMut()) {
    call_in_mode(register::FLUSHING, kernel);
}

#[inline(always)]
fn call_in_mode(mode: register::Mode, mut work: &mut dyn FnMut()) {
    /// It cannot unwind, which assembly could not pass on.
    unsafe extern "C" fn enter(work: *mut c_void) {
        // SAFETY: this is the pointer made below, and its target outlives the call.
        unsafe { (*work.cast::<&mut dyn FnMut()>())() }
    }
    // SAFETY: `enter` gets the argument that it expects.
    unsafe { register::call(mode, enter, (&raw mut work).cast()) }
}

type Function = unsafe extern "C" fn(*mut c_void);

#[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
mod register {
    use core::arch::asm;
    use core::ffi::c_void;

    /// MXCSR. Its six lowest bits are the exception flags.
    pub type Mode = u32;
    /// All exceptions masked.
    pub const DEFAULT: Mode = 0x1F80;
    /// Also flush results (0x8000) and inputs (0x40) to zero.
    pub const FLUSHING: Mode = DEFAULT | 0x8040;
    const FLAGS: Mode = 0x3F;

    #[inline(always)]
    pub fn get() -> Mode {
        let mut state: Mode = 0;
        // SAFETY: stores four bytes into `state`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut state, options(nostack)) };
        state
    }

    pub fn is_default(state: Mode) -> bool {
        state & !FLAGS == DEFAULT
    }

    #[inline(always)]
    pub fn restore_flags(earlier: Mode) {
        if get() != earlier {
            // SAFETY: the value came from `get`, and differs from the present one in flags alone.
            unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const earlier, options(nostack)) };
        }
    }

    /// # Safety
    /// `function(argument)` must be safe to call.
    #[inline(always)]
    pub unsafe fn call(mode: Mode, function: super::Function, argument: *mut c_void) {
        // The flags are carried over, since a switch is quicker if they do not change.
        let mode = mode | (get() & FLAGS);
        // SAFETY: the stack stays aligned, and has the 32 bytes that a callee may use on Windows.
        // The argument is where both conventions look for it. The mode is put back in this block.
        unsafe {
            asm!(
                "sub rsp, 48",
                "stmxcsr [rsp + 32]",
                "mov [rsp + 36], {mode:e}",
                "ldmxcsr [rsp + 36]",
                "call {function}",
                "ldmxcsr [rsp + 32]",
                "add rsp, 48",
                mode = in(reg) mode,
                function = in(reg) function,
                in("rdi") argument,
                in("rcx") argument,
                clobber_abi("C"),
            );
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod register {
    use core::arch::asm;
    use core::ffi::c_void;

    /// FPCR.
    pub type Mode = u64;
    pub const DEFAULT: Mode = 0;
    pub const FLUSHING: Mode = 1 << 24;

    #[derive(Clone, Copy)]
    pub struct State {
        mode: Mode,
        /// FPSR.
        flags: u64,
    }

    #[inline(always)]
    pub fn get() -> State {
        let (mode, flags);
        // SAFETY: reads two registers that user code may read.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) mode, out(reg) flags, options(nostack));
        }
        State { mode, flags }
    }

    pub fn is_default(state: State) -> bool {
        state.mode == DEFAULT
    }

    #[inline(always)]
    pub fn restore_flags(earlier: State) {
        // SAFETY: the value came from `get`, and holds flags alone.
        unsafe { asm!("msr fpsr, {}", in(reg) earlier.flags, options(nostack)) };
    }

    /// # Safety
    /// `function(argument)` must be safe to call.
    #[inline(always)]
    pub unsafe fn call(mode: Mode, function: super::Function, argument: *mut c_void) {
        // SAFETY: a callee preserves x20 and x21. The mode is put back in this block.
        unsafe {
            asm!(
                "mrs x20, fpcr",
                "mrs x21, fpsr",
                "msr fpcr, x1",
                "blr x2",
                "msr fpcr, x20",
                "msr fpsr, x21",
                in("x0") argument,
                in("x1") mode,
                in("x2") function,
                out("x20") _,
                out("x21") _,
                clobber_abi("C"),
            );
        }
    }
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse"),
    all(target_arch = "aarch64", target_feature = "neon")
)))]
mod register {
    #[derive(Clone, Copy)]
    pub struct Mode;
    pub const DEFAULT: Mode = Mode;
    pub const FLUSHING: Mode = Mode;

    pub fn get() -> Mode {
        Mode
    }

    pub fn is_default(_: Mode) -> bool {
        true
    }

    pub fn restore_flags(_: Mode) {}

    /// # Safety
    /// `function(argument)` must be safe to call.
    pub unsafe fn call(_: Mode, function: super::Function, argument: *mut core::ffi::c_void) {
        // SAFETY: the caller vouches for it.
        unsafe { function(argument) }
    }
}
