//! A circular geodesic.

use core::f64::consts::TAU;

use super::model::{Kind, Model, Parameters};
use crate::error::Result;
use crate::geometry::Hole;
use crate::orbit::dynamics::Law;
use crate::orbit::geodesic_equation::{circular, ensure_circular_radius};
use crate::orbit::integrator::State;
use crate::orbit::needs::{Demands, Extent, Pace, Schedule, Signal};
use crate::source::Window;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Circular {
    hole: Hole,
    r0: f64,
}

impl Circular {
    pub fn new(hole: Hole, r0: f64) -> Result<Self> {
        ensure_circular_radius(hole, r0)?;
        Ok(Self { hole, r0 })
    }
}

impl Model for Circular {
    fn parameters(&self) -> Parameters {
        Parameters { hole: self.hole, r0: self.r0, ..Parameters::zero(Kind::Circular) }
    }

    fn dynamics(&self) -> Result<(Law, State)> {
        let Self { hole, r0 } = *self;
        Ok((Law::Circular { hole, r0 }, circular(hole, r0, 0.0).to_array()))
    }

    fn pace(&self) -> Pace {
        let dragging = 1.0 / (1.0 + self.hole.a() * libm::pow(self.r0, -1.5));
        Pace { hole: self.hole, energy: 1.0, frequency: libm::pow(self.r0, -1.5) * dragging }
    }

    fn signal(&self) -> Signal {
        Signal::Periodic { circular_radius: Some(self.r0) }
    }

    /// Whole turns, and at least 100 M.
    fn duration(&self) -> Result<f64> {
        let period = self.period()?;
        Ok(period * libm::ceil(100.0 / period))
    }

    fn period(&self) -> Result<f64> {
        Ok(TAU * self.r0 * libm::sqrt(self.r0) + TAU * self.hole.a())
    }

    fn extent(&self, _: f64, _: Option<f64>) -> Result<Extent> {
        Ok(Extent::at(self.hole.tortoise_of(self.r0)))
    }

    /// The tail of the switch-on sets the error of the averages. It comes from the source's
    /// spectrum near zero frequency, which a window that is wide against the period removes.
    fn schedule(&self, demands: &Demands) -> Result<Schedule> {
        let usual_width = (3.0 * libm::pow(self.r0, 1.5)).max(60.0);
        let width = libm::ceil(demands.patience * usual_width);
        let wait = libm::ceil(demands.patience * (4.0 * usual_width));
        let switch_on = demands.switch_on(Window::between(-wait - 12.0 * width, -wait), 1.5);
        Ok(Schedule::circling(switch_on, self.extent(0.0, None)?, self.r0))
    }
}
