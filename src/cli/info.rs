use crate::cli::arguments::Info;
use crate::cli::{find, say};
use entrospect::problem::Result;
use entrospect::recording::{Recording, Stated, events};
use entrospect::text;
use serde_json::json;
use std::io::Write;

pub fn run(arguments: &Info) -> Result<()> {
    let (find::Found { name, stated, .. }, recording) =
        find::one(&arguments.file, &find::assumptions(&arguments.unstated)?)?;
    recording.warnings.iter().for_each(|warning| say(format_args!("{name}: {warning}")));
    // A reader that has seen enough and closed the pipe is no error.
    _ = writeln!(
        std::io::stdout(),
        "{}",
        if arguments.json { format!("{:#}", as_json(&recording, &stated)) } else { as_text(&recording, &stated) }
    );
    Ok(())
}

fn as_json(recording: &Recording, stated: &Stated) -> serde_json::Value {
    let channels = recording.channels.iter().map(|channel| {
        json!({ "name": channel.name, "kind": channel.kind, "unit": channel.unit.symbol(), "sampling_rate": channel.rate, "position": channel.position, "bad": channel.is_marked_bad })
    });
    let events = events::counts(&recording.annotations)
        .into_iter()
        .map(|(label, count)| json!({ "label": label, "count": count }));
    json!({
        "format": recording.format,
        "sampling_rate": recording.rate(),
        "samples": recording.sample_count(recording.rate()),
        "channels": channels.collect::<Vec<_>>(),
        "annotations": recording.annotations,
        "segments": recording.segments,
        "mains": recording.mains,
        "noise_reduction": recording.noise_reduction,
        "projectors": recording.projectors.len(),
        "warnings": recording.warnings,
        "high_pass": stated.high_pass,
        "low_pass": stated.low_pass,
        "reference": stated.reference,
        "events": events.collect::<Vec<_>>(),
    })
}

fn as_text(recording: &Recording, stated: &Stated) -> String {
    let (segments, annotations) =
        (text::count(recording.segments.len(), "segment"), text::count(recording.annotations.len(), "annotation"));
    let mut lines = vec![format!(
        "{}, {} s in {segments}, {annotations}",
        recording.format,
        text::significant(recording.seconds(), 6)
    )];
    for channel in &recording.channels {
        let (name, unit) = (text::shortened(&channel.name, 40), text::shortened(channel.unit.symbol(), 8));
        lines.push(format!("  {name:20} {:13} {unit:8} {}", channel.kind.name(), text::hertz(channel.rate)));
    }
    if *stated != Stated::default() {
        lines.push(format!("The file states: {}", stated.in_words()));
    }
    if !recording.annotations.is_empty() {
        lines.push("Events:".into());
    }
    for (label, count) in events::counts(&recording.annotations) {
        lines.push(format!("  {count:6}  {}", text::shortened(label, 100)));
    }
    lines.join("\n")
}
