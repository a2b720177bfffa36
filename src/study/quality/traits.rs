//! The columns of `quality.csv` that can differ between groups, and so are checked and can be covariates.

use super::{QualityFigures, QualityNotes};
use crate::recording::Stated;
use crate::study::Member;
use crate::study::design::words;
use crate::text;

pub(crate) struct Recorded<'a> {
    pub figures: &'a QualityFigures,
    pub stated: &'a Stated,
    /// See [`folders`].
    pub folder: &'a str,
}

pub(crate) enum Reading {
    Number(fn(&Recorded) -> Option<f64>),
    /// A setting of the acquisition. Not being stated is a value too.
    Setting(fn(&Recorded) -> Option<String>),
}

pub(crate) struct Trait {
    /// In `quality.csv`.
    pub column: &'static str,
    /// In a sentence.
    pub words: &'static str,
    pub reading: Reading,
    /// Whether every finding is checked against it.
    pub is_checked: bool,
}

pub(crate) const UNIT: &str = "unit";
pub(crate) const AMPLITUDE: &str = "amplitude";
pub(crate) const EPOCH_SECONDS: &str = "epoch_seconds";
pub(crate) const KEPT: &str = "kept";

const fn number(column: &'static str, words: &'static str, read: fn(&Recorded) -> Option<f64>) -> Trait {
    Trait { column, words, reading: Reading::Number(read), is_checked: true }
}

const fn setting(column: &'static str, words: &'static str, read: fn(&Recorded) -> Option<String>) -> Trait {
    Trait { column, words, reading: Reading::Setting(read), is_checked: true }
}

const fn unchecked(own: Trait) -> Trait {
    Trait { is_checked: false, ..own }
}

pub(crate) const TRAITS: &[Trait] = &[
    setting("high_pass", "the stated high-pass filter", |own| own.stated.high_pass.map(text::hertz)),
    setting("low_pass", "the stated low-pass filter", |own| own.stated.low_pass.map(text::hertz)),
    setting("sampling_rate", "the sampling rate", |own| Some(text::hertz(own.figures.sampling_rate.round()))),
    setting("reference", "the recorded reference", |own| own.reference()),
    setting(UNIT, "the unit", |own| Some(own.figures.unit.as_ref()?.symbol().to_owned())),
    setting("folder", "the folder", |own| Some(own.folder.to_owned()).filter(|folder| !folder.is_empty())),
    setting("channels", "the number of channels", |own| Some(text::count(own.figures.channels, "channel"))),
    number(AMPLITUDE, "amplitude", |own| own.figures.amplitude),
    number("mains_db", "mains noise", |own| own.figures.mains_db),
    number("muscle_db", "muscle activity", |own| own.figures.muscle_db),
    number("seconds", "recording length", |own| Some(own.figures.seconds)),
    number(EPOCH_SECONDS, "epoch length", |own| Some(own.figures.epoch_seconds)),
    number(KEPT, "the number of epochs kept", |own| Some(own.figures.kept as f64)),
    unchecked(number("epochs", "the number of epochs", |own| Some(own.figures.epochs as f64))),
    unchecked(number("bad_channels", "the number of bad channels", |own| Some(own.figures.bad_channels as f64))),
    unchecked(number("components_removed", "the number of components removed", |own| {
        Some(own.figures.components_removed as f64)
    })),
];

impl Recorded<'_> {
    /// As the header states it, or else the channels' labels.
    pub fn reference(&self) -> Option<String> {
        self.stated.reference.as_ref().or(self.figures.labelled_reference.as_ref()).map(|name| name.to_uppercase())
    }
}

/// Each recording's folders, but for those that are named after its subject, group or condition.
pub(crate) fn folders(recordings: &[(&Member, &QualityNotes)]) -> Vec<String> {
    let all: Vec<Vec<&str>> =
        recordings.iter().map(|(member, _)| member.recording.rsplit('/').skip(1).collect::<Vec<_>>()).collect();
    // Beside a folder of controls are those of the other groups, whatever the groups are now called.
    let names_groups =
        |height: usize| all.iter().any(|own| own.get(height).is_some_and(|name| words::names_a_baseline(name)));
    let group_heights: Vec<bool> = (0..all.iter().map(Vec::len).max().unwrap_or(0)).map(names_groups).collect();
    let of = |((member, notes), own): (&(&Member, &QualityNotes), &Vec<&str>)| {
        let is_a_label = |folder: &str| {
            let folder = folder.to_lowercase();
            let labels = [&member.subject, &member.group, &member.condition].map(|label| label.to_lowercase());
            labels.iter().any(|label| *label == folder || (label.len() > 1 && folder.contains(label)))
        };
        let kept = own.iter().zip(&group_heights).filter(|(folder, is_group)| !**is_group && !is_a_label(folder));
        notes.folder.clone().unwrap_or_else(|| kept.map(|(folder, _)| *folder).rev().collect::<Vec<_>>().join("/"))
    };
    recordings.iter().zip(&all).map(of).collect()
}
