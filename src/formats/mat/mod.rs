//! MATLAB files of any version since 5: an EEGLAB dataset, a FieldTrip structure, or a matrix of samples with its rate and
//! names if they are saved beside it.

mod compressed;
mod eeglab;
mod elements;
mod fieldtrip;
mod hdf5;
mod value;

use super::{Assumptions, Format, Input, Place, RATES, not_a_recording, sheet};
use crate::problem::{Result, warning};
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

fn read(Input { place, source, head, assumptions }: &Input) -> Result<Recording> {
    let variables = if is_hdf5(head) { hdf5::variables(source.clone())? } else { elements::variables(source.clone())? };
    match (variables.having(&eeglab::FIELDS), variables.having(&fieldtrip::FIELDS)) {
        (Some(set), _) => eeglab::read(set, place),
        (_, Some(data)) => fieldtrip::read(data),
        _ => largest_matrix(&variables, place, assumptions),
    }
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
    let rivals = matrices()
        .filter(|(other, rival)| *other != name && rival.shape.len() == 2 && rival.count() > matrix.count() / 4);
    let others = text::list(rivals.map(|(name, _)| place.quote(name)));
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
