//! The layout of RWZHyp, the code of arXiv:1107.5402, as the PyART package reads it.
//!
//! That reader skips exactly one line of the files of the dynamics, and allows no comment or empty
//! line in the parameter file.

use serde_json::Value;

use super::tables::{Sink, header};
use crate::files::failure::Failure;
use crate::files::names::{RWZHYP, hole_of, mode_file, modes_of, rwzhyp_file};
use crate::files::spool::{Spool, rows};
use crate::geometry::kerr::Kerr;
use crate::{Complex, Hole, Observer, Particle, Wave};

pub fn write(settings: &Value, spool: &mut Spool<'_>) -> Result<(), Failure> {
    let mut parameters = format!("nu = {:?}\n", settings["nu"].as_f64().unwrap_or(0.0));
    for (key, value) in settings.as_object().into_iter().flatten() {
        if value.is_number() && key != "nu" {
            parameters += &format!("{key} = {value}\n");
        }
    }
    spool.append(RWZHYP[0], &String::new, &parameters)?;
    dynamics(hole_of(settings), spool)?;
    for mode in modes_of(settings) {
        let zero = Complex::new(0.0, 0.0);
        let factor = Wave::new(mode, 0.0, [Complex::new(1.0, 0.0), zero, zero]).strain();
        let content = "the master function Psi_lm/mu at null infinity, as RWZHyp writes it";
        let (name, opening) = (rwzhyp_file(mode), || header(settings, content, "u u re im"));
        for row in rows(&spool.path(&mode_file("h", mode, Observer::Scri)))? {
            let [u, re, im] = row?;
            let psi = Complex::new(re, im) / factor;
            spool.row(&name, &opening, &[u, u, psi.re, psi.im])?;
        }
    }
    Ok(())
}

/// The particle from t = 0 on. The rate of L is a difference between neighbouring rows.
fn dynamics(hole: Hole, spool: &mut Spool<'_>) -> Result<(), Failure> {
    let mut window: Vec<(f64, Particle)> = Vec::new();
    for row in rows(&spool.path("trajectory.txt"))? {
        let [t, _, phi, rstar, p_rstar, p_phi] = row?;
        window.push((t, Particle::new(rstar, phi, p_rstar, p_phi)));
        let [(early, before), (t, particle), (late, after)] = window[..] else { continue };
        window.remove(0);
        if t < 0.0 {
            continue;
        }
        let Particle { rstar, phi, p_rstar, p_phi } = particle;
        let (r, energy, torque) = (
            hole.radius_at(rstar),
            hole.energy(particle),
            (after.p_phi - before.p_phi) / (late - early),
        );
        let place = Kerr::new(hole.a()).at(rstar);
        let slope = place.delta / place.sum_of_squares;
        let (p_r, speed) = (p_rstar / slope, slope * place.rates(energy, p_rstar, p_phi).rstar);
        let columns = || "# t phi r pph pr phidot rdot pphdot r_star pr_star\n".into();
        let row = [t, phi, r, p_phi, p_r, hole.frequency(particle), speed, torque, rstar, p_rstar];
        spool.row(RWZHYP[1], &columns, &row)?;
        spool.row(RWZHYP[2], &|| "# t r pph E\n".into(), &[t, r, p_phi, energy])?;
    }
    Ok(())
}
