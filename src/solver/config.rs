//! A solver's settings, and how they are fitted to a source.

use super::scheme::{Preset, Scheme};
use super::subgrid::{Following, Subgrid};
use super::wave::Observer;
use crate::error::{Error, ErrorKind, Result, ensure, ensure_within};
use crate::geometry::{Domain, Field, Grid, Hole, Layers, MasterEquation, Mode, Parity};
use crate::memory::Memory;
use crate::orbit::{Demands, Extent, Orbit, Schedule, Table};
use crate::real::Scalar;
use crate::simd::Backend;
use crate::source::{PLUNGE_END, SUPPORT, Window, fade};

/// The most observers at finite radii that one solver can record.
pub const MAX_OBSERVERS: usize = 16;

/// The inner layer begins no deeper than this r*.
pub(super) const DEEPEST_INTERFACE: f64 = -1e4;

/// The cells in which the absorber swallows the step that a falling particle leaves.
const ABSORBER_CELLS: f64 = 150.0;

/// All settings of a [`Solver`](super::Solver).
///
/// A constructor fits the layers and the lead-in to a source. The fields may then be changed, and
/// are checked when the solver is made. To change the spacing, change the [`Scheme`] first, since
/// the layers depend on it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The discretisation.
    pub scheme: Scheme,
    /// Where the layers lie.
    pub domain: Domain,
    /// The orbit that [`Drive::Orbit`](super::Drive::Orbit) follows.
    pub orbit: Option<Orbit>,
    /// The time at which the evolution starts, in M.
    pub start_time: f64,
    /// The source is multiplied by this window in time.
    pub switch_on: Option<Window>,
    /// The source is multiplied by one minus this window.
    pub switch_off: Option<Window>,
    /// The vector instructions to use.
    pub backend: Backend,
    /// The kind of wave. Make its modes with [`Mode::of_field`].
    pub field: Field,
    /// The parity of every gravitational mode, or `None` for that of its ℓ + m, which a particle
    /// needs.
    pub parity: Option<Parity>,
    /// Whether each mode has room for a potential of the host's own; see
    /// [`Solver::set_potential`](super::Solver::set_potential).
    pub own_potential: bool,
    /// A promise that no mode has a lower ℓ. From 5 on, [`Config::follow_orbit`] gives an inspiral
    /// shorter grids, so those modes are best given a solver of their own.
    pub lmin: u32,
    /// Whether a mode with m = 0 also has an imaginary part.
    pub(crate) all_complex: bool,
    /// Whether the switch-on is extrapolated to the infinite past; see [`Config::strength`].
    pub(crate) extrapolates_start: bool,
    pub(crate) following: Following,
    pub(crate) observers: heapless::Vec<f64, MAX_OBSERVERS>,
}

impl Config {
    /// The usual settings for `orbit` and multipoles up to `lmax`.
    pub fn new(preset: Preset, orbit: Orbit, lmax: u32) -> Result<Self> {
        Self::for_orbit(Scheme::for_orbit(preset, &orbit, lmax), orbit)
    }

    /// Settings with which the output of `orbit` is free of junk from u = 0 to
    /// [`Orbit::duration`].
    pub fn for_orbit(scheme: Scheme, orbit: Orbit) -> Result<Self> {
        Self::for_orbit_with(
            scheme,
            orbit,
            Demands { is_gentle: scheme.hole.spins(), ..Demands::USUAL },
        )
    }

    /// The switch-on is as long as the scheme can make use of, whatever patience `demands` has.
    pub(crate) fn for_orbit_with(scheme: Scheme, orbit: Orbit, demands: Demands) -> Result<Self> {
        let usual_spacing = Scheme::for_orbit(Preset::Default, &orbit, 2).spacing;
        let patience = match scheme.delta_order {
            // A Gaussian is good only to 1e-4.
            2 => 0.25,
            _ if scheme.spacing < 0.6 * usual_spacing => 2.0,
            _ => 1.0,
        };
        let schedule = orbit.model().schedule(&Demands { patience, ..demands })?;
        Ok(Self { orbit: Some(orbit), ..Self::fitted(scheme, schedule) })
    }

    /// Settings for a solver that `table` drives.
    pub fn for_table<M: Memory>(scheme: Scheme, table: &Table<M>) -> Self {
        Self::fitted(scheme, table.schedule())
    }

    /// Settings for a source of the host's that stays from `rstar_min` to `rstar_max`. A
    /// `rstar_min` of −30 or less stands for a particle that falls in.
    ///
    /// The source is switched on between t = −600 and 0, so the host must supply that past.
    pub fn for_source(scheme: Scheme, rstar_min: f64, rstar_max: f64) -> Result<Self> {
        ensure_within("rstar_max", rstar_max, -30.0, 1e7)?;
        let lowest = if rstar_min <= -30.0 { PLUNGE_END } else { rstar_min };
        ensure_within("rstar_min", lowest, PLUNGE_END, rstar_max)?;
        let switch_on = Window::between(-600.0, 0.0);
        Ok(Self::fitted(scheme, Schedule::new(switch_on, Extent { lowest, highest: rstar_max })))
    }

    /// Settings for initial data at t = 0 that vanish outside `rstar_min` ≤ r* ≤ `rstar_max`.
    ///
    /// The layers lie beyond that range. Within them the slices bend away from constant t, so data
    /// that reached into one would stand for another solution; see [`Solver::set_field`].
    ///
    /// [`Solver::set_field`]: super::Solver::set_field
    pub fn for_initial_data(scheme: Scheme, rstar_min: f64, rstar_max: f64) -> Result<Self> {
        ensure_within("rstar_max", rstar_max, DEEPEST_INTERFACE, 1e7)?;
        ensure_within("rstar_min", rstar_min, DEEPEST_INTERFACE, rstar_max)?;
        let mut config = Self::for_vacuum(scheme);
        let domain = &mut config.domain;
        domain.inner_interface = domain.inner_interface.min(rstar_min);
        domain.outer_interface = domain.outer_interface.max(rstar_max);
        // The layer must resolve the potential, which changes on the scale of the radius.
        domain.outer_width = domain.outer_width.max(0.25 * rstar_max);
        Ok(config)
    }

    /// Settings for initial data at t = 0 with no window, and layers outside 0 ≤ r* ≤ 15. Data
    /// that reach farther need [`Config::for_initial_data`].
    pub fn for_vacuum(scheme: Scheme) -> Self {
        let smooth = Domain {
            inner_interface: highest_inner_interface(scheme.hole),
            outer_interface: 15.0,
            inner_width: horizon_layer_width(scheme.spacing),
            outer_width: 60.0,
            plunge: false,
        };
        let paper = Domain {
            inner_interface: PLUNGE_END,
            outer_interface: 50.0,
            inner_width: 0.0,
            outer_width: 20.0,
            ..smooth
        };
        Self {
            scheme,
            domain: if scheme.layers == Layers::Paper { paper } else { smooth },
            orbit: None,
            start_time: 0.0,
            switch_on: None,
            switch_off: None,
            backend: Backend::Auto,
            field: Field::Gravitational,
            parity: None,
            own_potential: false,
            lmin: 0,
            all_complex: false,
            extrapolates_start: false,
            following: Following::default(),
            observers: heapless::Vec::new(),
        }
    }

    pub(crate) fn fitted(scheme: Scheme, schedule: Schedule) -> Self {
        let Schedule { switch_on, extrapolates_start, switch_off, extent, outer_width } = schedule;
        let Extent { lowest, highest } = extent;
        let mut config = Self::for_vacuum(scheme);
        (config.switch_on, config.switch_off) = (Some(switch_on), switch_off);
        (config.start_time, config.extrapolates_start) = (switch_on.start(), extrapolates_start);
        let (domain, spacing) = (&mut config.domain, scheme.spacing);
        domain.plunge = extent.plunges();
        if scheme.layers == Layers::Smooth {
            let clearance = SUPPORT * scheme.resolved_delta_width() + spacing;
            (domain.inner_interface, domain.inner_width) = match domain.plunge {
                true if scheme.hole.spins() => {
                    (fade(scheme.hole).start() - clearance, horizon_layer_width(spacing))
                }
                true => (PLUNGE_END, (ABSORBER_CELLS * spacing).max(2.0)),
                false => {
                    ((lowest - clearance).min(domain.inner_interface), horizon_layer_width(spacing))
                }
            };
            domain.outer_interface = (highest + clearance).max(10.0);
            // Teukolsky's potential has a long range. The weak modes of a slow orbit feel it most.
            let cells = if !scheme.hole.spins() {
                40.0
            } else if domain.plunge {
                130.0
            } else {
                200.0
            };
            domain.outer_width = outer_width.max(cells * spacing);
        }
        config
    }

    /// Has the solver record the waves at the tortoise coordinate `rstar`, as it does at null
    /// infinity and the horizon, for [`Solver::sample`](super::Solver::sample).
    pub fn add_observer(&mut self, rstar: f64) -> Result<()> {
        ensure_observable(rstar)?;
        let template = "the observer at rstar = {} is one too many; the limit is {}";
        let full = Error::new(ErrorKind::Limit, template, [rstar, MAX_OBSERVERS as f64]);
        self.observers.push(rstar).map_err(|_| full)
    }

    /// The r* of the observers that have been added.
    pub fn observers(&self) -> &[f64] {
        &self.observers
    }

    /// Null infinity, the horizon, and those that have been added.
    pub(crate) fn observer_count(&self) -> usize {
        2 + self.observers.len()
    }

    /// One of those.
    pub(crate) fn observer(&self, number: usize) -> Observer {
        match number {
            0 => Observer::Scri,
            1 => Observer::Horizon,
            _ => Observer::At(self.observers[number - 2]),
        }
    }

    /// A plunge has no reading at the horizon, and nor has the strain of a spinning hole.
    pub(super) fn is_recorded(&self, number: usize) -> bool {
        !(number == 1 && (self.domain.plunge || self.scheme.hole.spins() && !self.all_complex))
    }

    /// The work of `modes` at one grid point, in real fields of a hole without spin.
    #[cfg(feature = "std")]
    pub(crate) fn work_per_point(&self, modes: impl Iterator<Item = Mode>) -> f64 {
        /// The work of a node.
        const NODE: f64 = 6.0;
        if !self.scheme.hole.spins() {
            return modes.map(|mode| self.fields_of(mode) as f64).sum();
        }
        let present = modes.fold(0u64, |set, mode| set | 1 << mode.m());
        let nodes = |m: u32| f64::from((self.scheme.top_l + 1).saturating_sub(m.max(2)));
        NODE * (0..64).filter(|m| present >> m & 1 == 1).map(nodes).sum::<f64>()
    }

    pub(crate) fn is_following(&self) -> bool {
        !self.following.subgrids.is_empty()
    }

    pub(crate) fn subgrid(&self, index: usize) -> Subgrid {
        self.following.subgrids.get(index).copied().unwrap_or(Subgrid::whole(self.domain))
    }

    pub(crate) fn subgrids(&self) -> impl Iterator<Item = Subgrid> {
        (0..self.following.subgrids.len().max(1)).map(|index| self.subgrid(index))
    }

    /// Whether the windows leave anything of the source of a particle at `rstar`.
    pub(crate) fn has_source(&self, time: f64, rstar: f64) -> bool {
        self.switch_on.is_none_or(|window| time > window.start())
            && self.switch_off.is_none_or(|window| time < window.end())
            && !(self.domain.plunge && rstar <= fade(self.scheme.hole).start())
    }

    /// The factor that the windows put on the source.
    ///
    /// A source that is switched on at the time −T, on its way in from afar, leaves a tail in the
    /// strain that is a series in 1/T. An extrapolated start is the sum of three windows, at T, T/2
    /// and T/4, whose weights cancel the first two terms.
    pub(super) fn strength<T: Scalar>(&self, time: T) -> T {
        let on = match self.switch_on {
            None => T::one(),
            Some(window) if self.extrapolates_start => {
                (window.at(time) * 8.0 - window.at(time * 2.0) * 6.0 + window.at(time * 4.0)) / 3.0
            }
            Some(window) => window.at(time),
        };
        self.switch_off.map_or(on, |window| on * (T::one() - window.at(time)))
    }

    /// The equation that `mode` obeys.
    pub(crate) fn equation(&self, mode: Mode) -> MasterEquation {
        MasterEquation::new(self.field, mode.l(), self.parity.unwrap_or(mode.parity()))
    }

    /// The number of real fields of `mode`.
    pub(crate) fn fields_of(&self, mode: Mode) -> usize {
        if self.all_complex { 2 } else { mode.fields() }
    }

    /// For settings that have been validated.
    pub(crate) fn grid(&self) -> Grid {
        Grid::new(&self.domain, self.scheme.layers, self.scheme.spacing, self.scheme.hole)
    }
}

/// The inner layer begins inside the peak of the potential, which lies near the light ring.
pub(super) fn highest_inner_interface(hole: Hole) -> f64 {
    if hole.spins() { (hole.light_ring_rstar(hole.a()) - 2.0).min(0.0) } else { 0.0 }
}

/// The width of an inner layer that gives the flux into the horizon.
pub(super) fn horizon_layer_width(spacing: f64) -> f64 {
    (40.0 * spacing).max(15.0)
}

pub(super) fn ensure_observable(rstar: f64) -> Result<()> {
    let template = "an observer at rstar = {} is out of range; it must be from -50 to 1e6";
    ensure((-50.0..=1e6).contains(&rstar), ErrorKind::OutOfRange, template, [rstar])
}
