//! Nicolet's export: bare integers in a `.data` file, and `key=value` lines in a `.head` file.

use super::binary::{Endian, Number, Scaling};
use super::files::{extension, stem};
use super::ini::Ini;
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, check_channel_count, damaged, missing_part, text_of};
use crate::problem::{Result, warning};
use crate::recording::{Channel, Recording};

pub(super) const FORMAT: Format = Format { name: "Nicolet", recognises, read };

/// The samples have no signature, so only the names of the files tell.
fn recognises(input: &Input) -> bool {
    extension(&input.place.path) == "data" && input.place.with_extension("head").is_some()
}

/// For the header: what it is, and the name of the file of samples.
pub(super) fn lead(input: &Input) -> Option<(&'static str, String)> {
    let path = &input.place.path;
    let is_header = extension(path) == "head" && text_of(&input.head)?.contains("sample_freq");
    is_header.then(|| ("the header of a Nicolet recording", format!("{}.data", stem(path))))
}

fn read(input: &Input) -> Result<Recording> {
    let Input { place, source, .. } = input;
    let missing = || missing_part(place, "header", &format!("{}.head", stem(&place.path)));
    let header = Ini::parse(&place.with_extension("head").ok_or_else(missing)?.text()?);
    let required = |key: &str, what: &str| {
        let value = header.number("", key).filter(|&value| value != 0.0);
        value.ok_or_else(|| damaged(&format!("its header gives no {what}")))
    };
    let rate = required("sample_freq", "sampling rate")?;
    let microvolts_per_step = required("conversion_factor", "conversion factor")?;
    let count = check_channel_count(required("num_channels", "number of channels")? as u64)?;
    let names = header.get("", "elec_names").strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let names = names
        .filter(|names| names.split(',').count() == count)
        .ok_or_else(|| damaged(&format!("its header does not name its {count} channels")))?;
    let channels = names.split(',').map(|name| Channel::new(name, "uV", rate)).collect();
    let number = match header.get("", "sample_bytes") {
        "2" | "" => Number::I16,
        "4" => Number::I32,
        other => return Err(damaged(&format!("its header gives samples of {} bytes", place.quote(other)))),
    };

    let mut stored = Stored::new(vec![Scaling::by(microvolts_per_step); count]);
    let begun = source.size().div_ceil(stored.frame_bytes(number));
    let listed = header.number("", "num_samples").map_or(begun, |samples| samples as u64);
    let held = stored.add(source.clone(), Encoding { number, endian: Endian::Little, order: Order::ByTime }, begun);
    let mut warnings: Vec<_> = stored.shortfall(listed, rate).into_iter().collect();
    if held > listed {
        warnings.push(warning!(
            "the header lists {listed} samples but the file holds {held}. Read all of them. \
             Check that its header is the right one."
        ));
    }

    let mut recording = Recording::new("Nicolet", channels, stored.segments([], rate), stored);
    recording.warnings = warnings;
    let identifying = [("record number", "pat_id"), ("admission number", "adm_id"), ("date", "start_ts")];
    recording.note_identifying(identifying.map(|(field, key)| (field, header.get("", key).to_owned())));
    Ok(recording)
}
