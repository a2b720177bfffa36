use crate::arguments::Info;
use crate::{find, say};
use entrospect::problem::Result;
use entrospect::recording::Recording;
use entrospect::text;
use serde_json::json;
use std::io::Write;

pub fn run(arguments: &Info) -> Result<()> {
    let (find::Found { name, .. }, recording) = find::one(&arguments.file, &find::assumptions(&arguments.unstated)?)?;
    recording.warnings.iter().for_each(|warning| say(format_args!("{name}: {warning}")));
    // A reader that has seen enough and closed the pipe is no error.
    _ = writeln!(
        std::io::stdout(),
        "{}",
        if arguments.json { format!("{:#}", as_json(&recording)) } else { as_text(&recording) }
    );
    Ok(())
}

fn as_json(recording: &Recording) -> serde_json::Value {
    let channels = recording.channels.iter().map(|channel| {
        json!({ "name": channel.name, "kind": channel.kind, "unit": channel.unit.symbol(), "sampling_rate": channel.rate, "position": channel.position, "bad": channel.is_marked_bad })
    });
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
    })
}

fn as_text(recording: &Recording) -> String {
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
    lines.join("\n")
}
