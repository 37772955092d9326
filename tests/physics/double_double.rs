use rwz::{Dd, Scalar};
use xprec::Df64;

use crate::properties::check;

fn theirs(x: Dd) -> Df64 {
    Df64::from(x.hi()) + Df64::from(x.lo())
}

#[track_caller]
fn assert_agrees(ours: Dd, theirs: Df64, scale: f64) {
    let error = (ours - Dd::new(theirs.hi(), theirs.lo())).hi().abs();
    assert!(error <= 1e-30 * scale.abs(), "{ours} is off by {:e} of {scale:e}", error / scale);
}

#[test]
fn arithmetic_and_functions_agree_with_xprec() {
    check(3000, (-30.0..30.0, -30.0..30.0), |(a, b): (f64, f64)| {
        let (x, y) = (Dd::from(a) / 3.0, Dd::from(b) / 7.0);
        let (p, q) = (theirs(x), theirs(y));
        for (ours, exact) in
            [(x + y, p + q), (x - y, p - q), (x * y, p * q), (x / y, p / q), (x.exp(), p.exp())]
        {
            assert_agrees(ours, exact, exact.hi());
        }
        let (square, exact) = (x * x, theirs(x * x));
        assert_agrees(square.sqrt(), exact.sqrt(), x.hi());
        assert_agrees(square.ln(), exact.ln(), exact.ln().hi().abs().max(1.0));
        assert_agrees(x.sin_cos().0, p.sin(), 1.0);
        assert_agrees(x.sin_cos().1, p.cos(), 1.0);
    });
}

/// xprec has neither of these, nor accuracy at large angles.
#[test]
fn erf_lambert_w_and_large_angles_agree_with_mpmath() {
    for row in crate::reference::rows("double_double", &[]) {
        let x = Dd::from(row[1]);
        let ours = [x.erf(), x.lambert_w_of_exp(), x.sin_cos().0][row[0] as usize];
        assert_agrees(ours, theirs(Dd::new(row[2], row[3])), row[2]);
    }
}

#[test]
fn printing_gives_32_digits() {
    assert_eq!(Dd::PI.to_string(), "3.1415926535897932384626433832795e0");
    assert_eq!(format!("{:.29e}", Dd::from(-1.0) / 3e5), "-3.33333333333333333333333333333e-6");
    assert_eq!(format!("{:.3e}", Dd::from(9.9999)), "1.000e1");
    assert_eq!(Dd::from(1000.0).to_string(), "1.0000000000000000000000000000000e3");
    assert_eq!(Dd::new(1.0, -1e-30).to_string(), "9.9999999999999999999999999999900e-1");
    check(2000, (1.0..10.0, -300..308), |(mantissa, exponent): (f64, i32)| {
        let value = mantissa * 10f64.powi(exponent);
        assert_eq!(Dd::from(value).to_string().parse::<f64>().unwrap(), value);
    });
}
