//! What stands out in a recording: by fixed limits, and against the others of its cohort.

use super::QualityFigures;
use crate::cleaning::most_to_remove;
use crate::numeric::median;
use crate::recording::{Stated, Unit};
use crate::text;
use serde::Serialize;

/// With fewer recordings, there is no "usual".
const FEWEST_RECORDINGS: usize = 5;
/// An outlier lies this many robust SDs from the median.
const DEVIATIONS: f64 = 3.0;
/// The SD of a bell-shaped sample, in median absolute deviations.
const SD_PER_DEVIATION: f64 = 1.4826;
/// The root mean square of scalp EEG lies between these, in volts.
const PLAUSIBLE_VOLTS: std::ops::Range<f64> = 1e-6..100e-6;
const MOST_BAD_CHANNELS: f64 = 0.2;
const FEWEST_KEPT: f64 = 0.5;
/// These flags tell of what cleaning has partly dealt with, or of settings. The others tell of the measured signal.
const MILD: [&str; 5] = ["components", "mains", "muscle", "epoch_length", "filters"];

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Flag {
    /// As `quality.csv` has it.
    pub code: &'static str,
    /// With the figures that raised it.
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Assessment {
    pub flags: Vec<Flag>,
    /// Higher for a worse recording: two for each flag or one for a mild one, and a fraction for how much of it was left out.
    pub badness: f64,
}

/// A figure on which recordings are compared. `value` is in decibels.
struct Compared {
    code: &'static str,
    value: fn(&QualityFigures) -> Option<f64>,
    /// An outlier also lies at least this far from the median, since a uniform cohort has a tiny SD.
    least_decibels: f64,
    flags_low_values: bool,
    words: fn(decibels: f64) -> String,
}

fn decibels(amplitude: Option<f64>) -> Option<f64> {
    crate::numeric::finite(20.0 * libm::log10(amplitude?))
}

fn times(decibels: f64) -> String {
    text::significant(libm::exp10(decibels / 20.0), 2)
}

const COMPARED: [Compared; 4] = [
    Compared {
        code: "amplitude",
        value: |own| decibels(own.amplitude),
        least_decibels: 6.0,
        flags_low_values: true,
        words: |excess| format!("its amplitude is {} times the cohort's usual one", times(excess)),
    },
    Compared {
        code: "uneven",
        value: |own| decibels(own.unevenness),
        least_decibels: 4.0,
        flags_low_values: false,
        words: |excess| format!("one region stands out from the rest {} times as much as is usual", times(excess)),
    },
    Compared {
        code: "mains",
        value: |own| own.mains_db,
        least_decibels: 10.0,
        flags_low_values: false,
        words: |excess| format!("its mains hum is {excess:.0} dB above the cohort's usual one"),
    },
    Compared {
        code: "muscle",
        value: |own| own.muscle_db,
        least_decibels: 5.0,
        flags_low_values: false,
        words: |excess| format!("its share of power above 25 Hz is {excess:.0} dB above the cohort's usual one"),
    },
];

/// One assessment for each recording, which comes with the filters that its header states.
pub fn assess(all: &[(&QualityFigures, &Stated)]) -> Vec<Assessment> {
    let mut flags: Vec<Vec<Flag>> = all.iter().map(|(figures, _)| by_limits(figures)).collect();
    for unit in crate::study::cohort::distinct(all.iter().map(|(figures, _)| &figures.unit)) {
        let alike = || all.iter().enumerate().filter(|(_, (figures, _))| figures.unit == *unit);
        for compared in &COMPARED {
            let values = alike().filter_map(|(index, (figures, _))| Some((index, (compared.value)(figures)?)));
            for (index, excess) in outliers(&values.collect::<Vec<_>>(), compared) {
                flags[index].push(Flag { code: compared.code, text: (compared.words)(excess) });
            }
        }
    }
    let lengths = all.iter().map(|(figures, _)| format!("{} s", text::significant(figures.epoch_seconds, 2)));
    for (index, own, usual) in unlike_most(lengths.collect()) {
        flags[index].push(Flag { code: "epoch_length", text: format!("its epochs last {own}, and most last {usual}") });
    }
    let filters = |(_, stated): &(&QualityFigures, &Stated)| {
        let words = Stated { reference: None, ..(*stated).clone() }.in_words();
        if words.is_empty() { "no filter".to_owned() } else { words }
    };
    for (index, own, usual) in unlike_most(all.iter().map(filters).collect()) {
        flags[index].push(Flag { code: "filters", text: format!("its header states {own}, and most state {usual}") });
    }
    let assessment = |(flags, (figures, _)): (Vec<Flag>, &(&QualityFigures, &Stated))| {
        let lost = [
            (figures.rejected, figures.rejected + figures.kept),
            (figures.bad_channels, figures.channels),
            (figures.components_removed, figures.components),
        ];
        let lost: f64 = lost.iter().map(|&(part, whole)| part as f64 / whole.max(1) as f64).sum();
        let weight: f64 = flags.iter().map(|flag| if MILD.contains(&flag.code) { 1.0 } else { 2.0 }).sum();
        Assessment { badness: weight + lost / 3.0, flags }
    };
    flags.into_iter().zip(all).map(assessment).collect()
}

fn by_limits(figures: &QualityFigures) -> Vec<Flag> {
    let QualityFigures {
        rejected, channels, bad_channels, components, components_removed, artifact_components, ..
    } = *figures;
    let volts = figures.electrode_volts.or(figures.amplitude.filter(|_| figures.unit == Some(Unit::Volt)));
    let is_implausible = volts.is_some_and(|own| !PLAUSIBLE_VOLTS.contains(&own));
    let amplitude = text::significant(1e6 * volts.unwrap_or(0.0), 3);
    let wanted = rejected + figures.kept;
    let checks = [
        (
            "epochs",
            (figures.kept as f64) < FEWEST_KEPT * wanted as f64,
            format!("{rejected} of {wanted} epochs are rejected"),
        ),
        (
            "channels",
            bad_channels as f64 > MOST_BAD_CHANNELS * channels as f64,
            format!("{bad_channels} of {channels} channels are bad"),
        ),
        (
            "components",
            components_removed.max(artifact_components) > most_to_remove(components),
            format!(
                "{artifact_components} of {components} components look like artifacts, and {components_removed} are removed"
            ),
        ),
        ("implausible", is_implausible, format!("its amplitude is {amplitude} µV, where scalp EEG has 1 to 100 µV")),
    ];
    checks.into_iter().filter(|(_, is_raised, _)| *is_raised).map(|(code, _, text)| Flag { code, text }).collect()
}

/// Each outlier's index, and its distance from the median.
fn outliers(values: &[(usize, f64)], compared: &Compared) -> Vec<(usize, f64)> {
    if values.len() < FEWEST_RECORDINGS {
        return Vec::new();
    }
    let usual = median(&Vec::from_iter(values.iter().map(|(_, value)| *value)));
    let spread = SD_PER_DEVIATION * median(&Vec::from_iter(values.iter().map(|(_, value)| (value - usual).abs())));
    let reach = (DEVIATIONS * spread).max(compared.least_decibels);
    let is_outlier = |excess: f64| excess > reach || (compared.flags_low_values && excess < -reach);
    values.iter().map(|&(index, value)| (index, value - usual)).filter(|(_, excess)| is_outlier(*excess)).collect()
}

/// Where more than half are alike: each other one's index, what it has, and what they have.
fn unlike_most(all: Vec<String>) -> Vec<(usize, String, String)> {
    let is_of_most = |own: &&String| 2 * all.iter().filter(|other| other == own).count() > all.len();
    let Some(usual) = crate::study::cohort::distinct(&all).into_iter().find(is_of_most) else { return Vec::new() };
    let others = all.iter().enumerate().filter(|(_, own)| *own != usual);
    others.map(|(index, own)| (index, own.clone(), usual.clone())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    fn cohort(seed: u64, unit: Unit, scale: f64) -> Vec<QualityFigures> {
        let mut random = Random::seeded(seed);
        let figures = |_| QualityFigures {
            epochs: 30,
            kept: 30,
            channels: 19,
            unit: Some(unit.clone()),
            amplitude: Some(scale * random.uniform(10.0, 19.0)),
            mains_db: Some(random.uniform(0.0, 9.0)),
            ..QualityFigures::default()
        };
        (0..20).map(figures).collect()
    }

    fn flagged(all: &[QualityFigures]) -> Vec<(usize, &'static str)> {
        let stated = Stated::default();
        let assessed = assess(&Vec::from_iter(all.iter().map(|figures| (figures, &stated))));
        assessed
            .iter()
            .enumerate()
            .flat_map(|(index, own)| own.flags.iter().map(move |flag| (index, flag.code)))
            .collect()
    }

    #[test]
    fn an_outlier_is_flagged_in_any_unit_and_nobody_else() {
        for (seed, scale) in [(1, 1e-9), (2, 1.0), (3, 1e5)] {
            let mut all = cohort(seed, Unit::Unknown, scale);
            assert_eq!(flagged(&all), []);
            all[3].amplitude = Some(scale * 150.0);
            all[7].amplitude = Some(scale);
            all[9].mains_db = Some(40.0);
            assert_eq!(flagged(&all), [(3, "amplitude"), (7, "amplitude"), (9, "mains")]);
        }
    }

    #[test]
    fn a_cohort_that_is_bad_throughout_is_flagged_where_its_unit_is_known() {
        assert_eq!(flagged(&cohort(1, Unit::Volt, 1e-6)), []);
        assert_eq!(flagged(&cohort(1, Unit::Volt, 1e-4)), Vec::from_iter((0..20).map(|index| (index, "implausible"))));
    }
}
