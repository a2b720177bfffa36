//! `entrospect run`: a recipe on every recording, then the cohort's statistics, report and files.

mod counter;
mod describe;
mod folder;
pub mod measure;
pub mod microstates;
mod pictures;
pub mod plan;
pub mod progress;
mod variants;

pub use describe::say_notices;

use crate::cli::arguments::Run;
use crate::cli::outputs::Outputs;
use crate::cli::say;
use entrospect::figures::print::{Printed, Width};
use entrospect::problem::{Problem, ProblemKind, Result};
use entrospect::report::files::plain_files;
use entrospect::text;
use folder::{Draft, OutputFolder};
use measure::Measured;
use plan::Plan;
use progress::Progress;
use rayon::prelude::*;

/// Gives the number of recordings that failed.
pub fn run(arguments: &Run) -> Result<usize> {
    run_adjusted(arguments, |_| Ok(()))
}

/// As [`run`], with a last word on the plan before it is shown.
pub fn run_adjusted(arguments: &Run, adjust: impl FnOnce(&mut Plan) -> Result<()>) -> Result<usize> {
    use_threads(arguments.jobs);
    let folder = OutputFolder::take(&arguments.out)?;
    let progress = folder.progress();
    let mut plan = Plan::new(arguments, &progress)?;
    adjust(&mut plan)?;
    plan.check_controls(arguments)?;
    let draft = folder.draft(Outputs::sparing(&plan.inputs), plan::recipe_file(arguments))?;
    let said: Vec<String> = plan.workspace.notices().iter().map(ToString::to_string).collect();
    let mut measured = measured(&mut plan, &progress)?;
    if arguments.robustness || plan.workspace.recipe().lists_variants() {
        variants::all(&mut plan.workspace, &progress)?;
        measured = Measured::of(&plan.workspace);
    }
    let failed = measured.snapshot.failures().len();
    write(arguments, &draft, measured, &progress, &said)?;
    folder.replace_with(draft)?;
    Ok(failed)
}

pub fn use_threads(jobs: Option<u16>) {
    // Only a second call could fail.
    _ = rayon::ThreadPoolBuilder::new().num_threads(jobs.unwrap_or(0).into()).build_global();
}

/// Says what was understood, and measures. It fails only if no recording gave results.
pub fn measured(plan: &mut Plan, progress: &Progress) -> Result<Measured> {
    describe::say_design(&plan.workspace);
    let measured = measure::all(&mut plan.workspace, progress)?;
    if measured.is_empty() {
        return Err(all_failed(measured.snapshot.failures()));
    }
    drop(measured);
    microstates::all(&mut plan.workspace, progress)?;
    Ok(Measured::of(&plan.workspace))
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

/// What was `said` before the run is not said again.
fn write(arguments: &Run, draft: &Draft, measured: Measured, progress: &Progress, said: &[String]) -> Result<()> {
    let width = match arguments.figure_width.as_str() {
        "single" => Width::Single,
        "double" => Width::Double,
        _ => Width::Fit,
    };
    let for_tables = measured.clone();
    let tables = || {
        let results = for_tables.results(progress)?;
        let mut names = plain_files(&results.recipe).into_iter();
        names.try_for_each(|name| draft.write(name, &mut |sink| results.write_plain(name, sink)))
    };
    let report = || {
        let results = measured.results(progress)?;
        let report = results.report()?;
        let mut drawn = Ok(());
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| drawn = draw(&report.printed(width), draft));
            results.write_report(&report, width, &mut |name, fill| draft.write(name, fill))
        })?;
        let warnings = report.cautions().iter().chain(report.sections.iter().flat_map(|section| &section.warnings));
        warnings.filter(|warning| !said.contains(warning)).for_each(say);
        drawn
    };
    let (tables, report) = rayon::join(tables, report);
    tables.and(report)
}

fn draw(figures: &[(&str, Printed)], draft: &Draft) -> Result<()> {
    let Some(options) = pictures::options() else {
        say(
            "This machine has no fonts, so the figures are written as SVG only. Install a font such as Liberation Sans.",
        );
        return Ok(());
    };
    figures.par_iter().try_for_each(|(name, printed)| {
        let name = format!("figures/{name}.png");
        let png = pictures::png(printed, &options);
        let png = png.ok_or_else(|| Problem::new("it could not be drawn", "Use the SVG file.").in_file(&name))?;
        draft.write(&name, &mut |sink| sink(&png))
    })
}
