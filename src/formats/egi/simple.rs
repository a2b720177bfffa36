//! Simple binary (`.raw`), continuous or segmented. Each kind of event is a channel after the electrodes.

use super::super::binary::{Endian::Big, Fields, Number, Scaling};
use super::super::stored::{Encoding, Order, Stored};
use super::super::{Format, Input, MAX_ANNOTATIONS, check_channel_count};
use crate::problem::Result;
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Samples};

/// Listing the events means reading the whole file.
const MOST_SCANNED_BYTES: u64 = 1 << 30;

pub const FORMAT: Format = Format { name: "EGI .raw", recognises, read };

/// There is no signature, only a version and a date.
fn recognises(input: &Input) -> bool {
    let head = Fields { bytes: input.head.iter().take(36).copied().collect(), endian: Big };
    let is_date = head.u16(4) < 3000 && head.u16(6) <= 12 && head.u16(8) <= 31 && head.u16(10) <= 24;
    (2..=7).contains(&head.u32(0)) && is_date && head.u16(20) > 0 && head.u16(22) > 0
}

fn read(Input { source, notes, .. }: &Input) -> Result<Recording> {
    let fixed = Fields::read(source, 0, 36, Big)?;
    let (number, is_segmented) =
        ([Number::I16, Number::F32, Number::F64][fixed.u32(0) as usize / 2 - 1], fixed.u32(0) % 2 == 1);
    let (rate, electrodes) = (fixed.u16(20) as f64, fixed.u16(22));
    let (mut at, mut categories, mut segment_count) = (30, Vec::new(), 1);
    if is_segmented {
        at += 2;
        for _ in 0..fixed.u16(30) {
            let length = Fields::read(source, at, 1, Big)?.u8(0);
            categories.push(Fields::read(source, at + 1, length, Big)?.text(0, length));
            at += 1 + length as u64;
        }
        segment_count = Fields::read(source, at, 2, Big)?.u16(0) as u64;
        at += 2;
    }
    let counts = Fields::read(source, at, 6, Big)?;
    let (length, kinds) = (counts.u32(0), counts.u16(4));
    check_channel_count((electrodes + kinds) as u64)?;
    let codes = Fields::read(source, at + 6, 4 * kinds, Big)?;
    at += 6 + 4 * kinds as u64;

    let microvolts = if fixed.u16(26) > 0 && fixed.u16(28) > 0 {
        fixed.u16(28) as f64 / libm::exp2(fixed.u16(26) as f64)
    } else {
        1.0
    };
    let electrode = |index: usize| (Channel::new(&format!("E{}", index + 1), "uV", rate), Scaling::by(microvolts));
    let event =
        |index: usize| (Channel::of_kind(&codes.text(4 * index, 4), ChannelKind::Trigger, "", rate), Scaling::NONE);
    let (channels, scalings): (Vec<_>, Vec<_>) = (0..electrodes).map(electrode).chain((0..kinds).map(event)).unzip();
    let (mut stored, mut breaks, mut annotations) = (Stored::new(scalings), Vec::new(), Vec::new());
    for _ in 0..segment_count {
        if is_segmented {
            let category = Fields { bytes: source.up_to(at, 2)?, endian: Big }.u16(0);
            let label = categories.get(category.wrapping_sub(1)).cloned();
            annotations.extend(label.map(|label| Annotation {
                onset: stored.count() as f64 / rate,
                duration: length as f64 / rate,
                label,
            }));
            at += 6;
        }
        breaks.push(stored.count());
        stored.add(source.span(at, u64::MAX), Encoding { number, endian: Big, order: Order::ByTime }, length);
        at = at.saturating_add(length * stored.frame_bytes(number));
    }
    if source.size() <= MOST_SCANNED_BYTES {
        notes.borrow_mut().are_triggers_listed = true;
        annotations.extend(events(&stored, &channels, electrodes)?);
    }
    let warnings = stored.shortfall(length * segment_count, rate).into_iter().collect();
    Ok(Recording { annotations, warnings, ..Recording::new("EGI", channels, stored.segments(breaks, rate), stored) })
}

/// An event lasts while its channel is not zero.
fn events(stored: &Stored, channels: &[Channel], first: usize) -> Result<Vec<Annotation>> {
    const BATCH: u64 = 1 << 12;
    let (kinds, mut annotations): (Vec<usize>, Vec<Annotation>) = ((first..channels.len()).collect(), Vec::new());
    let mut open: Vec<Option<usize>> = vec![None; kinds.len()];
    for start in (0..stored.count()).step_by(BATCH as usize).filter(|_| !kinds.is_empty()) {
        let rows = stored.read(&kinds, start..stored.count().min(start + BATCH))?;
        for ((row, open), Channel { name, rate, .. }) in rows.iter().zip(&mut open).zip(&channels[first..]) {
            for (sample, &value) in (start..).zip(row) {
                match *open {
                    _ if value == 0.0 => *open = None,
                    Some(index) => annotations[index].duration += 1.0 / rate,
                    None if annotations.len() < MAX_ANNOTATIONS => {
                        *open = Some(annotations.len());
                        annotations.push(Annotation {
                            onset: sample as f64 / rate,
                            duration: 1.0 / rate,
                            label: name.clone(),
                        });
                    }
                    None => {}
                }
            }
        }
    }
    Ok(annotations)
}
