//! Criterion benchmarks of the parts: `cargo bench --bench kernel`. Throughput counts grid points.

mod common;
#[path = "table/peak.rs"]
mod peak;

use std::hint::black_box;
use std::time::Duration;

use common::{Baseline, Bench, binary, paper};
use criterion::{Criterion, Throughput};
use rwz::{Backend, Config, Dd, Eob, Flux, Hole, Mode, OwnedSolver, Preset, Real, Scheme};

fn step<R: Real>(criterion: &mut Criterion, group: &str, name: &str, mut bench: Bench<R>) {
    let mut group = criterion.benchmark_group(group);
    group
        .throughput(Throughput::Elements(bench.points()))
        .bench_function(name, |timer| timer.iter(|| bench.step()));
}

fn stencils<R: Real>(criterion: &mut Criterion) {
    for backend in [Backend::Portable, Backend::Avx2, Backend::Avx512]
        .into_iter()
        .filter(|backend| backend.is_available())
    {
        for order in [4, 6, 8] {
            let mut scheme = paper(12001);
            scheme.order = order;
            let name = format!("{:?}/{}/order {order}", R::PRECISION, backend.name());
            step(criterion, "stencil", &name, Bench::<R>::new(scheme, None, backend));
        }
    }
}

/// One step of m = 2 about a spinning hole. Throughput counts the vector lanes' operations, with a
/// multiply-add as one, so it compares directly with the peak that is printed.
fn spinning_step(criterion: &mut Criterion) {
    let hole = Hole::spinning(0.9).unwrap();
    let mut config = Config::for_vacuum(Scheme::for_hole(Preset::Default, hole, 8));
    config.domain.inner_interface = -50.0;
    println!("The CPU's peak is {:.1} G multiply-adds per second in f64.", peak::measure());
    for backend in [Backend::Portable, Backend::Avx2, Backend::Avx512]
        .into_iter()
        .filter(|own| own.is_available())
    {
        config.backend = backend;
        let mut bench = Bench::<f64>::with_pulse(&config, &[Mode::DOMINANT]);
        // A node has two parts. In a stage, each takes one operation for every node in the matrix, 14
        // for its stencils and 10 for the rest; and 10 more in a layer. The filter takes 11 for each row.
        let (nodes, points) = (u64::from(config.scheme.top_l) - 1, bench.0.points() as u64);
        let in_layers = points - bench.0.interior().len() as u64;
        let operations = nodes * (8 * 2 * ((nodes + 24) * points + 10 * in_layers) + 44 * points);
        criterion
            .benchmark_group("step with spin")
            .throughput(Throughput::Elements(operations))
            .bench_function(backend.name(), |timer| timer.iter(|| bench.step()));
    }
}

fn main() {
    let (warm_up, measurement) = (Duration::from_millis(300), Duration::from_secs(1));
    let criterion = &mut Criterion::default()
        .warm_up_time(warm_up)
        .measurement_time(measurement)
        .sample_size(20)
        .configure_from_args();

    let baseline = Baseline::build("double");
    let timed =
        |steps: u64| Duration::from_secs_f64(1e-9 * baseline.time(steps) * 12001.0 * steps as f64);
    criterion
        .benchmark_group("stencil")
        .throughput(Throughput::Elements(12001))
        .bench_function("baseline.c", |timer| timer.iter_custom(timed));
    stencils::<f32>(criterion);
    stencils::<f64>(criterion);
    stencils::<Dd>(criterion);

    for points in [401, 1201, 12001, 120_001, 1_200_001] {
        step(
            criterion,
            "grid size",
            &points.to_string(),
            Bench::<f64>::new(paper(points), None, Backend::Auto),
        );
    }
    for (name, scheme) in [("paper", paper(12001)), ("default", Scheme::new(Preset::Default))] {
        for lmax in [2, 4, 8] {
            let bench = Bench::<f64>::new(scheme, Some(lmax), Backend::Auto);
            step(
                criterion,
                "step with source",
                &format!("{name}/{} fields", bench.0.fields()),
                bench,
            );
        }
    }
    spinning_step(criterion);
    for flux in [Flux::Pn5, Flux::Pn22] {
        let eob = Eob::new(1e-3, flux).unwrap();
        let particle = eob.initial_data(7.0).unwrap();
        criterion.bench_function(&format!("eob_rhs/{flux:?}"), |timer| {
            timer.iter(|| eob.rhs(black_box(particle)))
        });
    }
    let modes: Vec<Mode> = Mode::up_to(8).unwrap().collect();
    for preset in [Preset::Default, Preset::Paper] {
        let set_up = || {
            OwnedSolver::<f64>::owned(&Config::new(preset, binary(), 8).unwrap(), &modes).unwrap()
        };
        criterion.bench_function(&format!("set-up/{preset:?}"), |timer| timer.iter(set_up));
    }
    criterion.final_summary();
}
