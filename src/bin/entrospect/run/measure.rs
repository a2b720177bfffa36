//! Measures whatever of a plan is not finished yet.

use super::plan::Plan;
use super::progress::{self, Progress};
use crate::find::{self, Found};
use crate::{disk, say};
use entrospect::cleaning::Decisions;
use entrospect::formats::Place;
use entrospect::problem::{Problem, Result};
use entrospect::report::files::Results;
use entrospect::study::cohort::propose;
use entrospect::study::saved::{Part, Study};
use entrospect::study::{Analysis, Outcome, Summary};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

/// A finished study, whose details wait on disk.
#[derive(Clone)]
pub struct Measured {
    pub study: Study,
    pub summaries: Vec<Summary>,
    keys: Vec<String>,
}

impl Measured {
    pub fn results(self, progress: &Progress) -> Result<Results<'_>> {
        Results::new(self.study, self.summaries, move |number| progress.get(&self.keys[number]))
    }
}

/// `saved` tell why a recording that is not here had failed.
pub fn all(plan: &Plan, saved: &[Study], progress: &Progress) -> Result<Measured> {
    let (labels, entries) = (plan.recipe.epochs.names("conditions"), &plan.study.recordings);
    let parts_of = |index: usize| {
        propose::by_annotation(&entries[index].member, &labels).into_iter().map(move |part| (index, part))
    };
    let tasks: Vec<_> = (0..entries.len()).flat_map(parts_of).collect();
    let keys: Vec<String> = tasks
        .iter()
        .map(|(index, (_, within))| progress::key(&plan.recipe, &plan.study.assumptions, &entries[*index], within))
        .collect();
    let finished = keys.iter().filter(|key| progress.folder.join(key).exists()).count();
    if finished > 0 {
        say(format_args!("{finished} of {} recordings are already measured.", tasks.len()));
    }
    let bar = ProgressBar::new(tasks.len() as u64).with_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len} recordings, {eta} left").expect("a valid template"),
    );
    let shares = rayon::current_num_threads().div_ceil((tasks.len() - finished).max(1));
    let work = |((index, (_, within)), key): (&(usize, (_, Option<String>)), &String)| -> Result<Result<Summary>> {
        let decisions = Decisions { within: within.clone(), ..entries[*index].decisions.clone() };
        let outcome = match (progress.get(key), &plan.found[*index]) {
            (Ok(outcome), _) => Ok(outcome),
            (_, None) => Err(absent(saved, *index)),
            (_, Some(found)) => {
                let outcome = analyse(plan, found, &decisions, shares).map(Outcome::lightened);
                outcome.iter().try_for_each(|outcome| progress.put(key, outcome))?;
                outcome
            }
        };
        bar.inc(1);
        Ok(outcome.map(|outcome| outcome.summary))
    };
    let done: Vec<Result<Summary>> = tasks.par_iter().zip(&keys).with_max_len(1).map(work).collect::<Result<_>>()?;
    bar.finish_and_clear();

    let mut measured = Measured { study: plan.study.clone(), summaries: Vec::new(), keys: Vec::new() };
    for (((index, (member, within)), key), summary) in tasks.into_iter().zip(keys).zip(done) {
        let problem = summary.as_ref().err().map(|problem| Problem { file: None, ..problem.clone() });
        measured.keys.extend(problem.is_none().then_some(key));
        measured.summaries.extend(summary);
        measured.study.recordings[index].parts.push(Part { member, within, problem });
    }
    Ok(measured)
}

fn absent(saved: &[Study], index: usize) -> Problem {
    let earlier = saved
        .iter()
        .flat_map(|study| &study.recordings)
        .nth(index)
        .and_then(|entry| entry.parts.first()?.problem.clone());
    earlier.unwrap_or_else(|| {
        Problem::new("the saved study does not hold its values by this recipe", "Give the recording's path too.")
    })
}

fn analyse(plan: &Plan, found: &Found, decisions: &Decisions, shares: usize) -> Result<Outcome> {
    found.facts.as_ref().map_err(Clone::clone)?;
    let open = || find::open(&Place::new(&disk::files(), &found.path), &found.name, &plan.study.assumptions);
    let recording = open()?;
    let analysis = Analysis::new(&recording, &plan.recipe)?;
    if shares == 1 {
        return analysis.whole(decisions, None);
    }
    let cleaning = analysis.clean(decisions, None)?;
    // A recording belongs to one thread, so each job opens its own.
    let pieces = analysis
        .jobs(&cleaning, None, shares)
        .par_iter()
        .map(|job| Analysis::new(&open()?, &plan.recipe)?.run(&cleaning, job))
        .collect::<Result<_>>()?;
    analysis.assemble(cleaning, None, pieces)
}
