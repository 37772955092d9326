//! The tables of a run: which there are, and what their rows hold.

use serde_json::Value;

use super::conventions::conventions;
use crate::command::job::Job;
use crate::files::failure::Failure;
use crate::files::names::{finer_file, has_psi4, mode_file, tail_file};
use crate::files::spool::Spool;
use crate::study::Sample;
use crate::{
    Complex, Mode, Observer, Particle, Precision, Scalar, Wave, momentum_flux, polarisations,
};

/// The `#` lines of a file, with the names of its columns last.
pub fn header(settings: &Value, content: &str, columns: &str) -> String {
    let (conventions, settings) = (conventions(settings), format!("Settings: {settings}"));
    let title = format!("rwz {}: {content}", env!("CARGO_PKG_VERSION"));
    [&*title]
        .into_iter()
        .chain(conventions)
        .chain([&*settings, columns])
        .map(|line| format!("# {line}\n"))
        .collect()
}

/// Adds a row of `values` to `text`, each with all its digits.
pub fn format_row<T: Scalar>(text: &mut String, values: &[T]) {
    let mut buffer = zmij::Buffer::new();
    for &value in values {
        // Adding zero turns −0 into 0.
        match T::PRECISION {
            _ if value.to_f64().is_nan() => *text += "nan",
            Precision::Dd => *text += &format!("{:e}", value + 0.0),
            _ => *text += buffer.format(value.to_f64() + 0.0),
        }
        text.push(' ');
    }
    text.pop();
    text.push('\n');
}

/// Where rows go: into files, or into memory.
pub trait Sink {
    /// Whether it takes ψ₄ even if the settings do not ask for it.
    const KEEPS_PSI4: bool;

    /// Adds a row to the table `name`, which begins with `header()`.
    fn row<T: Scalar>(
        &mut self,
        name: &str,
        header: &dyn Fn() -> String,
        values: &[T],
    ) -> Result<(), Failure>;
}

impl Sink for Spool<'_> {
    const KEEPS_PSI4: bool = false;

    fn row<T: Scalar>(
        &mut self,
        name: &str,
        header: &dyn Fn() -> String,
        values: &[T],
    ) -> Result<(), Failure> {
        self.append_with(name, header, &|text| format_row(text, values))
    }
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
pub struct Writer<'a, S> {
    job: &'a Job,
    pub sink: S,
    wants_psi4: bool,
    /// The names of the files of strain and ψ₄ at null infinity, for each mode.
    names: Vec<[String; 2]>,
}

impl<'a, S: Sink> Writer<'a, S> {
    pub fn new(job: &'a Job, sink: S) -> Self {
        let names = job.study.modes().iter().map(|&mode| file_names(mode, Observer::Scri));
        let wants_psi4 = S::KEEPS_PSI4 || has_psi4(&job.settings);
        Self { job, sink, wants_psi4, names: names.collect() }
    }

    fn put<T: Scalar>(
        &mut self,
        name: &str,
        content: &dyn Fn() -> String,
        columns: &str,
        values: &[T],
    ) -> Result<(), Failure> {
        self.sink.row(name, &|| header(&self.job.settings, &content(), columns), values)
    }

    pub fn push<T: Scalar>(&mut self, sample: &Sample<'_, T>) -> Result<(), Failure> {
        if self.job.is_tail {
            return self.tail(sample);
        }
        let (settings, observer) = (&self.job.settings, sample.observer);
        for (wave, at_scri) in sample.waves.iter().zip(&self.names) {
            let names = match observer {
                Observer::Scri => at_scri,
                _ => &file_names(wave.mode, observer),
            };
            let mut put = |name: &str, symbol: &str, value: Complex<T>| {
                let (l, m) = (wave.mode.l(), wave.mode.m());
                let content = || format!("{symbol} for l = {l}, m = {m}, at {}", place(observer));
                let row = [sample.time, value.re, value.im];
                self.sink.row(name, &|| header(settings, &content(), "u re im"), &row)
            };
            put(&names[0], "R h_lm/mu", wave.strain())?;
            if self.wants_psi4 {
                put(&names[1], "R M^2 psi4_lm/mu", wave.psi4())?;
            }
        }
        if observer != Observer::Scri {
            return Ok(());
        }
        let waves: Vec<Wave> = sample.waves.iter().map(Wave::to_f64).collect();
        let sum = |flux: fn(&Wave) -> f64| waves.iter().map(flux).sum::<f64>();
        let (time, momentum) = (sample.time.to_f64(), momentum_flux(&waves)?);
        let row = [
            time,
            sum(Wave::energy_flux),
            sum(Wave::angular_momentum_flux),
            momentum.re,
            momentum.im,
        ];
        let content = "fluxes of energy, angular and linear momentum at null infinity, over the modes evolved";
        self.put("fluxes.txt", &|| content.into(), "u edot jdot pdot_x pdot_y", &row)?;

        let Some([inclination, azimuth]) = self.job.direction else { return Ok(()) };
        let (h, units) = (polarisations(&waves, inclination, azimuth)?, self.job.units);
        let (seconds, scale) = units.map_or((1.0, 1.0), |units| (units.time, units.strain));
        let what =
            if units.is_some() { "the strain itself against u in seconds" } else { "R h/mu" };
        self.put(
            "polarisations.txt",
            &|| format!("{what}, at inclination = {inclination}, azimuth = {azimuth}"),
            "u h_plus h_cross",
            &[time * seconds, h.plus * scale, h.cross * scale],
        )
    }

    /// Keeps the strain of the second run of `--check`.
    pub fn push_finer<T: Scalar>(&mut self, sample: &Sample<'_, T>) -> Result<(), Failure> {
        if self.job.is_tail || sample.observer != Observer::Scri {
            return Ok(());
        }
        for wave in sample.waves {
            let strain = wave.strain();
            let row = [sample.time, strain.re, strain.im].map(T::to_f64);
            self.sink.row(&finer_file(wave.mode), &String::new, &row)?;
        }
        Ok(())
    }

    fn tail<T: Scalar>(&mut self, sample: &Sample<'_, T>) -> Result<(), Failure> {
        let point = sample.tail_point();
        let power = point.power.unwrap_or(f64::NAN).into();
        let row = [sample.time, point.psi, point.pi, sample.waves[0].time, power];
        if self.job.common().spin.is_some() {
            let content = || {
                format!(
                    "Teukolsky's Psi at {}. psi and pi are real parts. own_time is v = t + r* at the horizon \
                     and u elsewhere. power is the real part of u Pi/Psi at null infinity and of tau Pi/Psi elsewhere",
                    place(sample.observer)
                )
            };
            let row = [&row[..], &[sample.waves[0].psi.im, sample.waves[0].pi.im]].concat();
            return self.put(
                &tail_file(sample.observer),
                &content,
                "tau psi pi own_time power psi_im pi_im",
                &row,
            );
        }
        let content = || {
            format!(
                "the master function at {}. own_time is v = t + r* at the horizon and u elsewhere. \
                 power is u Pi/Psi at null infinity and tau Pi/Psi elsewhere, or nan where Psi and \
                 Pi are lost in round-off",
                place(sample.observer)
            )
        };
        self.put(&tail_file(sample.observer), &content, "tau psi pi own_time power", &row)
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
        let hole = study.config().scheme.hole;
        let deepest = crate::source::fade(hole).start() - 3.0;
        // The first row is at the start itself, and the second not too close to it.
        let (mut time, mut row) = (T::from(start), (start / spacing + 0.5).ceil());
        loop {
            let particle = worldline.at(time)?;
            let Particle { rstar, phi, p_rstar, p_phi } = particle;
            let values = [time, hole.radius_at(rstar), phi, rstar, p_rstar, p_phi];
            let content =
                "the particle, with momenta per unit mass; rows before t = 0 are the lead-in";
            self.put("trajectory.txt", &|| content.into(), "t r phi rstar p_rstar p_phi", &values)?;
            let rstar = particle.rstar.to_f64();
            if rstar < deepest || time.to_f64() - rstar > end + 10.0 {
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
