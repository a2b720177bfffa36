//! Writes EDF+. The header carries no name, record number or date.

use super::super::binary::I16_RANGE;
use super::super::breaks::BOUNDARY;
use super::limits::Limits;
use super::{described, record_length};
use crate::numeric::extent;
use crate::problem::{Result, Warning, warning};
use crate::recording::{Annotation, Channel, ChannelKind, PADDING, Recording, Unit};
use crate::text;
use std::ops::Range;

/// Hands the file to `sink` in pieces.
pub fn write(recording: &Recording, mut sink: impl FnMut(&[u8]) -> Result<()>) -> Result<Vec<Warning>> {
    let seconds = record_length::choose(recording)?;
    let mut warnings = Vec::new();
    let Timeline { records, onsets, annotations } = Timeline::lay_out(recording, seconds, &mut warnings);
    let cut = recording.channels.iter().map(|channel| &channel.name).filter(|name| name.len() > 16 || !name.is_ascii());
    let cut = text::list(cut);
    if !cut.is_empty() {
        warnings.push(warning!("an EDF label holds only 16 ASCII characters, so changed {cut} to fit."));
    }
    let lists = annotation_lists(&onsets, &annotations);
    let list_bytes = lists.iter().map(Vec::len).max().unwrap_or(0).next_multiple_of(2);

    let reader = RecordReader::new(recording, seconds);
    let limits = limits(&reader, &records, &mut warnings)?;
    sink(&header(recording, &limits, records.len(), seconds, list_bytes))?;

    for (&record, mut list) in records.iter().zip(lists) {
        let mut bytes = Vec::new();
        for (row, limits) in reader.read(record)?.into_iter().zip(&limits) {
            bytes.extend(row.iter().flat_map(|&value| limits.stored(value).to_le_bytes()));
        }
        list.resize(list_bytes, 0);
        bytes.extend(list);
        sink(&bytes)?;
    }
    Ok(warnings)
}

/// The records that are written, and where they lie in time.
struct Timeline {
    /// Each as its segment and its number in that.
    records: Vec<(usize, u64)>,
    onsets: Vec<f64>,
    annotations: Vec<Annotation>,
}

impl Timeline {
    /// A segment's last record is padded. Where that runs into the next segment, all that follows is delayed.
    fn lay_out(recording: &Recording, record_seconds: f64, warnings: &mut Vec<Warning>) -> Self {
        let rate = recording.rate();
        let record_samples = (record_seconds * rate).round() as u64;
        let spelt_seconds = record_length::spelt(record_seconds).parse().unwrap_or(record_seconds);
        let mut timeline = Self { records: Vec::new(), onsets: Vec::new(), annotations: Vec::new() };
        let mut delays = Vec::new();
        let (mut free_from, mut delay, mut most_padding) = (0.0, 0.0, 0.0);
        for (index, (segment, range)) in recording.segments.iter().zip(recording.ranges(rate)).enumerate() {
            let samples = range.end - range.start;
            let count = samples.div_ceil(record_samples);
            // With no gap to show it, only an annotation keeps the break.
            if index > 0 && segment.onset + delay < free_from + 1.0 / rate {
                delay = free_from - segment.onset;
                timeline.annotations.push(Annotation::point(free_from, BOUNDARY));
            }
            delays.push(delay);
            let onset = segment.onset + delay;
            timeline.records.extend((0..count).map(|record| (index, record)));
            timeline.onsets.extend((0..count).map(|record| onset + record as f64 * spelt_seconds));
            free_from = onset + count as f64 * spelt_seconds;
            let padding = (count * record_samples - samples) as f64 / rate;
            if padding > 0.0 {
                most_padding = padding.max(most_padding);
                timeline.annotations.push(Annotation {
                    onset: free_from - padding,
                    duration: padding,
                    label: PADDING.into(),
                });
            }
        }
        for note in &recording.annotations {
            let segment = recording.segments.partition_point(|segment| segment.onset <= note.onset + 0.5 / rate);
            let delay = delays.get(segment.wrapping_sub(1)).copied().unwrap_or(0.0);
            timeline.annotations.push(Annotation { onset: note.onset + delay, ..note.clone() });
        }
        if most_padding > 0.0 {
            let most = if recording.segments.len() > 1 { "of each segment with up to" } else { "with" };
            warnings
                .push(warning!("filled the last record {most} {} s of its last value.", text::number(most_padding)));
        }
        if delay > 0.5 / rate {
            let delay = text::number(delay);
            warnings.push(warning!("the filling delays later segments, with their annotations, by up to {delay} s."));
        }
        timeline
    }
}

/// The unit that a channel is written in, and the factor from SI to that. A trigger's codes are no voltages, whatever its
/// file says.
fn written_unit(channel: &Channel) -> (&str, f64) {
    match (channel.kind, &channel.unit) {
        (ChannelKind::Trigger, _) if channel.scale != 0.0 => ("", 1.0 / channel.scale),
        (_, Unit::Unknown) => ("", 1.0),
        (_, unit) => unit.customary(),
    }
}

/// Each channel's own steps if it has them, and else its range, which takes a pass over the samples.
fn limits(reader: &RecordReader, records: &[(usize, u64)], warnings: &mut Vec<Warning>) -> Result<Vec<Limits>> {
    let Recording { channels, samples, .. } = reader.recording;
    let own = |(index, channel): (usize, &Channel)| {
        Limits::kept(samples.steps(index)?, channel.scale * written_unit(channel).1)
    };
    let kept: Vec<Option<Limits>> = channels.iter().enumerate().map(own).collect();
    let (mut extents, mut has_holes) = (vec![(f64::INFINITY, f64::NEG_INFINITY); channels.len()], false);
    let mut hold_codes = Vec::from_iter(channels.iter().map(|channel| channel.kind == ChannelKind::Trigger));
    for &record in if kept.iter().all(Option::is_some) { &[] } else { records } {
        for ((range, holds_codes), row) in extents.iter_mut().zip(&mut hold_codes).zip(reader.read(record)?) {
            *holds_codes = *holds_codes && row.iter().all(|value| (value - value.round()).abs() < 1e-6);
            has_holes |= row.iter().any(|value| !value.is_finite());
            *range = extent(row.into_iter().chain([range.0, range.1]).filter(|value| value.is_finite()));
        }
    }
    if has_holes {
        warnings.push(warning!("EDF cannot hold missing samples. Wrote each as the middle of its channel's range."));
    }
    let chosen = |(index, kept): (usize, Option<Limits>)| {
        let extent = extents[index];
        let limits =
            kept.unwrap_or_else(|| if hold_codes[index] { Limits::of_codes(extent) } else { Limits::around(extent) });
        if limits.cuts_bits_off(extent) {
            warnings.push(warning!("EDF holds 16 bits, so kept only the low ones of {}.", channels[index].name));
        }
        limits
    };
    Ok(kept.into_iter().enumerate().map(chosen).collect())
}

struct RecordReader<'a> {
    recording: &'a Recording,
    seconds: f64,
    /// Each rate with its channels and its segments' samples.
    groups: Vec<(f64, Vec<usize>, Vec<Range<u64>>)>,
}

impl<'a> RecordReader<'a> {
    fn new(recording: &'a Recording, seconds: f64) -> Self {
        Self {
            recording,
            seconds,
            groups: recording
                .channels_by_rate()
                .into_iter()
                .map(|(rate, channels)| (rate, channels, recording.ranges(rate)))
                .collect(),
        }
    }

    /// A record of a segment, in customary units.
    fn read(&self, (segment, record): (usize, u64)) -> Result<Vec<Vec<f64>>> {
        let mut rows = vec![Vec::new(); self.recording.channels.len()];
        for (rate, channels, ranges) in &self.groups {
            let (range, length) = (ranges[segment].clone(), (self.seconds * rate).round() as u64);
            let start = range.start + record * length;
            for (&channel, mut row) in
                channels.iter().zip(self.recording.read(channels, start..range.end.min(start + length))?)
            {
                let factor = written_unit(&self.recording.channels[channel]).1;
                row.resize(length as usize, row.last().copied().unwrap_or(0.0));
                rows[channel] = row.into_iter().map(|value| value * factor).collect();
            }
        }
        Ok(rows)
    }
}

/// Each record's time stamp, then the annotations that start in it.
fn annotation_lists(onsets: &[f64], annotations: &[Annotation]) -> Vec<Vec<u8>> {
    let time = |seconds: f64| (seconds * 1e7).round() / 1e7;
    let mut lists: Vec<_> = onsets.iter().map(|&onset| format!("{:+}\x14\x14\0", time(onset)).into_bytes()).collect();
    for Annotation { onset, duration, label } in annotations {
        let record = onsets.partition_point(|start| start <= onset).saturating_sub(1);
        lists[record].extend(
            format!("{:+}\x15{}\x14{}\x14\0", time(*onset), time(*duration), text::shortened(label, 1000)).bytes(),
        );
    }
    lists
}

fn header(recording: &Recording, limits: &[Limits], records: usize, seconds: f64, list_bytes: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut put = |width: usize, value: &str| {
        let ascii = value.chars().map(|c| match c {
            'µ' => b'u',
            ' '..='~' => c as u8,
            _ => b'_',
        });
        bytes.extend(ascii.chain(std::iter::repeat(b' ')).take(width));
    };
    let mut signals: Vec<[String; 10]> = Vec::new();
    let mut signal =
        |label: &str, transducer: String, unit: &str, [low, high]: [String; 2], stored: [f64; 2], samples: f64| {
            let [stored_low, stored_high, samples] =
                [stored[0], stored[1], samples].map(|number| number.round().to_string());
            let blank = String::new;
            signals.push([
                label.into(),
                transducer,
                unit.into(),
                low,
                high,
                stored_low,
                stored_high,
                blank(),
                samples,
                blank(),
            ]);
        };
    for (channel, limits) in recording.channels.iter().zip(limits) {
        signal(
            &channel.name,
            described::spell_kind(channel),
            written_unit(channel).0,
            limits.spelt.clone(),
            limits.steps.stored,
            seconds * channel.rate,
        );
    }
    signal("EDF Annotations", String::new(), "", ["-1".into(), "1".into()], I16_RANGE, list_bytes as f64 / 2.0);

    put(8, "0");
    put(80, "X X X X");
    put(80, "Startdate X X X X");
    put(16, "01.01.8500.00.00");
    put(8, &(256 * (signals.len() + 1)).to_string());
    put(44, if recording.segments.len() > 1 { "EDF+D" } else { "EDF+C" });
    put(8, &records.to_string());
    put(8, &record_length::spelt(seconds));
    put(4, &signals.len().to_string());
    for (field, width) in [16, 80, 8, 8, 8, 8, 8, 80, 8, 32].into_iter().enumerate() {
        signals.iter().for_each(|signal| put(width, &signal[field]));
    }
    bytes
}
