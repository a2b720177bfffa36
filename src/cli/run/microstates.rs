//! Finds the cohort's microstates, and fits them back to each recording.

use super::counter::Counter;
use super::measure::Measured;
use super::progress::{Held, Progress};
use crate::cli::find;
use entrospect::formats::Assumptions;
use entrospect::problem::Result;
use entrospect::study::{Analysis, Microstates, Outcome, Recipe};
use entrospect::workspace::{Task, Workspace};
use rayon::prelude::*;

pub fn fit_back(
    task: &Task,
    outcome: Outcome,
    microstates: &Microstates,
    recipe: &Recipe,
    assumptions: &Assumptions,
) -> Result<Outcome> {
    let recording = find::open(task.file.as_ref().expect("only a task with a file is fitted back"), assumptions)?;
    Analysis::new(&recording, recipe)?.fit_back(outcome, microstates)
}

/// Does nothing for a recipe without microstates.
pub fn all(workspace: &mut Workspace<Held>, progress: &Progress) -> Result<()> {
    let Some(missing) = workspace.missing_microstates() else { return Ok(()) };
    let microstates = Measured::of(workspace).results(progress)?.microstates(missing.cohort)?;
    let counter = Counter::new(missing.tasks.len(), "recordings fitted with the microstates");
    let (recipe, assumptions) = (workspace.recipe(), workspace.assumptions());
    let work =
        Vec::from_iter(missing.tasks.iter().filter_map(|task| Some((task, &workspace.earlier(task)?.held.file))));
    let done = work.into_par_iter().with_max_len(1).map(|(task, file)| {
        let outcome = fit_back(task, progress.get(file)?, &microstates, recipe, assumptions);
        let held = progress.put(&task.key, outcome.map_err(|problem| problem.in_file(&task.member.recording))?)?;
        counter.add(1);
        Ok((task, held))
    });
    let done: Vec<(&Task, Held)> = done.collect::<Result<_>>()?;
    counter.finish();
    done.into_iter().for_each(|(task, held)| workspace.finish_fit(task, held.clone(), held.digest));
    Ok(())
}
