//! EDF and EDF+ (Kemp et al. 1992; Kemp and Olivan 2003), and BioSemi's 24-bit BDF.

mod header;
mod limits;
mod timeline;
mod write;

pub use write::write;

use super::binary::Scaling;
use super::records::Records;
use super::{Format, Input};
use crate::problem::{Problem, Result, warning};
use crate::recording::{Channel, ChannelKind, Recording};
use crate::text;
use header::{Header, Signal};

pub(super) const FORMAT: Format =
    Format { name: "EDF, BDF", recognises: |input| header::recognises(&input.head), read };

fn read(Input { source, .. }: &Input) -> Result<Recording> {
    let mut warnings = Vec::new();
    let mut header = Header::read(source, &mut warnings)?;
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
    let channels = header.signals.iter_mut().map(&mut channel).collect();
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

fn no_signal() -> Problem {
    Problem::new("the file holds annotations but no signal", "Open the recording that these annotations belong to.")
}
