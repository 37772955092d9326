//! Fitting grids that follow the particle.

use super::config::{Config, highest_inner_interface, horizon_layer_width};
use super::subgrid::{
    BEFORE_PLUNGE_CLEARANCE, Following, Handover, MAX_GRIDS, POTENTIAL_CAP, Share, Subgrid,
};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_within};
use crate::geometry::{Domain, Layers, tortoise_of};
use crate::orbit::{
    Demands, Landmarks, MAX_ENERGY, Orbit, PLUNGE_RADIUS, Past, Signal, Trajectory, plunge_radius,
};
use crate::source::{SUPPORT, Window};

/// Lengths below are for the default spacing, and stay as they are for any finer one. So a finer
/// spacing makes every grid finer, and the errors of the handovers converge with all others.
const USUAL_SPACING: f64 = 0.3;
/// A coarse grid gets no source nearer to the hole than this many of its cells.
const NEAREST_CELLS: f64 = 60.0;
/// A handover lasts at least as long as light takes to cross this many cells of the coarser grid.
const HANDOVER_CELLS: f64 = 280.0;
/// The cells that the outer layer needs at a coarse spacing.
const OUTER_CELLS: f64 = 76.0;
/// The handover before a plunge takes at most this long, and ends at [`PLUNGE_RADIUS`].
const PLUNGE_HANDOVER: f64 = HANDOVER_CELLS * 2.0 * USUAL_SPACING;
/// Above this ℓ, an inspiral needs narrower layers.
pub(crate) const LOW_MULTIPOLES: u32 = 4;
/// The waves of a high ℓ from an orbiting particle lie far below the top of the potential, and die
/// out within it. So their grid can end in a wall at this r*, and needs no inner layer.
const WALL: f64 = -4.0;
/// The largest mass ratio whose inspiral is slow enough for long steps in every multipole.
const SLOW_MASS_RATIO: f64 = 3e-3;
/// A source out to r* = b leaves a tail of about 5e-8 after this many times b.
const DECAY_LENGTHS: f64 = 50.0;

/// What the grids must know of the particle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Course {
    /// Its largest energy per unit mass.
    pub max_energy: f64,
    /// The lowest ℓ, and the highest if it is above 8.
    pub lmin: u32,
    pub lmax: u32,
    /// When it reaches [`PLUNGE_RADIUS`], if it stays outside for long before that.
    pub plunge_time: Option<f64>,
    /// Whether it orbits until then. Those waves need only half the resolution of a plunge's.
    pub is_spiral: bool,
    /// Whether that orbit is quasi-circular, with a mass ratio up to [`SLOW_MASS_RATIO`].
    pub is_slow: bool,
    /// The least radius that it can reach until then.
    pub closest: f64,
    /// A factor on the time for which a grid with no source is kept, or `None` to keep it for good.
    pub patience: Option<f64>,
    /// Whether the switch-off only ends a source that no longer counts, and so may come later.
    pub may_switch_off_later: bool,
    /// Whether the junk of the switch-on has long gone by u = 0, so that no grid need resolve it.
    pub outwaits_junk: bool,
}

impl Course {
    pub fn with_energy(max_energy: f64) -> Self {
        Self {
            max_energy,
            lmin: 2,
            lmax: 8,
            plunge_time: None,
            is_spiral: false,
            is_slow: false,
            closest: PLUNGE_RADIUS,
            patience: Some(1.0),
            may_switch_off_later: true,
            outwaits_junk: false,
        }
    }

    /// That of a run from the time `start`, with no time for the plunge.
    pub fn of(orbit: &Orbit, start: f64) -> Result<Self> {
        let mut course = Self::with_energy(orbit.model().largest_energy(start)?);
        match orbit.model().signal() {
            Signal::Periodic { .. } => course.outwaits_junk = true,
            Signal::Transient { past: Past::Adiabatic, .. } => {
                course.is_spiral = true;
                course.is_slow = orbit.model().parameters().nu <= SLOW_MASS_RATIO;
            }
            Signal::Transient { past: Past::Orbiting, .. } => {
                // No bound orbit turns inside r = 4.
                (course.is_spiral, course.closest, course.outwaits_junk) = (true, 4.0, true);
            }
            Signal::Transient { .. } => {}
        }
        Ok(course)
    }

    /// Whether all multipoles are high ones, whose plunge is far less accurate at that `spacing`.
    fn is_high(&self, spacing: f64) -> bool {
        self.lmin > LOW_MULTIPOLES && spacing >= USUAL_SPACING
    }

    /// The greatest |dr*/dt| at `rstar`, which is that of a radial fall.
    fn speed(&self, rstar: f64) -> f64 {
        let energy = self.max_energy.max(1.0);
        libm::sqrt(1.0 - (1.0 - 2.0 / rstar) / (energy * energy))
    }
}

impl Config {
    /// Has the grid follow the particle on [`Config::orbit`], so that spacing, time step and extent
    /// suit where it is. An inspiral then runs several times as fast, and a wide or unbound
    /// orbit ten times or more. Call it last, after any other change of the settings.
    ///
    /// The equation is linear, so the source can be split, S = Σ wₖS with Σ wₖ = 1, and each part
    /// solved on a grid of its own. Each grid reaches to null infinity, and the
    /// observers read the sum. No field is ever interpolated from one grid to another.
    ///
    /// - The weights wₖ are smooth steps in the particle's r*. Near the hole it is on a short grid
    ///   with the scheme's spacing. Each grid beyond is longer, and two or four times as coarse.
    /// - Before the plunge of an inspiral, a step in time hands the source from a short grid of
    ///   twice the spacing to the long one that the plunge needs. With a coarse scheme, its steps are
    ///   four times as long as the long grid's.
    /// - A grid is evolved only from when it gets a source until its field has decayed.
    ///
    /// The time step is then that of the coarsest grid that has a source, so take each step's times
    /// from [`Solver::source_times`](super::Solver::source_times). There is no single field on a
    /// single grid: [`Drive::Matter`](super::Drive::Matter), `get_field`, `set_field` and readings
    /// at a radius that is not among [`Config::observers`] are refused. Where one grid serves as
    /// well, as for a circular orbit, the settings stay as they are. Teukolsky's equation is
    /// unstable on a coarse grid, so with spin there is only the short grid before a plunge.
    ///
    /// An unbound orbit whose switch-on is still the fitted one also gets a much earlier start,
    /// which a fixed grid could not afford, and which its strain needs to be right to 1e-4.
    pub fn follow_orbit(&mut self) -> Result<()> {
        let template = "the settings have no orbit to follow; give the particle's energy instead";
        let orbit = self.orbit.ok_or(Error::new(ErrorKind::NoSuchOrbit, template, []))?;
        self.scheme.validate(2)?;
        let mut config = self.clone();
        let usual = Self::for_orbit(self.scheme, orbit)?;
        let far = match self.scheme.hole.spins() {
            true => usual.clone(),
            false => Self::for_orbit_with(
                self.scheme,
                orbit,
                Demands { follows: true, ..Demands::USUAL },
            )?,
        };
        let start = |config: &Self| (config.switch_on, config.start_time);
        if start(self) == start(&usual) || start(self) == start(&far) {
            (config.switch_on, config.start_time) = (far.switch_on, far.start_time);
            config.extrapolates_start = far.extrapolates_start;
            let (domain, needed) = (&mut config.domain, far.domain);
            domain.outer_interface = domain.outer_interface.max(needed.outer_interface);
            domain.outer_width = domain.outer_width.max(needed.outer_width);
        }
        let mut course = Course::of(&orbit, config.start_time.min(0.0))?;
        course.lmin = course.lmin.max(self.lmin);
        course.may_switch_off_later = self.switch_off == usual.switch_off;
        if course.is_spiral {
            let start = config.start_time.min(0.0);
            let (mut trajectory, mut passed) =
                (Trajectory::new(&orbit, start)?, Landmarks::default());
            passed.reach(&mut trajectory, 2e9)?;
            course.plunge_time = passed.plunge_time(&mut trajectory, start)?;
        }
        config.follow(&course)?;
        *self = config;
        Ok(())
    }

    /// The same for a particle of the host's, such as a [`Table`](crate::Table), that stays within
    /// these settings' layers and whose energy per unit mass is at most `max_energy`.
    ///
    /// It gains only if the particle goes beyond r ≈ 200.
    pub fn follow_particle(&mut self, max_energy: f64) -> Result<()> {
        ensure_within("max_energy", max_energy, 0.5, MAX_ENERGY)?;
        self.follow(&Course { may_switch_off_later: false, ..Course::with_energy(max_energy) })
    }

    /// The number of grids that share the source. It is 1 unless they follow the particle.
    pub fn grid_count(&self) -> usize {
        self.following.subgrids.len().max(1)
    }

    pub(crate) fn follow(&mut self, course: &Course) -> Result<()> {
        self.scheme.validate(2)?;
        let template = "the paper's layers cannot follow the particle; use the smooth ones";
        ensure(self.scheme.layers == Layers::Smooth, ErrorKind::Unsupported, template, [])?;
        let mut subgrids = self.ladder(course);
        if let (Some(window), [_, .., coarsest]) = (&mut self.switch_off, &mut subgrids[..])
            && course.may_switch_off_later
        {
            // A sudden end would send noise ahead of the light cone, on a coarse grid.
            let speed = course.speed(coarsest.domain.outer_interface);
            let stretch = coarsest.coarseness() / (1.0 - speed);
            let (start, end) = (window.start(), window.end());
            *window =
                Window::between(start + 10.0 * stretch, start + (10.0 + end - start) * stretch);
            coarsest.domain.outer_interface += speed * (window.end() - end);
            self.domain.outer_interface += speed * (window.end() - end);
        }
        if let Some(time) = course.plunge_time.filter(|_| self.domain.plunge)
            && let Some(early) = self.before_plunge(&subgrids[0], time, course)
        {
            subgrids[0].share.from_earlier = early.share.to_later;
            if early.level > 0 {
                let Domain { inner_width, outer_width, .. } = &mut subgrids[0].domain;
                *inner_width = inner_width.min((80.0 * self.scheme.spacing).max(45.0));
                *outer_width = self.narrowed(*outer_width, 0, course);
            }
            subgrids.extend([early]);
        }
        if subgrids.len() == 1 {
            subgrids.clear();
        }
        if subgrids.iter().any(|subgrid| subgrid.level > 0) {
            // The potential counts for more on a coarser grid.
            let spacing = self.scheme.spacing;
            let mut peak = POTENTIAL_CAP / (spacing * spacing);
            if subgrids.iter().any(|subgrid| subgrid.level > 0 && !subgrid.is_far()) {
                peak = peak.max(4.0 * f64::from(course.lmax * (course.lmax + 1)) / 27.0);
            }
            let stable = libm::floor(100.0 * self.scheme.courant_limit_for_peak(peak)) / 100.0;
            self.scheme.courant = self.scheme.courant.min(stable);
        }
        self.following =
            Following { subgrids, max_energy: course.max_energy.max(1.0), ..self.following };
        Ok(())
    }

    /// These settings of a plunge, for a run of release 0.1.0 that is still on the `short` grid at
    /// the time `now`. That release left it before the delta reached r* = 0, or at `horizon`.
    #[cfg(feature = "std")]
    pub(crate) fn leaving_short_grid(&self, short: Domain, now: f64, horizon: f64) -> Result<Self> {
        let mut end = horizon;
        if let Some(orbit) = &self.orbit {
            let edge = crate::radius(self.clearance(0))?;
            end = Trajectory::new(orbit, self.start_time)?.crossing(edge, now, end)?.unwrap_or(end);
        }
        let handover = Some(Handover { start: now.max(end - PLUNGE_HANDOVER), end });
        let (mut long, mut early) = (Subgrid::whole(self.domain), Subgrid::whole(short));
        (long.share.from_earlier, early.share.to_later) = (handover, handover);
        let mut config = self.clone();
        config.following.subgrids = [long, early].into();
        Ok(config)
    }

    /// The spacing by which lengths are measured on the grid of `level`.
    fn nominal_spacing(&self, level: u32) -> f64 {
        let spacing = self.scheme.spacing.max(0.5 * self.scheme.resolved_delta_width());
        spacing.max(USUAL_SPACING) * f64::from(1u32 << level)
    }

    /// An inspiral's outer `width` on that grid. It may be less where the plunge is less accurate:
    /// with a coarse scheme, and in the higher multipoles.
    fn narrowed(&self, width: f64, level: u32, course: &Course) -> f64 {
        let mut factor = libm::sqrt(USUAL_SPACING / self.scheme.spacing).min(1.0);
        if course.is_high(self.scheme.spacing) {
            factor = factor.min(if level == 0 { 0.55 } else { 0.66 });
        }
        (factor * width).max(30.0 * self.scheme.spacing * f64::from(1u32 << level))
    }

    /// How far the layers of that grid must lie from the particle.
    fn clearance(&self, level: u32) -> f64 {
        let scheme = &self.scheme;
        (SUPPORT * scheme.resolved_delta_width() + scheme.spacing) * f64::from(1u32 << level)
    }

    /// The handover from a finer grid to that of `level`.
    fn handover_to(&self, level: u32, course: &Course) -> Handover {
        let spacing = self.nominal_spacing(level);
        let start = NEAREST_CELLS * spacing;
        // The waves that a handover sends ahead of the particle are shortened by its motion.
        let speed = course.speed(start);
        let length = HANDOVER_CELLS * spacing * speed / libm::pow(1.0 - speed, 0.75);
        // Nor may it be so quick that the weak modes radiate from it much more than from the orbit.
        Handover { start, end: (start + length).max(2.5 * start) }
    }

    /// Grids for ever greater distances, as far as they save time. It leaves room for one more.
    fn ladder(&self, course: &Course) -> heapless::Vec<Subgrid, MAX_GRIDS> {
        let farthest = self.domain.outer_interface - self.clearance(0);
        // A coarse grid does not resolve the field near the hole, where an observer may be.
        let nearest_observer = self.observers().iter().fold(f64::MAX, |least, &r| least.min(r));
        let rung = if course.speed(1e3) > 0.6 { 1 } else { 2 };
        let coarsest = match self.switch_on {
            Some(window) if !course.outwaits_junk => {
                0.1 * window.width * (1.0 - course.speed(farthest))
            }
            _ => f64::MAX,
        };
        let mut subgrids = heapless::Vec::<Subgrid, MAX_GRIDS>::new();
        let mut subgrid = Subgrid::whole(self.domain);
        loop {
            let level = subgrid.level + rung;
            let handover = self.handover_to(level, course);
            let is_last = self.scheme.hole.spins()
                || farthest < 1.5 * handover.end
                || self.nominal_spacing(level) > coarsest
                || nearest_observer < NEAREST_CELLS * self.nominal_spacing(level)
                || subgrids.len() + 2 == MAX_GRIDS;
            if is_last && subgrids.is_empty() {
                subgrids.extend([subgrid]);
                return subgrids;
            }
            let reach = if is_last { farthest } else { handover.end };
            let least_width = OUTER_CELLS * self.nominal_spacing(subgrid.level);
            let domain = &mut subgrid.domain;
            domain.outer_interface = reach + self.clearance(subgrid.level);
            // Any width beyond what the particle's range needs is for a late tail, on every grid.
            let is_widened = self.domain.outer_width > 0.5 * self.domain.outer_interface;
            // Otherwise the layer must resolve the scale r, which it squeezes into W²/r.
            let usual = libm::sqrt(200.0 * self.nominal_spacing(subgrid.level) * reach);
            domain.outer_width = if is_widened { self.domain.outer_width } else { usual };
            domain.outer_width = domain.outer_width.max(least_width);
            if is_last {
                subgrids.extend([subgrid]);
                return subgrids;
            }
            subgrid.share.to_coarser = Some(handover);
            subgrid.decay_time = course.patience.map(|patience| patience * DECAY_LENGTHS * reach);
            subgrids.extend([subgrid]);
            let inner_width = 32.0 * self.nominal_spacing(level);
            subgrid = Subgrid {
                level,
                has_long_steps: false,
                domain: Domain { inner_interface: 0.0, inner_width, plunge: false, ..self.domain },
                share: Share { from_finer: Some(handover), ..Share::default() },
                decay_time: None,
            };
        }
    }

    /// Whether the spiral is so much more accurate than its plunge that its grid can be twice as coarse.
    /// It is only at eighth order, and not at the periapsis of an orbit that goes very far out.
    fn can_coarsen(&self, course: &Course, farthest: f64) -> bool {
        let scheme = &self.scheme;
        course.is_spiral
            && !scheme.hole.spins()
            && (course.closest == PLUNGE_RADIUS || farthest < 40.0)
            && course.patience.is_some()
            && (scheme.order, scheme.stages, scheme.delta_width) == (8, 8, None)
            && scheme.delta_order >= 12
            && scheme.spacing * f64::from(course.lmax) <= 4.9
            && self.observers().is_empty()
    }

    /// The short grid that stands in for `long` until the plunge at `time`, if it can.
    fn before_plunge(&self, long: &Subgrid, time: f64, course: &Course) -> Option<Subgrid> {
        let (scheme, is_high) = (&self.scheme, course.is_high(self.scheme.spacing));
        let farthest = long.domain.outer_interface - self.clearance(0);
        let can_coarsen = self.can_coarsen(course, farthest);
        // With a coarse scheme, and in the higher multipoles, the plunge's error is far above those
        // of long steps, of a quicker handover, and of dropping this grid's field after 150 M.
        let is_rough = can_coarsen && (scheme.spacing >= 0.5 || is_high);
        let has_long_steps =
            is_rough || (can_coarsen && course.is_slow && scheme.spacing >= USUAL_SPACING);

        let level = u32::from(can_coarsen);
        let spacing = scheme.spacing * f64::from(1u32 << level);
        let width = scheme.resolved_delta_width() * f64::from(1u32 << level);
        let clearance = BEFORE_PLUNGE_CLEARANCE * width + spacing;
        let mut domain = Domain {
            // By the time that the particle is near this end, the grid has next to no share.
            inner_interface: (tortoise_of(course.closest) - clearance).min(0.0),
            outer_interface: farthest + clearance + 2.0 * width,
            inner_width: horizon_layer_width(spacing),
            outer_width: long.domain.outer_width,
            plunge: false,
        };
        if can_coarsen {
            domain.inner_width = (30.0 * spacing).max(15.0);
            let usual = domain.outer_width.max(OUTER_CELLS * 2.0 * USUAL_SPACING);
            domain.outer_width = self.narrowed(usual, level, course);
        }
        if can_coarsen && is_high {
            (domain.inner_interface, domain.inner_width) = (domain.inner_interface.min(WALL), 0.0);
            domain.outer_interface = farthest + clearance;
        } else if has_long_steps && !is_rough {
            // Long steps then keep their accuracy only if the whole delta is far from the layer.
            domain.inner_interface -= 16.0 * spacing;
        }
        let mut least_time = PLUNGE_HANDOVER;
        if scheme.hole.spins() {
            let closest = scheme.hole.tortoise_of(plunge_radius(scheme.hole));
            domain.inner_interface =
                (closest - self.clearance(0)).min(highest_inner_interface(scheme.hole));
            domain.outer_interface = long.domain.outer_interface;
            // The grid is no coarser, and so takes longer to repay the time in which both run.
            least_time += 800.0;
        }

        let length = if is_rough { 0.75 * PLUNGE_HANDOVER } else { PLUNGE_HANDOVER };
        let to_later = Some(Handover { start: time - length, end: time });
        let is_worthwhile =
            time - least_time > self.start_time && self.observers().iter().all(|&r| r >= 0.0);
        let share = Share { to_later, ..long.share };
        let decay_time = long.decay_time.or(Some(150.0).filter(|_| is_rough));
        Some(Subgrid { level, has_long_steps, domain, share, decay_time }).filter(|_| is_worthwhile)
    }
}
