//! Text tables with a column for each channel, or a row for each. One pass checks and indexes the rows; a large
//! table's samples are parsed again when they are asked for.

mod choices;
mod clock;
mod dialect;
mod layout;
mod rows;

pub use choices::{Choices, Preview, preview};

use super::encoding::TextFile;
use super::{Assumptions, RATES, Source, check_channel_count, not_a_recording};
use crate::problem::{Problem, ProblemKind, Result};
use crate::recording::{Channel, ChannelKind, Recording, Segment, Unstated, labels};
use crate::text;
use clock::Clock;
use layout::{Layout, Role};
use rows::Rows;
use std::ops::ControlFlow;

pub(crate) const FORMAT_NAME: &str = "table";
const HEAD_LINES: usize = 200;
const HEAD_BYTES: usize = 1 << 20;
/// Wider than any sensor array, so the rows must be the channels.
const WIDEST_TABLE: usize = 1100;
const MAX_TRANSPOSED_BYTES: u64 = 256 << 20;
const SLOWEST_RATE: f64 = 20.0;

pub(super) fn read(super::Input { place, source, assumptions, .. }: &super::Input) -> Result<Recording> {
    let size = source.size();
    let mut file = TextFile::open(source.clone())?;
    let (mut layout, rows_seen) = find_layout(&file, &assumptions.table)?;
    if has_row_for_each_channel(&layout, rows_seen, &assumptions.table) {
        if size > MAX_TRANSPOSED_BYTES {
            return Err(Problem::new(
                "a table with a row for each channel is limited to 256 MB",
                "Save it with a column for each.",
            ));
        }
        file = TextFile::open(Source::new(transposed(&file, &layout)?))?;
        layout = Layout {
            rate: layout.rate,
            ..find_layout(&file, &Choices { decimal_comma: assumptions.table.decimal_comma, ..Choices::default() })?.0
        };
    }
    check_channel_count(layout.columns.len() as u64)?;
    if !layout.columns.iter().any(|column| column.role == Role::Signal) || describes_something_else(&layout) {
        return Err(not_a_recording("the table has no columns of samples"));
    }

    let (rows, times, warnings) = Rows::scan(file, &layout, place)?;
    let (rate, segments, is_stated) = timing(&layout, times, rows.count(), assumptions)?;
    let columns = layout.columns.iter().filter(|column| matches!(column.role, Role::Signal | Role::Auxiliary));
    let channel = |(index, column): (usize, &layout::Column)| {
        let name = if column.name.is_empty() { labels::numbered_name(index) } else { column.name.clone() };
        let channel = Channel::new(&name, &column.unit, rate);
        let is_auxiliary = column.role == Role::Auxiliary && channel.kind.is_brain();
        Channel { kind: if is_auxiliary { ChannelKind::Other } else { channel.kind }, ..channel }
    };
    let channels = columns.enumerate().map(channel).collect();
    let unstated = Unstated { rate: !is_stated, names: !layout.has_names };
    Ok(Recording { warnings, unstated, ..Recording::new(FORMAT_NAME, channels, segments, rows) })
}

fn has_row_for_each_channel(layout: &Layout, rows_seen: Option<usize>, choices: &Choices) -> bool {
    let width = layout.columns.len();
    let is_wider_than_long = !layout.has_names && width > 64 && rows_seen.is_some_and(|rows| rows < width);
    choices.rows_are_channels.unwrap_or(width > WIDEST_TABLE || layout.has_times_across || is_wider_than_long)
}

/// Tables that lie beside recordings: participants, sensor positions, events, and our own results.
fn describes_something_else(layout: &Layout) -> bool {
    const HEADINGS: [&str; 9] =
        ["participant_id", "group", "labels", "name", "onset", "theta", "measure", "age", "sph_theta"];
    layout
        .columns
        .iter()
        .any(|column| HEADINGS.contains(&super::sheet::key(&column.name).as_str()) && column.name != "Theta")
        && layout.columns.iter().filter(|column| labels::standard_position(&column.name).is_some()).count() < 2
}

/// The layout, and the number of rows at most if the table is small or very wide.
fn find_layout(file: &TextFile, choices: &Choices) -> Result<(Layout, Option<usize>)> {
    let (mut lines, mut bytes, mut total) = (Vec::new(), 0, 0);
    file.lines(file.start, |_, line| {
        if !line.trim().is_empty() {
            total += 1;
            if lines.len() < HEAD_LINES && (bytes < HEAD_BYTES || lines.len() < 4) {
                bytes += line.len();
                lines.push(line.to_owned());
            }
        }
        Ok(if total > WIDEST_TABLE { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    let layout = Layout::find(&lines.iter().map(String::as_str).collect::<Vec<_>>(), choices)?;
    Ok((layout, (total <= WIDEST_TABLE).then_some(total)))
}

/// The same table with rows for columns, as tab-separated text.
fn transposed(file: &TextFile, layout: &Layout) -> Result<Vec<u8>> {
    let mut turned = vec![String::new(); layout.columns.len()];
    let mut seen = 0;
    file.lines(file.start, |_, line| {
        seen += usize::from(!line.trim().is_empty());
        let cells = layout.dialect.split(line);
        let is_times = layout.columns[0].name.to_lowercase().starts_with("time") && seen == layout.lines_above;
        if (seen > layout.lines_above || is_times)
            && !layout::is_comment(line)
            && cells.iter().any(|cell| !cell.is_empty())
        {
            check_channel_count(seen as u64)?;
            for (index, row) in turned.iter_mut().enumerate() {
                row.push_str(cells.get(index).map_or("", |cell| cell));
                row.push('\t');
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(turned.join("\n").into_bytes())
}

/// The rate, the segments, and whether the table itself gave the rate.
fn timing(layout: &Layout, times: Vec<f64>, rows: u64, assumptions: &Assumptions) -> Result<(f64, Vec<Segment>, bool)> {
    let continuous = |rate: f64| vec![Segment { onset: 0.0, seconds: rows as f64 / rate }];
    if let Some(rate) = assumptions.table.rate.map(super::possible_rate).transpose()? {
        return Ok((rate, continuous(rate), true));
    }
    // A headset that states its rate stamps its rows only as they reach the computer.
    if let Some(rate) = layout.rate.filter(|rate| RATES.contains(rate)) {
        return Ok((rate, continuous(rate), true));
    }
    let unit =
        layout.columns.iter().find_map(|column| if let Role::Time(unit) = column.role { Some(unit) } else { None });
    let clock = match unit {
        Some(unit) => Clock::read(times.iter().map(|time| time * unit.unwrap_or(1.0)).collect())?,
        None => None,
    };
    let why = match clock {
        Some(clock) if clock.rate >= SLOWEST_RATE && RATES.contains(&clock.rate) => {
            return Ok((clock.rate, clock.segments(clock.rate), true));
        }
        Some(clock) if unit.flatten().is_some() => {
            return Err(Problem::new(
                format!("its rows come at {}, too slowly to be raw EEG or MEG", text::hertz(clock.rate)),
                "Record or export every sample, not summaries at intervals.",
            )
            .of_kind(ProblemKind::BadInput));
        }
        Some(clock) => {
            let step = text::number(1.0 / clock.rate);
            let rate =
                assumptions.rate_or_ask(&format!("its time column steps by {step} and does not say in what unit"))?;
            let in_seconds = Clock::read(times.iter().map(|time| time * clock.rate / rate).collect())?;
            return Ok((rate, in_seconds.map_or_else(|| continuous(rate), |clock| clock.segments(rate)), false));
        }
        None => "the table states no sampling rate and has no usable time column",
    };
    let rate = assumptions.rate_or_ask(why)?;
    Ok((rate, continuous(rate), false))
}
