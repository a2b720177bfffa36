//! FieldTrip's raw data structure: a matrix of channels by samples for each trial.

use super::super::binary::Scaling;
use super::super::stored::{Order, Stored};
use super::super::{MAX_ANNOTATIONS, MAX_CHANNELS, check_channel_count, damaged};
use super::value::Value;
use crate::problem::{Result, Warning};
use crate::recording::positions::{self, Axes};
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Unit, labels, placement};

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
    for list in ["hdr", "elec", "grad"] {
        describe(&mut channels, data.field(list), list);
    }
    let (helmet, cap) = (data.field("grad"), data.field("elec"));
    place(&mut channels, helmet, axes(helmet).unwrap_or(Axes::NoseLeft))?;
    // Electrodes that were digitised along with MEG sensors share their axes.
    let stated = axes(cap).or(axes(helmet));
    let is_placed = place(&mut channels, cap, stated.unwrap_or(Axes::NoseLeft))?;
    let doubt = (is_placed && stated.is_none()).then(|| placement::doubt_orientation(&channels, "+x"));
    let warnings: Vec<Warning> = doubt.flatten().into_iter().collect();
    let annotations = trial_events(data, &breaks, rate)?;
    Ok(Recording {
        annotations,
        warnings,
        ..Recording::new("FieldTrip", channels, stored.segments(breaks, rate), stored)
    })
}

/// The first column of `trialinfo` as an event at each trial's time zero. `starts` are the trials' first samples.
fn trial_events(data: &Value, starts: &[u64], rate: f64) -> Result<Vec<Annotation>> {
    let info = data.field("trialinfo").matrix().filter(|info| info.shape.first() == Some(&(starts.len() as u64)));
    let codes = info.map_or(Ok(Vec::new()), |info| info.values(starts.len().min(MAX_ANNOTATIONS)))?;
    let mut events = Vec::new();
    for (trial, (code, start)) in codes.into_iter().zip(starts).enumerate() {
        let mut to_zero = 0.0;
        if let Some(times) = cells(data.field("time")).get(trial).and_then(Value::matrix) {
            let first = times.values(1)?.pop().unwrap_or(0.0);
            to_zero = (-first).min(times.count().saturating_sub(1) as f64 / rate).max(0.0);
        }
        events.push(Annotation::point(*start as f64 / rate + to_zero, code.to_string()));
    }
    Ok(events)
}

/// Takes types and units from a list of sensors. Only `hdr` has the data's units: those of `elec` and `grad` are for
/// modelling, and follow the unit of the positions. MEG with no `hdr` is in SI units, as FieldTrip reads it.
fn describe(channels: &mut [Channel], sensors: &Value, list: &str) {
    let [names, kinds, units] = ["label", "chantype", "chanunit"].map(|field| sensors.field(field).strings());
    for channel in channels {
        let Some(index) = names.iter().take(MAX_CHANNELS).position(|name| *name == channel.name) else { continue };
        let written = units.get(index).map(String::as_str);
        let unit = match (list, written.map(|unit| Unit::parse(unit).0)) {
            ("hdr", _) => written.unwrap_or_default(),
            ("grad", Some(Unit::TeslaPerMetre)) => "T/m",
            ("grad", Some(Unit::Tesla) | None) => "T",
            _ => "",
        };
        if channel.unit == Unit::Unknown && Unit::parse(unit).0 != Unit::Unknown {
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

fn axes(sensors: &Value) -> Option<Axes> {
    Axes::of_system(&sensors.field("coordsys").label()).or_else(|| Axes::of_system(&sensors.field("type").label()))
}

/// Says whether the list has positions. An old one has a point for each coil, with each channel's first coil in the
/// channels' order.
fn place(channels: &mut [Channel], sensors: &Value, axes: Axes) -> Result<bool> {
    let Some(matrix) = ["chanpos", "elecpos", "pnt"].iter().find_map(|field| sensors.field(field).matrix()) else {
        return Ok(false);
    };
    let (names, values) = (sensors.field("label").strings(), matrix.values(3 * MAX_CHANNELS)?);
    let point = |channel: &Channel| {
        let rows = values.len() / 3;
        let index =
            names.iter().take(rows).position(|name| *name == channel.name).filter(|_| channel.kind.is_brain())?;
        Some(axes.turned([0, 1, 2].map(|column| values[column * rows + index])))
    };
    positions::give(channels, &channels.iter().map(point).collect::<Vec<_>>());
    Ok(true)
}
