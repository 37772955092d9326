//! The constants that stand for choices, and what each means.

use crate::orbit::Kind;
use crate::{Backend, Field, Flux, Force, Layers, Parity, Precision, Preset};

/// Eighth order with a spacing of 0.3 M.
pub const RWZ_PRESET_DEFAULT: i32 = 0;
/// The scheme of arXiv:1107.5402: fourth order, 12001 points, a Gaussian particle.
pub const RWZ_PRESET_PAPER: i32 = 1;
/// The default with half the spacing.
pub const RWZ_PRESET_FINE: i32 = 2;
/// The cheapest settings that are worth having: a spacing of 0.6.
pub const RWZ_PRESET_FAST: i32 = 3;

/// Fields in double precision.
pub const RWZ_PRECISION_F64: i32 = 0;
/// Fields in single precision. Arrays still hold doubles.
pub const RWZ_PRECISION_F32: i32 = 1;
/// Double-double. Arrays hold two doubles for each value.
pub const RWZ_PRECISION_DD: i32 = 2;

/// The widest vectors that the CPU has.
pub const RWZ_BACKEND_AUTO: i32 = 0;
/// SSE2, NEON or scalar code.
pub const RWZ_BACKEND_PORTABLE: i32 = 1;
/// AVX2 with FMA.
pub const RWZ_BACKEND_AVX2: i32 = 2;
/// AVX-512F.
pub const RWZ_BACKEND_AVX512: i32 = 3;

/// Smooth layers to null infinity and to the horizon.
pub const RWZ_LAYERS_SMOOTH: i32 = 0;
/// The paper's outer layer, and an outgoing condition at the inner end.
pub const RWZ_LAYERS_PAPER: i32 = 1;

/// Gravitational waves, from l = 2. Only these can have a particle as their source.
pub const RWZ_FIELD_GRAVITATIONAL: i32 = 0;
/// A scalar field, from l = 0: V = (1 - 2/r) (l (l + 1) + 2/r)/r^2.
pub const RWZ_FIELD_SCALAR: i32 = 1;
/// An electromagnetic field, from l = 1: V = (1 - 2/r) l (l + 1)/r^2.
pub const RWZ_FIELD_ELECTROMAGNETIC: i32 = 2;

/// Each gravitational mode has the parity of its l + m, as a particle needs.
pub const RWZ_PARITY_OF_MODE: i32 = 0;
/// Every mode obeys Zerilli's equation.
pub const RWZ_PARITY_EVEN: i32 = 1;
/// Every mode obeys Regge and Wheeler's equation.
pub const RWZ_PARITY_ODD: i32 = 2;

/// The paper's resummed flux.
pub const RWZ_FLUX_5PN: i32 = 0;
/// The resummed flux with Fujita's 22PN series.
pub const RWZ_FLUX_22PN: i32 = 1;
/// The tabulated flux of circular orbits, with the horizon's. It is the only one with spin.
pub const RWZ_FLUX_NUMERICAL: i32 = 2;
/// Added to the flux of an eob_params, it chooses the force that holds off circular orbits too.
pub const RWZ_NONCIRCULAR: i32 = 256;

/// No orbit: the host supplies the source, or there is none.
pub const RWZ_ORBIT_NONE: i32 = 0;
/// The circular geodesic at 3 < r0 <= 100.
pub const RWZ_ORBIT_CIRCULAR: i32 = 1;
/// The bound geodesic with 0 <= e < 1 and 6 + 2e < p <= 100, at periapsis at t = 0.
pub const RWZ_ORBIT_ECCENTRIC: i32 = 2;
/// The geodesic that moves inward through r0 with energy (at most 5) and angular_momentum.
pub const RWZ_ORBIT_GEODESIC: i32 = 3;
/// The geodesic plunge from the last stable orbit, through 3 < r0 <= 5.999.
pub const RWZ_ORBIT_LSO_PLUNGE: i32 = 4;
/// The inspiral from r0 > 6, with nu and flux.
pub const RWZ_ORBIT_INSPIRAL: i32 = 5;
/// The inspiral from the apoapsis of the geodesic with p and e, with nu and flux.
pub const RWZ_ORBIT_ECCENTRIC_INSPIRAL: i32 = 6;
/// As RWZ_ORBIT_GEODESIC, with the radiation reaction of nu and flux. The settings' `plunge` says
/// whether the particle is captured.
pub const RWZ_ORBIT_ENCOUNTER: i32 = 7;

/// The library moves the particle along the settings' orbit. There are no values.
pub const RWZ_DRIVE_ORBIT: i32 = 0;
/// The values are (r*, phi, p_r*, p_phi) at each of rwz_source_times.
pub const RWZ_DRIVE_PARTICLES: i32 = 1;
/// The values are S for each of rwz_source_times, each real field, and each interior point.
pub const RWZ_DRIVE_MATTER: i32 = 2;
/// There is no source, and there are no values.
pub const RWZ_DRIVE_VACUUM: i32 = 3;

/// Null infinity, whose time is u = t - r*.
pub const RWZ_OBSERVER_SCRI: i32 = 0;
/// The horizon, whose time is v = t + r*.
pub const RWZ_OBSERVER_HORIZON: i32 = 1;
/// The tortoise coordinate given beside it, from -50 to 1e6. Its time is u.
pub const RWZ_OBSERVER_AT: i32 = 2;

/// The compactified coordinate, which equals r* between the layers.
pub const RWZ_GRID_RHO: i32 = 0;
/// r*, which is infinite at null infinity and at the horizon.
pub const RWZ_GRID_RSTAR: i32 = 1;
/// d rho/d tau of outgoing light.
pub const RWZ_GRID_OUTGOING_SPEED: i32 = 2;
/// d rho/d tau of ingoing light.
pub const RWZ_GRID_INGOING_SPEED: i32 = 3;
/// t - tau: how far the slice has bent away from constant t. It is 0 between the layers, positive
/// within them, and infinite at null infinity and at the horizon.
pub const RWZ_GRID_T_MINUS_TAU: i32 = 4;

/// The most source times in a step.
pub const RWZ_MAX_SOURCE_TIMES: i32 = 5;

/// The highest multipole.
pub const RWZ_MAX_L: i32 = 32;
/// The most observers at finite radii that one solver can record.
pub const RWZ_MAX_OBSERVERS: i32 = 16;

pub(super) const PRESETS: [(i32, Preset); 4] = [
    (RWZ_PRESET_DEFAULT, Preset::Default),
    (RWZ_PRESET_PAPER, Preset::Paper),
    (RWZ_PRESET_FINE, Preset::Fine),
    (RWZ_PRESET_FAST, Preset::Fast),
];
pub(super) const PRECISIONS: [(i32, Precision); 3] = [
    (RWZ_PRECISION_F64, Precision::F64),
    (RWZ_PRECISION_F32, Precision::F32),
    (RWZ_PRECISION_DD, Precision::Dd),
];
pub(super) const BACKENDS: [(i32, Backend); 4] = [
    (RWZ_BACKEND_AUTO, Backend::Auto),
    (RWZ_BACKEND_PORTABLE, Backend::Portable),
    (RWZ_BACKEND_AVX2, Backend::Avx2),
    (RWZ_BACKEND_AVX512, Backend::Avx512),
];
pub(super) const LAYERS: [(i32, Layers); 2] =
    [(RWZ_LAYERS_SMOOTH, Layers::Smooth), (RWZ_LAYERS_PAPER, Layers::Paper)];
pub(super) const FIELDS: [(i32, Field); 3] = [
    (RWZ_FIELD_GRAVITATIONAL, Field::Gravitational),
    (RWZ_FIELD_SCALAR, Field::Scalar),
    (RWZ_FIELD_ELECTROMAGNETIC, Field::Electromagnetic),
];
pub(super) const PARITIES: [(i32, Option<Parity>); 3] = [
    (RWZ_PARITY_OF_MODE, None),
    (RWZ_PARITY_EVEN, Some(Parity::Even)),
    (RWZ_PARITY_ODD, Some(Parity::Odd)),
];
pub(super) const FLUXES: [(i32, Flux); 3] =
    [(RWZ_FLUX_5PN, Flux::Pn5), (RWZ_FLUX_22PN, Flux::Pn22), (RWZ_FLUX_NUMERICAL, Flux::Numerical)];
pub(super) const MODELS: [(i32, (Flux, Force)); 5] = [
    (RWZ_FLUX_5PN, (Flux::Pn5, Force::QuasiCircular)),
    (RWZ_FLUX_22PN, (Flux::Pn22, Force::QuasiCircular)),
    (RWZ_FLUX_NUMERICAL, (Flux::Numerical, Force::QuasiCircular)),
    (RWZ_FLUX_5PN + RWZ_NONCIRCULAR, (Flux::Pn5, Force::Noncircular)),
    (RWZ_FLUX_22PN + RWZ_NONCIRCULAR, (Flux::Pn22, Force::Noncircular)),
];
pub(super) const ORBITS: [(i32, Option<Kind>); 8] = [
    (RWZ_ORBIT_NONE, None),
    (RWZ_ORBIT_CIRCULAR, Some(Kind::Circular)),
    (RWZ_ORBIT_ECCENTRIC, Some(Kind::Eccentric)),
    (RWZ_ORBIT_GEODESIC, Some(Kind::Geodesic)),
    (RWZ_ORBIT_LSO_PLUNGE, Some(Kind::LsoPlunge)),
    (RWZ_ORBIT_INSPIRAL, Some(Kind::Inspiral)),
    (RWZ_ORBIT_ECCENTRIC_INSPIRAL, Some(Kind::EccentricInspiral)),
    (RWZ_ORBIT_ENCOUNTER, Some(Kind::Encounter)),
];
pub(super) const BOOLEANS: [(i32, bool); 2] = [(0, false), (1, true)];

const _: () = assert!(RWZ_MAX_SOURCE_TIMES as usize == crate::kernel::MAX_TIMES);
const _: () = assert!(RWZ_MAX_L as u32 == crate::MAX_L);
const _: () = assert!(RWZ_MAX_OBSERVERS as usize == crate::MAX_OBSERVERS);
