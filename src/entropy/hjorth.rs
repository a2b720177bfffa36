//! Hjorth's (1970) parameters.

use crate::numeric::{finite, variance};

/// Mobility, in radians a sample, and complexity, which is 1 for a sine.
pub fn hjorth(signal: &[f64]) -> [Option<f64>; 2] {
    let differences = |values: &[f64]| Vec::from_iter(values.windows(2).map(|pair| pair[1] - pair[0]));
    let slopes = differences(signal);
    let [of_signal, of_slopes, of_bends] = [signal, &slopes, &differences(&slopes)].map(variance);
    let mobility = (of_slopes / of_signal).sqrt();
    [mobility, (of_bends / of_slopes).sqrt() / mobility].map(finite)
}
