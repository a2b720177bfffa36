//! An EEGLAB dataset, whose samples are in it or in a `.fdt` file beside it.

use super::super::binary::{Endian, Number, Scaling};
use super::super::matrix::Matrix;
use super::super::stored::{Order, Stored};
use super::super::{Input, MAX_ANNOTATIONS, Place, channel_list, check_channel_count, damaged, files, missing_part};
use super::value::Value;
use crate::problem::Result;
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Unstated, labels};

pub const FIELDS: [&str; 3] = ["nbchan", "pnts", "srate"];

pub fn read(set: &Value, input: &Input) -> Result<Recording> {
    let place = &input.place;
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
    let mut channels = channels(locations, count, rate);
    place_channels(&mut channels, locations, &set.field("chaninfo").field("nosedir").label());
    // "common" is what every new dataset says.
    let reference = set.field("ref").strings().join(" ");
    if reference != "common" {
        input.state_reference(if reference == "averef" { "average" } else { &reference });
    }
    let mut recording = Recording {
        annotations,
        warnings: stored.shortfall(listed, rate).into_iter().collect(),
        unstated: Unstated { rate: false, names: locations.each("labels").next().is_none() },
        ..Recording::new("EEGLAB", channels, stored.segments(breaks, rate), stored)
    };
    recording
        .note_identifying([("subject", set.field("subject").label()), ("comments", set.field("comments").label())]);
    Ok(recording)
}

/// The older `.dat` has one channel after another.
fn beside(place: &Place, name: &str) -> Result<(Matrix, Order)> {
    let part = place.part(name, &["fdt"]).ok_or_else(|| missing_part(place, "file of samples", name))?;
    let order = if files::extension(&part.path) == "dat" { Order::ByChannel } else { Order::ByTime };
    Ok((Matrix { shape: Vec::new(), source: part.take()?, number: Number::F32, endian: Endian::Little }, order))
}

fn channels(locations: &Value, count: usize, rate: f64) -> Vec<Channel> {
    let [names, kinds] = ["labels", "type"].map(|field| locations.each(field).collect::<Vec<_>>());
    let channel = |index: usize| {
        let name = names.get(index).map_or_else(|| labels::numbered_name(index), |name| name.label());
        match kinds.get(index).and_then(|kind| ChannelKind::parse(&kind.label())) {
            None | Some(ChannelKind::Eeg) => Channel::new(&name, "uV", rate),
            // A dataset states no units, and only voltages have a usual one.
            Some(kind) if kind.is_brain() => Channel::of_kind(&name, kind, "", rate),
            Some(kind) => Channel::of_kind(&name, kind, "uV", rate),
        }
    };
    (0..count).map(channel).collect()
}

/// `nose` is the axis that points to it, which is `+X` unless the dataset says otherwise.
fn place_channels(channels: &mut [Channel], locations: &Value, nose: &str) {
    let [x, y, z, theta, radius] = ["X", "Y", "Z", "theta", "radius"].map(|field| {
        let numbers = locations.each(field).map(Value::number).chain(std::iter::repeat(None));
        numbers.take(channels.len()).collect::<Vec<_>>()
    });
    // The electrodes by the eyes and on the chest lie on no sphere with the others.
    let point =
        |index: usize| [x[index], y[index], z[index]].map(|value| value.filter(|_| channels[index].kind.is_brain()));
    let centred = channel_list::centred(&(0..channels.len()).map(point).collect::<Vec<_>>());
    for (index, channel) in channels.iter_mut().enumerate() {
        let polar = theta[index].zip(radius[index]).map(|(theta, radius)| channel_list::from_polar(theta, radius));
        channel.position = centred[index].or(polar).map(|[x, y, z]| match nose {
            "+Y" => [y, -x, z],
            "-X" => [-x, -y, z],
            "-Y" => [-y, x, z],
            _ => [x, y, z],
        });
    }
}

/// The annotations, and the samples before which something was cut out. A dataset whose events are numbers marks
/// those with −99. Latencies count from one.
fn events(events: &Value, rate: f64) -> (Vec<Annotation>, Vec<u64>) {
    let (mut annotations, mut breaks, mut durations) = (Vec::new(), Vec::new(), events.each("duration"));
    for (kind, latency) in events.each("type").zip(events.each("latency")).take(MAX_ANNOTATIONS) {
        let duration = durations.next().and_then(Value::number).unwrap_or(0.0) / rate;
        match (kind.label(), latency.number()) {
            (label, Some(latency)) if ["boundary", "-99"].contains(&label.as_str()) => {
                breaks.push((latency - 1.0).ceil() as u64)
            }
            (label, Some(latency)) => annotations.push(Annotation { onset: (latency - 1.0) / rate, duration, label }),
            _ => {}
        }
    }
    (annotations, breaks)
}
