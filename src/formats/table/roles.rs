//! What each column of a table is, by its heading and by its first cells.

use super::super::sheet;
use super::dialect::Cell;
use super::layout::{Column, Role};
use crate::numeric::{extent, median, quantile, variance};
use crate::problem::{Problem, Result};
use crate::recording::{ChannelKind, Unit, labels};
use std::borrow::Cow;
use std::collections::HashSet;

const TIME_NAMES: [&str; 11] =
    ["time", "times", "timestamp", "timestamps", "time_stamp", "t", "seconds", "sec", "time_s", "time_sec", "time_ms"];

/// Muse's and Emotiv's columns of band power, contact quality, motion and scores.
const DERIVED: [&str; 15] = [
    "delta_",
    "theta_",
    "alpha_",
    "beta_",
    "gamma_",
    "hsi_",
    "headbandon",
    "pow_",
    "eq_",
    "mot_",
    "pm_",
    "eeg_rawcq",
    "eeg_marker",
    "eeg_battery",
    "originaltimestamp",
];

/// The largest value in microvolts that OpenBCI's boards give at their usual gain.
const RAIL: f64 = 187_500.0;

pub fn is_railed(value: f64) -> bool {
    (value.abs() - RAIL).abs() < 1.0
}

fn numbers(cells: &[Cell]) -> Vec<f64> {
    cells.iter().filter_map(|cell| cell.value()).collect()
}

fn distinct_count(values: &[f64]) -> usize {
    values.iter().map(|value| value.to_bits()).collect::<HashSet<_>>().len()
}

/// Seconds, milliseconds or microseconds since 1970 that move on by less than an hour: the seconds in one unit.
fn unix_unit(values: &[f64]) -> Option<f64> {
    let (low, high) = extent(values.iter().copied());
    let is_recent = |unit: &f64| (1e9..4e9).contains(&(low * unit)) && (high - low) * unit < 3600.0;
    [1.0, 1e-3, 1e-6].into_iter().find(is_recent).filter(|_| values.last() > values.first())
}

/// `has_time` says that an earlier column is the clock.
pub fn role(name: &str, unit: &str, cells: &[Cell], index: usize, has_time: bool) -> Role {
    let values = numbers(cells);
    let key = sheet::key(name);
    let words = cells.iter().filter(|cell| **cell == Cell::Text).count();
    // Muse's app writes its events under "Elements".
    if labels::kind_of(name, &Unit::Unknown) == ChannelKind::Trigger || key == "elements" {
        return if words > values.len() { Role::Words } else { Role::Marker };
    }
    if words > values.len() || (values.is_empty() && name.is_empty()) {
        return Role::Skipped;
    }
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let like = |wanted: f64, slack: f64| steps.iter().filter(|step| (*step - wanted).abs() <= slack).count();
    let is_like = |wanted: f64, slack: f64| steps.len() >= 4 && like(wanted, slack) * 10 >= steps.len() * 9;
    let step = median(&steps);
    let is_ramp = step > 0.0 && is_like(step, 0.3 * step);
    // Two boards that share a one-byte counter each see every second number.
    let is_shared_counter = steps.len() > 128 && is_like(2.0, 0.0) && values.iter().all(|&value| value < 256.0);
    let is_counter = (is_like(1.0, 0.0) || is_shared_counter) && values.iter().all(|value| value.fract() == 0.0);
    let is_clock = cells.iter().any(|cell| matches!(cell, Cell::Clock(_)));
    // A drifting electrode can rise too, but not in every one of many small steps.
    let is_seconds = step < 0.05 && steps.len() > 50 && like(step, 0.3 * step) == steps.len();
    let is_nameless_time = name.is_empty() && is_ramp && !is_counter && (index == 0 || is_seconds);
    let since_1970 = unix_unit(&values);
    let is_unix_time = since_1970.is_some() && (name.is_empty() || (key.contains("time") && !has_time));
    let is_time = TIME_NAMES.contains(&key.as_str()) || is_clock || is_nameless_time || is_unix_time;
    match () {
        _ if is_time && has_time => Role::Skipped,
        _ if is_time && since_1970.is_some() => Role::Time(since_1970),
        _ if is_time && (unit == "ms" || key == "time_ms") => Role::Time(Some(1e-3)),
        _ if is_time => Role::Time((is_clock || unit == "s" || key.contains("sec") || key == "time_s").then_some(1.0)),
        _ if is_counter && (name.is_empty() || key.starts_with("unnamed")) => Role::Counter,
        _ if is_counter || DERIVED.iter().any(|start| key.starts_with(start)) => Role::Auxiliary,
        _ => Role::Signal,
    }
}

/// A nameless table with a counter or a clock is a headset's log. Tells its motion sensors, its pins and its markers from
/// its electrodes. `cells` are each column's first.
pub fn tell_by_content(columns: &mut [Column], cells: &[Vec<Cell>]) {
    const FEWEST_ROWS: usize = 50;
    /// No head moves by more, in g, and any electrode in microvolts varies by more than the second.
    const MOST_ACCELERATION: f64 = 4.0;
    const LEAST_EEG_DEVIATION: f64 = 1.0;
    let is_log = columns.iter().any(|column| matches!(column.role, Role::Counter | Role::Time(_)));
    if !is_log || cells.iter().any(|cells| cells.len() < FEWEST_ROWS) {
        return;
    }
    let values: Vec<Vec<f64>> = cells.iter().map(|cells| numbers(cells)).collect();
    let signals: Vec<usize> = (0..columns.len()).filter(|&index| columns[index].role == Role::Signal).collect();
    let deviation = |index: usize| variance(&values[index]).sqrt();
    let is_still =
        |index: usize| distinct_count(&values[index]) <= 3 && !values[index].iter().any(|&value| is_railed(value));
    let deviations: Vec<f64> =
        signals.iter().filter(|&&index| !is_still(index)).map(|&index| deviation(index)).collect();
    if deviations.is_empty() {
        return;
    }
    let usual = quantile(&deviations, 0.75);
    let is_motion = |index: usize| {
        let is_small = values[index].iter().all(|value| value.abs() <= MOST_ACCELERATION);
        is_small
            && usual >= LEAST_EEG_DEVIATION
            && deviation(index) < usual / 10.0
            && distinct_count(&values[index]) > 1
    };
    let mut electrodes = signals.iter().copied().filter(|&index| !is_still(index) && !is_motion(index));
    let Some(first) = electrodes.next() else { return };
    // A flat column among the electrodes is a dead one.
    let among_electrodes = first..=electrodes.next_back().unwrap_or(first);
    for &index in signals.iter().filter(|&&index| is_motion(index) || !among_electrodes.contains(&index)) {
        // BrainFlow ends each row with the time and a marker.
        let is_marker = index + 1 == columns.len() && matches!(columns[index - 1].role, Role::Time(Some(_)));
        columns[index].role = if is_marker { Role::Marker } else { Role::Auxiliary };
    }
}

/// OpenBCI's electrodes follow the counter. Its older files do not say how many there are, but three columns of motion
/// come after them.
pub fn tell_openbci(columns: &mut [Column], stated_count: Option<f64>) {
    let before_clock = columns.iter().skip(1).take_while(|column| !matches!(column.role, Role::Time(_))).count();
    let count = stated_count.map(|count| count as usize);
    let count = count.or([16, 8, 4].into_iter().find(|count| count + 3 <= before_clock)).unwrap_or(before_clock);
    for (index, column) in columns.iter_mut().enumerate() {
        if (1..=count).contains(&index) {
            *column = Column { name: format!("Ch{index}"), unit: "uV".into(), role: Role::Signal };
        } else if column.role == Role::Signal {
            column.role = Role::Auxiliary;
        }
    }
}

/// Refuses a table with a row for each channel and sample, whose one column of values would pass for one channel.
/// `written` are the first rows' cells as text.
pub fn refuse_long_format(columns: &[Column], cells: &[Vec<Cell>], written: &[Vec<Cow<str>>]) -> Result<()> {
    const HEADINGS: &str =
        "channel ch chan channel_name channel_id channel_index ch_name electrode sensor sensor_position variable";
    let signals = columns.iter().filter(|column| column.role == Role::Signal);
    if signals.clone().filter(|column| labels::is_unmistakable_site(&column.name)).count() > 1 {
        return Ok(());
    }
    let signal_count = signals.count();
    // Times that repeat are not known for a clock unless they are headed so.
    let times = cells.get(columns.iter().position(|column| matches!(column.role, Role::Time(_))).unwrap_or(0));
    let tells_channels = |(index, column): (usize, &Column)| {
        let own: Vec<&str> = written.iter().filter_map(|row| Some(row.get(index)?.as_ref())).collect();
        let different: HashSet<&str> = own.iter().copied().collect();
        let is_headed_so = HEADINGS.split(' ').any(|heading| heading == sheet::key(&column.name));
        let are_sites = different.iter().all(|cell| labels::is_unmistakable_site(cell));
        // With no heading: it starts again exactly when the time moves on, beside a single column of values.
        let starts_again = |row: usize| own[row] == own[0];
        let cycles = |times: &Vec<Cell>| {
            times.len() == own.len() && (1..own.len()).all(|row| starts_again(row) == (times[row] != times[row - 1]))
        };
        let is_cycle = different.len() > 1 && signal_count <= 3 && times.is_some_and(cycles);
        !own.is_empty() && different.len() * 2 <= own.len() && (is_headed_so || are_sites || is_cycle)
    };
    match columns.iter().enumerate().position(tells_channels) {
        None => Ok(()),
        Some(index) => Err(Problem::new(
            format!("it has a row for each channel and sample, with the channel in column {}", index + 1),
            "Save it with a column for each channel, as pandas' pivot or R's pivot_wider gives.",
        )),
    }
}
