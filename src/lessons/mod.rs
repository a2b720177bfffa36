//! Short lessons: each is a question, some sliders, and figures that the real measures draw.

mod choices;
mod entropies;
mod events;
mod signals;
mod sources;
mod statistics;

#[cfg(target_arch = "wasm32")]
pub(crate) use statistics::simulated_values;
pub use statistics::{CHILDREN, simulated_value};

use crate::figures::lines::Line;
use crate::figures::{Chart, Drawing};
use crate::numeric::random::Random;
use crate::numeric::{argmax, standardised};
use crate::prepare::{Preparation, Spatial, Steps, Stream};
use crate::problem::{Problem, Result};
use crate::recording::{Recording, positions};
use crate::signal::resample;
use serde::{Deserialize, Serialize};

/// Every lesson, in the order that they are taught.
pub fn all() -> &'static [Lesson] {
    static ALL: std::sync::LazyLock<Vec<Lesson>> = std::sync::LazyLock::new(|| {
        LESSONS
            .into_iter()
            .chain([
                choices::REFERENCE,
                choices::SLOPE,
                choices::ANALYSES,
                events::AVERAGING,
                events::MAPS_IN_TURN,
                sources::DIPOLE,
            ])
            .collect()
    });
    &ALL
}

/// The first nine of [`all`].
pub const LESSONS: [Lesson; 9] = [
    entropies::REGULARITY,
    entropies::FUZZINESS,
    entropies::PHRASES,
    signals::SPECTRA,
    signals::CONNECTION,
    signals::STATIONARITY,
    signals::ARTIFACTS,
    statistics::COMPARISONS,
    statistics::STUDIES,
];

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Lesson {
    /// In its link.
    pub name: &'static str,
    pub title: &'static str,
    pub question: &'static str,
    pub explanation: &'static str,
    pub to_try: &'static str,
    /// What the learner's own recording stands in for, if it can.
    pub own: Option<&'static str>,
    pub sliders: &'static [Slider],
    /// For the first sliders, a name for each step, where a number would say nothing.
    named_steps: &'static [&'static [&'static str]],
    #[serde(skip)]
    draw: fn(&[f64], Option<&Given>) -> Sketch,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Slider {
    pub key: &'static str,
    pub label: &'static str,
    pub least: f64,
    pub most: f64,
    pub step: f64,
    pub default: f64,
}

const fn slider(key: &'static str, label: &'static str, [least, most, step]: [f64; 3], default: f64) -> Slider {
    Slider { key, label, least, most, step, default }
}

/// A channel of the learner's recording, or a value for each simulated child and then any for their surrogates.
#[derive(Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Given {
    pub values: Vec<f64>,
}

/// A learner's signal is brought to this rate and needs this many samples.
const RATE: f64 = 100.0;
const FEWEST_SAMPLES: usize = 1000;
const MOST_SAMPLES: u64 = 6000;

impl Given {
    /// The start of the longest stretch of the channel nearest the vertex, with that channel's name.
    pub fn of(recording: &Recording) -> Result<(String, Self)> {
        let steps = Steps {
            band_pass: Some((0.5, 45.0)),
            downsample_to: Some(RATE),
            epoch_seconds: Some(FEWEST_SAMPLES as f64 / RATE),
            ..Steps::default()
        };
        let preparation = Preparation::fit(recording, &steps).map_err(|problem| Problem {
            remedy: "A lesson needs ten seconds of EEG or MEG without a gap.".into(),
            ..problem
        })?;
        let row = positions::nearest_vertex(&preparation.sensors, |row| preparation.sensors[row].is_marked_bad);
        let stretch = argmax(preparation.stretches.iter().map(|stretch| stretch.samples as f64));
        let stream = Stream { recording, preparation: &preparation, spatial: &Spatial::default() };
        let read = stream
            .read(row..row + 1, stretch, 0..preparation.stretches[stretch].samples.min(MOST_SAMPLES), &[])?
            .remove(0)
            .0;
        // A slower recording keeps its rate in preparation.
        let step = preparation.applied.rate / RATE;
        let values = resample::at(
            &read,
            (0..(read.len() as f64 / step).round().min(MOST_SAMPLES as f64) as usize)
                .map(|sample| sample as f64 * step),
        );
        Ok((preparation.sensors[row].name.clone(), Self { values }))
    }
}

#[derive(Serialize)]
pub struct Shown {
    /// Each with its caption.
    pub figures: Vec<(String, Drawing)>,
    /// Each name with its value as it is written.
    pub readings: Vec<(String, String)>,
}

/// A [`Shown`] whose figures have no size yet.
pub(crate) struct Sketch {
    pub figures: Vec<(String, Chart)>,
    pub readings: Vec<(String, String)>,
}

impl Lesson {
    /// A setting that is absent or beyond its slider is brought within it.
    pub fn show(&self, settings: &[f64], given: Option<&Given>) -> Shown {
        let Sketch { figures, readings } = self.sketch(settings, given);
        Shown { figures: figures.into_iter().map(|(caption, chart)| (caption, chart.drawing())).collect(), readings }
    }

    pub(crate) fn sketch(&self, settings: &[f64], given: Option<&Given>) -> Sketch {
        let within = |(index, slider): (usize, &Slider)| {
            settings
                .get(index)
                .filter(|value| value.is_finite())
                .map_or(slider.default, |value| value.clamp(slider.least, slider.most))
        };
        (self.draw)(&self.sliders.iter().enumerate().map(within).collect::<Vec<_>>(), given)
    }
}

fn reading(name: &str, value: Option<f64>) -> (String, String) {
    (
        name.to_owned(),
        value.filter(|value| value.is_finite()).map_or("undefined".into(), |value| {
            if value.fract() == 0.0 { value.to_string() } else { format!("{value:.3}") }
        }),
    )
}

/// With mean 0 and SD 1.
fn scaled(signal: &[f64]) -> Vec<f64> {
    standardised(signal).unwrap_or_else(|| vec![0.0; signal.len()])
}

fn noise(length: usize, seed: u64) -> Vec<f64> {
    Random::seeded(seed).normals(length)
}

/// Up to `length` samples of the learner's signal, or else what `made` gives.
fn own_or(given: Option<&Given>, length: usize, made: impl FnOnce(usize) -> Vec<f64>) -> Vec<f64> {
    let own = given.filter(|given| given.values.len() >= FEWEST_SAMPLES);
    scaled(&own.map_or_else(|| made(length), |given| given.values.iter().copied().take(length).collect()))
}

/// Noise through a resonator.
fn rhythm(hertz: f64, length: usize, seed: u64) -> Vec<f64> {
    const DAMPING: f64 = 0.93;
    let (feedback, mut last) = (2.0 * DAMPING * libm::cos(std::f64::consts::TAU * hertz / RATE), [0.0; 2]);
    let next = |push: f64| {
        last = [feedback * last[0] - DAMPING * DAMPING * last[1] + push, last[0]];
        last[0]
    };
    scaled(&noise(length, seed).into_iter().map(next).collect::<Vec<_>>())
}

/// `share` of the variance comes from the second signal.
fn blend(first: &[f64], second: &[f64], share: f64) -> Vec<f64> {
    scaled(&first.iter().zip(second).map(|(a, b)| (1.0 - share).sqrt() * a + share.sqrt() * b).collect::<Vec<_>>())
}

/// Against time, with `step` between samples.
fn trace(name: &str, signal: &[f64], step: f64) -> Line {
    Line {
        name: name.into(),
        points: signal.iter().enumerate().map(|(index, &value)| (index as f64 * step, value)).collect(),
        ..Line::default()
    }
}
