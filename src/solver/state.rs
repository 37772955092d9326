//! A solver's state: making one, and reading and writing its fields.

use core::ops::Range;

use super::config::Config;
use super::level::Levels;
use super::modes::Modes;
use super::spinning::Systems;
use super::workspace::{Layout, Slot};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_length, ensure_within};
use crate::geometry::{Grid, Mode};
use crate::kernel::{MAX_TIMES, Real, Stencil, Tableau};
use crate::memory::{Memory, ensure_room};
use crate::orbit::Trajectory;
use crate::real::Storage;
use crate::simd::{Backend, Supported, with_standard_floats};
use crate::source::{Delta, blind_distance};

/// The Regge–Wheeler–Zerilli equations ∂t²Ψ − ∂r*²Ψ + VΨ = S for a set of modes, or
/// Teukolsky's equation for a spinning [`Hole`](crate::Hole).
///
/// [`Field`](crate::Field) gives V, [`Drive`](crate::Drive) gives S, [`Layers`](crate::Layers) the
/// coordinates, and [`Scheme`](crate::Scheme) the discretisation.
///
/// Fields have the precision `R` and live in the memory `M`. Nothing is allocated after set-up.
/// Ψ is per unit of the particle's mass, and G = c = M = 1. Modes do not interact, and a mode's
/// bits do not depend on which others share its solver, so threads or ranks can split them freely.
///
/// A function that fails leaves the solver and its own outputs as they were.
///
/// ```
/// use rwz::{Config, Drive, Mode, Observer, Orbit, Preset, Solver};
///
/// let config = Config::new(Preset::Default, Orbit::circular(10.0)?, 2)?;
/// let modes = [Mode::new(2, 2)?];
/// let mut memory = vec![0; config.memory_size::<f64>(&modes)?];
/// let mut solver = Solver::<f64, _>::new(&mut memory[..], &config, &modes)?;
/// while solver.observer_time(Observer::Scri)? < 0.0 {
///     solver.step(Drive::Orbit)?;
/// }
/// let flux = solver.read(Observer::Scri, modes[0])?.energy_flux();
/// assert!((flux / 5.368_795_479e-5 - 1.0).abs() < 1e-7);
/// # Ok::<(), rwz::Error>(())
/// ```
pub struct Solver<R: Real, M: Memory> {
    pub(super) memory: M,
    pub(super) state: State<R>,
}

/// All of a solver but its memory, so that its code is compiled once for each precision.
pub(super) struct State<R: Real> {
    pub config: Config,
    /// One for each of the settings' grids.
    pub levels: Levels,
    pub backend: Supported,
    /// These three are the finest grid's.
    pub stencil: Stencil<R>,
    pub tableau: Tableau<R>,
    pub delta: Delta<R::Wide>,
    /// The fractions of a step at which the source is sampled.
    pub nodes: heapless::Vec<R::Wide, MAX_TIMES>,
    /// The r* at which a fixed grid holds the delta for all of a step's times, if it does.
    pub resting_at: Option<R::Wide>,
    pub trajectory: Option<Trajectory>,
    pub clock: Clock,
    /// Within this distance of the particle, its smoothing spoils a reading on the finest grid.
    pub blind_distance: f64,
}

/// How far a solver has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Clock {
    pub steps: u64,
    /// The time since the start, in steps of the finest grid.
    pub ticks: u64,
    /// How many of the latest steps a fixed grid's history holds, up to 12.
    pub recorded: usize,
    /// The particle's r* now, if the last step had one.
    pub rstar: Option<f64>,
}

/// A [`Solver`] that owns its memory.
#[cfg(feature = "std")]
pub type OwnedSolver<R = f64> = Solver<R, Box<[u8]>>;

#[cfg(feature = "std")]
impl<R: Real> OwnedSolver<R> {
    /// [`Solver::new`] in memory from the heap.
    pub fn owned(config: &Config, modes: &[Mode]) -> Result<Self> {
        Self::new(crate::memory::allocate(config.memory_size::<R>(modes)?)?, config, modes)
    }
}

impl Config {
    /// The bytes of memory that a [`Solver`] for `modes` needs, at any alignment.
    ///
    /// It checks the settings, so it fails on what [`Solver::new`] would refuse.
    pub fn memory_size<R: Real>(&self, modes: &[Mode]) -> Result<usize> {
        self.memory_size_for::<R>(Modes { count: modes.len(), at: &|index| modes[index] })
    }

    pub(crate) fn memory_size_for<R: Real>(&self, modes: Modes<'_>) -> Result<usize> {
        with_standard_floats(|| Ok(State::<R>::new(self, modes)?.1))
    }
}

impl<R: Real> State<R> {
    /// All that can fail in setting up, before any memory is touched. Also gives that memory's size.
    pub fn new(config: &Config, modes: Modes<'_>) -> Result<(Self, usize)> {
        config.validate(modes)?;
        let backend = Supported::new(config.backend)?;
        let (scheme, (levels, size)) = (&config.scheme, config.levels::<R>(modes, backend)?);
        let (order, stages) = (scheme.order as usize, scheme.stages as usize);
        let stencil = Stencil::<R>::new(order, R::Wide::from(scheme.dissipation) * scheme.courant);
        let (unit, width) =
            (stencil.acceleration_unit(scheme.spacing), scheme.resolved_delta_width());
        let state = Self {
            config: config.clone(),
            levels,
            backend,
            stencil,
            tableau: Tableau::new(stages, scheme.time_step().into(), unit),
            delta: Delta::new(scheme.delta_order as usize, width, scheme.spacing),
            nodes: Tableau::<R>::quadrature(stages).iter().map(|&[node, _]| node).collect(),
            resting_at: None,
            trajectory: config.trajectory()?,
            clock: Clock { steps: 0, ticks: 0, recorded: 1, rstar: None },
            blind_distance: blind_distance(scheme.delta_order) * width,
        };
        Ok((state, size))
    }

    /// The time after `ticks` steps of the finest grid.
    pub fn time_after(&self, ticks: impl Into<R::Wide>) -> R::Wide {
        ticks.into() * self.config.scheme.time_step() + self.config.start_time
    }

    pub fn slots<'a>(&self, memory: &'a [u8]) -> &'a [Slot] {
        self.levels[0].layout.slots(memory)
    }

    /// Fails if the grids follow the particle, so that `what` has no meaning.
    pub fn ensure_one_grid(&self, what: &'static str) -> Result<()> {
        let template = " needs one fixed grid, but these settings have {} that follow the particle";
        let count = self.levels.len();
        ensure(count == 1, ErrorKind::Unsupported, template, [count as f64])
            .map_err(|error| error.about(what))
    }
}

impl<R: Real, M: Memory> Solver<R, M> {
    /// A solver at `config.start_time` with all fields zero. See [`Config::memory_size`].
    pub fn new(memory: M, config: &Config, modes: &[Mode]) -> Result<Self> {
        Self::for_modes(memory, config, Modes { count: modes.len(), at: &|index| modes[index] })
    }

    pub(crate) fn for_modes(mut memory: M, config: &Config, modes: Modes<'_>) -> Result<Self> {
        // In two parts, which keeps fewer copies of the state on the stack at once.
        let (state, size) = with_standard_floats(|| State::new(config, modes))?;
        ensure_room(memory.as_ref().len(), size)?;
        memory.as_mut()[..size].fill(0);
        with_standard_floats(|| {
            for index in 0..state.levels.len() {
                state.fill_workspace(memory.as_mut(), index, modes);
            }
        });
        Ok(Self { memory, state })
    }

    /// The finest grid's, which is the only one unless they follow the particle.
    pub(super) fn grid(&self) -> &Grid {
        &self.state.levels[0].grid
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.state.levels[0].layout
    }

    /// The settings.
    pub fn config(&self) -> &Config {
        &self.state.config
    }

    /// The backend in use. It is never [`Backend::Auto`].
    pub fn backend(&self) -> Backend {
        self.state.backend.backend()
    }

    /// The modes, in the order in which they were given.
    pub fn modes(&self) -> impl ExactSizeIterator<Item = Mode> + Clone {
        self.state.slots(self.memory.as_ref()).iter().map(|slot| slot.mode())
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.state.clock.steps
    }

    /// The hyperboloidal time τ, in M. Between the layers it is Schwarzschild's t.
    pub fn time(&self) -> R::Wide {
        self.state.time_after(self.state.clock.ticks as f64)
    }

    /// The number of grid points. Where several grids follow the particle, this and all else that
    /// concerns points is about the finest.
    pub fn points(&self) -> usize {
        self.grid().points
    }

    /// The grid points between the layers, where a source may lie.
    pub fn interior(&self) -> Range<usize> {
        self.grid().interior()
    }

    /// The place of one grid point.
    pub fn point(&self, index: usize) -> Result<GridPoint<R::Wide>> {
        ensure_within("point", index as f64, 0.0, (self.points() - 1) as f64)?;
        let cell = index as f64;
        let end = if index == 0 { f64::NEG_INFINITY } else { f64::INFINITY };
        let [outgoing_speed, ingoing_speed] = self.grid().light_speeds(cell);
        let rstar = self.grid().rstar(cell).unwrap_or(end.into());
        let t_minus_tau = self.grid().t_minus_tau(cell).unwrap_or(f64::INFINITY.into());
        Ok(GridPoint {
            rho: self.grid().rho(cell),
            rstar,
            t_minus_tau,
            outgoing_speed,
            ingoing_speed,
        })
    }

    /// The number of real fields. Each mode in turn has its real part and, if m > 0, its
    /// imaginary part.
    pub fn fields(&self) -> usize {
        self.layout().fields
    }

    /// The index of the real part of `mode` among the fields.
    pub fn field_index(&self, mode: Mode) -> Result<usize> {
        Ok(self.slot(mode)?.field as usize)
    }

    pub(super) fn slot(&self, mode: Mode) -> Result<Slot> {
        let slot = self.state.slots(self.memory.as_ref()).iter().find(|slot| slot.mode() == mode);
        let template = "({}, {}) is not among this solver's modes";
        let missing = Error::new(ErrorKind::Mode, template, [mode.l().into(), mode.m().into()]);
        slot.copied().ok_or(missing)
    }

    fn ensure_field(&self, index: usize, psi: &[R::Wide], pi: &[R::Wide]) -> Result<()> {
        self.state.ensure_one_grid("access to a whole field")?;
        ensure_within("field", index as f64, 0.0, (self.fields() - 1) as f64)?;
        ensure_length("psi", psi.len(), self.points())?;
        ensure_length("pi", pi.len(), self.points())
    }

    /// With spin: the mode of the real field `index`, and the row that has its Ψ (`part` 0) or Π (1).
    fn row_of(&self, index: usize, part: usize) -> Option<(Systems, Mode, usize)> {
        let systems = self.state.levels[0].systems?;
        let slot = self
            .state
            .slots(self.memory.as_ref())
            .iter()
            .find(|slot| slot.fields().contains(&index))?;
        let is_imaginary = match slot.fields().len() {
            1 => slot.mode().l() % 2 == 1,
            _ => index > slot.fields().start,
        };
        Some((systems, slot.mode(), 2 * part + usize::from(is_imaginary)))
    }

    /// Copies Ψ and Π = ∂τΨ of one real field, at every grid point, into `psi` and `pi`.
    ///
    /// With spin it is the Ψ_ℓm of Teukolsky's equation, as [`Hole`](crate::Hole) defines it. The
    /// one field of a mode with m = 0 is then its real part for even ℓ, and otherwise its imaginary part.
    pub fn get_field(&self, index: usize, psi: &mut [R::Wide], pi: &mut [R::Wide]) -> Result<()> {
        self.ensure_field(index, psi, pi)?;
        let fields = self.layout().fields::<R>(self.memory.as_ref());
        for (part, values) in [psi, pi].into_iter().enumerate() {
            if let Some((systems, mode, row)) = self.row_of(index, part) {
                with_standard_floats(|| {
                    systems.get_row::<R>(self.memory.as_ref(), mode, row, values)
                });
            }
            for (at, value) in self.layout().indices(index, part).zip(values) {
                *value = fields[at].widen();
            }
        }
        Ok(())
    }

    /// Replaces Ψ and Π of one real field. [`Solver::sample`] then starts its history afresh.
    ///
    /// The values are those on the slice of constant τ. That is a slice of constant t only between
    /// the layers; within them it lies later, by [`GridPoint::t_minus_tau`]. Data for one time t
    /// must therefore vanish in the layers, which [`Config::for_initial_data`] sees to.
    pub fn set_field(&mut self, index: usize, psi: &[R::Wide], pi: &[R::Wide]) -> Result<()> {
        self.ensure_field(index, psi, pi)?;
        ensure_moderate::<R>("psi", psi)?;
        ensure_moderate::<R>("pi", pi)?;
        let layout = *self.layout();
        for (part, values) in [psi, pi].into_iter().enumerate() {
            if let Some((systems, mode, row)) = self.row_of(index, part) {
                with_standard_floats(|| {
                    systems.set_row::<R>(self.memory.as_mut(), mode, row, values)
                });
            }
            let fields = layout.carve::<R>(self.memory.as_mut()).fields;
            for (at, &value) in layout.indices(index, part).zip(values) {
                fields[at] = R::narrow(value);
            }
        }
        with_standard_floats(|| self.state.restart_history(self.memory.as_mut()));
        Ok(())
    }
}

/// One point of the grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridPoint<T = f64> {
    /// The compactified coordinate ρ, which is evenly spaced and equals r* between the layers.
    pub rho: T,
    /// The tortoise coordinate. It is +∞ at null infinity and −∞ at the horizon.
    pub rstar: T,
    /// How far the slice has bent away from constant t: the point is at the Schwarzschild time
    /// t = τ + `t_minus_tau`. It is 0 between the layers, positive within them, and +∞ at their ends.
    pub t_minus_tau: T,
    /// dρ/dτ of outgoing light: 1, except in the inner layer, where it falls to 0.
    pub outgoing_speed: T,
    /// dρ/dτ of ingoing light: −1, except in the outer layer, where it rises to 0.
    pub ingoing_speed: T,
}

/// Fails on a value that is not finite, or so large that the evolution could overflow.
pub(super) fn ensure_moderate<R: Real>(name: &'static str, values: &[R::Wide]) -> Result<()> {
    let size = |value: &R::Wide| value.to_parts().iter().map(|part| part.abs()).sum::<f64>();
    let bad = values.iter().position(|value| !(0.0..=R::LARGEST_INPUT).contains(&size(value)));
    let Some(index) = bad else { return Ok(()) };
    let value = values[index].to_parts().iter().sum::<f64>();
    let kind = if value.is_finite() { ErrorKind::OutOfRange } else { ErrorKind::NotFinite };
    let template = "[{}] = {}, but it must be finite and at most {} in size";
    ensure(false, kind, template, [index as f64, value, R::LARGEST_INPUT])
        .map_err(|e| e.about(name))
}
