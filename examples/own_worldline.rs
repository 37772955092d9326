//! Embedding in a Rust solver: the host has its own model of the orbit, and wants the strain.
//!
//! The model here is a circular orbit at r = 10 M. What is R h₂₂/μ at u = 0?

use rwz::{Config, Drive, Mode, Observer, OwnedSolver, Particle, Preset, Scheme, Wave, Worldline};

struct Circle {
    radius: f64,
}

impl Worldline for Circle {
    fn at(&mut self, t: f64) -> rwz::Result<Particle> {
        let r = self.radius;
        Ok(Particle::new(rwz::tortoise(r)?, t / r.powf(1.5), 0.0, r / (r - 3.0).sqrt()))
    }
}

fn main() -> rwz::Result<()> {
    let mut orbit = Circle { radius: 10.0 };
    let rstar = rwz::tortoise(orbit.radius)?;
    let config = Config::for_source(Scheme::new(Preset::Default), rstar, rstar)?;
    let mut solver = OwnedSolver::<f64>::owned(&config, &[Mode::DOMINANT])?;

    while solver.sample_until(Observer::Scri)?.is_none_or(|ready| ready < 0.0) {
        solver.step(Drive::Worldline(&mut orbit))?;
    }
    let mut waves = [Wave::default()];
    solver.sample(Observer::Scri, 0.0, &mut waves)?;
    println!("h22_re {:e}\nh22_im {:e}", waves[0].strain().re, waves[0].strain().im);
    Ok(())
}
