//! A file of annotations that is named after its recording: an EDF+ with no signal, or a table of onsets.

use super::files::{extension, folder_of, stem};
use super::sheet::{self, Sheet};
use super::{MAX_ANNOTATIONS, Place, bids, edf};
use crate::problem::{Problem, ProblemKind, Result, warning};
use crate::recording::{Annotation, Recording};
use crate::text;

/// What such a file's name adds to the recording's.
const ENDINGS: [&str; 9] =
    ["hypnogram", "annotations", "annotation", "annot", "events", "markers", "scoring", "sleepscoring", "stages"];
/// What a recording's name may end in that the other file's lacks.
const SIGNAL_ENDINGS: [&str; 4] = ["psg", "raw", "eeg", "meg"];
const EXTENSIONS: [&str; 5] = ["edf", "csv", "tsv", "txt", "xlsx"];

/// A table whose times run to more than this many lengths of its recording is not in seconds.
const MOST_LENGTHS: f64 = 20.0;

const ONSET_COLUMNS: [&str; 6] = ["onset", "onset_s", "onset_sec", "onsets", "start", "start_s"];
const DURATION_COLUMNS: [&str; 4] = ["duration", "duration_s", "duration_sec", "durations"];
/// A row's label is in the first of these that it fills.
const LABEL_COLUMNS: [&str; 10] =
    ["trial_type", "description", "label", "annotation", "event", "stage", "condition", "type", "name", "value"];

/// The name in lower case without its extension, and without a last word that is among the `endings`.
fn without_ending(name: &str, endings: &[&str]) -> Option<String> {
    let stem = stem(name).to_lowercase();
    let (start, ending) = stem.rsplit_once(['-', '_', '.', ' '])?;
    endings.contains(&ending).then(|| start.to_owned())
}

pub fn is_named_as_one(name: &str) -> bool {
    EXTENSIONS.contains(&extension(name).as_str()) && without_ending(name, &ENDINGS).is_some()
}

/// For such a file that is opened as if it were a recording.
pub(super) fn untaken() -> Problem {
    Problem::new(
        "by its name it lists events, and no recording has taken any from it",
        "Add its recording, whose name it must start with: s01_events.csv for s01.edf. If that is here, its notes say why.",
    )
    .of_kind(ProblemKind::NotARecording)
}

pub fn is_named_after(name: &str, recording: &str) -> bool {
    let Some(start) = without_ending(name, &ENDINGS).filter(|_| is_named_as_one(name)) else {
        return false;
    };
    // In Sleep-EDF, the eighth character tells who scored the night: SC4001E0-PSG, SC4001EC-Hypnogram.
    let is_same_night = |night: String| night.len() == 8 && start.len() == 8 && night.get(..7) == start.get(..7);
    start == stem(recording).to_lowercase()
        || without_ending(recording, &SIGNAL_ENDINGS).is_some_and(|own| own == start)
        || without_ending(recording, &["psg"]).is_some_and(is_same_night)
}

/// Adds the annotations of every such file in the recording's folder, or else among those that were dropped by themselves.
pub(super) fn attach(place: &Place, start: Option<edf::Start>, recording: &mut Recording) -> Result<()> {
    let is_its = |name: &str| is_named_after(name, place.name());
    let mut files = place.neighbours(is_its);
    if files.is_empty() && !folder_of(&place.path).is_empty() {
        let loose = place.files.names_in("").into_iter().filter(|name| is_its(name));
        files.extend(loose.filter_map(|name| place.beside(&name)));
    }
    // A BIDS dataset's events have been read by its own rules.
    files.retain(|file| !(bids::entity(&place.path, "sub-").is_some() && place.parts().contains(&file.path)));
    for file in files {
        let name = place.quote(file.name());
        match read(&file, start, recording.end()) {
            Ok(None) => {}
            Ok(Some((annotations, _))) if annotations.is_empty() => recording.warnings.push(warning!(
                "{name} is named after it, but holds no annotations that could be read. A table needs the columns \
                 onset, in seconds, and label."
            )),
            Ok(Some((annotations, remark))) => {
                file.take()?;
                let count = text::count(annotations.len(), "annotation");
                recording.warnings.push(warning!("took {count} from {name}, which is named after it{remark}."));
                recording.annotations.extend(annotations);
                recording.annotations.truncate(MAX_ANNOTATIONS);
            }
            Err(problem) => {
                recording.warnings.push(warning!("went without {name}: {}. {}", problem.cause, problem.remedy));
            }
        }
    }
    Ok(())
}

/// The annotations, and a clause about anything that was done to them. `None` for a recording in its own right.
fn read(file: &Place, start: Option<edf::Start>, end: f64) -> Result<Option<(Vec<Annotation>, String)>> {
    let source = file.source()?;
    if extension(&file.path) == "edf" {
        let Some((mut annotations, own_start)) = edf::annotations_alone(&source)? else { return Ok(None) };
        let (later, remark) = alignment(own_start, start);
        annotations.iter_mut().for_each(|note| note.onset += later);
        return Ok(Some((annotations, remark)));
    }
    let bytes = source.small("table")?;
    // MNE writes the header as a comment.
    let uncommented = sheet::text(&bytes).map(|text| text.replacen("# onset", "onset", 1).into_bytes());
    let Some(sheet) = Sheet::read(&uncommented.unwrap_or(bytes), &ONSET_COLUMNS)? else {
        return Ok(Some(Default::default()));
    };
    let annotations = from_sheet(&sheet);
    let latest = annotations.iter().map(|note| note.onset + note.duration).fold(0.0, f64::max);
    if latest > MOST_LENGTHS * end {
        let [latest, end] = [latest, end].map(text::number);
        return Err(Problem::new(
            format!("its times run to {latest}, far past the recording's {end} s"),
            "Give them in seconds from the recording's start, and not in milliseconds or samples.",
        ));
    }
    let durations =
        sheet.column(&DURATION_COLUMNS).into_iter().flat_map(|at| sheet.rows.iter().map(move |row| &row[at]));
    let unreadable = durations.filter(|cell| !sheet::is_missing(cell) && !seconds(cell).is_some_and(|own| own >= 0.0));
    let remarks = [
        (sheet.rows.len() - annotations.len(), "left out", "with no onset in seconds"),
        (unreadable.count(), "took", "with no duration in seconds for markers, which last until the next"),
    ];
    let remarks = remarks.iter().filter(|(rows, ..)| *rows > 0);
    let remark = remarks.map(|(rows, verb, which)| format!(", and {verb} {} {which}", text::count(*rows, "row")));
    Ok(Some((annotations, remark.collect())))
}

/// How many seconds after the `recording` the `annotations` start, and a clause that says so.
fn alignment(annotations: Option<edf::Start>, recording: Option<edf::Start>) -> (f64, String) {
    let (Some(own), Some(start)) = (annotations, recording) else {
        let remark = ", timed from the first sample, since only one of the two states its start";
        return (0.0, if annotations.or(recording).is_some() { remark.into() } else { String::new() });
    };
    let (later, are_dates_unlike) = own.after(start);
    let moved =
        if later == 0.0 { String::new() } else { format!(", moved by the {later} s between their start times") };
    (
        later,
        moved + if are_dates_unlike { ". Their dates are days apart: check that it is this recording's" } else { "" },
    )
}

/// One for each row that has an onset.
pub fn from_sheet(sheet: &Sheet) -> Vec<Annotation> {
    let [onset, duration, end] =
        [&ONSET_COLUMNS[..], &DURATION_COLUMNS, &["end", "end_s", "stop", "offset"]].map(|keys| sheet.column(keys));
    let mut labels: Vec<usize> = LABEL_COLUMNS.iter().filter_map(|key| sheet.column(&[key])).collect();
    let others: Vec<usize> = (0..sheet.header.len())
        .filter(|&column| ![onset, duration, end, sheet.column(&["sample"])].contains(&Some(column)))
        .collect();
    // Under any other heading, a label is known only by having no rival.
    if labels.is_empty() && others.len() == 1 {
        labels = others;
    }
    let event = |row: &Vec<String>| {
        let seconds = |column: Option<usize>| seconds(&row[column?]);
        let onset = seconds(onset)?;
        let duration = seconds(duration).or(seconds(end).map(|end| end - onset)).unwrap_or(0.0);
        let label = labels.iter().map(|&column| row[column].as_str()).find(|cell| !sheet::is_missing(cell));
        Some(Annotation { onset, duration, label: label.unwrap_or("event").to_owned() })
    };
    sheet.rows.iter().filter_map(event).take(MAX_ANNOTATIONS).collect()
}

/// For a recording with no date, MNE writes a time of the first day of 1970.
fn seconds(cell: &str) -> Option<f64> {
    match cell.strip_prefix("1970-01-01 ") {
        Some(time) => time.split(':').try_fold(0.0, |sum, part| Some(sum * 60.0 + sheet::number(part)?)),
        None => sheet::number(cell),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_annotations_belongs_to_the_recording_that_it_is_named_after() {
        for (name, recording) in [
            ("SC4001EC-Hypnogram.edf", "SC4001E0-PSG.edf"),
            ("s01_events.csv", "S01.bdf"),
            ("s01-annot.txt", "s01_raw.fif"),
        ] {
            assert!(is_named_after(name, recording), "{name}");
        }
        for (name, recording) in [
            ("SC4002EC-Hypnogram.edf", "SC4001E0-PSG.edf"),
            ("s010_events.csv", "s01.edf"),
            ("patient2_events.csv", "patient1.edf"),
        ] {
            assert!(!is_named_after(name, recording), "{name}");
        }
    }
}
