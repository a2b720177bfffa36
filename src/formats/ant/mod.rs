//! ANT Neuro's continuous `.cnt`, as eego, ASA and EEProbe write it.
//!
//! The file is a tree of chunks ([`riff`]): two of text ([`header`]), the compressed samples ([`epochs`], [`raw3`]) and
//! a table of [`triggers`]. Files beside it may add events ([`evt`]) and pauses ([`clock`]), which [`timeline`] merges.

mod clock;
mod epochs;
mod evt;
mod header;
mod raw3;
mod riff;
mod timeline;
mod triggers;

use super::source::cut_short;
use super::{Format, Input, damaged};
use crate::problem::{Problem, Result, warning};
use crate::recording::{ChannelKind, Recording};
use clock::Timestamp;
use epochs::Epochs;
use header::{Electrode, Header, Sections};
use riff::{Chunks, Word};
use std::collections::BTreeSet;
use timeline::Timeline;

pub(super) const FORMAT: Format =
    Format { name: "ANT Neuro", recognises: |input| Word::of_file(&input.head).is_some(), read };

/// Our name for each field of `info` that could identify a person, and its heading there.
const IDENTIFYING: [(&str, &str); 10] = [
    ("patient", "SubjectName"),
    ("record number", "SubjectID"),
    ("date of birth", "SubjectDateOfBirth"),
    ("address", "SubjectAddress"),
    ("telephone number", "SubjectPhone"),
    ("date", "StartDate"),
    ("hospital", "Hospital"),
    ("physician", "Physician"),
    ("technician", "Technician"),
    ("comment", "Comment"),
];

fn read(input: &Input) -> Result<Recording> {
    let word = Word::of_file(&input.head).ok_or_else(|| damaged("it has no signature"))?;
    let chunks = Chunks::of_file(&input.source, word)?;
    let samples = chunks.get("raw3").ok_or_else(|| lacking(&chunks, "samples"))?;
    let header = Header::parse(&Sections::read(chunks.get("eeph").ok_or_else(|| lacking(&chunks, "header"))?)?)?;
    let epochs = Epochs::open(samples, word, &header)?;
    let info = chunks.get("info").map(Sections::read).transpose()?.unwrap_or_default();
    let triggers = chunks.get("evt ").map(|chunk| triggers::from_chunk(chunk, word)).transpose()?.unwrap_or_default();
    let timeline = Timeline::read(&input.place, &header, start_time(&info), triggers)?;

    let channels = header.electrodes.iter().map(|electrode| electrode.channel.clone()).collect();
    let mut recording = Recording::new("ANT Neuro", channels, timeline.segments(), epochs);
    recording.annotations = timeline.annotations;
    recording.warnings = timeline.warnings;
    if !chunks.is_complete {
        recording.warnings.push(warning!(
            "the file is cut short or damaged after its samples. Read all of those, but triggers may be missing. \
             If the copy was interrupted, copy it again."
        ));
    }
    note_reference(input, &header.electrodes, &mut recording);
    recording.note_identifying(IDENTIFYING.map(|(field, heading)| {
        // A date that was not filled in is written as zeros.
        (field, info.text(heading).trim_matches(['0', '.', ' ']).to_owned())
    }));
    Ok(recording)
}

/// Why a chunk that every recording has is not there.
fn lacking(chunks: &Chunks, part: &str) -> Problem {
    if chunks.get("rawf").or(chunks.get("tfd ")).is_some() {
        Problem::new(
            "this is an ANT Neuro average or time-frequency result, which Entrospect does not read",
            "Open the continuous recording that it was made from.",
        )
    } else if chunks.is_complete {
        damaged(&format!("it has no {part}"))
    } else {
        cut_short(part)
    }
}

fn start_time(info: &Sections) -> Option<Timestamp> {
    let days = info.number("StartDate").filter(|&days: &f64| days > 0.0)?;
    Some(Timestamp { days, seconds: info.number("StartFraction").unwrap_or(0.0) })
}

/// States the reference that all EEG channels share, or warns that they have several.
fn note_reference(input: &Input, electrodes: &[Electrode], recording: &mut Recording) {
    let eeg = electrodes.iter().filter(|electrode| electrode.channel.kind == ChannelKind::Eeg);
    let references: BTreeSet<Option<&str>> = eeg.map(|electrode| electrode.reference.as_deref()).collect();
    let named: Vec<&str> = references.iter().copied().flatten().collect();
    match named[..] {
        [shared] if references.len() == 1 => input.state_reference(shared),
        [] | [_] => {}
        _ => recording.warnings.push(warning!(
            "its EEG channels were recorded against {} different references. Read them as they are. \
             Take care when you compare or re-reference them.",
            named.len()
        )),
    }
}
