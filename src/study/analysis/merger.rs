//! One mode's results of a plunge: its peak, and the frequency and amplitudes of its ringdown.

use super::amplitudes::{Amplitude, Spectrum};
use super::quasinormal::Ringdown;
use crate::study::report::Figures;
use crate::{Complex, Hole, Mode, Peak, PeakFinder, Wave};

/// Has `finder` forget its maximum if the amplitude rises again before the light ring. It is then
/// left with the peak of the last approach, even if that of an earlier periapsis was higher.
pub(super) fn forget_earlier_peaks(finder: &mut PeakFinder, wave: &Wave, light_ring: f64) {
    /// The earliest peak of a merger, that of (2,2), comes some 3 M before the light ring.
    const MARGIN: f64 = 8.0;
    if wave.time < light_ring - MARGIN && (wave.psi.conj() * wave.pi).re > 0.0 {
        finder.highest = None;
    }
}

pub(super) fn report_peak(peak: Option<Peak>, figures: &mut Figures) {
    figures.push("peak_time", peak.map(|peak| peak.time));
    figures.push("peak_amplitude", peak.map(|peak| peak.amplitude));
    figures.push("peak_frequency", peak.map(|peak| peak.frequency));
}

/// The amplitudes in the strain of `mode`, from the `ringdown` of its Π and the light ring's time.
pub(super) fn report_amplitudes(
    (hole, mode): (Hole, Mode),
    spectrum: &Spectrum,
    ringdown: Option<(&Ringdown, f64)>,
    figures: &mut Figures,
) {
    let amplitudes =
        ringdown.and_then(|(own, light_ring)| own.amplitudes(hole, spectrum, light_ring));
    let zero = Complex::new(0.0, 0.0);
    let factor = Wave::new(mode, 0.0, [Complex::new(1.0, 0.0), zero, zero]).strain();
    for (index, name) in ["qnm_amplitude", "mirror_amplitude"].into_iter().enumerate() {
        let strain = amplitudes.map(|both| Amplitude {
            value: both[index].value * factor,
            error: both[index].error * factor.norm(),
        });
        let error = strain.map_or(0.0, |own| own.error);
        figures.push_uncertain(&format!("{name}_re"), strain.map(|own| own.value.re), error);
        figures.push_uncertain(&format!("{name}_im"), strain.map(|own| own.value.im), error);
        figures.push(&format!("{name}_error"), strain.map(|own| own.error));
    }
}
