//! Lists and inspects the files at the paths given, for the workspace to take in.

use crate::cli::arguments::Unstated;
use crate::cli::disk::{self, name_of};
use entrospect::formats::channel_list::ChannelList;
use entrospect::formats::files::{self, folder_of};
use entrospect::formats::{self, Assumptions, Files, Place, parts, table};
use entrospect::problem::{Problem, ProblemKind, Result};
use entrospect::recording::{Recording, Stated};
use entrospect::workspace::{self, Arrival, Edit, Inspection, RecordingFile, Workspace};
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The one recording that a command is about.
pub struct Found {
    /// Its path below the folder, or its name.
    pub name: String,
    /// Every file that it was read from.
    pub parts: Vec<String>,
    pub stated: Stated,
    pub day: Option<f64>,
}

/// Where to look for recordings.
#[derive(Clone, Copy, Default)]
pub struct Search<'a> {
    pub paths: &'a [PathBuf],
    /// Passed over, so that a second run does not read the first one's tables.
    pub out: Option<&'a Path>,
    /// The paths are participants' folders in the BIDS dataset of this name.
    pub dataset: Option<&'a str>,
    /// Reads every byte, so that results can be known by their recordings' content.
    pub with_hashes: bool,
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

/// The same problem, with the flag that mends it.
pub fn with_flag(problem: Problem) -> Problem {
    match problem.kind {
        ProblemKind::NeedsRate => Problem { remedy: "Give it with --sampling-rate HZ.".into(), ..problem },
        _ => problem,
    }
}

pub fn open(file: &RecordingFile, assumptions: &Assumptions) -> Result<Recording> {
    Ok(formats::open_at(&Place::new(&disk::files(), &file.path), assumptions)?.annotated(&file.annotations))
}

pub fn nothing_in(path: &Path) -> Problem {
    Problem::new("found no recording here", "Give MEG or EEG files, or a folder or a zip of them.")
        .of_kind(ProblemKind::NotARecording)
        .in_file(&path.display().to_string())
}

/// The one recording at a path, which may be any of its parts, its folder or its archive.
pub fn one(path: &Path, assumptions: &Assumptions) -> Result<(Found, Recording)> {
    let mut workspace = Workspace::<()>::default();
    workspace
        .edit(Edit::Assume { assumptions: assumptions.clone() })
        .map_err(|problem| problem.in_file(&name_of(path)))?;
    Search { paths: &[path.to_owned()], ..Search::default() }.add_to(&mut workspace, Arrival::default())?;
    let mut recordings = workspace.view().recordings;
    if recordings.len() > 1 {
        let names = entrospect::text::list(recordings.iter().map(|found| &found.member.recording));
        return Err(Problem::new(format!("it holds more than one recording: {names}"), "Name one of them.")
            .in_file(&name_of(path)));
    }
    let found = recordings.pop().ok_or_else(|| nothing_in(path))?;
    if let Some(problem) = found.problem {
        return Err(with_flag(problem));
    }
    let name = found.member.recording;
    let file = found.file.ok_or_else(|| nothing_in(path))?;
    let described = formats::open_described(&Place::new(&disk::files(), &file.path), assumptions);
    let described = described.map_err(|problem| problem.in_file(&name))?;
    Ok((Found { name, parts: file.parts, stated: described.stated, day: described.day }, described.recording))
}

/// A file that may be a recording or a companion.
struct Candidate {
    /// On disk, as the core spells it.
    path: String,
    /// From the folder that was given, or else its own name.
    name: String,
    /// Which of the paths given led to it.
    rank: u32,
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

impl Search<'_> {
    /// Adds what is found to whatever `arrival` holds. A faulty recipe or table among the paths is an error.
    pub fn add_to<R>(&self, workspace: &mut Workspace<R>, mut arrival: Arrival) -> Result<()> {
        let store = disk::files();
        let mut candidates = Vec::new();
        for (rank, path) in (0..).zip(self.paths) {
            candidates.extend(self.candidates(&store, path, rank, &mut arrival.passed_over)?);
        }
        let mut seen = HashSet::new();
        candidates.retain(|candidate| seen.insert(candidate.path.clone()));
        tell_namesakes_apart(&mut candidates);

        let assumptions = workspace.assumptions().clone();
        let inspect = |store: &mut Files, Candidate { path, unlisted, .. }: &Candidate| match unlisted {
            Some(problem) => Inspection::failed(path, problem.clone(), &assumptions),
            None => Inspection::of(store, path, &assumptions, self.with_hashes),
        };
        let inspections: Vec<Inspection> = candidates.par_iter().map_init(disk::files, inspect).collect();
        for (candidate, inspection) in candidates.iter().zip(inspections) {
            arrival.add(&candidate.name, candidate.rank, inspection);
        }
        // Only --channels says what the channels are.
        arrival.are_channels_stated = true;
        arrival.are_saved_ones = true;
        let added = workspace.add(arrival);

        let assumptions = workspace.assumptions().clone();
        let again = workspace.stale().into_par_iter().map_init(disk::files, |store, file| {
            let inspection = Inspection::of(store, &file.path, &assumptions, self.with_hashes);
            (file, inspection)
        });
        workspace.update(again.collect::<Vec<_>>());
        added.problems.into_iter().next().map_or(Ok(()), Err)
    }

    fn candidates(
        &self,
        store: &Files,
        given: &Path,
        rank: u32,
        passed_over: &mut Vec<String>,
    ) -> Result<Vec<Candidate>> {
        let root = disk::spelt(given);
        let is_in_an_archive = !given.exists() && store.source(&root).is_some();
        let inside = if given.is_dir() {
            (!parts::is_one_recording(&root)).then(|| files_under(given, self.out))
        } else if is_in_an_archive {
            None
        } else {
            let members = disk::source(given).and_then(|_| store.members(&root));
            members.map_err(|problem| problem.in_file(&name_of(given)))?
        };
        let Some(inside) = inside else {
            let path = formats::main_file_of(&Place::new(store, &root)).unwrap_or(root);
            return Ok(vec![Candidate { name: files::name_of(&path).into(), path, rank, unlisted: None }]);
        };
        let name = |path: &str| {
            let from_root = path.get(folder_of(&root).len() + 1..).unwrap_or(files::name_of(path));
            files::joined(self.dataset.unwrap_or_default(), from_root)
        };
        let listing = workspace::list(store, &root, inside);
        passed_over.extend(listing.passed_over.iter().map(|path| name(path)));
        let listed = listing.candidates.into_iter().map(|path| (path, None));
        let all = listed.chain(listing.failed.into_iter().map(|(path, problem)| (path, Some(problem))));
        let all = all.map(|(path, unlisted)| Candidate { name: name(&path), path, rank, unlisted });
        Ok(all.filter(|candidate| self.dataset.is_none() || is_bids_signal(&candidate.name)).collect())
    }
}

fn is_bids_signal(path: &str) -> bool {
    path.split('/').skip(1).any(|folder| ["meg", "eeg"].contains(&folder))
        && formats::bids::entity(path, "sub-").is_some()
}

/// Files of one name are named by as much of their paths as differs.
fn tell_namesakes_apart(candidates: &mut [Candidate]) {
    let mut namesakes: HashMap<String, usize> = HashMap::new();
    candidates.iter().for_each(|candidate| *namesakes.entry(candidate.name.clone()).or_default() += 1);
    let common = common_folder(candidates.iter().map(|candidate| candidate.path.as_str())).len();
    for candidate in candidates.iter_mut().filter(|candidate| namesakes[&candidate.name] > 1) {
        candidate.name = candidate.path[common..].trim_start_matches('/').to_owned();
    }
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
