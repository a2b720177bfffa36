//! What a BIDS dataset says beside a recording: channel types and status, events and the mains frequency.

use super::files::{folder_of, joined, name_of, stem};
use super::sheet::{self, Sheet};
use super::{MAX_ANNOTATIONS, Place, ctf};
use crate::problem::{Result, warning};
use crate::recording::{Annotation, ChannelKind, Recording, Unit};
use crate::text;

/// The recording's own folder, then the session's, the subject's and the dataset's.
const LEVELS: usize = 4;

/// A name's `key-value` parts, and the suffix after them with its extension.
fn parsed(name: &str) -> (Vec<&str>, &str) {
    let (entities, suffix) = name.rsplit_once('_').unwrap_or(("", name));
    (entities.split('_').filter(|entity| !entity.is_empty()).collect(), suffix)
}

/// The path up to the part that is named for the recording, which for 4D is a folder.
fn named_part(path: &str) -> Option<&str> {
    let is_named = |path: &&str| name_of(path).starts_with("sub-") && name_of(path).contains('_');
    [path, folder_of(path)].into_iter().find(is_named)
}

/// The part of a recording's name that starts with `key`, such as `task-rest`.
pub fn entity<'a>(path: &'a str, key: &str) -> Option<&'a str> {
    name_parts(path).find(|part| part.starts_with(key))
}

/// What stands between the underscores of a recording's name.
pub(crate) fn name_parts(path: &str) -> impl Iterator<Item = &str> {
    let name = name_of(named_part(path).unwrap_or(path));
    name.split_once('.')
        .filter(|(start, _)| start.contains("sub-"))
        .map_or(stem(name), |(start, _)| start)
        .split(['_', '.'])
}

/// Files of a dataset that are not its subjects' recordings, though some could pass for one.
pub fn is_not_a_recording(path: &str, is_dataset: impl Fn(&str) -> bool) -> bool {
    const SUFFIXES: [&str; 11] = [
        "channels",
        "events",
        "electrodes",
        "scans",
        "sessions",
        "physio",
        "stim",
        "beh",
        "markers",
        "headshape",
        "crosstalk",
    ];
    /// Of what is no MEG or EEG, inside a subject's folder.
    const DATA_TYPES: [&str; 10] = ["anat", "func", "dwi", "fmap", "perf", "pet", "beh", "motion", "nirs", "micr"];
    /// Measurements of the room and of the machine.
    const WITHOUT_A_PERSON: [&str; 4] = ["task-noise", "task-emptyroom", "acq-calibration", "acq-crosstalk"];
    const FOLDERS: [&str; 6] = ["derivatives", "sourcedata", "code", "stimuli", "phenotype", "sub-emptyroom"];
    let (entities, suffix) = parsed(name_of(path));
    let has_entities =
        entities.first().is_some_and(|first| ["sub-", "task-", "ses-"].iter().any(|key| first.starts_with(key)));
    let mut folders = path.match_indices('/').map(|(at, _)| &path[..at]);
    (has_entities && SUFFIXES.contains(&suffix.split('.').next().unwrap_or_default()))
        || (has_entities
            && entities.iter().any(|entity| WITHOUT_A_PERSON.contains(entity))
            && suffix.starts_with("meg"))
        || (has_entities && DATA_TYPES.contains(&name_of(folder_of(path))))
        || folders.any(|folder| FOLDERS.contains(&name_of(folder)) && is_dataset(folder_of(folder)))
}

/// The sidecars that apply to a recording, with their suffixes, the nearest and most specific first.
fn sidecars(place: &Place, named: &str) -> Vec<(String, Place)> {
    let (own, mut folder, mut found) = (parsed(name_of(named)).0, folder_of(named), Vec::new());
    for _ in 0..LEVELS {
        let names = place.files.names_in(folder);
        let mut fitting: Vec<&String> =
            names.iter().filter(|name| parsed(name).0.iter().all(|entity| own.contains(entity))).collect();
        fitting.sort_by_key(|name| std::cmp::Reverse(name.len()));
        found.extend(fitting.into_iter().map(|name| (parsed(name).1.to_owned(), place.moved_to(joined(folder, name)))));
        if folder.is_empty() || names.iter().any(|name| name == "dataset_description.json") {
            break;
        }
        folder = folder_of(folder);
    }
    found
}

pub(super) fn apply(place: &Place, recording: &mut Recording) -> Result<()> {
    let Some(named) = named_part(&place.path) else { return Ok(()) };
    let (all, modality) = (sidecars(place, named), parsed(name_of(named)).1.split('.').next().unwrap_or_default());
    let ending = |wanted: String| all.iter().filter(move |(suffix, _)| *suffix == wanted).map(|(_, place)| place);
    let mut unread = Vec::new();
    for (suffix, key, apply) in
        [("channels.tsv", "name", channels as fn(&Sheet, &mut Recording)), ("events.tsv", "onset", events)]
    {
        let Some(file) = ending(suffix.into()).next() else { continue };
        match Sheet::read(file.text()?.as_bytes(), &[key]) {
            Ok(Some(sheet)) => apply(&sheet, recording),
            _ => unread.push(file.name()),
        }
    }
    for file in ending(format!("{modality}.json")).collect::<Vec<_>>().into_iter().rev() {
        match serde_json::from_str::<serde_json::Value>(&file.text()?) {
            Ok(facts) => recording.mains = facts["PowerLineFrequency"].as_f64().or(recording.mains),
            Err(_) => unread.push(file.name()),
        }
    }
    recording.warnings.extend((!unread.is_empty()).then(|| {
        warning!(
            "could not read {}, and went without. Check the dataset with the BIDS validator.",
            text::list(unread.into_iter().map(|name| place.quote(name)))
        )
    }));
    Ok(())
}

fn channels(sheet: &Sheet, recording: &mut Recording) {
    let columns = ["name", "type", "units", "status"].map(|key| sheet.column(&[key]));
    for [name, kind, unit, status] in
        sheet.rows.iter().map(|row| columns.map(|column| column.map_or("", |column| row[column].as_str())))
    {
        // CTF's names lose their serial numbers when they are read.
        let Some(channel) = recording
            .channels
            .iter_mut()
            .find(|channel| [name, ctf::without_serial(name)].contains(&channel.name.as_str()))
        else {
            continue;
        };
        if channel.unit == Unit::Unknown {
            channel.set_unit(unit);
        }
        if !sheet::is_missing(kind) {
            channel.kind = ChannelKind::parse(kind).unwrap_or(ChannelKind::Other);
        }
        channel.is_marked_bad = status.eq_ignore_ascii_case("bad") || (channel.is_marked_bad && status != "good");
    }
}

/// They take the place of the file's own, except for its marks of bad spans.
fn events(sheet: &Sheet, recording: &mut Recording) {
    let [onset, duration, label] =
        [&["onset"][..], &["duration"], &["trial_type", "value"]].map(|keys| sheet.column(keys));
    let event = |row: &Vec<String>| {
        let number = |column: Option<usize>| sheet::number(&row[column?]);
        let label = label.map_or("event", |column| &row[column]).to_owned();
        Some(Annotation { onset: number(onset)?, duration: number(duration).unwrap_or(0.0), label })
    };
    let listed: Vec<Annotation> = sheet.rows.iter().filter_map(event).take(MAX_ANNOTATIONS).collect();
    let lists_bad = listed.iter().any(Annotation::marks_bad);
    recording.annotations.retain(|annotation| annotation.marks_bad() && !lists_bad);
    recording.annotations.extend(listed);
}
