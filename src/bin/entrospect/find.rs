//! The recordings and the participants table among the paths given.

use crate::arguments::Unstated;
use crate::disk::{self, name_of};
use entrospect::formats::channel_list::ChannelList;
use entrospect::formats::files::{self, folder_of};
use entrospect::formats::{self, Assumptions, Files, Place, parts, table};
use entrospect::problem::{Problem, ProblemKind, Result};
use entrospect::recording::Recording;
use entrospect::study::Facts;
use entrospect::study::cohort::participants::Participants;
use entrospect::study::companion::{self, Companion};
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub struct Found {
    /// As the core spells it.
    pub path: String,
    /// Its path below the folder, or its name.
    pub name: String,
    pub facts: Result<Facts>,
    /// Every file that it was read from.
    pub parts: Vec<String>,
}

pub fn assumptions(unstated: &Unstated) -> Result<Assumptions> {
    let channels =
        unstated.channels.as_ref().map(|path| ChannelList::read(&name_of(path), &disk::small(path)?)).transpose()?;
    let separator = |word: &str| {
        [("comma", ','), ("semicolon", ';'), ("tab", '\t')]
            .iter()
            .find(|(known, _)| *known == word)
            .map_or(' ', |(_, sign)| *sign)
    };
    let table = table::Choices {
        separator: unstated.separator.as_deref().map(separator),
        decimal_comma: unstated.decimal.as_deref().map(|sign| sign == "comma"),
        rows_are_channels: unstated.channels_in.as_deref().map(|side| side == "rows"),
        rate: None,
    };
    Ok(Assumptions {
        rate: unstated.sampling_rate,
        channels,
        unit: unstated.unit.clone(),
        table,
        ..Assumptions::default()
    })
}

pub fn open(place: &Place, name: &str, assumptions: &Assumptions) -> Result<Recording> {
    formats::open_at(place, assumptions).map_err(|problem| match problem.kind {
        ProblemKind::NeedsRate => {
            Problem { remedy: "Give it with --sampling-rate HZ.".into(), ..problem }.in_file(name)
        }
        _ => problem.in_file(name),
    })
}

/// The one recording at a path, which may be any of its parts, its folder or its archive.
pub fn one(path: &Path, assumptions: &Assumptions) -> Result<(Found, Recording)> {
    let (mut found, _) = recordings(&[path.to_owned()], None, assumptions, |_| true)?;
    if found.len() > 1 {
        let names = entrospect::text::list(found.iter().map(|found| &found.name));
        return Err(Problem::new(format!("it holds more than one recording: {names}"), "Name one of them.")
            .in_file(&name_of(path)));
    }
    let found = found.remove(0);
    found.facts.as_ref().map_err(Clone::clone)?;
    let recording = open(&Place::new(&disk::files(), &found.path), &found.name, assumptions)?;
    Ok((found, recording))
}

/// A file that may be a recording.
struct Candidate {
    path: String,
    name: String,
    /// The user chose it by itself, so it deserves an answer.
    is_named: bool,
    unlisted: Option<Problem>,
}

fn files_under(folder: &Path, out: Option<&Path>) -> Vec<String> {
    let out = out.and_then(|out| out.canonicalize().ok());
    let walk = WalkDir::new(folder).follow_links(true).into_iter().filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_type().is_dir() || entry.path().canonicalize().ok() != out
    });
    // A broken link is then reported as a recording that cannot be read.
    let file = |entry: walkdir::Result<walkdir::DirEntry>| match entry {
        Ok(entry) if entry.file_type().is_file() => Some(entry.into_path()),
        Err(error) if error.loop_ancestor().is_none() => error.path().map(Path::to_owned),
        _ => None,
    };
    let root = disk::spelt(folder);
    let spelt = |file: PathBuf| {
        Some(files::joined(
            &root,
            &file.strip_prefix(folder).ok()?.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"),
        ))
    };
    walk.filter_map(file).filter_map(spelt).collect()
}

fn candidates(store: &Files, given: &Path, out: Option<&Path>, is_among_others: bool) -> Result<Vec<Candidate>> {
    let root = disk::spelt(given);
    let is_member = !given.exists() && store.source(&root).is_some();
    let inside = match () {
        _ if given.is_dir() => (!parts::is_one_recording(&root)).then(|| files_under(given, out)),
        _ if is_member => None,
        _ => disk::source(given)
            .and_then(|_| store.members(&root))
            .map_err(|problem| problem.in_file(&name_of(given)))?,
    };
    let Some(inside) = inside else {
        let path = formats::main_file_of(&Place::new(store, &root)).unwrap_or(root);
        return Ok(vec![Candidate { name: files::name_of(&path).into(), path, is_named: true, unlisted: None }]);
    };
    let listing = parts::list(store, &root, inside);
    let start = if is_among_others { folder_of(&root) } else { &root }.len() + 1;
    let listed =
        listing.candidates.into_iter().filter(|path| !companion::is_named_as_one(path)).map(|path| (path, None));
    let all = listed.chain(listing.failed.into_iter().map(|(path, problem)| (path, Some(problem))));
    Ok(all
        .map(|(path, unlisted)| Candidate {
            name: path.get(start..).unwrap_or(files::name_of(&path)).into(),
            path,
            is_named: false,
            unlisted,
        })
        .collect())
}

/// `out` is passed over, so that a second run does not read the first one's tables.
pub fn recordings(
    paths: &[PathBuf],
    out: Option<&Path>,
    assumptions: &Assumptions,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<(Vec<Found>, Option<Participants>)> {
    let (store, mut listed, mut seen) = (disk::files(), Vec::new(), HashSet::new());
    for path in paths {
        listed.extend(
            candidates(&store, path, out, paths.len() > 1)?
                .into_iter()
                .filter(|candidate| is_wanted(&candidate.name) && seen.insert(candidate.path.clone())),
        );
    }
    let mut namesakes: HashMap<String, usize> = HashMap::new();
    listed.iter().for_each(|candidate| *namesakes.entry(candidate.name.clone()).or_default() += 1);
    let common = common_folder(listed.iter().map(|candidate| candidate.path.as_str())).len();
    for candidate in listed.iter_mut().filter(|candidate| namesakes[&candidate.name] > 1) {
        candidate.name = candidate.path[common..].trim_start_matches('/').to_owned();
    }
    let inspect = |store: &mut Files, Candidate { path, name, is_named, unlisted }: Candidate| {
        let place = Place::new(store, &path);
        let facts = unlisted.map_or_else(|| Facts::of(&open(&place, &name, assumptions)?), Err);
        (Found { facts: facts.map_err(|problem| problem.in_file(&name)), parts: place.parts(), path, name }, is_named)
    };
    let inspected: Vec<(Found, bool)> = listed.into_par_iter().map_init(disk::files, inspect).collect();
    let taken: HashSet<String> = inspected
        .iter()
        .flat_map(|(found, _)| found.parts.iter().filter(|part| **part != found.path))
        .cloned()
        .collect();
    let (wanted, others): (Vec<_>, Vec<_>) =
        inspected.into_iter().filter(|(found, _)| !taken.contains(&found.path)).partition(|(found, is_named)| {
            *is_named || !found.facts.as_ref().is_err_and(|problem| problem.kind == ProblemKind::NotARecording)
        });
    if wanted.is_empty() {
        let remedy = "Give MEG or EEG files, or a folder or a zip of them.";
        return Err(Problem::new("found no recording here", remedy)
            .of_kind(ProblemKind::NotARecording)
            .in_file(&paths[0].display().to_string()));
    }
    let mut participants = None;
    for (Found { path, name, .. }, _) in
        others.iter().filter(|(found, _)| files::stem(&found.path).eq_ignore_ascii_case("participants"))
    {
        if let Some(Companion::Participants(table)) = companion::read(name, &Place::new(&store, path).source()?)? {
            participants.get_or_insert(table);
        }
    }
    Ok((wanted.into_iter().map(|(found, _)| found).collect(), participants))
}

fn common_folder<'a>(paths: impl Iterator<Item = &'a str>) -> &'a str {
    let holding = |mut folder: &'a str, other: &'a str| {
        while !folder.is_empty() && !format!("{other}/").starts_with(&format!("{folder}/")) {
            folder = folder_of(folder);
        }
        folder
    };
    paths.map(folder_of).reduce(holding).unwrap_or_default()
}
