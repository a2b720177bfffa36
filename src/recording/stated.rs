//! What a header says of how the recording was made.

use super::Recording;
use crate::text;
use serde::{Deserialize, Serialize};

/// A recording with what its header says of how it was made. [`open_described`](crate::formats::open_described) gives one.
#[non_exhaustive]
pub struct Described {
    pub recording: Recording,
    pub stated: Stated,
    /// When an EDF or BDF file says that it starts, in days from an arbitrary one. It serves to put visits in order, and
    /// is shown and saved nowhere.
    pub day: Option<f64>,
}

/// The filters and the reference as a file states them, which the signal may not bear out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Stated {
    /// In hertz; 0 for an amplifier that passes direct current. Of several on the brain channels, the highest.
    pub high_pass: Option<f64>,
    /// In hertz. Of several, the lowest.
    pub low_pass: Option<f64>,
    /// What the EEG was measured against.
    pub reference: Option<String>,
}

impl Stated {
    /// Takes in one more filter, or another channel's. What can be no cut-off is passed over.
    pub(crate) fn add_filters(&mut self, high_pass: Option<f64>, low_pass: Option<f64>) {
        const HIGHEST: f64 = 1e6;
        // Headers hold these in single precision, which makes 0.1 into 0.10000000149.
        let tidy = |hertz: f64| text::significant(hertz, 6).parse().unwrap_or(hertz);
        let high_pass = high_pass.filter(|hertz| (0.0..HIGHEST).contains(hertz)).map(tidy);
        let low_pass = low_pass.filter(|&hertz| hertz > 0.0 && hertz < HIGHEST).map(tidy);
        self.high_pass = self.high_pass.into_iter().chain(high_pass).reduce(f64::max);
        self.low_pass = self.low_pass.into_iter().chain(low_pass).reduce(f64::min);
    }

    /// Such as `high-pass 0.1 Hz, low-pass 70 Hz, reference Cz`; empty if nothing is stated.
    pub fn in_words(&self) -> String {
        let high_pass = |hertz: f64| {
            if hertz == 0.0 { "no high-pass".to_owned() } else { format!("high-pass {} Hz", text::number(hertz)) }
        };
        let parts = [
            self.high_pass.map(high_pass),
            self.low_pass.map(|hertz| format!("low-pass {} Hz", text::number(hertz))),
            self.reference.as_ref().map(|name| format!("reference {}", text::shortened(name, 60))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// The cut-off in hertz of a high-pass that is given as a time constant.
pub(crate) fn of_time_constant(seconds: f64) -> f64 {
    if seconds > 0.0 { 1.0 / (std::f64::consts::TAU * seconds) } else { 0.0 }
}
