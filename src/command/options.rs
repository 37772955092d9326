//! The options that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde::Serialize;

use crate::Mode;

const SCHEME: &str = "Single settings of the scheme (rarely needed)";

/// The options of every command with a particle.
#[derive(Args, Clone, Default, Serialize)]
#[command(next_help_heading = "Waves")]
pub struct Waves {
    /// Evolve all modes up to this l, at most 32 [default: 8]
    #[arg(long, conflicts_with = "modes")]
    #[serde(skip)]
    pub lmax: Option<u32>,
    /// Evolve only these modes, such as 2,2 3,3 [default: all up to --lmax]
    #[arg(long, num_args = 1.., value_parser = mode, value_name = "L,M")]
    #[serde(skip)]
    pub modes: Vec<Mode>,
    /// Mass ratio, above 0 and at most 0.25. Here it only scales --format and --mass [default: none]
    #[arg(long)]
    pub nu: Option<f64>,
    /// Also write psi4, the second time derivative of each mode
    #[arg(long)]
    pub psi4: bool,
    /// Also write the waves for other programs [default: none]
    #[arg(long, value_delimiter = ',', num_args = 1..)]
    pub format: Vec<Format>,
    /// Write h+ and hx as seen at this angle from the orbit's axis, in radians [default: 0]
    #[arg(long)]
    pub inclination: Option<f64>,
    /// The azimuth of that direction, in radians [default: 0]
    #[arg(long)]
    pub azimuth: Option<f64>,
    /// Write h+ and hx against seconds, for a hole of this many solar masses [default: none]
    #[arg(long, requires_all = ["distance", "nu"])]
    pub mass: Option<f64>,
    /// The distance for --mass, in megaparsecs [default: none]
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
    /// The hole's spin J/M^2, from -0.99 to 0.99; negative is retrograde. Even 0 selects Teukolsky's equation [default: none]
    #[arg(long, help_heading = None::<&str>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spin: Option<f64>,
    #[command(flatten)]
    #[serde(skip)]
    pub destination: Destination,
    /// Also read the waves at this r*, in M; may be repeated [default: none; 10 for a tail]
    #[arg(long, value_delimiter = ',', num_args = 1.., allow_negative_numbers = true, value_name = "RSTAR", help_heading = "Output")]
    #[serde(skip)]
    pub observer: Vec<f64>,
    /// Time between output rows, in M
    #[arg(long, default_value_t = 1.0, help_heading = "Output")]
    pub dt_out: f64,
    /// Time of the last row, in M [default: what the problem needs; 2000 for a tail]
    #[arg(long, help_heading = "Output")]
    pub t_end: Option<f64>,
    /// Print summary.json instead of the summary for people
    #[arg(long, help_heading = "Output")]
    #[serde(skip)]
    pub json: bool,
    /// Go on with the unfinished run of the same command in the folder
    #[arg(long, conflicts_with = "force", help_heading = "Output")]
    #[serde(skip)]
    pub resume: bool,
    /// Time between checkpoints, in seconds
    #[arg(long, default_value_t = 60.0, value_name = "SECONDS", help_heading = "Output")]
    #[serde(skip)]
    pub checkpoint_every: f64,

    /// Repeat on a finer grid, and give each result and waveform an error estimate
    #[arg(long, help_heading = "Accuracy")]
    pub check: bool,
    /// The discretisation: fast is the cheapest worth having, and fine has half the default spacing
    #[arg(long, default_value = "default", help_heading = "Accuracy")]
    pub preset: Preset,
    /// Number type of the fields, with 16, 7 or 31 digits
    #[arg(long, default_value = "f64", help_heading = "Accuracy")]
    pub precision: Precision,
    #[command(flatten)]
    #[serde(skip)]
    pub machine: Machine,

    /// Order of the stencils: 4, 6 or 8 [default: the preset's, usually 8]
    #[arg(long, help_heading = SCHEME)]
    #[serde(skip)]
    pub order: Option<u32>,
    /// Stages of a time step: 4 or 8 [default: the preset's, usually 8]
    #[arg(long, help_heading = SCHEME)]
    #[serde(skip)]
    pub stages: Option<u32>,
    /// Grid spacing, in M [default: the preset's, usually 0.3]
    #[arg(long, help_heading = SCHEME)]
    #[serde(skip)]
    pub spacing: Option<f64>,
    /// Time step over spacing [default: the preset's, usually 1.25]
    #[arg(long, help_heading = SCHEME)]
    #[serde(skip)]
    pub courant: Option<f64>,
    /// Damping rate of the shortest wave, times the spacing [default: the preset's, usually 0.1]
    #[arg(long, help_heading = SCHEME)]
    #[serde(skip)]
    pub dissipation: Option<f64>,
    /// Order of the particle's delta function: 2 (a Gaussian), 4, ... 16 [default: the preset's, usually 12]
    #[arg(long, help_heading = SCHEME)]
    #[serde(skip)]
    pub delta_order: Option<u32>,
    /// Width of the particle's delta function, in M [default: the preset's, usually twice the spacing]
    #[arg(long, help_heading = SCHEME)]
    #[serde(skip)]
    pub delta_width: Option<f64>,
    /// Hyperboloidal layers: smooth ones at both ends, or the paper's outer one [default: the preset's]
    #[arg(long, help_heading = SCHEME)]
    #[serde(skip)]
    pub layers: Option<Layers>,
    /// Use one grid for all modes and the whole run, in place of grids that follow the particle
    #[arg(long, help_heading = SCHEME)]
    pub fixed_grid: bool,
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

choice!(Flux as crate::Flux: Pn5 = "5pn", Pn22 = "22pn", Numerical = "numerical");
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
    /// The layout of the code of arXiv:1107.5402, for PyART
    Rwzhyp,
}

fn mode(text: &str) -> Result<Mode, String> {
    let indices =
        text.split_once(',').and_then(|(l, m)| l.trim().parse().ok().zip(m.trim().parse().ok()));
    let (l, m) =
        indices.ok_or("a mode is written l,m with whole numbers 0 <= m <= l, such as 2,2")?;
    Mode::new(l, m).map_err(|error| error.to_string())
}
