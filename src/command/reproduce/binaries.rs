//! The page's sections on the five binaries: angular momentum, recoil and merger.

use crate::{Mode, Recoil};

use super::page::{Page, deviation, fixed, scientific};
use super::reference::{PAPER_RECOIL, QUASINORMAL, RECOIL, value};
use super::runs::{Outcome, Role, Runs};
use crate::command::job::default_radius;
use crate::files::failure::Failure;
use crate::files::plot::{Chart, Envelope};

pub fn write(runs: &Runs, page: &mut Page) -> Result<(), Failure> {
    let ratio = |role: Role| if let Role::Binary { nu, .. } = role { Some(nu) } else { None };
    let binaries: Vec<(f64, &Outcome)> =
        runs.with(|_| true).filter_map(|run| Some((ratio(run.role)?, run))).collect();
    angular_momentum(&binaries, page)?;
    recoil(&binaries, page);
    multipoles(runs.one(|role| matches!(role, Role::HighMultipoles { .. }))?, page)?;
    merger(runs.one(|role| matches!(role, Role::Binary { is_case_study: true, .. }))?, page)
}

fn angular_momentum(binaries: &[(f64, &Outcome)], page: &mut Page) -> Result<(), Failure> {
    page.heading("Loss of angular momentum");
    page.text("What the 5PN flux takes from the orbit, against what the waves carry. For ν = 1e-3 the paper finds them 2.5e-3 apart at r = 7, and 5e-3 at the last stable orbit.");
    let last_stable = std::f64::consts::TAU / crate::Orbit::circular(6.0)?.period()?;
    let mut balance = Chart::new("Mechanical loss against the waves' flux", "M Ω", "|ΔJ̇ / J̇|")
        .log_y(3.0)
        .mark("last stable orbit", last_stable);
    let mut table = Vec::new();
    for &(nu, run) in binaries {
        let at = |frequency: f64| {
            run.imbalance.iter().find(|point| point.0 >= frequency).map(|point| point.1)
        };
        let [start, lso] = [("start", 0.0), ("lso", last_stable)].map(|(name, frequency)| {
            scientific(page.record(&format!("imbalance_{name}_nu{nu:e}"), at(frequency)), 2)
        });
        table.push([format!("{nu:e}"), default_radius(nu).to_string(), start, lso]);
        // The plunge has few samples, so only the inspiral is thinned.
        let (slow, fast) = run.imbalance.split_at(run.imbalance.len().saturating_sub(500));
        let thinned =
            slow.iter().copied().collect::<Envelope>().into_iter().chain(fast.iter().copied());
        balance = balance.line(
            &format!("ν = {nu:e}"),
            thinned.map(|(frequency, imbalance)| (frequency, imbalance.abs())),
        );
    }
    let (nu, run) = binaries[binaries.len() / 2];
    let [mechanical, radiated] = run.losses.clone();
    let time = |key: &str| run.report.totals.get(key).unwrap_or(0.0);
    let late = Chart::new(&format!("The plunge for ν = {nu:e}"), "t / M and u / M", "J̇ / ν²")
        .line("waves", radiated)
        .dashed("mechanical", mechanical);
    page.figure(&[
        late.mark("last stable orbit", time("t_lso")).mark("light ring", time("t_lr")),
        balance,
    ])?;
    page.table(
        ["ν", "r0", "(mechanical − waves)/mechanical at r0", "at the last stable orbit"],
        table,
    );
    Ok(())
}

fn speeds(recoil: &Recoil) -> [f64; 2] {
    [recoil.velocity().norm(), recoil.max_speed()]
}

fn recoil(binaries: &[(f64, &Outcome)], page: &mut Page) {
    page.heading("Recoil");
    page.text("Final and largest speed over cν², summed to ℓ = 7 as in the paper. The reference is an earlier implementation of our method, good to 3e-5, and no independent check.");
    let mut table = Vec::new();
    for &(nu, run) in binaries {
        let r0 = default_radius(nu);
        for (k, (name, own)) in
            ["end", "max"].into_iter().zip(speeds(&run.recoils[0].1)).enumerate()
        {
            let (paper, reference) =
                (value(PAPER_RECOIL, &[nu, r0], k + 1), value(RECOIL, &[nu, r0, 7.0], k));
            page.record(&format!("kick_{name}_l7_nu{nu:e}"), own);
            let eighth = page.record(
                &format!("kick_{name}_l8_nu{nu:e}"),
                run.report.totals.get(&format!("kick_{name}")),
            );
            let orbits = format!(
                "{} / {}",
                fixed(value(PAPER_RECOIL, &[nu, r0], 0), 0),
                fixed(run.report.totals.get("orbits"), 2)
            );
            let gap = fixed(deviation(own, paper).map(|gap| 100.0 * gap), 2);
            table.push([
                format!("{nu:e}"),
                orbits,
                name.into(),
                fixed(paper, 5),
                fixed(own, 6),
                gap,
                fixed(reference, 6),
                fixed(eighth, 6),
            ]);
        }
    }
    page.table(
        [
            "ν",
            "orbits, paper / ours",
            "speed",
            "paper",
            "ours",
            "ours − paper, %",
            "reference",
            "ours to ℓ = 8",
        ],
        table,
    );
    page.text(
        "Where we differ: our final speeds are above the paper's and our largest ones below, by more than \
         the uncertainty that it states, and we do not know why. The paper finds the initial velocity by \
         fitting the centre of the hodograph, and we from the flux's rate of change. Its formula for the \
         flux of momentum also has the opposite overall sign, which does not affect a speed.",
    );
}

fn multipoles(run: &Outcome, page: &mut Page) -> Result<(), Failure> {
    let Role::HighMultipoles { nu } = run.role else { return Ok(()) };
    let curve =
        |k: usize| run.recoils.iter().map(move |(l, recoil)| (f64::from(*l), speeds(recoil)[k]));
    let (at_seven, last) = (
        curve(0).find(|point| point.0 == 7.0).map(|point| point.1),
        curve(0).next_back().unwrap_or_default(),
    );
    let rise = page.record("kick_rise_beyond_l7", deviation(last.1, at_seven));
    page.text(&format!(
        "The paper's sum has not converged in ℓ. For ν = {nu:e}, the modes up to ℓ = {} raise the final speed by {} %.",
        last.0,
        fixed(rise.map(|rise| 100.0 * rise), 1)
    ));
    let chart =
        Chart::new("Recoil against the highest multipole", "ℓ", "|v| / cν²").mark("paper", 7.0);
    page.figure(&[chart
        .dots("final", curve(0))
        .line("", curve(0))
        .dots("largest", curve(1))
        .line("", curve(1))])?;
    let mut table = Vec::new();
    for (l, recoil) in run.recoils.iter().filter(|(l, _)| *l == 7 || (*l > 7 && l % 2 == 0)) {
        let ([end, max], known) =
            (speeds(recoil), |k: usize| fixed(value(RECOIL, &[nu, 7.0, f64::from(*l)], k), 6));
        table.push([
            l.to_string(),
            fixed(page.record(&format!("kick_end_to_l{l}"), end), 6),
            known(0),
            fixed(max, 6),
            known(1),
        ]);
    }
    page.table(["ℓ up to", "final", "reference", "largest", "reference"], table);
    Ok(())
}

fn merger(run: &Outcome, page: &mut Page) -> Result<(), Failure> {
    page.heading("Merger and ringdown");
    page.text("Each mode's peak, and the frequency fitted to its ringdown. The paper has no such table. TEOBResumS's test-mass values, for ν = 1e-3, are |h22| = 1.44959, Mω22 = 0.273356, |h21| = 0.523878 and |h33| = 0.566017.");
    let light_ring = run.report.totals.get("t_lr");
    let row = |[l, m]: [u32; 2]| {
        let figures = run.report.mode(Mode::new(l, m).ok()?)?;
        let delay =
            figures.get("peak_time").zip(light_ring).map(|(peak, crossing)| peak - crossing);
        let [amplitude, frequency, re, im] =
            ["peak_amplitude", "peak_frequency", "qnm_re", "qnm_im"]
                .map(|key| fixed(figures.get(key), 6));
        let exact = |k: usize| fixed(value(QUASINORMAL, &[l.into(), 0.0], k), 6);
        Some([
            format!("({l},{m})"),
            fixed(delay, 2),
            amplitude,
            frequency,
            re,
            exact(0),
            im,
            exact(1),
        ])
    };
    let head =
        ["mode", "peak − light ring", "|R h/μ|", "Mω", "ringdown Re Mω", "exact", "Im Mω", "exact"];
    page.table(
        head,
        [[2, 2], [2, 1], [3, 3], [3, 2], [4, 4], [5, 5], [8, 8]].into_iter().filter_map(row),
    );
    Ok(())
}
