//! Warnings that follow from a study's settings, whatever its problem is.

use super::plan::Plan;
use super::problem::Problem;
use crate::error::Result;
use crate::source::{SUPPORT, smoothing_error};
use crate::{Layers, Particle, Preset, Worldline};

/// If the smoothed particle comes near the observer at `rstar`: how near, and when.
fn observer_warning(problem: &dyn Problem, plan: &Plan, rstar: f64) -> Result<Option<String>> {
    let (scheme, domain) = (&plan.config.scheme, &plan.config.domain);
    let (width, order) = (scheme.resolved_delta_width(), scheme.delta_order);
    if !(domain.inner_interface..domain.outer_interface).contains(&rstar) {
        return Ok(None);
    }
    let Some(mut motion) = problem.motion(plan)? else { return Ok(None) };
    let safe = (0..).map(|k| 0.25 * f64::from(k)).find(|&y| smoothing_error(order, y) < 1e-6);
    let safe = width * safe.unwrap_or(SUPPORT);
    let (mut u, mut nearest, mut affected) = (0.0, f64::MAX, None::<(f64, f64)>);
    // An inspiral's duration is only an estimate.
    let end = plan.options.t_end.unwrap_or(plan.duration * if domain.plunge { 2.0 } else { 1.0 });
    while u <= end {
        let particle: Particle = motion.at((u + rstar).max(plan.config.start_time))?;
        let distance = (particle.rstar - rstar).abs();
        if distance < safe {
            nearest = nearest.min(distance);
            affected = Some((affected.map_or(u, |(first, _)| first), u));
        }
        // The particle is slower than light.
        u += (distance - safe).max(0.5 * width);
    }
    Ok(affected.map(|(first, last)| {
        format!(
            "the observer at r* = {rstar} comes within {nearest:.2} of the particle, which is \
             smoothed over {safe:.1} to each side. From u = {first:.0} to {last:.0} its waves are \
             off by up to {:.0e} of the field there, and its psi4 by more; move the observer, or \
             lower --spacing",
            // The field jumps at the particle by up to 2.5 times its size.
            2.5 * smoothing_error(order, (nearest / width - 0.25).max(0.0))
        )
    }))
}

/// If the source is switched on abruptly while the particle falls in from afar: what that costs.
fn far_start_warning(problem: &dyn Problem, plan: &Plan) -> Result<Option<String>> {
    const FAR: f64 = 100.0;
    let window = plan.config.switch_on.filter(|_| plan.config.domain.outer_interface > FAR);
    let Some(window) = window else { return Ok(None) };
    let Some(mut motion) = problem.motion(plan)? else { return Ok(None) };
    let particle: Particle = motion.at(plan.config.start_time)?;
    let hole = plan.config.scheme.hole;
    let (r, energy) = (hole.radius_at(particle.rstar), hole.energy(particle));
    let comes_from_afar = particle.p_rstar < 0.0 && r > FAR && energy > 1.0 - 0.1 / r;
    if plan.config.extrapolates_start || !comes_from_afar || 2.0 * window.width > r {
        return Ok(None);
    }
    let remedy = match hole.spins() {
        true => "With spin, a larger r0 makes it less, and --check measures it",
        false => "Grids that follow a geodesic or a table start it far enough back",
    };
    Ok(Some(format!(
        "the source is switched on at r = {r:.0}, which leaves a slow tail in the strain of roughly \
         {:.0e} of its peak, and more in the weak modes. {remedy}",
        5e-3 * energy.powi(3)
    )))
}

pub(super) fn of(problem: &dyn Problem, plan: &Plan) -> Result<Vec<String>> {
    let (mut warnings, scheme) = (problem.warnings(plan)?, &plan.config.scheme);
    if plan.config.domain.plunge && scheme.layers == Layers::Paper {
        warnings.push(
            "the paper's inner boundary reflects what the falling particle leaves: from about 100 M \
             after the light ring, a spike can swamp the weak modes; --layers smooth avoids it"
                .into(),
        );
    }
    if !plan.course.is_some_and(|course| course.outwaits_junk) {
        warnings.extend(far_start_warning(problem, plan)?);
    }
    let usual = if plan.options.preset == Preset::Fast { Preset::Fast } else { Preset::Default };
    let needed = problem.scheme(usual, plan.options.highest()).spacing;
    if scheme.spacing > 1.4 * needed {
        warnings.push(format!(
            "spacing = {} is well above the {needed:.3} that this problem needs; the results may be \
             unresolved, and --check gives their errors",
            scheme.spacing
        ));
    }
    for &rstar in &plan.options.observers {
        warnings.extend(observer_warning(problem, plan, rstar)?);
    }
    Ok(warnings)
}
