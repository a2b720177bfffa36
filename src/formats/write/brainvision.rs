//! BrainVision's three files, with single-precision samples.

use super::super::files::{name_of, without_extension};
use super::{Continuous, Folder};
use crate::problem::Result;
use crate::recording::positions::HEAD_RADIUS_METRES;
use crate::recording::{Annotation, Channel, ChannelKind, Unit};
use crate::text;

pub fn write(continuous: &Continuous, name: &str, folder: Folder) -> Result<()> {
    let [data, markers] = ["eeg", "vmrk"].map(|extension| format!("{}.{extension}", without_extension(name)));
    folder(&data, &mut |sink| continuous.write_frames(|channel| unit(channel).1, sink))?;
    folder(&markers, &mut |sink| sink(marker_file(continuous, name_of(&data)).as_bytes()))?;
    folder(name, &mut |sink| sink(header(continuous, name_of(&data), name_of(&markers)).as_bytes()))
}

/// As it is written, and the factor that takes values to it. Programs know microvolts, and take all else as it stands.
fn unit(channel: &Channel) -> (&str, f64) {
    match &channel.unit {
        Unit::Volt => ("µV", 1e6),
        Unit::Unknown if channel.kind == ChannelKind::Eeg => ("?V", 1.0),
        Unit::Unknown => ("n/a", 1.0),
        other => (other.symbol(), 1.0),
    }
}

fn field(text: &str) -> String {
    text::shortened(text, 1000).replace(',', "\\1")
}

fn header(continuous: &Continuous, data: &str, markers: &str) -> String {
    let mut lines = vec![
        "Brain Vision Data Exchange Header File Version 1.0\r\n\r\n[Common Infos]\r\nCodepage=UTF-8".to_owned(),
        format!("DataFile={data}\r\nMarkerFile={markers}\r\nDataFormat=BINARY\r\nDataOrientation=MULTIPLEXED"),
        format!("NumberOfChannels={}\r\nSamplingInterval={}", continuous.channels.len(), 1e6 / continuous.rate),
        "\r\n[Binary Infos]\r\nBinaryFormat=IEEE_FLOAT_32\r\n\r\n[Channel Infos]".into(),
    ];
    let numbered = || (1..).zip(continuous.channels);
    lines.extend(numbered().map(|(number, own)| format!("Ch{number}={},,1,{}", field(&own.name), field(unit(own).0))));
    if continuous.channels.iter().any(|channel| channel.position.is_some()) {
        lines.push("\r\n[Coordinates]".into());
        lines.extend(numbered().map(|(number, channel)| format!("Ch{number}={}", coordinates(channel))));
    }
    lines.join("\r\n") + "\r\n"
}

/// Millimetres, degrees from the vertex, and degrees from the right ear towards the nose. The left half has the first
/// angle negative, so that the second stays within a right angle.
fn coordinates(channel: &Channel) -> String {
    let Some([nose, left, up]) = channel.position else { return "0,0,0".into() };
    let side = if left > 0.0 { -1.0 } else { 1.0 };
    let theta = side * libm::acos(up.clamp(-1.0, 1.0)).to_degrees();
    let phi = libm::atan2(side * nose, left.abs()).to_degrees();
    format!("{},{theta:.6},{phi:.6}", text::number(1e3 * HEAD_RADIUS_METRES))
}

fn marker_file(continuous: &Continuous, data: &str) -> String {
    let sample = |seconds: f64| (seconds * continuous.rate).round() as u64;
    let segment = |first: u64| (first, 1, "New Segment,".to_owned());
    let marker = |note: &Annotation| {
        let first = sample(note.onset).min(continuous.samples().saturating_sub(1));
        (first, (sample(note.onset + note.duration) - first).max(1), type_and_description(note))
    };
    let mut markers: Vec<_> = [0].into_iter().chain(continuous.joins()).map(segment).collect();
    markers.extend(continuous.annotations().iter().map(marker));
    markers.sort_by_key(|(first, ..)| *first);
    let line = |(number, (first, length, what)): (usize, (u64, u64, String))| {
        format!("Mk{number}={what},{},{length},0\r\n", first + 1)
    };
    format!(
        "Brain Vision Data Exchange Marker File, Version 1.0\r\n\r\n[Common Infos]\r\nCodepage=UTF-8\r\nDataFile={data}\r\n\r\n\
         [Marker Infos]\r\n{}",
        (1..).zip(markers).map(line).collect::<String>()
    )
}

/// A label that was read from BrainVision has both already.
fn type_and_description(note: &Annotation) -> String {
    const TYPES: [&str; 7] = ["Stimulus", "Response", "Comment", "Bad Interval", "SyncStatus", "Scanner", "Threshold"];
    let (kind, description) = match note.label.split_once('/') {
        Some((kind, description)) if TYPES.contains(&kind) => (kind, description),
        _ if note.marks_bad() => ("Bad Interval", note.label.as_str()),
        _ => ("Comment", note.label.as_str()),
    };
    format!("{kind},{}", field(description))
}
