//! `entrospect reference` and `entrospect review`.

use crate::cli::arguments::{self, Run};
use crate::cli::outputs::{self, Outputs};
use crate::cli::run::{self, plan::Plan, progress::Progress};
use crate::cli::{disk, find, say};
use entrospect::cleaning::Decisions;
use entrospect::clinical::{Description, Reference, with_time_courses};
use entrospect::problem::{Problem, Result};
use entrospect::reading::{ChosenPage, Montage, Page, Traces, Trends};
use entrospect::recording::Recording;
use entrospect::report::clinical::{Reading, Review};
use entrospect::study::Analysis;
use std::path::PathBuf;
use std::rc::Rc;

/// Gives the number of recordings that failed.
pub fn reference(arguments: &arguments::Reference) -> Result<usize> {
    let arguments::Reference { paths, recipe, participants, jobs, mut who, unstated, .. } = arguments.clone();
    run::use_threads(jobs);
    who.controls = who.controls.or(arguments.group.clone());
    let scratch = tempfile::tempdir().map_err(|error| outputs::unwritable(&std::env::temp_dir(), error))?;
    let progress = Progress { folder: scratch.path().into() };
    let run = Run { paths, recipe, participants, who, unstated, out: scratch.path().into(), ..Run::default() };
    let mut plan = Plan::new(&run, &progress)?;
    let outputs = Outputs::sparing(plan.inputs.iter().map(PathBuf::as_path).chain(run::plan::recipe_file(&run)));
    let results = run::measured(&mut plan, &progress)?.results(&progress)?;
    let failed = results.failures().iter().inspect(|problem| say(format_args!("Not analysed: {problem}"))).count();
    let cohort = results.cohort();
    let group = Reference::group_of(&cohort, &results.recipe, arguments.group.as_deref())?;
    let reference = Reference::of(&cohort, &results.recipe, Some(group), arguments.condition.as_deref())?;
    outputs.write(&arguments.out, reference.text())?;
    say(format_args!("{}: {}.", disk::name_of(&arguments.out), reference.description()));
    Ok(failed)
}

pub fn review(arguments: &arguments::Review) -> Result<()> {
    let read =
        |path: &PathBuf| Reference::read(&disk::small(path)?).map_err(|problem| problem.in_file(&disk::name_of(path)));
    let reference = arguments.reference.as_ref().map(read).transpose()?;
    let recipe = match &reference {
        Some(reference) => reference.own_recipe()?,
        None => run::plan::recipe(&arguments.recipe)?,
    };
    let recipe = if arguments.earlier.is_some() { with_time_courses(&recipe) } else { recipe };
    let (assumptions, mut visits, mut descriptions) = (find::assumptions(&arguments.unstated)?, Vec::new(), Vec::new());
    let mut inputs = vec![arguments.reference.clone().unwrap_or(arguments.recipe.clone().into())];
    let mut reading = Reading::default();
    for path in [&arguments.file].into_iter().chain(&arguments.earlier) {
        let (found, recording) = find::one(path, &assumptions)?;
        let examined = Analysis::new(&recording, &recipe).and_then(|analysis| {
            let outcome = analysis.whole(&Decisions::default(), None)?;
            Ok((Description::of(&analysis, &outcome)?.on_day(found.day), outcome))
        });
        let (description, outcome) = examined.map_err(|problem| problem.in_file(&found.name))?;
        if visits.is_empty() {
            let read = read_through(Rc::new(recording), arguments);
            reading = read.map_err(|problem| problem.in_file(&found.name))?;
        }
        descriptions.push(description);
        visits.push((found.name.clone(), outcome));
        inputs.extend(
            found.parts.iter().map(PathBuf::from).chain([path.clone()]).chain(arguments.unstated.channels.clone()),
        );
    }
    let visit = |index: usize| (visits[index].0.as_str(), &visits[index].1);
    let review = Review {
        visit: visit(0),
        earlier: (visits.len() > 1).then(|| visit(1)),
        reference: reference.as_ref(),
        age: arguments.age,
        notes: &arguments.notes,
    };
    let sections = review.summary(&descriptions, &reading)?;
    sections.iter().flat_map(|section| &section.warnings).for_each(say);
    Outputs::sparing(inputs).write(&arguments.out, review.html(&arguments.identifier, &sections))
}

/// The trends, and the pages that were asked for.
fn read_through(recording: Rc<Recording>, arguments: &arguments::Review) -> Result<Reading> {
    let mut reading = Reading::default();
    let bad = Vec::from_iter(recording.channels.iter().filter(|own| own.is_marked_bad).map(|own| own.name.clone()));
    for &start in &arguments.pages {
        let mut chosen = ChosenPage::at(start);
        (chosen.display.bad, chosen.display.filters.notch) = (bad.clone(), arguments.notch);
        chosen.sensitivities.iter_mut().for_each(|(_, own)| *own = arguments.sensitivity.unwrap_or(*own));
        if let Some(montage) = arguments.montage.as_deref().map(Montage::parse) {
            if let Some(why) = Traces::of(recording.clone(), &chosen.display).unfit_for(&montage) {
                let words = entrospect::text::list(Montage::USUAL.map(|(word, _)| word));
                let remedy = format!("Give --montage another. Those with names are {words}.");
                return Err(Problem::new(format!("that montage cannot be shown, since {why}"), remedy));
            }
            chosen.display.montage = montage;
        }
        reading.pages.push(Page::of(recording.clone(), &chosen, &recording.annotations)?);
    }
    let mut trends = Trends::planned(&recording, &bad).map_err(|problem| problem.cause);
    trends.iter_mut().try_for_each(|trends| trends.extend(&recording, f64::INFINITY))?;
    reading.trends = Some(trends);
    Ok(reading)
}
