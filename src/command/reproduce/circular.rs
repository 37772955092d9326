//! The page's sections on circular orbits.

use crate::study::Report;
use crate::{Eob, Flux, Mode, Orbit, Trajectory, Worldline};

use super::page::{Page, deviation, fixed, scientific};
use super::reference::{CIRCULAR_FLUXES, PAPER_FLUXES, rows, value};
use super::runs::{Role, Runs, TABLE_RADIUS};
use crate::files::failure::Failure;
use crate::files::plot::{Chart, Point};

pub fn write(runs: &Runs, page: &mut Page) -> Result<(), Failure> {
    let radius = |role: Role| if let Role::Circular { r0 } = role { Some(r0) } else { None };
    let orbits: Vec<(f64, &Report)> =
        runs.with(|_| true).filter_map(|run| Some((radius(run.role)?, &run.report))).collect();
    modes(runs, page)?;
    totals(&orbits, page);
    let strong_field: Vec<(f64, &Report)> =
        orbits.into_iter().filter(|(r0, _)| *r0 <= TABLE_RADIUS).collect();
    resummed_flux(&strong_field, page)?;
    residual_amplitudes(&strong_field, page)
}

fn modes(runs: &Runs, page: &mut Page) -> Result<(), Failure> {
    let ours = &runs.one(|role| role == Role::Circular { r0: TABLE_RADIUS })?.report;
    let theirs = runs.one(|role| role == Role::PaperScheme)?;
    page.heading("Circular orbit at r = 7.9456: the flux in each mode");
    page.text(&format!(
        "Energy flux at null infinity per μ², with m and −m summed, and relative errors against the \
         exact value. The flux of angular momentum is this over Ω, and has the same errors. The last \
         column is the paper's scheme as rwz runs it, with a spacing of {} and a Gaussian of width {}. \
         That width sets its error. A dash is a mode that could not be resolved.",
        theirs.study.config().scheme.spacing,
        theirs.study.config().scheme.resolved_delta_width()
    ));
    let mut worst: f64 = 0.0;
    let row = |(mode, figures): &(Mode, crate::study::Figures)| {
        let (l, m, own) = (f64::from(mode.l()), f64::from(mode.m()), figures.get("edot_inf"));
        let (paper, exact) =
            (value(PAPER_FLUXES, &[l, m], 0), value(CIRCULAR_FLUXES, &[TABLE_RADIUS, l, m], 0));
        let rerun = theirs.report.mode(*mode).and_then(|figures| figures.get("edot_inf"));
        worst = worst.max(deviation(own, exact).unwrap_or(1.0).abs());
        let [a, b, c] = [paper, own, rerun].map(|flux| scientific(deviation(flux, exact), 1));
        [
            format!("({l},{m})"),
            scientific(paper, 4),
            scientific(own, 10),
            scientific(exact, 10),
            a,
            b,
            c,
        ]
    };
    let head =
        ["mode", "paper", "ours", "exact", "paper's error", "our error", "its scheme's error"];
    page.table(head, ours.modes.iter().map(row));
    page.record("worst_mode_error", worst);
    page.text(
        "Where we differ: the paper's (6,1) and (8,2) are off by 1.5 % and 11 %, and it gives no (7,1) or \
         (8,1). The errors of 2 to 5 % that its text quotes for (7,7), (8,7) and (8,8) are not in its table.",
    );
    Ok(())
}

fn totals(orbits: &[(f64, &Report)], page: &mut Page) {
    page.heading("Total fluxes of circular orbits");
    page.text("Summed to ℓ = 8. The paper reaches a relative error of 2e-4 at null infinity, and has no flux at the horizon.");
    let exact = |r0: f64, column: usize| {
        rows(CIRCULAR_FLUXES, &[r0]).iter().map(|row| row[column]).reduce(|a, b| a + b)
    };
    let row = |&(r0, report): &(f64, &Report)| {
        let [far, near] = ["edot_inf", "edot_hor"].map(|key| report.totals.get(key));
        let errors = [deviation(far, exact(r0, 2)?), deviation(near, exact(r0, 3))]
            .map(|error| scientific(error, 1));
        let [far_error, near_error] = errors;
        Some([
            r0.to_string(),
            scientific(far, 11),
            scientific(exact(r0, 2), 11),
            far_error,
            scientific(near, 11),
            near_error,
        ])
    };
    page.table(
        ["r", "ours at infinity", "exact", "error", "ours at the horizon", "error"],
        orbits.iter().filter_map(row),
    );
}

/// A smooth curve in x = 1/r, from the paper's widest orbit to its tightest.
fn curve(of_radius: impl Fn(f64) -> Result<f64, Failure>) -> Result<Vec<Point>, Failure> {
    let x = |k: u8| 1.0 / TABLE_RADIUS + (1.0 / 3.1 - 1.0 / TABLE_RADIUS) * f64::from(k) / 80.0;
    (0..=80).map(|k| Ok((x(k), of_radius(1.0 / x(k))?))).collect()
}

fn resummed_flux(orbits: &[(f64, &Report)], page: &mut Page) -> Result<(), Failure> {
    let resummed = |flux: Flux, r0: f64| {
        Ok::<_, Failure>(
            Eob::without_mass_ratio(flux)
                .reduced_flux(Trajectory::new(&Orbit::circular(r0)?, 0.0)?.at(0.0)?)?,
        )
    };
    let (mut numerical, mut errors, mut table) = (Vec::new(), [Vec::new(), Vec::new()], Vec::new());
    for &(r0, report) in orbits {
        let Some(reduced) = report.totals.get("reduced_flux") else { continue };
        let [low, high] = [resummed(Flux::Pn5, r0)?, resummed(Flux::Pn22, r0)?]
            .map(|value| value / reduced - 1.0);
        numerical.push((1.0 / r0, reduced));
        errors
            .iter_mut()
            .zip([low, high])
            .for_each(|(points, error)| points.push((1.0 / r0, error.abs())));
        page.record(&format!("flux_5pn_error_r{r0}"), low);
        let paper = [(4.2, "below 5 % down to here"), (3.3, "10 %")]
            .into_iter()
            .find(|known| known.0 == r0);
        table.push([
            r0.to_string(),
            fixed(reduced, 8),
            fixed(100.0 * low, 2),
            paper.map_or("", |known| known.1).into(),
            scientific(high, 1),
        ]);
    }
    page.heading("The resummed flux against the numerical one");
    page.text("The flux over its Newtonian value, on stable and unstable orbits. The paper uses the 5PN series, and asks how a longer one would do.");
    let [low, high] = errors;
    let chart = |title: &str, label: &str| {
        Chart::new(title, "x = M / r", label).mark("last stable orbit", 1.0 / 6.0)
    };
    page.figure(&[
        chart("Newton-normalised flux", "f")
            .line("5PN", curve(|r0| resummed(Flux::Pn5, r0))?)
            .dashed("22PN", curve(|r0| resummed(Flux::Pn22, r0))?)
            .dots("numerical", numerical),
        chart("Relative error of the resummed flux", "|Δf / f|")
            .log_y(12.0)
            .dots("5PN", low.clone())
            .line("", low)
            .dots("22PN", high.clone())
            .line("", high),
    ])?;
    page.table(["r", "numerical", "error of 5PN, %", "paper", "error of 22PN"], table);
    Ok(())
}

fn residual_amplitudes(orbits: &[(f64, &Report)], page: &mut Page) -> Result<(), Failure> {
    page.heading("The exact residual amplitudes ρ");
    page.text("Dots are extracted from the numerical fluxes, down to the light ring. Lines are the 5PN series.");
    let mut charts = Vec::new();
    for l in 2..=7 {
        let mut chart =
            Chart::new(&format!("ℓ = {l}"), "x = M / r", "ρ").mark("last stable orbit", 1.0 / 6.0);
        for mode in (1..=l).map(|m| Mode::new(l, m)) {
            let mode = mode?;
            let exact = orbits
                .iter()
                .filter_map(|(r0, report)| Some((1.0 / r0, report.mode(mode)?.get("rho")?)));
            chart = chart
                .dots(&format!("m = {}", mode.m()), exact)
                .line("", curve(|r0| Ok(Eob::without_mass_ratio(Flux::Pn5).rho(mode, r0)?))?);
        }
        charts.push(chart);
    }
    page.figure(&charts)
}
