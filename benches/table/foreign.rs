//! The same solver stepped through the C symbol and from Rust.

use std::ffi::c_void;
use std::hint::black_box;
use std::ptr::{null, null_mut};
use std::time::Instant;

use rwz::{Config, Drive, Mode, Orbit, OwnedSolver, Scheme};

type Step = unsafe extern "C" fn(*mut c_void, i32, *const f64, i64, *mut c_void) -> i32;

unsafe extern "C" {
    fn rwz_restore(
        memory: *mut u8,
        size: i64,
        snapshot: *const u8,
        length: i64,
        backend: i32,
        solver: *mut *mut c_void,
        error: *mut c_void,
    ) -> i32;
    fn rwz_step(
        solver: *mut c_void,
        drive: i32,
        values: *const f64,
        length: i64,
        error: *mut c_void,
    ) -> i32;
}

/// Microseconds per step.
fn timer(mut step: impl FnMut() + 'static) -> Box<dyn FnMut() -> f64> {
    Box::new(move || {
        let start = Instant::now();
        (0..100).for_each(|_| step());
        start.elapsed().as_secs_f64() * 1e4
    })
}

/// For C and for Rust. One mode on a short grid is the cheapest step, where a call counts most.
pub fn timers(scheme: Scheme) -> [Box<dyn FnMut() -> f64>; 2] {
    let mut config = Config::for_orbit(scheme, Orbit::circular(7.0).unwrap()).unwrap();
    config.start_time = 0.0;
    let mut solver = OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT]).unwrap();
    let (mut snapshot, memory, mut handle) =
        (vec![0; solver.snapshot_size()], vec![0; 1 << 20].leak(), null_mut());
    solver.save(&mut snapshot).unwrap();
    // SAFETY: both buffers are as long as is said, and the solver's is never freed.
    let status = unsafe {
        rwz_restore(
            memory.as_mut_ptr(),
            1 << 20,
            snapshot.as_ptr(),
            snapshot.len() as i64,
            0,
            &mut handle,
            null_mut(),
        )
    };
    assert_eq!(status, 0);
    let from_c = move || {
        // SAFETY: the handle is valid. The call through a pointer cannot be inlined, as in C.
        let status = unsafe { black_box(rwz_step as Step)(handle, 0, null(), 0, null_mut()) };
        assert_eq!(status, 0);
    };
    [timer(from_c), timer(move || solver.step(Drive::Orbit).unwrap())]
}
