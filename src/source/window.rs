//! Smooth steps that switch the source on and off.

use crate::geometry::Hole;
use crate::real::Scalar;

/// The smooth step ½[1 + erf((t − `centre`)/`width`)].
///
/// Six widths from the centre it is within 1e-17 of 0 or 1, and is taken as exactly that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    /// Where the step is at one half, in M.
    pub centre: f64,
    /// The step's width, in M.
    pub width: f64,
}

/// The window in r* over which a falling particle's source fades. With spin, it lies where the
/// particle is 1e-5 M above the horizon.
pub(crate) fn fade(hole: Hole) -> Window {
    Window { centre: hole.kerr().map_or(-38.0, |kerr| kerr.tortoise(1e-5)), width: 1.5 }
}

/// Without spin, that source has gone by this r*. It also marks the extent of any plunge.
pub(crate) const PLUNGE_END: f64 = -50.0;

impl Window {
    /// The window that takes the times from `start` to `end` to rise.
    pub(crate) fn between(start: f64, end: f64) -> Self {
        Self { centre: 0.5 * (start + end), width: (end - start) / 12.0 }
    }

    /// From `[centre, width]`, where a width of 0 stands for no window.
    pub(crate) fn unless_zero([centre, width]: [f64; 2]) -> Option<Self> {
        (width != 0.0).then_some(Self { centre, width })
    }

    /// The inverse of [`Window::unless_zero`].
    pub(crate) fn or_zero(window: Option<Self>) -> [f64; 2] {
        window.map_or([0.0; 2], |window| [window.centre, window.width])
    }

    /// The time at which the step leaves 0.
    pub fn start(&self) -> f64 {
        self.centre - 6.0 * self.width
    }

    /// The time at which the step reaches 1.
    pub fn end(&self) -> f64 {
        self.centre + 6.0 * self.width
    }

    pub(crate) fn at<T: Scalar>(&self, t: T) -> T {
        match t.to_f64() {
            rough if rough <= self.start() => T::zero(),
            rough if rough >= self.end() => T::one(),
            _ => (((t - self.centre) / self.width).erf() + 1.0) * 0.5,
        }
    }
}
