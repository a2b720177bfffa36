//! FIF, as MEGIN's systems and MNE write it: continuous or epoched, whole or split.

mod info;
mod split;
mod tags;

use super::binary::Endian::Big;
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, damaged, source::cut_short, unread};
use crate::problem::{Problem, ProblemKind, Result, warning};
use crate::recording::{Annotation, Recording, Segment};
use crate::text;
use split::Role;
use tags::Tags;

const SIGNATURE: &[u8] = b"\0\0\0\x64\0\0\0\x1f";
/// Kinds of block.
const MEASUREMENT: u64 = 100;
const MEASUREMENT_INFO: u64 = 101;
const RAW: [u64; 3] = [102, 112, 119];
const EPOCHS: [u64; 2] = [373, 122];
const EVOKED: u64 = 104;
const ACTIVE_SHIELDING: u64 = 119;

pub(super) const FORMAT: Format = Format { name: "FIF", recognises: |input| input.head.starts_with(SIGNATURE), read };

fn first_sample(tags: &Tags) -> f64 {
    RAW.iter().find_map(|&block| tags.number(block, 208)).unwrap_or(0.0)
}

/// The samples so far, and where they lie in time.
struct Timeline {
    stored: Stored,
    /// Each segment's start, counting what was skipped, and its length; in samples.
    runs: Vec<(u64, u64)>,
    now: u64,
    /// Each epoch's event, with its sample.
    events: Vec<(u64, String)>,
}

impl Timeline {
    fn add(&mut self, count: u64, is_continued: bool) {
        match self.runs.last_mut().filter(|(start, length)| is_continued && start + length == self.now) {
            Some((_, length)) => *length += count,
            None => self.runs.extend((count > 0).then_some((self.now, count))),
        }
        self.now = self.now.saturating_add(count);
    }

    fn add_part(&mut self, tags: &Tags) -> Result<()> {
        let (buffer, skip, epochs) = (300, 301, 302);
        let mut skipped = 0;
        for tag in tags.within(&RAW).filter(|tag| tag.content.size() > 0) {
            if tag.kind == skip {
                skipped = tag.fields()?.u32(0);
            } else if tag.kind == buffer {
                let number = tag.number_type()?;
                let length = tag.bytes / self.stored.frame_bytes(number);
                self.now = self.now.saturating_add(std::mem::take(&mut skipped) * length).min(1 << 53);
                let count = self.stored.add(
                    tag.content.clone(),
                    Encoding { number, endian: Big, order: Order::ByTime },
                    length,
                );
                self.add(count, true);
            }
        }
        for tag in tags.within(&EPOCHS).filter(|tag| tag.kind == epochs) {
            let shape = tag.shape()?;
            if shape.len() != 3 || shape[1] != self.stored.scalings.len() as u64 || shape[0] == 0 {
                return Err(damaged("its epochs do not fit its channels"));
            }
            let encoding = Encoding { number: tag.number_type()?, endian: Big, order: Order::ByChannel };
            let count = self.stored.add_blocks(tag.content.clone(), encoding, shape[0], shape[0] * shape[2]);
            // Samples count from the event, which may lie outside a cropped epoch.
            let first = EPOCHS.iter().find_map(|&block| tags.number(block, 208)).unwrap_or(0.0);
            let event = (-first as u64).min(shape[0] - 1);
            let mut labels = info::epoch_labels(tags)?.into_iter();
            for _ in 0..count / shape[0] {
                self.events.extend(labels.next().map(|label| (self.now + event, label)));
                self.add(shape[0], false);
            }
        }
        Ok(())
    }
}

fn read(input: &Input) -> Result<Recording> {
    let Input { place, source, .. } = input;
    let tags = Tags::read(source)?;
    let (high_pass, low_pass) = (223, 219);
    input.state_filters(tags.number(MEASUREMENT_INFO, high_pass), tags.number(MEASUREMENT_INFO, low_pass));
    let is_raw = tags.within(&RAW).next().is_some();
    let rate = tags.number(MEASUREMENT_INFO, 201).filter(|_| is_raw || tags.within(&EPOCHS).next().is_some());
    let Some(rate) = rate else {
        if tags.within(&[EVOKED]).next().is_some() {
            return Err(unread::result("a FIF file of averages"));
        }
        let other = Problem::new(
            "this FIF file holds neither a continuous recording nor epochs",
            "Open the raw or the epochs file.",
        );
        return Err(if tags.is_whole && source.size() > 100 {
            other.of_kind(ProblemKind::NotARecording)
        } else {
            cut_short("header")
        });
    };
    if let Some(earlier) = split::named(&tags, Role::Previous)? {
        let cause = format!("this is a later part of a split recording, after {}", place.quote(&earlier));
        return Err(
            Problem::new(cause, "Open the first part, with the others beside it.").of_kind(ProblemKind::MissingPart)
        );
    }
    let info::Described { channels, scalings, noise_reduction } = info::channels(&tags, rate, is_raw)?;
    let (mut timeline, mut warnings) =
        (Timeline { stored: Stored::new(scalings), runs: Vec::new(), now: 0, events: Vec::new() }, Vec::new());
    let mut later: Option<Tags> = None;
    for number in 1.. {
        let part = later.as_ref().unwrap_or(&tags);
        timeline.add_part(part)?;
        let seconds = text::number(timeline.stored.count() as f64 / rate);
        warnings.extend((!part.is_whole).then(|| {
            warning!("the file ends early. Read the first {seconds} s. If the copy was interrupted, copy it again.")
        }));
        let Some(stated) = split::named(part, Role::Next)? else { break };
        let from = is_raw.then(|| first_sample(&tags) + timeline.now as f64);
        let Some((found, next)) = split::next(place, (&tags, &stated), number, from) else {
            warnings.push(warning!(
                "its next part, {}, is missing. Read the first {seconds} s. Add that file to read the rest.",
                place.quote(&stated)
            ));
            break;
        };
        found.take()?;
        later = Some(next);
    }
    warnings.extend(tags.within(&[ACTIVE_SHIELDING]).next().map(|_| {
        warning!("it was recorded with active shielding, which distorts the signal. Run MaxFilter on it first.")
    }));
    let start = timeline.runs.first().map_or(0, |(start, _)| *start);
    let segment =
        |&(first, length): &(u64, u64)| Segment { onset: (first - start) as f64 / rate, seconds: length as f64 / rate };
    let began = (first_sample(&tags) + start as f64) / rate;
    let events = timeline.events.into_iter().map(|(sample, label)| Annotation::point(sample as f64 / rate, label));
    let annotations = if is_raw { info::annotations(&tags, began)? } else { events.collect() };
    if is_raw {
        warnings.extend(super::bad_on_some_channels(info::partly_bad(&tags, &annotations)?));
    }
    Ok(Recording {
        annotations,
        projectors: info::projectors(&tags, &channels)?,
        mains: tags.number(MEASUREMENT_INFO, 235),
        identifying: info::identifying(&tags),
        noise_reduction,
        warnings,
        ..Recording::new("FIF", channels, timeline.runs.iter().map(segment).collect(), timeline.stored)
    })
}
