//! Formulas whose errors the comparisons of whole runs would not show.

use rwz::study::{Difference, Study};
use rwz::{
    Columns, Complex, Config, Drive, Eob, Flux, Mode, Observer, Orbit, OwnedSolver, Particle,
    PeakFinder, Preset, Recoil, Scheme, Table, Trajectory, Wave, Window, Worldline, momentum_flux,
};

use crate::reference::{assert_near, assert_relative};
use crate::{binary, checked, evolve, mode, options, up_to};

/// A solver for (2,2) of the circular orbit r = 10, once its waves at null infinity are steady.
fn steady(adjust: impl Fn(&mut Config), preset: Preset, spacing: f64) -> OwnedSolver {
    let mut scheme = Scheme::new(preset);
    scheme.spacing = spacing;
    scheme.delta_width = scheme.delta_width.map(|_| 2.0 * spacing);
    let mut config = Config::for_orbit(scheme, Orbit::circular(10.0).unwrap()).unwrap();
    adjust(&mut config);
    let mut solver = OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT]).unwrap();
    while solver.time() < 300.0 {
        solver.step(Drive::Orbit).unwrap();
    }
    solver
}

/// The complex amplitude of Ψ in the frame that turns with that orbit.
fn amplitude(wave: Wave) -> Complex<f64> {
    wave.psi * Complex::cis(2.0 * wave.time / 1000f64.sqrt())
}

#[test]
fn light_crosses_the_grid_at_the_speeds_that_it_gives() {
    let mut scheme = Scheme::new(Preset::Default);
    scheme.spacing = 0.01;
    let solver = OwnedSolver::<f64>::owned(&Config::for_vacuum(scheme), &[mode(2, 0)]).unwrap();
    for index in (200..solver.points() - 500).step_by(100) {
        let [before, here, after] = [index - 1, index, index + 1].map(|k| solver.point(k).unwrap());
        // Along a ray dt = ±dr*, and τ = t − (t − τ).
        let (distance, bend) = (after.rstar - before.rstar, after.t_minus_tau - before.t_minus_tau);
        assert_relative(here.outgoing_speed, 0.02 / (distance - bend), 1e-4);
        assert_relative(here.ingoing_speed, -0.02 / (distance + bend), 1e-4);
    }
}

#[test]
fn an_observer_in_the_inner_layer_has_the_retarded_time() {
    let read = |interface: f64| {
        let solver =
            steady(|config| config.domain.inner_interface = interface, Preset::Default, 0.3);
        amplitude(solver.read(Observer::At(-12.0), Mode::DOMINANT).unwrap())
    };
    assert_near((read(0.0) / read(-21.0) - 1.0).norm(), 0.0, 1e-7);
}

#[test]
fn the_papers_layer_obeys_the_wave_equation_at_null_infinity() {
    let wave = steady(|_| {}, Preset::Paper, 0.1).read(Observer::Scri, Mode::DOMINANT).unwrap();
    let exact = steady(|_| {}, Preset::Default, 0.3).read(Observer::Scri, Mode::DOMINANT).unwrap();
    assert_near((wave.pi_dot / wave.psi * 250.0 + 1.0).norm(), 0.0, 2e-2);
    assert_near((amplitude(wave) / amplitude(exact) - 1.0).norm(), 0.0, 2e-3);
}

#[test]
fn a_source_that_is_switched_off_falls_silent() {
    let switch_off =
        |config: &mut Config| config.switch_off = Some(Window { centre: -300.0, width: 60.0 });
    let wave =
        steady(switch_off, Preset::Default, 0.3).read(Observer::Scri, Mode::DOMINANT).unwrap();
    assert_near(wave.psi.norm(), 0.0, 1e-7);
}

#[test]
fn the_recoil_of_a_circle_is_its_exact_integral() {
    let waves = |t: f64| {
        [1, 2].map(|m| {
            let rate = Complex::new(0.0, -0.2 * f64::from(m));
            Wave::new(mode(2, m), t, [0, 1, 2].map(|k| (rate * t).exp() * rate.powu(k)))
        })
    };
    let mut recoil = Recoil::from_rest();
    (0..=10).for_each(|t| recoil.push(&waves(t.into())).unwrap());
    let change = momentum_flux(&waves(10.0)).unwrap() - momentum_flux(&waves(0.0)).unwrap();
    assert_near((recoil.velocity() / (change / Complex::new(0.0, -0.2)) - 1.0).norm(), 0.0, 1e-5);
}

#[test]
fn the_recoil_of_a_chirp_starts_with_that_of_its_past() {
    // The flux turns as exp(iφ) with φ̇ = Ω = 0.1 + t/10⁴. By parts, ∫F = (F/iΩ)(1 − iε − 3ε² + …), ε = Ω̇/Ω².
    let waves = |t: f64| {
        [1, 2].map(|m| {
            let rate = Complex::new(0.0, -f64::from(m) * (0.1 + 1e-4 * t));
            let pi = Complex::cis(-f64::from(m) * (0.1 + 5e-5 * t) * t);
            Wave::new(mode(2, m), t, [pi / rate, pi, pi * rate])
        })
    };
    let mut recoil = Recoil::from_inspiral();
    (0..=20).for_each(|t| recoil.push(&waves(t.into())).unwrap());
    let small = 1e-4 / (0.102 * 0.102);
    let integral = momentum_flux(&waves(20.0)).unwrap() / Complex::new(0.0, 0.102)
        * Complex::new(1.0 - 3.0 * small * small, -small);
    assert_near((recoil.velocity() / integral + 1.0).norm(), 0.0, 3.5 * small * small);
}

#[test]
fn the_recoil_does_not_depend_on_the_start_beyond_its_estimate() {
    let kick = |orbit: Orbit| {
        let totals = checked(&Study::orbit(orbit, &up_to(2)).unwrap()).totals;
        (totals.get("kick_end").unwrap(), totals.error("kick_end").unwrap())
    };
    assert_near(kick(binary(1e-2, 7.0)).0, kick(binary(1e-2, 8.0)).0, 1e-6);
    let [(exact, _), (late, estimate)] = [5.8, 4.5].map(|r0| kick(Orbit::lso_plunge(r0).unwrap()));
    assert!(
        (late - exact).abs() < 3.0 * estimate && estimate < 1e-3,
        "{} {estimate}",
        late - exact
    );
}

#[test]
fn totals_that_end_in_mid_signal_are_the_integrals_of_the_fluxes() {
    let mut options = options([Mode::DOMINANT]);
    (options.t_end, options.dt_out) = (Some(595.0), 0.125);
    let (report, waves) = evolve(&Study::orbit(binary(1e-2, 7.0), &options).unwrap());
    let simpson = |flux: fn(&Wave) -> f64| {
        let panels = waves.windows(3).step_by(2);
        panels.map(|w| flux(&w[0][0]) + 4.0 * flux(&w[1][0]) + flux(&w[2][0])).sum::<f64>() / 24.0
    };
    assert_relative(report.totals.get("energy").unwrap(), simpson(Wave::energy_flux), 2e-8);
    let angular_momentum = simpson(Wave::angular_momentum_flux);
    assert_relative(report.totals.get("angular_momentum").unwrap(), angular_momentum, 2e-9);
}

#[test]
fn a_peak_is_found_between_samples() {
    let mut finder = PeakFinder::default();
    for t in (0..60).map(|k| 0.5 * f64::from(k)) {
        let (x, phase) = ((t - 13.37) / 8.0, Complex::cis(-0.3 * t));
        let (psi, rate) = (phase * (-x * x).exp(), Complex::new(-x / 4.0, -0.3));
        finder
            .push(&Wave::new(
                Mode::DOMINANT,
                t,
                [psi, psi * rate, psi * (rate * rate - 1.0 / 32.0)],
            ))
            .unwrap();
    }
    let peak = finder.peak().unwrap();
    assert_near(peak.time, 13.37, 1e-6);
    assert_relative(peak.amplitude, 24f64.sqrt(), 1e-8);
    assert_relative(peak.frequency, 0.3, 1e-7);
}

#[test]
fn the_force_ratio_of_an_inspiral_is_its_torque_over_gravity() {
    let eob = Eob::new(1e-3, Flux::Pn5).unwrap();
    let mut trajectory = Trajectory::new(&Orbit::inspiral(eob, 10.0).unwrap(), 0.0).unwrap();
    let t: Vec<f64> = (0..100).map(|k| 2.0 * f64::from(k)).collect();
    let particles: Vec<Particle> = t.iter().map(|&t| trajectory.at(t).unwrap()).collect();
    let (r, phi): (Vec<f64>, Vec<f64>) =
        particles.iter().map(|own| (own.radius(), own.phi)).unzip();
    // At fixed r, Ω = AL/(r²E) changes by A²/(r²E³) for each unit of L.
    let (torque, energy) = (eob.rhs(particles[0]).unwrap()[3], particles[0].energy());
    let expected = -torque * 10.0 * 0.8f64.powf(1.5) / energy.powi(3);
    assert_relative(
        Table::owned(&Columns::new(&t, &r, &phi)).unwrap().force_ratio(),
        expected,
        1e-2,
    );
}

#[test]
fn what_a_near_start_leaves_out_is_what_a_far_one_adds() {
    let totals = |r0: f64| {
        evolve(&Study::orbit(Orbit::geodesic(1.0, 5.0, r0).unwrap(), &up_to(2)).unwrap()).0.totals
    };
    let (near, far) = (totals(60.0), totals(300.0));
    for key in ["energy", "angular_momentum"] {
        let left_out =
            |totals: &rwz::study::Figures| totals.get(&format!("{key}_left_out")).unwrap();
        let added = far.get(key).unwrap() - near.get(key).unwrap();
        assert_relative(left_out(&near) - left_out(&far), added, 0.25);
    }
}

#[test]
fn differences_and_frequencies_are_as_defined() {
    let difference =
        Difference::new(Complex::new(0.0, 2.0), Complex::from_polar(1.5, 2.0)).unwrap();
    assert_near(difference.amplitude, 0.25, 1e-15);
    assert_near(difference.phase, 2.0 - std::f64::consts::FRAC_PI_2, 1e-15);
    let orbit = Orbit::circular(9.0).unwrap();
    let totals = evolve(&Study::orbit(orbit, &options([Mode::DOMINANT])).unwrap()).0.totals;
    assert_relative(totals.get("omega_phi").unwrap(), 1.0 / 27.0, 1e-14);
    assert_relative(totals.get("period").unwrap(), 27.0 * std::f64::consts::TAU, 1e-14);
}
