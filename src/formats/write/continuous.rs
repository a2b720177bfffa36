//! A recording as most formats hold one: every channel at one rate, and the segments end to end.

use super::Sink;
use crate::problem::Result;
use crate::recording::{Annotation, Channel, ChannelKind, Recording};
use crate::signal::resample;
use std::ops::Range;

const VALUES_AT_ONCE: u64 = 1 << 20;

pub struct Continuous<'a> {
    pub recording: &'a Recording,
    pub channels: &'a [Channel],
    /// That of the fastest channel.
    pub rate: f64,
    /// Each segment's samples.
    pub ranges: Vec<Range<u64>>,
}

impl<'a> Continuous<'a> {
    pub fn of(recording: &'a Recording) -> Self {
        let rate = recording.rate();
        Self { recording, channels: &recording.channels, rate, ranges: recording.ranges(rate) }
    }

    pub fn samples(&self) -> u64 {
        self.ranges.last().map_or(0, |range| range.end)
    }

    /// The first sample of each segment but the first.
    pub fn joins(&self) -> impl Iterator<Item = u64> {
        self.ranges.iter().skip(1).map(|range| range.start)
    }

    /// With their times as they are once the gaps are closed. What lay in a gap lies at its join.
    pub fn annotations(&self) -> Vec<Annotation> {
        let segments = &self.recording.segments;
        let closed = |time: f64| {
            let index = segments.partition_point(|own| own.onset <= time + 0.5 / self.rate).saturating_sub(1);
            let [start, end] =
                [self.ranges[index].start, self.ranges[index].end].map(|sample| sample as f64 / self.rate);
            (start + time - segments[index].onset).clamp(start, end)
        };
        let moved = |note: &Annotation| {
            let onset = closed(note.onset);
            Annotation {
                onset,
                duration: (closed(note.onset + note.duration) - onset).max(0.0),
                label: note.label.clone(),
            }
        };
        self.recording.annotations.iter().map(moved).collect()
    }

    /// Every channel at some of the samples.
    pub fn read(&self, samples: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let mut rows = vec![Vec::new(); self.channels.len()];
        let first = self.ranges.partition_point(|range| range.end <= samples.start);
        for (segment, whole) in
            self.ranges.iter().enumerate().skip(first).take_while(|(_, own)| own.start < samples.end)
        {
            let own = samples.start.max(whole.start) - whole.start..samples.end.min(whole.end) - whole.start;
            rows.iter_mut().zip(self.read_segment(segment, own)?).for_each(|(row, more)| row.extend(more));
        }
        Ok(rows)
    }

    /// `samples` count from the segment's start.
    fn read_segment(&self, segment: usize, samples: Range<u64>) -> Result<Vec<Vec<f64>>> {
        let mut rows = vec![Vec::new(); self.channels.len()];
        for (rate, channels) in self.recording.channels_by_rate() {
            let whole = self.recording.ranges(rate).swap_remove(segment);
            let step = rate / self.rate;
            let reach = if step == 1.0 { 0 } else { resample::REACH as u64 + 1 };
            let first = ((samples.start as f64 * step) as u64).saturating_sub(reach);
            let end = whole.end.min(whole.start + (samples.end as f64 * step) as u64 + reach);
            for (&channel, row) in channels.iter().zip(self.recording.read(&channels, whole.start + first..end)?) {
                // A trigger's codes are held, never blended.
                let is_held = self.channels[channel].kind == ChannelKind::Trigger;
                let places = samples.clone().map(|sample| sample as f64 * step - first as f64);
                let places = places.map(|place| if is_held { (place + 1e-9).floor() } else { place });
                rows[channel] = match row.len() {
                    _ if step == 1.0 => row,
                    0 => places.map(|_| f64::NAN).collect(),
                    _ => resample::at(&row, places),
                };
            }
        }
        Ok(rows)
    }

    /// Ranges of samples that are few enough to hold, and all of one length but the last.
    pub fn pieces(&self) -> impl Iterator<Item = Range<u64>> {
        let (length, end) = ((VALUES_AT_ONCE / self.channels.len() as u64).max(1), self.samples());
        (0..end).step_by(length as usize).map(move |start| start..end.min(start + length))
    }

    /// Single-precision numbers, one time after another. Each channel's values are multiplied by its `factor`.
    pub fn frames(
        &self,
        samples: Range<u64>,
        factor: fn(&Channel) -> f64,
        bytes: fn(f32) -> [u8; 4],
    ) -> Result<Vec<u8>> {
        let mut frames = vec![[0; 4]; (samples.end - samples.start) as usize * self.channels.len()];
        for (index, (row, channel)) in self.read(samples)?.into_iter().zip(self.channels).enumerate() {
            let factor = factor(channel);
            let places = frames.iter_mut().skip(index).step_by(self.channels.len());
            places.zip(row).for_each(|(place, value)| *place = bytes((value * factor) as f32));
        }
        Ok(frames.into_flattened())
    }

    /// All the [frames](Self::frames), with the least significant byte first.
    pub fn write_frames(&self, factor: fn(&Channel) -> f64, sink: Sink) -> Result<()> {
        self.pieces().try_for_each(|piece| sink(&self.frames(piece, factor, f32::to_le_bytes)?))
    }
}
