//! What a reader sets: the montage, the display filters, and which other channels are shown.

use super::Montage;
use crate::prepare::HIGHEST_SHARE;
use crate::signal::fir::Fir;
use crate::text;
use serde::{Deserialize, Serialize};

/// A lower high-pass would read minutes of signal for each page.
const LOWEST_HERTZ: f64 = 0.05;
const NOTCH_WIDTH_HERTZ: f64 = 1.0;

/// It names channels, so that it suits any recording. A name that a recording lacks is passed over.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Display {
    pub montage: Montage,
    pub filters: Filters,
    /// Channels to show below the montage, beside the ECG, EOG and EMG.
    pub shown: Vec<String>,
    /// Those of the ECG, EOG and EMG that are not to be shown.
    pub hidden: Vec<String>,
    /// Channels that are marked, and stay out of an average or a Laplacian.
    pub bad: Vec<String>,
}

impl Display {
    /// With no filters.
    pub fn of(montage: Montage) -> Self {
        Self { montage, ..Self::default() }
    }

    /// What a routine EEG is first read in.
    pub fn clinical() -> Self {
        Self { filters: Filters::new(Some(1.0), Some(70.0), None), ..Self::of(Montage::DoubleBanana) }
    }
}

/// In hertz. They are MNE-Python's default zero-phase filters, so each cut-off is the edge of the pass band.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Filters {
    pub high_pass: Option<f64>,
    pub low_pass: Option<f64>,
    pub notch: Option<f64>,
}

impl Filters {
    pub fn new(high_pass: Option<f64>, low_pass: Option<f64>, notch: Option<f64>) -> Self {
        Self { high_pass, low_pass, notch }
    }

    /// Those that a signal at this rate can have.
    pub(super) fn at(self, rate: f64) -> Self {
        let highest = HIGHEST_SHARE * rate;
        let low_pass = self.low_pass.filter(|hertz| (1.0..=highest).contains(hertz));
        Self {
            high_pass: self.high_pass.filter(|hertz| (LOWEST_HERTZ..low_pass.unwrap_or(highest)).contains(hertz)),
            low_pass,
            notch: self.notch.filter(|hertz| (2.0..rate / 2.0 - NOTCH_WIDTH_HERTZ).contains(hertz)),
        }
    }

    /// Says which of them a signal at this rate goes without.
    pub(super) fn left_out_at(self, rate: f64) -> Option<String> {
        let kept = self.at(rate).named();
        let lost = text::list(self.named().into_iter().filter(|name| !kept.contains(name)));
        (!lost.is_empty()).then(|| format!("A signal at {} cannot have the {lost}.", text::hertz(rate)))
    }

    pub(super) fn fir(self, rate: f64) -> Fir {
        let Self { high_pass, low_pass, notch } = self.at(rate);
        let band = match (high_pass, low_pass) {
            (low, Some(high)) => Fir::band_pass(low.unwrap_or(0.0), high, rate),
            (Some(low), None) => Fir::high_pass(low, rate),
            (None, None) => Fir::identity(),
        };
        Fir::notch(notch, NOTCH_WIDTH_HERTZ, rate).then(&band)
    }

    /// Such as `1 Hz high-pass`.
    pub(crate) fn named(self) -> Vec<String> {
        let all = [(self.high_pass, "high-pass"), (self.low_pass, "low-pass"), (self.notch, "notch")];
        all.into_iter().filter_map(|(hertz, name)| Some(format!("{} {name}", text::hertz(hertz?)))).collect()
    }
}
