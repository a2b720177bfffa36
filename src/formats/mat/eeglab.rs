//! An EEGLAB dataset, whose samples are in it or in a `.fdt` file beside it.

use super::super::binary::{Endian, Number, Scaling};
use super::super::matrix::Matrix;
use super::super::stored::{Order, Stored};
use super::super::{MAX_ANNOTATIONS, Place, channel_list, check_channel_count, damaged, files, missing_part};
use super::value::Value;
use crate::problem::Result;
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Unstated, labels};

pub const FIELDS: [&str; 3] = ["nbchan", "pnts", "srate"];

pub fn read(set: &Value, place: &Place) -> Result<Recording> {
    let [Some(count), Some(length), Some(rate)] = FIELDS.map(|field| set.field(field).number()) else {
        return Err(damaged("the dataset does not give its channels, length and rate"));
    };
    let (count, length) = (check_channel_count(count as u64)?, (length as u64).max(1));
    let listed = length.saturating_mul(set.field("trials").number().map_or(1, |trials| trials as u64));
    let (matrix, order) = match set.field("data") {
        Value::Numbers(matrix) if matrix.shape.first() == Some(&(count as u64)) => (matrix.clone(), Order::ByTime),
        Value::Text(name) => beside(place, &name.concat())?,
        _ => return Err(damaged("the dataset's samples do not fit its channels")),
    };
    let mut stored = Stored::new(vec![Scaling::NONE; count]);
    stored.add(matrix.source.clone(), matrix.encoding(order), listed);

    let (annotations, mut breaks) = events(set.field("event"), rate);
    breaks.extend((0..stored.count()).step_by(length.min(1 << 31) as usize));
    let locations = set.field("chanlocs");
    let mut recording = Recording {
        annotations,
        warnings: stored.shortfall(listed, rate).into_iter().collect(),
        unstated: Unstated { rate: false, names: locations.each("labels").next().is_none() },
        ..Recording::new("EEGLAB", channels(locations, count, rate), stored.segments(breaks, rate), stored)
    };
    recording
        .note_identifying([("subject", set.field("subject").label()), ("comments", set.field("comments").label())]);
    Ok(recording)
}

/// A renamed dataset still names its old file of samples, so its namesake serves where that is absent. The older `.dat`
/// has one channel after another.
fn beside(place: &Place, name: &str) -> Result<(Matrix, Order)> {
    let part = place
        .beside(name)
        .or_else(|| place.with_extension("fdt"))
        .ok_or_else(|| missing_part(place, "file of samples", name))?;
    let order = if files::extension(&part.path) == "dat" { Order::ByChannel } else { Order::ByTime };
    Ok((Matrix { shape: Vec::new(), source: part.take()?, number: Number::F32, endian: Endian::Little }, order))
}

fn channels(locations: &Value, count: usize, rate: f64) -> Vec<Channel> {
    let [names, kinds, thetas, radii] =
        ["labels", "type", "theta", "radius"].map(|field| locations.each(field).collect::<Vec<_>>());
    let channel = |index: usize| {
        let name = names.get(index).map_or_else(|| labels::numbered_name(index), |name| name.label());
        let mut channel = Channel::new(&name, "uV", rate);
        let stated = kinds.get(index).and_then(|kind| ChannelKind::parse(&kind.label()));
        channel.kind = stated.filter(|kind| !kind.is_brain()).unwrap_or(channel.kind);
        let [theta, radius] = [&thetas, &radii].map(|field| field.get(index).and_then(|value| value.number()));
        channel.position = theta.zip(radius).map(|(theta, radius)| channel_list::from_polar(theta, radius));
        channel
    };
    (0..count).map(channel).collect()
}

/// The annotations, and the samples before which something was cut out. Latencies count from one.
fn events(events: &Value, rate: f64) -> (Vec<Annotation>, Vec<u64>) {
    let (mut annotations, mut breaks, mut durations) = (Vec::new(), Vec::new(), events.each("duration"));
    for (kind, latency) in events.each("type").zip(events.each("latency")).take(MAX_ANNOTATIONS) {
        let duration = durations.next().and_then(Value::number).unwrap_or(0.0) / rate;
        match (kind.label(), latency.number()) {
            (label, Some(latency)) if label == "boundary" => breaks.push((latency - 1.0).ceil() as u64),
            (label, Some(latency)) => annotations.push(Annotation { onset: (latency - 1.0) / rate, duration, label }),
            _ => {}
        }
    }
    (annotations, breaks)
}
