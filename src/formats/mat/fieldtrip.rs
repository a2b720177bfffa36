//! FieldTrip's raw data structure: a matrix of channels by samples for each trial.

use super::super::binary::Scaling;
use super::super::stored::{Order, Stored};
use super::super::{MAX_CHANNELS, check_channel_count, damaged};
use super::value::Value;
use crate::problem::Result;
use crate::recording::{Channel, ChannelKind, Recording, Unit, labels, positions};

pub const FIELDS: [&str; 2] = ["trial", "label"];

fn cells(value: &Value) -> &[Value] {
    if let Value::Cells(cells) = value { cells } else { std::slice::from_ref(value) }
}

pub fn read(data: &Value) -> Result<Recording> {
    let names = data.field("label").strings();
    let count = check_channel_count(names.len() as u64)?;
    let from_times = || {
        let times = cells(data.field("time")).first()?.matrix()?.values(1000).ok()?;
        Some((1e6 * (times.len().checked_sub(1)? as f64) / (times.last()? - times[0])).round() / 1e6)
    };
    let rate = data
        .field("fsample")
        .number()
        .or_else(from_times)
        .ok_or_else(|| damaged("the FieldTrip structure has no rate or times"))?;
    let (mut stored, mut breaks) = (Stored::new(vec![Scaling::NONE; count]), Vec::new());
    for trial in cells(data.field("trial")) {
        let trial = trial.matrix().filter(|trial| trial.shape.len() == 2 && trial.shape[0] == count as u64);
        let trial = trial.ok_or_else(|| damaged("a FieldTrip trial is not a matrix with a row for each label"))?;
        breaks.push(stored.count());
        stored.add(trial.source.clone(), trial.encoding(Order::ByTime), trial.shape[1]);
    }
    let mut channels: Vec<Channel> = names.iter().map(|name| Channel::new(name, "", rate)).collect();
    for described in ["hdr", "elec", "grad"] {
        describe(&mut channels, data.field(described), described == "grad");
    }
    place(&mut channels, data.field("grad"))?;
    place(&mut channels, data.field("elec"))?;
    Ok(Recording::new("FieldTrip", channels, stored.segments(breaks, rate), stored))
}

/// Takes types and units from a list of sensors. An old list of MEG sensors has neither, and is in teslas.
fn describe(channels: &mut [Channel], sensors: &Value, are_magnetic: bool) {
    let [names, kinds, units] = ["label", "chantype", "chanunit"].map(|field| sensors.field(field).strings());
    for channel in channels {
        let Some(index) = names.iter().take(MAX_CHANNELS).position(|name| *name == channel.name) else { continue };
        let unit = units.get(index).map_or(if are_magnetic { "T" } else { "" }, String::as_str);
        if Unit::parse(unit).0 != Unit::Unknown {
            channel.set_unit(unit);
        }
        channel.kind = match kinds.get(index).map_or("", String::as_str) {
            "meggrad" | "megplanar" | "megaxial" => ChannelKind::Gradiometer,
            "" | "unknown" => channel.kind,
            "eeg" => labels::kind_of(&channel.name, &channel.unit),
            kind if kind.contains("ref") => ChannelKind::MegReference,
            kind => ChannelKind::parse(kind).unwrap_or(ChannelKind::Other),
        };
    }
}

/// An old list has a point for each coil, with each channel's first coil in the channels' order.
fn place(channels: &mut [Channel], sensors: &Value) -> Result<()> {
    let Some(matrix) = ["chanpos", "elecpos", "pnt"].iter().find_map(|field| sensors.field(field).matrix()) else {
        return Ok(());
    };
    let (names, values) = (sensors.field("label").strings(), matrix.values(3 * MAX_CHANNELS)?);
    let system = sensors.field("coordsys").label() + &sensors.field("type").label();
    let points_right = ["neuromag", "ras", "itab", "captrak", "mni"].iter().any(|known| system.contains(known));
    let point = |channel: &Channel| {
        let rows = values.len() / 3;
        let index =
            names.iter().take(rows).position(|name| *name == channel.name).filter(|_| channel.kind.is_brain())?;
        let [x, y, z] = [0, 1, 2].map(|column| values[column * rows + index]);
        Some(if points_right { [y, -x, z] } else { [x, y, z] })
    };
    positions::give(channels, &channels.iter().map(point).collect::<Vec<_>>());
    Ok(())
}
