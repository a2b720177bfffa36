//! BrainVision: a text header that names a file of samples and a file of markers.

mod filters;

use super::binary::{Endian, Number, Scaling};
use super::files::{extension, stem};
use super::ini::Ini;
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, MAX_ANNOTATIONS, Place, ascii, check_channel_count, damaged, missing_part, sheet, text_of};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Unit, positions};
use crate::text;

pub(super) const FORMAT: Format =
    Format { name: "BrainVision", recognises: |input| is_file_of(&input.head, "header"), read };

/// Whether the first line announces a `header` or a `marker` file.
pub(super) fn is_file_of(head: &[u8], kind: &str) -> bool {
    let title = title(head);
    title.starts_with("brainvision") && title.contains(&format!("{kind}file"))
}

/// The first line, in lower case and without spaces.
fn title(head: &[u8]) -> String {
    let text = text_of(&head[..head.len().min(160)]).unwrap_or_default();
    text.trim_start().lines().next().unwrap_or_default().to_lowercase().replace(char::is_whitespace, "")
}

const COMMON: &str = "common infos";

/// The first fields of an entry, in which `\1` stands for a comma.
fn fields<const N: usize>(entry: &str) -> [String; N] {
    let mut cells = entry.split(',');
    std::array::from_fn(|_| cells.next().unwrap_or_default().trim().replace("\\1", ","))
}

fn read(input: &Input) -> Result<Recording> {
    let place = &input.place;
    let text = place.text()?;
    let header = Ini::parse(&text);
    let part = |key: &str, usual: &[&str]| place.part(&header.get(COMMON, key).replace("$b", stem(&place.path)), usual);
    let markers = part("markerfile", &["vmrk", "amrk"]).map(|markers| markers.text()).transpose()?;
    let count =
        header.number(COMMON, "numberofchannels").ok_or_else(|| damaged("the header gives no number of channels"))?;
    let count = check_channel_count(count as u64)?;
    let rate = 1e6
        / header.number(COMMON, "samplinginterval").ok_or_else(|| damaged("the header gives no sampling interval"))?;
    if header.get(COMMON, "datatype").to_uppercase().starts_with("FREQUENCY") {
        return Err(Problem::new("it holds spectra, not signals", "Export the recording from before the transform."));
    }
    let data = part("datafile", &["eeg", "dat"])
        .ok_or_else(|| missing_part(place, "file of samples", header.get(COMMON, "datafile")))?;
    let (channels, mut scalings) =
        (1..=count).map(|number| channel(&header, number, rate)).collect::<Result<(Vec<_>, Vec<_>)>>()?;

    // The V-Amp's own recorder ends each frame with a channel that its header does not list.
    if extension(&place.path) == "ahdr" {
        scalings.push(Scaling::NONE);
    }
    filters::state(&text, &channels, input);
    state_reference(&header, &channels, input);

    let mut warnings = Vec::new();
    if header.get(COMMON, "averaged").eq_ignore_ascii_case("yes") {
        warnings.push(warning!("it holds an average of trials, not a recording. Open the file that it was made from."));
    }
    let stored = samples(&header, &data, Stored::new(scalings), rate, &mut warnings)?;
    if markers.is_none() && !header.get(COMMON, "markerfile").is_empty() {
        let name = place.quote(header.get(COMMON, "markerfile"));
        warnings.push(warning!(
            "its marker file, {name}, is missing, so it has no annotations and any pauses are unknown."
        ));
    }
    let (annotations, breaks) = marks(&Ini::parse(&markers.unwrap_or_default()), &channels, rate, &mut warnings);
    Ok(Recording {
        annotations,
        warnings,
        ..Recording::new("BrainVision", channels, stored.segments(breaks, rate), stored)
    })
}

/// Where every EEG channel names the same one.
fn state_reference(header: &Ini, channels: &[Channel], input: &Input) {
    let eeg = (1..).zip(channels).filter(|(_, channel)| channel.kind == ChannelKind::Eeg);
    let mut references = eeg.map(|(number, _)| {
        let [_, reference] = fields(header.get("channel infos", &format!("ch{number}")));
        reference
    });
    if let Some(shared) = references.next().filter(|first| references.all(|other| other == *first)) {
        input.state_reference(&shared);
    }
}

fn channel(header: &Ini, number: usize, rate: f64) -> Result<(Channel, Scaling)> {
    let entry = header.get("channel infos", &format!("ch{number}"));
    let [name, _reference, resolution, unit] = fields(entry);
    let gain = if resolution.is_empty() { Some(1.0) } else { sheet::number(&resolution) };
    let gain = gain
        .filter(|_| !entry.is_empty())
        .ok_or_else(|| damaged(&format!("the header does not describe channel {number}")))?;
    let mut channel = Channel::new(&name, if unit.is_empty() { "uV" } else { &unit }, rate);
    // Its amplifiers' auxiliary sensors have units of their own.
    if channel.unit == Unit::Unknown && !unit.ends_with(['V', 'v']) {
        (channel.kind, channel.unit) = (ChannelKind::Other, Unit::Other(unit));
    }
    let place = fields(header.get("coordinates", &format!("ch{number}"))).map(|cell| sheet::number(&cell));
    if let [Some(radius), Some(theta), Some(phi)] = place {
        channel.position = (radius > 0.0).then(|| positions::from_angles(theta, phi - 90.0));
    }
    Ok((channel, Scaling::by(gain)))
}

fn samples(header: &Ini, file: &Place, mut stored: Stored, rate: f64, warnings: &mut Vec<Warning>) -> Result<Stored> {
    let data = file.take()?;
    let order = if header.get(COMMON, "dataorientation").eq_ignore_ascii_case("vectorized") {
        Order::ByChannel
    } else {
        Order::ByTime
    };
    let (data, number) = match header.get("binary infos", "binaryformat").to_uppercase().as_str() {
        _ if header.get(COMMON, "dataformat").eq_ignore_ascii_case("ascii") => {
            let [lines, columns] =
                ["skiplines", "skipcolumns"].map(|key| header.number("ascii infos", key).unwrap_or(0.0) as usize);
            (ascii::as_binary(file, lines, columns, order, stored.scalings.len())?, Number::F64)
        }
        "INT_16" | "" => (data, Number::I16),
        "UINT_16" => (data, Number::U16),
        "INT_32" => (data, Number::I32),
        "IEEE_FLOAT_32" => (data, Number::F32),
        other => return Err(damaged(&format!("the header gives the unknown number type {}", text::quoted(other)))),
    };
    let is_big = header.get("binary infos", "usebigendianorder").eq_ignore_ascii_case("yes") && number.bytes() == 2;
    let frame = stored.frame_bytes(number);
    let listed = header.number(COMMON, "datapoints").filter(|&points| points > 0.0).map(|points| points as u64);
    let held = data.size().div_ceil(frame);
    let listed = if order == Order::ByTime { listed.unwrap_or(0).max(held) } else { listed.unwrap_or(held) };
    stored.add(data, Encoding { number, endian: if is_big { Endian::Big } else { Endian::Little }, order }, listed);
    warnings.extend(stored.shortfall(listed, rate));
    Ok(stored)
}

/// The annotations, and the samples at which recording resumed.
fn marks(markers: &Ini, channels: &[Channel], rate: f64, warnings: &mut Vec<Warning>) -> (Vec<Annotation>, Vec<u64>) {
    let mut entries: Vec<_> = markers.section("marker infos").collect();
    entries.sort_by_key(|&(key, _)| (key.len(), key));
    let (mut annotations, mut breaks, mut partly_bad) = (Vec::new(), Vec::new(), Vec::new());
    for [kind, description, position, length, channel] in
        entries.into_iter().take(MAX_ANNOTATIONS).map(|(_, entry)| fields(entry))
    {
        let Some(sample) = sheet::number(&position).map(|position| position - 1.0) else { continue };
        if kind == "New Segment" {
            breaks.push(sample as u64);
            continue;
        }
        let duration = sheet::number(&length).unwrap_or(0.0) / rate;
        let note = Annotation { onset: sample / rate, duration, label: format!("{kind}/{description}") };
        // Zero stands for every channel.
        let channel = channel.parse::<usize>().ok().and_then(|number| channels.get(number.checked_sub(1)?));
        partly_bad.extend(channel.filter(|_| note.marks_bad()).map(|channel| channel.name.clone()));
        annotations.push(note);
    }
    warnings.extend(super::bad_on_some_channels(partly_bad));
    (annotations, breaks)
}
