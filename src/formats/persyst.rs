//! Persyst: a `.lay` layout of `[sections]` that names a `.dat` file of interleaved integers.

use super::binary::{Endian, Number, Scaling};
use super::files::extension;
use super::ini::Ini;
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, MAX_ANNOTATIONS, Place, check_channel_count, damaged, missing_part, sheet, text_of};
use crate::problem::{Problem, Result, Warning, warning};
use crate::recording::{Annotation, Channel, Recording, Segment, labels};
use crate::text;

pub(super) const FORMAT: Format = Format { name: "Persyst", recognises, read };

/// Our name for each field of `[Patient]` that could identify a person, and the keys that it goes by.
const IDENTIFYING: [(&str, &[&str]); 7] = [
    ("patient", &["fullname", "first", "last"]),
    ("record number", &["id", "medicalrecordn"]),
    ("date of birth", &["birthdate"]),
    ("date", &["testdate"]),
    ("physician", &["physician"]),
    ("technician", &["technician"]),
    ("comment", &["comments1", "comments2", "history", "medications"]),
];

const DAY_SECONDS: f64 = 86_400.0;
/// The clock and the count of samples may differ by this many seconds, and by this share, without a pause.
const CLOCK_JITTER: f64 = 0.05;
const CLOCK_DRIFT: f64 = 1e-4;

fn recognises(input: &Input) -> bool {
    let text = text_of(&input.head).unwrap_or_default().to_lowercase();
    let has_signature = text.contains("[fileinfo]") && text.contains("waveformcount");
    text.trim_start().starts_with('[') && (has_signature || extension(&input.place.path) == "lay")
}

/// For the samples: what they are, and the name of the layout.
pub(super) fn lead(input: &Input) -> Option<(&'static str, String)> {
    if extension(&input.place.path) != "dat" {
        return None;
    }
    let layout = input.place.with_extension("lay")?;
    Some(("the samples of a Persyst recording", layout.name().to_owned()))
}

fn read(input: &Input) -> Result<Recording> {
    let place = &input.place;
    let text = place.text()?;
    let layout = Ini::parse(&text);
    check_is_interleaved(place, &layout)?;
    let rate = required(&layout, "samplingrate", "sampling rate")?;
    let count = check_channel_count(required(&layout, "waveformcount", "number of channels")? as u64)?;

    let mut warnings = Vec::new();
    let stored = samples(place, &layout, count, &mut warnings)?;
    let names = channel_names(&text, count, &mut warnings);
    let channel = |(index, name): (usize, &Option<String>)| {
        Channel::new(&name.clone().unwrap_or_else(|| labels::numbered_name(index)), "uV", rate)
    };
    let channels = names.iter().enumerate().map(channel).collect();
    let timeline = Timeline::read(&text, stored.count(), rate);

    let mut recording = Recording::new("Persyst", channels, timeline.segments(), stored);
    let comments = lines_of(&text, "[Comments]").filter_map(|line| comment(line, &timeline));
    recording.annotations = comments.take(MAX_ANNOTATIONS).collect();
    recording.warnings = warnings;
    recording.unstated.names = names.iter().all(Option::is_none);
    recording.note_identifying(
        IDENTIFYING.map(|(field, keys)| (field, keys.iter().map(|key| layout.get("patient", key)).collect::<String>())),
    );
    Ok(recording)
}

/// A layout can also describe another maker's file, to which it only adds comments.
fn check_is_interleaved(place: &Place, layout: &Ini) -> Result<()> {
    let file_type = layout.get("fileinfo", "filetype");
    if file_type.is_empty() || file_type.eq_ignore_ascii_case("interleaved") {
        return Ok(());
    }
    Err(Problem::new(
        format!("this Persyst layout describes a file of type {}, not Persyst's own samples", place.quote(file_type)),
        "Open that file itself, or export it as EDF from Persyst.",
    ))
}

/// A number in `[FileInfo]` that is never zero.
fn required(layout: &Ini, key: &str, what: &str) -> Result<f64> {
    let value = layout.number("fileinfo", key).filter(|&value| value != 0.0);
    value.ok_or_else(|| damaged(&format!("the layout gives no {what}")))
}

/// A section's lines, in order and as they are written.
fn lines_of<'a>(text: &'a str, heading: &'a str) -> impl Iterator<Item = &'a str> {
    let lines = text.lines().map(str::trim).skip_while(move |line| !line.eq_ignore_ascii_case(heading)).skip(1);
    lines.take_while(|line| !(line.starts_with('[') && line.ends_with(']')))
}

/// The layout does not state their number, so they are all that the file holds.
fn samples(place: &Place, layout: &Ini, channels: usize, warnings: &mut Vec<Warning>) -> Result<Stored> {
    let microvolts_per_step = required(layout, "calibration", "calibration")?;
    let number = match layout.get("fileinfo", "datatype") {
        "0" => Number::I16,
        "7" => Number::I32,
        "" => return Err(damaged("the layout gives no data type")),
        other => {
            return Err(Problem::new(
                format!("its samples have the data type {}, which Entrospect does not read", place.quote(other)),
                "Export it as EDF from Persyst.",
            ));
        }
    };
    let name = layout.get("fileinfo", "file");
    let file = place.part(name, &["dat"]).ok_or_else(|| missing_part(place, "file of samples", name))?;
    let header_bytes = layout.number("fileinfo", "headerlength").unwrap_or(0.0) as u64;
    let data = file.take()?.span(header_bytes, u64::MAX);

    let mut stored = Stored::new(vec![Scaling::by(microvolts_per_step); channels]);
    let begun = data.size().div_ceil(stored.frame_bytes(number));
    let held = stored.add(data, Encoding { number, endian: Endian::Little, order: Order::ByTime }, begun);
    if held < begun {
        warnings.push(warning!(
            "its file of samples ends partway through a sample. Read the {held} whole ones. \
             If the copy was interrupted, copy it again."
        ));
    }
    Ok(stored)
}

/// From lines such as `Fp1-Ref=1`. As in MNE, names are in upper case and without `-Ref`.
fn channel_names(text: &str, count: usize, warnings: &mut Vec<Warning>) -> Vec<Option<String>> {
    let mut names: Vec<Option<String>> = vec![None; count];
    for (name, number) in lines_of(text, "[ChannelMap]").filter_map(|line| line.rsplit_once('=')) {
        let index = number.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let Some(index) = index.filter(|&index| index < count) else {
            warnings.push(warning!("its channel map does not fit its {count} channels, so it was not used."));
            return vec![None; count];
        };
        let name = name.trim().to_uppercase();
        names[index].get_or_insert_with(|| name.strip_suffix("-REF").unwrap_or(&name).to_owned());
    }
    let unnamed = names.iter().filter(|name| name.is_none()).count();
    if (1..count).contains(&unnamed) {
        warnings.push(warning!("its channel map leaves out {}. Numbered them.", text::count(unnamed, "channel")));
    }
    names
}

/// From `onset,duration,state,type,text`, in which the text may hold commas.
fn comment(line: &str, timeline: &Timeline) -> Option<Annotation> {
    let mut cells = line.splitn(5, ',').map(str::trim);
    let stored_seconds = sheet::number(cells.next()?)?;
    let duration = sheet::number(cells.next()?)?;
    let label = cells.nth(2)?.to_owned();
    Some(Annotation { onset: timeline.with_pauses(stored_seconds), duration, label })
}

/// Where recording paused, which shows as a jump of the clock in `[SampleTimes]`.
struct Timeline {
    /// The first sample of each segment, and the seconds of all the pauses before it. The first segment starts at 0.
    starts: Vec<(u64, f64)>,
    sample_count: u64,
    rate: f64,
}

impl Timeline {
    fn read(text: &str, sample_count: u64, rate: f64) -> Self {
        let mut starts = vec![(0, 0.0)];
        let mut paused = 0.0;
        let mut previous: Option<(u64, f64)> = None;
        for (sample, clock) in lines_of(text, "[SampleTimes]").filter_map(sample_time) {
            if sample >= sample_count || previous.is_some_and(|(earlier, _)| sample <= earlier) {
                continue;
            }
            let Some((earlier_sample, earlier_clock)) = previous.replace((sample, clock)) else { continue };
            let recorded = (sample - earlier_sample) as f64 / rate;
            let mut jump = clock - earlier_clock - recorded;
            // The clock gives the time of day, and may start again at midnight.
            if jump < -DAY_SECONDS / 2.0 {
                jump += DAY_SECONDS;
            }
            if jump.abs() > CLOCK_JITTER + CLOCK_DRIFT * recorded {
                paused += jump.max(0.0);
                starts.push((sample, paused));
            }
        }
        Self { starts, sample_count, rate }
    }

    fn segments(&self) -> Vec<Segment> {
        let ends = self.starts.iter().skip(1).map(|&(start, _)| start).chain([self.sample_count]);
        let segment = |(&(start, paused), end): (&(u64, f64), u64)| Segment {
            onset: start as f64 / self.rate + paused,
            seconds: (end - start) as f64 / self.rate,
        };
        self.starts.iter().zip(ends).map(segment).collect()
    }

    /// Comments are timed as if recording had never paused.
    fn with_pauses(&self, stored_seconds: f64) -> f64 {
        let begun = self.starts.partition_point(|&(start, _)| start as f64 / self.rate <= stored_seconds);
        stored_seconds + self.starts[begun.saturating_sub(1)].1
    }
}

/// From `sample=seconds`.
fn sample_time(line: &str) -> Option<(u64, f64)> {
    let (sample, clock) = line.split_once('=')?;
    Some((sheet::number(sample.trim())? as u64, sheet::number(clock.trim())?))
}
