//! Every backend against a naive scalar twin, which shares no code with the library.

use rwz::{Config, Dd, Drive, Mode, OwnedSolver, Preset, Real, Scalar, Scheme};

use crate::{backends, up_to};

/// Weights of derivative `order` at 0 through whole-numbered `nodes`, by expanding the polynomials.
fn weights(nodes: &[f64], order: usize) -> Vec<f64> {
    let basis = |own: f64| {
        nodes.iter().filter(|&&other| other != own).fold(vec![1.0], |terms: Vec<f64>, other| {
            let term = |k: usize| {
                (k.checked_sub(1).map_or(0.0, |k| terms[k]) - other * terms.get(k).unwrap_or(&0.0))
                    / (own - other)
            };
            (0..=terms.len()).map(term).collect()
        })
    };
    nodes.iter().map(|&own| basis(own)[order] * order as f64).collect()
}

/// The rows of a derivative: centred where they fit, else through the nearest p + `order` points.
fn derivative(points: usize, p: usize, order: usize, h: f64) -> impl Fn(&[f64]) -> Vec<f64> {
    let row = |i: usize| {
        let count = if i >= p / 2 && i + p / 2 < points { p + 1 } else { p + order };
        let first = i.saturating_sub(p / 2).min(points - count);
        (
            first,
            weights(
                &(first..first + count).map(|j| j as f64 - i as f64).collect::<Vec<_>>(),
                order,
            ),
        )
    };
    let rows: Vec<(usize, Vec<f64>)> = (0..points).map(row).collect();
    move |f| {
        rows.iter()
            .map(|(first, w)| {
                w.iter().zip(&f[*first..]).map(|(w, f)| w * f).sum::<f64>() / h.powi(order as i32)
            })
            .collect()
    }
}

/// [J, J′, H, H′, V/J] at ρ, for layers of width `w` outside [0, `outer`].
fn geometry(rho: f64, outer: f64, w: f64, mode: Mode) -> [f64; 5] {
    let (side, y) =
        if rho > outer { (1.0, (rho - outer) / w) } else { (-1.0, (-rho / w).max(0.0)) };
    // Just short of the ends, where these plain formulas are 0/0.
    let y = y.min(1.0 - 1e-13);
    let (s, t) = (1.0 - y, -(1.0 - y).ln() - (1..6).map(|k| y.powi(k) / f64::from(k)).sum::<f64>());
    let (mut x, mut slope) = (rho + side * 2.0 * t, 1.0 + 2.0 / w * y.powi(5) / s);
    let mut curvature = side * 2.0 / w * (5.0 * y.powi(4) / s + y.powi(5) / (s * s)) / w;
    if side > 0.0 {
        x += w * y.powi(6) / s;
        slope += 6.0 * y.powi(5) / s + y.powi(6) / (s * s);
        curvature +=
            (30.0 * y.powi(4) / s + 12.0 * y.powi(5) / (s * s) + 2.0 * y.powi(6) / s.powi(3)) / w;
    }
    let log_z = (0..200).fold(if x > 4.0 { (x / 2.0).ln() } else { x / 2.0 - 1.0 }, |u: f64, _| {
        u - (u.exp() + u - x / 2.0 + 1.0) / (u.exp() + 1.0)
    });
    let (r, l) = (2.0 + 2.0 * log_z.exp(), f64::from(mode.l()));
    let n = (l - 1.0) * (l + 2.0) / 2.0;
    let shape = match (mode.l() + mode.m()) % 2 {
        1 => l * (l + 1.0) - 6.0 / r,
        _ => {
            (2.0 * n * n * (n + 1.0) + 6.0 * n * n / r + 18.0 * n / (r * r) + 18.0 / r.powi(3))
                / (n + 3.0 / r).powi(2)
        }
    };
    let (j, dj) = (1.0 / slope, -curvature / (slope * slope));
    [j, dj, side * (1.0 - j), -side * dj, 2.0 * log_z.exp() / r.powi(3) * shape * slope]
}

/// One step: the Taylor series of the exponential, term by term, and then the filter.
fn naive_step(config: &Config, mode: Mode, state: [Vec<f64>; 2]) -> [Vec<f64>; 2] {
    let (scheme, n) = (config.scheme, state[0].len());
    let (h, p, width) = (scheme.spacing, scheme.order as usize, config.domain.inner_width);
    let (d1, d2) = (derivative(n, p, 1, h), derivative(n, p, 2, h));
    let (mut sum, mut term) = (state.clone(), state);
    let places: Vec<_> = (0..n)
        .map(|i| geometry(i as f64 * h - width, config.domain.outer_interface, width, mode))
        .collect();
    for k in 1..=scheme.stages {
        let ([psi, pi], share) = (&term, scheme.time_step() / f64::from(k));
        let (psi1, psi2, pi1) = (d1(psi), d2(psi), d1(pi));
        let rate = |i: usize| {
            let [j, dj, boost, dboost, v] = places[i];
            share
                * (j * psi2[i] + dj * psi1[i] - 2.0 * boost * pi1[i] - dboost * pi[i] - v * psi[i])
                / (2.0 - j)
        };
        term = [pi.iter().map(|pi| share * pi).collect(), (0..n).map(rate).collect()];
        sum.iter_mut().flatten().zip(term.iter().flatten()).for_each(|(sum, term)| *sum += term);
    }
    sum.map(|mut f| {
        let k = p / 2 + 1;
        let rough = (0..k).fold(f.clone(), |g, _| {
            g.windows(3).map(|w| -(w[0] - 2.0 * w[1] + w[2]) / 4.0).collect()
        });
        f[k..]
            .iter_mut()
            .zip(rough)
            .for_each(|(f, rough)| *f -= scheme.dissipation * scheme.courant * rough);
        f
    })
}

fn compare<R: Real>(config: &Config, modes: &[Mode], tolerance: f64) {
    let last = *modes.last().unwrap();
    let points = OwnedSolver::<R>::owned(config, modes).unwrap().points();
    let start = [1.0, 2.0]
        .map(|pace: f64| (0..points).map(|i| (pace * (i * i) as f64).sin()).collect::<Vec<_>>());
    let expected = naive_step(config, last, naive_step(config, last, start.clone()));
    let size = expected.iter().flatten().fold(0f64, |size, value| size.max(value.abs()));
    for backend in backends() {
        let mut config = config.clone();
        config.backend = backend;
        let mut solver = OwnedSolver::<R>::owned(&config, modes).unwrap();
        let [mut psi, mut pi] =
            start.clone().map(|values| values.into_iter().map(R::Wide::from).collect::<Vec<_>>());
        let field = solver.fields() - 1;
        solver.set_field(field, &psi, &pi).unwrap();
        (0..2).for_each(|_| solver.step(Drive::Vacuum).unwrap());
        solver.get_field(field, &mut psi, &mut pi).unwrap();
        let errors = psi
            .iter()
            .chain(&pi)
            .zip(expected.iter().flatten())
            .map(|(ours, twin)| (ours.to_f64() - twin).abs());
        let error = errors.fold(0.0, f64::max) / size;
        assert!(error < tolerance, "{backend:?}, {points} points, {:?}: {error:e}", config.scheme);
    }
}

#[test]
fn every_backend_order_and_precision_agrees_with_the_twin() {
    // Grids of one tile and of several, which end at different places within a vector.
    for (order, stages, layer, between) in [
        (4, 4, 40, 43),
        (6, 4, 40, 1290),
        (8, 8, 41, 50),
        (8, 4, 400, 501),
        (4, 8, 333, 41),
        (6, 8, 50, 252),
        (4, 4, 1003, 1500),
    ] {
        let mut scheme = Scheme::new(Preset::Default);
        (scheme.order, scheme.stages, scheme.spacing, scheme.courant) = (order, stages, 0.25, 1.0);
        let mut config = Config::for_vacuum(scheme);
        config.domain.outer_interface = 0.25 * f64::from(between);
        (config.domain.inner_width, config.domain.outer_width) =
            (0.25 * f64::from(layer), 0.25 * f64::from(layer));
        // One field, with points in the lanes; and many, which short grids pack.
        for modes in [&[crate::mode(3, 0)][..], &up_to(4).modes] {
            compare::<f32>(&config, modes, 1e-4);
            compare::<f64>(&config, modes, 1e-10);
            compare::<Dd>(&config, modes, 1e-10);
        }
    }
}
