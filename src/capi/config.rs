//! A solver's settings.

use super::constants::*;
use super::fault::{Fault, Outcome, RWZ_ERROR_STRUCT_SIZE};
use super::handle::open;
use super::orbit::rwz_orbit;
use super::pointers::{
    Sized64, choose, constant, ensure_unused, mode, mode_of, sized, struct_input, write_grown,
};
use super::status::{call, rwz_error};
use super::worldline::rwz_worldline;
use crate::error::ensure_within;
use crate::{Backend, Config, Domain, Field, MAX_OBSERVERS, Orbit, Precision, Scheme, Window};

/// A solver's settings. rwz_config_init fills them; any may then be changed.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct rwz_config {
    /// `sizeof(rwz_config)`.
    pub size: i64,
    /// One of RWZ_PRECISION_*.
    pub precision: i32,
    /// One of RWZ_BACKEND_*.
    pub backend: i32,
    /// The order of the stencils: 4, 6 or 8.
    pub order: i32,
    /// The stages of a time step: 4 or 8.
    pub stages: i32,
    /// The order of the discrete delta: even, from 2 (a Gaussian) to 16.
    pub delta_order: i32,
    /// One of RWZ_LAYERS_*.
    pub layers: i32,
    /// 1 if the particle may fall in, which leaves no reading at the horizon; else 0.
    pub plunge: i32,
    /// How many of `observers` are used.
    pub observer_count: i32,
    /// The grid spacing. After changing it, fit the layers again.
    pub spacing: f64,
    /// The time step over the spacing.
    pub courant: f64,
    /// The strength of the Kreiss-Oliger dissipation.
    pub dissipation: f64,
    /// The delta's width, or 0 for twice the spacing.
    pub delta_width: f64,
    /// The r* at which the inner layer begins.
    pub inner_interface: f64,
    /// The r* at which the outer layer begins.
    pub outer_interface: f64,
    /// The inner layer's width.
    pub inner_width: f64,
    /// The outer layer's width.
    pub outer_width: f64,
    /// The time at which the evolution starts.
    pub start_time: f64,
    /// The source is multiplied by (1 + erf((t - centre)/width))/2.
    pub switch_on_centre: f64,
    /// That window's width, or 0 for none.
    pub switch_on_width: f64,
    /// The source is also multiplied by one minus this window.
    pub switch_off_centre: f64,
    /// That window's width, or 0 for none.
    pub switch_off_width: f64,
    /// The r* at which rwz_sample can read, besides null infinity and the horizon.
    pub observers: [f64; 16],
    /// What RWZ_DRIVE_ORBIT follows. It also holds the spin of the hole.
    pub orbit: rwz_orbit,
    /// One of RWZ_FIELD_*.
    pub field: i32,
    /// One of RWZ_PARITY_*.
    pub parity: i32,
    /// 1 to make room for rwz_set_potential; else 0.
    pub own_potential: i32,
    /// 1 to have the grid follow the particle, which is several times faster for an inspiral or a
    /// wide orbit; 0 for one fixed grid. The time step then changes during the run, so take each
    /// step's times from rwz_source_times. An unbound orbit also starts earlier, so take the start
    /// from there too. Whole fields, a matter source and unlisted observers need a fixed grid.
    pub follow: i32,
    /// With `follow` and no orbit: the largest energy per unit mass of the host's particle, or 0 for 1.
    pub max_energy: f64,
    /// With spin: the highest l that is evolved, at least 2 above the highest mode's. Otherwise 0.
    pub top_l: i32,
    /// A promise that no mode has a lower l, or 0. With `follow`, an inspiral takes less work from
    /// 5 on, so give those modes a solver of their own.
    pub lmin: i32,
    /// Room to grow. It must be zero.
    pub reserved: [f64; 6],
}

impl Sized64 for rwz_config {
    /// cbindgen:ignore
    const FIRST_SIZE: i64 = core::mem::offset_of!(Self, field) as i64;
}

impl rwz_config {
    pub(super) fn to_rust(self) -> Outcome<(Config, Precision)> {
        let (mut config, precision) = self.on_fixed_grid()?;
        if choose("follow", self.follow, &BOOLEANS)? {
            match config.orbit {
                Some(_) => config.follow_orbit()?,
                None if self.max_energy == 0.0 => config.follow_particle(1.0)?,
                None => config.follow_particle(self.max_energy)?,
            }
        }
        Ok((config, precision))
    }

    fn on_fixed_grid(self) -> Outcome<(Config, Precision)> {
        for (name, value) in [
            ("order", self.order),
            ("stages", self.stages),
            ("delta_order", self.delta_order),
            ("observer_count", self.observer_count),
        ] {
            ensure_within(name, value.into(), 0.0, MAX_OBSERVERS as f64)?;
        }
        ensure_within("top_l", self.top_l.into(), 0.0, crate::geometry::MAX_TOP_L.into())?;
        let mut config = Config::for_vacuum(Scheme {
            order: self.order as u32,
            stages: self.stages as u32,
            spacing: self.spacing,
            courant: self.courant,
            dissipation: self.dissipation,
            delta_order: self.delta_order as u32,
            delta_width: (self.delta_width != 0.0).then_some(self.delta_width),
            layers: choose("layers", self.layers, &LAYERS)?,
            hole: self.orbit.hole()?,
            top_l: self.top_l as u32,
        });
        let Self { inner_interface, outer_interface, inner_width, outer_width, .. } = self;
        let plunge = choose("plunge", self.plunge, &BOOLEANS)?;
        config.domain =
            Domain { inner_interface, outer_interface, inner_width, outer_width, plunge };
        (config.orbit, config.start_time) = (self.orbit.to_rust()?, self.start_time);
        config.switch_on = Window::unless_zero([self.switch_on_centre, self.switch_on_width]);
        config.switch_off = Window::unless_zero([self.switch_off_centre, self.switch_off_width]);
        ensure_unused("reserved", &self.reserved)?;
        ensure_within("lmin", self.lmin.into(), 0.0, crate::MAX_L.into())?;
        config.lmin = self.lmin as u32;
        config.field = choose("field", self.field, &FIELDS)?;
        config.parity = choose("parity", self.parity, &PARITIES)?;
        config.own_potential = choose("own_potential", self.own_potential, &BOOLEANS)?;
        config.backend = choose("backend", self.backend, &BACKENDS)?;
        for &rstar in &self.observers[..self.observer_count as usize] {
            config.add_observer(rstar)?;
        }
        Ok((config, choose("precision", self.precision, &PRECISIONS)?))
    }

    pub(super) fn from_rust(config: &Config, precision: Precision) -> Self {
        let Config { scheme, domain, .. } = config;
        let [on, off] = [config.switch_on, config.switch_off].map(Window::or_zero);
        Self {
            size: Self::SIZE,
            precision: constant(precision, &PRECISIONS),
            backend: constant(config.backend, &BACKENDS),
            order: scheme.order as i32,
            stages: scheme.stages as i32,
            delta_order: scheme.delta_order as i32,
            layers: constant(scheme.layers, &LAYERS),
            plunge: domain.plunge.into(),
            observer_count: config.observers().len() as i32,
            spacing: scheme.spacing,
            courant: scheme.courant,
            dissipation: scheme.dissipation,
            delta_width: scheme.delta_width.unwrap_or(0.0),
            inner_interface: domain.inner_interface,
            outer_interface: domain.outer_interface,
            inner_width: domain.inner_width,
            outer_width: domain.outer_width,
            start_time: config.start_time,
            switch_on_centre: on[0],
            switch_on_width: on[1],
            switch_off_centre: off[0],
            switch_off_width: off[1],
            observers: core::array::from_fn(|k| config.observers().get(k).copied().unwrap_or(0.0)),
            orbit: rwz_orbit::from_rust(config.orbit, scheme.hole),
            field: constant(config.field, &FIELDS),
            parity: constant(config.parity, &PARITIES),
            own_potential: config.own_potential.into(),
            follow: config.is_following().into(),
            max_energy: if config.orbit.is_some() { 0.0 } else { config.following.max_energy },
            top_l: scheme.top_l as i32,
            lmin: config.lmin as i32,
            reserved: [0.0; 6],
        }
    }

    /// Stores these settings in the caller's struct, which may be of an earlier release.
    pub(super) unsafe fn store(&self, config: *mut Self) -> Outcome {
        sized("config", config)?;
        let added =
            &core::slice::from_raw_parts(core::ptr::from_ref(self).cast::<u8>(), size_of::<Self>())
                [config.cast::<i64>().read() as usize..];
        if added.iter().any(|&byte| byte != 0) {
            let template = " comes from an earlier header, which has no room for these settings";
            return Err(Fault::misuse(RWZ_ERROR_STRUCT_SIZE, "config", template, []));
        }
        write_grown("config", config, self)
    }
}

fn fit_to(scheme: Scheme, orbit: Option<Orbit>) -> Outcome<Config> {
    Ok(orbit.map_or(Ok(Config::for_vacuum(scheme)), |orbit| Config::for_orbit(scheme, orbit))?)
}

/// Replaces the layers, windows, start time and orbit by those that `fit` gives.
unsafe fn refit(config: *mut rwz_config, fit: impl FnOnce(&Config) -> Outcome<Config>) -> Outcome {
    let old = struct_input("config", config)?;
    let (settings, precision) = old.on_fixed_grid()?;
    settings.scheme.validate(2)?;
    let rwz_config { backend, observer_count, observers, field, parity, own_potential, .. } = old;
    let fitted = rwz_config::from_rust(&fit(&settings)?, precision);
    let rwz_config { follow, max_energy, lmin, .. } = old;
    let fitted = rwz_config { follow, max_energy, lmin, ..fitted };
    rwz_config { backend, observer_count, observers, field, parity, own_potential, ..fitted }
        .store(config)
}

/// Fills `config`, whose `size` is set, with a preset fitted to `orbit` and to multipoles up to
/// `lmax`. Output is then free of junk from u = 0 on. With RWZ_ORBIT_NONE the settings suit initial
/// data at t = 0, and have no window.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_config_init(
    config: *mut rwz_config,
    preset: i32,
    orbit: *const rwz_orbit,
    lmax: i32,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let preset = choose("preset", preset, &PRESETS)?;
        let orbit = struct_input("orbit", orbit)?;
        let (orbit, hole) = (orbit.to_rust()?, orbit.hole()?);
        let lowest = if orbit.is_some() { Field::Gravitational } else { Field::Scalar };
        let lmax = mode_of(lowest, lmax, 0)?.l();
        let scheme = match orbit {
            Some(orbit) => Scheme::for_orbit(preset, &orbit, lmax),
            None if hole.spins() => Scheme::for_hole(preset, hole, lmax),
            None => Scheme::new(preset),
        };
        sized("config", config)?;
        rwz_config::from_rust(&fit_to(scheme, orbit)?, Precision::F64).store(config)
    })
}

/// Like rwz_config_init, for a worldline made by rwz_worldline_init_table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_config_init_table(
    config: *mut rwz_config,
    preset: i32,
    table: *const rwz_worldline,
    lmax: i32,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        let table = open(table)?.table()?;
        let scheme =
            Scheme::for_table(choose("preset", preset, &PRESETS)?, table, mode(lmax, 0)?.l());
        rwz_config::from_rust(&Config::for_table(scheme, table), Precision::F64).store(config)
    })
}

/// Fits the layers, windows and start time to `config->orbit` again, as after a change of spacing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_config_fit_orbit(
    config: *mut rwz_config,
    error: *mut rwz_error,
) -> i32 {
    call(error, || refit(config, |old| fit_to(old.scheme, old.orbit)))
}

/// Fits them to a table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_config_fit_table(
    config: *mut rwz_config,
    table: *const rwz_worldline,
    error: *mut rwz_error,
) -> i32 {
    call(error, || refit(config, |old| Ok(Config::for_table(old.scheme, open(table)?.table()?))))
}

/// Fits them to a source of the host's that stays from `rstar_min` to `rstar_max`; a `rstar_min` of
/// -30 or less stands for a plunge. The source is switched on from t = -600 to 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_config_fit_source(
    config: *mut rwz_config,
    rstar_min: f64,
    rstar_max: f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || refit(config, |old| Ok(Config::for_source(old.scheme, rstar_min, rstar_max)?)))
}

/// Fits them to initial data at t = 0 that vanish outside `rstar_min` <= r* <= `rstar_max`, so that
/// the data lie between the layers. See rwz_set_field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rwz_config_fit_initial_data(
    config: *mut rwz_config,
    rstar_min: f64,
    rstar_max: f64,
    error: *mut rwz_error,
) -> i32 {
    call(error, || {
        refit(config, |old| Ok(Config::for_initial_data(old.scheme, rstar_min, rstar_max)?))
    })
}

/// 1 if this CPU can run `backend`, and otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn rwz_backend_available(backend: i32) -> i32 {
    BACKENDS
        .iter()
        .any(|&(value, own): &(i32, Backend)| value == backend && own.is_available())
        .into()
}
