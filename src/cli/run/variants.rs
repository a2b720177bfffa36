//! Repeats the measuring over the recipe's variants.

use super::counter::Counter;
use super::progress::{Held, Progress};
use crate::cli::{find, say};
use entrospect::problem::Result;
use entrospect::text;
use entrospect::workspace::{Batch, Workspace};
use rayon::prelude::*;

pub fn all(workspace: &mut Workspace<Held>, progress: &Progress) -> Result<()> {
    if workspace.recipe().tests.is_empty() || workspace.tasks().len() < 2 {
        say("The variants were not run, since they repeat a cohort's tests, and this run has none.");
        return Ok(());
    }
    let (batches, view) = (workspace.missing_batches(), workspace.variants());
    if view.lacking_files > 0 {
        let count = text::count(view.lacking_files, "recording");
        say(format_args!(
            "The variants need the signals of {count}, which a saved study does not hold. Give their paths too."
        ));
        return Ok(());
    }
    let counter = Counter::new(batches.len(), &format!("steps of {}", text::count(view.count, "variant")));
    let (recipe, assumptions) = (workspace.recipe(), workspace.assumptions());
    let outcome_file = |batch: &'_ Batch| Some(&workspace.result(&batch.task)?.ok()?.held.file);
    let work = Vec::from_iter(
        batches.iter().filter_map(|batch| Some((batch, batch.task.file.as_ref()?, outcome_file(batch)?))),
    );
    let done = work.into_par_iter().with_max_len(1).map(|(batch, file, outcome)| {
        let trials = batch.run(&find::open(file, assumptions)?, recipe, &progress.get(outcome)?);
        counter.add(1);
        Ok((batch, trials))
    });
    let done: Vec<_> = done.collect::<Result<_>>()?;
    counter.finish();
    done.into_iter().for_each(|(batch, trials)| workspace.finish_batch(batch, trials));
    Ok(())
}
