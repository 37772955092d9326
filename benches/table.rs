//! The table of speeds in `docs/speed.md`: `make bench`.
//!
//! A shared machine's speed drifts. So the two sides of each ratio take turns, and the table gives
//! the median over the turns.

mod common;
#[path = "table/foreign.rs"]
mod foreign;
#[path = "../tests/common/mismatch.rs"]
mod mismatch;
#[path = "table/peak.rs"]
mod peak;
#[path = "../tests/common/reference.rs"]
#[expect(dead_code, reason = "only the tables are needed")]
mod reference;

use std::process::{Command, Stdio};
use std::time::Instant;

use common::{Baseline, Bench, paper};
use mismatch::mismatch;
use rwz::study::{Options, Study};
use rwz::{Backend, Dd, Eob, Flux, Mode, Orbit, Preset, Real, Scheme};

/// The points, steps and fields of the paper's run for ν = 1e-3.
const PAPER_RUN: f64 = 12001.0 * 931_200.0 * 77.0;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Nanoseconds per point and step, over some 30 ms.
fn timer<R: Real>(mut bench: Bench<R>) -> impl FnMut() -> f64 {
    move || {
        let (start, mut steps) = (Instant::now(), 0);
        while start.elapsed().as_millis() < 30 {
            bench.step();
            steps += 1;
        }
        start.elapsed().as_nanos() as f64 / (steps * bench.points()) as f64
    }
}

/// The seconds of a whole `rwz inspiral` process.
fn process(arguments: &str) -> f64 {
    let (folder, mut command) = (
        tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap(),
        Command::new(env!("CARGO_BIN_EXE_rwz")),
    );
    command.args(["inspiral", "--out"]).arg(folder.path()).args(arguments.split(' '));
    seconds(&mut command)
}

fn seconds(command: &mut Command) -> f64 {
    let start = Instant::now();
    assert!(command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success());
    start.elapsed().as_secs_f64()
}

/// Prints a row with `other`/`ours`, and returns that ratio.
fn compare(
    [case, unit, target]: [&str; 3],
    turns: usize,
    mut ours: impl FnMut() -> f64,
    mut other: impl FnMut() -> f64,
) -> f64 {
    let mut before = other();
    let turn = |_| {
        let (own, after) = (ours(), other());
        [own, 0.5 * (std::mem::replace(&mut before, after) + after)]
    };
    let times: Vec<[f64; 2]> = (0..turns).map(turn).collect();
    let of = |value: fn(&[f64; 2]) -> f64| median(times.iter().map(value).collect());
    let ratio = of(|pair| pair[1] / pair[0]);
    println!(
        "| {case} | {:.2} {unit} | {:.2} {unit} | {ratio:.2} | {target} |",
        of(|pair| pair[0]),
        of(|pair| pair[1])
    );
    ratio
}

/// The error of the whole ν = 1e-2 waveform, over each mode's peak, against the CPU time.
fn accuracy(name: &str, adjust: impl Fn(&mut Options)) {
    let (mut options, mut waves) = (Options::default(), Vec::new());
    options.dt_out = 5.0;
    adjust(&mut options);
    let (orbit, start) =
        (Orbit::inspiral(Eob::new(1e-2, Flux::Pn5).unwrap(), 7.0).unwrap(), Instant::now());
    Study::orbit(orbit, &options)
        .unwrap()
        .run::<f64>(|sample| waves.push(sample.waves.to_vec()))
        .unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let error = |(index, &mode): (usize, &Mode)| mismatch(mode, |row| waves[row][index].strain());
    let modes = || options.modes.iter().enumerate();
    let dominant = modes().find(|(_, mode)| **mode == Mode::DOMINANT).map_or(f64::NAN, error);
    let worst = modes().filter(|(_, mode)| mode.m() > 0).map(error).fold(0.0, f64::max);
    println!("| {name} | {seconds:.1} s | {dominant:.0e} | {worst:.0e} |");
}

fn main() {
    let (plain, quad) = (Baseline::build("double"), Baseline::build("__float128"));
    let baseline = || plain.time(200);
    let one =
        |points: u32, backend: Backend| timer(Bench::<f64>::new(paper(points), None, backend));
    let all = |points: u32| timer(Bench::<f64>::new(paper(points), Some(8), Backend::Auto));
    let backend = Bench::<f64>::new(paper(401), None, Backend::Auto).0.backend();
    println!(
        "Backend {}; multiply-add peak {:.1} G/s in f64.\n",
        backend.name(),
        median((0..21).map(|_| peak::measure()).collect())
    );

    println!("| Case | rwz | Compared with | Ratio | Target |\n|---|---|---|---|---|");
    let kernel = compare(
        ["Paper's scheme, 12001 points, one field, against the baseline", "ns", "≥ 5"],
        41,
        one(12001, Backend::Auto),
        baseline,
    );
    if Backend::Avx2.is_available() {
        compare(["The same with AVX2", "ns", "≥ 3"], 41, one(12001, Backend::Avx2), baseline);
    }
    compare(["Paper's scheme, 77 fields with their source", "ns", "≥ 4"], 41, all(12001), baseline);
    compare(
        ["120001 points against 12001, one field", "ns", "≥ 0.83"],
        41,
        one(120_001, Backend::Auto),
        one(12001, Backend::Auto),
    );
    compare(
        ["120001 points against 12001, 77 fields", "ns", "≥ 0.83"],
        41,
        all(120_001),
        all(12001),
    );
    compare(
        ["f32 against our f64", "ns", "≥ 1.7"],
        41,
        timer(Bench::<f32>::new(paper(12001), None, Backend::Auto)),
        one(12001, Backend::Auto),
    );
    compare(
        ["Double-double against the baseline in `__float128`", "ns", "≥ 80"],
        9,
        timer(Bench::<Dd>::new(paper(12001), None, Backend::Auto)),
        || quad.time(4),
    );
    compare(
        ["Portable backend against the baseline", "ns", "≥ 1"],
        41,
        one(12001, Backend::Portable),
        baseline,
    );
    let [mut from_c, mut from_rust] = foreign::timers(Scheme::new(Preset::Default));
    compare(
        ["A step of one mode through C against Rust", "µs", "≥ 0.98"],
        401,
        &mut from_c,
        &mut from_rust,
    );
    let (single, in_full) =
        (|| process("--nu 1e-3 --threads 1"), || 1e-9 * PAPER_RUN * plain.time(4000));
    let whole = compare(
        ["`inspiral --nu 1e-3` against the baseline on the paper's run", "s", "≥ 6000"],
        15,
        single,
        in_full,
    );
    if Backend::Avx2.is_available() {
        let narrow = || process("--nu 1e-3 --threads 1 --backend avx2");
        compare(["The same with `--backend avx2`", "s", "≥ 3500"], 9, narrow, in_full);
    }
    let fast = || process("--nu 1e-3 --threads 1 --preset fast");
    compare(["The same with `--preset fast`", "s", "≥ 12000"], 15, fast, in_full);
    let host =
        std::env::var_os("RWZ_C_HOST").expect("`make bench` builds the C host, and names it");
    let from_c = || seconds(&mut Command::new(&host));
    compare(["That inspiral from C against the command", "s", "≥ 0.87"], 9, from_c, single);
    compare(
        ["That inspiral on two threads against one", "s", "≥ 1.7"],
        9,
        || process("--nu 1e-3 --threads 2"),
        single,
    );
    // The main job has 4558 M of waveform, and this one 2514.
    let eccentric = || process("--nu 1e-3 --p 7.4 --e 0.5 --threads 1") * 4558.0 / 2514.0;
    compare(
        ["That inspiral against `--p 7.4 --e 0.5`, for as much waveform", "s", "≤ 2"],
        9,
        single,
        eccentric,
    );
    let capture =
        || process("--nu 1e-2 --energy 1.001 --angular-momentum 4.03 --lmax 4 --threads 1");
    compare(["That inspiral against a capture with `--lmax 4`", "s", "≤ 30"], 2, single, capture);
    compare(["`--nu 1e-3` against `--nu 1e-4`", "s", "≤ 10"], 3, single, || {
        process("--nu 1e-4 --threads 1")
    });
    let spinning = || process("--spin 0.9 --nu 1e-3 --r0 3.05 --threads 1");
    compare(
        [
            "`inspiral --spin 0.9 --nu 1e-3 --r0 3.05` against the baseline on the paper's run",
            "s",
            "≥ 400",
        ],
        3,
        spinning,
        in_full,
    );
    println!(
        "\nOf the {whole:.0}, the kernel gives {kernel:.1} and the method {:.0}.\n",
        whole / kernel
    );

    println!(
        "| ν = 1e-2, 42 modes | One thread | Error of (2,2) | Worst with m > 0 |\n|---|---|---|---|"
    );
    accuracy("`--preset paper --spacing 0.04`", |options| {
        (options.preset, options.spacing) = (Preset::Paper, Some(0.04))
    });
    accuracy("`--preset fast`", |options| options.preset = Preset::Fast);
    accuracy("`--preset default`", |_| {});
    accuracy("`--preset fine`", |options| options.preset = Preset::Fine);
}
