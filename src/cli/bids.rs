//! `entrospect bids`: the two levels of a BIDS App. Each participant's results are a study file, which the group joins.

use crate::cli::arguments::{Bids, Level, Run};
use crate::cli::outputs::Outputs;
use crate::cli::run::plan::{self, Plan};
use crate::cli::run::progress::Progress;
use crate::cli::{disk, run, say};
use entrospect::formats::files;
use entrospect::problem::{Problem, ProblemKind, Result};
use entrospect::study::saved;
use entrospect::text;
use entrospect::workspace::Edit;
use serde_json::json;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Gives the number of recordings that failed.
pub fn run(arguments: &Bids) -> Result<usize> {
    if arguments
        .out
        .canonicalize()
        .is_ok_and(|out| arguments.dataset.canonicalize().is_ok_and(|dataset| dataset == out))
    {
        return Err(Problem::new(
            "the output folder is the dataset itself",
            "Choose another, such as derivatives/entrospect inside it.",
        )
        .in_file(&arguments.out.display().to_string()));
    }
    let folder = if arguments.level == Level::Participant { &arguments.dataset } else { &arguments.out };
    let subjects = subjects(folder, &arguments.participant_label)?;
    describe(&arguments.out)?;
    match arguments.level {
        Level::Participant => subjects.iter().map(|subject| participant(arguments, subject)).sum(),
        Level::Group => group(arguments, &subjects),
    }
}

/// The `sub-` folders, or those of them that are asked for.
fn subjects(folder: &Path, labels: &[String]) -> Result<Vec<String>> {
    let entries = std::fs::read_dir(folder)
        .map_err(|error| disk::unreadable(folder, error))?
        .flatten()
        .filter(|entry| entry.path().is_dir());
    let present: BTreeSet<String> = entries
        .map(|entry| disk::name_of(&entry.path()))
        .filter(|name| name.starts_with("sub-") && name != "sub-emptyroom")
        .collect();
    let asked: BTreeSet<String> =
        labels.iter().map(|label| format!("sub-{}", label.trim_start_matches("sub-"))).collect();
    let absent = asked.difference(&present).next().map(String::as_str).or(present.is_empty().then_some("sub-*"));
    match absent {
        Some(absent) => Err(Problem::new(
            format!("it has no folder {absent}"),
            "Check the folder and the labels; the participant level comes before the group.",
        )
        .in_file(&folder.display().to_string())),
        None => Ok(if asked.is_empty() { present } else { asked }.into_iter().collect()),
    }
}

/// BIDS has no names for these tables, so they are declared as outside it.
fn describe(out: &Path) -> Result<()> {
    let description = json!({
        "Name": "Entrospect",
        "BIDSVersion": "1.10.0",
        "DatasetType": "derivative",
        "GeneratedBy": [{ "Name": "Entrospect", "Version": entrospect::VERSION }],
    });
    Outputs::default().write(&out.join("dataset_description.json"), format!("{description:#}\n"))?;
    Outputs::default().write(&out.join(".bidsignore"), "group/\n*_features.csv\n*_study.entrospect\n")
}

fn study_path(out: &Path, subject: &str) -> PathBuf {
    out.join(subject).join(format!("{subject}_desc-entrospect_study.{}", saved::EXTENSION))
}

fn as_run(arguments: &Bids, paths: Vec<PathBuf>, out: PathBuf) -> Run {
    Run {
        paths,
        out,
        recipe: arguments.recipe.clone(),
        jobs: arguments.jobs,
        unstated: arguments.unstated.clone(),
        dataset: Some(files::name_of(&disk::spelt(&arguments.dataset)).to_owned()),
        ..Run::default()
    }
}

fn participant(arguments: &Bids, subject: &str) -> Result<usize> {
    let (path, folder) = (study_path(&arguments.out, subject), arguments.out.join(subject));
    let progress = Progress { folder: folder.join(".progress") };
    let run = as_run(arguments, vec![arguments.dataset.join(subject)], arguments.out.clone());
    run::use_threads(run.jobs);
    let mut plan = match Plan::new(&run, &progress) {
        Err(problem) if problem.kind == ProblemKind::NotARecording && arguments.participant_label.is_empty() => {
            say(problem);
            return Ok(0);
        }
        plan => plan?,
    };
    // What an earlier run finished is not computed again.
    if let Ok((earlier, held)) = plan::open_study(&path).and_then(|earlier| progress.take_from(&earlier, 0)) {
        plan.workspace.remember(earlier, held)?;
    }
    run::say_notices(&plan.workspace);
    let results = run::measure::all(&mut plan.workspace, &progress)?.results(&progress)?;
    let outputs = Outputs::sparing(&plan.inputs).drafting_in(&progress.folder);
    // The study comes last, since workflows take it as the sign that the participant is done.
    for (name, path) in
        [("features.csv", folder.join(format!("{subject}_desc-entrospect_features.csv"))), ("study.entrospect", path)]
    {
        outputs.stream(&path, |sink| results.write_plain(name, sink))?;
    }
    progress.clear()?;
    Ok(results.failures().iter().inspect(|problem| say(problem)).count())
}

/// Of the dataset as it is now: what has left it is left out, and what has changed is measured again.
fn group(arguments: &Bids, subjects: &[String]) -> Result<usize> {
    if arguments.participant_label.is_empty() {
        let mut waiting = self::subjects(&arguments.dataset, &[])?;
        waiting.retain(|subject| !subjects.contains(subject));
        if !waiting.is_empty() {
            say(format_args!(
                "Left out, since the participant level gave no results for them: {}.",
                text::list(waiting)
            ));
        }
    }
    let folders = subjects.iter().map(|subject| arguments.dataset.join(subject)).filter(|folder| folder.is_dir());
    let paths = subjects.iter().map(|subject| study_path(&arguments.out, subject)).chain(folders).collect();
    let participants = Some(arguments.dataset.join("participants.tsv")).filter(|path| path.exists());
    let run = Run { participants, who: arguments.who.clone(), ..as_run(arguments, paths, arguments.out.join("group")) };
    run::run_adjusted(&run, |Plan { workspace, .. }| {
        let (gone, present): (Vec<_>, Vec<_>) =
            workspace.view().recordings.into_iter().partition(|row| row.file.is_none());
        if present.is_empty() {
            return Err(Problem::new(
                "it holds none of the recordings that were measured",
                "Give the same dataset as at the participant level.",
            )
            .in_file(&arguments.dataset.display().to_string()));
        }
        if !gone.is_empty() {
            let names = text::list(gone.iter().map(|row| &row.member.recording));
            say(format_args!("No longer in the dataset, and left out: {names}."));
            workspace.edit(Edit::Remove { recordings: gone.iter().map(|row| row.id).collect() })?;
        }
        workspace.guess_again();
        Ok(())
    })
}
