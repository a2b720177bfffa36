//! `entrospect run`: a recipe on every recording, then the cohort's statistics and report.

mod find;

use crate::arguments::Run;
use crate::files::{self, Outputs};
use crate::say;
use entrospect::cleaning::Decisions;
use entrospect::findings::Findings;
use entrospect::formats::Assumptions;
use entrospect::problem::{Problem, ProblemKind, Result};
use entrospect::report::{self, Section, csv};
use entrospect::study::cohort::participants::Participants;
use entrospect::study::cohort::{checks, propose};
use entrospect::study::recipe::BUILT_IN;
use entrospect::study::{Analysis, Cohort, Member, Outcome, Recipe, Summary, companion};
use entrospect::text;
use find::Found;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use std::path::Path;

/// A recording, or one annotated condition of it.
struct Task<'a> {
    found: &'a Found,
    member: Member,
    within: Option<String>,
}

/// Gives the number of recordings that failed.
pub fn run(arguments: &Run) -> Result<usize> {
    let (recipe, assumptions) = (recipe(&arguments.recipe)?, files::assumptions(&arguments.unstated)?);
    let given = arguments
        .participants
        .as_ref()
        .map(|path| Participants::read(&files::name_of(path), &files::small(path)?))
        .transpose()?;
    // Only a second call could fail.
    _ = rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs.unwrap_or(0).into()).build_global();
    let (found, beside) = find::recordings(&arguments.paths, &arguments.out, &assumptions)?;
    let tasks = tasks(&found, given.or(beside), &recipe);
    let inputs = found
        .iter()
        .map(|found| found.path.as_path())
        .chain(arguments.participants.as_deref())
        .chain(arguments.unstated.channels.as_deref());
    let outputs = Outputs::sparing(inputs);

    // The long tables wait on disk, so that memory holds only the summaries.
    let scratch = tempfile::tempdir().map_err(|error| files::unwritable(&std::env::temp_dir(), error))?;
    let waiting = |table: &str, index: usize| scratch.path().join(format!("{index}-{table}"));
    let bar = ProgressBar::new(tasks.len() as u64).with_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len} recordings, {eta} left").expect("a valid template"),
    );
    let parts = rayon::current_num_threads().div_ceil(tasks.len());
    let work = |(index, task): (usize, &Task)| {
        let outcome =
            analyse(task, &recipe, &assumptions, parts).map_err(|problem| problem.in_file(&task.member.recording));
        bar.inc(1);
        let outcome = outcome?;
        outputs.write(&waiting("pairs.csv", index), &csv::pairs(&task.member, &outcome))?;
        outputs.write(&waiting("time_courses.csv", index), &csv::time_courses(&task.member, &outcome, &recipe))?;
        let sections = (tasks.len() == 1).then(|| report::of_recording(&task.member, &outcome, &recipe));
        Ok((index, (task.member.clone(), outcome.summary), sections))
    };
    let (mut done, mut recordings, mut failures, mut sections) = (Vec::new(), Vec::new(), Vec::new(), None);
    for result in tasks.par_iter().with_max_len(1).enumerate().map(work).collect::<Vec<Result<_>>>() {
        match result {
            Ok((index, recording, own)) => {
                done.push(index);
                recordings.push(recording);
                sections = own;
            }
            Err(problem) => failures.push(problem),
        }
    }
    bar.finish_and_clear();
    if recordings.is_empty() {
        return Err(all_failed(failures));
    }

    let mut long_tables = vec![("pairs.csv", csv::PAIRS_HEADER)];
    long_tables.extend(
        recipe
            .measures
            .iter()
            .any(|entry| entry.settings.flag("time_course"))
            .then_some(("time_courses.csv", csv::TIME_COURSES_HEADER)),
    );
    for (table, header) in long_tables {
        outputs.stream(&arguments.out.join(table), |sink| {
            sink(header.as_bytes())?;
            done.iter()
                .map(|&index| waiting(table, index))
                .try_for_each(|path| sink(&std::fs::read(&path).map_err(|error| files::unreadable(&path, error))?))
        })?;
    }
    write_results(&outputs, &arguments.out, &recipe, &recordings, &failures, sections)?;
    Ok(failures.len())
}

fn recipe(name_or_file: &str) -> Result<Recipe> {
    let path = Path::new(name_or_file);
    match Recipe::built_in(name_or_file) {
        Some(recipe) => Ok(recipe),
        None if path.exists() => companion::read_recipe(&files::name_of(path), &files::small(path)?),
        None => Err(Problem::new(
            "this is neither a file nor a built-in recipe",
            text::suggestion(name_or_file, BUILT_IN.iter().map(|(name, _)| *name)),
        )
        .in_file(name_or_file)),
    }
}

fn tasks<'a>(found: &'a [Found], participants: Option<Participants>, recipe: &Recipe) -> Vec<Task<'a>> {
    let mut members = propose::propose(&found.iter().map(|found| found.name.clone()).collect::<Vec<_>>());
    participants.into_iter().flat_map(|table| table.apply(&mut members)).for_each(say);
    let described = members
        .iter()
        .zip(found)
        .filter_map(|(member, found)| Some(checks::Described::before_run(member, found.facts.as_ref().ok()?, recipe)));
    checks::comparable(&described.collect::<Vec<_>>()).1.into_iter().for_each(say);
    let labels = recipe.epochs.names("conditions");
    let parts = |(member, found): (&Member, &'a Found)| {
        propose::by_annotation(member, &labels).into_iter().map(move |(member, within)| Task { found, member, within })
    };
    members.iter().zip(found).flat_map(parts).collect()
}

fn analyse(task: &Task, recipe: &Recipe, assumptions: &Assumptions, parts: usize) -> Result<Outcome> {
    task.found.facts.as_ref().map_err(Clone::clone)?;
    let open = || files::open(&task.found.path, &task.found.name, assumptions);
    let (recording, decisions) = (open()?, Decisions { within: task.within.clone(), ..Decisions::default() });
    let analysis = Analysis::new(&recording, recipe)?;
    if parts == 1 {
        return analysis.whole(&decisions, None);
    }
    let cleaning = analysis.clean(&decisions, None)?;
    // A recording belongs to one thread, so each job opens its own.
    let pieces = analysis
        .jobs(&cleaning, None, parts)
        .par_iter()
        .map(|job| Analysis::new(&open()?, recipe)?.run(&cleaning, job))
        .collect::<Result<_>>()?;
    analysis.assemble(cleaning, None, pieces)
}

/// One message for a run in which nothing worked.
fn all_failed(mut failures: Vec<Problem>) -> Problem {
    let first =
        failures.remove(failures.iter().position(|problem| problem.kind == ProblemKind::NeedsRate).unwrap_or(0));
    match failures.len() {
        0 => first,
        others => Problem {
            remedy: format!("{} The {} failed too.", first.remedy, text::count(others, "other recording")),
            ..first
        },
    }
}

fn write_results(
    outputs: &Outputs,
    out: &Path,
    recipe: &Recipe,
    recordings: &[(Member, Summary)],
    failures: &[Problem],
    sections: Option<Vec<Section>>,
) -> Result<()> {
    outputs.stream(&out.join("features.csv"), |sink| {
        sink(csv::FEATURES_HEADER.as_bytes())?;
        recordings.iter().try_for_each(|(member, summary)| sink(csv::features(member, summary).as_bytes()))
    })?;
    let cohort = Cohort::new(recordings);
    let findings = Findings::new(&cohort, recipe);
    let sections = sections.unwrap_or_else(|| report::of_cohort(&cohort, &findings, recipe, failures));
    outputs.write(&out.join("statistics.csv"), &csv::statistics(&cohort, &findings))?;
    outputs.write(&out.join("recipe.toml"), &recipe.toml())?;
    outputs.write(&out.join("report.html"), &report::html(recipe.title(), &sections))?;
    for figure in sections.iter().flat_map(|section| &section.figures) {
        outputs.write(&out.join("figures").join(format!("{}.svg", figure.name)), &figure.drawing.svg)?;
    }
    // The cohort's own warnings were said before the run.
    let is_new = |warning: &&String| cohort.warnings.iter().all(|said| said.0 != **warning);
    sections.iter().flat_map(|section| &section.warnings).filter(is_new).for_each(say);
    Ok(())
}
