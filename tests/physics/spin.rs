//! A spinning hole, against frequency-domain values and against the other wave equation.

use rwz::study::{Options, Report, Study, Tail};
use rwz::{
    Columns, Complex, Eob, Flux, Hole, Mode, Orbit, Preset, Table, Trajectory, Wave, Worldline,
};

use crate::reference::{assert_near, assert_relative, row, rows};
use crate::{evolve, mode, options, up_to};

fn hole(spin: f64) -> Hole {
    Hole::spinning(spin).unwrap()
}

fn run(orbit: Orbit, options: &Options) -> (Report, Vec<Vec<Wave>>) {
    evolve(&Study::orbit(orbit, options).unwrap())
}

fn figure(report: &Report, own: Mode, name: &str) -> f64 {
    report.mode(own).unwrap().get(name).unwrap()
}

fn complex(report: &Report, own: Mode, name: &str) -> Complex<f64> {
    Complex::new(
        figure(report, own, &format!("{name}_re")),
        figure(report, own, &format!("{name}_im")),
    )
}

/// The largest difference in the strain of mode number `index`, over its peak.
fn difference(ours: &[Vec<Wave>], theirs: &[Vec<Wave>], index: usize) -> f64 {
    let pairs = || ours.iter().zip(theirs).map(|(a, b)| (a[index].strain(), b[index].strain()));
    pairs().map(|(a, b)| (a - b).norm()).fold(0.0, f64::max)
        / pairs().map(|(_, b)| b.norm()).fold(0.0, f64::max)
}

fn inspiral(spin: f64, nu: f64, r0: f64) -> Orbit {
    Orbit::inspiral(Eob::new(nu, Flux::Numerical).unwrap().around(hole(spin)).unwrap(), r0).unwrap()
}

#[test]
fn a_pulse_rings_at_the_quasinormal_frequency() {
    for row in rows("kerr_qnm", &[]) {
        let (mut tail, mut options) = (Tail::new(row[1] as u32), Options::default());
        (tail.hole, tail.m, options.t_end) = (hole(row[0]), row[2] as i32, Some(520.0));
        let totals = evolve(&Study::tail(tail, &options).unwrap()).0.totals;
        let omega = Complex::new(totals.get("qnm_re").unwrap(), totals.get("qnm_im").unwrap());
        let bound = if row[2] == row[1] { 1e-6 } else { 1e-5 };
        assert!((omega - Complex::new(row[3], row[4])).norm() < bound, "{row:?}: {omega}");
    }
}

#[test]
fn circular_orbits_have_the_amplitudes_and_flux_of_the_frequency_domain() {
    for (spin, r0, lmax) in
        [(0.5, 6.0, 4), (0.9, 4.0, 8), (0.9, 2.4, 4), (-0.9, 10.0, 4), (0.99, 2.0, 4)]
    {
        let modes = Mode::up_to(lmax).unwrap().filter(|own| own.m() > 0);
        let (report, mut flux) = (run(hole(spin).circular(r0).unwrap(), &options(modes)).0, 0.0);
        for row in rows("kerr_circular", &[spin, r0]).iter().filter(|row| row[0] <= lmax.into()) {
            let error = (complex(&report, mode(row[0] as u32, row[1] as u32), "h")
                / Complex::new(row[2], row[3])
                - 1.0)
                .norm();
            assert!(
                error < if row[0] <= 4.0 { 1e-7 } else { 1e-3 },
                "{spin} {r0} {row:?}: {error:e}"
            );
            flux += row[4];
        }
        assert_relative(report.totals.get("edot_inf").unwrap(), flux, 1e-7);
        assert_eq!(report.totals.get("edot_hor"), None);
        assert!(report.warnings.iter().any(|text| text.contains("no flux into the horizon")));
    }
}

#[test]
fn eccentric_orbits_have_the_fluxes_of_the_frequency_domain() {
    for (spin, p, e) in [(0.7, 6.0, 0.4), (-0.9, 12.0, 0.3)] {
        let report = run(hole(spin).eccentric(p, e).unwrap(), &up_to(4)).0;
        for row in rows("kerr_eccentric", &[spin, p, e]) {
            let own = mode(row[0] as u32, row[1] as u32);
            assert_relative(figure(&report, own, "edot_inf"), row[2], 1e-6);
            assert_relative(figure(&report, own, "jdot_inf"), row[3], 1e-6);
        }
    }
}

#[test]
fn plunges_have_the_waveforms_of_another_program() {
    for (spin, r0) in [(0.9, 2.25), (-0.7, 7.7)] {
        let (report, waves) = run(hole(spin).lso_plunge(r0).unwrap(), &up_to(4));
        for (index, own) in up_to(4).modes.into_iter().enumerate() {
            let (mut error, mut peak) = (0.0f64, 0.0f64);
            for row in rows("kerr_plunge", &[spin, r0, own.l().into(), own.m().into()]) {
                let expected = Complex::new(row[1], row[2]);
                error = error.max((waves[row[0] as usize][index].strain() - expected).norm());
                peak = peak.max(expected.norm());
            }
            assert!(
                error < peak * if own == Mode::DOMINANT { 1e-7 } else { 1e-4 },
                "{spin} {own:?}: {:e}",
                error / peak
            );
        }
        if spin > 0.0 {
            // Late in the ringdown, the fundamental mode is all that is left of (2,2).
            let (known, wave) = (row("kerr_qnm", &[spin, 2.0, 2.0]), waves[waves.len() - 150][2]);
            let since = wave.time - report.totals.get("t_lr").unwrap();
            let ringing = (Complex::new(known[1], -known[0]) * since).exp()
                * complex(&report, wave.mode, "qnm_amplitude");
            assert!((wave.strain() / ringing - 1.0).norm() < 1e-2);
            let peak = waves.iter().map(|own| own[2].strain().norm()).fold(0.0, f64::max);
            assert_near(peak, 1.6095, 1e-4);
        }
    }
}

#[test]
fn with_a_spin_of_zero_both_equations_give_the_same_waves() {
    let orbits: [fn(Hole) -> rwz::Result<Orbit>; 4] = [
        |hole| hole.circular(8.0),
        |hole| hole.eccentric(9.0, 0.4),
        |hole| hole.lso_plunge(5.5),
        |hole| hole.geodesic(0.96, 3.75, 14.0),
    ];
    for orbit in orbits {
        let (usual, mut fine) = (options([Mode::DOMINANT]), options([Mode::DOMINANT]));
        fine.preset = Preset::Fine;
        // The Zerilli run gets a switch-on as long as the other's, or it would be the less accurate.
        fine.switch_on =
            Study::orbit(orbit(hole(0.0)).unwrap(), &usual).unwrap().config().switch_on;
        let (teukolsky, zerilli) =
            (run(orbit(hole(0.0)).unwrap(), &usual), run(orbit(Hole::default()).unwrap(), &fine));
        let error = difference(&teukolsky.1, &zerilli.1, 0);
        assert!(error < 1e-7, "{:?}: {error:e}", orbit(hole(0.0)));
    }
}

#[test]
fn the_check_tells_the_error_of_a_particle_from_afar() {
    let mut options = options([Mode::DOMINANT]);
    options.preset = Preset::Fast;
    let (study, mut ours) =
        (Study::orbit(hole(0.0).geodesic(1.0, 3.0, 20.0).unwrap(), &options).unwrap(), Vec::new());
    let report = study.run_checked::<f64, f64>(|sample| ours.push(sample.waves.to_vec())).unwrap();
    let error = difference(&ours, &run(Orbit::geodesic(1.0, 3.0, 20.0).unwrap(), &options).1, 0);
    let estimate = figure(&report, Mode::DOMINANT, "strain_error");
    assert!(
        error < 3.0 * estimate && estimate < 3.0 * error && error < 1e-2,
        "{error:e} {estimate:e}"
    );
}

#[test]
fn an_inspiral_keeps_its_times_and_its_balance() {
    let orbit = inspiral(0.9, 1e-3, 3.05);
    let (report, waves) = run(orbit, &up_to(8));
    for (name, value, bound) in
        [("t_lso", 1083.498, 1e-3), ("t_lr", 1161.779, 1e-3), ("orbits", 34.4208, 1e-4)]
    {
        assert_near(report.totals.get(name).unwrap(), value, bound);
    }
    let (eob, mut trajectory) = (
        Eob::new(1e-3, Flux::Numerical).unwrap().around(hole(0.9)).unwrap(),
        Trajectory::new(&orbit, 0.0).unwrap(),
    );
    for (time, percent, bound) in [(0, 0.34, 0.01), (600, 0.60, 0.01), (900, 1.1, 0.05)] {
        let particle = trajectory.at(time as f64).unwrap();
        let loss = -eob.rhs(particle).unwrap()[3] * eob.share_to_infinity(particle).unwrap() / 1e-3;
        let radiated: f64 = waves[time].iter().map(Wave::angular_momentum_flux).sum();
        assert_near(100.0 * (loss / radiated - 1.0), percent, bound);
    }
    assert_near(
        figure(&report, Mode::DOMINANT, "qnm_re"),
        row("kerr_qnm", &[0.9, 2.0, 2.0])[0],
        1e-5,
    );
    let imbalance = |report: &Report| report.totals.get("angular_momentum_imbalance").unwrap();
    assert!(imbalance(&report) < 0.01 && imbalance(&run(orbit, &up_to(3)).0) > 0.1);
    assert!(
        report
            .totals
            .get("kick_end")
            .is_some_and(|kick| kick < report.totals.get("kick_max").unwrap())
    );

    // The peak tends to that of the geodesic plunge, 1.6095, as the mass ratio to the power 2/5 or faster.
    let excess =
        |report: &Report| (figure(report, Mode::DOMINANT, "peak_amplitude") - 1.6095).abs();
    let lighter = run(inspiral(0.9, 1e-5, 2.38), &options([Mode::DOMINANT])).0;
    assert!(excess(&lighter) < 0.16 * excess(&report), "{} {}", excess(&lighter), excess(&report));
}

#[test]
fn the_imbalance_falls_with_the_mass_ratio() {
    let mut options = up_to(7);
    options.preset = Preset::Fast;
    let imbalance = |nu: f64, r0: f64| {
        let orbit = Orbit::inspiral(Eob::new(nu, Flux::Numerical).unwrap(), r0).unwrap();
        run(orbit, &options).0.totals.get("angular_momentum_imbalance").unwrap().abs()
    };
    let (heavy, light) = (imbalance(1e-2, 7.0), imbalance(1e-3, 7.0));
    assert!(light < 0.5 * heavy && light < 1e-3, "{heavy:e} {light:e}");
}

#[test]
fn without_spin_the_numerical_flux_adds_the_loss_to_the_horizon() {
    let eob = Eob::new(1e-6, Flux::Numerical).unwrap();
    let (particle, fluxes) = (eob.initial_data(7.0).unwrap(), rows("circular_fluxes", &[7.0]));
    let sum = |column: usize| fluxes.iter().map(|row| row[column]).sum::<f64>();
    let loss = -eob.rhs(particle).unwrap()[3] * particle.frequency() / 1e-6;
    // The table ends at l = 8.
    assert_relative(loss, sum(2) + sum(3), 1e-4);
    assert_relative(loss * (1.0 - eob.share_to_infinity(particle).unwrap()), sum(3), 1e-3);
}

#[test]
fn the_strain_does_not_drift_in_a_long_run_at_the_highest_spin() {
    let mut options = options([Mode::DOMINANT]);
    (options.t_end, options.dt_out) = (Some(10_000.0), 500.0);
    let known = row("kerr_circular", &[0.99, 2.0, 2.0, 2.0]);
    for waves in run(hole(0.99).circular(2.0).unwrap(), &options).1 {
        let turned = waves[0].strain() * Complex::cis(2.0 * waves[0].time / (8f64.sqrt() + 0.99));
        assert!(
            (turned / Complex::new(known[0], known[1]) - 1.0).norm() < 1e-7,
            "{}: {turned}",
            waves[0].time
        );
    }
}

#[test]
fn a_table_of_positions_gives_the_waves_of_its_orbit() {
    let (hole, options) = (hole(0.7), options([Mode::DOMINANT]));
    let orbit = hole.lso_plunge(3.2).unwrap();
    let (mut trajectory, [mut t, mut r, mut phi]) =
        (Trajectory::new(&orbit, -700.0).unwrap(), [const { Vec::new() }; 3]);
    while r.last().is_none_or(|&r| r > 2.2) {
        t.push(0.25 * t.len() as f64 - 700.0);
        let particle = trajectory.at(t[t.len() - 1]).unwrap();
        r.push(hole.radius(particle.rstar).unwrap());
        phi.push(particle.phi);
    }
    let mut columns = Columns::new(&t, &r, &phi);
    assert!(Table::owned(&columns).unwrap().force_ratio() > 0.1);
    columns.hole = hole;
    let (report, waves) = evolve(&Study::table(Table::owned(&columns).unwrap(), &options).unwrap());
    assert!(report.totals.get("force_ratio").unwrap() < 1e-6);
    let error = difference(&waves, &run(orbit, &options).1, 0);
    assert!(error < 1e-6, "{error:e}");
}
