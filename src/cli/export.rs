//! `entrospect export`: recordings in another format, as they are or as a recipe cleans them.

use crate::cli::arguments::{Export as Arguments, Run};
use crate::cli::outputs::{self, Outputs};
use crate::cli::run::plan::{self, Plan};
use crate::cli::run::progress::Progress;
use crate::cli::{disk, find, say};
use entrospect::export::{Export, Target};
use entrospect::formats::{self, Assumptions, Place};
use entrospect::problem::{Problem, Result};
use entrospect::recording::{Recording, events};
use entrospect::study::Recipe;
use entrospect::workspace::Exportable;
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Where the files go.
enum Destination<'a> {
    File(&'a Path),
    Folder(&'a Path),
}

struct Exporting<'a> {
    arguments: &'a Arguments,
    destination: Destination<'a>,
    target: Target,
    /// With none, the recordings are written as they are.
    recipe: Option<&'a Recipe>,
    assumptions: &'a Assumptions,
    outputs: Outputs,
}

/// Gives the number of recordings that failed.
pub fn run(arguments: &Arguments) -> Result<usize> {
    let (destination, target) = destination(arguments)?;
    let scratch = tempfile::tempdir().map_err(|error| outputs::unwritable(&std::env::temp_dir(), error))?;
    let Arguments { paths, recipe, codes, unstated, to, .. } = arguments;
    let (paths, recipe, unstated) = (paths.clone(), recipe.clone(), unstated.clone());
    let run = Run { paths, recipe, unstated, codes: *codes, out: to.clone(), ..Run::default() };
    let Plan { workspace, inputs } = Plan::new(&run, &Progress { folder: scratch.path().into() })?;

    let recordings = workspace.view().recordings;
    let is_one_file = matches!(destination, Destination::File(_));
    let mut wanted = workspace.exportable();
    if is_one_file && wanted.iter().any(|own| own.file.is_some()) {
        // A saved study may hold others beside the one that was given.
        wanted.retain(|own| own.file.is_some());
    }
    let mut failures: Vec<Problem> =
        recordings.iter().filter_map(|row| row.problem.clone().map(find::with_flag)).collect();
    if is_one_file && wanted.iter().filter(|own| own.file.is_some()).count() > 1 {
        let names = entrospect::text::list(wanted.iter().map(|own| &own.name));
        let remedy = "Name one of them, or give --to a folder and choose the format with --format.";
        let problem = Problem::new(format!("it holds more than one recording: {names}"), remedy);
        return Err(problem.in_file(&disk::name_of(&arguments.paths[0])));
    }
    for excluded in wanted.extract_if(.., |own| own.is_excluded && !is_one_file) {
        say(format_args!("{}: excluded in Review, and not written.", excluded.name));
    }

    let cleans = arguments.recipe.is_some() || arguments.paths.iter().any(|path| plan::is_study(path));
    let exporting = Exporting {
        arguments,
        destination,
        target,
        recipe: cleans.then(|| workspace.recipe()),
        assumptions: workspace.assumptions(),
        outputs: Outputs::sparing(inputs.iter().map(PathBuf::as_path).chain(plan::recipe_file(&run))),
    };
    let done: Vec<Result<Vec<String>>> = wanted.par_iter().with_max_len(1).map(|own| exporting.write(own)).collect();
    let written = done.iter().filter(|messages| messages.is_ok()).count();
    for (own, messages) in wanted.iter().zip(done) {
        match messages {
            Ok(messages) => messages.iter().for_each(|message| say(format_args!("{}: {message}", own.name))),
            Err(problem) => failures.push(problem.in_file(&own.name)),
        }
    }
    let last = if written == 0 { failures.pop() } else { None };
    failures.iter().for_each(say);
    last.map_or(Ok(failures.len()), Err)
}

fn destination(arguments: &Arguments) -> Result<(Destination<'_>, Target)> {
    let to = &arguments.to;
    let extension = to.extension().map(|extension| extension.to_string_lossy()).filter(|_| !to.is_dir());
    let refusal = |cause: &str, remedy: &str| Err(Problem::new(cause, remedy).in_file(&disk::name_of(to)));
    let chosen = arguments.format.as_deref().and_then(Target::of_extension);
    match (extension.as_deref().map(Target::of_extension), chosen) {
        (Some(Some(named)), Some(chosen)) if named != chosen => {
            refusal("its name ends in another format than --format gives", "Leave out one of the two.")
        }
        (Some(Some(named)), _) => Ok((Destination::File(to), named)),
        (_, Some(chosen)) => Ok((Destination::Folder(to), chosen)),
        (None, None) if arguments.recipe.is_some() || arguments.paths.iter().any(|path| plan::is_study(path)) => {
            Ok((Destination::Folder(to), Target::Fif))
        }
        _ => refusal(
            "its name ends in none of .fif, .set, .vhdr, .edf and .csv",
            "Choose one of those. If it is a folder, choose the format with --format.",
        ),
    }
}

impl Exporting<'_> {
    /// Gives what there is to say of it.
    fn write(&self, wanted: &Exportable) -> Result<Vec<String>> {
        let absent = || Problem::new("a saved study holds no samples", "Give the recording's path after the study's.");
        let file = wanted.file.as_ref().ok_or_else(absent)?;
        let mut described = formats::open_described(&Place::new(&disk::files(), &file.path), self.assumptions)?;
        described.recording = described.recording.annotated(&file.annotations);
        let mut messages = if self.arguments.anonymize { identifying(&described.recording) } else { Vec::new() };
        let mut export = match self.recipe {
            Some(recipe) => {
                Export::cleaned(Rc::new(described.recording), &described.stated, recipe, &wanted.decisions, None)?
            }
            None => Export::recorded(described.recording, &described.stated),
        };
        let (folder, name) = match self.destination {
            Destination::File(path) => (path.parent().unwrap_or(Path::new("")), disk::name_of(path)),
            Destination::Folder(folder) => (folder, export.name(&wanted.stem, self.target)),
        };
        self.outputs.check(&folder.join(&name))?;
        let mut warnings = std::mem::take(&mut export.warnings);
        warnings
            .extend(export.write(self.target, &name, &mut |name, fill| self.outputs.stream(&folder.join(name), fill))?);
        messages.splice(..0, warnings.iter().map(ToString::to_string));
        let left =
            entrospect::text::list(export.tables_not_written(&name).iter().filter(|own| folder.join(own).exists()));
        messages.extend(
            (!left.is_empty())
                .then(|| format!("{left} were there before, and do not describe this export. Delete them.")),
        );
        messages.extend(wanted.is_excluded.then(|| "written, though it is excluded in Review.".into()));
        Ok(messages)
    }
}

fn identifying(recording: &Recording) -> Vec<String> {
    let removed =
        if recording.identifying.is_empty() { "nothing: it had none".into() } else { recording.identifying.join(", ") };
    let labels = events::counts(&recording.annotations);
    let labels = labels.into_iter().map(|(label, _)| format!("check that this annotation names nobody: {label}"));
    [format!("of the header's identifying fields, removed {removed}.")].into_iter().chain(labels).collect()
}
