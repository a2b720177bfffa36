//! Values between samples, by a Kaiser-windowed sinc.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// Samples each way that a value depends on.
pub const REACH: usize = 32;
const PHASES: usize = 1024;
/// Gives about 100 dB of rejection, up to 0.45 of the rate.
const KAISER_BETA: f64 = 10.0;

/// For each fraction of a sample, the weights of the samples around it.
static WEIGHTS: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    let bessel = |x: f64| (1..40).rev().fold(1.0, |sum, k| 1.0 + sum * x * x / f64::from(4 * k * k));
    let weight = |offset: f64| {
        let sinc = if offset == 0.0 { 1.0 } else { libm::sin(PI * offset) / (PI * offset) };
        sinc * bessel(KAISER_BETA * (1.0 - (offset / REACH as f64).powi(2)).max(0.0).sqrt())
    };
    let phase = |phase: usize| {
        let weights: Vec<f64> =
            (1..=2 * REACH).map(|k| weight(k as f64 - REACH as f64 - phase as f64 / PHASES as f64)).collect();
        let gain: f64 = weights.iter().sum();
        weights.into_iter().map(|weight| weight / gain).collect()
    };
    (0..=PHASES).map(phase).collect()
});

/// The signal at each of the `places`, which count samples and lie inside it.
pub fn at(signal: &[f64], places: impl Iterator<Item = f64>) -> Vec<f64> {
    let padded = super::fir::reflected(signal, REACH);
    let value = |place: f64| {
        let (sample, phase) = ((place as usize).min(signal.len() - 1), place.fract() * PHASES as f64);
        if phase == 0.0 {
            return signal[sample];
        }
        let [below, above] =
            [0, 1].map(|next| crate::numeric::dot(&WEIGHTS[phase as usize + next], &padded[sample + 1..]));
        below + phase.fract() * (above - below)
    };
    places.map(value).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_sine_is_found_between_its_samples() {
        let sine = |place: f64| libm::sin(2.0 * place);
        let signal: Vec<f64> = (0..300).map(|sample| sine(sample.into())).collect();
        let places = (40..200).map(|step| f64::from(step) * 1.2345);
        assert!(
            super::at(&signal, places.clone())
                .into_iter()
                .zip(places)
                .all(|(value, place)| (value - sine(place)).abs() < 2e-5)
        );
    }
}
