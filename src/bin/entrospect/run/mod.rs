//! `entrospect run`: a recipe on every recording, then the cohort's statistics, report and files.

pub mod measure;
mod pictures;
pub mod plan;
pub mod progress;

use crate::arguments::Run;
use crate::outputs::Outputs;
use crate::{disk, say};
use entrospect::figures::print::Width;
use entrospect::problem::{Problem, ProblemKind, Result};
use entrospect::report::files::plain_files;
use entrospect::study::saved::Study;
use entrospect::text;
use measure::Measured;
use plan::Plan;
use progress::Progress;
use rayon::prelude::*;

/// Gives the number of recordings that failed.
pub fn run(arguments: &Run) -> Result<usize> {
    let progress = Progress { folder: arguments.out.join(".progress") };
    let (plan, measured) = measured(arguments, &progress)?;
    let failed = measured.study.failures().len();
    write(arguments, &Outputs::sparing(&plan.inputs).drafting_in(&progress.folder), measured, &progress)?;
    progress.clear()?;
    Ok(failed)
}

pub fn use_threads(jobs: Option<u16>) {
    // Only a second call could fail.
    _ = rayon::ThreadPoolBuilder::new().num_threads(jobs.unwrap_or(0).into()).build_global();
}

/// Everything up to the files. It fails only if no recording gave results.
pub fn measured(arguments: &Run, progress: &Progress) -> Result<(Plan, Measured)> {
    use_threads(arguments.jobs);
    let mut saved: Vec<Study> = Vec::new();
    for path in arguments.paths.iter().filter(|path| plan::is_study(path)) {
        let file = plan::open_study(path)?;
        progress.take_from(&file).map_err(|problem| problem.in_file(&disk::name_of(path)))?;
        saved.push(file.study);
    }
    let plan = Plan::new(arguments, &saved, |_| true)?;
    let measured = measure::all(&plan, &saved, progress)?;
    if measured.summaries.is_empty() { Err(all_failed(measured.study.failures())) } else { Ok((plan, measured)) }
}

/// One message for a run in which nothing worked.
fn all_failed(mut failures: Vec<Problem>) -> Problem {
    if failures.is_empty() {
        return Problem::new("The study holds no recording", "Give the recordings' paths.");
    }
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

fn write(arguments: &Run, outputs: &Outputs, measured: Measured, progress: &Progress) -> Result<()> {
    let out = &arguments.out;
    let width = [("single", Width::Single), ("double", Width::Double)]
        .into_iter()
        .find(|(name, _)| *name == arguments.figure_width)
        .map_or(Width::Fit, |(_, width)| width);
    // Before anything is written, so that the folder never holds half of one run and half of another.
    let planned = plain_files(&measured.study.checked_recipe()?).into_iter().chain([
        "statistics.csv",
        "results.xlsx",
        "report.html",
    ]);
    planned.into_iter().try_for_each(|name| outputs.check(&out.join(name)))?;
    let (for_tables, is_cohort) = (measured.clone(), measured.study.recordings.len() > 1);
    let tables = || {
        let results = for_tables.results(progress)?;
        plain_files(&results.recipe)
            .into_iter()
            .try_for_each(|name| outputs.stream(&out.join(name), |sink| results.write_plain(name, sink)))
    };
    let report = || {
        let results = measured.results(progress)?;
        let report = results.report()?;
        let figures: Vec<_> = report.sections.iter().flat_map(|section| &section.figures).collect();
        let mut drawn = Ok(());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| drawn = draw(&figures, width, outputs, arguments));
            results.write_report(&report, width, &mut |name, fill| outputs.stream(&out.join(name), fill))
        })?;
        // What is amiss with the cohort was said before the run.
        let said = entrospect::study::Cohort::new(&results.recordings)
            .warnings
            .into_iter()
            .filter(|_| is_cohort)
            .chain(results.study.warnings.clone());
        let said: Vec<String> = said.map(|warning| warning.0).collect();
        report
            .sections
            .iter()
            .flat_map(|section| &section.warnings)
            .filter(|warning| !said.contains(warning))
            .for_each(say);
        drawn
    };
    let (tables, report) = rayon::join(tables, report);
    tables.and(report)
}

fn draw(figures: &[&entrospect::report::Figure], width: Width, outputs: &Outputs, arguments: &Run) -> Result<()> {
    let Some(options) = pictures::options() else {
        say(
            "This machine has no fonts, so the figures are written as SVG only. Install a font such as Liberation Sans.",
        );
        return Ok(());
    };
    figures.par_iter().try_for_each(|figure| {
        let path = arguments.out.join(format!("figures/{}.png", figure.name));
        let png = pictures::png(&width.printed(&figure.drawing), &options);
        outputs.write(
            &path,
            png.ok_or_else(|| {
                Problem::new("it could not be drawn", "Use the SVG file.").in_file(&path.display().to_string())
            })?,
        )
    })
}
