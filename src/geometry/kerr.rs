//! The equatorial plane of a spinning hole, in Boyer and Lindquist's coordinates.
//!
//! The formulas are given with [`Hole`](super::Hole). Places are given by their height z = r − r₊
//! above the horizon, since Δ cannot be recovered from r near it.

use crate::real::Scalar;
use crate::real::jet::{Jet, Number};

#[derive(Clone, Copy)]
pub(crate) struct Kerr<N> {
    pub a: N,
    /// r₊.
    pub horizon: N,
    /// d = r₊ − r₋.
    pub gap: N,
}

/// The metric's functions at one radius.
#[derive(Clone, Copy)]
pub(crate) struct Place<N> {
    pub a: N,
    pub r: N,
    /// Δ = r² − 2r + a².
    pub delta: N,
    /// P = r² + a².
    pub sum_of_squares: N,
}

/// The rates of a geodesic in Boyer and Lindquist's time, and two quantities that go into them.
#[derive(Clone, Copy)]
pub(crate) struct Rates<N> {
    pub rstar: N,
    pub phi: N,
    pub p_rstar: N,
    /// ℛ = EP − aL.
    pub radial_energy: N,
    /// 𝒯Δ, which stays finite at the horizon.
    pub slowness: N,
}

impl<N: Number> Kerr<N> {
    pub fn at_height(&self, z: N) -> Place<N> {
        let (a, r) = (self.a, self.horizon + z);
        Place { a, r, delta: z * (z + self.gap), sum_of_squares: r * r + a * a }
    }
}

impl<T: Scalar> Kerr<T> {
    pub fn new(spin: f64) -> Self {
        let a = T::from(spin);
        let root = (T::one() - a * a).sqrt();
        Self { a, horizon: root + 1.0, gap: root * 2.0 }
    }

    /// k₊ = 2r₊/d, the length in r* over which the height changes by a factor e near the horizon.
    pub fn depth_scale(&self) -> T {
        self.horizon * 2.0 / self.gap
    }

    /// Ω_H = a/2r₊.
    pub fn horizon_frequency(&self) -> T {
        self.a / (self.horizon * 2.0)
    }

    /// r*, from the height and the logarithm of its half.
    fn tortoise_with(&self, z: T, logarithm: T) -> T {
        let scale = self.depth_scale();
        self.horizon + z + scale * logarithm - (scale - 2.0) * ((z + self.gap) * 0.5).ln()
    }

    pub fn tortoise(&self, z: T) -> T {
        self.tortoise_with(z, (z * 0.5).ln())
    }

    /// ln(z/2) where the height is small.
    pub fn logarithm_near_horizon(&self, rstar: T) -> T {
        (rstar - self.tortoise_with(T::zero(), T::zero())) / self.depth_scale()
    }

    /// The inverse of [`Kerr::tortoise`], by Newton's method in the logarithm.
    pub fn height(&self, rstar: T) -> T {
        let far = libm::log(0.5 * rstar.to_f64().max(0.0) + 1.0);
        let mut logarithm = T::from(self.logarithm_near_horizon(rstar).to_f64().min(far));
        for _ in 0..60 {
            let z = logarithm.exp() * 2.0;
            let slope = self.at_height(z).sum_of_squares / (z + self.gap);
            let change = (rstar - self.tortoise_with(z, logarithm)) / slope;
            let size = change.to_f64().abs();
            logarithm = logarithm + change / size.max(1.0);
            if size * size < 0.1 * T::EPSILON || logarithm < T::from(-800.0) {
                break;
            }
        }
        logarithm.exp() * 2.0
    }

    pub fn at(&self, rstar: T) -> Place<T> {
        self.at_height(self.height(rstar))
    }
}

impl<N: Number> Place<N> {
    /// N = P² − a²Δ.
    pub fn area(&self) -> N {
        self.sum_of_squares * self.sum_of_squares - self.a * self.a * self.delta
    }

    /// For the momenta `p` = p_r* and `l` = p_φ, and the `energy` that they give.
    pub fn rates(&self, energy: N, p: N, l: N) -> Rates<N> {
        let Self { a, r, delta, sum_of_squares } = *self;
        let (beta, radial_energy) = (l - a * energy, energy * sum_of_squares - a * l);
        let slowness = sum_of_squares * radial_energy + a * beta * delta;
        let force = r * (energy * radial_energy - sum_of_squares * p * p) * 2.0
            - (r + -1.0) * (r * r + beta * beta)
            - r * delta;
        Rates {
            rstar: sum_of_squares * sum_of_squares * p / slowness,
            phi: (beta * delta + a * radial_energy) / slowness,
            p_rstar: force * delta / (sum_of_squares * slowness),
            radial_energy,
            slowness,
        }
    }
}

impl<T: Scalar> Place<T> {
    pub fn energy(&self, p: T, l: T) -> T {
        let (Self { a, r, delta, sum_of_squares }, area) = (*self, self.area());
        let radial = sum_of_squares * p;
        let root = (r * r * delta * (area + r * r * l * l) + area * radial * radial).sqrt();
        (a * r * l * 2.0 + root) / area
    }
}

/// A particle with the first two time derivatives of all that describes it, along its geodesic.
#[derive(Clone, Copy)]
pub(crate) struct Geodesic<T> {
    pub place: Place<Jet<T>>,
    pub p_rstar: Jet<T>,
    /// β = L − aE.
    pub beta: Jet<T>,
    pub rates: Rates<Jet<T>>,
}

impl<T: Scalar> Geodesic<T> {
    pub fn new(kerr: &Kerr<T>, rstar: T, p_rstar: T, p_phi: T) -> Self {
        let z = kerr.height(rstar);
        let [energy, l] = [kerr.at_height(z).energy(p_rstar, p_phi), p_phi].map(Jet::constant);
        let [a, horizon, gap] = [kerr.a, kerr.horizon, kerr.gap].map(Jet::constant);
        let kerr = Kerr { a, horizon, gap };
        let (mut place, mut p) = (kerr.at_height(Jet::constant(z)), Jet::constant(p_rstar));
        let mut rates = place.rates(energy, p, l);
        // Each pass makes one more derivative right.
        for _ in 0..2 {
            let speed = rates.rstar * place.delta / place.sum_of_squares;
            (place, p) =
                (kerr.at_height(Jet::integral(z, speed)), Jet::integral(p_rstar, rates.p_rstar));
            rates = place.rates(energy, p, l);
        }
        Self { place, p_rstar: p, beta: l - a * energy, rates }
    }
}
