//! A solver's settings as a list of numbers. An absent window or delta width is 0.

use crate::geometry::{Domain, Field, Hole, Layers, Parity};
use crate::orbit::{Flux, Kind, Orbit, Parameters};
use crate::solver::config::Config;
use crate::solver::scheme::Scheme;
use crate::solver::subgrid::{Handover, MAX_GRIDS, MAX_LEVEL, Share, Subgrid};
use crate::source::Window;

/// The numbers of version 1 that every version begins with.
const SHARED: usize = 18;
pub(super) const COUNT_IN_VERSION_1: usize = SHARED + 4;

pub(super) type Numbers = heapless::Vec<f64, { 64 + 16 * MAX_GRIDS }>;

/// New settings go at the end, and are 0 where they have the effect of not being there.
pub(super) fn encode(config: &Config) -> Numbers {
    let (Config { scheme, domain, .. }, mut numbers) = (config, Numbers::new());
    numbers.extend([scheme.order.into(), scheme.stages.into(), scheme.spacing, scheme.courant]);
    numbers.extend([
        scheme.dissipation,
        scheme.delta_order.into(),
        scheme.delta_width.unwrap_or(0.0),
    ]);
    numbers.extend([(scheme.layers == Layers::Paper).into()]);
    numbers.extend(encode_domain(domain));
    numbers.extend([config.start_time]);
    numbers.extend(Window::or_zero(config.switch_on));
    numbers.extend(Window::or_zero(config.switch_off));
    numbers.extend(config.orbit.map_or([0.0; 8], |orbit| orbit.model().parameters().to_numbers()));
    let parity = config.parity.map_or(0.0, |parity| f64::from(parity as u8 + 1));
    numbers.extend([
        f64::from(config.field as u8),
        parity,
        config.own_potential.into(),
        config.all_complex.into(),
        config.extrapolates_start.into(),
    ]);
    let following = &config.following;
    numbers.extend([following.max_energy, following.output_end.unwrap_or(0.0)]);
    numbers.extend([following.extra_history, following.subgrids.len() as f64]);
    for Subgrid { level, domain, share, decay_time, .. } in &following.subgrids {
        numbers.extend([f64::from(*level), decay_time.unwrap_or(0.0)]);
        numbers.extend(encode_domain(domain));
        for handover in [share.from_finer, share.to_coarser, share.from_earlier, share.to_later] {
            numbers.extend(handover.map_or([0.0; 2], |step| [step.start, step.end]));
        }
    }
    numbers.extend([scheme.hole.spins().into(), scheme.hole.a(), scheme.top_l.into()]);
    numbers.extend(following.subgrids.iter().map(|subgrid| f64::from(subgrid.has_long_steps)));
    numbers.extend([config.lmin.into()]);
    numbers
}

fn positive(number: f64) -> Option<f64> {
    Some(number).filter(|&number| number > 0.0 && number < 1e15)
}

fn decode_subgrid(next: &mut dyn FnMut() -> f64) -> Subgrid {
    let (level, decay_time) = ((next() as u32).min(MAX_LEVEL), positive(next()));
    let domain = decode_domain(next);
    let mut handover = |least: f64| {
        Some(Handover { start: next(), end: next() })
            .filter(|step| least < step.start && step.start < step.end && step.end < 1e15)
    };
    let share = Share {
        from_finer: handover(0.0),
        to_coarser: handover(0.0),
        from_earlier: handover(-1e15),
        to_later: handover(-1e15),
    };
    Subgrid { level, has_long_steps: false, domain, share, decay_time }
}

fn encode_domain(domain: &Domain) -> [f64; 5] {
    let Domain { inner_interface, outer_interface, inner_width, outer_width, plunge } = *domain;
    [inner_interface, outer_interface, inner_width, outer_width, plunge.into()]
}

fn decode_domain(next: &mut dyn FnMut() -> f64) -> Domain {
    Domain {
        inner_interface: next(),
        outer_interface: next(),
        inner_width: next(),
        outer_width: next(),
        plunge: next() == 1.0,
    }
}

/// The inverse of [`encode`], or `None` for numbers that it cannot have written.
pub(super) fn decode(numbers: &[f64]) -> Option<Config> {
    let mut rest = numbers.iter().copied();
    let next = &mut || rest.next().unwrap_or(0.0);
    let mut config = Config::for_vacuum(Scheme {
        order: next() as u32,
        stages: next() as u32,
        spacing: next(),
        courant: next(),
        dissipation: next(),
        delta_order: next() as u32,
        delta_width: Some(next()).filter(|&width| width != 0.0),
        layers: if next() == 1.0 { Layers::Paper } else { Layers::Smooth },
        hole: Hole::default(),
        top_l: 0,
    });
    config.domain = decode_domain(next);
    config.start_time = next();
    config.switch_on = Window::unless_zero([next(), next()]);
    config.switch_off = Window::unless_zero([next(), next()]);
    let parameters = Parameters::from_numbers(core::array::from_fn(|_| next()));
    config.field = *Field::ALL.get(next() as usize)?;
    config.parity = *[None, Some(Parity::Even), Some(Parity::Odd)].get(next() as usize)?;
    (config.own_potential, config.all_complex) = (next() == 1.0, next() == 1.0);
    config.extrapolates_start = next() == 1.0;
    let following = &mut config.following;
    (following.max_energy, following.output_end) =
        (positive(next()).unwrap_or(0.0), positive(next()));
    following.extra_history = positive(next()).unwrap_or(0.0);
    for _ in 0..next() as usize {
        following.subgrids.push(decode_subgrid(next)).ok()?;
    }
    if let (1.0, spin, top_l) = (next(), next(), next()) {
        (config.scheme.hole, config.scheme.top_l) = (Hole::spinning(spin).ok()?, top_l as u32);
    }
    for subgrid in &mut config.following.subgrids {
        subgrid.has_long_steps = next() == 1.0;
    }
    config.lmin = next() as u32;
    if let Some(parameters) = parameters {
        let hole = config.scheme.hole;
        config.orbit = Some(Orbit::from_stored(&Parameters { hole, ..parameters }).ok()?);
    }

    // Anything that was rounded or defaulted above does not come back the same.
    let again = encode(&config);
    let number = |list: &[f64], index: usize| list.get(index).copied().unwrap_or(0.0);
    let is_same =
        (0..numbers.len().max(again.len())).all(|k| number(numbers, k) == number(&again, k));
    Some(config).filter(|_| is_same)
}

/// The numbers of version 1 in the present order. Its orbit was a kind and up to three parameters.
pub(super) fn migrate_version_1(old: &[f64]) -> Option<Numbers> {
    let (shared, &[kind, a, b, c]) = old.split_at_checked(SHARED)? else { return None };
    let mut numbers = Numbers::from_slice(shared).ok()?;
    let zero = Parameters::zero;
    let parameters = match (kind, b, c) {
        (0.0, 0.0, 0.0) if a == 0.0 => return Some(numbers),
        (1.0, 0.0, 0.0) => Parameters { r0: a, ..zero(Kind::Circular) },
        (2.0, _, 0.0) => Parameters { p: a, e: b, ..zero(Kind::Eccentric) },
        (3.0, ..) => Parameters { energy: a, angular_momentum: b, r0: c, ..zero(Kind::Geodesic) },
        (4.0, 0.0, 0.0) => Parameters { r0: a, ..zero(Kind::LsoPlunge) },
        (5.0, _, 5.0) => Parameters { nu: a, r0: b, flux: Flux::Pn5, ..zero(Kind::Inspiral) },
        (5.0, _, 22.0) => Parameters { nu: a, r0: b, flux: Flux::Pn22, ..zero(Kind::Inspiral) },
        _ => return None,
    };
    numbers.extend(parameters.to_numbers());
    Some(numbers)
}
