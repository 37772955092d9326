//! What a solver promises besides its physics.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use rwz::{
    Config, Dd, Drive, Layers, Mode, Observer, Orbit, OwnedSolver, Preset, Real, Scalar, Scheme,
    Solver, Wave,
};

use crate::reference::assert_near;
use crate::{backends, binary, mode, properties, up_to};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: it only counts, and leaves the rest to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn nothing_is_allocated_given_the_memory() {
    let modes = up_to(3).modes;
    let (mut memory, mut snapshot, mut waves) =
        (vec![0xFF; 1 << 20], vec![0; 1 << 20], vec![Wave::default(); modes.len()]);
    let before = ALLOCATIONS.get();
    let config = Config::new(Preset::Default, binary(0.1, 7.0), 3).unwrap();
    let mut solver = Solver::<f64, _>::new(&mut memory[3..], &config, &modes).unwrap();
    while solver.time() < 300.0 {
        solver.step(Drive::Orbit).unwrap();
        solver
            .sample(Observer::Scri, solver.observer_time(Observer::Scri).unwrap(), &mut waves)
            .unwrap();
    }
    solver.save(&mut snapshot).unwrap();
    assert_eq!(ALLOCATIONS.get(), before);
    assert!(before > 0 && waves[2].psi.norm() > 0.0);
}

/// Starts from grid-scale noise, and returns the size of Π after each of two spans of time.
fn after_noise<R: Real>(config: &Config, mode: Mode, span: f64) -> [f64; 2] {
    let mut solver = OwnedSolver::<R>::owned(config, &[mode]).unwrap();
    let [mut psi, mut pi] = [1.0, 3.0].map(|pace: f64| {
        (0..solver.points()).map(|i| (pace * (i * i) as f64).sin().into()).collect::<Vec<R::Wide>>()
    });
    solver.set_field(0, &psi, &pi).unwrap();
    [1.0, 2.0].map(|spans| {
        while solver.time().to_f64() < spans * span {
            solver.step(Drive::Vacuum).unwrap();
        }
        solver.get_field(0, &mut psi, &mut pi).unwrap();
        pi.iter().map(|value| value.to_f64().abs()).fold(0.0, f64::max)
    })
}

#[test]
fn nothing_grows_over_1e5_m() {
    let smooth = Config::for_vacuum(Scheme::new(Preset::Default));
    let absorbing = Config::for_source(Scheme::new(Preset::Default), -50.0, 10.0).unwrap();
    let mut paper = Config::for_vacuum(Scheme::new(Preset::Paper));
    (paper.scheme.spacing, paper.scheme.delta_width) = (0.4, None);
    for (config, l) in [(&smooth, 2), (&smooth, 8), (&absorbing, 8)] {
        let [halfway, end] = after_noise::<f64>(config, mode(l, 0), 5e4);
        assert!(end < 1e-9 && end <= halfway.max(1e-13), "l = {l}: {halfway:e}, then {end:e}");
    }
    // The paper's inner boundary keeps whatever Π − Ψ′ the initial data have there.
    let [halfway, end] = after_noise::<f64>(&paper, mode(2, 0), 5e4);
    assert!(end < 1e-6 && end < 1.001 * halfway, "{halfway:e}, then {end:e}");
}

#[test]
fn settings_at_the_edge_of_what_is_accepted_are_stable() {
    use proptest::sample::select;
    let choices = (
        select(vec![4, 6, 8]),
        select(vec![4, 8]),
        select(vec![2, 8, 32]),
        select(vec![0.005, 0.5]),
        0..3u8,
        0.3..1.0,
    );
    properties::check(
        40,
        choices,
        |(order, stages, l, dissipation, kind, share): (u32, u32, u32, f64, u8, f64)| {
            let mut scheme = Scheme::new(Preset::Default);
            (scheme.order, scheme.stages, scheme.dissipation) = (order, stages, dissipation);
            scheme.spacing = (8.0 / f64::from(l)).min(share);
            scheme.layers = if kind == 0 { Layers::Paper } else { Layers::Smooth };
            let mut config = Config::for_vacuum(scheme);
            config.domain.outer_width = (30.0 * scheme.spacing).max(10.0);
            if kind == 1 {
                (config.domain.plunge, config.domain.inner_interface) = (true, -50.0);
            }
            config.scheme.courant = 1.5;
            while config.memory_size::<f64>(&[mode(l, 0)]).is_err() {
                config.scheme.courant -= 0.01;
                assert!(config.scheme.courant > 0.8);
            }
            let [halfway, end] = after_noise::<f64>(&config, mode(l, 0), 1000.0);
            assert!(end <= 1.2 * halfway.max(1e-9) && end < 1.0, "{halfway:e}, then {end:e}");
        },
    );
}

#[test]
fn single_precision_decays_to_zero_without_subnormals() {
    let mut solver =
        OwnedSolver::<f32>::owned(&Config::for_vacuum(Scheme::new(Preset::Default)), &[mode(2, 0)])
            .unwrap();
    let (mut psi, mut pi) = (vec![1e-33; solver.points()], vec![0.0; solver.points()]);
    solver.set_field(0, &psi, &pi).unwrap();
    for _ in 0..2000 {
        solver.step(Drive::Vacuum).unwrap();
        solver.get_field(0, &mut psi, &mut pi).unwrap();
        assert!(
            psi.iter()
                .chain(&pi)
                .all(|&value| value == 0.0 || value.abs() >= f32::MIN_POSITIVE.into())
        );
    }
    // The host still has gradual underflow.
    assert!((std::hint::black_box(f32::MIN_POSITIVE) / 4.0).is_subnormal());
}

fn last_wave<R: Real>(config: &Config, modes: &[Mode]) -> Wave<R::Wide> {
    let mut solver = OwnedSolver::<R>::owned(config, modes).unwrap();
    (0..500).for_each(|_| solver.step(Drive::Orbit).unwrap());
    solver.read(Observer::Scri, mode(3, 2)).unwrap()
}

#[test]
fn a_modes_bits_do_not_depend_on_its_companions() {
    let mut config = Config::new(Preset::Default, Orbit::eccentric(8.0, 0.3).unwrap(), 8).unwrap();
    (config.start_time, config.switch_on) = (0.0, None);
    let mut waves = Vec::new();
    for backend in backends() {
        config.backend = backend;
        waves.push(last_wave::<f64>(&config, &[mode(3, 2)]));
        assert_eq!(waves.last(), Some(&last_wave::<f64>(&config, &up_to(5).modes)));
        assert_eq!(
            last_wave::<f32>(&config, &[mode(3, 2)]),
            last_wave::<f32>(&config, &up_to(5).modes)
        );
    }
    waves.iter().for_each(|wave| assert_near((wave.psi / waves[0].psi - 1.0).norm(), 0.0, 1e-10));
}

/// One field goes through the pipeline or the chain where the CPU has one, and packed fields never do.
#[test]
fn the_bits_on_a_long_grid_do_not_depend_on_the_way_through_it() {
    fn fields<R: Real<Wide = f64>>(config: &Config, modes: &[Mode]) -> [Vec<f64>; 2] {
        let mut solver = OwnedSolver::<R>::owned(config, modes).unwrap();
        let [mut psi, mut pi] = [1.0, 3.0].map(|pace: f64| {
            (0..solver.points()).map(|i| (pace * (i * i) as f64).sin()).collect::<Vec<_>>()
        });
        let field = solver.field_index(mode(3, 2)).unwrap();
        solver.set_field(field, &psi, &pi).unwrap();
        (0..3).for_each(|_| solver.step(Drive::Orbit).unwrap());
        solver.get_field(field, &mut psi, &mut pi).unwrap();
        [psi, pi]
    }
    let choices = (proptest::sample::select(vec![4, 6, 8]), 800..1500u32, 0..300u32, 0..1400u32);
    properties::check(24, choices, |(order, layer, before, after): (u32, u32, u32, u32)| {
        let mut scheme = Scheme::new(Preset::Default);
        (scheme.order, scheme.stages, scheme.spacing, scheme.courant) = (order, 4, 0.01, 1.0);
        let mut config = Config::for_orbit(scheme, Orbit::circular(14.0).unwrap()).unwrap();
        (config.start_time, config.switch_on) = (0.0, None);
        let (rstar, cells) = (rwz::tortoise(14.0).unwrap(), |count: u32| 0.01 * f64::from(count));
        config.domain.inner_interface = (rstar - cells(1790 + before)).min(0.0);
        config.domain.outer_interface = rstar + cells(30 + after);
        (config.domain.inner_width, config.domain.outer_width) =
            (cells(layer), cells(2500 - layer));
        for backend in backends() {
            config.backend = backend;
            let (one, many) = ([mode(3, 2)], up_to(4).modes);
            assert!(fields::<f64>(&config, &one) == fields::<f64>(&config, &many), "{backend:?}");
            assert!(fields::<f32>(&config, &one) == fields::<f32>(&config, &many), "{backend:?}");
        }
    });
}

/// A constant or a rounding in `f64` anywhere would part the backends, or the two amplitudes.
#[test]
fn double_double_keeps_its_digits_on_every_backend() {
    let mut config = Config::new(Preset::Default, Orbit::circular(7.0).unwrap(), 8).unwrap();
    (config.start_time, config.switch_on) = (0.0, Some(rwz::Window { centre: 40.0, width: 6.0 }));
    let runs = backends().into_iter().map(|backend| {
        config.backend = backend;
        last_wave::<Dd>(&config, &[mode(3, 2)])
    });
    let waves: Vec<_> = runs.collect();
    waves.iter().for_each(|wave| {
        assert_near(((wave.psi.re - waves[0].psi.re) / wave.psi.re).hi(), 0.0, 1e-25)
    });
    assert_near(
        (waves[0].to_f64().psi / last_wave::<f64>(&config, &[mode(3, 2)]).psi - 1.0).norm(),
        0.0,
        1e-9,
    );
}

#[test]
fn a_matter_source_gives_a_manufactured_solution() {
    let mut config = Config::for_vacuum(Scheme::new(Preset::Default));
    config.domain.outer_interface = 24.0;
    // Ψ = exp(−a² − b²) in the last field of many, which are packed.
    let modes: Vec<Mode> = up_to(2).modes.into_iter().chain([mode(3, 0)]).collect();
    let mut solver = OwnedSolver::<f64>::owned(&config, &modes).unwrap();
    let places: Vec<f64> =
        solver.interior().skip(1).map(|index| solver.point(index).unwrap().rstar).collect();
    while solver.time() < 29.9 {
        let mut values = Vec::new();
        for time in solver.source_times() {
            values.extend(std::iter::repeat_n(0.0, 5 * places.len()));
            values.extend(places.iter().map(|&x| {
                let (a, b, r) = ((time - 30.0) / 5.0, (x - 12.0) / 2.0, rwz::radius(x).unwrap());
                ((4.0 * a * a - 2.0) / 25.0 - (4.0 * b * b - 2.0) / 4.0
                    + (1.0 - 2.0 / r) * (12.0 - 6.0 / r) / (r * r))
                    * (-a * a - b * b).exp()
            }));
        }
        solver.step(Drive::Matter { first: solver.interior().start + 1, values: &values }).unwrap();
    }
    assert_near(
        solver.read(Observer::At(12.1), mode(3, 0)).unwrap().psi.re,
        (-0.0025f64).exp(),
        1e-5,
    );
    assert_eq!(solver.read(Observer::At(12.1), Mode::DOMINANT).unwrap().psi.norm(), 0.0);
}
