//! Samples in records of a fixed duration, in which each signal has its own number of samples: EDF, BDF and GDF.

use super::Source;
use super::binary::{Endian, I16_RANGE, Number, Scaling};
use crate::problem::{Problem, Result};
use crate::recording::{Samples, Steps};
use std::ops::Range;

pub const READ_BYTES: usize = 1 << 20;
/// From this many unwanted bytes in a record, seeking past them beats reading through them.
pub const SEEK_FROM_BYTES: usize = 64 << 10;
const MAX_RECORD_BYTES: u64 = 256 << 20;

/// A signal's share of each record.
#[derive(Clone, Copy)]
pub struct Slot {
    pub number: Number,
    pub scaling: Scaling,
    /// As the header states it.
    pub stored_range: [f64; 2],
    pub samples: usize,
    /// Bytes from the start of a record.
    pub offset: usize,
    /// BioSemi's channel of flags, whose bits above the trigger code report on the amplifier.
    pub is_status: bool,
}

impl Slot {
    /// The slot at the end of a record of `record_bytes`, which it lengthens.
    pub fn next(record_bytes: &mut usize, number: Number, samples: u64, scaling: Option<Scaling>) -> Result<Self> {
        let (offset, end) = (*record_bytes, *record_bytes as u64 + samples * number.bytes() as u64);
        if end > MAX_RECORD_BYTES {
            return Err(Problem::new(
                "the header describes records of more than 256 MB",
                "Export the recording again with records of a few seconds.",
            ));
        }
        *record_bytes = end as usize;
        Ok(Self {
            number,
            scaling: scaling.unwrap_or(Scaling::NONE),
            stored_range: I16_RANGE,
            samples: samples as usize,
            offset,
            is_status: false,
        })
    }
}

pub struct Records {
    /// From the first record.
    pub source: Source,
    pub record_bytes: usize,
    /// For each channel.
    pub slots: Vec<Slot>,
}

impl Samples for Records {
    fn steps(&self, channel: usize) -> Option<Steps> {
        let Slot { number, scaling, stored_range, is_status, .. } = self.slots[channel];
        (number == Number::I16 && !is_status).then(|| scaling.steps(stored_range))
    }

    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let Self { source, record_bytes, slots } = self;
        let Some(per_record) = channels.first().map(|&channel| slots[channel].samples as u64) else {
            return Ok(Vec::new());
        };
        let mut rows: Vec<_> =
            channels.iter().map(|_| Vec::with_capacity((range.end - range.start) as usize)).collect();
        // Of large records, only the part that holds these channels is read.
        let wanted = || channels.iter().map(|&channel| &slots[channel]);
        let skipped = wanted().map(|slot| slot.offset).min().unwrap_or(0);
        let kept = wanted().map(|slot| slot.offset + slot.samples * slot.number.bytes()).max().unwrap_or(0) - skipped;
        let batch = if record_bytes - kept >= SEEK_FROM_BYTES { 1 } else { (READ_BYTES / record_bytes).max(1) };
        let end = range.end.div_ceil(per_record);
        for first in (range.start / per_record..end).step_by(batch) {
            let count = (end - first).min(batch as u64) as usize;
            let bytes = source.exactly(
                first * *record_bytes as u64 + skipped as u64,
                (count - 1) * record_bytes + kept,
                "samples",
            )?;
            for (record, start) in bytes.chunks(*record_bytes).zip((first..).map(|record| record * per_record)) {
                let (from, to) =
                    (range.start.saturating_sub(start) as usize, (range.end - start).min(per_record) as usize);
                for (row, slot) in rows.iter_mut().zip(channels.iter().map(|&channel| &slots[channel])) {
                    let own = &record[slot.offset - skipped..][from * slot.number.bytes()..to * slot.number.bytes()];
                    slot.number.decode(Endian::Little, own, 1, slot.scaling, row);
                }
            }
        }
        for (row, _) in rows.iter_mut().zip(channels).filter(|(_, channel)| slots[**channel].is_status) {
            row.iter_mut().for_each(|value| *value = f64::from(*value as i32 & 0x1_ffff));
        }
        Ok(rows)
    }
}
