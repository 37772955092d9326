//! The choices that every study has.

use crate::error::{Result, ensure_within};
use crate::{Backend, Hole, Layers, Mode, Preset, Scheme, Window};

/// How a [`Study`](super::Study) is run. Start from the default and change fields.
///
/// Each of `order` to `layers` that is given replaces that setting of the preset's [`Scheme`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The modes to evolve. The default is all with ℓ ≤ 8.
    pub modes: Vec<Mode>,
    /// The discretisation. Its spacing is adapted to the problem.
    pub preset: Preset,
    /// See [`Scheme::order`].
    pub order: Option<u32>,
    /// See [`Scheme::stages`].
    pub stages: Option<u32>,
    /// See [`Scheme::spacing`].
    pub spacing: Option<f64>,
    /// See [`Scheme::courant`]. If not given, the preset's is lowered as far as stability needs.
    pub courant: Option<f64>,
    /// See [`Scheme::dissipation`].
    pub dissipation: Option<f64>,
    /// See [`Scheme::delta_order`].
    pub delta_order: Option<u32>,
    /// See [`Scheme::delta_width`].
    pub delta_width: Option<f64>,
    /// See [`Scheme::layers`].
    pub layers: Option<Layers>,
    /// Replaces the switch-on that is fitted to the source. The run starts where it does.
    pub switch_on: Option<Window>,
    /// Whether that switch-on is the first of an extrapolation, as a run of ours has recorded it.
    pub(crate) extrapolates_start: bool,
    /// Whether one grid serves all modes for the whole run. By default the grids follow the particle,
    /// as [`Config::follow_orbit`](crate::Config::follow_orbit) describes, and a mode's spacing is
    /// that for the next of ℓ = 8, 12, 16, 24 and the highest.
    pub fixed_grid: bool,
    /// The vector instructions.
    pub backend: Backend,
    /// The threads among which the modes are split, from 1 (the default) to 1024. The results have
    /// the same bits for any number.
    pub threads: usize,
    /// The time between output samples, in M, at least 0.01. The default is 1.
    pub dt_out: f64,
    /// The time of the last output, in M, or `None` for what the problem needs.
    pub t_end: Option<f64>,
    /// The r* of observers at finite radius, whose waves are put out too.
    pub observers: Vec<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            modes: Mode::up_to(8).into_iter().flatten().collect(),
            preset: Preset::Default,
            order: None,
            stages: None,
            spacing: None,
            courant: None,
            dissipation: None,
            delta_order: None,
            delta_width: None,
            layers: None,
            switch_on: None,
            extrapolates_start: false,
            fixed_grid: false,
            backend: Backend::Auto,
            threads: 1,
            dt_out: 1.0,
            t_end: None,
            observers: Vec::new(),
        }
    }
}

impl Options {
    pub(super) fn lmin(&self) -> u32 {
        self.modes.iter().map(|mode| mode.l()).min().unwrap_or(2)
    }

    pub(super) fn lmax(&self) -> u32 {
        self.modes.iter().map(|mode| mode.l()).fold(2, u32::max)
    }

    /// The highest ℓ and the highest m.
    pub(super) fn highest(&self) -> [u32; 2] {
        [self.lmax(), self.modes.iter().map(|mode| mode.m()).fold(0, u32::max)]
    }

    /// Whether a source must be switched on slowly. See [`Demands`](crate::orbit::Demands).
    pub(super) fn needs_gentle_start(&self, hole: Hole) -> bool {
        hole.spins() && self.modes.iter().any(|mode| mode.m() == 0)
    }

    /// Whether coarse grids make a start from very far away affordable.
    pub(super) fn can_start_far(&self, hole: Hole) -> bool {
        !self.fixed_grid && !hole.spins()
    }

    /// Checks the options that are not the scheme's.
    pub(super) fn validate(&self) -> Result<()> {
        ensure_within("threads", self.threads as f64, 1.0, 1024.0)?;
        ensure_within("dt_out", self.dt_out, 0.01, 1e9)?;
        if let Some(window) = self.switch_on {
            ensure_within("the switch-on's width", window.width, 1e-3, 1e9)?;
            ensure_within("the switch-on's start", window.start(), -1e9, 1e9)?;
        }
        self.t_end.map_or(Ok(()), |end| ensure_within("t_end", end, 1.0, 1e9))
    }

    /// Checks the options, and applies them to the preset's scheme.
    pub(super) fn scheme(&self, preset: Scheme) -> Result<Scheme> {
        self.validate()?;
        let spacing = self.spacing.unwrap_or(preset.spacing);
        let mut scheme = Scheme {
            order: self.order.unwrap_or(preset.order),
            stages: self.stages.unwrap_or(preset.stages),
            spacing,
            dissipation: self.dissipation.unwrap_or(preset.dissipation),
            delta_order: self.delta_order.unwrap_or(preset.delta_order),
            delta_width: self
                .delta_width
                .or(preset.delta_width.map(|width| width.max(2.0 * spacing))),
            layers: self.layers.unwrap_or(preset.layers),
            ..preset
        };
        let stable = match scheme.hole.spins() {
            true => scheme.courant_limit_with_spin(self.highest()[1]),
            false => (99.0 * scheme.courant_limit(self.lmax())).floor() / 100.0,
        };
        scheme.courant = self.courant.unwrap_or(preset.courant.min(stable));
        if scheme.hole.spins() {
            // The limit on the time step with spin is the stricter, and the one to name.
            Scheme { courant: scheme.courant.min(0.5), ..scheme }.validate(2)?;
            scheme.validate_with_spin(self.highest())?;
        }
        scheme.validate(self.lmax()).map(|()| scheme)
    }
}
