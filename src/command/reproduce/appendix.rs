//! The page's sections on convergence, the tail and the layers.

use crate::study::Difference;
use crate::{Config, Layers, Mode, OwnedSolver, Preset, Scheme};

use super::page::{Page, fixed};
use super::runs::{CONVERGENCE, Outcome, Role, Runs};
use crate::files::failure::Failure;
use crate::files::plot::{Chart, Envelope, Point};

pub fn write(runs: &Runs, page: &mut Page) -> Result<(), Failure> {
    page.heading("Convergence of the paper's scheme");
    page.text("Differences of the (2,2) mode between three grids, each twice as fine as the last. For fourth order, the finer difference times 16 lies on the coarser one.");
    for (of_inspiral, layers) in CONVERGENCE {
        let grids: Vec<&Outcome> =
            runs.with(|role| role == Role::Convergence { of_inspiral, layers }).collect();
        let names = match (of_inspiral, layers) {
            (true, _) => ["Inspiral, smooth layers", "order_inspiral"],
            (_, Layers::Smooth) => ["Circular orbit, smooth layers", "order_circular"],
            _ => ["Circular orbit, the paper's layer", "order_paper_layer"],
        };
        convergence(&grids, names, page)?;
    }
    page.text(
        "Where we differ: with the paper's own layer we find second order at null infinity, where it shows \
         fourth. In that layer 1/r has a term Ω² ln Ω, so the potential is not smooth at the last point. \
         The smooth layers remove that term, and give fourth order with the same stencils.",
    );
    tail(runs.one(|role| role == Role::Tail)?, page)?;
    layers(page)
}

fn convergence(grids: &[&Outcome], [name, key]: [&str; 2], page: &mut Page) -> Result<(), Failure> {
    // Late in the ringdown the phase is that of round-off.
    let rows = grids[0]
        .report
        .totals
        .get("t_lr")
        .map_or(grids[0].waves[0].len(), |time| time as usize + 50);
    let strain = |grid: usize, row: usize| grids[grid].waves[0][row][0].strain();
    let gap = |grid: usize, row: usize| {
        (strain(grid, row) - strain(grid + 1, row)) * 16f64.powi(grid as i32)
    };
    let size = |grid: usize| (0..rows).map(|row| gap(grid, row).norm_sqr()).sum::<f64>().sqrt();
    let order = page.record(key, 4.0 + (size(0) / size(1)).log2());
    let spacings: Vec<String> =
        grids.iter().map(|run| run.study.config().scheme.spacing.to_string()).collect();
    page.text(&format!(
        "{name}, with spacings {}: the measured order is {}.",
        spacings.join(", "),
        fixed(order, 2)
    ));

    let chart = |part: &str, label: &str, value: &dyn Fn(usize, usize) -> f64| {
        let curve =
            |grid: usize| (0..rows).map(|row| (row as f64, value(grid, row))).collect::<Envelope>();
        Chart::new(&format!("{name}: {part}"), "u / M", label)
            .line("low − medium", curve(0))
            .dashed("16 (medium − high)", curve(1))
    };
    let mut charts = vec![
        chart("real part", "Δ Re h", &|grid, row| gap(grid, row).re),
        chart("imaginary part", "Δ Im h", &|grid, row| gap(grid, row).im),
    ];
    let phase = |grid: usize, row: usize| {
        Difference::new(strain(grid, row), strain(grid + 1, row))
            .map_or(f64::NAN, |own| own.phase * 16f64.powi(grid as i32))
    };
    charts.extend(
        grids[0].report.totals.get("t_lr").is_some().then(|| chart("phase", "Δφ / rad", &phase)),
    );
    page.figure(&charts)
}

fn tail(run: &Outcome, page: &mut Page) -> Result<(), Failure> {
    let light_ring = run.report.totals.get("t_lr").unwrap_or(0.0);
    let after = || run.waves[0].iter().filter(|waves| waves[0].time > light_ring + 5.0);
    let amplitude = |index: usize, until: f64| -> Vec<Point> {
        after()
            .map(|waves| (waves[index].time - light_ring, waves[index].strain().norm()))
            .take_while(|point| point.0 < until)
            .collect()
    };
    let powers: Vec<Point> = after()
        .map(|waves| (waves[0].time - light_ring, &waves[0]))
        .map(|(time, wave)| (time, time * (wave.pi / wave.psi).re))
        .filter(|point| point.0 > 250.0)
        .collect();
    let [early, late] = [300.0, 2000.0]
        .map(|time| powers.iter().find(|point| point.0 >= time).map(|point| point.1));
    page.heading("Ringdown and tail");
    page.text(&format!(
        "For ν = 1e-2. The paper's (6,1) has a spike where the particle leaves the grid; ours keeps a trace \
         of it at a millionth of the mode's peak. The paper \
         fits about −4.5 to the start of the (2,2) tail, and expects −4. Counting time from the light ring, our \
         local index is {} after 300 M and {} after 2000 M.",
        fixed(early, 2),
        fixed(late, 2)
    ));
    page.record("plunge_tail_power", late);
    let since = "(u − light ring) / M";
    page.figure(&[
        Chart::new("Ringdown", since, "|R h / μ|")
            .log_y(14.0)
            .line("(2,2)", amplitude(0, 400.0))
            .line("(6,1)", amplitude(1, 220.0)),
        Chart::new("Tail", since, "|R h / μ|")
            .log_x()
            .log_y(16.0)
            .line("(2,2)", amplitude(0, f64::MAX)),
        Chart::new("Local power index of (2,2)", since, "d ln|h| / d ln(time)")
            .y_range(-5.0, -3.0)
            .line("", powers),
    ])
}

fn layers(page: &mut Page) -> Result<(), Failure> {
    page.heading("Characteristic speeds in the layers");
    page.text("Outgoing light keeps its speed through the outer layer, and ingoing light comes to rest at null infinity, so no boundary condition is needed there. Our inner layer does the same at the horizon.");
    let chart = |(title, preset): (&str, Preset)| {
        let solver =
            OwnedSolver::<f64>::owned(&Config::for_vacuum(Scheme::new(preset)), &[Mode::DOMINANT])?;
        let points: Vec<_> =
            (0..solver.points()).map(|index| solver.point(index)).collect::<Result<_, _>>()?;
        let chart = Chart::new(title, "ρ / M", "dρ / dτ")
            .mark("interface", solver.config().domain.outer_interface);
        let chart = if preset == Preset::Paper {
            chart
        } else {
            chart.mark("interface", solver.config().domain.inner_interface)
        };
        let outgoing: Envelope =
            points.iter().map(|point| (point.rho, point.outgoing_speed)).collect();
        let ingoing: Envelope =
            points.iter().map(|point| (point.rho, point.ingoing_speed)).collect();
        Ok(chart.line("outgoing", outgoing).line("ingoing", ingoing))
    };
    let charts = [("The paper's layer", Preset::Paper), ("Our smooth layers", Preset::Default)]
        .into_iter()
        .map(chart);
    page.figure(&charts.collect::<Result<Vec<_>, Failure>>()?)
}
