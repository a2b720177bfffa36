//! A matrix of samples in a level 5 MAT-file (MATLAB's -v6 and -v7), with its rate and names if they are saved beside it.

mod elements;

use super::{Assumptions, Format, RATES, Source, check_channel_count, not_a_recording, sheet};
use crate::problem::{Problem, Result, warning};
use crate::recording::{Channel, Recording, Samples, Segment, Unstated, labels};
use crate::text;
use elements::{Numbers, Value};
use std::ops::Range;

const RATE_NAMES: [&str; 10] =
    ["fs", "srate", "sfreq", "fsample", "sr", "rate", "sampling_rate", "samplingrate", "sample_rate", "samplerate"];
const LABEL_NAMES: [&str; 9] =
    ["labels", "label", "channels", "ch_names", "channel_names", "channelnames", "chan_names", "names", "electrodes"];
const TIME_NAMES: [&str; 4] = ["t", "time", "times", "timestamps"];
const MIN_SAMPLES: u64 = 16;

pub(super) const FORMAT: Format = Format {
    name: "MATLAB matrices",
    recognises: |head| head.starts_with(b"MATLAB 5") || matches!(head.get(124..128), Some(b"\0\x01IM" | b"\x01\0MI")),
    read,
};

fn read(source: Source, assumptions: &Assumptions) -> Result<Recording> {
    let variables = elements::variables(source)?;
    let mut leaves = Vec::new();
    flatten(&variables, &mut leaves);
    let named = |names: &'static [&str]| leaves.iter().filter(|(name, _)| names.contains(&sheet::key(name).as_str()));
    let (name, matrix) = samples_matrix(&leaves)?;
    let (rows, columns) = (matrix.shape[0], matrix.shape[1]);
    let count = rows.min(columns) as usize;
    check_channel_count(count)?;

    let stated_rate = named(&RATE_NAMES).find_map(|(_, value)| match value {
        Value::Numbers(numbers) if numbers.count() == 1 => {
            numbers.read(0, 1).ok()?.pop().filter(|rate| RATES.contains(rate))
        }
        _ => None,
    });
    let rate = stated_rate.map_or_else(|| assumptions.rate_or_ask("the file states no sampling rate"), Ok)?;
    // A structure array, such as EEGLAB's chanlocs, gives one label in each of its elements.
    let all_labels: Vec<String> = named(&LABEL_NAMES).flat_map(|(_, value)| strings(value)).collect();
    let names =
        named(&LABEL_NAMES).map(|(_, value)| strings(value)).chain([all_labels]).find(|names| names.len() == count);
    let name_of =
        |index: usize| names.as_ref().map_or_else(|| labels::numbered_name(index), |names| names[index].clone());
    let channels = (0..count).map(|index| Channel::new(&name_of(index), "", rate)).collect();

    let is_rival = |value: &Value| matches!(value, Value::Numbers(other) if other.shape.len() == 2 && other.count() * 4 > matrix.count());
    let rivals: Vec<_> =
        leaves.iter().filter(|(other, value)| *other != name && !is_time(other) && is_rival(value)).collect();
    let segment = Segment { onset: 0.0, seconds: rows.max(columns) as f64 / rate };
    let mut recording = Recording::new("MAT", channels, vec![segment], Matrix(matrix.clone()));
    recording.unstated = Unstated { rate: stated_rate.is_none(), names: names.is_none() };
    if !rivals.is_empty() {
        let others = text::list(rivals.iter().map(|(name, _)| text::quoted(name)));
        let warning = warning!(
            "read the largest matrix, {}, and not {others}. To analyse another, save it alone.",
            text::quoted(name)
        );
        recording.warnings.push(warning);
    }
    Ok(recording)
}

fn is_time(name: &str) -> bool {
    TIME_NAMES.contains(&sheet::key(name).as_str())
}

fn flatten<'a>(fields: &'a [(String, Value)], leaves: &mut Vec<(&'a str, &'a Value)>) {
    for (name, value) in fields {
        match value {
            Value::Struct(fields) => flatten(fields, leaves),
            _ => leaves.push((name, value)),
        }
    }
}

fn strings(value: &Value) -> Vec<String> {
    match value {
        Value::Text(rows) => rows.clone(),
        Value::Cells(cells) => cells.iter().flat_map(strings).collect(),
        _ => Vec::new(),
    }
}

/// The largest array, whose longer side is time.
fn samples_matrix<'a>(leaves: &[(&'a str, &'a Value)]) -> Result<(&'a str, &'a Numbers)> {
    let convert = "Export it as EDF, or save one matrix of channels by samples.";
    let has = |wanted: &str| leaves.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value);
    if has("nbchan").is_some() && has("pnts").is_some() {
        return Err(Problem::new("this is an EEGLAB dataset, which Entrospect does not read", convert));
    }
    if matches!(has("trial"), Some(Value::Cells(_))) {
        return Err(Problem::new("this is a FieldTrip structure, which Entrospect does not read", convert));
    }
    let arrays = leaves.iter().rev().filter_map(|&(name, value)| match value {
        Value::Numbers(numbers) if !is_time(name) && numbers.count() > 0 => Some((name, numbers)),
        _ => None,
    });
    match arrays.max_by_key(|(_, numbers)| numbers.count()) {
        Some((name, numbers)) if numbers.shape.len() != 2 => Err(Problem::new(
            format!(
                "{} has {} dimensions, so its channels and samples cannot be told apart",
                text::quoted(name),
                numbers.shape.len()
            ),
            "Save one matrix of channels by samples.",
        )),
        Some(found) if found.1.shape.iter().any(|&length| length >= MIN_SAMPLES) => Ok(found),
        _ => Err(not_a_recording("the MATLAB file holds no matrix of samples")),
    }
}

struct Matrix(Numbers);

impl Samples for Matrix {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        const BATCH: u64 = 1 << 19;
        let (rows, columns) = (self.0.shape[0], self.0.shape[1]);
        let length = (range.end - range.start) as usize;
        if rows >= columns {
            return channels.iter().map(|&channel| self.0.read(channel as u64 * rows + range.start, length)).collect();
        }
        let mut signals: Vec<_> = channels.iter().map(|_| Vec::with_capacity(length)).collect();
        for first in range.clone().step_by((BATCH / rows) as usize) {
            let values = self.0.read(first * rows, ((range.end - first).min(BATCH / rows) * rows) as usize)?;
            for (signal, &channel) in signals.iter_mut().zip(channels) {
                signal.extend(values.iter().skip(channel).step_by(rows as usize));
            }
        }
        Ok(signals)
    }
}
