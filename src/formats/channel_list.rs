//! Channel names that the user supplies: pasted, or in a `.ced`, `.locs` or table.

use super::sheet::{self, Sheet};
use crate::problem::{Problem, Result, warning};
use crate::recording::positions::{self, Position};
use crate::recording::{Channel, ChannelKind, Recording, labels};
use crate::text;
use serde::{Deserialize, Serialize};

const NAME_COLUMNS: [&str; 7] = ["name", "labels", "label", "names", "channel_name", "channel", "electrode"];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(transparent)]
pub struct ChannelList(pub Vec<ListedChannel>);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct ListedChannel {
    pub name: String,
    pub new_name: Option<String>,
    pub is_bad: Option<bool>,
    pub kind: Option<ChannelKind>,
    pub unit: Option<String>,
    pub position: Option<Position>,
}

impl ChannelList {
    pub fn read(file: &str, bytes: &[u8]) -> Result<Self> {
        let channels = match Sheet::read(bytes, &NAME_COLUMNS) {
            Ok(Some(sheet)) => from_sheet(&sheet),
            Ok(None) => sheet::text(bytes).and_then(|text| from_locs(&text).map_or_else(|| from_names(&text), Ok)),
            Err(problem) => Err(problem),
        };
        let list = channels.and_then(|channels| if channels.is_empty() { Err(no_names()) } else { Ok(Self(channels)) });
        list.map_err(|problem| problem.in_file(file))
    }

    /// Whether a dropped file is a table of channels.
    pub fn recognises(bytes: &[u8]) -> bool {
        Sheet::read(bytes, &NAME_COLUMNS[..3])
            .is_ok_and(|sheet| sheet.is_some_and(|sheet| sheet.column(&["onset", "measure"]).is_none()))
    }

    /// Whether it says what kind the channel is that now has this name.
    pub(super) fn gives_kind_of(&self, name: &str) -> bool {
        let is_it =
            |listed: &ListedChannel| listed.new_name.as_ref().unwrap_or(&listed.name).eq_ignore_ascii_case(name);
        self.0.iter().any(|listed| listed.kind.is_some() && is_it(listed))
    }

    /// Corrects the channels that it lists by name.
    pub(super) fn correct(&self, channels: &mut [Channel]) {
        for channel in channels {
            if let Some(listed) = self.0.iter().find(|listed| listed.name.eq_ignore_ascii_case(&channel.name)) {
                listed.correct(channel);
            }
        }
    }

    /// Names a nameless recording's channels in order; in a named one, corrects the channels of the same name.
    pub(super) fn apply(&self, recording: &mut Recording) -> Result<()> {
        if !recording.unstated.names {
            // A layout of positions may well list more sites than were recorded.
            let is_lost = |listed: &&ListedChannel| {
                (listed.new_name.is_some() || listed.is_bad == Some(true))
                    && !recording.channels.iter().any(|channel| listed.name.eq_ignore_ascii_case(&channel.name))
            };
            let lost: Vec<_> = self.0.iter().filter(is_lost).map(|listed| &listed.name).collect();
            if !lost.is_empty() {
                let lost = text::list(lost);
                recording
                    .warnings
                    .push(warning!("the channel list corrects {lost}, which it lacks. Check the spelling."));
            }
            self.correct(&mut recording.channels);
            return Ok(());
        }
        let names_all = recording.channels.len() == self.0.len();
        let mut named: Vec<_> =
            recording.channels.iter_mut().filter(|channel| names_all || channel.kind.is_brain()).collect();
        if named.len() != self.0.len() {
            return Err(Problem::new(
                format!(
                    "it has {} but the list gives {}",
                    text::count(named.len(), "channel"),
                    text::count(self.0.len(), "name")
                ),
                "Give one name for each channel, in the file's order.",
            ));
        }
        for (channel, listed) in named.iter_mut().zip(&self.0) {
            channel.name.clone_from(&listed.name);
            channel.kind = labels::kind_of(&channel.name, &channel.unit);
            listed.correct(channel);
        }
        Ok(())
    }
}

impl ListedChannel {
    fn at(name: &str, position: Option<Position>) -> Self {
        Self { name: name.to_owned(), position, ..Self::default() }
    }

    fn correct(&self, channel: &mut Channel) {
        if let Some(name) = &self.new_name {
            channel.name.clone_from(name);
        }
        if let Some(unit) = &self.unit {
            channel.set_unit(unit);
        }
        channel.kind = self.kind.unwrap_or(channel.kind);
        channel.position = self.position.or(channel.position);
        channel.is_marked_bad = self.is_bad.unwrap_or(channel.is_marked_bad);
    }
}

fn no_names() -> Problem {
    Problem::new(
        "found no channel names",
        "Give a .ced or .locs file, a table with a “name” column, or just the names.",
    )
}

/// EEGLAB's polar coordinates: degrees clockwise from the nose, and a radius of 0.5 at the equator.
pub(super) fn from_polar(theta: f64, radius: f64) -> Position {
    positions::from_angles(radius * 180.0, -theta)
}

fn from_polar_cells(theta: &str, radius: &str) -> Option<Position> {
    Some(from_polar(sheet::number(theta)?, sheet::number(radius)?))
}

fn from_sheet(sheet: &Sheet) -> Result<Vec<ListedChannel>> {
    let [name, order, kind, unit, theta, radius, new_name, status] = [
        &NAME_COLUMNS[..],
        &["number"],
        &["kind", "type"],
        &["unit", "units"],
        &["theta"],
        &["radius"],
        &["new_name", "rename"],
        &["status"],
    ]
    .map(|keys| sheet.column(keys));
    // Only a .ced file says, by having EEGLAB's other columns, which way its axes point.
    let cartesian = ["x", "y", "z"].map(|key| sheet.column(&[key]).filter(|_| theta.is_some()));
    let (mut channels, mut points) = (Vec::new(), Vec::new());
    for row in &sheet.rows {
        let cell =
            |column: Option<usize>| column.map(|column| row[column].as_str()).filter(|cell| !sheet::is_missing(cell));
        // A fiducial is a landmark of the head, and has no channel.
        let is_fiducial = cell(kind).is_some_and(|kind| kind.eq_ignore_ascii_case("fid"));
        let Some(name) = cell(name).filter(|_| !is_fiducial) else { continue };
        points.push(cartesian.map(|column| cell(column).and_then(sheet::number)));
        let position = cell(theta).zip(cell(radius)).and_then(|(theta, radius)| from_polar_cells(theta, radius));
        let kind = cell(kind).map(|written| {
            ChannelKind::parse(written).ok_or_else(|| {
                Problem::new(
                    format!("{} has the unknown type {}", text::quoted(name), text::quoted(written)),
                    "Use eeg, magnetometer, gradiometer, eog, ecg, emg, trigger or other.",
                )
            })
        });
        let listed = ListedChannel {
            kind: kind.transpose()?,
            new_name: cell(new_name).map(str::to_owned),
            is_bad: cell(status).map(|status| status.eq_ignore_ascii_case("bad")),
            unit: cell(unit).map(str::to_owned),
            ..ListedChannel::at(name, position)
        };
        channels.push((cell(order).and_then(sheet::number), listed));
    }
    for ((_, listed), centred) in channels.iter_mut().zip(centred(&points)) {
        listed.position = centred.or(listed.position);
    }
    Ok(in_numbered_order(channels))
}

/// EEGLAB's X, Y and Z, seen from the centre of the head. Its polar coordinates are seen from wherever the origin is, so
/// they serve only where the points are too few to find that centre.
pub(super) fn centred(points: &[[Option<f64>; 3]]) -> Vec<Option<Position>> {
    let points: Vec<Option<[f64; 3]>> = points.iter().map(|&[x, y, z]| Some([x?, y?, z?])).collect();
    if points.iter().flatten().count() < positions::FEWEST_FOR_A_SPHERE {
        return vec![None; points.len()];
    }
    positions::around_centre(&points)
}

/// The rows of a `.locs` file are: number, theta, radius, label.
fn from_locs(text: &str) -> Option<Vec<ListedChannel>> {
    let row = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [number, theta, radius, label] => Some((
            sheet::number(number),
            ListedChannel::at(label.trim_end_matches('.'), Some(from_polar_cells(theta, radius)?)),
        )),
        _ => None,
    };
    text.lines().filter(|line| !line.trim().is_empty()).map(row).collect::<Option<_>>().map(in_numbered_order)
}

/// A file's rows need not be in the order of its `Number` column, which is the order of the samples.
fn in_numbered_order(mut channels: Vec<(Option<f64>, ListedChannel)>) -> Vec<ListedChannel> {
    if channels.iter().all(|(number, _)| number.is_some()) {
        channels.sort_by_key(|(number, _)| number.map(|number| number as i64));
    }
    channels.into_iter().map(|(_, channel)| channel).collect()
}

fn from_names(text: &str) -> Result<Vec<ListedChannel>> {
    const SEPARATORS: [char; 4] = ['\n', '\t', ',', ';'];
    let text = text.trim();
    let names: Vec<&str> =
        if text.contains(SEPARATORS) { text.split(SEPARATORS).collect() } else { text.split(' ').collect() };
    let names = names.iter().map(|name| name.trim_matches(|c: char| c.is_whitespace() || "\"'[]{}".contains(c)));
    let channels: Vec<_> = names.filter(|name| !name.is_empty()).map(|name| ListedChannel::at(name, None)).collect();
    match channels.iter().any(|channel| channel.name.contains('.') && sheet::number(&channel.name).is_some()) {
        true => Err(no_names()),
        false => Ok(channels),
    }
}
