//! What a FIF file says of its channels, projectors and annotations.

use super::super::binary::Scaling;
use super::super::{MAX_ANNOTATIONS, check_channel_count, ctf};
use super::tags::{Tag, Tags};
use super::{MEASUREMENT, MEASUREMENT_INFO};
use crate::problem::Result;
use crate::recording::{Annotation, Channel, ChannelKind, Projector, positions};
use std::collections::HashMap;

/// The types of coil that are gradiometers though they measure in teslas: the generic one, then those of
/// 4D, CTF, KIT, BabySQUID, Artemis, KRISS and Compumedics.
const AXIAL_GRADIOMETERS: [i32; 9] = [2001, 4002, 5001, 6001, 7001, 7501, 9001, 9101, 9102];

pub struct Described {
    pub channels: Vec<Channel>,
    pub scalings: Vec<Scaling>,
    pub noise_reduction: Option<String>,
}

/// Epochs are saved without each channel's range.
pub fn channels(tags: &Tags, rate: f64, is_raw: bool) -> Result<Described> {
    const CHANNEL: u64 = 203;
    const LONG_NAMES: (u64, u64) = (113, 258);
    const BAD_NAMES: (u64, u64) = (359, 3507);
    const MAXFILTER_INFO: u64 = 502;
    let entries: Vec<&Tag> = tags.within(&[MEASUREMENT_INFO]).filter(|tag| tag.kind == CHANNEL).collect();
    check_channel_count(entries.len() as u64)?;
    let listed = |(block, kind): (u64, u64), read: fn(&Tag) -> Result<Vec<String>>| {
        let lists = tags.blocks(block, &[MEASUREMENT_INFO, MEASUREMENT]).into_iter().map(|block| block.get(kind, read));
        lists.collect::<Result<Vec<_>>>().map(|lists| lists.concat())
    };
    let (long_names, bad) = (listed(LONG_NAMES, |tag| Ok(vec![tag.text()?]))?, listed(BAD_NAMES, Tag::names)?);
    let noise_reduction = tags.within(&[MAXFILTER_INFO]).next().map(|_| "MaxFilter".to_owned());
    let mut described = Described { channels: Vec::new(), scalings: Vec::new(), noise_reduction };
    let (mut helmet, mut cap) = (Vec::new(), Vec::new());
    for (index, entry) in entries.into_iter().enumerate() {
        let entry = entry.fields()?;
        let (short_name, coil) = (entry.text(80, 16), entry.i32(20));
        let name = long_names.get(index).unwrap_or(&short_name);
        let unit = [(107, "V"), (112, "T"), (201, "T/m")]
            .iter()
            .find(|(code, _)| *code == entry.i32(72))
            .map_or("", |(_, unit)| unit);
        let kind = match entry.i32(8) {
            1 if unit == "T/m" || AXIAL_GRADIOMETERS.contains(&(coil & 0xffff)) => ChannelKind::Gradiometer,
            1 => ChannelKind::Magnetometer,
            2 => ChannelKind::Eeg,
            3 => ChannelKind::Trigger,
            202 => ChannelKind::Eog,
            301 => ChannelKind::MegReference,
            302 => ChannelKind::Emg,
            402 => ChannelKind::Ecg,
            _ => ChannelKind::Other,
        };
        let is_meg = entry.i32(8) == 1;
        if is_meg && coil >> 16 > 0 {
            described.noise_reduction = ctf::compensation(coil >> 16);
        }
        let [right, forward, up] = [24, 28, 32].map(|at| entry.f32(at));
        helmet.push(is_meg.then_some([forward, -right, up]));
        cap.push((kind == ChannelKind::Eeg).then_some([forward, -right, up]));
        let is_marked_bad = bad.contains(name) || bad.contains(&short_name);
        described.channels.push(Channel { is_marked_bad, ..Channel::of_kind(name, kind, unit, rate) });
        described.scalings.push(Scaling::by(entry.f32(16) * if is_raw { entry.f32(12) } else { 1.0 }));
    }
    positions::give(&mut described.channels, &helmet);
    positions::give(&mut described.channels, &cap);
    Ok(described)
}

/// Those that were not applied before the file was saved.
pub fn projectors(tags: &Tags, channels: &[Channel]) -> Result<Vec<Projector>> {
    const MOST: usize = 256;
    let (item, parent, [names, vectors, is_applied]) = (314, 313, [3417, 3415, 3560]);
    let mut projectors = Vec::new();
    for block in tags.blocks(item, &[parent]).into_iter().take(MOST) {
        let names = block.get(names, Tag::names)?;
        if names.is_empty() || block.get(is_applied, Tag::numbers)?.first().is_some_and(|&flag| flag != 0.0) {
            continue;
        }
        check_channel_count(names.len() as u64)?;
        let places: Vec<_> =
            channels.iter().map(|channel| names.iter().position(|name| *name == channel.name)).collect();
        let spread =
            |vector: &[f64]| Projector(places.iter().map(|place| place.map_or(0.0, |place| vector[place])).collect());
        projectors.extend(
            block.get(vectors, Tag::numbers)?.chunks_exact(names.len()).take(MOST - projectors.len()).map(spread),
        );
    }
    Ok(projectors)
}

/// MNE's annotations count from the start of the acquisition, which was `began` seconds before the first sample.
pub fn annotations(tags: &Tags, began: f64) -> Result<Vec<Annotation>> {
    let (kind, [onsets, ends, labels]) = (3810, [3568, 3569, 206]);
    let Some(block) = tags.blocks(kind, &[0, MEASUREMENT]).pop() else { return Ok(Vec::new()) };
    let spans = block.get(onsets, Tag::numbers)?.into_iter().zip(block.get(ends, Tag::numbers)?);
    let annotation =
        |((onset, end), label): ((f64, f64), String)| Annotation { onset: onset - began, duration: end - onset, label };
    Ok(spans.zip(block.get(labels, Tag::names)?).map(annotation).take(MAX_ANNOTATIONS).collect())
}

/// The channels that an annotation of a bad span is limited to.
pub fn partly_bad(tags: &Tags, annotations: &[Annotation]) -> Result<Vec<String>> {
    let (kind, channel_lists) = (3810, 3801);
    let Some(block) = tags.blocks(kind, &[0, MEASUREMENT]).pop() else { return Ok(Vec::new()) };
    let lists: Vec<Vec<String>> = serde_json::from_str(&block.get(channel_lists, Tag::text)?).unwrap_or_default();
    Ok(lists.into_iter().zip(annotations).filter(|(_, note)| note.marks_bad()).flat_map(|(names, _)| names).collect())
}

/// The event that each epoch of one file is around, by its name if it has one and else by its code.
pub fn epoch_labels(tags: &Tags) -> Result<Vec<String>> {
    let (kind, [list, names]) = (361, [3561, 206]);
    let Some(block) = tags.blocks(kind, &super::EPOCHS).pop() else { return Ok(Vec::new()) };
    let names = block.get(names, Tag::text)?;
    let names: HashMap<&str, &str> =
        names.split(';').filter_map(|entry| entry.rsplit_once(':')).map(|(name, code)| (code, name)).collect();
    // An event is its sample, the code before it and its own.
    let events = block.get(list, Tag::numbers)?;
    let codes = events.chunks_exact(3).take(MAX_ANNOTATIONS).map(|event| event[2].to_string());
    Ok(codes.map(|code| names.get(code.as_str()).map_or(code.clone(), |name| (*name).to_owned())).collect())
}

pub fn identifying(tags: &Tags) -> Vec<&'static str> {
    const SUBJECT: u64 = 106;
    let fields = [
        (SUBJECT, 401, "first name"),
        (SUBJECT, 403, "last name"),
        (SUBJECT, 404, "birth date"),
        (SUBJECT, 410, "record number"),
        (MEASUREMENT_INFO, 212, "experimenter"),
        (MEASUREMENT_INFO, 204, "date"),
    ];
    fields.into_iter().filter(|&(block, kind, _)| tags.find(block, kind).is_some()).map(|(.., field)| field).collect()
}
