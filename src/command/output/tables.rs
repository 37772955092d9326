//! The text files of a run.

use std::collections::BTreeMap;

use crate::study::Sample;
use crate::{Complex, Mode, Observer, Precision, Scalar, Wave, momentum_flux, polarisations};

use super::conventions::CONVENTIONS;
use crate::command::args::Format;
use crate::command::job::Job;
use crate::files::failure::Failure;
use crate::files::folder::Folder;
use crate::files::names::{finer_file, mode_file, tail_file};
use crate::files::spool::Spool;

/// The `#` lines of a file, with the names of its columns last.
pub fn header(job: &Job, content: &str, columns: &str) -> String {
    let settings = format!("Settings: {}", job.settings);
    let title = format!("rwz {}: {content}", env!("CARGO_PKG_VERSION"));
    [&*title]
        .into_iter()
        .chain(CONVENTIONS)
        .chain([&*settings, columns])
        .map(|line| format!("# {line}\n"))
        .collect()
}

/// Starts `row` afresh with a time and values, each with all its digits.
pub fn format_row<T: Scalar>(row: &mut String, time: T, values: &[T]) {
    row.clear();
    let mut buffer = zmij::Buffer::new();
    for &value in [time].iter().chain(values) {
        // Adding zero turns −0 into 0.
        match T::PRECISION {
            Precision::Dd => *row += &format!("{:e}", value + 0.0),
            _ => *row += buffer.format(value.to_f64() + 0.0),
        }
        row.push(' ');
    }
    row.pop();
    row.push('\n');
}

pub fn place(observer: Observer) -> String {
    match observer {
        Observer::At(rstar) => format!("r* = {rstar}"),
        Observer::Horizon => "the horizon".into(),
        _ => "null infinity".into(),
    }
}

fn file_names(mode: Mode, observer: Observer) -> [String; 2] {
    ["h", "psi4"].map(|quantity| mode_file(quantity, mode, observer))
}

/// Turns samples into rows.
pub struct Writer<'a> {
    job: &'a Job,
    pub spool: Spool<'a>,
    row: String,
    /// The names of the files of strain and ψ₄ at null infinity, for each mode.
    names: Vec<[String; 2]>,
}

impl<'a> Writer<'a> {
    pub fn new(job: &'a Job, folder: &'a Folder, lengths: &BTreeMap<String, u64>) -> Self {
        let names = job.study.modes().iter().map(|&mode| file_names(mode, Observer::Scri));
        let (spool, row) = (Spool::new(folder, lengths), String::new());
        Self { job, spool, row, names: names.collect() }
    }

    fn put(
        &mut self,
        name: &str,
        content: impl FnOnce() -> String,
        columns: &str,
    ) -> Result<(), Failure> {
        self.spool.append(name, || header(self.job, &content(), columns), &self.row)
    }

    pub fn push<T: Scalar>(&mut self, sample: &Sample<'_, T>) -> Result<(), Failure> {
        if self.job.is_tail {
            return self.tail(sample);
        }
        let (options, observer) = (&self.job.waves, sample.observer);
        let wants_psi4 = options.psi4 || options.format.iter().any(|&format| format != Format::Sxs);
        for (wave, at_scri) in sample.waves.iter().zip(&self.names) {
            let names = match observer {
                Observer::Scri => at_scri,
                _ => &file_names(wave.mode, observer),
            };
            let mut put = |name: &str, symbol: &str, value: Complex<T>| {
                format_row(&mut self.row, sample.time, &[value.re, value.im]);
                let (l, m) = (wave.mode.l(), wave.mode.m());
                let content = || format!("{symbol} for l = {l}, m = {m}, at {}", place(observer));
                self.spool.append(name, || header(self.job, &content(), "u re im"), &self.row)
            };
            put(&names[0], "R h_lm/mu", wave.strain())?;
            if wants_psi4 {
                put(&names[1], "R M^2 psi4_lm/mu", wave.psi4())?;
            }
        }
        if observer != Observer::Scri {
            return Ok(());
        }
        let waves: Vec<Wave> = sample.waves.iter().map(Wave::to_f64).collect();
        let sum = |flux: fn(&Wave) -> f64| waves.iter().map(flux).sum::<f64>();
        let (time, momentum) = (sample.time.to_f64(), momentum_flux(&waves)?);
        format_row(
            &mut self.row,
            time,
            &[sum(Wave::energy_flux), sum(Wave::angular_momentum_flux), momentum.re, momentum.im],
        );
        let content = || {
            "fluxes of energy, angular and linear momentum at null infinity, over the modes evolved"
                .into()
        };
        self.put("fluxes.txt", content, "u edot jdot pdot_x pdot_y")?;

        let Some([inclination, azimuth]) = self.job.direction else { return Ok(()) };
        let (h, units) = (polarisations(&waves, inclination, azimuth)?, self.job.units);
        let (seconds, scale) = units.map_or((1.0, 1.0), |units| (units.time, units.strain));
        format_row(&mut self.row, time * seconds, &[h.plus * scale, h.cross * scale]);
        let what =
            if units.is_some() { "the strain itself against u in seconds" } else { "R h/mu" };
        self.put(
            "polarisations.txt",
            || format!("{what}, at inclination = {inclination}, azimuth = {azimuth}"),
            "u h_plus h_cross",
        )
    }

    /// Keeps the strain of the second run of `--check`.
    pub fn push_finer<T: Scalar>(&mut self, sample: &Sample<'_, T>) -> Result<(), Failure> {
        if self.job.is_tail || sample.observer != Observer::Scri {
            return Ok(());
        }
        for wave in sample.waves {
            let strain = wave.strain();
            format_row(
                &mut self.row,
                sample.time.to_f64(),
                &[strain.re.to_f64(), strain.im.to_f64()],
            );
            self.spool.append(&finer_file(wave.mode), String::new, &self.row)?;
        }
        Ok(())
    }

    fn tail<T: Scalar>(&mut self, sample: &Sample<'_, T>) -> Result<(), Failure> {
        let point = sample.tail_point();
        format_row(&mut self.row, sample.time, &[point.psi, point.pi, sample.waves[0].time]);
        self.row.pop();
        self.row += &point.power.map_or(" nan\n".into(), |power| format!(" {power:e}\n"));
        let content = || {
            format!(
                "the master function at {}. own_time is v = t + r* at the horizon and u elsewhere. \
                 power is u Pi/Psi at null infinity and tau Pi/Psi elsewhere, or nan where Psi and \
                 Pi are lost in round-off",
                place(sample.observer)
            )
        };
        self.put(&tail_file(sample.observer), content, "tau psi pi own_time power")
    }

    /// Writes the worldline, finely enough and for long enough to give back the waves.
    pub fn trajectory<T: Scalar>(&mut self) -> Result<(), Failure> {
        // A plunge that is wanted whole ends by itself.
        let study = &self.job.study;
        let plunges = study.config().domain.plunge && self.job.common().t_end.is_none();
        let end = if plunges { f64::INFINITY } else { study.duration() };
        let Some(mut worldline) = self.job.study.worldline::<T>()? else { return Ok(()) };
        let (start, dt_out) = (self.job.study.config().start_time, self.job.common().dt_out);
        let spacing = dt_out / (dt_out / 0.5).ceil();
        // The first row is at the start itself, and the second not too close to it.
        let (mut time, mut row) = (T::from(start), (start / spacing + 0.5).ceil());
        loop {
            let particle = worldline.at(time)?;
            let values =
                [particle.radius(), particle.phi, particle.rstar, particle.p_rstar, particle.p_phi];
            format_row(&mut self.row, time, &values);
            let content = || {
                "the particle, with momenta per unit mass; rows before t = 0 are the lead-in".into()
            };
            self.put("trajectory.txt", content, "t r phi rstar p_rstar p_phi")?;
            let rstar = particle.rstar.to_f64();
            if rstar < -50.0 || time.to_f64() - rstar > end + 10.0 {
                return Ok(());
            }
            time = T::from(row * spacing);
            row += 1.0;
            // On a long way in from afar, fewer rows describe the motion as well.
            if study.config().extrapolates_start && row < 0.0 {
                row += (0.002 * rstar / spacing).min(-0.002 * row).floor();
            }
        }
    }
}
