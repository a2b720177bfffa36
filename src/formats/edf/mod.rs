//! EDF and EDF+ (Kemp et al. 1992; Kemp and Olivan 2003), and BioSemi's 24-bit BDF.

mod header;
mod timeline;
mod write;

pub use write::write;

use super::{Assumptions, Format, Source};
use crate::problem::{Problem, Result, warning};
use crate::recording::{Channel, ChannelKind, Recording, Samples};
use crate::text;
use header::{Header, Signal};
use std::ops::Range;

const READ_BYTES: usize = 4 << 20;

pub(super) const FORMAT: Format = Format { name: "EDF, BDF", recognises: header::recognises, read };

fn read(source: Source, _: &Assumptions) -> Result<Recording> {
    let mut warnings = Vec::new();
    let mut header = Header::read(&source, &mut warnings)?;
    let (segments, annotations) = timeline::read(&source, &header, &mut warnings)?;
    header.signals.retain(Signal::has_samples);

    let mut unscaled = Vec::new();
    let mut channel = |signal: &mut Signal| {
        let rate = signal.samples as f64 / header.record_seconds;
        let channel = Channel::new(&signal.label, if signal.scaling.is_some() { &signal.unit } else { "" }, rate);
        if header.sample_bytes == 3 && channel.kind == ChannelKind::Trigger && signal.label == "Status" {
            signal.is_status = true;
            return Channel::new(&signal.label, "", rate);
        }
        if signal.scaling.is_none() {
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
    let format = header.format();
    Ok(Recording { annotations, warnings, ..Recording::new(format, channels, segments, Records { source, header }) })
}

fn no_signal() -> Problem {
    Problem::new("the file holds annotations but no signal", "Open the recording that these annotations belong to.")
}

struct Records {
    source: Source,
    header: Header,
}

impl Samples for Records {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let Header { signals, record_bytes, sample_bytes, .. } = &self.header;
        let Some(per_record) = channels.first().map(|&channel| signals[channel].samples as u64) else {
            return Ok(Vec::new());
        };
        let mut rows: Vec<_> =
            channels.iter().map(|_| Vec::with_capacity((range.end - range.start) as usize)).collect();
        let (end, batch) = (range.end.div_ceil(per_record), (READ_BYTES / record_bytes).max(1));
        for first in (range.start / per_record..end).step_by(batch) {
            let count = (end - first).min(batch as u64) as usize;
            let bytes = self.source.exactly(self.header.record_offset(first), count * record_bytes, "samples")?;
            for (record, start) in bytes.chunks_exact(*record_bytes).zip((first..).map(|record| record * per_record)) {
                let (from, to) =
                    (range.start.saturating_sub(start) as usize, (range.end - start).min(per_record) as usize);
                for (row, signal) in rows.iter_mut().zip(channels.iter().map(|&channel| &signals[channel])) {
                    decode(
                        &record[signal.offset..][from * sample_bytes..to * sample_bytes],
                        *sample_bytes,
                        signal,
                        row,
                    );
                }
            }
        }
        Ok(rows)
    }
}

fn decode(bytes: &[u8], sample_bytes: usize, signal: &Signal, row: &mut Vec<f64>) {
    let (gain, offset) = signal.scaling.unwrap_or((1.0, 0.0));
    if sample_bytes == 2 {
        return row.extend(bytes.as_chunks().0.iter().map(|&pair| f64::from(i16::from_le_bytes(pair)) * gain + offset));
    }
    let numbers =
        bytes.as_chunks().0.iter().map(|&[low, middle, high]| i32::from_le_bytes([0, low, middle, high]) >> 8);
    match signal.is_status {
        // The bits above the trigger code report on the amplifier.
        true => row.extend(numbers.map(|number| f64::from(number & 0x1_ffff))),
        false => row.extend(numbers.map(|number| f64::from(number) * gain + offset)),
    }
}
