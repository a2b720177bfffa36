//! Samples that lie in files as blocks of numbers, all channels at one rate. Most formats are a header and this.

use super::Source;
use super::binary::{Endian, I16_RANGE, Number, Scaling};
use crate::problem::{Result, Warning, warning};
use crate::recording::{Samples, Segment, Steps};
use crate::text;
use std::ops::Range;

/// Few reads suit the browser, and a tile that fits the cache suits turning frames into rows.
const READ_BYTES: u64 = 1 << 20;
const TILE_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    /// Every channel's first sample, then every channel's second.
    ByTime,
    /// All of the first channel, then all of the second.
    ByChannel,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    pub number: Number,
    pub endian: Endian,
    pub order: Order,
}

/// Blocks of equal length, one directly after another.
struct Run {
    source: Source,
    encoding: Encoding,
    /// Samples in a block.
    length: u64,
    /// Its samples among all.
    range: Range<u64>,
}

pub struct Stored {
    /// For each stored channel. A recording may leave out the last ones.
    pub scalings: Vec<Scaling>,
    runs: Vec<Run>,
}

impl Stored {
    pub fn new(scalings: Vec<Scaling>) -> Self {
        Self { scalings, runs: Vec::new() }
    }

    pub fn count(&self) -> u64 {
        self.runs.last().map_or(0, |run| run.range.end)
    }

    /// The bytes of one sample of every channel.
    pub fn frame_bytes(&self, number: Number) -> u64 {
        (self.scalings.len().max(1) * number.bytes()) as u64
    }

    /// Adds `samples` at the start of `source`, in blocks of `length`, or as many as it holds whole; says how many.
    pub fn add_blocks(&mut self, source: Source, encoding: Encoding, length: u64, samples: u64) -> u64 {
        let (held, length) = (source.size() / self.frame_bytes(encoding.number), length.max(1));
        let count = samples.min(if encoding.order == Order::ByTime { held } else { held - held % length });
        if count > 0 {
            self.runs.push(Run { source, encoding, length, range: self.count()..self.count() + count });
        }
        count
    }

    /// As [`Self::add_blocks`], for one block.
    pub fn add(&mut self, source: Source, encoding: Encoding, samples: u64) -> u64 {
        self.add_blocks(source, encoding, samples, samples)
    }

    /// Says so if fewer samples are here than the header lists.
    pub fn shortfall(&self, listed: u64, rate: f64) -> Option<Warning> {
        (self.count() < listed).then(|| {
            warning!(
                "the header lists {listed} samples but the file holds {}. Read those {} s. If the copy was interrupted, copy it again.",
                self.count(),
                text::number(self.count() as f64 / rate)
            )
        })
    }

    /// One segment from each of the `breaks`, which are samples, with no time between them.
    pub fn segments(&self, breaks: impl IntoIterator<Item = u64>, rate: f64) -> Vec<Segment> {
        let mut starts: Vec<u64> =
            breaks.into_iter().filter(|&start| start < self.count()).chain([0, self.count()]).collect();
        starts.sort_unstable();
        starts.dedup();
        starts
            .windows(2)
            .map(|ends| Segment { onset: ends[0] as f64 / rate, seconds: (ends[1] - ends[0]) as f64 / rate })
            .collect()
    }

    /// `range` counts from the start of the run.
    fn read_by_time(&self, run: &Run, channels: &[usize], range: Range<u64>, rows: &mut [Vec<f64>]) -> Result<()> {
        let (Encoding { number, endian, .. }, frame) = (run.encoding, self.frame_bytes(run.encoding.number));
        let batch = (READ_BYTES / frame).max(1);
        for first in range.clone().step_by(batch as usize) {
            let bytes =
                run.source.exactly(first * frame, (batch.min(range.end - first) * frame) as usize, "samples")?;
            for tile in bytes.chunks(frame as usize * (TILE_BYTES / frame as usize).max(64)) {
                for (row, &channel) in rows.iter_mut().zip(channels) {
                    let own = &tile[channel * number.bytes()..];
                    number.decode(endian, own, self.scalings.len(), self.scalings[channel], row);
                }
            }
        }
        Ok(())
    }

    fn read_by_channel(&self, run: &Run, channels: &[usize], range: Range<u64>, rows: &mut [Vec<f64>]) -> Result<()> {
        let Encoding { number, endian, .. } = run.encoding;
        let (width, block_bytes) = (number.bytes() as u64, run.length * self.frame_bytes(number));
        let (end, batch) = (range.end.div_ceil(run.length), (READ_BYTES / block_bytes).max(1));
        for first in (range.start / run.length..end).step_by(batch as usize) {
            let count = batch.min(end - first);
            let blocks = run.source.span(first * block_bytes, count * block_bytes);
            let blocks = if block_bytes > READ_BYTES { blocks } else { Source::new(blocks.small("samples")?) };
            for block in 0..count {
                let start = (first + block) * run.length;
                let (from, to) = (range.start.saturating_sub(start), (range.end - start).min(run.length));
                for (row, &channel) in rows.iter_mut().zip(channels) {
                    let offset = block * block_bytes + (channel as u64 * run.length + from) * width;
                    let bytes = blocks.exactly(offset, ((to - from) * width) as usize, "samples")?;
                    number.decode(endian, &bytes, 1, self.scalings[channel], row);
                }
            }
        }
        Ok(())
    }
}

impl Samples for Stored {
    fn steps(&self, channel: usize) -> Option<Steps> {
        self.runs.iter().all(|run| run.encoding.number == Number::I16).then(|| self.scalings[channel].steps(I16_RANGE))
    }

    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let mut rows: Vec<_> =
            channels.iter().map(|_| Vec::with_capacity((range.end - range.start) as usize)).collect();
        let first = self.runs.partition_point(|run| run.range.end <= range.start);
        for run in self.runs[first..].iter().take_while(|run| run.range.start < range.end) {
            let own = range.start.saturating_sub(run.range.start)..range.end.min(run.range.end) - run.range.start;
            match run.encoding.order {
                Order::ByTime => self.read_by_time(run, channels, own, &mut rows)?,
                Order::ByChannel => self.read_by_channel(run, channels, own, &mut rows)?,
            }
        }
        Ok(rows)
    }
}
