//! `entrospect verify`: a saved study computed again from its recordings.

use crate::arguments::{Run, Verify};
use crate::run::plan::{self, Plan};
use crate::run::progress::Progress;
use crate::run::{self, measure};
use crate::{disk, outputs, tell};
use entrospect::problem::{Problem, Result};
use entrospect::study::Outcome;
use entrospect::text;

/// As between the page and the command line; relative, since absolute power can be 1e-26.
const TOLERANCE: f64 = 1e-6;

pub fn run(arguments: &Verify) -> Result<()> {
    run::use_threads(arguments.jobs);
    let (file, name) = (plan::open_study(&arguments.study)?, disk::name_of(&arguments.study));
    let scratch = tempfile::tempdir().map_err(|error| outputs::unwritable(&std::env::temp_dir(), error))?;
    let (progress, saved) = (Progress { folder: scratch.path().into() }, std::slice::from_ref(&file.study));
    let mut plan = Plan::new(
        &Run { paths: arguments.paths.clone(), out: scratch.path().into(), ..Run::default() },
        saved,
        |_| true,
    )?;
    plan.study.recordings.truncate(file.study.recordings.len());
    let results = measure::all(&plan, saved, &progress)?.results(&progress)?;

    let (mut values, mut differing) = (0, 0);
    for (number, (entry, part)) in file.study.measured().enumerate() {
        let index = file.study.recordings.iter().position(|other| std::ptr::eq(other, entry)).unwrap_or_default();
        let again = results.recordings.iter().position(|(member, _)| member.recording == part.member.recording);
        let before = file.outcome(number).map_err(|problem| problem.in_file(&name))?;
        let difference = match again {
            _ if plan.found[index].is_none() => Some("was not found among the paths".into()),
            None => Some("can no longer be analysed".into()),
            Some(again) => difference(&before, &results.outcome(again)?)
                .or(plan.changed.contains(&index).then(|| "has changed, though its values have not".into())),
        };
        values += all_values(&before).count();
        differing += usize::from(difference.is_some());
        difference.into_iter().for_each(|difference| tell(format_args!("{}: {difference}", part.member.recording)));
    }
    let all = text::count(file.study.measured().count(), "recording");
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

/// Those of the tables, then each channel's or pair's own.
fn all_values(Outcome { summary, detail }: &Outcome) -> impl Iterator<Item = (String, f64)> {
    summary.series.iter().flat_map(|series| {
        let label = |site: &str| format!("{} at {site}", series.heading.label());
        let listed = series.sites.iter().map(move |site| (label(&site.name), site.value));
        let of_pairs = detail
            .sites(&series.heading)
            .iter()
            .filter(|_| series.heading.family == entrospect::measures::Family::Pairs);
        listed.chain(of_pairs.map(move |site| (label("a pair of channels"), site.value)))
    })
}

fn difference(before: &Outcome, now: &Outcome) -> Option<String> {
    if !all_values(before).map(|(name, _)| name).eq(all_values(now).map(|(name, _)| name)) {
        return Some("has other measures or sites than it had".into());
    }
    let agree = |a: f64, b: f64| (a - b).abs() <= TOLERANCE * a.abs().max(b.abs()) || (a.is_nan() && b.is_nan());
    let differing: Vec<_> = all_values(before).zip(all_values(now)).filter(|((_, a), (_, b))| !agree(*a, *b)).collect();
    let ((name, was), (_, is)) = differing.first()?;
    Some(format!("{} differ; {name} was {was} and is {is}", text::count(differing.len(), "value")))
}
