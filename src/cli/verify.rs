//! `entrospect verify`: a saved study computed again from its recordings.

use crate::cli::arguments::{Run, Verify};
use crate::cli::run::plan::{self, Plan};
use crate::cli::run::progress::Progress;
use crate::cli::run::{self, measure};
use crate::cli::{disk, outputs, tell};
use entrospect::notice::Code;
use entrospect::problem::{Problem, Result};
use entrospect::study::{Microstates, Outcome, Recipe};
use entrospect::text;
use entrospect::workspace::{RecordingView, Task};
use rayon::prelude::*;

/// As between the page and the command line; relative, since absolute power can be 1e-26.
const TOLERANCE: f64 = 1e-6;

pub fn run(arguments: &Verify) -> Result<()> {
    run::use_threads(arguments.jobs);
    let name = disk::name_of(&arguments.study);
    // So that a file which is no study is not taken for a recording.
    plan::open_study(&arguments.study)?;
    let scratch = tempfile::tempdir().map_err(|error| outputs::unwritable(&std::env::temp_dir(), error))?;
    let progress = Progress { folder: scratch.path().into() };
    let paths = [&arguments.study].into_iter().chain(&arguments.paths).cloned().collect();
    let workspace = Plan::new(&Run { paths, out: scratch.path().into(), ..Run::default() }, &progress)?.workspace;
    let changes = workspace.view().notices.into_iter().filter(|notice| notice.about == Code::Changed);
    let changed: Vec<_> = changes.flat_map(|notice| notice.recordings).collect();
    let saved: Vec<_> =
        workspace.tasks().iter().filter_map(|task| Some((task, &workspace.earlier(task)?.held.file))).collect();

    let (recipe, assumptions) = (workspace.recipe(), workspace.assumptions());
    let shares = measure::shares_of(saved.len());
    let compare = |&(task, file): &(&Task, &String)| {
        let before = progress.get(file)?;
        let again = |file| {
            let now = measure::analyse(file, task, recipe, assumptions, shares)?;
            match Microstates::of(&before, recipe) {
                Some(saved) => run::microstates::fit_back(task, now, &saved, recipe, assumptions),
                None => Ok(now),
            }
        };
        let difference = match task.file.as_ref().map(again) {
            None => Some("was not found among the paths".into()),
            Some(Err(_)) => Some("can no longer be analysed".into()),
            Some(Ok(now)) => difference(&before, &now, recipe)
                .or(changed.contains(&task.recording).then(|| "has changed, though its values have not".into())),
        };
        Ok((
            all_values(&before).count(),
            difference.map(|difference| format!("{}: {difference}", task.member.recording)),
        ))
    };
    let compared: Vec<(usize, Option<String>)> =
        saved.par_iter().with_max_len(1).map(compare).collect::<Result<_>>()?;
    let values: usize = compared.iter().map(|(values, _)| values).sum();
    let mut differences: Vec<String> = compared.into_iter().filter_map(|(_, difference)| difference).collect();
    // One whose file has become unreadable has no task.
    let is_broken = |row: &RecordingView| row.is_from_saved_study && row.problem.is_some() && changed.contains(&row.id);
    let broken: Vec<_> = workspace.view().recordings.into_iter().filter(is_broken).collect();
    differences.extend(broken.iter().map(|row| format!("{}: can no longer be analysed", row.member.recording)));
    differences.iter().for_each(tell);
    let differing = differences.len();
    let all = text::count(saved.len() + broken.len(), "recording");
    if differing > 0 {
        return Err(Problem::new(
            format!("{differing} of its {all} did not give the saved results"),
            "Check that the paths hold the same recordings.",
        )
        .in_file(&name));
    }
    tell(format_args!("{name}: {all} gave the saved results again, in all {values} values."));
    Ok(())
}

/// Those of the tables, then each curve's sum of squares and each pair's own value. Each has the place of its measure.
fn all_values(Outcome { summary, detail }: &Outcome) -> impl Iterator<Item = (String, f64, usize)> {
    summary.series.iter().flat_map(|series| {
        let named =
            |site: &str, value: f64| (format!("{} at {site}", series.heading.label()), value, series.heading.entry);
        let listed = series.sites.iter().map(move |site| named(&site.name, site.value));
        let of_pairs = detail
            .sites(&series.heading)
            .iter()
            .filter(|_| series.heading.family == entrospect::measures::Family::Pairs);
        let curves = detail.sites(&series.heading).iter().filter(|site| series.sites.is_empty() && site.epochs > 0);
        let sizes = curves.map(move |site| named("a channel", entrospect::numeric::dot(&site.course, &site.course)));
        listed.chain(sizes).chain(of_pairs.map(move |site| named("a pair of channels", site.value)))
    })
}

fn difference(before: &Outcome, now: &Outcome, recipe: &Recipe) -> Option<String> {
    if !all_values(before).map(|(name, ..)| name).eq(all_values(now).map(|(name, ..)| name)) {
        return Some("has other measures or sites than it had".into());
    }
    let agree = |a: f64, b: f64, entry: usize| {
        let range = f64::from(recipe.measures[entry].definition.is_rounded_to_its_range());
        (a - b).abs() <= TOLERANCE * a.abs().max(b.abs()).max(range) || (a.is_nan() && b.is_nan())
    };
    let both = all_values(before).zip(all_values(now));
    let differing: Vec<_> = both.filter(|((_, a, entry), (_, b, _))| !agree(*a, *b, *entry)).collect();
    let ((name, was, _), (_, is, _)) = differing.first()?;
    Some(format!("differs in {}; {name} was {was:e} and is {is:e}", text::count(differing.len(), "value")))
}
