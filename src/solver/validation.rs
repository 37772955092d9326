//! The checks that settings must pass.

use super::config::{Config, DEEPEST_INTERFACE};
use super::modes::Modes;
use super::scheme::Scheme;
use super::subgrid::{BEFORE_PLUNGE_CLEARANCE, POTENTIAL_CAP, Subgrid};
use crate::error::{Error, ErrorKind, Result, ensure, ensure_finite, ensure_within, roughly};
use crate::geometry::{Field, Hole, Layers, MAX_L, Mode};
use crate::orbit::Trajectory;
use crate::source::{PLUNGE_END, SUPPORT, fade};

/// The most grid points.
const MAX_POINTS: usize = 10_000_000;
/// The most bytes in one solver's workspace: 16 GiB.
pub(super) const MAX_MEMORY: u64 = 1 << 34;
/// A layer with fewer cells than this can be unstable.
const MIN_LAYER_CELLS: f64 = 30.0;

impl Scheme {
    /// The largest stable time step over the spacing, for multipoles up to `lmax`.
    pub(crate) fn courant_limit(&self, lmax: u32) -> f64 {
        self.courant_limit_for_peak(f64::from(lmax) * (f64::from(lmax) + 1.0) / 27.0)
    }

    /// The same for a potential that rises to `peak`.
    ///
    /// The shortest wave has ω² = k²/h² + V there, and ω dt must stay within the time step's region
    /// of stability.
    pub(crate) fn courant_limit_for_peak(&self, peak: f64) -> f64 {
        let shortest = match self.order {
            4 => 16.0 / 3.0,
            6 => 272.0 / 45.0,
            _ => 2048.0 / 315.0,
        };
        self.stability_region() / libm::sqrt(shortest + peak * self.spacing * self.spacing)
    }

    /// The largest stable ω dt.
    pub(super) fn stability_region(&self) -> f64 {
        if self.stages == 4 { 2.828 } else { 3.395 }
    }

    pub(crate) fn validate(&self, lmax: u32) -> Result<()> {
        let among = |allowed: bool, template: &'static str, value: u32| {
            ensure(allowed, ErrorKind::OutOfRange, template, [value.into()])
        };
        among(matches!(self.order, 4 | 6 | 8), "order = {}, but it must be 4, 6 or 8", self.order)?;
        among(matches!(self.stages, 4 | 8), "stages = {}, but it must be 4 or 8", self.stages)?;
        let q = self.delta_order;
        let template = "delta_order = {}, but it must be even and from 2 to 16";
        among((2..=16).contains(&q) && q.is_multiple_of(2), template, q)?;

        ensure_finite("spacing", self.spacing)?;
        let coarsest = (8.0 / f64::from(lmax)).min(1.0);
        let template = "spacing = {}, but for l = {} it must be above 0 and at most {}";
        let values = [self.spacing, lmax.into(), coarsest];
        ensure(
            self.spacing > 0.0 && self.spacing <= coarsest,
            ErrorKind::OutOfRange,
            template,
            values,
        )?;
        ensure_finite("courant", self.courant)?;
        let limit = libm::floor(100.0 * self.courant_limit(lmax)) / 100.0;
        let template =
            "courant = {} is unstable: with order {} and {} stages it must be at most {}";
        let values = [self.courant, self.order.into(), self.stages.into(), limit];
        ensure(self.courant <= limit, ErrorKind::Unstable, template, values)?;
        ensure_within("courant", self.courant, 0.01, limit)?;
        ensure_within("dissipation", self.dissipation, 0.005, 0.5)?;
        ensure_within("delta_width", self.resolved_delta_width(), 1.5 * self.spacing, 4.0)
    }
}

/// Returns the highest ℓ.
fn validate_modes(field: Field, lmin: u32, modes: Modes<'_>) -> Result<u32> {
    let (mut seen, mut lmax) = ([0u64; MAX_L as usize + 1], None);
    for mode in modes.iter() {
        Mode::of_field(field, mode.l(), mode.m())?;
        let template = "a mode has l = {}, but the settings are for l from lmin = {} on";
        ensure(mode.l() >= lmin, ErrorKind::Mode, template, [mode.l().into(), lmin.into()])?;
        let (row, bit) = (&mut seen[mode.l() as usize], 1 << mode.m());
        let template = "({}, {}) is listed twice, but each mode may appear once";
        ensure(*row & bit == 0, ErrorKind::Mode, template, [mode.l().into(), mode.m().into()])?;
        *row |= bit;
        lmax = lmax.max(Some(mode.l()));
    }
    lmax.ok_or(Error::new(
        ErrorKind::Mode,
        "no modes are given, but there must be at least one",
        [],
    ))
}

impl Subgrid {
    fn validate(&self, finest: &Scheme, lmax: u32) -> Result<()> {
        let template = "a grid with long steps needs a scheme with 8 stages, but this one has {}";
        let can_lengthen = !self.has_long_steps || finest.stages == 8;
        ensure(can_lengthen, ErrorKind::Unstable, template, [finest.stages.into()])?;
        // Long steps are stable wherever the usual ones are.
        let scheme = Self { has_long_steps: false, ..*self }.scheme(finest);
        let (domain, spacing) = (&self.domain, scheme.spacing);
        if self.level > 0 {
            let limit = match self.is_far() {
                true => scheme.courant_limit_for_peak(POTENTIAL_CAP / (spacing * spacing)),
                false => scheme.courant_limit(lmax),
            };
            let template = "courant = {} is unstable on the coarser grids that follow the particle; \
                            it must be at most {}";
            let values = [scheme.courant, libm::floor(100.0 * limit) / 100.0];
            ensure(scheme.courant <= limit, ErrorKind::Unstable, template, values)?;
        }
        let widest_inner = 1e4 * self.coarseness();
        let highest_interface = match domain.plunge {
            true if scheme.hole.spins() => {
                fade(scheme.hole).start() - SUPPORT * scheme.resolved_delta_width()
            }
            true => PLUNGE_END,
            false => 0.0,
        };
        ensure_within(
            "inner_interface",
            domain.inner_interface,
            DEEPEST_INTERFACE,
            highest_interface,
        )?;
        ensure_within("outer_interface", domain.outer_interface, 10.0, 1e9)?;
        ensure_within("inner_width", domain.inner_width, 0.0, widest_inner)?;
        ensure_within("outer_width", domain.outer_width, 10.0, 1e9)?;
        let [inner, between, outer] = domain.cells(spacing);
        let points = inner + between + outer + 1.0;
        let template = "spacing = {} on a grid {} M long needs {} points, but the limit is {}";
        let values = [spacing, roughly(points * spacing), roughly(points), MAX_POINTS as f64];
        ensure(points <= MAX_POINTS as f64, ErrorKind::Limit, template, values)?;

        let wide_enough = |name: &'static str, cells: f64, least: f64| {
            let template = " spans {} cells of the grid, but to be stable it must span {}";
            ensure(cells >= least, ErrorKind::Unstable, template, [cells, least])
                .map_err(|error| error.about(name))
        };
        wide_enough("outer_width", outer, MIN_LAYER_CELLS)?;
        if self.has_wall() {
            return Ok(());
        }
        if scheme.layers == Layers::Smooth {
            ensure_within("inner_width", domain.inner_width, 1.0, widest_inner)?;
            return wide_enough("inner_width", inner, MIN_LAYER_CELLS);
        }
        ensure_within("inner_interface", domain.inner_interface, DEEPEST_INTERFACE, -30.0)?;
        let template =
            "inner_width = {}, but the paper's layers have no inner one, so it must be 0";
        ensure(domain.inner_width == 0.0, ErrorKind::OutOfRange, template, [domain.inner_width])
    }

    /// Fails unless the delta's support about `rstar` lies between the layers.
    pub(super) fn ensure_fits(&self, finest: &Scheme, rstar: f64) -> Result<()> {
        let widths = if self.share.to_later.is_some() { BEFORE_PLUNGE_CLEARANCE } else { SUPPORT };
        let reach = widths * self.coarseness() * finest.resolved_delta_width();
        let domain = &self.domain;
        let inside = domain.plunge || rstar - reach >= domain.inner_interface;
        let template = "the particle at rstar = {} does not fit between the layers: it must stay \
                        {} clear of the interfaces at {} and {}";
        let values = [rstar, roughly(reach), domain.inner_interface, domain.outer_interface];
        let fits = inside && rstar + reach <= domain.outer_interface;
        ensure(fits, ErrorKind::SourceInLayer, template, values)
    }
}

impl Config {
    pub(super) fn validate(&self, modes: Modes<'_>) -> Result<()> {
        // Below l = 2, the potential is no higher than there.
        let lmax = validate_modes(self.field, self.lmin, modes)?.max(2);
        self.scheme.validate(lmax)?;
        if let Some(orbit) = self.orbit {
            self.ensure_particle_can_drive()?;
            self.ensure_same_hole("the orbit", orbit.hole())?;
        }
        if self.scheme.hole.spins() {
            let mmax = modes.iter().map(Mode::m).fold(0, u32::max);
            self.scheme.validate_with_spin([lmax, mmax])?;
            let unsupported = [
                (self.field != Field::Gravitational, "another field"),
                (self.parity.is_some(), "a choice of parity"),
                (self.own_potential, "a potential"),
                (
                    self.subgrids().any(|own| own.step_level() > 0 || own.decay_time.is_some()),
                    "a coarser or a passing grid",
                ),
                (
                    !self.all_complex && !self.observers().is_empty(),
                    "an observer away from null infinity",
                ),
            ];
            for (_, what) in unsupported.into_iter().filter(|&(is_asked_for, _)| is_asked_for) {
                self.ensure_no_spin(what)?;
            }
        }
        for subgrid in self.subgrids() {
            subgrid.validate(&self.scheme, lmax)?;
        }
        if self.is_following() {
            self.ensure_particle_can_drive()?;
            let template = "grids that follow a particle cannot have a potential of the host's";
            ensure(!self.own_potential, ErrorKind::Unsupported, template, [])?;
        }
        ensure_within("start_time", self.start_time, -1e9, 1e9)?;
        for window in self.switch_on.iter().chain(&self.switch_off) {
            ensure_within("a window's centre", window.centre, -2e9, 2e9)?;
            ensure_within("a window's width", window.width, 1e-3, 1e9)?;
        }
        self.observers().iter().try_for_each(|&rstar| self.ensure_visible(rstar))
    }

    /// Fails with spin, where `what` is not to be had.
    pub(crate) fn ensure_no_spin(&self, what: &'static str) -> Result<()> {
        let template = " is not available with spin = {}: Teukolsky's equation is solved with one spacing, for \
                        the gravitational field of a particle or a pulse, and gives the strain only at null infinity";
        ensure(!self.scheme.hole.spins(), ErrorKind::Unsupported, template, [self.scheme.hole.a()])
            .map_err(|error| error.about(what))
    }

    /// Fails unless `what` is about the settings' own hole. A spin of 0 is as good as none.
    pub(super) fn ensure_same_hole(&self, what: &'static str, hole: Hole) -> Result<()> {
        let (template, own) =
            (" is about a hole with spin = {}, but the scheme has {}", self.scheme.hole.a());
        ensure(hole.a() == own, ErrorKind::OutOfRange, template, [hole.a(), own])
            .map_err(|error| error.about(what))
    }

    pub(super) fn ensure_particle_can_drive(&self) -> Result<()> {
        let template = "a particle sources only gravitational waves, with the parity of their l + m; \
                        another field or parity needs initial data or a matter source";
        let is_usual = self.field == Field::Gravitational && self.parity.is_none();
        ensure(is_usual, ErrorKind::Unsupported, template, [])
    }

    /// Fails for a place where the absorber changes the field, or that is off the grid.
    pub(super) fn ensure_visible(&self, rstar: f64) -> Result<()> {
        super::config::ensure_observable(rstar)?;
        let hidden = self.domain.plunge || self.scheme.layers == Layers::Paper;
        let template = "an observer at rstar = {} is out of range; here it must be above {}";
        let limit = self.domain.inner_interface;
        ensure(!hidden || rstar >= limit, ErrorKind::OutOfRange, template, [rstar, limit])
    }

    /// The orbit's trajectory, once it is known to fit between the layers.
    pub(super) fn trajectory(&self) -> Result<Option<Trajectory>> {
        let Some(orbit) = self.orbit else { return Ok(None) };
        let start = self.start_time.min(0.0);
        let extent = orbit.model().extent(start, self.switch_off.map(|window| window.end()))?;
        for rstar in [extent.lowest, extent.highest] {
            Subgrid::whole(self.domain).ensure_fits(&self.scheme, rstar)?;
        }
        Trajectory::new(&orbit, start).map(Some)
    }
}
