//! The `.mff` folder: blocks of samples in `signal1.bin`, and everything else in XML beside it.

use super::super::binary::{Endian::Little, Fields, Number, Scaling};
use super::super::stored::{Encoding, Order, Stored};
use super::super::{Format, Input, MAX_ANNOTATIONS, Place, Source, check_channel_count, damaged, xml};
use crate::problem::{Result, Warning, warning};
use crate::recording::{Annotation, Channel, Recording, Segment, positions};
use std::collections::HashMap;

pub const FORMAT: Format = Format {
    name: "EGI .mff",
    recognises: |input| {
        let head = Fields { bytes: input.head.iter().take(20).copied().collect(), endian: Little };
        let count = head.u32(12);
        head.u32(0) == 1
            && (1..=10_000).contains(&count)
            && (16 + 8 * count..4096 + 8 * count).contains(&head.u32(4))
            && head.u32(16) == 0
    },
    read,
};

fn read(Input { place, source, .. }: &Input) -> Result<Recording> {
    let (mut warnings, first) = (Vec::new(), Fields::read(source, 0, 16, Little)?);
    let count = check_channel_count(first.u32(12))?;
    let depth_and_rate = Fields::read(source, 16 + 4 * count as u64, 4, Little)?.u32(0);
    if depth_and_rate & 0xff != 32 {
        return Err(damaged("its samples are not 32-bit numbers"));
    }
    let rate = (depth_and_rate >> 8) as f64;
    let text = |name: &str| place.text_beside(name);
    let described = text("info1.xml")?;
    let gains = calibration(&described);
    let mut stored =
        Stored::new((1..=count).map(|number| Scaling::by(gains.get(&number).copied().unwrap_or(1.0))).collect());
    let starts = add_blocks(source, &mut stored, &mut warnings)?;

    let (layout, sensors) = (text("coordinates.xml")?, text("sensorLayout.xml")?);
    let names =
        by_number(&sensors, |sensor| Some(xml::text(sensor, "name").to_owned()).filter(|name| !name.is_empty()));
    let points = by_number(&layout, |sensor| {
        Some([xml::number(sensor, "y")?, -xml::number(sensor, "x")?, xml::number(sensor, "z")?])
    });
    let channel =
        |number: usize| Channel::new(&names.get(&number).cloned().unwrap_or_else(|| format!("E{number}")), "uV", rate);
    let mut channels: Vec<Channel> = (1..=count).map(channel).collect();
    for number in bad_channels(&described) {
        if let Some(channel) = channels.get_mut(number.wrapping_sub(1)) {
            channel.is_marked_bad = true;
        }
    }
    positions::give(&mut channels, &(1..=count).map(|number| points.get(&number).copied()).collect::<Vec<_>>());

    let info = text("info.xml")?;
    let [version, began] = ["mffVersion", "recordTime"]
        .map(|name| xml::each(&info, "fileInfo", |info| Some(xml::text(info, name).to_owned())).concat());
    let listed = text("epochs.xml")?;
    let tick = tick(&listed, stored.count() as f64 / rate).unwrap_or(if version == "0" { 1e-9 } else { 1e-6 });
    let epochs = xml::each(&listed, "epoch", |epoch| {
        Some((
            *starts.get((xml::number(epoch, "firstBlock")? as usize).checked_sub(1)?)?,
            xml::number(epoch, "beginTime")? * tick,
        ))
    });
    let mut segments = stored.segments(epochs.iter().map(|(start, _)| *start), rate);
    for (segment, (_, began)) in segments.iter_mut().zip(&epochs).filter(|_| epochs.len() > 1) {
        segment.onset = began - epochs[0].1;
    }
    let segments = Segment::without_overlap(segments);
    let first_onset = epochs.first().map_or(0.0, |(_, began)| *began);
    let mut annotations = events(place, xml::seconds(&began).unwrap_or(0.0) + first_onset, tick)?;
    annotations.extend(categories(&text("categories.xml")?, first_onset, tick));
    let mut recording = Recording { annotations, warnings, ..Recording::new("EGI MFF", channels, segments, stored) };
    recording.note_identifying([("subject file (subject.xml)", text("subject.xml")?)]);
    Ok(recording)
}

/// The seconds in a unit of time, which is a microsecond or a nanosecond whatever the version says. The epochs' lengths
/// add up to the recorded `seconds`, unless the file was cut short.
fn tick(epochs: &str, seconds: f64) -> Option<f64> {
    let lengths =
        xml::each(epochs, "epoch", |epoch| Some(xml::number(epoch, "endTime")? - xml::number(epoch, "beginTime")?));
    let total: f64 = lengths.iter().sum();
    [1e-6, 1e-9].into_iter().find(|tick| (0.5..2.0).contains(&(total * tick / seconds)))
}

/// By their numbers, from one.
fn bad_channels(info: &str) -> Vec<usize> {
    let numbers = |list: roxmltree::Node| {
        let is_bad = list.attribute("exclusion") == Some("badChannels");
        let numbers = list.text().filter(|_| is_bad)?.split_whitespace();
        Some(numbers.filter_map(|number| number.parse().ok()).collect::<Vec<usize>>())
    };
    xml::each(info, "channels", numbers).concat()
}

/// The category of each segment of a segmented file, and whether Net Station rejected it.
fn categories(text: &str, first_onset: f64, tick: f64) -> Vec<Annotation> {
    let segment = |segment: roxmltree::Node| {
        let category = segment.ancestors().find(|node| node.has_tag_name("cat"))?;
        let [begin, end] = ["beginTime", "endTime"].map(|name| xml::number(segment, name));
        let (onset, duration) = (begin? * tick - first_onset, (end? - begin?) * tick);
        let rejected = (segment.attribute("status") == Some("bad")).then_some("BAD_segment");
        let labels = [xml::text(category, "name")].into_iter().chain(rejected);
        Some(labels.map(|label| Annotation { onset, duration, label: label.into() }).collect::<Vec<_>>())
    };
    xml::each(text, "seg", segment).concat()
}

/// Gives each block's first sample. A block may go without a header, and is then like the one before.
fn add_blocks(source: &Source, stored: &mut Stored, warnings: &mut Vec<Warning>) -> Result<Vec<u64>> {
    let (mut at, mut bytes, mut starts) = (0, 0, Vec::new());
    while at < source.size() {
        let header = Fields { bytes: source.up_to(at, 16)?, endian: Little };
        if header.u32(0) != 0 && header.bytes.len() == 16 {
            if header.u32(12) != stored.scalings.len() as u64 || header.u32(4) < 16 {
                return Err(damaged("its blocks differ in their channels"));
            }
            (at, bytes) = (at + header.u32(4) - 4, header.u32(8));
        }
        starts.push(stored.count());
        let encoding = Encoding { number: Number::F32, endian: Little, order: Order::ByChannel };
        if stored.add(source.span(at + 4, bytes), encoding, bytes / stored.frame_bytes(Number::F32)) == 0 {
            warnings.push(warning!(
                "the last block of samples is incomplete and was left out. If the copy was interrupted, copy it again."
            ));
            break;
        }
        at += 4 + bytes;
    }
    Ok(starts)
}

/// Something of each electrode; other kinds of sensor reuse their numbers.
fn by_number<T>(text: &str, read: impl Fn(roxmltree::Node) -> Option<T>) -> HashMap<usize, T> {
    let sensor = |sensor: roxmltree::Node| {
        ["0", "1"].contains(&xml::text(sensor, "type")).then_some(())?;
        Some((xml::number(sensor, "number")? as usize, read(sensor)?))
    };
    xml::each(text, "sensor", sensor).into_iter().collect()
}

/// Each channel's gain, where the amplifier was calibrated.
fn calibration(info: &str) -> HashMap<usize, f64> {
    let gain = |channel: roxmltree::Node| {
        channel.ancestors().find(|node| node.has_tag_name("calibration") && xml::text(*node, "type") == "GCAL")?;
        Some((channel.attribute("n")?.parse().ok()?, channel.text()?.trim().parse().ok()?))
    };
    xml::each(info, "ch", gain).into_iter().collect()
}

fn events(place: &Place, origin: f64, tick: f64) -> Result<Vec<Annotation>> {
    let event = |event: roxmltree::Node| {
        let onset = xml::seconds(xml::text(event, "beginTime"))? - origin;
        Some(Annotation {
            onset,
            duration: xml::number(event, "duration").unwrap_or(0.0) * tick,
            label: xml::text(event, "code").into(),
        })
    };
    let mut annotations = Vec::new();
    for track in place.neighbours(|name| name.starts_with("Events") && name.ends_with(".xml")) {
        annotations.extend(xml::each(&track.text()?, "event", event));
        annotations.truncate(MAX_ANNOTATIONS);
    }
    Ok(annotations)
}
