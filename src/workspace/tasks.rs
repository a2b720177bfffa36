//! The work that a study asks for, and what each result depends on.

use super::state::{Entry, RecordingId, State};
use crate::cleaning::Decisions;
use crate::clinical::is_about_eyes;
use crate::formats::Assumptions;
use crate::recording::Annotation;
use crate::study::cohort::propose;
use crate::study::{Member, saved};
use serde::{Deserialize, Serialize};

/// A recording to measure, or one annotated condition of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Task {
    /// The same under any recipe, labels and decisions.
    pub id: String,
    pub recording: RecordingId,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Required<Member>"))]
    pub member: Member,
    /// `None` where only a saved study knows of the recording.
    pub file: Option<RecordingFile>,
    /// Their `within` is the annotated condition.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Required<Decisions>"))]
    pub decisions: Decisions,
    /// Of everything that its values depend on. It is safe as a file's name.
    pub key: String,
    /// Of the recipe's share in that.
    pub recipe_key: String,
}

/// Where a recording is read from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct RecordingFile {
    pub recording: RecordingId,
    pub shelf: u32,
    pub path: String,
    /// Every file that it is read from.
    pub parts: Vec<String>,
    /// Changes whenever its bytes might have.
    pub content: String,
    /// Those of the reader's that the work needs, for [`Recording::annotated`](crate::recording::Recording::annotated).
    pub annotations: Vec<Annotation>,
}

impl RecordingFile {
    pub(super) fn of(entry: &Entry) -> Option<Self> {
        let file = entry.file.as_ref()?;
        Some(Self {
            recording: entry.id,
            shelf: file.shelf,
            path: file.inspection.path.clone(),
            parts: file.inspection.parts.clone(),
            content: entry.content.clone(),
            annotations: Vec::new(),
        })
    }

    pub(super) fn annotated(entry: &Entry, annotations: Vec<Annotation>) -> Option<Self> {
        Some(Self { annotations, ..Self::of(entry)? })
    }
}

pub(super) fn id(recording: RecordingId, within: Option<&str>) -> String {
    format!("{recording}:{}", within.unwrap_or_default())
}

/// Those of a reader's annotations that can change a study's values: the recipe's `conditions`, and marks of bad spans.
pub(super) fn deciding<'a>(annotations: &'a [Annotation], conditions: &[&str]) -> Vec<&'a Annotation> {
    annotations.iter().filter(|note| note.marks_bad() || conditions.contains(&note.label.as_str())).collect()
}

/// The one rule for what a result depends on.
pub(super) fn key(
    recipe_key: &str,
    content: &str,
    assumptions: Option<&Assumptions>,
    decisions: &Decisions,
    deciding: &[&Annotation],
) -> String {
    let inputs = (crate::VERSION, recipe_key, content, assumptions, decisions, deciding);
    saved::sha256(&serde_json::to_vec(&inputs).expect("plain data"))
}

/// For each recording that can be read, or whose results a saved study holds.
pub(super) fn of(state: &State, members: &[Member]) -> Vec<Task> {
    let recipe_key = state.recipe.measuring_hash();
    let conditions = state.recipe.annotated_conditions();
    let mut tasks = Vec::new();
    for (entry, member) in state.entries.iter().zip(members).filter(|(entry, _)| entry.facts().is_some()) {
        let deciding = deciding(&entry.notes.annotations, &conditions);
        // The clinical review needs the state of the eyes too. Any other would only have the file opened again.
        let needed =
            entry.notes.annotations.iter().filter(|note| deciding.contains(note) || is_about_eyes(&note.label));
        let file = RecordingFile::annotated(entry, needed.cloned().collect());
        for (member, within) in propose::by_annotation(member, &conditions) {
            let decisions = Decisions { within, ..entry.decisions.clone() };
            tasks.push(Task {
                id: id(entry.id, decisions.within.as_deref()),
                recording: entry.id,
                member,
                file: file.clone(),
                key: key(&recipe_key, &entry.content, entry.assumptions(), &decisions, &deciding),
                recipe_key: recipe_key.clone(),
                decisions,
            });
        }
    }
    tasks
}
