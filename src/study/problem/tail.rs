//! A pulse with no source, for its ringdown and its power-law tail.

use super::interface::{Fit, Gaussian, Motion, Outline, Problem, widen_for_tail};
use crate::error::{Result, ensure_within};
use crate::study::analysis::{Analysis, PowerLaw};
use crate::study::options::Options;
use crate::study::plan::{Clock, Plan};
use crate::{Config, Layers, Mode, Parity, Preset, Scheme};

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
    /// The potential: odd by default.
    pub parity: Parity,
    /// The kind of initial data.
    pub pulse: Pulse,
    /// The pulse's r*, from −30 to 200: 7 by default.
    pub centre: f64,
    /// The pulse's width in M, from 0.1 to 20: 1 by default.
    pub width: f64,
}

impl Tail {
    /// The default pulse in multipole `l`.
    pub fn new(l: u32) -> Self {
        Self { l, parity: Parity::Odd, pulse: Pulse::Velocity, centre: 7.0, width: 1.0 }
    }

    /// A mode with this potential and two fields.
    pub(crate) fn mode(&self) -> Result<Mode> {
        ensure_within("centre", self.centre, -30.0, 200.0)?;
        ensure_within("width", self.width, 0.1, 20.0)?;
        Mode::new(self.l, 0)?;
        Mode::new(self.l, self.l - u32::from(self.parity == Parity::Odd))
    }
}

impl Problem for Tail {
    /// The tail is what is left when terms many orders larger have cancelled, and more so at high ℓ.
    fn scheme(&self, preset: Preset, _: u32) -> Scheme {
        let mut scheme = Scheme::new(preset);
        if scheme.layers == Layers::Smooth {
            scheme.spacing *= self.width.min(1.0).min((4.0 / f64::from(self.l)).powf(1.6));
        }
        scheme
    }

    fn fit(&self, scheme: Scheme, options: &Options, _: bool) -> Result<Fit> {
        let (mut config, duration) = (Config::for_vacuum(scheme), options.t_end.unwrap_or(2000.0));
        let domain = &mut config.domain;
        domain.inner_interface = domain.inner_interface.min(self.centre - 7.0 * self.width);
        domain.outer_interface = domain.outer_interface.max(self.centre + 8.0 * self.width);
        widen_for_tail(&mut config, duration);
        Ok(Fit { config, duration, clock: Clock::Slice })
    }

    fn motion(&self, _: &Plan) -> Result<Option<Motion>> {
        Ok(None)
    }

    fn initial_data(&self) -> Option<Gaussian> {
        Some(Gaussian {
            centre: self.centre,
            width: self.width,
            is_static: self.pulse == Pulse::Static,
        })
    }

    fn outline(&self, plan: &Plan) -> Result<Outline> {
        // The pulse reaches the potential's peak and then the horizon by v = |centre|, give or take
        // its width.
        let arrival = self.centre.abs() + 3.0 * self.width;
        let analysis =
            Analysis::PowerLaw(PowerLaw::new(plan, self.l, arrival, self.pulse == Pulse::Static));
        Ok(Outline { end: plan.duration, leaves_short_grid: None, analysis })
    }

    fn identity(&self) -> Vec<f64> {
        let (parity, pulse) = (f64::from(self.parity as u8), f64::from(self.pulse as u8));
        vec![self.l.into(), parity, pulse, self.centre, self.width]
    }
}
