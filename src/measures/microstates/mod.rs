//! Microstates take three steps. Measuring a recording only samples the maps at its [`peaks`] of field power. The cohort's
//! peaks then give the [`Classes`], and those are fitted back to each recording as a [`sequence`].

mod classes;
pub(crate) mod peaks;
pub(crate) mod sequence;

pub(crate) use classes::{COUNTS, Class, Classes, IDEALISED, class_name, idealised_map};

use super::{Definition, Family, Measure, Output, Placing, Setup};
use crate::problem::{Problem, Result};
use crate::recording::{ChannelKind, Unit, labels};
use crate::settings::{Parameter, Shape};

pub(super) const KIND: &str = "microstates";
pub(crate) const FEWEST_CHANNELS: usize = 6;
const MOST_CHANNELS: usize = 1000;

/// The places of its outputs. Only the first is there until the classes are fitted back.
pub(crate) mod output {
    use std::ops::Range;

    /// For each channel, a course of its values at the peaks. The first site's marks are the [`Stamp`](super::Stamp).
    pub const PEAKS: usize = 0;
    pub const COVERAGE: usize = 1;
    /// Each site's one mark is the number of its class.
    pub const OF_CLASSES: Range<usize> = 1..5;
    /// For each class, its map as a course over the channels and its likeness to the idealised one as the value.
    pub const MAPS: usize = 8;
    /// One site, whose course is the explained variance by the number of classes, and whose marks count those fitted to.
    pub const FIT: usize = 9;
    /// One site, whose marks are the times at which a run starts and whose course is its class; NaN starts a gap.
    #[cfg(target_arch = "wasm32")]
    pub const SEQUENCE: usize = 10;
}

pub(crate) const MICROSTATES: Definition = Definition {
    kind: KIND,
    title: "Microstates",
    family: Family::Spectral,
    formula: "Up to 1,000 maps at peaks of global field power are taken from each recording, in the average reference of the \
              EEG channels that are good in all. Modified k-means, blind to polarity, finds the classes once for the whole \
              cohort, with each subject weighing the same and no knowledge of groups or conditions. Each sample, or each peak \
              with the samples nearest to it, then takes the class that it correlates with most. A run never crosses a \
              rejected epoch, and the first and the last of each unbroken stretch are left out. Each class has its share of \
              the time, mean duration, runs a second and share of the variance. The sequence has its entropy rate, from words \
              of one to six samples (von Wegner et al. 2017), and the Lempel–Ziv complexity of its order of classes, \
              averaged over pieces of 250 runs.",
    source: "Pascual-Marqui et al. 1995",
    peers: "With samples and the same maps, coverage, duration, occurrence and entropy rate equal pycrostates' with no \
            smoothing. Its explained variance also counts the unlabelled samples in the total. The classes are sites, \
            such as class_A, which tests take in place of regions or channels.",
    parameters: &[
        Parameter::new("classes", "Classes", Shape::Whole(*COUNTS.start() as u32, *COUNTS.end() as u32), "How many maps. The report shows what each number explains.")
            .default("4"),
        Parameter::new(
            "labelling",
            "Labelling of",
            Shape::Word,
            "Each sample by itself, which gives short runs; or the peaks of field power, as in most published durations.",
        )
        .or(&["samples", "peaks"])
        .default("\"samples\""),
        Parameter::new("starts", "Random starts", Shape::Whole(1, 1000), "The best of this many searches is kept.").default("100"),
    ],
    build: |_, _| measure(&Setup::default()),
};

pub(super) fn placing(place: usize) -> Placing {
    match place {
        output::PEAKS => Placing::Unplaced,
        _ if output::OF_CLASSES.contains(&place) => Placing::Classes,
        _ => Placing::WholeHead,
    }
}

/// Identifies a recording's peaks, and the cohort whose classes were fitted back to it. Both are the same in any build.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Stamp {
    pub peaks: f64,
    pub cohort: Option<f64>,
}

impl Stamp {
    /// A hash that a site's marks can hold.
    pub fn hash(values: impl IntoIterator<Item = f64>) -> f64 {
        use sha2::Digest;
        let hash = values.into_iter().fold(sha2::Sha256::new(), |hash, value| hash.chain_update(value.to_le_bytes()));
        hash.finalize()[..6].iter().fold(0.0, |sum, &byte| 256.0 * sum + f64::from(byte))
    }

    pub fn of(outputs: &[Vec<super::Site>]) -> Option<Self> {
        match outputs.get(output::PEAKS)?.first()?.marks[..] {
            [peaks] => Some(Self { peaks, cohort: None }),
            [peaks, cohort] => Some(Self { peaks, cohort: Some(cohort) }),
            _ => None,
        }
    }

    pub fn marks(self) -> Vec<f64> {
        [self.peaks].into_iter().chain(self.cohort).collect()
    }
}

pub(super) fn measure(setup: &Setup) -> Result<Measure> {
    let is_eeg = |&row: &usize| setup.sensors[row].kind == ChannelKind::Eeg;
    let rows = Vec::from_iter((0..setup.sensors.len()).filter(is_eeg));
    if !(FEWEST_CHANNELS..=MOST_CHANNELS).contains(&rows.len()) {
        let cause = format!("it takes {FEWEST_CHANNELS} to {MOST_CHANNELS} EEG channels, and there are {}", rows.len());
        return Err(Problem::new(
            cause,
            if rows.is_empty() {
                "Microstates are of EEG alone. Choose another recipe."
            } else {
                "Choose other channels, or remove the measure."
            },
        ));
    }
    if labels::is_bipolar(setup.sensors) || rows.iter().any(|&row| matches!(setup.sensors[row].unit, Unit::Other(_))) {
        let cause = "it needs voltages against one reference, and not a bipolar montage or a Laplacian";
        return Err(Problem::new(cause, "Choose the average reference, and a recording of single electrodes."));
    }
    let outputs = vec![
        Output::named("", "the maps"),
        Output::named("_coverage", "coverage"),
        Output::named("_duration", "duration").with_unit("s"),
        Output::named("_occurrence", "occurrence").with_unit("1/s"),
        Output::named("_explained_variance", "explained variance"),
        Output::named("_total_explained_variance", "total explained variance"),
        Output::named("_entropy_rate", "entropy rate").with_unit("bits/sample"),
        Output::named("_lempel_ziv", "Lempel–Ziv complexity"),
    ];
    Ok(Measure::new(outputs, move |all| peaks::Sampling::new(all.len(), rows.clone())))
}
