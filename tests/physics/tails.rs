use rwz::study::{Options, Pulse, Report, Study, Tail};
use rwz::{Dd, Mode, Parity, Real};

use crate::reference::{assert_near, assert_relative, row};
use crate::{assert_honest, binary, checked, evolve, options};

fn run<R: Real>(tail: Tail) -> Report {
    Study::tail(tail, &Options::default()).unwrap().run::<R>(|_| {}).unwrap()
}

#[test]
fn double_double_follows_prices_law() {
    // Ψ at r* = 10 from a run in 113-bit arithmetic, of the same method but not the same code.
    let fields = [-1.673e-17, -1.023e-27, -7.63e-38];
    for l in 2..=6 {
        let (totals, n) = (run::<Dd>(Tail::new(l)).totals, f64::from(l));
        assert_near(totals.get("power_scri").unwrap(), -(n + 2.0), 0.1);
        assert_near(totals.get("power_observer").unwrap(), -(2.0 * n + 3.0), 0.15);
        assert_near(totals.get("power_horizon").unwrap(), -(2.0 * n + 3.0), 0.25);
        let field = totals.get("psi_observer").unwrap();
        assert_eq!(field < 0.0, l % 2 == 0);
        if l % 2 == 0 {
            assert_relative(field, fields[l as usize / 2 - 1], 1e-2);
        }
    }
}

#[test]
fn doubles_reach_the_first_tail_and_admit_to_losing_later_ones() {
    assert_relative(run::<f64>(Tail::new(2)).totals.get("psi_observer").unwrap(), -1.673e-17, 1e-2);
    for report in [run::<f64>(Tail::new(4)), run::<f32>(Tail::new(2))] {
        assert_eq!(
            [report.totals.get("power_observer"), report.totals.get("psi_observer")],
            [None; 2]
        );
        assert!(
            report
                .warnings
                .iter()
                .any(|warning| warning.contains("round-off") && warning.contains("--precision dd"))
        );
    }
}

#[test]
fn a_static_pulse_decays_faster_by_one_power() {
    let mut tail = Tail::new(2);
    (tail.pulse, tail.parity) = (Pulse::Static, Parity::Even);
    let totals = run::<Dd>(tail).totals;
    assert_near(totals.get("power_scri").unwrap(), -5.0, 0.1);
    assert_near(totals.get("power_observer").unwrap(), -8.0, 0.15);
}

#[test]
fn both_parities_ring_at_leavers_frequencies() {
    let mut options = Options::default();
    options.t_end = Some(200.0);
    for (l, parity) in (2..=8).flat_map(|l| [(l, Parity::Odd), (l, Parity::Even)]) {
        let mut tail = Tail::new(l);
        tail.parity = parity;
        let (totals, exact) =
            (checked(&Study::tail(tail, &options).unwrap()).totals, row("qnm", &[l.into(), 0.0]));
        for (name, exact) in ["qnm_re", "qnm_im"].into_iter().zip(exact) {
            assert_relative(totals.get(name).unwrap(), exact, 1e-6);
            assert_honest(&totals, name, exact, 1e-11);
        }
        assert_eq!(totals.get("power_observer"), None, "a ringdown has no power index");
    }
}

#[test]
fn the_tail_of_a_plunge_falls_as_the_fourth_power() {
    let mut options = options([Mode::DOMINANT]);
    (options.t_end, options.dt_out) = (Some(2087.0), 2087.0);
    let (report, waves) = evolve(&Study::orbit(binary(1e-2, 7.0), &options).unwrap());
    let last = waves[1][0];
    assert_near(
        (last.time - report.totals.get("t_lr").unwrap()) * (last.pi / last.psi).re,
        -4.0,
        0.05,
    );
}
