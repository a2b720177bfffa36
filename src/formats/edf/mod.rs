//! EDF and EDF+ (Kemp et al. 1992; Kemp and Olivan 2003), and BioSemi's 24-bit BDF.

mod described;
mod header;
mod limits;
mod record_length;
mod start;
mod timeline;
mod write;

pub(super) use start::Start;
pub use write::write;

use super::binary::Scaling;
use super::records::Records;
use super::{Format, Input, Source};
use crate::problem::{Problem, Result, warning};
use crate::recording::{Annotation, Channel, ChannelKind, Recording};
use crate::text;
use header::{Header, Signal};

pub(super) const FORMAT: Format =
    Format { name: "EDF, BDF", recognises: |input| header::recognises(&input.head), read };

fn read(input: &Input) -> Result<Recording> {
    let source = &input.source;
    let mut warnings = Vec::new();
    let mut header = Header::read(source, &mut warnings)?;
    if !header.signals.iter().any(Signal::has_samples) {
        return Err(no_signal());
    }
    let (segments, annotations) = timeline::read(source, &header, &mut warnings)?;
    header.signals.retain(Signal::has_samples);

    let mut unscaled = Vec::new();
    let mut channel = |signal: &mut Signal| {
        let rate = signal.slot.samples as f64 / header.record_seconds;
        let channel = Channel::new(&signal.label, if signal.is_scaled { &signal.unit } else { "" }, rate);
        if header.sample_bytes == 3 && channel.kind == ChannelKind::Trigger && signal.label == "Status" {
            (signal.slot.is_status, signal.slot.scaling) = (true, Scaling::NONE);
            return Channel::new(&signal.label, "", rate);
        }
        if !signal.is_scaled {
            unscaled.push(signal.label.clone());
        }
        channel
    };
    let mut channels: Vec<Channel> = header.signals.iter_mut().map(&mut channel).collect();
    describe(&header, &mut channels, input);
    if !unscaled.is_empty() {
        warnings.push(warning!(
            "the header gives {} no usable range. Read their stored numbers as they are.",
            text::list(&unscaled)
        ));
    }
    let slots = header.signals.iter().map(|signal| signal.slot).collect();
    let records =
        Records { source: source.span(header.record_offset(0), u64::MAX), record_bytes: header.record_bytes, slots };
    let mut recording =
        Recording { annotations, warnings, ..Recording::new(header.format(), channels, segments, records) };
    recording.note_identifying(header.identifying);
    Ok(recording)
}

fn describe(header: &Header, channels: &mut [Channel], input: &Input) {
    let mut notes = input.notes.borrow_mut();
    notes.start = header.start;
    notes.status_channel = header.signals.iter().position(|signal| signal.slot.is_status);
    for (signal, channel) in header.signals.iter().zip(channels) {
        if let Some(exported) = described::read_kind(&signal.transducer) {
            (channel.kind, channel.is_marked_bad) = exported;
            notes.are_kinds_stated = true;
            notes.are_triggers_listed = true;
        }
        if channel.kind.is_brain() {
            let [high_pass, low_pass] = ["hp", "lp"].map(|filter| described::cut_off(&signal.prefiltering, filter));
            notes.stated.add_filters(high_pass, low_pass);
        }
    }
}

/// The annotations of a file that has no signal, and its start. `None` if it has signals.
pub(super) fn annotations_alone(source: &Source) -> Result<Option<(Vec<Annotation>, Option<Start>)>> {
    let mut warnings = Vec::new();
    let header = Header::read(source, &mut warnings)?;
    if header.signals.iter().any(Signal::has_samples) {
        return Ok(None);
    }
    Ok(Some((timeline::read(source, &header, &mut warnings)?.1, header.start)))
}

fn no_signal() -> Problem {
    Problem::new(
        "the file holds annotations but no signal",
        "Add the recording that they belong to, and name this file after it: night1-annotations.edf for night1.edf.",
    )
}
