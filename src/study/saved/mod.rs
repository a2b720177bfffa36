//! A [`Study`] as a file: everything that was given, decided and measured, and no samples. docs/study-file.md has the
//! format, and `stored` its types.

mod outcomes;
mod rejoin;
mod snapshot;
mod stored;

pub use outcomes::{decoded, encoded, without_samples};
pub use rejoin::{Identity, rejoin};
pub use snapshot::{Labels, Snapshot};
pub(crate) use snapshot::{Origin, Origins};

use super::quality::QualityNotes;
use super::{Member, Outcome, Recipe, Trials};
use crate::cleaning::Decisions;
use crate::formats::archive::Archive;
use crate::formats::{Assumptions, Place, Source, files};
use crate::problem::{Problem, Result, Warning};
use crate::reading::{NamedMontage, ReaderNotes};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub const VERSION: u64 = 5;
pub const EXTENSION: &str = "entrospect";
/// The archive's first member, uncompressed, so that the file can be told by its first bytes.
const MEDIA_TYPE: &str = "application/x-entrospect-study";
const CONTENTS: &str = "study.json";
const TRIALS: &str = "variants.cbor";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    /// As TOML.
    pub recipe: String,
    pub assumptions: Assumptions,
    pub recordings: Vec<Entry>,
    /// What was noticed in matching the recordings to the participants.
    pub warnings: Vec<Warning>,
    /// The names are codes, so messages must not give the files' names away.
    pub has_codes: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Entry {
    pub member: Member,
    /// See [`content_hash`]. Empty if the recording could not be read.
    pub sha256: String,
    pub decisions: Decisions,
    /// Those that are finished.
    pub parts: Vec<Part>,
}

/// The recording, or one annotated condition of it. It has a problem or else an outcome.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Part {
    pub member: Member,
    pub within: Option<String>,
    pub problem: Option<Problem>,
}

impl Study {
    /// The parts that have outcomes, which are numbered in this order.
    pub fn measured(&self) -> impl Iterator<Item = (&Entry, &Part)> {
        let parts = self.recordings.iter().flat_map(|entry| entry.parts.iter().map(move |part| (entry, part)));
        parts.filter(|(_, part)| part.problem.is_none())
    }

    pub fn checked_recipe(&self) -> Result<Recipe> {
        Recipe::parse("The study's recipe", &self.recipe)
    }
}

fn outcome_name(number: usize) -> String {
    format!("outcomes/{number}.cbor")
}

fn damaged(why: impl std::fmt::Display) -> Problem {
    Problem::new(format!("the study file is damaged ({why})"), "Open another copy, or run the recordings again.")
}

/// By its content, or by its name if that is damaged.
pub fn is_study(place: &Place) -> bool {
    let starts_as_one =
        |head: Vec<u8>| head.starts_with(b"PK") && memchr::memmem::find(&head, MEDIA_TYPE.as_bytes()).is_some();
    files::extension(&place.path) == EXTENSION
        || place
            .files
            .source(&place.path)
            .is_some_and(|source| source.and_then(|source| source.up_to(0, 128)).is_ok_and(starts_as_one))
}

/// A study file, whose outcomes are read one at a time.
pub struct Opened {
    pub study: Study,
    pub recipe: Recipe,
    origins: Option<Origins>,
    quality: Vec<QualityNotes>,
    trials: Vec<Trials>,
    notes: Vec<ReaderNotes>,
    montages: Vec<NamedMontage>,
    archive: Archive,
}

impl Opened {
    pub fn new(source: Source) -> Result<Self> {
        let archive = Archive::of(source).map_err(|_| damaged("it is incomplete, or no study at all"))?;
        let Snapshot { study, origins, quality, notes, montages, .. } =
            stored::read_contents(&member(&archive, CONTENTS)?)?;
        let recipe = study.checked_recipe().map_err(|problem| Problem { file: None, ..problem })?;
        let trials = match archive.source(TRIALS) {
            Some(_) => stored::read_trials(&member(&archive, TRIALS)?, study.measured().count())?,
            None => Vec::new(),
        };
        Ok(Self { study, recipe, origins, quality, trials, notes, montages, archive })
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            study: self.study.clone(),
            origins: self.origins.clone(),
            quality: self.quality.clone(),
            trials: self.trials.clone(),
            notes: self.notes.clone(),
            montages: self.montages.clone(),
            ..Snapshot::default()
        }
    }

    pub fn outcome(&self, number: usize) -> Result<Outcome> {
        let outcome = decoded(&member(&self.archive, &outcome_name(number))?);
        outcome
            .filter(|outcome| outcomes::is_consistent(outcome, &self.recipe))
            .ok_or_else(|| damaged("a recording's results do not fit its recipe"))
    }
}

fn member(archive: &Archive, name: &str) -> Result<Vec<u8>> {
    const MOST_BYTES: u64 = 1 << 30;
    let source = archive.source(name).ok_or_else(|| damaged(format!("it has no {name}")))?;
    source
        .and_then(|source| source.up_to(0, source.size().min(MOST_BYTES) as usize))
        .map_err(|problem| damaged(problem.cause))
}

pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The SHA-256 of a recording's one file. For several, that of their own sums in order, so that names do not matter.
pub fn content_hash(files: &files::Files, parts: &[String]) -> Result<String> {
    let mut sums = Vec::new();
    for source in parts.iter().filter_map(|path| files.source(path)) {
        let mut sum = Sha256::new();
        source?.each_piece(|piece| sum.update(piece))?;
        sums.push(format!("{:x}", sum.finalize()));
    }
    sums.sort();
    Ok(if sums.len() > 1 { sha256(sums.concat().as_bytes()) } else { sums.concat() })
}
