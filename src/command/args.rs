//! The command line's grammar.

use std::path::PathBuf;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use clap_complete::Shell;
use serde::Serialize;

use super::options::{Common, Destination, Field, Flux, Machine, Parity, Pulse, Waves};

/// Gravitational waves of a small body that orbits, or falls into, a black hole.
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
    #[command(after_help = "Example:\n  rwz reproduce --quick")]
    Reproduce(Reproduce),
    /// Print the script that lets a shell complete rwz's commands and options
    #[command(after_help = "Example:\n  source <(rwz completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Subcommand, Serialize)]
#[serde(tag = "command", rename_all = "lowercase")]
pub enum Problem {
    /// Inspiral, plunge, merger and ringdown: quasi-circular, eccentric, or from an encounter
    #[command(mut_arg("nu", |nu| {
        let help = "Mass ratio, above 0 and at most 0.25";
        nu.required(true).help(help).help_heading(None::<&str>).display_order(0)
    }))]
    #[command(after_help = "Examples:\n  rwz inspiral --nu 1e-3\n  \
        rwz inspiral --nu 1e-3 --p 7.4 --e 0.5\n  \
        rwz inspiral --nu 1e-2 --energy 1.001 --angular-momentum 4.03 --lmax 2\n  \
        rwz inspiral --spin 0.9 --nu 1e-3 --r0 3.05")]
    Inspiral {
        /// Radius at t = 0, in M [default: 7 for nu >= 1e-4, 6.3 for nu >= 1e-5, else 6.1; with spin, as far outside the last stable orbit; 300 with --energy]
        #[arg(long)]
        r0: Option<f64>,
        /// With --e: start at the apoapsis of the geodesic with this semi-latus rectum, in M, above 6 + 2e
        #[arg(long)]
        p: Option<f64>,
        /// That geodesic's eccentricity, from 0 and below 1
        #[arg(long)]
        e: Option<f64>,
        /// With --angular-momentum: an encounter with this energy per unit mass, at most 5
        #[arg(long)]
        energy: Option<f64>,
        /// That encounter's angular momentum per unit mass, in M, of either sign
        #[arg(long)]
        angular_momentum: Option<f64>,
        /// The flux that drives the inspiral: a resummed series, or a table that has the horizon's too [default: 5pn; numerical with spin]
        #[arg(long)]
        flux: Option<Flux>,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// Fluxes and amplitudes of a circular orbit, stable or not
    #[command(after_help = "Example:\n  rwz circular --r0 10 --lmax 4")]
    Circular {
        /// Radius, in M, above the light ring (3 without spin) and at most 100
        #[arg(long)]
        r0: f64,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// Waveform and averaged fluxes of the bound geodesic r = p/(1 + e cos chi)
    #[command(after_help = "Example:\n  rwz eccentric --p 10 --e 0.5 --lmax 4")]
    Eccentric {
        /// Semi-latus rectum, in M, above the separatrix (6 + 2e without spin) and at most 100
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
    #[command(
        after_help = "Examples:\n  rwz geodesic --energy 1 --angular-momentum 0 --lmax 4\n  \
        rwz geodesic --lso-plunge"
    )]
    Geodesic {
        /// Energy per unit mass, at most 5; 1 falls from rest at infinity
        #[arg(long, required_unless_present = "lso_plunge")]
        energy: Option<f64>,
        /// Angular momentum per unit mass, in M, of either sign
        #[arg(long, required_unless_present = "lso_plunge")]
        angular_momentum: Option<f64>,
        /// The plunge from the last stable orbit, in place of an energy and angular momentum
        #[arg(long, conflicts_with_all = ["energy", "angular_momentum"])]
        lso_plunge: bool,
        /// Radius at t = 0, in M [default: 300, or 5.9/6 of the last stable orbit with --lso-plunge]
        #[arg(long)]
        r0: Option<f64>,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// Your own trajectory: columns t, r, phi (or t, x, y), and optionally rstar, p_rstar, p_phi
    #[command(after_help = "Example:\n  rwz worldline orbit.txt --lmax 4")]
    Worldline {
        /// A text file; rows before t = 0 are the lead-in
        #[serde(skip)]
        file: PathBuf,
        /// The file's time that becomes t = 0, in M [default: 0, or its first time if it lacks 0]
        #[arg(long)]
        time_origin: Option<f64>,
        /// The names of the file's columns, such as t,r,phi,omega or t,x,y; skip leaves one out [default: its header]
        #[arg(long, value_delimiter = ',', value_name = "NAMES")]
        #[serde(skip)]
        columns: Vec<String>,
        #[command(flatten)]
        #[serde(flatten)]
        waves: Waves,
    },
    /// Source-free ringdown and power-law tail
    #[command(
        after_help = "Examples:\n  rwz tail --l 2\n  rwz tail --field scalar --l 3 --precision dd"
    )]
    Tail {
        /// Multipole: from 2, or from 0 for a scalar and 1 for an electromagnetic field
        #[arg(long)]
        l: u32,
        /// With --spin: the m of the pulse's spherical mode, from -l to l [default: l]
        #[arg(long)]
        #[serde(skip)]
        m: Option<i32>,
        /// The kind of wave
        #[arg(long, default_value = "gravitational")]
        field: Field,
        /// A text file with the columns rstar and v, in M and 1/M^2, which is added to the potential [default: none]
        #[arg(long, value_name = "FILE")]
        #[serde(skip)]
        potential: Option<PathBuf>,
        /// Regge-Wheeler (odd) or Zerilli (even) potential, for a gravitational wave
        #[arg(long, default_value = "odd")]
        parity: Parity,
        /// Whether the Gaussian is in the time derivative (velocity) or in the field (static)
        #[arg(long, default_value = "velocity")]
        pulse: Pulse,
        /// The r* of the Gaussian exp(-((r* - centre)/width)^2), in M
        #[arg(long, default_value_t = 7.0)]
        centre: f64,
        /// The Gaussian's width, in M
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

/// The commands and their options.
pub fn grammar() -> clap::Command {
    Cli::command()
}

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar(), "rwz", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// Reads the arguments. The error is a mistake, or the text of `--help`.
pub fn parse(arguments: Vec<std::ffi::OsString>) -> Result<Command, clap::Error> {
    // Lets a value such as -1e-3 reach the check that says what is allowed.
    let signed = |arg: clap::Arg| {
        let is_number = [
            std::any::TypeId::of::<f64>(),
            std::any::TypeId::of::<u32>(),
            std::any::TypeId::of::<i32>(),
            std::any::TypeId::of::<usize>(),
        ]
        .iter()
        .any(|id| arg.get_value_parser().type_id() == *id);
        if is_number && arg.get_num_args().is_none() { arg.allow_hyphen_values(true) } else { arg }
    };
    // A list such as -5,20 would be taken for an option.
    let mut joined: Vec<std::ffi::OsString> = Vec::new();
    for argument in arguments {
        let text = argument.to_string_lossy();
        let is_list = text.split_once(',').is_some_and(|(first, _)| first.parse::<f64>().is_ok());
        match joined.last_mut() {
            Some(last) if last == "--observer" && is_list && text.starts_with('-') => {
                last.push(format!("={text}"))
            }
            _ => joined.push(argument),
        }
    }
    let grammar = grammar().mut_subcommands(|command| command.mut_args(signed));
    Ok(Cli::from_arg_matches(&grammar.try_get_matches_from(joined)?)?.command)
}
