//! The samples, in the `raw3` list. They are cut into epochs of one length, but for a shorter last one, and each epoch
//! is compressed by itself. These epochs are units of storage, and have nothing to do with those of an analysis.

use super::super::binary::{Endian::Little, Number};
use super::super::{Source, damaged};
use super::header::Header;
use super::raw3;
use super::riff::{Chunks, Word};
use crate::problem::{Problem, Result};
use crate::recording::Samples;
use std::cell::RefCell;
use std::ops::Range;

/// Over all channels. eego's epochs last 16 s, so this allows 512 channels at 16 kHz.
const MAX_EPOCH_SAMPLES: u64 = 1 << 27;

pub struct Epochs {
    data: Source,
    /// Where each epoch starts in `data`, and where the last one ends.
    offsets: Vec<u64>,
    /// A channel's samples in a full epoch.
    full_length: u64,
    sample_count: u64,
    /// For each channel, which of an epoch's blocks holds it.
    blocks: Vec<usize>,
    gains: Vec<f64>,
    /// Kept because an epoch is often longer than the ranges that are read from it.
    latest: RefCell<Decoded>,
}

#[derive(Default)]
struct Decoded {
    epoch: Option<usize>,
    samples: Vec<i32>,
}

impl Epochs {
    pub fn open(list: &Source, word: Word, header: &Header) -> Result<Self> {
        let chunks = Chunks::of_list(list, word)?;
        let chunk = |name: &str, what: &str| chunks.get(name).ok_or_else(|| damaged(&format!("it has no {what}")));
        let order = chunk("chan", "order of channels")?;
        let data = chunk("data", "samples")?.clone();
        let index = chunk("ep  ", "index of samples")?.small("index of samples")?;

        // The index is the length of an epoch, followed by each epoch's offset.
        let mut numbers = index.chunks_exact(word.bytes).map(|number| word.read(number));
        let full_length = numbers.next().unwrap_or(0);
        if full_length == 0 || header.sample_count.div_ceil(full_length) != numbers.len() as u64 {
            return Err(damaged("its index does not fit its number of samples"));
        }
        let epochs = Self {
            offsets: numbers.chain([data.size()]).collect(),
            data,
            full_length,
            sample_count: header.sample_count,
            blocks: blocks_of_channels(order, header.electrodes.len())?,
            gains: header.electrodes.iter().map(|electrode| electrode.gain).collect(),
            latest: RefCell::default(),
        };
        epochs.check_sizes()?;
        Ok(epochs)
    }

    /// Bounds what decoding allocates: a sample takes from one bit to eight bytes.
    fn check_sizes(&self) -> Result<()> {
        for (epoch, ends) in self.offsets.windows(2).enumerate() {
            let samples = self.length(epoch).saturating_mul(self.blocks.len() as u64);
            let possible_bytes = samples.div_ceil(8)..=samples.saturating_mul(8);
            if !ends[1].checked_sub(ends[0]).is_some_and(|bytes| possible_bytes.contains(&bytes)) {
                return Err(damaged("its index does not fit its samples"));
            }
            if samples > MAX_EPOCH_SAMPLES {
                return Err(Problem::new(
                    "its samples are compressed in pieces too large to unpack",
                    "Export it as BrainVision from the recording software.",
                ));
            }
        }
        Ok(())
    }

    /// A channel's samples in this epoch.
    fn length(&self, epoch: usize) -> u64 {
        self.full_length.min(self.sample_count - epoch as u64 * self.full_length)
    }

    fn decode(&self, epoch: usize, decoded: &mut Decoded) -> Result<()> {
        let length = self.length(epoch) as usize;
        let start = self.offsets[epoch];
        let bytes = self.data.exactly(start, (self.offsets[epoch + 1] - start) as usize, "samples")?;
        decoded.epoch = None;
        decoded.samples.resize(length * self.blocks.len(), 0);
        raw3::decode(&bytes, length, &mut decoded.samples)
            .ok_or_else(|| damaged("some of its compressed samples cannot be unpacked"))?;
        decoded.epoch = Some(epoch);
        Ok(())
    }
}

/// Inverts the `chan` chunk, which gives each block's channel. A writer may reorder them to make neighbours alike.
fn blocks_of_channels(order: &Source, count: usize) -> Result<Vec<usize>> {
    let channels = Number::U16.all(Little, &order.up_to(0, 2 * (count + 1))?);
    let mut blocks: Vec<usize> = (0..channels.len()).collect();
    blocks.sort_by_key(|&block| channels[block] as usize);
    if !blocks.iter().map(|&block| channels[block] as usize).eq(0..count) {
        return Err(damaged("its order of channels does not list each channel once"));
    }
    Ok(blocks)
}

impl Samples for Epochs {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let end = range.end.min(self.sample_count);
        let wanted = end.saturating_sub(range.start) as usize;
        let mut rows: Vec<Vec<f64>> = channels.iter().map(|_| Vec::with_capacity(wanted)).collect();
        let latest = &mut *self.latest.borrow_mut();
        let mut next = range.start;
        while next < end {
            let epoch = (next / self.full_length) as usize;
            if latest.epoch != Some(epoch) {
                self.decode(epoch, latest)?;
            }
            let length = self.length(epoch);
            let skipped = next % self.full_length;
            let count = (length - skipped).min(end - next);
            for (row, &channel) in rows.iter_mut().zip(channels) {
                let first = self.blocks[channel] * length as usize + skipped as usize;
                let gain = self.gains[channel];
                row.extend(latest.samples[first..][..count as usize].iter().map(|&stored| f64::from(stored) * gain));
            }
            next += count;
        }
        Ok(rows)
    }
}
