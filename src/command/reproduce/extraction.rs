//! The page's sections on one binary's waveform: at null infinity, and from finite radii.

use std::f64::consts::FRAC_PI_4;

use crate::study::{Difference, extrapolate_strain};
use crate::{Complex, Flux, Mode, Wave, polarisations};

use super::page::{Page, scientific};
use super::runs::{OBSERVERS, Outcome, Role, Runs};
use crate::files::failure::Failure;
use crate::files::plot::{Chart, Envelope};

/// The paper's case study.
struct Case<'a> {
    run: &'a Outcome,
    light_ring: f64,
}

type Curves = [Envelope; 2];

impl Case<'_> {
    fn strain(&self, place: usize, row: usize, mode: Mode) -> Complex<f64> {
        self.run.waves[place][row]
            .iter()
            .find(|wave| wave.mode == mode)
            .map(Wave::strain)
            .unwrap_or_default()
    }

    /// Rows are 1 M apart, and comparisons end while the ringdown is still strong.
    fn rows(&self) -> std::ops::Range<usize> {
        0..self.light_ring as usize + 60
    }

    /// The phase and amplitude by which `other` differs from `mode` at null infinity.
    fn differences(
        &self,
        mode: Mode,
        other: impl Fn(usize) -> Result<Complex<f64>, Failure>,
    ) -> Result<Curves, Failure> {
        let mut curves = Curves::default();
        for row in self.rows() {
            let Difference { phase, amplitude, .. } =
                Difference::new(self.strain(0, row, mode), other(row)?)?;
            curves
                .iter_mut()
                .zip([phase, amplitude])
                .for_each(|(curve, value)| curve.push((row as f64, value.abs())));
        }
        Ok(curves)
    }

    fn charts(&self, what: &str) -> [Chart; 2] {
        [("Phase", "|Δφ| / rad"), ("Amplitude", "|ΔA / A|")].map(|(part, label)| {
            Chart::new(&format!("{part}: {what}"), "u / M", label)
                .log_y(8.0)
                .mark("light ring", self.light_ring)
        })
    }
}

fn with_curves(charts: [Chart; 2], label: &str, [phase, amplitude]: Curves) -> [Chart; 2] {
    let [first, second] = charts;
    [first.line(label, phase), second.line(label, amplitude)]
}

/// The value halfway along a curve, in the inspiral.
fn midway(curve: &Envelope) -> Option<f64> {
    let points: Vec<_> = curve.clone().into_iter().collect();
    points.get(points.len() / 2).map(|point| point.1)
}

pub fn write(runs: &Runs, page: &mut Page) -> Result<(), Failure> {
    let run = runs.one(|role| matches!(role, Role::Binary { is_case_study: true, .. }))?;
    let case = Case { run, light_ring: run.report.totals.get("t_lr").unwrap_or(0.0) };
    if let Role::Binary { nu, .. } = run.role {
        page.heading(&format!("The waveform for ν = {nu:e}"));
    }
    polarisation(&case, page)?;
    analytic(&case, page)?;
    finite_radii(&case, page)?;
    extrapolation(&case, page)
}

fn polarisation(case: &Case<'_>, page: &mut Page) -> Result<(), Failure> {
    page.text("The polarisations towards θ = π/4, φ = 0. The modes up to ℓ = 4 give most of the inspiral; the merger needs more.");
    let curves = |lmax: u32, rows: std::ops::Range<usize>| {
        let mut curves = Curves::default();
        for waves in &case.run.waves[0][rows] {
            let h = polarisations(
                &waves[..waves.partition_point(|wave| wave.mode.l() <= lmax)],
                FRAC_PI_4,
                0.0,
            )?;
            curves
                .iter_mut()
                .zip([h.plus, h.cross])
                .for_each(|(curve, value)| curve.push((waves[0].time, value)));
        }
        Ok::<_, Failure>(curves)
    };
    let chart = |title: &str, label: &str| {
        Chart::new(title, "u / M", label).mark("light ring", case.light_ring)
    };
    let mut merger =
        [chart("h+ around the merger", "R h+ / μ"), chart("h× around the merger", "R h× / μ")];
    for lmax in [2, 3, 4, 6, 8] {
        merger = with_curves(
            merger,
            &format!("ℓ ≤ {lmax}"),
            curves(lmax, case.rows().end - 130..case.rows().end)?,
        );
    }
    let ([whole, _], [plus, cross]) = (curves(8, case.rows())?, merger);
    page.figure(&[
        chart("h+ of the whole wave train", "R h+ / μ").line("ℓ ≤ 8", whole),
        plus,
        cross,
    ])
}

fn analytic(case: &Case<'_>, page: &mut Page) -> Result<(), Failure> {
    page.text("The factorised analytic (2,2) mode on the same orbit, with no shift in time or phase. It has no ringdown, and no correction for the radial motion.");
    let mut worldline = case
        .run
        .study
        .worldline::<f64>()?
        .ok_or(Failure::Other("the binary has no worldline".into()))?;
    let particles: Vec<_> =
        case.rows().map(|row| worldline.at(row as f64)).collect::<Result<_, _>>()?;
    let late = || case.rows().skip(case.rows().end - 300);
    let mut overlay = Chart::new("Numerical and analytic (2,2) mode", "u / M", "Re R h / μ")
        .mark("light ring", case.light_ring);
    overlay = overlay
        .line("numerical", late().map(|row| (row as f64, case.strain(0, row, Mode::DOMINANT).re)));
    let mut charts = case.charts("analytic against numerical");
    for (flux, label) in [(Flux::Pn5, "5PN"), (Flux::Pn22, "22PN")] {
        let strains: Vec<_> = particles
            .iter()
            .map(|&particle| crate::Eob::without_mass_ratio(flux).strain(Mode::DOMINANT, particle))
            .collect::<Result<_, _>>()?;
        let curves = case.differences(Mode::DOMINANT, |row| Ok(strains[row]))?;
        if flux == Flux::Pn5 {
            overlay =
                overlay.dashed("analytic, 5PN", late().map(|row| (row as f64, strains[row].re)));
            page.record("analytic_phase_difference", midway(&curves[0]));
        }
        charts = with_curves(charts, label, curves);
    }
    let [phase, amplitude] = charts;
    page.figure(&[overlay, phase, amplitude])
}

fn finite_radii(case: &Case<'_>, page: &mut Page) -> Result<(), Failure> {
    page.heading("Waves at finite radii");
    page.text("Differences from null infinity at equal retarded time, from observers in the same run. The table gives (2,2) halfway through the inspiral.");
    let mut table = Vec::new();
    for mode in [Mode::DOMINANT, Mode::new(2, 1)?] {
        let mut charts = case.charts(&format!("({},{}) at finite radius", mode.l(), mode.m()));
        for (place, rstar) in (1..).zip(OBSERVERS) {
            let curves = case.differences(mode, |row| Ok(case.strain(place, row, mode)))?;
            if mode == Mode::DOMINANT {
                let published =
                    [(250.0, ["about 0.1", "about 2e-3"]), (1000.0, ["about 0.025", "about 1e-4"])];
                let [phase, amplitude] = published
                    .into_iter()
                    .find(|known| known.0 == rstar)
                    .map_or([""; 2], |known| known.1);
                let own =
                    page.record(&format!("phase_difference_rstar{rstar}"), midway(&curves[0]));
                table.push([
                    rstar.to_string(),
                    phase.into(),
                    scientific(own, 2),
                    amplitude.into(),
                    scientific(midway(&curves[1]), 2),
                ]);
            }
            charts = with_curves(charts, &format!("r* = {rstar}"), curves);
        }
        page.figure(&charts)?;
    }
    page.table(["r*", "Δφ, paper", "ours", "ΔA/A, paper", "ours"], table);
    Ok(())
}

fn extrapolation(case: &Case<'_>, page: &mut Page) -> Result<(), Failure> {
    page.heading("Extrapolation to infinite radius");
    page.text("Amplitude and phase of (2,2) are fitted by polynomials of order K in 1/r, through all six observers, and compared with null infinity. The table gives the error halfway through the inspiral.");
    let radii: Vec<f64> = OBSERVERS.into_iter().map(crate::radius).collect::<Result<_, _>>()?;
    let (mut charts, mut table) = (case.charts("error of the extrapolation"), Vec::new());
    for (order, paper) in (1..).zip(["1e-3 to 1e-2", "", "1e-5 to 1e-4", "", "about 1e-6"]) {
        let curves = case.differences(Mode::DOMINANT, |row| {
            let strains: Vec<_> =
                (1..=radii.len()).map(|place| case.strain(place, row, Mode::DOMINANT)).collect();
            Ok(extrapolate_strain(&radii, &strains, order)?)
        })?;
        let phase = page.record(&format!("extrapolation_phase_error_k{order}"), midway(&curves[0]));
        table.push([
            order.to_string(),
            paper.into(),
            scientific(phase, 1),
            scientific(midway(&curves[1]), 1),
        ]);
        charts = with_curves(charts, &format!("K = {order}"), curves);
    }
    page.figure(&charts)?;
    page.table(["K", "Δφ, paper", "ours", "ΔA/A, ours"], table);
    page.text("The paper's figures for K = 1 and 3 use only the four observers out to r* = 1000. Our errors fall with K as its do, but are far smaller at every K.");
    Ok(())
}
