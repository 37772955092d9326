//! The command line's grammar.

use std::path::PathBuf;

use crate::Mode;
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use serde::Serialize;

/// Gravitational waves of a small body around a Schwarzschild black hole.
///
/// Lengths and times are in units of the hole's mass M, with G = c = 1.
#[derive(Parser)]
#[command(name = "rwz", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
#[expect(clippy::large_enum_variant, reason = "there is one, for the life of the process")]
pub enum Command {
    #[command(flatten)]
    Evolve(Problem),
    /// The tables and figures of arXiv:1107.5402, beside the published values
    Reproduce(Reproduce),
}

#[derive(Subcommand, Serialize)]
#[serde(tag = "command", rename_all = "lowercase")]
pub enum Problem {
    /// Inspiral, plunge, merger and ringdown: quasi-circular, eccentric, or from an encounter
    #[command(mut_arg("nu", |nu| nu.required(true).help_heading(None::<&str>)))]
    Inspiral {
        /// Radius at t = 0 [default: 7 for nu >= 1e-4, 6.3 for nu >= 1e-5, else 6.1; 300 with --energy]
        #[arg(long)]
        r0: Option<f64>,
        /// With --e: start at the apoapsis of the geodesic with this semi-latus rectum, above 6 + 2e
        #[arg(long)]
        p: Option<f64>,
        /// That geodesic's eccentricity, from 0 and below 1
        #[arg(long)]
        e: Option<f64>,
        /// With --angular-momentum: an encounter with this energy per unit mass, at most 5
        #[arg(long)]
        energy: Option<f64>,
        /// That encounter's angular momentum per unit mass, of either sign
        #[arg(long)]
        angular_momentum: Option<f64>,
        /// Order of the resummed flux that drives the inspiral
        #[arg(long, default_value = "5pn")]
        flux: Flux,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// Fluxes and amplitudes of a circular orbit, stable or not
    Circular {
        /// Radius, above 3 and at most 100
        #[arg(long)]
        r0: f64,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// Waveform and averaged fluxes of the bound geodesic r = p/(1 + e cos chi)
    Eccentric {
        /// Semi-latus rectum, above 6 + 2e and at most 100
        #[arg(long)]
        p: f64,
        /// Eccentricity, from 0 and below 1
        #[arg(long)]
        e: f64,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// An incoming geodesic: radial infall, capture, zoom-whirl or scattering
    Geodesic {
        /// Energy per unit mass, at most 5; 1 falls from rest at infinity
        #[arg(long, required_unless_present = "lso_plunge")]
        energy: Option<f64>,
        /// Angular momentum per unit mass, of either sign
        #[arg(long, required_unless_present = "lso_plunge")]
        angular_momentum: Option<f64>,
        /// The plunge from the last stable orbit, in place of an energy and angular momentum
        #[arg(long, conflicts_with_all = ["energy", "angular_momentum"])]
        lso_plunge: bool,
        /// Radius at t = 0 [default: 300, or 5.9 with --lso-plunge]
        #[arg(long)]
        r0: Option<f64>,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// Your own trajectory: columns t, r, phi (or t, x, y), and optionally rstar, p_rstar, p_phi
    Worldline {
        /// A text file; rows before t = 0 are the lead-in
        #[serde(skip)]
        file: PathBuf,
        /// The file's time that becomes t = 0 [default: 0, or its first time if it lacks 0]
        #[arg(long)]
        time_origin: Option<f64>,
        /// The names of the file's columns, such as t,r,phi,omega or t,x,y; skip leaves one out
        #[arg(long, value_delimiter = ',', value_name = "NAMES")]
        #[serde(skip)]
        columns: Vec<String>,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// Source-free ringdown and power-law tail
    Tail {
        /// Multipole: from 2, or from 0 for a scalar and 1 for an electromagnetic field
        #[arg(long)]
        l: u32,
        /// The kind of wave
        #[arg(long, default_value = "gravitational")]
        field: Field,
        /// A text file with the columns rstar and v, which is added to the potential
        #[arg(long, value_name = "FILE")]
        #[serde(skip)]
        potential: Option<PathBuf>,
        /// Regge-Wheeler (odd) or Zerilli (even) potential, for a gravitational wave
        #[arg(long, default_value = "odd")]
        parity: Parity,
        /// Whether the Gaussian is in the time derivative (velocity) or in the field (static)
        #[arg(long, default_value = "velocity")]
        pulse: Pulse,
        /// The r* of the Gaussian exp(-((r* - centre)/width)^2)
        #[arg(long, default_value_t = 7.0)]
        centre: f64,
        /// The Gaussian's width
        #[arg(long, default_value_t = 1.0)]
        width: f64,
        #[command(flatten)]
        #[serde(flatten)]
        common: Common,
    },
}

impl Problem {
    pub fn common(&self) -> &Common {
        match self {
            Self::Tail { common, .. } => common,
            Self::Inspiral { waves, .. }
            | Self::Circular { waves, .. }
            | Self::Eccentric { waves, .. }
            | Self::Geodesic { waves, .. }
            | Self::Worldline { waves, .. } => &waves.common,
        }
    }
}

/// The options of every command with a particle.
#[derive(Args, Clone, Default, Serialize)]
#[command(next_help_heading = "Waves")]
pub struct Waves {
    /// Evolve all modes up to this l, at most 32 [default: 8]
    #[arg(long, conflicts_with = "modes")]
    #[serde(skip)]
    pub lmax: Option<u32>,
    /// Evolve only these modes, such as 2,2 3,3
    #[arg(long, num_args = 1.., value_parser = mode, value_name = "L,M")]
    #[serde(skip)]
    pub modes: Vec<Mode>,
    /// Mass ratio, above 0 and at most 0.25. Off an inspiral it only scales --format and --mass
    #[arg(long)]
    pub nu: Option<f64>,
    /// Also write psi4 of each mode
    #[arg(long)]
    pub psi4: bool,
    /// Also write the waves for other programs
    #[arg(long, value_delimiter = ',', num_args = 1..)]
    pub format: Vec<Format>,
    /// Write h+ and hx as seen at this angle from the orbit's axis, in radians [default: 0]
    #[arg(long)]
    pub inclination: Option<f64>,
    /// The azimuth of that direction, in radians [default: 0]
    #[arg(long)]
    pub azimuth: Option<f64>,
    /// Write h+ and hx against seconds, for a hole of this many solar masses
    #[arg(long, requires_all = ["distance", "nu"])]
    pub mass: Option<f64>,
    /// The distance for --mass, in megaparsecs
    #[arg(long, requires = "mass")]
    pub distance: Option<f64>,
    #[command(flatten)]
    #[serde(flatten)]
    pub common: Common,
}

/// The options of every command that evolves. Those that are skipped here either do not affect
/// the results, or are recorded as they were resolved.
#[derive(Args, Clone, Default, Serialize)]
pub struct Common {
    /// Also read the waves at this r*; may be repeated [tail's default: 10]
    #[arg(long, value_delimiter = ',', num_args = 1.., allow_negative_numbers = true, value_name = "RSTAR", help_heading = "Output")]
    #[serde(skip)]
    pub observer: Vec<f64>,
    /// Time between output rows
    #[arg(long, default_value_t = 1.0, help_heading = "Output")]
    pub dt_out: f64,
    /// Time of the last row [default: what the problem needs; 2000 for a tail]
    #[arg(long, help_heading = "Output")]
    pub t_end: Option<f64>,
    /// Print summary.json instead of the summary for people
    #[arg(long, help_heading = "Output")]
    #[serde(skip)]
    pub json: bool,
    #[command(flatten)]
    #[serde(skip)]
    pub destination: Destination,
    /// Go on with the unfinished run of the same command in the folder
    #[arg(long, conflicts_with = "force", help_heading = "Output")]
    #[serde(skip)]
    pub resume: bool,
    /// Seconds between checkpoints
    #[arg(long, default_value_t = 60.0, value_name = "SECONDS", help_heading = "Output")]
    #[serde(skip)]
    pub checkpoint_every: f64,

    /// Repeat on a finer grid, and give each result and waveform an error estimate
    #[arg(long, help_heading = "Accuracy")]
    pub check: bool,
    /// The discretisation; the options below change single settings of it
    #[arg(long, default_value = "default", help_heading = "Accuracy")]
    pub preset: Preset,
    /// Number type of the fields
    #[arg(long, default_value = "f64", help_heading = "Accuracy")]
    pub precision: Precision,
    /// Order of the stencils: 4, 6 or 8
    #[arg(long, help_heading = "Accuracy")]
    #[serde(skip)]
    pub order: Option<u32>,
    /// Stages of a time step: 4 or 8
    #[arg(long, help_heading = "Accuracy")]
    #[serde(skip)]
    pub stages: Option<u32>,
    /// Grid spacing
    #[arg(long, help_heading = "Accuracy")]
    #[serde(skip)]
    pub spacing: Option<f64>,
    /// Time step over spacing
    #[arg(long, help_heading = "Accuracy")]
    #[serde(skip)]
    pub courant: Option<f64>,
    /// Strength of the Kreiss-Oliger dissipation
    #[arg(long, help_heading = "Accuracy")]
    #[serde(skip)]
    pub dissipation: Option<f64>,
    /// Order of the particle's delta function: 2 (a Gaussian), 4, ... 16
    #[arg(long, help_heading = "Accuracy")]
    #[serde(skip)]
    pub delta_order: Option<u32>,
    /// Width of the particle's delta function
    #[arg(long, help_heading = "Accuracy")]
    #[serde(skip)]
    pub delta_width: Option<f64>,
    /// Hyperboloidal layers: smooth ones at both ends, or the paper's outer one
    #[arg(long, help_heading = "Accuracy")]
    #[serde(skip)]
    pub layers: Option<Layers>,
    /// Use one grid for all modes and the whole run, in place of grids that follow the particle
    #[arg(long, help_heading = "Accuracy")]
    pub fixed_grid: bool,
    #[command(flatten)]
    #[serde(skip)]
    pub machine: Machine,
}

#[derive(Args, Clone, Default)]
pub struct Destination {
    /// Folder for the results, created if missing
    #[arg(long, default_value = "rwz-out", value_name = "DIR", help_heading = "Output")]
    pub out: PathBuf,
    /// Replace the results of an earlier run in that folder
    #[arg(long, help_heading = "Output")]
    pub force: bool,
}

#[derive(Args, Clone, Default)]
pub struct Machine {
    /// Vector instructions
    #[arg(long, default_value = "auto", help_heading = "Speed")]
    pub backend: Backend,
    /// Threads; the results do not depend on it [default: one for each core]
    #[arg(long, help_heading = "Speed")]
    pub threads: Option<usize>,
}

#[derive(Args)]
pub struct Reproduce {
    /// Fewer orbits, radii and modes: a smoke test in a tenth of the time
    #[arg(long)]
    pub quick: bool,
    /// Print summary.json instead of the page's path
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub machine: Machine,
}

/// A choice on the command line, the first being its default, and its value in the library.
macro_rules! choice {
    ($name:ident as $target:ty: $first:ident = $first_text:literal $(, $variant:ident = $text:literal)*) => {
        #[derive(Clone, Copy, Default, PartialEq, Serialize, ValueEnum)]
        pub enum $name {
            #[default]
            #[value(name = $first_text)]
            #[serde(rename = $first_text)]
            $first,
            $(#[value(name = $text)] #[serde(rename = $text)] $variant,)*
        }

        impl From<$name> for $target {
            fn from(choice: $name) -> Self {
                match choice {
                    $name::$first => Self::$first,
                    $($name::$variant => Self::$variant,)*
                }
            }
        }
    };
}

choice!(Flux as crate::Flux: Pn5 = "5pn", Pn22 = "22pn");
choice!(Field as crate::Field: Gravitational = "gravitational", Scalar = "scalar", Electromagnetic = "electromagnetic");
choice!(Layers as crate::Layers: Smooth = "smooth", Paper = "paper");
choice!(Parity as crate::Parity: Odd = "odd", Even = "even");
choice!(Pulse as crate::study::Pulse: Velocity = "velocity", Static = "static");
choice!(Preset as crate::Preset: Default = "default", Paper = "paper", Fine = "fine", Fast = "fast");
choice!(Precision as crate::Precision: F64 = "f64", F32 = "f32", Dd = "dd");
choice!(Backend as crate::Backend: Auto = "auto", Portable = "portable", Avx2 = "avx2", Avx512 = "avx512");

#[derive(Clone, Copy, PartialEq, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// HDF5, for sxs and scri
    Sxs,
    /// The Einstein Toolkit's Multipole thorn, for kuibit
    Multipole,
    /// The CoRe database, for watpy
    Core,
}

fn mode(text: &str) -> Result<Mode, String> {
    let indices =
        text.split_once(',').and_then(|(l, m)| l.trim().parse().ok().zip(m.trim().parse().ok()));
    let (l, m) =
        indices.ok_or("a mode is written l,m with whole numbers 0 <= m <= l, such as 2,2")?;
    Mode::new(l, m).map_err(|error| error.to_string())
}

/// Reads the arguments. The error is a mistake, or the text of `--help`.
pub fn parse(arguments: Vec<std::ffi::OsString>) -> Result<Command, clap::Error> {
    // Lets a value such as -1e-3 reach the check that says what is allowed.
    let signed = |arg: clap::Arg| {
        let is_number = [
            std::any::TypeId::of::<f64>(),
            std::any::TypeId::of::<u32>(),
            std::any::TypeId::of::<usize>(),
        ]
        .iter()
        .any(|id| arg.get_value_parser().type_id() == *id);
        if is_number && arg.get_num_args().is_none() { arg.allow_hyphen_values(true) } else { arg }
    };
    let grammar = Cli::command().mut_subcommands(|command| command.mut_args(signed));
    Ok(Cli::from_arg_matches(&grammar.try_get_matches_from(arguments)?)?.command)
}
