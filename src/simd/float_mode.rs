//! The floating-point mode that the library computes in.

/// Runs `work` with rounding to nearest, no traps, and subnormals flushed to zero, then puts the
/// host's mode and exception flags back.
///
/// Fields that decay into subnormals would otherwise run many times slower, and legacy hosts often
/// trap on operations that are harmless here. The compiler assumes gradual underflow when it folds
/// constants; that can only change results below 1e-38, which nothing here relies on. Processors
/// other than x86-64 and AArch64 keep the host's mode.
#[inline(always)]
pub(crate) fn with_standard_floats<T>(work: impl FnOnce() -> T) -> T {
    /// A call that the compiler cannot see through keeps the arithmetic between the two switches.
    #[inline(never)]
    fn opaque<T>(work: impl FnOnce() -> T) -> T {
        core::hint::black_box(core::hint::black_box(work)())
    }

    struct Restore(register::State);

    impl Drop for Restore {
        #[inline(always)]
        fn drop(&mut self) {
            register::set(self.0);
        }
    }

    let _host = Restore(register::get());
    register::set(register::STANDARD);
    opaque(work)
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
mod register {
    use core::arch::asm;

    /// MXCSR.
    pub type State = u32;
    /// All exceptions masked (0x1F80), flush to zero (0x8000), subnormal inputs are zero (0x40).
    pub const STANDARD: State = 0x9FC0;

    #[inline(always)]
    pub fn get() -> State {
        let mut state: State = 0;
        // SAFETY: stores four bytes into `state`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut state, options(nostack)) };
        state
    }

    #[inline(always)]
    pub fn set(state: State) {
        // SAFETY: the value is `STANDARD` or came from `get`, so no reserved bit is set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const state, options(nostack)) };
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod register {
    use core::arch::asm;

    /// FPCR and FPSR.
    pub type State = (u64, u64);
    /// Flush to zero, and nothing else.
    pub const STANDARD: State = (1 << 24, 0);

    #[inline(always)]
    pub fn get() -> State {
        let (control, status): State;
        // SAFETY: reads two registers that user code may read.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack));
        }
        (control, status)
    }

    #[inline(always)]
    pub fn set((control, status): State) {
        // SAFETY: the values are `STANDARD` or came from `get`, so no reserved bit is set.
        unsafe {
            asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) status, options(nostack));
        }
    }
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse"),
    all(target_arch = "aarch64", target_feature = "neon")
)))]
mod register {
    #[derive(Clone, Copy)]
    pub struct State;
    pub const STANDARD: State = State;

    pub fn get() -> State {
        State
    }

    pub fn set(_: State) {}
}
