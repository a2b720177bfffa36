//! Measures whatever a workspace is missing.

use super::counter::Counter;
use super::progress::{Held, Progress};
use crate::cli::{find, say};
use entrospect::formats::Assumptions;
use entrospect::problem::Result;
use entrospect::report::files::Results;
use entrospect::study::saved::Snapshot;
use entrospect::study::{Analysis, Outcome, Recipe};
use entrospect::workspace::{Audience, RecordingFile, Task, Workspace};
use rayon::prelude::*;

/// A finished study, whose details wait on disk.
#[derive(Clone)]
pub struct Measured {
    pub snapshot: Snapshot,
    outcomes: Vec<Held>,
}

impl Measured {
    pub fn of(workspace: &Workspace<Held>) -> Self {
        let (mut snapshot, outcomes) = workspace.snapshot(Audience::Others);
        for part in snapshot.study.recordings.iter_mut().flat_map(|entry| &mut entry.parts) {
            part.problem = part.problem.take().map(find::with_flag);
        }
        Self { snapshot, outcomes: outcomes.into_iter().cloned().collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.outcomes.is_empty()
    }

    pub fn results(self, progress: &Progress) -> Result<Results<'_>> {
        let (files, summaries): (Vec<_>, Vec<_>) =
            self.outcomes.into_iter().map(|held| (held.file, held.summary)).unzip();
        Results::of(self.snapshot, summaries, move |number| progress.get(&files[number]))
    }
}

pub fn all(workspace: &mut Workspace<Held>, progress: &Progress) -> Result<Measured> {
    let missing: Vec<Task> = workspace.missing().cloned().collect();
    let resumed = missing.iter().filter(|task| progress.has(&task.key)).count();
    let saved = workspace.tasks().iter().filter(|task| matches!(workspace.result(task), Some(Ok(_)))).count();
    if saved + resumed > 0 {
        say(format_args!("{} of {} recordings are already measured.", saved + resumed, workspace.tasks().len()));
    }
    let counter = Counter::new(missing.len(), "recordings");
    let shares = shares_of(missing.len() - resumed);
    let (recipe, assumptions) = (workspace.recipe(), workspace.assumptions());
    // The outer error is the disk's and stops the run; the inner is one recording's.
    let work = |task: &Task| -> Result<Result<Held>> {
        let file = task.file.as_ref().expect("a task without a file is never missing");
        let held = match progress.get(&task.key) {
            Ok(outcome) => Ok(Held::of(&task.key, outcome)),
            Err(_) => match analyse(file, task, recipe, assumptions, shares) {
                Ok(outcome) => Ok(progress.put(&task.key, outcome)?),
                Err(problem) => Err(problem),
            },
        };
        counter.add(1);
        Ok(held)
    };
    let done: Vec<Result<Held>> = missing.par_iter().with_max_len(1).map(work).collect::<Result<_>>()?;
    counter.finish();

    for (task, held) in missing.iter().zip(done) {
        let with_digest = |held: Held| {
            let digest = held.digest.clone();
            (held, digest)
        };
        workspace.finish(task, held.map(with_digest));
    }
    Ok(Measured::of(workspace))
}

/// How many jobs each of this many tasks is split into, to keep every thread busy.
pub fn shares_of(tasks: usize) -> usize {
    rayon::current_num_threads().div_ceil(tasks.max(1))
}

pub fn analyse(
    file: &RecordingFile,
    task: &Task,
    recipe: &Recipe,
    assumptions: &Assumptions,
    shares: usize,
) -> Result<Outcome> {
    let open = || find::open(file, assumptions);
    let recording = open()?;
    let analysis = Analysis::new(&recording, recipe)?;
    if shares == 1 {
        return Ok(analysis.whole(&task.decisions, None)?.lightened());
    }
    let cleaning = analysis.clean(&task.decisions, None)?;
    // A recording belongs to one thread, so each job opens its own.
    let pieces = analysis
        .jobs(&cleaning, None, shares)
        .par_iter()
        .map(|job| Analysis::new(&open()?, recipe)?.run(&cleaning, job))
        .collect::<Result<_>>()?;
    Ok(analysis.assemble(cleaning, None, pieces)?.lightened())
}
