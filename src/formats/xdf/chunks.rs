//! An XDF file's chunks, and the samples in one.

use super::super::binary::{Endian::Little, Fields, Number, Scaling};
use super::super::{Source, damaged};
use crate::problem::Result;
use crate::recording::Samples;
use std::ops::Range;

pub const STREAM_HEADER: usize = 2;
pub const SAMPLES: usize = 3;
pub const CLOCK_OFFSET: usize = 4;

pub struct Chunk {
    pub tag: usize,
    pub stream: u64,
    /// What follows the stream's number.
    pub content: Source,
}

/// A number that is preceded by its width, and the bytes that both take.
fn counted(bytes: &[u8]) -> Option<(u64, usize)> {
    let width = usize::from(*bytes.first()?);
    let digits = bytes.get(1..=width).filter(|_| [1, 4, 8].contains(&width))?;
    Some((digits.iter().rfold(0, |number, &digit| number << 8 | u64::from(digit)), 1 + width))
}

/// The whole chunks, and whether they reach the end of the file.
pub fn all(source: &Source) -> Result<(Vec<Chunk>, bool)> {
    let (mut chunks, mut at) = (Vec::new(), 4);
    loop {
        let start = Fields { bytes: source.up_to(at, 15)?, endian: Little };
        let whole =
            counted(&start.bytes).filter(|&(length, width)| length >= 2 && length <= source.size() - at - width as u64);
        let Some((length, width)) = whole else { return Ok((chunks, at >= source.size())) };
        let content = source.span(at + width as u64 + 6, length.saturating_sub(6));
        chunks.push(Chunk { tag: start.u16(width), stream: start.u32(width + 2), content });
        at += width as u64 + length;
    }
}

/// Visits each sample's time stamp, if it has one, and its values. With no `frame_bytes` they are `channels` strings, of
/// which the first is given.
pub fn each_sample(
    content: &Source,
    frame_bytes: Option<usize>,
    channels: usize,
    mut visit: impl FnMut(Option<f64>, &[u8]),
) -> Result<()> {
    let bytes = content.small("chunk of samples")?;
    let mut walk = || {
        let (count, width) = counted(&bytes)?;
        let mut rest = &bytes[width..];
        for _ in 0..count {
            let has_stamp = *rest.split_off_first()? == 8;
            let stamp =
                rest.split_off(..if has_stamp { 8 } else { 0 })?.first_chunk().map(|&stamp| f64::from_le_bytes(stamp));
            let mut values = frame_bytes.and_then(|length| rest.split_off(..length));
            for _ in (0..channels).filter(|_| frame_bytes.is_none()) {
                let (length, width) = counted(rest)?;
                rest = &rest[width..];
                values = values.or(Some(rest.split_off(..usize::try_from(length).ok()?)?));
            }
            visit(stamp, values?);
        }
        Some(())
    };
    walk().ok_or_else(|| damaged("a chunk holds fewer samples than it says"))
}

/// One stream's numbers.
pub struct Chunked {
    pub number: Number,
    pub channels: usize,
    /// Each with its samples among all.
    pub chunks: Vec<(Range<u64>, Source)>,
}

impl Samples for Chunked {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let (width, mut frames) = (self.number.bytes(), Vec::new());
        let first = self.chunks.partition_point(|(own, _)| own.end <= range.start);
        for (own, content) in self.chunks[first..].iter().take_while(|(own, _)| own.start < range.end) {
            let mut sample = own.start;
            each_sample(content, Some(width * self.channels), self.channels, |_, frame| {
                frames.extend_from_slice(if range.contains(&sample) { frame } else { &[] });
                sample += 1;
            })?;
        }
        let row = |&channel: &usize| {
            let mut row = Vec::new();
            self.number.decode(
                Little,
                frames.get(channel * width..).unwrap_or_default(),
                self.channels,
                Scaling::NONE,
                &mut row,
            );
            row
        };
        Ok(channels.iter().map(row).collect())
    }
}
