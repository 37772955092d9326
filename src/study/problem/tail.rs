//! A pulse with no source, for its ringdown and its power-law tail.

use super::interface::{Fit, Motion, Outline, Problem, digest, widen_for_tail};
use crate::error::{ErrorKind, Result, ensure, ensure_within, roughly};
use crate::orbit::Pace;
use crate::study::analysis::{Analysis, PowerLaw};
use crate::study::bump::Bump;
use crate::study::options::Options;
use crate::study::plan::{Clock, Plan};
use crate::study::pulse::Gaussian;
use crate::{Config, Field, Hole, Layers, Mode, OwnedSolver, Parity, Preset, Scheme};

/// With a bump, the grid keeps the error of the echoes below this fraction of the pulse.
const ECHO_ERROR: f64 = 3e-7;
/// No bump is resolved by a finer grid than this.
const FINEST: f64 = 0.01;

/// Which of the initial data is the Gaussian g = exp(−((r* − centre)/width)²).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pulse {
    /// Ψ = 0 and Π = g. The tail falls as u^−(ℓ+2) at null infinity, and as τ^−(2ℓ+3) elsewhere.
    #[default]
    Velocity,
    /// Ψ = g and Π = 0. The tail falls faster by one power.
    Static,
}

/// A source-free perturbation. Make one with [`Tail::new`] and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tail {
    /// The multipole ℓ.
    pub l: u32,
    /// The kind of wave: gravitational by default.
    pub field: Field,
    /// The potential of a gravitational wave: odd by default.
    pub parity: Parity,
    /// The kind of initial data.
    pub pulse: Pulse,
    /// The pulse's r*, from −30 to 200: 7 by default.
    pub centre: f64,
    /// The pulse's width in M, from 0.1 to 20: 1 by default.
    pub width: f64,
    /// The hole, without spin by default. With spin, the field is Teukolsky's Ψ, and the pulse is in
    /// the spherical mode (ℓ, m).
    pub hole: Hole,
    /// With spin: m, from −ℓ to ℓ. It is 0 by default.
    pub m: i32,
}

impl Tail {
    /// The default pulse in multipole `l`.
    pub fn new(l: u32) -> Self {
        Self {
            l,
            field: Field::Gravitational,
            parity: Parity::Odd,
            pulse: Pulse::Velocity,
            centre: 7.0,
            width: 1.0,
            hole: Hole::default(),
            m: 0,
        }
    }

    /// Its label. A negative m obeys the equation of a positive one about the opposite spin.
    pub(crate) fn mode(&self) -> Result<Mode> {
        ensure_within("centre", self.centre, -30.0, 200.0)?;
        ensure_within("width", self.width, 0.1, 20.0)?;
        Mode::of_field(self.field, self.l, 0)?;
        let template = "m = {}, but without spin the equation does not depend on m; leave it out";
        ensure(self.m == 0 || self.hole.spins(), ErrorKind::OutOfRange, template, [self.m.into()])?;
        ensure_within("m", self.m.into(), -f64::from(self.l), self.l.into())?;
        Mode::of_field(self.field, self.l, self.m.unsigned_abs())
    }
}

/// A pulse, in the hole's potential or in one with a bump.
pub(crate) struct Vacuum {
    pub tail: Tail,
    pub bump: Option<Bump>,
}

impl Vacuum {
    /// The longest way between the hole, the pulse and the bump.
    fn reach(&self, bump: &Bump) -> f64 {
        let centre = self.tail.centre;
        bump.highest().max(centre).max(0.0) - bump.lowest().min(centre).min(0.0)
    }

    /// The spacing at which echoes keep their shape.
    ///
    /// Over a distance d, stencils of eighth order change a wave by d h⁸ ∂⁹Ψ/6300. For a Gaussian of
    /// width w that is at most 1.5 d h⁸/w⁹ of it. The layers count as 600 M.
    fn spacing_for_echoes(&self, bump: &Bump) -> f64 {
        let (distance, width) = (3.0 * self.reach(bump) + 600.0, self.tail.width);
        let for_pulse = (ECHO_ERROR * width.powi(9) / (1.5 * distance)).powf(0.125);
        let for_bump = (0.25 * bump.width()).min(0.2 / bump.height().sqrt());
        for_pulse.min(for_bump.max(FINEST))
    }

    fn growth_rate(&self, plan: &Plan) -> Result<Option<f64>> {
        let (Some(_), Some(pulse)) = (&self.bump, self.initial_data()) else { return Ok(None) };
        let mut solver = OwnedSolver::<f64>::owned(&plan.config, plan.modes())?;
        pulse.excite(&mut solver)?;
        solver.growth_rate(plan.modes()[0])
    }
}

impl Problem for Vacuum {
    /// The tail is what is left when terms many orders larger have cancelled, and more so at high ℓ.
    fn scheme(&self, preset: Preset, highest: [u32; 2]) -> Scheme {
        let (mut scheme, Tail { l, width, hole, m, .. }) = (Scheme::new(preset), self.tail);
        if scheme.layers == Layers::Smooth {
            let mut factor = width.min(1.0).min((4.0 / f64::from(l)).powf(1.6));
            if let Some(bump) = &self.bump {
                factor = factor
                    .min(self.spacing_for_echoes(bump) / Scheme::new(Preset::Default).spacing);
            }
            scheme.spacing *= factor;
        }
        if hole.spins() {
            let pace = Pace { hole: hole.seen_with(m.into()), energy: 1.0, frequency: 0.0 };
            let own = Scheme::resolving(preset, highest, pace);
            scheme = Scheme { spacing: own.spacing.min(scheme.spacing), ..own };
        }
        scheme
    }

    fn fit(&self, scheme: Scheme, options: &Options, _: bool) -> Result<Fit> {
        let Tail { field, parity, centre, width, .. } = self.tail;
        let (mut lowest, mut highest, mut duration) =
            (centre - 7.0 * width, centre + 8.0 * width, 2000f64);
        if let Some(bump) = &self.bump {
            lowest = lowest.min(bump.lowest() - 10.0 * scheme.spacing);
            highest = highest.max(bump.highest() + 10.0 * scheme.spacing);
            // Long enough for three echoes.
            duration = duration.max((8.0 * self.reach(bump)).ceil());
        }
        let mut config = Config::for_vacuum(scheme);
        let domain = &mut config.domain;
        domain.inner_interface = domain.inner_interface.min(lowest);
        domain.outer_interface = domain.outer_interface.max(highest);
        // Teukolsky's equation has no parity, so with spin any but the default is refused.
        let is_chosen = !scheme.hole.spins() || parity != Parity::Odd;
        (config.field, config.parity) = (field, Some(parity).filter(|_| is_chosen));
        (config.own_potential, config.all_complex) = (self.bump.is_some(), true);
        let duration = options.t_end.unwrap_or(duration);
        widen_for_tail(&mut config, duration);
        Ok(Fit { config, course: None, duration, clock: Clock::Slice })
    }

    fn motion(&self, _: &Plan) -> Result<Option<Motion>> {
        Ok(None)
    }

    fn initial_data(&self) -> Option<Gaussian<'_>> {
        let Tail { centre, width, pulse, .. } = self.tail;
        Some(Gaussian {
            centre,
            width,
            is_static: pulse == Pulse::Static,
            bump: self.bump.as_ref(),
        })
    }

    fn validate(&self, plan: &Plan) -> Result<()> {
        /// The field may grow by e to this power.
        const MOST_GROWTH: f64 = 200.0;
        let rate = self.growth_rate(plan)?.unwrap_or(0.0);
        let template = "this potential makes the field grow, as exp({} tau), and it would overflow by \
                        tau = {}; make its well shallower, or lower t_end to {}";
        let values = [roughly(rate), plan.duration, (MOST_GROWTH / rate).floor()];
        ensure(rate * plan.duration <= MOST_GROWTH, ErrorKind::Unstable, template, values)
    }

    fn outline(&self, plan: &Plan) -> Result<Outline> {
        let Tail { l, pulse, centre, width, .. } = self.tail;
        // The pulse reaches the potential's peak and then the horizon by v = |centre|, give or take
        // its width.
        let arrival = centre.abs() + 3.0 * width;
        let analysis =
            PowerLaw::new(plan, l, arrival, pulse == Pulse::Static, self.growth_rate(plan)?);
        Ok(Outline {
            end: plan.duration,
            plunge_time: None,
            analysis: Analysis::PowerLaw(analysis),
        })
    }

    fn warnings(&self, plan: &Plan) -> Result<Vec<String>> {
        let (Some(bump), mut warnings) = (&self.bump, Vec::new()) else { return Ok(Vec::new()) };
        if let Some(rate) = self.growth_rate(plan)? {
            warnings.push(format!(
                "this potential makes the field grow, as exp({rate:.2e} tau), since its well holds a \
                 bound state; there is no ringdown to fit and no tail"
            ));
        }
        let error = bump.interpolation_error();
        if error > 1e-6 {
            warnings.push(format!(
                "the potential's rows are too sparse, noisy or abrupt to interpolate smoothly; its \
                 echoes are uncertain by about {error:.0e} of the pulse"
            ));
        }
        // The field has a kink at a narrow bump, and a grid cannot hold the second scattering off it.
        let (spacing, width) = (plan.config.scheme.spacing, bump.width());
        let error = (bump.height() * width).powi(2) * spacing;
        if width < 2.0 * spacing && error > 1e-6 {
            warnings.push(format!(
                "the potential changes within {width:.1e} M, which spacing = {spacing:.3} does not \
                 resolve; its echoes are off by up to {error:.0e} of the pulse"
            ));
        }
        Ok(warnings)
    }

    fn identity(&self) -> Vec<f64> {
        let Tail { l, field, parity, pulse, centre, width, .. } = self.tail;
        let bump = self.bump.as_ref().map_or(0.0, |bump| digest(&bump.as_bytes()));
        vec![
            l.into(),
            f64::from(field as u8),
            f64::from(parity as u8),
            f64::from(pulse as u8),
            centre,
            width,
            bump,
        ]
    }
}
