use crate::arguments::Export;
use crate::outputs::Outputs;
use crate::{disk, find, say};
use entrospect::csv;
use entrospect::formats::edf;
use entrospect::problem::{Problem, Result};
use entrospect::recording::{ChannelKind, Recording, Unit};
use entrospect::signal::resample;
use entrospect::study::cohort::distinct;
use entrospect::text;
use std::ops::Range;

const ROWS_AT_ONCE: u64 = 8192;

pub fn run(arguments: &Export) -> Result<()> {
    let (find::Found { name, parts, .. }, recording) =
        find::one(&arguments.file, &find::assumptions(&arguments.unstated)?)?;
    let outputs = Outputs::sparing(
        parts
            .iter()
            .map(std::path::Path::new)
            .chain([arguments.file.as_path()])
            .chain(arguments.unstated.channels.as_deref()),
    );
    let written = match arguments.to.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref()
    {
        Some("csv") => outputs.stream(&arguments.to, |sink| write_csv(&recording, sink)).map(|()| Vec::new()),
        Some("edf") => outputs.stream(&arguments.to, |sink| edf::write(&recording, sink)),
        _ => Err(Problem::new("its name ends in neither .csv nor .edf", "Choose one of those.")
            .in_file(&disk::name_of(&arguments.to))),
    };
    let warnings = written.map_err(|problem| problem.in_file(&name))?;
    recording.warnings.iter().chain(&warnings).for_each(|warning| say(format_args!("{name}: {warning}")));
    let unknown: Vec<_> =
        recording.channels.iter().filter(|channel| channel.kind.is_brain() && channel.unit == Unit::Unknown).collect();
    if !unknown.is_empty() {
        say(format_args!(
            "{name}: unit unknown for {}. Wrote their values as they are; --unit gives one.",
            text::list(unknown.iter().map(|channel| &channel.name))
        ));
    }
    if arguments.anonymize {
        let removed = if recording.identifying.is_empty() {
            "nothing: it had none".into()
        } else {
            recording.identifying.join(", ")
        };
        say(format_args!("{name}: of the header's identifying fields, removed {removed}."));
        let labels = distinct(recording.annotations.iter().map(|note| &note.label));
        labels
            .into_iter()
            .for_each(|label| say(format_args!("{name}: check that this annotation names nobody: {label}")));
    }
    Ok(())
}

/// Slower channels are brought to the fastest rate.
fn write_csv(recording: &Recording, sink: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let names: Vec<String> = recording.channels.iter().map(|channel| csv::text(&channel.name)).collect();
    sink(format!("time,{}\n", names.join(",")).as_bytes())?;
    let rate = recording.rate();
    for (index, (segment, whole)) in recording.segments.iter().zip(recording.ranges(rate)).enumerate() {
        let count = whole.end - whole.start;
        for rows in (0..count).step_by(ROWS_AT_ONCE as usize).map(|first| first..count.min(first + ROWS_AT_ONCE)) {
            let (columns, mut lines) = (at_fastest_rate(recording, index, rows.clone())?, String::new());
            for (place, row) in rows.enumerate() {
                lines += &csv::number(segment.onset + row as f64 / rate);
                columns.iter().for_each(|column| lines.extend([",", &csv::number(column[place])]));
                lines.push('\n');
            }
            sink(lines.as_bytes())?;
        }
    }
    Ok(())
}

/// Every channel at some of a segment's fastest samples.
fn at_fastest_rate(recording: &Recording, segment: usize, rows: Range<u64>) -> Result<Vec<Vec<f64>>> {
    let mut columns = vec![Vec::new(); recording.channels.len()];
    for (rate, channels) in recording.channels_by_rate() {
        let (whole, step, reach) =
            (recording.ranges(rate)[segment].clone(), rate / recording.rate(), resample::REACH as u64 + 1);
        let first = ((rows.start as f64 * step) as u64).saturating_sub(reach);
        let read = recording.read(
            &channels,
            whole.start + first..whole.end.min(whole.start + (rows.end as f64 * step) as u64 + reach),
        )?;
        for (channel, samples) in channels.into_iter().zip(read) {
            // A trigger's codes are held, never blended.
            let is_held = recording.channels[channel].kind == ChannelKind::Trigger;
            let places = rows
                .clone()
                .map(|row| row as f64 * step - first as f64)
                .map(|place| if is_held { (place + 1e-9).floor() } else { place });
            columns[channel] = resample::at(&samples, places);
        }
    }
    Ok(columns)
}
