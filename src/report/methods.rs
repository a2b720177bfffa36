//! What was done, in words that can go into a paper, from the recipe as it was fitted to the recordings.

use super::{Section, citations, wording};
use crate::findings::{Findings, Row};
use crate::prepare::Applied;
use crate::recording::labels;
use crate::settings::{Parameter, Settings};
use crate::signal::spectrum::Method;
use crate::steps::sentences::{self, Clauses, Done};
use crate::study::cohort::distinct;
use crate::study::{Level, Recipe, Summary};
use crate::text::{self, hertz, number};

pub const TITLE: &str = "Methods";

fn settings_in_words(settings: &Settings, parameters: &[Parameter]) -> String {
    let said = |parameter: &Parameter| {
        let value = settings.table().get(parameter.key).filter(|value| value.as_bool() != Some(false))?;
        let value = value.as_float().map_or_else(|| value.to_string(), |number| number.to_string());
        Some(format!("{} = {value}", parameter.key.replace('_', " ")))
    };
    parameters.iter().filter_map(said).collect::<Vec<_>>().join(", ").replace('"', "")
}

/// The sentences for each way that the recordings were treated, the commonest first.
fn for_each(summaries: &[&Summary], sentence: impl Fn(&Summary) -> Option<String>) -> Vec<String> {
    ways(summaries.iter().map(|summary| sentence(summary)).collect())
}

/// As [`for_each`], for each of the clauses in turn.
fn for_each_clause(summaries: &[&Summary], clauses: impl FnMut(&&Summary) -> Clauses) -> Vec<String> {
    let all: Vec<Clauses> = summaries.iter().map(clauses).collect();
    let count = all.first().map_or(0, Vec::len);
    (0..count).flat_map(|index| ways(all.iter().map(|own| own[index].clone()).collect())).collect()
}

fn ways(all: Vec<Option<String>>) -> Vec<String> {
    let counted = |own: &Option<String>| (all.iter().filter(|other| *other == own).count(), own.clone());
    let mut ways: Vec<_> = distinct(&all).into_iter().map(counted).collect();
    ways.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    let worded = |(count, sentence): (usize, Option<String>)| match count == all.len() {
        true => Some(format!("{}.", sentence?)),
        false => Some(format!("{} (in {count} of {} recordings).", sentence?, all.len())),
    };
    ways.into_iter().filter_map(worded).collect()
}

fn preparation(recipe: &Recipe, summaries: &[&Summary]) -> Vec<String> {
    let (pipeline, criteria) = (recipe.pipeline(), recipe.criteria());
    // Designing a filter takes a while, and a cohort has few different ones.
    let mut designs: Vec<(Applied, Clauses)> = Vec::new();
    let mut filters = |applied: &Applied| {
        let known = designs.iter().position(|(known, _)| known == applied).unwrap_or_else(|| {
            designs.push((applied.clone(), sentences::filters(&pipeline.steps, applied)));
            designs.len() - 1
        });
        designs[known].1.clone()
    };
    let has_bad_channels = summaries.iter().any(|summary| !summary.quality.bad_channels.is_empty());
    for_each_clause(summaries, |summary| {
        let Summary { facts, sensors, applied, quality, .. } = summary;
        let reduced = facts.noise_reduction.as_ref().map_or(String::new(), |how| format!(", as stored after {how}"));
        let (sensor_counts, rate) = (wording::sensors(sensors), hertz(applied.recorded_rate));
        let taken = format!("The analysis took {sensor_counts}, sampled at {rate}{reduced}");
        let done = Done {
            pipeline: &pipeline,
            criteria: &criteria,
            channels: &facts.channels,
            sensors,
            applied,
            has_bad_channels,
            has_components: quality.components > 0,
        };
        [vec![Some(taken)], done.channels(), filters(applied), vec![done.reference()], done.components(), done.epochs()]
            .concat()
    })
}

/// Which epochs were used, beside those that the rules rejected. `excluded` recordings are not among the summaries.
fn selection(recipe: &Recipe, summaries: &[&Summary], excluded: usize) -> Vec<String> {
    let options = recipe.cleaning();
    let mut sentences = Vec::new();
    sentences.extend(options.time_range.map(|(from, to)| format!("Only those between {from} and {to} s were used.")));
    let conditions = recipe.annotated_conditions();
    sentences.extend(
        (!conditions.is_empty())
            .then(|| format!("Those within the annotations {} formed the conditions.", conditions.join(", "))),
    );
    sentences.extend(options.epoch_limit.map(|limit| format!("Only the first {limit} clean epochs were used.")));
    let by_hand: usize = summaries.iter().map(|summary| summary.quality.decided_by_hand).sum();
    sentences.extend(match by_hand {
        0 => None,
        1 => Some("One channel, component or epoch was decided by hand.".into()),
        _ => Some(format!("In all, {by_hand} channels, components or epochs were decided by hand.")),
    });
    sentences.extend(
        (excluded > 0).then(|| format!("Review led to the exclusion of {}.", text::count(excluded, "recording"))),
    );
    sentences
}

fn spectra_and_sites(recipe: &Recipe, summaries: &[&Summary]) -> Vec<String> {
    let how = match recipe.spectrum_method() {
        Method::Welch { seconds } => format!("by Welch's method with Hann windows of {} s", number(seconds)),
        Method::Multitaper { half_bandwidth } => {
            format!("with Slepian tapers of time–half-bandwidth {}", number(half_bandwidth))
        }
        _ => "from each epoch's autocorrelation".into(),
    };
    let mut sentences = vec![format!("Spectra were estimated {how}.")];
    sentences.extend(for_each(summaries, |summary| {
        let bands: Vec<_> = summary
            .bands
            .iter()
            .map(|band| format!("{} {}–{}", band.name, number(band.low), hertz(band.high)))
            .collect();
        (!bands.is_empty()).then(|| format!("The bands were {}", bands.join(", ")))
    }));
    sentences.push("A recording's value was taken over its kept epochs, and a region's was the mean of its sensors, grouped by position.".into());
    for (regions, purpose) in [(&recipe.regions, ""), (&recipe.connection_regions, " for connections")] {
        for (name, typed) in regions {
            sentences.extend(for_each(summaries, |summary| {
                let (matched, _) = labels::split_by_match(typed, &summary.sensors);
                (!matched.is_empty()).then(|| format!("The region {name}{purpose} was set to {}", matched.join(", ")))
            }));
        }
    }
    sentences
}

fn family(rows: &[&Row]) -> String {
    let Some(row) = rows.iter().max_by_key(|row| row.family_size).filter(|row| row.family_size > 1) else {
        return String::new();
    };
    let levels = [
        (Level::Channel, "channels"),
        (Level::Region, "regions"),
        (Level::Connection, "connections"),
        (Level::All, "values"),
    ];
    let largest = |(level, name): (Level, &str)| {
        let sizes = rows.iter().filter(|row| row.level == level).map(|row| row.family_size);
        Some(format!("{} {name}", sizes.max().filter(|&size| size > 1)?))
    };
    let sites = levels.into_iter().filter_map(largest).collect::<Vec<_>>().join(" or ");
    let how = match row.correction.as_str() {
        "none" => return format!(" The p-values at its {sites} were not corrected."),
        "fdr" => "the false discovery rate (Benjamini and Hochberg 1995)",
        "holm" => "Holm's method (Holm 1979)",
        "bonferroni" => "Bonferroni's method",
        other => other,
    };
    format!(" Each family was the {sites} of one measure, band and condition, corrected by {how}.")
}

/// The methods, and the works that they cite.
pub(super) fn sections(recipe: &Recipe, summaries: &[&Summary], findings: &Findings, excluded: usize) -> [Section; 2] {
    let follows = super::published::study_of(recipe)
        .map(|study| format!("The analysis followed {}.", study.cited_as.trim_end_matches('.')));
    let prepared =
        [follows.into_iter().collect(), preparation(recipe, summaries), selection(recipe, summaries, excluded)]
            .concat();
    let mut paragraphs = vec![prepared.join(" "), spectra_and_sites(recipe, summaries).join(" ")];
    for entry in &recipe.measures {
        let (definition, settings) =
            (entry.definition, settings_in_words(&entry.settings, entry.definition.parameters));
        paragraphs.push(format!(
            "{} ({}). {}",
            definition.title,
            [definition.source, &settings].join("; ").trim_end_matches("; "),
            definition.formula
        ));
    }
    for (index, test) in distinct(findings.rows.iter().map(|row| (row.entry, row.test))) {
        let (entry, definition) = (&recipe.tests[index], test.definition());
        let rows: Vec<&Row> = findings.rows.iter().filter(|row| row.entry == index).collect();
        let settings = Some(settings_in_words(&entry.settings, entry.definition.parameters))
            .filter(|settings| !settings.is_empty());
        let settings = settings.map_or(String::new(), |settings| format!(" ({settings})"));
        paragraphs.push(format!("{}{settings}. {}{}", definition.title, definition.description, family(&rows)));
    }
    let unit = if findings.rows.is_empty() {
        ""
    } else {
        "The unit of every test was the subject, and the significance level 0.05. "
    };
    paragraphs.push(format!(
        "{unit}Everything was computed with Entrospect {}, with the random seed {}.",
        crate::VERSION,
        recipe.seed()
    ));
    let references = citations::references(&paragraphs.concat());
    [Section { paragraphs, ..Section::new(TITLE) }, Section { paragraphs: references, ..Section::new("References") }]
}
