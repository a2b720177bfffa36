//! Writes EDF+. The header carries no name, record number or date.

use super::super::binary::I16_RANGE;
use super::limits::Limits;
use crate::numeric::extent;
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Annotation, Channel, Recording};
use crate::text;

/// Hands the file to `sink` in pieces.
pub fn write(recording: &Recording, mut sink: impl FnMut(&[u8]) -> Result<()>) -> Result<Vec<Warning>> {
    let seconds = record_seconds(recording)?;
    let mut warnings = Vec::new();
    let mut annotations = recording.annotations.clone();
    let mut records = Vec::new();
    for (index, segment) in recording.segments.iter().enumerate() {
        let count = (segment.seconds / seconds - 1e-7).ceil() as u64;
        records.extend((0..count).map(|record| (index, record)));
        let padding = count as f64 * seconds - segment.seconds;
        if padding * recording.rate() > 0.5 {
            warnings.push(warning!("filled the last record with {} s of its last value.", text::number(padding)));
            annotations.push(Annotation {
                onset: segment.onset + segment.seconds,
                duration: padding,
                label: "BAD_padding".into(),
            });
        }
    }
    let onsets: Vec<f64> =
        records.iter().map(|&(segment, record)| recording.segments[segment].onset + record as f64 * seconds).collect();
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

/// Each channel's own steps if it has them, and else its range, which takes a pass over the samples.
fn limits(reader: &RecordReader, records: &[(usize, u64)], warnings: &mut Vec<Warning>) -> Result<Vec<Limits>> {
    let Recording { channels, samples, .. } = reader.recording;
    let own = |(index, channel): (usize, &Channel)| {
        Limits::kept(samples.steps(index)?, channel.scale * channel.unit.customary().1)
    };
    let kept: Vec<Option<Limits>> = channels.iter().enumerate().map(own).collect();
    let (mut extents, mut has_holes) = (vec![(f64::INFINITY, f64::NEG_INFINITY); channels.len()], false);
    for &record in if kept.iter().all(Option::is_some) { &[] } else { records } {
        for (range, row) in extents.iter_mut().zip(reader.read(record)?) {
            has_holes |= row.iter().any(|value| !value.is_finite());
            *range = extent(row.into_iter().chain([range.0, range.1]).filter(|value| value.is_finite()));
        }
    }
    if has_holes {
        warnings.push(warning!("EDF cannot hold missing samples. Wrote each as the middle of its channel's range."));
    }
    Ok(kept.into_iter().zip(extents).map(|(kept, extent)| kept.unwrap_or_else(|| Limits::around(extent))).collect())
}

/// The length nearest 1 s that the header can spell, that holds whole samples, and if possible that divides each segment.
fn record_seconds(recording: &Recording) -> Result<f64> {
    let rate = recording.rate();
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-6 && value >= 0.5;
    let mut lengths: Vec<f64> = (1..=(100.0 * rate).min(1e6) as u32)
        .map(|samples| f64::from(samples) / rate)
        .filter(|&seconds| {
            is_whole(seconds * 1e5) && recording.channels.iter().all(|channel| is_whole(seconds * channel.rate))
        })
        .collect();
    lengths.sort_by(|a, b| libm::log(*a).abs().total_cmp(&libm::log(*b).abs()));
    let divides = |seconds: &&f64| recording.segments.iter().all(|segment| is_whole(segment.seconds / **seconds));
    lengths.iter().find(divides).or(lengths.first()).copied().ok_or_else(|| {
        Problem::new(format!("an EDF header cannot state the rate of {}", text::hertz(rate)), "Export to CSV instead.")
    })
}

struct RecordReader<'a> {
    recording: &'a Recording,
    seconds: f64,
    /// The channels at each rate.
    groups: Vec<(f64, Vec<usize>)>,
}

impl<'a> RecordReader<'a> {
    fn new(recording: &'a Recording, seconds: f64) -> Self {
        Self { recording, seconds, groups: recording.channels_by_rate() }
    }

    /// A record of a segment, in customary units.
    fn read(&self, (segment, record): (usize, u64)) -> Result<Vec<Vec<f64>>> {
        let mut rows = vec![Vec::new(); self.recording.channels.len()];
        for (rate, channels) in &self.groups {
            let (range, length) = (self.recording.ranges(*rate)[segment].clone(), (self.seconds * rate).round() as u64);
            let start = range.start + record * length;
            for (&channel, mut row) in
                channels.iter().zip(self.recording.read(channels, start..range.end.min(start + length))?)
            {
                let factor = self.recording.channels[channel].unit.customary().1;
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
    let mut signal = |label: &str, unit: &str, [low, high]: [String; 2], stored: [f64; 2], samples: f64| {
        let [stored_low, stored_high, samples] =
            [stored[0], stored[1], samples].map(|number| number.round().to_string());
        let blank = String::new;
        signals.push([
            label.into(),
            blank(),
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
        let unit = if channel.unit == crate::recording::Unit::Unknown { "" } else { channel.unit.customary().0 };
        signal(&channel.name, unit, limits.spelt.clone(), limits.steps.stored, seconds * channel.rate);
    }
    signal("EDF Annotations", "", ["-1".into(), "1".into()], I16_RANGE, list_bytes as f64 / 2.0);

    put(8, "0");
    put(80, "X X X X");
    put(80, "Startdate X X X X");
    put(16, "01.01.8500.00.00");
    put(8, &(256 * (signals.len() + 1)).to_string());
    put(44, if recording.segments.len() > 1 { "EDF+D" } else { "EDF+C" });
    put(8, &records.to_string());
    put(8, &text::significant(seconds, 7));
    put(4, &signals.len().to_string());
    for (field, width) in [16, 80, 8, 8, 8, 8, 8, 80, 8, 32].into_iter().enumerate() {
        signals.iter().for_each(|signal| put(width, &signal[field]));
    }
    bytes
}
