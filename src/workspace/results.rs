//! Results by what they depend on. None is ever out of date: a change only makes other keys the wanted ones, so undo
//! finds the earlier results again.

use super::state::Entry;
use super::{Task, Workspace};
use crate::measures::microstates::Stamp;
use crate::notice::UNNAMED_FILE;
use crate::problem::{Problem, ProblemKind, Result, Warning};
use crate::study::quality::QualityFigures;
use crate::study::{Outcome, Trials};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// How many of a task's results are kept, beside a saved study's.
const MOST_KEPT: usize = 3;

/// What the open study itself keeps of an outcome.
#[derive(Clone, Default, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Digest {
    pub(super) warnings: Vec<Warning>,
    pub(super) figures: QualityFigures,
    /// For each of the recipe's measures. Only that of microstates means anything.
    pub(super) stamps: Vec<Option<Stamp>>,
}

impl Digest {
    pub fn of(outcome: &Outcome) -> Self {
        let stamps = outcome.detail.measured.iter().map(|measured| Stamp::of(&measured.outputs)).collect();
        Self { warnings: outcome.summary.warnings.clone(), figures: QualityFigures::of(outcome), stamps }
    }
}

/// A task's outcome, as a face holds it.
#[non_exhaustive]
pub struct Finished<R> {
    pub held: R,
    pub recipe_key: String,
    /// It came from a study file, which has no traces for the figures.
    pub lacks_traces: bool,
    pub(super) digest: Digest,
    /// It is a saved study's, and may be the only copy.
    pub(super) is_saved: bool,
}

pub(super) struct Results<R> {
    pub by_key: HashMap<String, Result<Finished<R>>>,
    /// For each task's id, its keys from the oldest.
    pub keys: HashMap<String, Vec<String>>,
    /// By key, like the outcomes that they go with.
    pub trials: HashMap<String, Trials>,
}

impl<R> Default for Results<R> {
    fn default() -> Self {
        Self { by_key: HashMap::new(), keys: HashMap::new(), trials: HashMap::new() }
    }
}

impl<R> Results<R> {
    pub fn forget_failures(&mut self, is_forgotten: impl Fn(&Problem) -> bool) {
        self.by_key.retain(|_, result| !result.as_ref().is_err_and(&is_forgotten));
    }

    fn outcome(&self, key: &str) -> Option<&Finished<R>> {
        self.by_key.get(key)?.as_ref().ok()
    }
}

impl<R> Workspace<R> {
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// The tasks that have neither an outcome nor a problem, and can be worked on now.
    pub fn missing(&self) -> impl Iterator<Item = &Task> {
        let stale: HashSet<_> = self.stale().into_iter().map(|file| file.recording).collect();
        self.tasks.iter().filter(move |task| !stale.contains(&task.recording) && self.result(task).is_none())
    }

    /// `None` while it is missing. A problem names the task, under its code if those are on.
    pub fn result(&self, task: &Task) -> Option<Result<&Finished<R>>> {
        let file = Some(task.member.recording.clone());
        let shown = |problem: Problem| Problem { file, ..self.roster.withheld.problem(&problem) };
        Some(self.unmasked_result(task)?.map_err(shown))
    }

    pub(super) fn unmasked_result(&self, task: &Task) -> Option<Result<&Finished<R>>> {
        match self.results.by_key.get(&task.key) {
            Some(Ok(finished)) => Some(Ok(finished)),
            _ if task.file.is_none() => Some(Err(self.saved_failure(task).cloned().unwrap_or_else(not_held))),
            Some(Err(problem)) => Some(Err(problem.clone())),
            None => None,
        }
    }

    /// Why a saved study has no values for this very task.
    pub(super) fn saved_failure(&self, task: &Task) -> Option<&Problem> {
        let saved = self.state.entries.iter().find(|entry| entry.id == task.recording)?.saved.as_ref()?;
        saved.problems.iter().find(|(key, _)| *key == task.key).map(|(_, problem)| problem)
    }

    /// The task's newest outcome, even if by another recipe or other decisions. Measuring reuses what it can of it.
    pub fn earlier(&self, task: &Task) -> Option<&Finished<R>> {
        let older = || self.results.keys.get(&task.id)?.iter().rev().find_map(|key| self.results.outcome(key));
        self.results.outcome(&task.key).or_else(older)
    }

    pub fn warnings(&self, finished: &Finished<R>) -> Vec<Warning> {
        finished.digest.warnings.iter().map(|warning| self.roster.withheld.warning(warning)).collect()
    }

    /// Takes what measuring a task gave: how the face holds the outcome, with its digest.
    pub fn finish(&mut self, task: &Task, result: Result<(R, Digest)>) {
        let known = self.results.by_key.get_mut(&task.key).and_then(|known| known.as_mut().ok());
        let is_saved = known.as_ref().is_some_and(|known| known.is_saved);
        if let (Some(known), Err(_)) = (known, &result) {
            // Only its traces were being fetched, and the values stand without them.
            known.lacks_traces = false;
            return;
        }
        let recipe_key = task.recipe_key.clone();
        let finished = |(held, digest)| Finished { held, recipe_key, lacks_traces: false, digest, is_saved };
        self.results.by_key.insert(task.key.clone(), result.map(finished));
        let keys = self.results.keys.entry(task.id.clone()).or_default();
        keys.retain(|key| *key != task.key);
        keys.push(task.key.clone());
        for key in keys.drain(..keys.len().saturating_sub(MOST_KEPT)).collect::<Vec<_>>() {
            let is_wanted = self.tasks.iter().any(|task| task.key == key);
            if !is_wanted && !self.results.outcome(&key).is_some_and(|finished| finished.is_saved) {
                self.results.by_key.remove(&key);
                self.results.trials.remove(&key);
            }
        }
    }

    /// Makes the tasks whose workers died missing again.
    pub fn retry(&mut self) {
        self.results.forget_failures(|problem| problem.kind == ProblemKind::Crashed);
    }

    /// Why a recording has no tasks.
    pub(super) fn unreadable(&self, entry: &Entry) -> Option<Problem> {
        let problem = match &entry.file {
            _ if entry.facts().is_some() => return None,
            Some(file) => file.inspection.problem()?.clone(),
            None => entry.saved.as_ref()?.problems.first().map_or_else(not_held, |(_, problem)| problem.clone()),
        };
        Some(Problem { file: None, ..problem })
    }

    /// A problem from outside the study's own tasks, fit to show while codes are on.
    pub fn shown(&self, problem: &Problem) -> Problem {
        let is_a_code = |file: &String| self.tasks.iter().any(|task| task.member.recording == *file);
        let hidden = |file: String| if self.uses_codes && !is_a_code(&file) { UNNAMED_FILE.to_owned() } else { file };
        Problem { file: problem.file.clone().map(hidden), ..self.roster.withheld.problem(problem) }
    }
}

fn not_held() -> Problem {
    Problem::new(
        "the saved study does not hold its values by this recipe and these decisions",
        "Drop the recording again, under any name, or go back to the recipe and the decisions that were saved, as Undo \
         does. On the command line, give the recording's path.",
    )
    .of_kind(ProblemKind::MissingPart)
}
