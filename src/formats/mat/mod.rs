//! MATLAB files of any version since 5: an EEGLAB dataset, a FieldTrip structure, or a matrix of samples with its rate and
//! names if they are saved beside it.

mod compressed;
mod eeglab;
mod elements;
mod fieldtrip;
mod hdf5;
mod value;

use super::{Assumptions, Format, Input, Place, RATES, not_a_recording, sheet, unread};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::Recording;
use crate::text;
use value::Value;

const RATE_NAMES: [&str; 10] =
    ["fs", "srate", "sfreq", "fsample", "sr", "rate", "sampling_rate", "samplingrate", "sample_rate", "samplerate"];
const LABEL_NAMES: [&str; 9] =
    ["labels", "label", "channels", "ch_names", "channel_names", "channelnames", "chan_names", "names", "electrodes"];
const TIME_NAMES: [&str; 4] = ["t", "time", "times", "timestamps"];

pub(super) const FORMAT: Format = Format {
    name: "MATLAB, EEGLAB, FieldTrip",
    recognises: |Input { head, .. }| {
        head.starts_with(b"MATLAB 5") || is_hdf5(head) || matches!(head.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI"))
    },
    read,
};

fn is_hdf5(head: &[u8]) -> bool {
    head.starts_with(b"MATLAB 7.3")
}

fn read(input: &Input) -> Result<Recording> {
    let Input { place, source, head, assumptions, .. } = input;
    let variables = if is_hdf5(head) { hdf5::variables(source.clone())? } else { elements::variables(source.clone())? };
    let datasets = variables.having(&eeglab::FIELDS);
    let mut structures = variables.having(&fieldtrip::FIELDS);
    // An average may keep its trials, in one array.
    structures.retain(|(_, data)| data.field("trial").matrix().is_none_or(|trials| trials.shape.len() < 3));
    let mut recording = match (datasets.first(), structures.first()) {
        (Some((_, set)), _) => eeglab::read(set, input)?,
        (_, Some((_, data))) => fieldtrip::read(data)?,
        _ => return unread_structure(&variables).map_or_else(|| largest_matrix(&variables, place, assumptions), Err),
    };
    recording.warnings.extend(others_in_file(&[datasets, structures].concat(), place));
    Ok(recording)
}

/// Names the structures after the first, and the later elements of that.
fn others_in_file(structures: &[(&str, &Value)], place: &Place) -> Option<Warning> {
    let mut names = Vec::new();
    for (name, structure) in structures {
        match structure.each("srate").count().max(structure.each("trial").count()) {
            1 => names.push(place.quote(name)),
            count => names.extend((1..=count).map(|number| place.quote(&format!("{name}({number})")))),
        }
    }
    let (first, others) = names.split_first().filter(|(_, others)| !others.is_empty())?;
    Some(warning!(
        "it holds several recordings. Read {first}, and not {}. To analyse each, save it in a file of its own.",
        text::list(others)
    ))
}

/// Structures whose largest matrix is no recording.
fn unread_structure(variables: &Value) -> Option<Problem> {
    let has = |fields: &[&str]| !variables.having(fields).is_empty();
    if has(&["Nsamples", "Fsample", "channels"]) {
        return Some(unread::named(
            "an SPM M/EEG dataset",
            "Convert it in SPM with data = ftraw(spm_eeg_load(file)), and save that.",
        ));
    }
    let results = ["avg", "trial", "powspctrm", "fourierspctrm", "crsspctrm"];
    results.iter().any(|field| has(&["label", field])).then(|| unread::result("a FieldTrip average or spectrum"))
}

fn largest_matrix(variables: &Value, place: &Place, assumptions: &Assumptions) -> Result<Recording> {
    let mut leaves = Vec::new();
    flatten(variables, &mut leaves);
    let named = |names: &'static [&str]| {
        leaves.iter().filter(|(name, _)| names.contains(&sheet::key(name).as_str())).map(|(_, value)| *value)
    };
    let matrices = || {
        let arrays = leaves.iter().filter_map(|&(name, value)| Some((name, value.matrix()?)));
        arrays.filter(|(name, _)| !TIME_NAMES.contains(&sheet::key(name).as_str()))
    };
    let largest = matrices().rev().max_by_key(|(_, matrix)| matrix.count());
    let (name, matrix) = largest.ok_or_else(|| not_a_recording("it holds no matrix of samples"))?;
    let rate = named(&RATE_NAMES).filter_map(Value::number).find(|rate| RATES.contains(rate));
    // A structure array gives one label in each of its elements.
    let names = |count: usize| {
        let together = named(&LABEL_NAMES).flat_map(Value::strings).collect();
        named(&LABEL_NAMES).map(Value::strings).chain([together]).find(|names| names.len() == count)
    };
    let mut recording = matrix.recording("MAT", rate, names, assumptions)?;
    let rivals = matrices().filter(|(_, rival)| {
        !std::ptr::eq(*rival, matrix) && rival.shape.len() == 2 && rival.count() > matrix.count() / 4
    });
    let (namesakes, rivals): (Vec<_>, Vec<_>) = rivals.partition(|(other, _)| *other == name);
    let namesakes = (!namesakes.is_empty()).then(|| format!("{} more of that name", namesakes.len()));
    let others = text::list(namesakes.into_iter().chain(rivals.into_iter().map(|(name, _)| place.quote(name))));
    recording.warnings.extend((!others.is_empty()).then(|| {
        warning!("read the largest matrix, {}, and not {others}. To analyse another, save it alone.", place.quote(name))
    }));
    Ok(recording)
}

fn flatten<'a>(structure: &'a Value, leaves: &mut Vec<(&'a str, &'a Value)>) {
    let Value::Struct(fields) = structure else { return };
    for (name, value) in fields {
        match value {
            Value::Struct(_) => flatten(value, leaves),
            _ => leaves.push((name, value)),
        }
    }
}
