//! What a dropped file is. This is the part of taking files in that reads them, so a face does it on its workers.

use crate::clinical::Reference;
use crate::formats::channel_list::ChannelList;
use crate::formats::files::{folder_of, joined, name_of};
use crate::formats::parts::{self, Listing};
use crate::formats::{self, Assumptions, Files, Place, sheet};
use crate::problem::{Problem, ProblemKind, Result};
use crate::recording::Stated;
use crate::report::files as outputs;
use crate::study::companion::{self, Companion};
use crate::study::design::table::Participants;
use crate::study::{Facts, saved};
use serde::{Deserialize, Serialize};

/// Sorts the files at these paths below `root`, as [`parts::list`] does, and passes over an earlier run's results,
/// and the tables beside an exported recording.
pub fn list(files: &Files, root: &str, paths: impl IntoIterator<Item = String>) -> Listing {
    let mut listing = parts::list(files, root, paths);
    let holds_results = |folder: &str| {
        ["features.csv", "study.entrospect"].iter().all(|name| files.source(&joined(folder, name)).is_some())
    };
    let is_result = |path: &mut String| {
        let folders = path.match_indices('/').map(|(at, _)| at);
        folders.filter(|&at| outputs::is_output(&path[at + 1..])).any(|at| holds_results(&path[..at]))
    };
    listing.passed_over.extend(listing.candidates.extract_if(.., is_result));
    let is_table =
        |path: &mut String| crate::export::is_table_of_an_export(path, |other| files.source(other).is_some());
    listing.passed_over.extend(listing.candidates.extract_if(.., is_table));
    listing
}

/// The folders of results that [`list`] passed over.
pub(super) fn earlier_results(passed_over: &[String]) -> impl Iterator<Item = &str> {
    passed_over.iter().filter(|path| name_of(path) == "study.entrospect").map(|path| folder_of(path))
}

/// What one file or one recording's folder holds, under some [`Assumptions`].
#[derive(Clone, Serialize, Deserialize)]
pub struct Inspection {
    pub(super) path: String,
    /// Every file that it was read from.
    pub(super) parts: Vec<String>,
    /// A hash of some bytes of each part: enough to tell two people's recordings apart, and quick for any size.
    pub(super) glance: String,
    /// Empty unless it was asked for.
    pub(super) sha256: String,
    /// What its messages took from its files.
    pub(super) quoted: Vec<String>,
    pub(super) assumptions: Assumptions,
    pub(super) content: Content,
    /// What a recording's header says of its filters and its reference.
    pub(super) stated: Stated,
    /// It is a text table that could not be read, though other choices for tables might read it.
    pub(super) is_unread_table: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Content {
    Recording(Facts),
    /// It seems to be a recording, or a part of one.
    Failed(Problem),
    /// As TOML.
    Recipe(String),
    Channels(ChannelList),
    Participants(Participants),
    /// As its file has it.
    Reference(String),
    /// It is meant as one of the four above.
    Faulty(Problem),
    /// Why it is no recording.
    Other(Problem),
}

impl Inspection {
    /// `with_hash` reads every byte; [`Workspace::wants_hashes`](super::Workspace::wants_hashes) says when that is needed.
    pub fn of(files: &Files, path: &str, assumptions: &Assumptions, with_hash: bool) -> Self {
        let place = Place::new(files, path);
        let mut stated = Stated::default();
        let content = match recording(&place, assumptions) {
            Ok((facts, by_header)) => {
                stated = by_header;
                Content::Recording(facts)
            }
            Err(problem) if problem.kind != ProblemKind::NotARecording => Content::Failed(problem),
            Err(problem) => {
                other(&place).map_or_else(Content::Faulty, |known| known.unwrap_or(Content::Other(problem)))
            }
        };
        let parts = place.parts();
        let is_recording = matches!(content, Content::Recording(_) | Content::Failed(_));
        let sha256 = (with_hash && is_recording).then(|| saved::content_hash(files, &parts).ok()).flatten();
        Self {
            path: path.to_owned(),
            glance: glance(files, &parts).unwrap_or_default(),
            sha256: sha256.unwrap_or_default(),
            quoted: place.quoted(),
            assumptions: assumptions.clone(),
            is_unread_table: matches!(content, Content::Failed(_) | Content::Other(_))
                && formats::is_text_table(&place),
            parts,
            content,
            stated,
        }
    }

    /// A file that could not even be listed, such as a damaged archive.
    pub fn failed(path: &str, problem: Problem, assumptions: &Assumptions) -> Self {
        Self {
            path: path.to_owned(),
            parts: Vec::new(),
            glance: String::new(),
            sha256: String::new(),
            quoted: Vec::new(),
            assumptions: assumptions.clone(),
            content: Content::Failed(problem),
            stated: Stated::default(),
            is_unread_table: false,
        }
    }

    /// A file that the user gave as the participants table, whatever it looks like.
    pub fn of_table(name: &str, bytes: &[u8], subject_column: Option<&str>) -> Result<Self> {
        let content = Content::Participants(Participants::load(name, bytes, subject_column)?);
        Ok(Self { content, ..Self::failed(name, Problem::new("", ""), &Assumptions::default()) })
    }

    /// Every file that it was read from.
    pub fn parts(&self) -> &[String] {
        &self.parts
    }

    pub(super) fn facts(&self) -> Option<&Facts> {
        if let Content::Recording(facts) = &self.content { Some(facts) } else { None }
    }

    pub(super) fn problem(&self) -> Option<&Problem> {
        if let Content::Failed(problem) | Content::Other(problem) = &self.content { Some(problem) } else { None }
    }

    pub(super) fn needs_rate(&self) -> bool {
        self.problem().is_some_and(|problem| problem.kind == ProblemKind::NeedsRate)
    }

    pub(super) fn is_outdated_by(&self, now: &Assumptions) -> bool {
        // One that waits for its rate is read again when that is given.
        let still_waits = self.needs_rate() && now.rate.is_none() && now.table == self.assumptions.table;
        self.assumptions != *now && !still_waits
    }
}

fn recording(place: &Place, assumptions: &Assumptions) -> Result<(Facts, Stated)> {
    companion::refuse_by_name(&place.path)?;
    // A table of ages and scores could pass for samples.
    if starts_as_participants(place)
        && formats::is_text_table(place)
        && Participants::recognises(&place.source()?.up_to(0, sheet::MAX_BYTES + 1)?)
    {
        return Err(Problem::new("it lists participants", "Add their recordings.").of_kind(ProblemKind::NotARecording));
    }
    let described = formats::open_described(place, assumptions)?;
    Ok((Facts::of(&described.recording)?, described.stated))
}

fn starts_as_participants(place: &Place) -> bool {
    const HEAD_BYTES: usize = 4096;
    let head = place.files.source(&place.path).and_then(|source| source.ok()?.up_to(0, HEAD_BYTES).ok());
    head.is_some_and(|head| Participants::recognises(&head))
}

fn other(place: &Place) -> Result<Option<Content>> {
    let source = place.source()?;
    if Reference::recognises(&source.up_to(0, 256)?) {
        return Ok(Some(Content::Reference(Reference::read(&source.small("reference")?)?.text())));
    }
    let content = |companion| match companion {
        Companion::Recipe(recipe) => Content::Recipe(recipe.toml()),
        Companion::Channels(channels) => Content::Channels(channels),
        Companion::Participants(participants) => Content::Participants(participants),
    };
    Ok(companion::read_unchecked(place.name(), &source)?.map(content))
}

fn glance(files: &Files, parts: &[String]) -> Result<String> {
    const BYTES: usize = 16 << 10;
    let mut seen = Vec::new();
    for source in parts.iter().filter_map(|path| files.source(path)) {
        let source = source?;
        seen.extend(source.size().to_le_bytes());
        for quarter in 0..4 {
            seen.extend(source.up_to(source.size() / 4 * quarter, BYTES)?);
        }
    }
    Ok(saved::sha256(&seen))
}
