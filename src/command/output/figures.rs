//! The plots of a run, drawn from its files.

use std::collections::VecDeque;

use serde_json::Value;

use super::tables::{header, place};
use crate::files::failure::Failure;
use crate::files::names::{hole_of, mode_file, modes_of, observers_of, tail_file};
use crate::files::plot::{self, Chart, Envelope, Point};
use crate::files::spool::{Spool, rows};
use crate::{Hole, Mode, Observer};

/// The orbit's plot shows at most this many of its latest points.
const ORBIT_POINTS: usize = 5000;

/// Writes the plots of the run with this `summary`, and returns their SVG.
pub fn write(summary: &Value, spool: &mut Spool<'_>) -> Result<Vec<String>, Failure> {
    let settings = &summary["settings"];
    let figures = if settings["command"] == "tail" {
        vec![("tail.svg", tail(settings, spool)?)]
    } else {
        vec![
            ("waveform.svg", waveform(summary, spool)?),
            ("orbit.svg", orbit(hole_of(settings), spool)?),
        ]
    };
    let mut drawings = Vec::new();
    for (name, charts) in figures {
        let svg = plot::svg(&charts, &header(settings, &charts[0].title, ""))?;
        spool.append(name, &String::new, &svg)?;
        drawings.push(svg);
    }
    Ok(drawings)
}

fn strongest_mode(summary: &Value) -> Mode {
    let strength = |own: &Value| own["energy"].as_f64().or(own["edot_inf"].as_f64()).unwrap_or(0.0);
    let modes = modes_of(&summary["settings"]).into_iter();
    let results = modes.zip(summary["modes"].as_array().into_iter().flatten());
    let strongest = results.max_by(|a, b| strength(a.1).total_cmp(&strength(b.1)));
    strongest.map_or(Mode::DOMINANT, |(mode, _)| mode)
}

/// The strongest mode, whole and around its merger or its peak, and the energy flux.
fn waveform(summary: &Value, spool: &Spool<'_>) -> Result<Vec<Chart>, Failure> {
    let mode = strongest_mode(summary);
    let (mut flux, mut peak, mut end) = (Envelope::default(), (0.0, 0.0), 0.0);
    for row in rows(&spool.path("fluxes.txt"))? {
        let [u, energy] = row?;
        flux.push((u, energy));
        (peak, end) = (if energy > peak.1 { (u, energy) } else { peak }, u);
    }

    let title = format!("The ({},{}) mode at null infinity", mode.l(), mode.m());
    let (mut spans, light_ring) = (vec![(title, 0.0..=end)], summary["t_lr"].as_f64());
    if end > 400.0 && summary["period"].is_null() {
        spans.push(match light_ring.filter(|&time| time < end) {
            Some(time) => ("The merger and the ringdown".into(), time - 150.0..=time + 80.0),
            None => ("Around the peak".into(), peak.0 - 150.0..=peak.0 + 150.0),
        });
    }
    let mut curves = vec![[Envelope::default(), Envelope::default()]; spans.len()];
    for row in rows(&spool.path(&mode_file("h", mode, Observer::Scri)))? {
        let [u, re, im] = row?;
        for (_, [real, amplitude]) in
            spans.iter().zip(&mut curves).filter(|(span, _)| span.1.contains(&u))
        {
            real.push((u, re));
            amplitude.push((u, re.hypot(im)));
        }
    }
    let chart = |((title, _), [real, amplitude]): ((String, _), [Envelope; 2])| {
        let chart = Chart::new(&title, "u / M", "R h / μ");
        let chart = chart.mark("light ring", light_ring.unwrap_or(f64::NAN));
        chart.line("real part", real).line("amplitude", amplitude)
    };
    let mut charts: Vec<Chart> = spans.into_iter().zip(curves).map(chart).collect();
    charts
        .push(Chart::new("Energy flux of all modes", "u / M", "Ė / ν²").log_y(12.0).line("", flux));
    Ok(charts)
}

/// The path in the plane from t = 0, and if it reaches far, its part near the hole.
fn orbit(hole: Hole, spool: &Spool<'_>) -> Result<Vec<Chart>, Failure> {
    let (mut path, mut is_cut, mut turned) = (VecDeque::<Point>::new(), false, 0.0);
    for row in rows(&spool.path("trajectory.txt"))? {
        let [t, r, phi, _, _, p_phi] = row?;
        turned = if t <= 0.0 { p_phi } else { turned };
        let (x, y) = (r * phi.cos(), r * phi.sin());
        if t >= 0.0 && path.back().is_none_or(|last| (x - last.0).hypot(y - last.1) > 0.02 * r) {
            path.push_back((x, y));
        }
        if path.len() > ORBIT_POINTS {
            is_cut = path.pop_front().is_some();
        }
    }
    let circle = |r: f64| {
        (0..=90)
            .map(move |k| f64::from(4 * k).to_radians())
            .map(move |a| (r * a.cos(), r * a.sin()))
    };
    let radii = || path.iter().map(|point| point.0.hypot(point.1));
    let (nearest, farthest) =
        (radii().fold(f64::MAX, f64::min), radii().fold(hole.light_ring(), f64::max));
    let chart = |title: &str, reach: f64| {
        let chart = Chart::new(title, "r cos φ / M", "r sin φ / M").square(1.08 * reach);
        chart
            .line("particle", path.iter().copied())
            .line("horizon", circle(hole.horizon()))
            .dashed("light ring", circle(hole.seen_with(turned).light_ring()))
    };
    let mut charts =
        vec![chart(if is_cut { "The orbit's last turns" } else { "The orbit" }, farthest)];
    charts.extend(
        (farthest > 10.0 * nearest.max(4.0))
            .then(|| chart("Near the hole", 4.0 * nearest.max(3.0))),
    );
    Ok(charts)
}

/// |Ψ| and the power index, where they stand above round-off.
fn tail(settings: &Value, spool: &Spool<'_>) -> Result<Vec<Chart>, Failure> {
    let radii = observers_of(settings);
    let spins = hole_of(settings).spins();
    let title =
        if spins { "Ringdown and tail" } else { "Ringdown and tail, where above round-off" };
    let mut field = Chart::new(title, "τ / M", "|Ψ|").log_x().log_y(60.0);
    let mut index = Chart::new("Local power index", "τ / M", "d ln|Ψ| / d ln(time)");
    let mut steepest: f64 = -8.0;
    for observer in [Observer::Scri].into_iter().chain(radii).chain([Observer::Horizon]) {
        let (mut values, mut powers, mut last) = (Vec::new(), Envelope::default(), 0.0);
        let path = spool.path(&tail_file(observer));
        let mut imaginary_parts = if spins { Some(rows(&path)?) } else { None };
        for row in rows(&path)? {
            let [tau, psi, _, time, power] = row?;
            let [.., psi_im] =
                imaginary_parts.as_mut().and_then(Iterator::next).unwrap_or(Ok([0.0; 6]))?;
            // The axis is logarithmic, so late rows can be thinned.
            let is_due = values.last().is_none_or(|&(before, _)| tau > 1.001 * before);
            if power.is_finite() && tau >= 10.0 && time > -15.0 && is_due {
                values.push((tau, psi.hypot(psi_im)));
                powers.push((tau, power));
                last = power;
            }
        }
        steepest = steepest.min(last - 3.0).max(-80.0);
        field = field.line(&place(observer), values);
        index = index.line(&place(observer), powers);
    }
    Ok(vec![field, index.y_range(steepest, 0.0)])
}
