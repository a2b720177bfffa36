//! Compumedics Neuroscan's Curry: bare samples, described by text files of [`blocks`] beside them.
//!
//! | | Samples | Parameters | Labels | Events |
//! |---|---|---|---|---|
//! | Curry 6 and 7 | `.dat` | `.dap` | `.rs3` | `.cef` or `.ceo` |
//! | Curry 8 and 9 | `.cdt` | `.cdt.dpa` or `.cdt.dpo` | among the parameters | `.cdt.cef` or `.cdt.ceo` |

mod blocks;
mod channels;

use super::binary::{Endian, Number, Scaling};
use super::files::{extension, stem};
use super::stored::{Encoding, Order, Stored};
use super::{
    Format, Input, MAX_ANNOTATIONS, Place, Source, ascii, check_channel_count, damaged, missing_part, text_of,
};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Annotation, Channel, Recording, labels};
use crate::text;
use blocks::{Blocks, Parameters, numbers};

pub(super) const FORMAT: Format = Format { name: "Curry", recognises, read };

const COMPRESSED_GUID: &str = "{2912E8D8-F5C8-4E25-A8E7-A1385967DA09}";
const SAVE_AS_FLOAT: &str = "Open it in Curry and save it in the raw float format.";
const MAX_TRIALS: u64 = 1_000_000;

/// The samples have no signature, so only the names of the files tell.
fn recognises(input: &Input) -> bool {
    let has = |ending: &str| input.place.with_extension(ending).is_some();
    match extension(&input.place.path).as_str() {
        "cdt" => true,
        // Curry also leaves its text files beside the recordings of other formats that it has opened.
        "dat" if has("lay") || (has("vhdr") && !has("eeg")) => false,
        "dat" => has("dap") || has("rs3"),
        _ => false,
    }
}

/// For one of the text files: what it is, and the name of the file of samples.
pub(super) fn lead(input: &Input) -> Option<(&'static str, String)> {
    let place = &input.place;
    let what = match extension(&place.path).as_str() {
        "dap" | "dpa" | "dpo" => "the parameters of a Curry recording",
        "rs3" => "the channel names of a Curry recording",
        "cef" | "ceo" => "the events of a Curry recording",
        _ => return None,
    };
    if !text_of(&input.head)?.contains(" START") {
        return None;
    }
    // Since Curry 8, these files add their extension to the whole name of the samples.
    let base = stem(&place.path);
    if extension(base) == "cdt" || place.beside(base).is_some() {
        return Some((what, base.to_owned()));
    }
    let found = ["dat", "cnt"].into_iter().find_map(|ending| place.with_extension(ending));
    Some((what, found.map_or_else(|| format!("{base}.dat"), |samples| samples.name().to_owned())))
}

fn read(input: &Input) -> Result<Recording> {
    let place = &input.place;
    let files = TextFiles::beside(place)?;
    let header = Blocks::parse(&files.parameters, "parameter file")?;
    let parameters =
        header.parameters("DATA_PARAMETERS").ok_or_else(|| damaged("its parameter file does not describe it"))?;
    check_is_signal(&header, parameters)?;

    let mut warnings = Vec::new();
    let rate = sampling_rate(parameters, &mut warnings)?;
    let count = check_channel_count(parameters.count("NumChannels"))?;
    let labels = Blocks::parse(files.labels.as_deref().unwrap_or(&files.parameters), "label file")?;
    let mut channels = channels::read(&header, &labels, count, rate)?;
    let has_no_names = channels.iter().all(|channel| channel.name.is_empty());
    let unnamed = number_the_unnamed(&mut channels);
    if files.labels.is_none() && !is_cdt(place) {
        let name = place.quote(&format!("{}.rs3", stem(&place.path)));
        warnings.push(warning!("its label file, {name}, is missing. Add that file, in the same folder."));
    } else if unnamed > 0 && !has_no_names {
        warnings.push(warning!("it has no name for {}. Numbered them.", text::count(unnamed, "channel")));
    }

    let (stored, trial_starts) = samples(input, parameters, count, rate, &mut warnings)?;
    let annotations = files.events.map(|events| annotations(&events, rate, &mut warnings)).unwrap_or_default();
    let mut recording = Recording::new("Curry", channels, stored.segments(trial_starts, rate), stored);
    recording.annotations = annotations;
    recording.warnings = warnings;
    recording.unstated.names = has_no_names;
    recording.note_identifying([
        ("comment", parameters.text("Comments").to_owned()),
        ("session label", parameters.text("CurrentSessionLabel").to_owned()),
        ("file history", parameters.text("FileHistory").to_owned()),
        // A date that was not filled in has the year 0.
        ("date", parameters.text("StartYear").trim_start_matches('0').to_owned()),
    ]);
    Ok(recording)
}

fn is_cdt(place: &Place) -> bool {
    extension(&place.path) == "cdt"
}

/// The text of the files beside the samples.
struct TextFiles {
    parameters: String,
    labels: Option<String>,
    events: Option<String>,
}

impl TextFiles {
    fn beside(place: &Place) -> Result<Self> {
        let base = if is_cdt(place) { place.name() } else { stem(&place.path) };
        let text = |endings: &[&str]| {
            let file = endings.iter().find_map(|ending| place.beside(&format!("{base}.{ending}")));
            file.map(|file| file.text()).transpose()
        };
        let endings: &[&str] = if is_cdt(place) { &["dpa", "dpo"] } else { &["dap"] };
        let missing = || missing_part(place, "parameter file", &format!("{base}.{}", endings[0]));
        Ok(Self {
            parameters: text(endings)?.ok_or_else(missing)?,
            labels: if is_cdt(place) { None } else { text(&["rs3"])? },
            events: text(&["cef", "ceo"])?,
        })
    }
}

/// Refuses the other things that Curry saves under the same names.
fn check_is_signal(header: &Blocks, parameters: Parameters) -> Result<()> {
    if parameters.text("DataGuid").eq_ignore_ascii_case(COMPRESSED_GUID) {
        return Err(Problem::new("it is in Curry's compressed format, which Entrospect does not read", SAVE_AS_FLOAT));
    }
    if parameters.count("FrequencyDomain") > 0 {
        return Err(Problem::new("it holds spectra, not signals", "Export the recording from before the transform."));
    }
    // A trial's row starts with the number of epochs that were averaged into it.
    if header.rows("EPOCH_INFORMATION").filter_map(numbers::<1>).any(|[averaged]| averaged > 1.0) {
        return Err(Problem::new(
            "this is a Curry average, which Entrospect does not read",
            "Open the recording that it was made from.",
        ));
    }
    Ok(())
}

/// The header states both a rate and an interval. The interval is rounded, but Curry's own readers go by it.
fn sampling_rate(parameters: Parameters, warnings: &mut Vec<Warning>) -> Result<f64> {
    const ROUNDING: f64 = 1e-4;
    let positive = |key: &str| parameters.number(key).filter(|&value| value > 0.0);
    let from_interval = positive("SampleTimeUsec").map(|microseconds| 1e6 / microseconds);
    match (positive("SampleFreqHz"), from_interval) {
        (Some(stated), Some(implied)) if (stated / implied - 1.0).abs() > ROUNDING => {
            warnings.push(warning!(
                "the header states {}, but an interval between samples that means {}. Went by the interval. \
                 Check the rate in Curry.",
                text::hertz(stated),
                text::hertz(implied)
            ));
            Ok(implied)
        }
        (stated, implied) => stated.or(implied).ok_or_else(|| damaged("its parameter file gives no sampling rate")),
    }
}

/// Says how many there were.
fn number_the_unnamed(channels: &mut [Channel]) -> usize {
    let mut unnamed = 0;
    for (index, channel) in channels.iter_mut().enumerate().filter(|(_, channel)| channel.name.is_empty()) {
        channel.name = labels::numbered_name(index);
        unnamed += 1;
    }
    unnamed
}

/// The samples, and the sample at which each trial starts.
fn samples(
    input: &Input,
    parameters: Parameters,
    channels: usize,
    rate: f64,
    warnings: &mut Vec<Warning>,
) -> Result<(Stored, Vec<u64>)> {
    let (data, encoding) = as_numbers(input, parameters, channels, warnings)?;
    let trials = parameters.count("NumTrials").max(1);
    if trials > MAX_TRIALS {
        return Err(damaged("its parameter file lists more than a million trials"));
    }
    let mut stored = Stored::new(vec![Scaling::NONE; channels]);
    let frame = stored.frame_bytes(encoding.number);
    let begun = data.size().div_ceil(frame);
    // A recording that was not closed has no stated length.
    let trial_length = match parameters.count("NumSamples") {
        0 if trials == 1 => begun,
        0 => return Err(damaged("its parameter file gives no length for its trials")),
        stated => stated,
    };
    let listed = trial_length.saturating_mul(trials);
    if encoding.order == Order::ByChannel {
        if trials > 1 {
            return Err(Problem::new("its trials are stored channel by channel", SAVE_AS_FLOAT));
        }
        if listed.checked_mul(frame) != Some(data.size()) {
            return Err(damaged("its size is not the one that its parameter file describes"));
        }
    }
    stored.add(data, encoding, listed);
    warnings.extend(stored.shortfall(listed, rate));
    if begun > listed {
        warnings.push(warning!(
            "the header lists {listed} samples but the file holds {begun}. Read the first {listed}. \
             Check that its parameter file is the right one."
        ));
    }
    Ok((stored, (0..trials).map(|trial| trial.saturating_mul(trial_length)).collect()))
}

/// The samples as binary numbers, which most files hold already.
fn as_numbers(
    input: &Input,
    parameters: Parameters,
    channels: usize,
    warnings: &mut Vec<Warning>,
) -> Result<(Source, Encoding)> {
    let order = if parameters.text("DataSampOrder") == "CHAN" { Order::ByChannel } else { Order::ByTime };
    let encoding = |number: Number| Encoding { number, endian: Endian::Little, order };
    // Since Curry 8, the format is a number.
    match (parameters.text("DataFormat"), parameters.text("DataByteOrder")) {
        ("ASCII" | "1", _) | (_, "ASCII") => {
            let lines_above = parameters.count("NumLinesSkip") as usize;
            let columns_before = parameters.count("NumColumnsSkip") as usize;
            let data = ascii::as_binary(&input.place, lines_above, columns_before, order, channels)?;
            let last_byte = input.source.up_to(input.source.size().saturating_sub(1), 1)?;
            if !last_byte.iter().all(u8::is_ascii_whitespace) {
                warnings.push(warning!(
                    "its last line is unfinished, so its last sample may be wrong. \
                     If the copy was interrupted, copy it again."
                ));
            }
            Ok((data, encoding(Number::F64)))
        }
        ("FLOAT" | "6", "INTEL" | "") => Ok((input.source.clone(), encoding(Number::F32))),
        (format, byte_order) => {
            let stated = input.place.quote(format!("{format} {byte_order}").trim());
            Err(Problem::new(
                format!("its numbers are stored as {stated}, which Entrospect does not read"),
                SAVE_AS_FLOAT,
            ))
        }
    }
}

/// Each event, by its remark or else by its type.
fn annotations(text: &str, rate: f64, warnings: &mut Vec<Warning>) -> Vec<Annotation> {
    let mut annotations = Vec::new();
    let mut listed = None;
    if let Ok(events) = Blocks::parse(text, "event file") {
        listed = events.parameters("POINT_KEYWORDS").map(|keywords| keywords.count("PointNrLocations"));
        let mut remarks = events.rows("REMARK_LIST");
        for row in events.rows("NUMBER_LIST").take(MAX_ANNOTATIONS) {
            let remark = remarks.next().unwrap_or_default().trim();
            let Some([sample, _, kind, _, start, end]) = numbers::<6>(row) else { continue };
            let (onset, duration) = if end > start { (start, end - start) } else { (sample, 0.0) };
            let label = if remark.is_empty() { kind.to_string() } else { remark.to_owned() };
            annotations.push(Annotation { onset: onset / rate, duration: duration / rate, label });
        }
    }
    if listed.map_or(annotations.is_empty(), |listed| (annotations.len() as u64) < listed) {
        warnings.push(warning!(
            "its event file is cut short or damaged. Read {}. If the copy was interrupted, copy it again.",
            text::count(annotations.len(), "event")
        ));
    }
    annotations
}
