//! Fills a workspace from a command's arguments: saved studies, the recipe, recordings and the participants table.

use super::progress::{Held, Progress};
use crate::cli::arguments::Run;
use crate::cli::find::{self, Search};
use crate::cli::{disk, say};
use entrospect::formats::{Assumptions, Place, sheet};
use entrospect::problem::{Problem, Result};
use entrospect::study::recipe::{BUILT_IN, DesignKey};
use entrospect::study::saved::{self, Opened};
use entrospect::study::{Recipe, companion};
use entrospect::text;
use entrospect::workspace::{Arrival, Edit, Inspection, Workspace};
use std::path::{Path, PathBuf};

pub struct Plan {
    pub workspace: Workspace<Held>,
    /// Files that must not be overwritten, beside the recipe's.
    pub inputs: Vec<PathBuf>,
}

pub fn recipe(name_or_file: &str) -> Result<Recipe> {
    let path = Path::new(name_or_file);
    match Recipe::built_in(name_or_file) {
        Some(recipe) => Ok(recipe),
        None if path.exists() => companion::read_recipe(&disk::name_of(path), &disk::small(path)?),
        None => Err(Problem::new(
            "this is neither a file nor a built-in recipe",
            text::suggestion(name_or_file, BUILT_IN.iter().map(|(name, _)| *name)),
        )
        .in_file(name_or_file)),
    }
}

pub fn is_study(path: &Path) -> bool {
    !path.is_dir() && saved::is_study(&Place::new(&disk::files(), &disk::spelt(path)))
}

pub fn open_study(path: &Path) -> Result<Opened> {
    Opened::new(disk::source(path)?).map_err(|problem| problem.in_file(&disk::name_of(path)))
}

/// The recipe's file, unless it is a built-in one.
pub fn recipe_file(arguments: &Run) -> Option<&Path> {
    arguments.recipe.as_deref().filter(|name| Recipe::built_in(name).is_none()).map(Path::new)
}

impl Plan {
    /// The outcomes of any saved studies among the paths are put in `progress`.
    pub fn new(arguments: &Run, progress: &Progress) -> Result<Self> {
        let (studies, paths): (Vec<PathBuf>, Vec<PathBuf>) =
            arguments.paths.iter().cloned().partition(|path| is_study(path));
        let mut workspace = Workspace::default();
        for (number, path) in studies.iter().enumerate() {
            let in_file = |problem: Problem| problem.in_file(&disk::name_of(path));
            let (study, held) = progress.take_from(&open_study(path)?, number).map_err(in_file)?;
            if number > 0 && arguments.recipe.is_none() && !workspace.measures_like(&study).map_err(in_file)? {
                let cause = format!("it was measured by another recipe than {}", disk::name_of(&studies[0]));
                return Err(in_file(Problem::new(cause, "Say which is meant with --recipe.")));
            }
            if number == 0 { workspace.open(study, held) } else { workspace.join(study, held) }.map_err(in_file)?;
        }
        apply_settings(&mut workspace, arguments)?;

        let mut arrival = Arrival::default();
        arrival.is_recipe_stated = arguments.recipe.is_some();
        arrival.are_assumptions_stated = find::assumptions(&arguments.unstated)? != Assumptions::default();
        if let Some(path) = &arguments.participants {
            let name = disk::name_of(path);
            let subjects = workspace.recipe().design_key(DesignKey::SubjectColumn);
            arrival.add(&name, 0, Inspection::of_table(&name, &disk::small(path)?, subjects)?);
        }
        let dataset = arguments.dataset.as_deref();
        Search { paths: &paths, out: Some(&arguments.out), dataset, with_hashes: true }
            .add_to(&mut workspace, arrival)?;
        let recordings = workspace.view().recordings;
        if let (true, Some(path)) = (recordings.is_empty(), paths.first()) {
            return Err(find::nothing_in(path));
        }
        if let Some(problem) = workspace.table_problem() {
            return Err(problem.clone());
        }
        choose_columns(&mut workspace, arguments)?;
        choose_events(&mut workspace, arguments)?;
        if arguments.codes {
            workspace.use_codes(true);
        }

        let named =
            [&arguments.participants, &arguments.unstated.channels].into_iter().flatten().chain(&arguments.paths);
        let parts = recordings.into_iter().filter_map(|recording| recording.file).flat_map(|file| file.parts);
        Ok(Self { workspace, inputs: parts.map(PathBuf::from).chain(named.cloned()).collect() })
    }

    /// A mistyped `--controls` must not give a whole run without any.
    pub fn check_controls(&self, arguments: &Run) -> Result<()> {
        let design = self.workspace.design();
        let Some(given) = arguments.who.controls.as_ref().filter(|_| design.controls.is_none()) else { return Ok(()) };
        let cause = format!("There is no group {} to be the controls", text::quoted(given));
        Err(Problem::new(cause, text::suggestion(given, design.groups.iter().map(String::as_str))))
    }
}

/// A flag overrides the recipe, and that a saved study.
fn apply_settings(workspace: &mut Workspace<Held>, arguments: &Run) -> Result<()> {
    if let Some(name) = &arguments.recipe {
        workspace.choose_recipe(recipe(name)?)?;
    }
    let who = &arguments.who;
    for (key, value) in [
        (DesignKey::Pattern, &who.pattern),
        (DesignKey::Controls, &who.controls),
        (DesignKey::SubjectColumn, &who.subject_column),
        (DesignKey::GroupColumn, &who.group_column),
        (DesignKey::ConditionColumn, &who.condition_column),
    ] {
        if value.is_some() {
            workspace.edit(Edit::Design { key, value: value.clone() })?;
        }
    }
    let assumptions = find::assumptions(&arguments.unstated)?;
    if assumptions != Assumptions::default() {
        workspace.edit(Edit::Assume { assumptions })?;
    }
    Ok(())
}

/// The built-in recipe for events is fitted to the recordings, so this comes after they are read.
fn choose_events(workspace: &mut Workspace<Held>, arguments: &Run) -> Result<()> {
    let mut labels = entrospect::study::cohort::distinct(arguments.event.clone());
    // With codes the labels are withheld, and each recording that lacks one says so itself.
    let known = Vec::from_iter(workspace.contents().events.into_iter().map(|own| own.label));
    if let Some(unknown) = labels.iter().find(|label| !known.is_empty() && !known.contains(label)) {
        let cause = format!("No recording has the event {}", text::quoted(unknown));
        return Err(Problem::new(cause, text::suggestion(unknown, known.iter().map(String::as_str))));
    }
    match arguments.recipe.as_deref() {
        Some("evoked") if labels.is_empty() => labels = workspace.contents().repeated,
        _ if labels.is_empty() => return Ok(()),
        None | Some("evoked") => {}
        Some(_) => {
            let mut table = workspace.recipe().table();
            table["epochs"].as_table_mut().expect("it is a section").insert("events".into(), labels.into());
            return workspace.edit(Edit::RecipeTable { table });
        }
    }
    if labels.is_empty() {
        let cause = "No event recurs often enough in these recordings to be averaged";
        return Err(Problem::new(cause, "Name the events with --event. `entrospect info` lists their labels."));
    }
    workspace.edit(Edit::EventRecipe { labels: labels.clone() })?;
    let (from, to) = workspace.recipe().epochs.range("window").expect("the recipe has one");
    let labels = text::list(labels.iter().map(|label| text::quoted(label)));
    let others = if arguments.event.is_empty() { ", which recur. Choose others with --event" } else { "" };
    say(format_args!("Epochs run from {from} to {to} s around the events {labels}{others}."));
    Ok(())
}

fn choose_columns(workspace: &mut Workspace<Held>, arguments: &Run) -> Result<()> {
    let names: Vec<String> = workspace.covariates().into_iter().map(|covariate| covariate.name).collect();
    for (headings, keep) in [(&arguments.keep_column, true), (&arguments.drop_column, false)] {
        for heading in headings {
            let name = sheet::key(heading);
            if !names.contains(&name) {
                let cause = format!("The subjects have no covariate {}", text::quoted(heading));
                return Err(Problem::new(cause, text::suggestion(&name, names.iter().map(String::as_str))));
            }
            workspace.edit(Edit::KeepColumn { name, keep })?;
        }
    }
    Ok(())
}
