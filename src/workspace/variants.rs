//! The work of repeating the analysis over variants of the recipe. Its results are kept by each task's key, so that they
//! go out of use, and come back, with the task's own.

use super::{Task, Workspace};
use crate::recording::Recording;
use crate::study::recipe::Variant;
use crate::study::trials::{Trials, has_eeg};
use crate::study::{Outcome, Recipe};
use serde::{Deserialize, Serialize};

/// One task under some variants that share a filtered signal.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Batch {
    pub task: Task,
    /// Each as TOML.
    pub variants: Vec<String>,
}

impl Batch {
    /// `outcome` is the task's own, by `recipe`. A variant that does not suit the recording is noted, and fails nothing.
    pub fn run(&self, recording: &Recording, recipe: &Recipe, outcome: &Outcome) -> Trials {
        let variants = Vec::from_iter(self.variants.iter().filter_map(|name| Variant::parse(name)));
        Trials::of(recording, recipe, &self.task.decisions, outcome, &variants)
    }
}

/// How far the variants are.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct VariantsView {
    /// The keys and their values, as the lines of a `[robustness]` section.
    pub toml: String,
    /// Whether the recipe lists them.
    pub is_edited: bool,
    pub count: usize,
    /// For every recording.
    pub finished: usize,
    /// Tasks that lack a variant, and whose files are not at hand.
    pub lacking_files: usize,
}

impl<R> Workspace<R> {
    pub(super) fn is_excluded(&self, task: &Task) -> bool {
        self.state.entries.iter().any(|own| own.id == task.recording && own.review.excluded.is_some())
    }

    /// Those that are measured and not excluded.
    fn varied_tasks(&self) -> Vec<&Task> {
        self.tasks
            .iter()
            .filter(|task| matches!(self.unmasked_result(task), Some(Ok(_))) && !self.is_excluded(task))
            .collect()
    }

    fn has_eeg(&self) -> bool {
        let tasks = self.varied_tasks();
        let entries = self.state.entries.iter().filter(|entry| tasks.iter().any(|task| task.recording == entry.id));
        has_eeg(entries.filter_map(|entry| entry.facts()))
    }

    fn has_trial(&self, task: &Task, variant: &str) -> bool {
        self.results.trials.get(&task.key).is_some_and(|trials| trials.by_variant.contains_key(variant))
    }

    /// In the order that finishes some variants for every recording before it starts on others.
    pub fn missing_batches(&self) -> Vec<Batch> {
        let mut sharing: Vec<(_, Vec<String>)> = Vec::new();
        for variant in self.recipe().variants(self.has_eeg()) {
            let pipeline = self.recipe().varied(&variant).ok().map(|recipe| recipe.pipeline());
            match sharing.iter_mut().find(|(own, _)| *own == pipeline) {
                Some((_, names)) => names.push(variant.name()),
                None => sharing.push((pipeline, vec![variant.name()])),
            }
        }
        let tasks = self.varied_tasks();
        let batch = |task: &Task, names: &[String]| {
            let variants = Vec::from_iter(names.iter().filter(|name| !self.has_trial(task, name)).cloned());
            (task.file.is_some() && !variants.is_empty()).then(|| Batch { task: task.clone(), variants })
        };
        sharing.iter().flat_map(|(_, names)| tasks.iter().filter_map(move |task| batch(task, names))).collect()
    }

    /// Takes what [`Batch::run`] gave.
    pub fn finish_batch(&mut self, batch: &Batch, trials: Trials) {
        self.results.trials.entry(batch.task.key.clone()).or_default().by_variant.extend(trials.by_variant);
        self.saved_revision = None;
    }

    pub fn variants(&self) -> VariantsView {
        let (tasks, has_eeg) = (self.varied_tasks(), self.has_eeg());
        let names = Vec::from_iter(self.recipe().variants(has_eeg).iter().map(Variant::name));
        let lacks_any = |task: &Task| names.iter().any(|name| !self.has_trial(task, name));
        VariantsView {
            toml: self.recipe().choices(has_eeg).to_string(),
            is_edited: self.recipe().lists_variants(),
            count: names.len(),
            finished: names
                .iter()
                .filter(|name| !tasks.is_empty() && tasks.iter().all(|task| self.has_trial(task, name)))
                .count(),
            lacking_files: tasks.iter().filter(|task| task.file.is_none() && lacks_any(task)).count(),
        }
    }
}
