//! An EEGLAB dataset, with its samples in a `.fdt` file.

use super::super::files::{name_of, stem, without_extension};
use super::mat::{self, Value};
use super::{Continuous, Folder};
use crate::problem::Result;
use crate::recording::positions::HEAD_RADIUS_METRES;
use crate::recording::{Channel, ChannelKind, Stated, Unit};

const LOCATION_FIELDS: [&str; 12] =
    ["labels", "type", "X", "Y", "Z", "sph_theta", "sph_phi", "sph_radius", "theta", "radius", "urchan", "ref"];
/// Those that EEGLAB expects of a dataset, and that are empty here.
const EMPTY_TEXTS: [&str; 7] = ["filepath", "subject", "group", "condition", "comments", "history", "splinefile"];
const EMPTY_ARRAYS: [&str; 16] = [
    "session",
    "times",
    "icaact",
    "icawinv",
    "icasphere",
    "icaweights",
    "icachansind",
    "urchanlocs",
    "urevent",
    "epoch",
    "reject",
    "stats",
    "specdata",
    "specicaact",
    "dipfit",
    "etc",
];

pub fn write(continuous: &Continuous, stated: &Stated, name: &str, folder: Folder) -> Result<()> {
    let data = format!("{}.fdt", without_extension(name));
    let factor = |channel: &Channel| if channel.unit == Unit::Unknown { 1.0 } else { 1e6 };
    folder(&data, &mut |sink| continuous.write_frames(factor, sink))?;
    let samples = continuous.samples() as f64;
    let mut fields = vec![
        ("setname", Value::text(stem(name))),
        ("filename", Value::text(name_of(name))),
        ("nbchan", Value::Number(continuous.channels.len() as f64)),
        ("trials", Value::Number(1.0)),
        ("pnts", Value::Number(samples)),
        ("srate", Value::Number(continuous.rate)),
        ("xmin", Value::Number(0.0)),
        ("xmax", Value::Number((samples - 1.0) / continuous.rate)),
        ("data", Value::text(name_of(&data))),
        ("datfile", Value::text(name_of(&data))),
        ("chanlocs", Value::Structs(LOCATION_FIELDS.into(), (1..).zip(continuous.channels).map(location).collect())),
        ("chaninfo", Value::one_struct(vec![("nosedir", Value::text("+X"))])),
        ("ref", Value::text(stated.reference.as_deref().unwrap_or("common"))),
        ("event", events(continuous)),
        ("saved", Value::text("yes")),
    ];
    fields.extend(EMPTY_TEXTS.map(|field| (field, Value::text(""))));
    fields.extend(EMPTY_ARRAYS.map(|field| (field, Value::Empty)));
    let bytes = mat::file("EEG", &Value::one_struct(fields));
    folder(name, &mut |sink| sink(&bytes))
}

/// In the order of [`LOCATION_FIELDS`], in millimetres and degrees.
fn location((number, channel): (u32, &Channel)) -> Vec<Value> {
    let kind = match channel.kind {
        ChannelKind::Magnetometer => "MAG",
        ChannelKind::Gradiometer => "GRAD",
        ChannelKind::MegReference => "REF_MEG",
        ChannelKind::Eeg => "EEG",
        ChannelKind::Eog => "EOG",
        ChannelKind::Ecg => "ECG",
        ChannelKind::Emg => "EMG",
        ChannelKind::Trigger => "STIM",
        ChannelKind::Other => "MISC",
    };
    let radius = 1e3 * HEAD_RADIUS_METRES;
    let place = channel.position.map(|[x, y, z]| {
        let azimuth = libm::atan2(y, x).to_degrees();
        let elevation = libm::asin(z.clamp(-1.0, 1.0)).to_degrees();
        [radius * x, radius * y, radius * z, azimuth, elevation, radius, -azimuth, 0.5 - elevation / 180.0]
    });
    let mut values = vec![Value::text(&channel.name), Value::text(kind)];
    values.extend((0..8).map(|field| place.map_or(Value::Empty, |place| Value::Number(place[field]))));
    values.extend([Value::Number(number.into()), Value::text("")]);
    values
}

/// Latencies count samples from one, and a boundary lies between two.
fn events(continuous: &Continuous) -> Value {
    let rate = continuous.rate;
    let notes =
        continuous.annotations().into_iter().map(|note| (note.onset * rate + 1.0, note.duration * rate, note.label));
    let mut events: Vec<_> =
        continuous.joins().map(|join| (join as f64 + 0.5, 0.0, "boundary".into())).chain(notes).collect();
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    let event = |(latency, duration, label)| vec![Value::Text(label), Value::Number(latency), Value::Number(duration)];
    Value::Structs(vec!["type", "latency", "duration"], events.into_iter().map(event).collect())
}
