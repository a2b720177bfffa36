//! Bytes to a [`Recording`]. A file's content picks its [`Format`]; [`Assumptions`] fill in what it does not state.

pub mod channel_list;
pub mod edf;
mod encoding;
mod mat;
pub mod sheet;
mod source;
pub mod table;
mod unread;

pub use encoding::text_of;
pub use source::{ByteSource, Source};

use crate::problem::{Problem, ProblemKind, Result, warning};
use crate::recording::{Recording, Unit, labels};
use crate::text;
use channel_list::ChannelList;
use serde::{Deserialize, Serialize};

/// Far above any sensor array.
const MAX_CHANNELS: usize = 10_000;
const RATES: std::ops::RangeInclusive<f64> = 1e-3..=1e7;

struct Format {
    name: &'static str,
    /// Judges by the file's first bytes.
    recognises: fn(&[u8]) -> bool,
    read: fn(Source, &Assumptions) -> Result<Recording>,
}

/// Text comes last, since it has no signature.
const FORMATS: [Format; 3] = [edf::FORMAT, mat::FORMAT, table::FORMAT];

/// What the user says about files that do not say it themselves.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Assumptions {
    pub rate: Option<f64>,
    pub channels: Option<ChannelList>,
    /// Of brain channels whose unit is unknown, such as `uV`.
    pub unit: Option<String>,
}

impl Assumptions {
    /// The rate to read a file at, which is never invented.
    fn rate_or_ask(&self, why: &str) -> Result<f64> {
        match self.rate {
            Some(rate) if RATES.contains(&rate) => Ok(rate),
            Some(rate) => Err(Problem::new(
                format!("{} is not a possible sampling rate", text::hertz(rate)),
                "Give the number of samples a second, such as 256.",
            )),
            None => Err(Problem::new(why, "Give its sampling rate in hertz.").of_kind(ProblemKind::NeedsRate)),
        }
    }
}

/// Reads a recording's facts; its samples stay in `source`. `name` is only for messages.
pub fn open(name: &str, source: Source, assumptions: &Assumptions) -> Result<Recording> {
    read(source, assumptions)
        .and_then(|recording| complete(recording, assumptions))
        .map_err(|problem| problem.in_file(name))
}

fn read(source: Source, assumptions: &Assumptions) -> Result<Recording> {
    let head = source.up_to(0, 4096)?;
    if head.is_empty() {
        return Err(Problem::new("the file is empty", "If the copy was interrupted, copy it again."));
    }
    if let Some(problem) = unread::recognise(&head) {
        return Err(problem);
    }
    match FORMATS.iter().find(|format| (format.recognises)(&head)) {
        Some(format) => (format.read)(source, assumptions),
        None => Err(not_a_recording("its content is in no known format")),
    }
}

fn not_a_recording(cause: &str) -> Problem {
    let formats = text::list(FORMATS.iter().map(|format| format.name));
    Problem::new(cause, format!("Save the recording in a format that Entrospect reads: {formats}."))
        .of_kind(ProblemKind::NotARecording)
}

fn check_channel_count(count: usize) -> Result<()> {
    match count <= MAX_CHANNELS {
        true => Ok(()),
        false => Err(Problem::new(
            format!("it has {count} channels, more than the limit of {MAX_CHANNELS}"),
            "Check that this is a recording, and export only the channels that you need.",
        )),
    }
}

/// What every reader's result still needs: the user's corrections, distinct names and positions.
fn complete(mut recording: Recording, assumptions: &Assumptions) -> Result<Recording> {
    if let Some(list) = &assumptions.channels {
        list.apply(&mut recording)?;
    } else if recording.unstated.names {
        recording.warnings.push(warning!(
            "the file names no channels. Numbered them. For maps and regions, give the channel names in order."
        ));
    }
    let stated = recording.rate();
    if let Some(given) =
        assumptions.rate.filter(|given| !recording.unstated.rate && (given / stated - 1.0).abs() > 1e-3)
    {
        let (stated, given) = (text::hertz(stated), text::hertz(given));
        recording.warnings.push(warning!("the file states {stated}, so the given rate of {given} was not used."));
    }
    recording.warnings.extend(labels::make_distinct(&mut recording.channels));
    if let Some(written) = &assumptions.unit {
        for channel in recording.channels.iter_mut().filter(|c| c.kind.is_brain() && c.unit == Unit::Unknown) {
            channel.set_unit(written);
        }
    }
    recording.warnings.extend(labels::place(&mut recording.channels));

    let end = recording.end();
    let before = recording.annotations.len();
    recording.annotations.retain(|annotation| annotation.onset + annotation.duration >= 0.0 && annotation.onset <= end);
    if recording.annotations.len() < before {
        let outside = text::count(before - recording.annotations.len(), "annotation");
        recording.warnings.push(warning!("left out {outside} outside the recording's {} s.", text::number(end)));
    }
    Ok(recording)
}
