//! The released Rust API. This file fails to compile if an item goes or changes its type.
//!
//! `tests/data/api.in` lists each function, field, variant and trait. What such a list cannot say,
//! such as the bounds on generic code, is written here as a dependent crate would write it.

#![cfg(all(feature = "std", feature = "dd"))]

use std::fmt::{Debug, Display, LowerExp};
use std::hash::Hash;
use std::ops::{Add, Div, Mul, Neg, Range, Rem, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};

use bytemuck::{Pod, Zeroable};
use num_traits::{Num, One, Zero};
use rwz::study::*;
use rwz::*;

type Heap = Box<[u8]>;

/// The traits that the compiler gives to plain data.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

trait Serde: serde::Serialize + serde::de::DeserializeOwned {}
impl<T: serde::Serialize + serde::de::DeserializeOwned> Serde for T {}

macro_rules! item {
    ($item:expr => $type:ty) => {
        let _: $type = $item;
    };
}

macro_rules! fields {
    ($owner:ty { $($field:ident: $type:ty),* }) => {
        $(let _: fn(&mut $owner, $type) = |owner, value| owner.$field = value;)*
    };
}

/// The variants keep their order, since programs can cast them to integers.
macro_rules! variants {
    ($owner:ident: $($variant:ident),*) => {
        let numbers = [$($owner::$variant as usize),*];
        assert!(numbers.into_iter().eq(0..numbers.len()), "{}", stringify!($owner));
    };
}

macro_rules! implements {
    ($type:ty: $($bounds:tt)*) => {{
        #[allow(clippy::trait_duplication_in_bounds, reason = "the list is literal")]
        fn check<T: $($bounds)*>() {}
        check::<$type>();
    }};
}

#[test]
#[allow(clippy::type_complexity, clippy::extra_unused_lifetimes, reason = "the list is literal")]
fn every_released_item_keeps_its_type<'a>() {
    include!("../data/api.in");
}

/// A host's code that is generic over precision and memory.
fn step_every_way<R: Real, M: Memory>(solver: &mut Solver<R, M>) -> Result<Precision> {
    fn listed<T>(items: impl ExactSizeIterator<Item = T> + Clone) -> Vec<T> {
        items.collect()
    }
    struct Own(Trajectory);
    impl<T: Scalar> Worldline<T> for Own {
        fn at(&mut self, t: T) -> Result<Particle<T>> {
            self.0.at(t)
        }
    }

    let modes: Vec<Mode> = listed(solver.modes());
    let mut own = Own(Trajectory::new(&Orbit::circular(10.0)?, solver.config().start_time)?);
    let times: Vec<R::Wide> = listed(solver.source_times());
    let particles = times.iter().map(|&t| own.at(t)).collect::<Result<Vec<_>>>()?;
    let values = vec![R::Wide::zero(); times.len() * solver.fields()];
    solver.step(Drive::Particles(&particles))?;
    solver.step(Drive::Worldline(&mut own))?;
    solver.step(Drive::Matter { first: solver.interior().start, values: &values })?;
    solver.step(Drive::Orbit)?;
    solver.step(Drive::Vacuum)?;
    for observer in [Observer::Scri, Observer::Horizon, Observer::At(50.0)] {
        let _: Complex<R::Wide> = solver.read(observer, modes[0])?.strain();
    }
    Ok(R::PRECISION)
}

/// Every function and operator of a [`Scalar`]. The result is 1.
fn one<T: Scalar>() -> f64 {
    let (sin, cos) = (T::PI / 2.0).sin_cos();
    let x = (-(sin + cos) * -4.0).sqrt().ln().exp() - 1.0 + T::from(9.0).erf() - T::one();
    assert!(x > T::from(T::EPSILON) && !format!("{x:e} {x:?}").is_empty());
    x.lambert_w_of_exp().to_f64()
}

#[test]
fn generic_code_keeps_compiling() -> Result<()> {
    fn run<R: Real>() -> Result<Precision> {
        let config = Config::new(Preset::Default, Orbit::circular(10.0)?, 2)?;
        let mut memory = vec![0; config.memory_size::<R>(&[Mode::DOMINANT])?];
        step_every_way(&mut Solver::<R, _>::new(&mut memory[..], &config, &[Mode::DOMINANT])?)?;
        step_every_way(&mut OwnedSolver::<R>::owned(&config, &[Mode::DOMINANT])?)
    }
    assert_eq!(
        [run::<f32>()?, run::<f64>()?, run::<Dd>()?],
        [Precision::F32, Precision::F64, Precision::Dd]
    );
    assert!((one::<f64>() - 1.0).abs() < 1e-14 && (one::<Dd>() - 1.0).abs() < 1e-14);
    Ok(())
}

#[test]
fn closed_types_constant_functions_and_closures_keep_their_form() -> Result<()> {
    const OF_DOMINANT: (u32, u32, Parity, usize) = {
        let mode = Mode::DOMINANT;
        (mode.l(), mode.m(), mode.parity(), mode.fields())
    };
    const fn parts(x: Dd) -> [f64; 2] {
        [x.hi(), x.lo()]
    }
    assert_eq!((OF_DOMINANT, parts(Dd::from(1.0))), ((2, 2, Parity::Even, 2), [1.0, 0.0]));
    let (Parity::Even | Parity::Odd) = Mode::DOMINANT.parity();
    let Window { centre: _, width: _ } = Window { centre: 0.0, width: 1.0 };
    let Polarisations { plus: _, cross: _ } = Polarisations { plus: 0.0, cross: 0.0 };
    let _: num_complex::Complex<f64> = Complex::new(0.0, 0.0);

    let mut options = Options::default();
    options.modes = Mode::up_to(2)?.clone().skip(2).collect();
    let study = Study::orbit(Orbit::circular(6.0)?, &options)?;
    let mut samples = 0;
    let _: Option<Report> = Run::<f32>::new(&study)?.advance(|_: &Sample<'_, f64>| samples += 1)?;
    let report: Report = study.run::<f32>(|_: &Sample<'_, f64>| samples += 1)?;
    let first: Option<&Figure> = report.totals.iter().next();
    assert!(samples > 0 && first.is_some());
    Ok(())
}
