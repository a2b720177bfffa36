//! Curry's channels come in groups, such as EEG, MEG and others. The names of a group's blocks share a suffix.

use super::blocks::{Blocks, numbers};
use crate::formats::{check_channel_count, damaged};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, ChannelKind, positions};

/// A channel, and where its sensor is: x to the nose, y to the left, z up.
type Sensor = (Channel, Option<[f64; 3]>);

/// The `count` stored channels in the file's order. Those that `labels` does not name have empty names.
pub fn read(header: &Blocks, labels: &Blocks, count: usize, rate: f64) -> Result<Vec<Channel>> {
    let mut slots: Vec<Option<Sensor>> = vec![None; count];
    let mut filled = 0;
    for (suffix, group) in header.parameters_starting("DEVICE_PARAMETERS") {
        let size = group.count("NumChanThisGroup");
        if size == 0 {
            continue;
        }
        let unit = group.text("DataUnit");
        let mut names = labels.rows(&format!("LABELS{suffix}"));
        let mut points = labels.rows(&format!("SENSORS{suffix}"));
        let mut stored_as = header.rows(&format!("CHAN_IN_FILE{suffix}"));
        for _ in 0..check_channel_count(size)? {
            let name = names.next().unwrap_or_default();
            let point = points.next().and_then(numbers::<3>).map(|[left, back, up]| [-back, left, up]);
            // Stored channels count from 1. A sensor that was not stored, such as the reference, has 0.
            let number = match stored_as.next() {
                Some(row) => row.trim().parse::<usize>().map_err(|_| mismatch(count))?,
                None => filled + 1,
            };
            let Some(index) = number.checked_sub(1) else { continue };
            let slot = slots.get_mut(index).filter(|slot| slot.is_none()).ok_or_else(|| mismatch(count))?;
            *slot = Some((channel(name, unit, suffix, rate), point));
            filled += 1;
        }
    }
    let sensors = slots.into_iter().collect::<Option<Vec<Sensor>>>().ok_or_else(|| mismatch(count))?;
    Ok(with_positions(sensors))
}

fn mismatch(count: usize) -> Problem {
    damaged(&format!("the groups in its parameter file do not add up to its {count} channels"))
}

fn channel(name: &str, unit: &str, suffix: &str, rate: f64) -> Channel {
    let channel = Channel::new(name, unit, rate);
    match channel.kind {
        // It holds codes, whatever its group's unit.
        ChannelKind::Trigger => Channel::of_kind(name, ChannelKind::Trigger, "", rate),
        ChannelKind::Eeg if suffix.contains("OTHER") => Channel { kind: ChannelKind::Other, ..channel },
        _ => channel,
    }
}

/// A cap and a helmet each have a centre of their own.
fn with_positions(sensors: Vec<Sensor>) -> Vec<Channel> {
    let points_of = |kind: ChannelKind| -> Vec<Option<[f64; 3]>> {
        sensors.iter().map(|(channel, point)| point.filter(|_| channel.kind == kind)).collect()
    };
    let point_sets = ChannelKind::BRAIN.map(points_of);
    let mut channels: Vec<Channel> = sensors.into_iter().map(|(channel, _)| channel).collect();
    for points in point_sets {
        positions::give(&mut channels, &points);
    }
    channels
}
