//! The sections for a cohort, opening with what was found in plain words.

use super::gallery::Gallery;
use super::quality::Assessed;
use super::{Document, finished, methods, published, quality, robustness, sources, statistics, summary};
use crate::findings::Conclusions;
use crate::problem::Problem;

/// What a reader needs before any finding.
pub(crate) fn cautions(all: &Conclusions) -> Vec<String> {
    let summaries = Vec::from_iter(all.cohort.recordings.iter().map(|(_, summary)| summary));
    [summary::cautions(all), sources::cautions(all.recipe, &summaries)].concat()
}

/// `failures` are the recordings that gave no results. `cautions` precede the findings.
pub(crate) fn sections(
    all: &Conclusions,
    failures: &[Problem],
    assessed: &[Assessed],
    cautions: &[String],
) -> Document {
    let &Conclusions { cohort, recipe, inference, .. } = all;
    let gallery = Gallery::new(cohort, inference, recipe);
    let summaries: Vec<_> = cohort.recordings.iter().map(|(_, summary)| summary).collect();
    let about_the_data = quality::uncleaned(recipe, &summaries).into_iter().chain(cautions.iter().cloned());
    let mut first = summary::section(all, about_the_data.collect(), failures);
    first.warnings.splice(..0, quality::first_warnings(assessed));
    let mut sections = vec![first, robustness::section(all), summary::demographics(all)];
    sections.extend(published::section(cohort, inference, recipe));
    sections.extend((0..recipe.measures.len()).map(|entry| gallery.measure(all, entry)));
    sections.extend(gallery.details(all).as_ref().map(sources::section));
    sections.extend([
        gallery.signals(),
        statistics::selections(cohort, inference),
        statistics::tables(all),
        quality::of_cohort(all, failures, assessed),
    ]);
    let excluded = assessed.iter().filter(|own| own.notes.review.excluded.is_some()).count();
    sections.extend(methods::sections(recipe, &summaries, Some(all), excluded));
    finished(sections)
}
