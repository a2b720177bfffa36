//! EDF+'s time-stamped annotation lists, which also say when each record starts.

use super::super::records::{READ_BYTES, SEEK_FROM_BYTES};
use super::super::{MAX_ANNOTATIONS, Source, encoding};
use super::header::Header;
use crate::problem::{Result, Warning, warning};
use crate::recording::{Annotation, Segment};
use crate::text;

pub fn read(source: &Source, header: &Header, warnings: &mut Vec<Warning>) -> Result<(Vec<Segment>, Vec<Annotation>)> {
    let lists: Vec<_> =
        header.signals.iter().filter(|signal| signal.is_annotations()).map(|signal| signal.slot).collect();
    let span = |index: usize| lists[index].offset..lists[index].offset + lists[index].samples * header.sample_bytes;
    if lists.is_empty() {
        return Ok((vec![Segment { onset: 0.0, seconds: header.records as f64 * header.record_seconds }], Vec::new()));
    }
    let (from, to) = (span(0).start, span(lists.len() - 1).end);
    let batch = if header.record_bytes < SEEK_FROM_BYTES { READ_BYTES / header.record_bytes } else { 1 };
    let fastest = header
        .signals
        .iter()
        .filter(|signal| signal.has_samples())
        .map(|signal| signal.slot.samples)
        .max()
        .unwrap_or(1);
    let tolerance = 0.5 * header.record_seconds / fastest as f64;

    // Each run of records without a gap: its onset and its length.
    let mut runs: Vec<(f64, u64)> = Vec::new();
    let (mut annotations, mut first_stamp, mut backward) = (Vec::new(), None, 0);
    for first in (0..header.records).step_by(batch) {
        let count = (header.records - first).min(batch as u64) as usize;
        let length = (count - 1) * header.record_bytes + to - from;
        let bytes = source.exactly(header.record_offset(first) + from as u64, length, "annotations")?;
        for record in bytes.chunks(header.record_bytes) {
            let mut stamp = None;
            for span in (0..lists.len()).map(span) {
                stamp = stamp.or(parse(&record[span.start - from..span.end - from], &mut annotations));
            }
            let origin = *first_stamp.get_or_insert(stamp.unwrap_or(0.0));
            let Some((onset, records)) = runs.last_mut() else {
                runs.push((0.0, 1));
                continue;
            };
            let expected = *onset + *records as f64 * header.record_seconds;
            match stamp.map(|stamp| stamp - origin).filter(|_| header.may_have_gaps) {
                Some(stamp) if (stamp - expected).abs() > tolerance => {
                    backward += usize::from(stamp < expected);
                    runs.push((stamp.max(expected), 1));
                    // Later stamps are judged against this one, so that a clock set back makes one break.
                    first_stamp = Some(origin + (stamp - expected).min(0.0));
                }
                _ => *records += 1,
            }
        }
    }
    if backward > 0 {
        warnings
            .push(warning!("the records' clock steps back {}. Treated each as a gap.", text::count(backward, "time")));
    }
    annotations.iter_mut().for_each(|annotation| annotation.onset -= first_stamp.unwrap_or(0.0));
    let segment = |(onset, records)| Segment { onset, seconds: records as f64 * header.record_seconds };
    Ok((runs.into_iter().map(segment).collect(), annotations))
}

/// Adds a record's annotations and returns its time stamp, which is the onset of its first list.
fn parse(bytes: &[u8], annotations: &mut Vec<Annotation>) -> Option<f64> {
    let number = |bytes: &[u8]| str::from_utf8(bytes).ok()?.parse::<f64>().ok().filter(|value| value.abs() < 1e12);
    let mut stamp = None;
    for list in bytes.split(|&byte| byte == 0).filter(|list| !list.is_empty()) {
        let mut parts = list.split(|&byte| byte == 20);
        let mut times = parts.next().unwrap_or_default().split(|&byte| byte == 21).map(number);
        let Some(onset) = times.next().flatten() else { continue };
        let duration = times.next().flatten().unwrap_or(0.0).max(0.0);
        stamp.get_or_insert(onset);
        for label in parts.filter(|label| !label.is_empty()).take(MAX_ANNOTATIONS - annotations.len()) {
            annotations.push(Annotation { onset, duration, label: encoding::eight_bit(label).into_owned() });
        }
    }
    stamp
}
