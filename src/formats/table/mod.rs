//! Text tables with a column for each channel, or a row for each. One pass checks and indexes the rows; a large
//! table's samples are parsed again when they are asked for.

mod choices;
mod clock;
mod dialect;
mod layout;
mod roles;
mod rows;
mod timing;

pub use choices::{Choices, Preview, preview};

use super::encoding::TextFile;
use super::{Source, check_channel_count, not_a_recording};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Unstated, labels};
use crate::text;
use layout::{Layout, Role};
use rows::Rows;
use std::ops::ControlFlow;

pub(crate) const FORMAT_NAME: &str = "table";
const HEAD_LINES: usize = 200;
const HEAD_BYTES: usize = 1 << 20;
/// Wider than any sensor array, so the rows must be the channels.
const WIDEST_TABLE: usize = 1100;
const MAX_TRANSPOSED_BYTES: u64 = 256 << 20;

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
    if let Some(problem) = layout.refusal.take() {
        return Err(problem);
    }

    let (mut rows, times, mut warnings) = Rows::scan(file, &layout, place)?;
    let timing = timing::find(&layout, times, rows.count(), assumptions)?;
    warnings.extend(timing.warning);
    let channel = |(index, column): (usize, &layout::Column)| {
        let name = if column.name.is_empty() { labels::numbered_name(index) } else { column.name.clone() };
        let channel = Channel::new(&name, &column.unit, timing.rate);
        match column.role {
            Role::Marker => Channel { kind: ChannelKind::Trigger, ..channel },
            Role::Auxiliary if channel.kind.is_brain() => Channel { kind: ChannelKind::Other, ..channel },
            _ => channel,
        }
    };
    let channels: Vec<Channel> =
        layout.columns.iter().filter(|column| column.role.is_channel()).enumerate().map(channel).collect();
    if layout.is_told_by_content {
        let others = channels.iter().filter(|channel| !channel.kind.is_brain()).map(|channel| &channel.name);
        warnings.push(warning!(
            "by their first values, {} are a headset's motion sensors, pins or markers, so did not take them for EEG. \
             To analyse one, set its type to EEG.",
            text::list(others)
        ));
    }
    let words = std::mem::take(&mut rows.words);
    let unstated = Unstated { rate: !timing.is_stated, names: !layout.has_names };
    let mut recording =
        Recording { warnings, unstated, ..Recording::new(FORMAT_NAME, channels, timing.segments, rows) };
    let time = recording.clock(timing.rate);
    for (rows, label) in words {
        let onset = time(rows.start);
        let duration = if rows.end - rows.start > 1 { time(rows.end - 1) + 1.0 / timing.rate - onset } else { 0.0 };
        recording.annotations.push(Annotation { onset, duration, label });
    }
    recording.warnings.extend(name_railed(&recording)?);
    Ok(recording)
}

/// Names the electrodes that are at the amplifier's limit a quarter, half and three quarters of the way through.
fn name_railed(recording: &Recording) -> Result<Option<Warning>> {
    let count = recording.sample_count(recording.rate());
    let mut railed: Vec<usize> =
        (0..recording.channels.len()).filter(|&index| recording.channels[index].kind.is_brain()).collect();
    for quarter in 1..4 {
        if railed.is_empty() {
            return Ok(None);
        }
        let mut rows = recording.samples.read(&railed, count * quarter / 4..count * quarter / 4 + 1)?.into_iter();
        railed.retain(|_| rows.next().is_some_and(|row| roles::is_railed(row[0])));
    }
    let names = text::list(railed.iter().map(|&index| &recording.channels[index].name));
    Ok((!railed.is_empty()).then(|| {
        warning!("found {names} railed, at the amplifier's limit, as an electrode is with no contact. Leave them out.")
    }))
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
        && layout.columns.iter().filter(|column| labels::is_unmistakable_site(&column.name)).count() < 2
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
