//! What a BIDS dataset says beside a recording: channel types and status, positions, events, filters and the mains
//! frequency.

use super::files::{folder_of, joined, name_of, stem};
use super::sheet::{self, Sheet};
use super::{Input, Place, annotation_file, breaks, bti, ctf};
use crate::problem::{Result, warning};
use crate::recording::positions::{self, Axes};
use crate::recording::{Annotation, ChannelKind, Recording, Unit, placement};
use crate::text;
use std::collections::HashMap;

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
    let folders = || path.match_indices('/').map(|(at, _)| &path[..at]);
    let is_a_subjects = || folders().any(|folder| name_of(folder).starts_with("sub-") && is_dataset(folder_of(folder)));
    let is_signal = |name: &str| ["eeg", "meg"].contains(&parsed(name).1.split('.').next().unwrap_or_default());
    // A 4D recording is a folder of that name.
    let is_in_a_recording = path.split('/').any(|name| name.starts_with("sub-") && is_signal(name));
    (!is_in_a_recording && is_a_subjects())
        || (has_entities && SUFFIXES.contains(&suffix.split('.').next().unwrap_or_default()))
        || (has_entities
            && entities.iter().any(|entity| WITHOUT_A_PERSON.contains(entity))
            && suffix.starts_with("meg"))
        || (has_entities && DATA_TYPES.contains(&name_of(folder_of(path))))
        || folders().any(|folder| FOLDERS.contains(&name_of(folder)) && is_dataset(folder_of(folder)))
}

/// The sidecars that apply to a recording, with their suffixes, the nearest and most specific first.
fn sidecars(place: &Place, named: &str) -> Vec<(String, Place)> {
    let (own, mut folder, mut found) = (parsed(name_of(named)).0, folder_of(named), Vec::new());
    for _ in 0..LEVELS {
        let names = place.files.names_in(folder);
        // Only positions have a space.
        let applies = |entity: &&str| own.contains(entity) || entity.starts_with("space-");
        let mut fitting: Vec<&String> = names.iter().filter(|name| parsed(name).0.iter().all(applies)).collect();
        fitting.sort_by_key(|name| std::cmp::Reverse(name.len()));
        found.extend(fitting.into_iter().map(|name| (parsed(name).1.to_owned(), place.moved_to(joined(folder, name)))));
        if folder.is_empty() || names.iter().any(|name| name == "dataset_description.json") {
            break;
        }
        folder = folder_of(folder);
    }
    found
}

pub(super) fn apply(place: &Place, input: &Input, recording: &mut Recording) -> Result<()> {
    let Some(named) = named_part(&place.path) else { return Ok(()) };
    let (all, modality) = (sidecars(place, named), parsed(name_of(named)).1.split('.').next().unwrap_or_default());
    let ending = |wanted: String| all.iter().filter(move |(suffix, _)| *suffix == wanted).map(|(_, place)| place);
    let mut unread = Vec::new();
    let mut table = |suffix: &str, key: &str| -> Result<Option<(&Place, Sheet)>> {
        let Some(file) = ending(suffix.into()).next() else { return Ok(None) };
        let sheet = Sheet::read(file.text()?.as_bytes(), &[key]).ok().flatten();
        unread.extend(sheet.is_none().then(|| file.name()));
        Ok(sheet.map(|sheet| (file, sheet)))
    };
    if let Some((_, sheet)) = table("channels.tsv", "name")? {
        channels(&sheet, input, recording);
    }
    if let Some((file, sheet)) = table("electrodes.tsv", "name")? {
        let system = file.text_beside(&file.name().replace("electrodes.tsv", "coordsystem.json"))?;
        let system: serde_json::Value = serde_json::from_str(&system).unwrap_or_default();
        let system = system["EEGCoordinateSystem"].as_str().or(entity(&file.path, "space-"));
        electrodes(&sheet, system.and_then(Axes::of_system), recording);
    }
    if let Some((_, sheet)) = table("events.tsv", "onset")? {
        events(&sheet, recording);
        input.notes.borrow_mut().are_triggers_listed = true;
    }
    for file in ending(format!("{modality}.json")).collect::<Vec<_>>().into_iter().rev() {
        match serde_json::from_str::<serde_json::Value>(&file.text()?) {
            Ok(facts) => {
                recording.mains = facts["PowerLineFrequency"].as_f64().or(recording.mains);
                input.state_reference(facts["EEGReference"].as_str().unwrap_or_default());
            }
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

/// Each name that a sidecar may use, with its channel's index.
fn known_names(recording: &Recording) -> HashMap<String, usize> {
    let mut names = HashMap::new();
    if recording.format == bti::FORMAT_NAME {
        // MNE sorts a 4D system's sensors by their numbers, and then numbers them again.
        let number = |name: &str| name.strip_prefix('A')?.parse::<u32>().ok();
        let is_sensor = |index: &usize| {
            matches!(recording.channels[*index].kind, ChannelKind::Magnetometer | ChannelKind::Gradiometer)
        };
        let mut sensors: Vec<usize> = (0..recording.channels.len()).filter(is_sensor).collect();
        sensors.sort_by_key(|&index| number(&recording.channels[index].name));
        names.extend((1..).zip(sensors).map(|(rank, index): (u32, usize)| (format!("MEG {rank:03}"), index)));
    }
    names.extend(recording.channels.iter().enumerate().rev().map(|(index, channel)| (channel.name.clone(), index)));
    names
}

fn channels(sheet: &Sheet, input: &Input, recording: &mut Recording) {
    let columns = ["name", "type", "units", "status", "low_cutoff", "high_cutoff"].map(|key| sheet.column(&[key]));
    let names = known_names(recording);
    let (mut unmatched, mut renumbered) = (Vec::new(), None);
    for [name, kind, unit, status, low, high] in
        sheet.rows.iter().map(|row| columns.map(|column| column.map_or("", |column| row[column].as_str())))
    {
        // CTF's names lose their serial numbers when they are read.
        let name = if recording.format == ctf::FORMAT_NAME { ctf::without_serial(name) } else { name };
        let Some(channel) = names.get(name).map(|&index| &mut recording.channels[index]) else {
            unmatched.push(input.place.quote(name));
            continue;
        };
        if channel.name != name {
            renumbered.get_or_insert_with(|| format!("{name} is {}", channel.name));
        }
        if channel.unit == Unit::Unknown {
            channel.set_unit(unit);
        }
        if !sheet::is_missing(kind) {
            channel.kind = ChannelKind::parse(kind).unwrap_or(ChannelKind::Other);
            input.notes.borrow_mut().are_kinds_stated = true;
        }
        channel.is_marked_bad = status.eq_ignore_ascii_case("bad") || (channel.is_marked_bad && status != "good");
        if channel.kind.is_brain() {
            // Datasets disagree on which of the two columns is which.
            match [low, high].map(sheet::number) {
                [Some(low), Some(high)] => input.state_filters(Some(low.min(high)), Some(low.max(high))),
                [low, high] => input.state_filters(low, high),
            }
        }
    }
    recording.warnings.extend(renumbered.map(|example| {
        warning!(
            "its channels.tsv has MNE's names for the sensors. Matched them in the order of their numbers: {example}."
        )
    }));
    if !unmatched.is_empty() {
        recording.warnings.push(warning!(
            "its channels.tsv lists {}, which the recording does not have, so their types and status were not used. \
             Check the names.",
            text::list(unmatched)
        ));
    }
}

fn electrodes(sheet: &Sheet, axes: Option<Axes>, recording: &mut Recording) {
    let [Some(name), Some(x), Some(y), Some(z)] = ["name", "x", "y", "z"].map(|key| sheet.column(&[key])) else {
        return;
    };
    let names = known_names(recording);
    let mut points = vec![None; recording.channels.len()];
    for row in &sheet.rows {
        let index = names.get(&row[name]).filter(|&&index| recording.channels[index].kind == ChannelKind::Eeg);
        if let (Some(&index), [Some(x), Some(y), Some(z)]) =
            (index, [x, y, z].map(|column| sheet::number(&row[column])))
        {
            points[index] = Some(axes.unwrap_or(Axes::RightNose).turned([x, y, z]));
        }
    }
    positions::give(&mut recording.channels, &points);
    if axes.is_none() && points.iter().any(Option::is_some) {
        recording.warnings.extend(placement::doubt_orientation(&recording.channels, "+y"));
    }
}

/// They take the place of the file's own, except for its marks of bad spans and of breaks.
fn events(sheet: &Sheet, recording: &mut Recording) {
    let listed = annotation_file::from_sheet(sheet);
    let lists_bad = listed.iter().any(Annotation::marks_bad);
    recording.annotations.retain(|note| (note.marks_bad() && !lists_bad) || breaks::marks_a_join(note));
    recording.annotations.extend(listed);
}
