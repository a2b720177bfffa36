//! When the cohort's microstates must be found again, and which outcomes they must then be fitted back to.

use super::{Digest, Task, Workspace};
use crate::measures::Form;
use crate::measures::microstates::Stamp;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A face finds the maps with [`Results::microstates`](crate::report::files::Results::microstates), gives each task's
/// outcome to [`Analysis::fit_back`](crate::study::Analysis::fit_back), and that to [`Workspace::finish_fit`].
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct MissingMicrostates {
    /// Identifies the peaks of each subject, which is all that the maps depend on beside the recipe.
    pub cohort: f64,
    pub tasks: Vec<Task>,
}

impl<R> Workspace<R> {
    /// `None` unless it is measured, and has peaks.
    pub(super) fn stamp(&self, task: &Task) -> Option<Stamp> {
        let entry = self.recipe().entry_of(Form::Microstates)?;
        let stamps = &self.unmasked_result(task)?.ok()?.digest.stamps;
        stamps.get(entry).copied().flatten()
    }

    /// `None` while anything else is missing. So it is too where a saved study's recordings are not at hand, which then
    /// keep the maps that they were saved with.
    pub fn missing_microstates(&self) -> Option<MissingMicrostates> {
        let entry = self.recipe().entry_of(Form::Microstates)?;
        if self.tasks.iter().any(|task| self.unmasked_result(task).is_none()) {
            return None;
        }
        let stamped = Vec::from_iter(self.tasks.iter().filter_map(|task| Some((task, self.stamp(task)?))));
        let mut by_subject: BTreeMap<&str, Vec<f64>> = BTreeMap::new();
        for (task, stamp) in stamped.iter().filter(|(task, _)| !self.is_excluded(task)) {
            by_subject.entry(&task.member.subject).or_default().push(stamp.peaks);
        }
        let of_subject = |mut peaks: Vec<f64>| {
            peaks.sort_by(f64::total_cmp);
            Stamp::hash(peaks)
        };
        let seed = self.recipe().seed() as f64;
        let settings = ["classes", "starts"].map(|key| self.recipe().measures[entry].settings.number(key));
        let cohort = Stamp::hash(
            [seed, of_subject(by_subject.into_values().map(of_subject).collect())].into_iter().chain(settings),
        );
        let tasks = Vec::from_iter(
            stamped.iter().filter(|(_, stamp)| stamp.cohort != Some(cohort)).map(|(task, _)| (*task).clone()),
        );
        (!tasks.is_empty() && tasks.iter().all(|task| task.file.is_some()))
            .then_some(MissingMicrostates { cohort, tasks })
    }

    /// Takes a task's outcome with the microstates fitted back. Its variants were by the earlier maps, and are dropped.
    pub fn finish_fit(&mut self, task: &Task, held: R, digest: Digest) {
        if let Some(Ok(finished)) = self.results.by_key.get_mut(&task.key) {
            (finished.held, finished.digest) = (held, digest);
            self.results.trials.remove(&task.key);
            self.saved_revision = None;
        }
    }
}

/// The places of those that were fitted back with other maps than most.
pub(super) fn of_other_maps(stamps: &[Option<Stamp>]) -> Vec<usize> {
    let cohorts = Vec::from_iter(stamps.iter().map(|stamp| stamp.and_then(|own| own.cohort)));
    let usual = crate::study::cohort::checks::commonest(&Vec::from_iter(cohorts.iter().flatten().copied()));
    (0..cohorts.len()).filter(|&place| cohorts[place].is_some() && cohorts[place] != usual).collect()
}
