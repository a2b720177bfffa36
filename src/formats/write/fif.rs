//! A continuous FIF file, with single-precision samples in SI units.

use super::super::breaks::BOUNDARY;
use super::{Continuous, Sink};
use crate::problem::{Problem, Result};
use crate::recording::positions::{self, HEAD_RADIUS_METRES, Position};
use crate::recording::{Annotation, Channel, ChannelKind, DENSITY_UNIT, Stated, Unit};

/// Positions within the file are signed 32-bit numbers.
const MOST_SAMPLE_BYTES: u64 = 2_000_000_000;
const HELMET_RADIUS_METRES: f64 = 0.12;
const NAME_BYTES: usize = 15;

mod block {
    pub const MEASUREMENT: i32 = 100;
    pub const INFO: i32 = 101;
    pub const RAW: i32 = 102;
    pub const DIGITISED: i32 = 107;
    pub const LONG_NAME: i32 = 113;
    pub const BAD_CHANNELS: i32 = 359;
    pub const ANNOTATIONS: i32 = 3810;
}

mod tag {
    pub const FILE_ID: i32 = 100;
    pub const DIRECTORY: i32 = 101;
    pub const BLOCK_START: i32 = 104;
    pub const BLOCK_END: i32 = 105;
    pub const FREE_LIST: i32 = 106;
    pub const NOTHING: i32 = 108;
    pub const CHANNEL_COUNT: i32 = 200;
    pub const RATE: i32 = 201;
    pub const SAMPLE_TYPE: i32 = 202;
    pub const CHANNEL: i32 = 203;
    pub const LABELS: i32 = 206;
    pub const FIRST_SAMPLE: i32 = 208;
    pub const POINT: i32 = 213;
    pub const LOW_PASS: i32 = 219;
    pub const TRANSFORM: i32 = 222;
    pub const HIGH_PASS: i32 = 223;
    pub const MAINS: i32 = 235;
    pub const LONG_NAME: i32 = 258;
    pub const SAMPLES: i32 = 300;
    pub const NAMES: i32 = 3507;
    pub const CUSTOM_REFERENCE: i32 = 3567;
    pub const ONSETS: i32 = 3568;
    pub const ENDS: i32 = 3569;
}

/// The types of a tag's content.
mod kind {
    pub const VOID: i32 = 0;
    pub const INT: i32 = 3;
    pub const FLOAT: i32 = 4;
    pub const DOUBLE: i32 = 5;
    pub const TEXT: i32 = 10;
    pub const CHANNEL: i32 = 30;
    pub const ID: i32 = 31;
    pub const POINT: i32 = 33;
    pub const TRANSFORM: i32 = 35;
}

fn ints(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn floats(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as f32).to_be_bytes()).collect()
}

fn tagged(tag: i32, kind: i32, content: &[u8]) -> Vec<u8> {
    [&ints(&[tag, kind, content.len() as i32, 0]), content].concat()
}

fn int(tag: i32, value: i32) -> Vec<u8> {
    tagged(tag, kind::INT, &ints(&[value]))
}

fn within(block: i32, tags: Vec<u8>) -> Vec<u8> {
    [int(tag::BLOCK_START, block), tags, int(tag::BLOCK_END, block)].concat()
}

/// FIF's text is Latin-1.
fn latin(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).ok().filter(|&byte| byte != 0).unwrap_or(b'?')).collect()
}

fn names<'a>(tag: i32, names: impl Iterator<Item = &'a String>) -> Vec<u8> {
    tagged(tag, kind::TEXT, &latin(&names.map(|name| name.replace(':', "{COLON}")).collect::<Vec<_>>().join(":")))
}

pub fn write(continuous: &Continuous, stated: &Stated, sink: Sink) -> Result<()> {
    if 4 * continuous.samples() * continuous.channels.len() as u64 > MOST_SAMPLE_BYTES {
        return Err(Problem::new("a FIF file holds at most 2 GB", "Downsample it, or write BrainVision or EEGLAB."));
    }
    // Version 1.4, from no machine, at the time that stands for none.
    let id = ints(&[1 << 16 | 4, 0, 0, 0, i32::MAX]);
    let opening = [
        tagged(tag::FILE_ID, kind::ID, &id),
        int(tag::DIRECTORY, -1),
        int(tag::FREE_LIST, -1),
        int(tag::BLOCK_START, block::MEASUREMENT),
        within(block::INFO, info(continuous, stated)),
        annotations(continuous),
        int(tag::BLOCK_START, block::RAW),
        int(tag::FIRST_SAMPLE, 0),
    ];
    sink(&opening.concat())?;
    for piece in continuous.pieces() {
        sink(&tagged(tag::SAMPLES, kind::FLOAT, &continuous.frames(piece, |_| 1.0, f32::to_be_bytes)?))?;
    }
    let last = ints(&[tag::NOTHING, kind::VOID, 0, -1]);
    sink(&[int(tag::BLOCK_END, block::RAW), int(tag::BLOCK_END, block::MEASUREMENT), last].concat())
}

fn info(continuous: &Continuous, stated: &Stated) -> Vec<u8> {
    let channels = continuous.channels;
    let mut tags = vec![int(tag::CHANNEL_COUNT, channels.len() as i32), int(tag::SAMPLE_TYPE, kind::FLOAT)];
    let numbers = [
        (tag::RATE, Some(continuous.rate)),
        (tag::HIGH_PASS, stated.high_pass),
        (tag::LOW_PASS, stated.low_pass),
        (tag::MAINS, continuous.recording.mains),
    ];
    tags.extend(numbers.into_iter().filter_map(|(tag, number)| Some(tagged(tag, kind::FLOAT, &floats(&[number?])))));
    if stated.reference.is_some() {
        tags.push(int(tag::CUSTOM_REFERENCE, if channels.iter().any(is_density) { 2 } else { 1 }));
    }
    tags.push(digitised(channels));
    if channels.iter().any(is_meg) {
        // From the device to the head, and back: neither turns nor moves.
        let unmoved = floats(&[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0]);
        tags.push(tagged(tag::TRANSFORM, kind::TRANSFORM, &[ints(&[1, 4]), unmoved.clone(), unmoved].concat()));
    }
    let has_long_names = channels.iter().any(|channel| latin(&channel.name).len() > NAME_BYTES);
    for (number, channel) in (1..).zip(channels) {
        // The short names must differ too.
        let name = if has_long_names { format!("Ch{number}") } else { channel.name.clone() };
        tags.push(tagged(tag::CHANNEL, kind::CHANNEL, &described(channel, number, &name)));
    }
    let long_name = |own: &Channel| within(block::LONG_NAME, tagged(tag::LONG_NAME, kind::TEXT, &latin(&own.name)));
    tags.extend(channels.iter().filter(|_| has_long_names).map(long_name));
    let bad: Vec<&String> = channels.iter().filter(|own| own.is_marked_bad).map(|own| &own.name).collect();
    tags.extend((!bad.is_empty()).then(|| within(block::BAD_CHANNELS, names(tag::NAMES, bad.into_iter()))));
    tags.concat()
}

fn is_meg(channel: &Channel) -> bool {
    [ChannelKind::Magnetometer, ChannelKind::Gradiometer].contains(&channel.kind)
}

fn is_density(channel: &Channel) -> bool {
    channel.unit.symbol() == DENSITY_UNIT
}

/// In metres, to the right, the nose and up.
fn point([nose, left, up]: Position, radius: f64) -> [f64; 3] {
    [-left, nose, up].map(|coordinate| coordinate * radius)
}

/// The ears and the nasion, which define the head's axes, and then the electrodes.
fn digitised(channels: &[Channel]) -> Vec<u8> {
    let [landmark, electrode] = [1, 3];
    let tag = |what: i32, number: i32, position: Position| {
        let content = [ints(&[what, number]), floats(&point(position, HEAD_RADIUS_METRES))].concat();
        tagged(tag::POINT, kind::POINT, &content)
    };
    let electrodes = channels.iter().filter(|own| own.kind == ChannelKind::Eeg).filter_map(|own| own.position);
    let electrodes: Vec<u8> = (1..).zip(electrodes).flat_map(|(number, own)| tag(electrode, number, own)).collect();
    if electrodes.is_empty() {
        return Vec::new();
    }
    let landmarks = (1..).zip([[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]]);
    within(block::DIGITISED, landmarks.flat_map(|(number, own)| tag(landmark, number, own)).chain(electrodes).collect())
}

fn described(channel: &Channel, number: i32, short_name: &str) -> Vec<u8> {
    let (kind, coil) = match channel.kind {
        ChannelKind::Magnetometer => (1, 2000),
        ChannelKind::Gradiometer if channel.unit == Unit::TeslaPerMetre => (1, 3012),
        ChannelKind::Gradiometer => (1, 2001),
        ChannelKind::MegReference => (301, 2000),
        ChannelKind::Eeg => (2, if is_density(channel) { 6 } else { 1 }),
        ChannelKind::Trigger => (3, 0),
        ChannelKind::Eog => (202, 0),
        ChannelKind::Emg => (302, 0),
        ChannelKind::Ecg => (402, 0),
        ChannelKind::Other => (502, 0),
    };
    let unit = match channel.unit {
        Unit::Volt => 107,
        Unit::Tesla => 112,
        Unit::TeslaPerMetre => 201,
        _ if is_density(channel) => 117,
        _ => -1,
    };
    let mut name = latin(short_name);
    name.resize(NAME_BYTES + 1, 0);
    [
        ints(&[number, number, kind]),
        floats(&[1.0, 1.0]),
        ints(&[coil]),
        floats(&location(channel)),
        ints(&[unit, 0]),
        name,
    ]
    .concat()
}

/// A sensor's place, then a coil's three axes. What is not known is not a number.
fn location(channel: &Channel) -> [f64; 12] {
    let mut location = [f64::NAN; 12];
    let Some(position) = channel.position else { return location };
    let vectors = if is_meg(channel) {
        let [x, y, z] = point(position, 1.0);
        let [a, b, _] = positions::direction([-y, x, 0.0]).unwrap_or([1.0, 0.0, 0.0]);
        [point(position, HELMET_RADIUS_METRES), [a, b, 0.0], [-z * b, z * a, x * b - y * a], [x, y, z]]
    } else {
        [point(position, HEAD_RADIUS_METRES), [0.0; 3], [0.0; 3], [0.0; 3]]
    };
    location.copy_from_slice(vectors.as_flattened());
    location
}

fn annotations(continuous: &Continuous) -> Vec<u8> {
    let mut notes = continuous.annotations();
    // As MNE marks a join: the one keeps its epochs from crossing it, and the other its filters.
    let join =
        |sample: u64| ["BAD boundary", BOUNDARY].map(|label| Annotation::point(sample as f64 / continuous.rate, label));
    notes.extend(continuous.joins().flat_map(join));
    if notes.is_empty() {
        return Vec::new();
    }
    notes.sort_by(|a, b| a.onset.total_cmp(&b.onset));
    // Single precision would lose a sample within an hour.
    let times = |tag: i32, time: fn(&Annotation) -> f64| {
        tagged(tag, kind::DOUBLE, &notes.iter().flat_map(|note| time(note).to_be_bytes()).collect::<Vec<u8>>())
    };
    let tags = [
        times(tag::ONSETS, |note| note.onset),
        times(tag::ENDS, |note| note.onset + note.duration),
        names(tag::LABELS, notes.iter().map(|note| &note.label)),
    ];
    within(block::ANNOTATIONS, tags.concat())
}
