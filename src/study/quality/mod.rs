//! The figures by which recordings' quality is compared, whatever the recipe, and the flags that they raise.

mod flags;
pub(crate) mod traits;

pub use flags::{Assessment, Flag, assess};

use super::{Outcome, Summary};
use crate::cleaning::ica::Class;
use crate::numeric::{finite, mean, median, present};
use crate::recording::{Stated, Unit, labels};
use crate::signal::spectrum::bins_within;
use serde::{Deserialize, Serialize};

/// In hertz. Muscle is judged by the first band against the second. Both lie below the mains.
const MUSCLE_BAND: (f64, f64) = (25.0, 45.0);
const BRAIN_BAND: (f64, f64) = (2.0, 25.0);
const THUMBNAIL_HERTZ: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct QualityFigures {
    pub seconds: f64,
    pub epoch_seconds: f64,
    pub epochs: usize,
    pub kept: usize,
    /// For their signal. The recipe has no use for the rest, such as those of another condition.
    pub rejected: usize,
    pub channels: usize,
    pub bad_channels: usize,
    pub components: usize,
    pub components_removed: usize,
    /// By the rules, whether or not they were removed.
    pub artifact_components: usize,
    /// The root mean square of the analysed signal, over the kept epochs and the good sensors of the first kind.
    pub amplitude: Option<f64>,
    /// Where that is of parcels, the median electrode's.
    pub electrode_volts: Option<f64>,
    /// That of the largest region, over that of the middle one.
    pub unevenness: Option<f64>,
    pub unit: Option<Unit>,
    /// The height of the mains peak over the spectrum beside it, as recorded.
    pub mains_db: Option<f64>,
    /// The mean density at 25–45 Hz over that at 2–25 Hz, as recorded.
    pub muscle_db: Option<f64>,
    /// The analysed signal's log₁₀ density at each whole hertz from 1, in its customary unit.
    pub spectrum: Vec<Option<f32>>,
    /// As recorded, in hertz.
    pub sampling_rate: f64,
    /// The reference that the channels' labels name.
    pub labelled_reference: Option<String>,
}

/// The root mean square of a signal with this density.
fn amplitude(frequencies: &[f64], density: &[f64]) -> f64 {
    let spacing = frequencies.get(1).map_or(f64::NAN, |second| second - frequencies[0]);
    (density.iter().sum::<f64>() * spacing).sqrt()
}

impl QualityFigures {
    pub fn of(Outcome { summary, detail }: &Outcome) -> Self {
        let cleaning = &detail.cleaning;
        let in_volts = cleaning.source_fit().filter(|fitted| fitted.electrodes[0].unit == Unit::Volt);
        Self {
            rejected: cleaning.rejected,
            artifact_components: cleaning.suggestions.iter().filter(|own| own.class != Class::Unclassified).count(),
            electrode_volts: in_volts
                .and_then(|_| finite(amplitude(&cleaning.survey.frequencies, &cleaning.survey.density))),
            ..Self::of_summary(summary, cleaning.channels.len())
        }
    }

    /// All but what only the detail has: the counts of rejected epochs and of artifacts, and the electrodes' amplitude.
    pub(crate) fn of_summary(summary: &Summary, channels: usize) -> Self {
        let Summary { quality, spectra, .. } = summary;
        let whole = summary.regions.iter().position(|(name, _)| name == "all").unwrap_or(0);
        let unit = summary.regions.get(whole).and_then(|(_, rows)| summary.sensors.get(*rows.first()?));
        let unit = unit.map(|sensor| sensor.unit.clone());
        let amplitude = |density: &Vec<f64>| amplitude(&spectra.frequencies, density);
        // The first kind's regions come before its whole head.
        let regions = present(spectra.densities.iter().take(whole).map(amplitude));
        let largest = regions.iter().copied().reduce(f64::max).filter(|_| regions.len() > 2);

        let recorded = &quality.recorded;
        let level = |(low, high): (f64, f64)| mean(&recorded.density[bins_within(&recorded.frequencies, low, high)]);
        let factor = unit.as_ref().map_or(1.0, |unit| unit.customary().1);
        let thumbnail = |hertz: usize| {
            let bins = bins_within(&spectra.frequencies, hertz as f64 - 0.5, hertz as f64 + 0.5);
            finite(libm::log10(mean(&spectra.densities.get(whole)?[bins]) * factor * factor)).map(|level| level as f32)
        };
        Self {
            seconds: summary.facts.seconds,
            epoch_seconds: summary.applied.epoch_seconds(),
            epochs: quality.epochs,
            kept: quality.kept,
            rejected: 0,
            channels,
            bad_channels: quality.bad_channels.len(),
            components: quality.components,
            components_removed: quality.removed.len(),
            artifact_components: 0,
            amplitude: spectra.densities.get(whole).map(amplitude).and_then(finite),
            electrode_volts: None,
            unevenness: largest.and_then(|largest| finite(largest / median(&regions))),
            mains_db: recorded.mains.map(|mains| mains.decibels),
            muscle_db: finite(10.0 * libm::log10(level(MUSCLE_BAND) / level(BRAIN_BAND))),
            spectrum: (1..=THUMBNAIL_HERTZ).map(thumbnail).collect(),
            unit,
            sampling_rate: summary.applied.recorded_rate,
            labelled_reference: labels::referencing(&summary.facts.channels),
        }
    }

    /// Such as `12.3 µV`.
    pub fn amplitude_in_words(&self) -> Option<String> {
        let (symbol, factor) = self.unit.as_ref()?.customary();
        Some(format!("{} {symbol}", crate::text::significant(self.amplitude? * factor, 3)))
    }
}

/// What a person concluded about a recording as a whole.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Review {
    pub is_reviewed: bool,
    /// Why it is left out of the results.
    pub excluded: Option<String>,
}

/// What a study knows of a recording's quality beside its outcome.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct QualityNotes {
    pub stated: Stated,
    pub review: Review,
    /// Under codes, which have no paths: a number that the recordings of one folder share.
    pub folder: Option<String>,
}
