//! BrainVision: a text header that names a file of samples and a file of markers.

mod ascii;

use super::binary::{Endian, Number, Scaling};
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, MAX_ANNOTATIONS, Place, check_channel_count, damaged, missing_part, sheet, text_of};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Unit, positions};
use crate::text;
use std::collections::HashMap;

pub(super) const FORMAT: Format =
    Format { name: "BrainVision", recognises: |input| is_file_of(&input.head, "header"), read };

/// Whether the first line announces a `header` or a `marker` file.
pub(super) fn is_file_of(head: &[u8], kind: &str) -> bool {
    let text = text_of(&head[..head.len().min(160)]).unwrap_or_default();
    let title = text.trim_start().lines().next().unwrap_or_default().to_lowercase().replace(char::is_whitespace, "");
    title.starts_with("brainvision") && title.contains(&format!("{kind}file"))
}

/// Values by section and key, both in lower case.
struct Ini(HashMap<(String, String), String>);

impl Ini {
    fn parse(text: &str) -> Self {
        let (mut section, mut values) = (String::new(), HashMap::new());
        for line in text.lines().map(str::trim).filter(|line| !line.starts_with(';')) {
            if let Some(name) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                section = name.to_lowercase();
            } else if let Some((key, value)) = line.split_once('=') {
                values.insert((section.clone(), key.trim().to_lowercase()), value.trim().to_owned());
            }
        }
        Self(values)
    }

    /// Empty if absent.
    fn get(&self, section: &str, key: &str) -> &str {
        self.0.get(&(section.to_owned(), key.to_owned())).map_or("", String::as_str)
    }

    fn common(&self, key: &str) -> &str {
        self.get("common infos", key)
    }

    fn number(&self, section: &str, key: &str) -> Option<f64> {
        sheet::number(self.get(section, key))
    }
}

/// The first fields of an entry, in which `\1` stands for a comma.
fn fields<const N: usize>(entry: &str) -> [String; N] {
    let mut cells = entry.split(',');
    std::array::from_fn(|_| cells.next().unwrap_or_default().trim().replace("\\1", ","))
}

/// People rename the three files and leave the header as it was, so a namesake serves where the named file is absent.
fn part(place: &Place, written: &str, usual: &[&str]) -> Option<Place> {
    let named = place.beside(&written.replace("$b", super::files::stem(&place.path)));
    named.or_else(|| usual.iter().find_map(|extension| place.with_extension(extension)))
}

fn read(Input { place, .. }: &Input) -> Result<Recording> {
    let header = Ini::parse(&place.text()?);
    let markers = part(place, header.common("markerfile"), &["vmrk"]).map(|markers| markers.text()).transpose()?;
    let count = header
        .number("common infos", "numberofchannels")
        .ok_or_else(|| damaged("the header gives no number of channels"))?;
    let count = check_channel_count(count as u64)?;
    let rate = 1e6
        / header
            .number("common infos", "samplinginterval")
            .ok_or_else(|| damaged("the header gives no sampling interval"))?;
    if header.common("datatype").to_uppercase().starts_with("FREQUENCY") {
        return Err(Problem::new("it holds spectra, not signals", "Export the recording from before the transform."));
    }
    let data = part(place, header.common("datafile"), &["eeg", "dat"])
        .ok_or_else(|| missing_part(place, "file of samples", header.common("datafile")))?;
    let (channels, scalings) =
        (1..=count).map(|number| channel(&header, number, rate)).collect::<Result<(Vec<_>, Vec<_>)>>()?;

    let mut warnings = Vec::new();
    let stored = samples(&header, &data, Stored::new(scalings), rate, &mut warnings)?;
    if markers.is_none() && !header.common("markerfile").is_empty() {
        let name = place.quote(header.common("markerfile"));
        warnings.push(warning!(
            "its marker file, {name}, is missing, so it has no annotations and any pauses are unknown."
        ));
    }
    let (annotations, breaks) = marks(&Ini::parse(&markers.unwrap_or_default()), rate);
    Ok(Recording {
        annotations,
        warnings,
        ..Recording::new("BrainVision", channels, stored.segments(breaks, rate), stored)
    })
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
    let order = if header.common("dataorientation").eq_ignore_ascii_case("vectorized") {
        Order::ByChannel
    } else {
        Order::ByTime
    };
    let (data, number) = match header.get("binary infos", "binaryformat").to_uppercase().as_str() {
        _ if header.common("dataformat").eq_ignore_ascii_case("ascii") => {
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
    let listed = header.number("common infos", "datapoints").filter(|&points| points > 0.0).map(|points| points as u64);
    let held = data.size().div_ceil(frame);
    let listed = if order == Order::ByTime { listed.unwrap_or(0).max(held) } else { listed.unwrap_or(held) };
    stored.add(data, Encoding { number, endian: if is_big { Endian::Big } else { Endian::Little }, order }, listed);
    warnings.extend(stored.shortfall(listed, rate));
    Ok(stored)
}

/// The annotations, and the samples at which recording resumed.
fn marks(markers: &Ini, rate: f64) -> (Vec<Annotation>, Vec<u64>) {
    let mut entries: Vec<_> = markers.0.iter().filter(|((section, _), _)| section == "marker infos").collect();
    entries.sort_by_key(|((_, key), _)| (key.len(), key));
    let (mut annotations, mut breaks) = (Vec::new(), Vec::new());
    for [kind, description, position, length] in
        entries.into_iter().take(MAX_ANNOTATIONS).map(|(_, entry)| fields(entry))
    {
        let Some(sample) = sheet::number(&position).map(|position| position - 1.0) else { continue };
        match kind.as_str() {
            "New Segment" => breaks.push(sample as u64),
            _ => annotations.push(Annotation {
                onset: sample / rate,
                duration: sheet::number(&length).unwrap_or(0.0) / rate,
                label: format!("{kind}/{description}"),
            }),
        }
    }
    (annotations, breaks)
}
