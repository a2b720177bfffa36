//! What was done, in words that can go into a paper, from the recipe as it was fitted to the recordings.

mod statistics;

use super::{Draft, citations, wording};
use crate::findings::Conclusions;
use crate::measures::{Form, graph};
use crate::numeric::{extent, median};
use crate::prepare::Applied;
use crate::recording::labels;
use crate::settings::{Parameter, Settings, Shape};
use crate::signal::spectrum::Method;
use crate::steps::sentences::{self, Clauses, Done};
use crate::steps::sources;
use crate::study::cohort::distinct;
use crate::study::recipe::MeasureEntry;
use crate::study::{Recipe, Summary};
use crate::text::{self, hertz, number};

pub const TITLE: &str = "Methods";

/// Such as "m = 2, r = 0.2 and fitted range 2–40 Hz". Only a symbol has an equals sign.
fn settings_in_words(settings: &Settings, parameters: &[Parameter]) -> String {
    let said = |parameter: &Parameter| {
        let (label, unit) = parameter
            .label
            .split_once(" (")
            .map_or((parameter.label, ""), |(label, unit)| (label, unit.trim_end_matches(')')));
        let (key, label) = (parameter.key, label.to_lowercase());
        let value = match (settings.table().get(key)?, parameter.shape) {
            _ if ["time_course", "surrogates", crate::measures::pairs::BATCHED.key].contains(&key) => return None,
            (toml::Value::Boolean(is_on), _) => return is_on.then(|| format!("its {label}")),
            (toml::Value::String(word), _) => word.replace('_', " "),
            (_, Shape::Names) if key == "bands" => {
                return Some(format!("the bands {}", settings.names(key).join(", ")));
            }
            (_, Shape::Names) => settings.names(key).join(", "),
            (_, Shape::Range(..)) => settings.range(key).map(|(low, high)| format!("{low}–{high}"))?,
            _ => settings.maybe_number(key)?.to_string(),
        };
        Some(if key.len() == 1 {
            format!("{key} = {value}")
        } else {
            format!("{label} {value} {unit}").trim_end().to_owned()
        })
    };
    text::list(parameters.iter().filter_map(said))
}

fn of_measure(entry: &MeasureEntry) -> String {
    let (definition, settings) = (entry.definition, settings_in_words(&entry.settings, entry.definition.parameters));
    let source = if definition.source.is_empty() { String::new() } else { format!(" ({})", definition.source) };
    let with = if settings.is_empty() { String::new() } else { format!(" with {settings},") };
    let surrogates = match crate::measures::surrogate_count(&entry.settings) {
        0 => String::new(),
        count => format!(
            " It is also given less its mean over {} of each epoch, with the same spectrum and amplitudes (Schreiber and Schmitz 1996).",
            text::count(count, "surrogate")
        ),
    };
    let course = if entry.keeps_time_course() { " Its value in each epoch was kept too." } else { "" };
    let batched = match entry.settings.flag(crate::measures::pairs::BATCHED.key) {
        true => " The channels were filtered in batches, which changes only the rounding.",
        false => "",
    };
    let refined = match crate::measures::is_refined_composite(&entry.settings) {
        true => {
            " At each scale, the matches were pooled over the coarse signals that start at each sample (Wu et al. 2014)."
        }
        false => "",
    };
    let edges = (definition.form() == Form::Graph).then(|| graph::edges(&entry.settings));
    let edges = edges
        .map_or(String::new(), |own| format!(" The edges were weighed as follows ({}): {}", own.source, own.formula));
    format!(
        "{}{source} was computed{with} as follows: {}{refined}{edges}{surrogates}{course}{batched}",
        definition.title, definition.formula
    )
}

/// How much the cleaning took, over all recordings.
fn counts(summaries: &[&Summary]) -> Vec<String> {
    let spread = |count: &dyn Fn(&Summary) -> usize| {
        let counts = Vec::from_iter(summaries.iter().map(|summary| count(summary) as f64));
        match extent(counts.iter().copied()) {
            (low, high) if low == high => number(low),
            (low, high) => format!("{} ({low} to {high})", number(median(&counts))),
        }
    };
    let mut parts = vec![
        format!("{} for epochs cut", spread(&|own| own.quality.epochs)),
        format!("{} for epochs used", spread(&|own| own.quality.kept)),
    ];
    let has = |count: &dyn Fn(&Summary) -> usize| summaries.iter().any(|summary| count(summary) > 0);
    if has(&|own| own.quality.bad_channels.len()) {
        parts.push(format!("{} for bad channels", spread(&|own| own.quality.bad_channels.len())));
    }
    if has(&|own| own.quality.components) {
        parts.push(format!("{} for removed components", spread(&|own| own.quality.removed.len())));
    }
    let whose = if summaries.len() == 1 {
        "The counts were"
    } else {
        "The median counts per recording, with their ranges, were"
    };
    Vec::from_iter((!summaries.is_empty()).then(|| format!("{whose} {}.", text::list(parts))))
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
        let Summary { facts, applied, quality, .. } = summary;
        let sensors = &summary.cleaned_channels(recipe);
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
    let conditions = recipe.epochs.names("conditions");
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
        Method::Welch { seconds } => {
            format!("by Welch's method (Welch 1967) with half-overlapping Hann windows of {} s", number(seconds))
        }
        Method::Multitaper { half_bandwidth } => {
            format!("with Slepian tapers of time–half-bandwidth {} (Thomson 1982)", number(half_bandwidth))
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
    let region = if recipe.has_sources() {
        "a lobe's was the mean of its parcels"
    } else {
        "a region's was the mean of its sensors, grouped by position"
    };
    sentences.push(format!("A recording's value was taken over its kept epochs, and {region}."));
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

/// The methods, and the works that they cite.
pub(super) fn sections(
    recipe: &Recipe,
    summaries: &[&Summary],
    conclusions: Option<&Conclusions>,
    excluded: usize,
) -> [Draft; 2] {
    let follows = super::published::study_of(recipe).map(|study| {
        let cited = study.cited_as;
        match super::published::is_edited(study, recipe) {
            true => format!("The analysis was adapted from that of {cited}, and departs from it."),
            false => format!("The analysis followed {}.", cited.trim_end_matches('.')),
        }
    });
    let prepared = [
        follows.into_iter().collect(),
        preparation(recipe, summaries),
        selection(recipe, summaries, excluded),
        counts(summaries),
    ]
    .concat();
    let sources = recipe.has_sources().then(|| format!("{} Below, a channel is a parcel.", sources::METHODS.join(" ")));
    let mut paragraphs = vec![prepared.join(" ")];
    paragraphs.extend(sources.into_iter().chain([spectra_and_sites(recipe, summaries).join(" ")]));
    paragraphs.extend(recipe.measures.iter().map(of_measure));
    paragraphs.extend(conclusions.into_iter().flat_map(statistics::paragraphs));
    paragraphs.push(format!(
        "Everything was computed with Entrospect {}, with the random seed {}.",
        crate::VERSION,
        recipe.seed()
    ));
    let references = citations::references(&paragraphs.concat());
    [Draft { paragraphs, ..Draft::new(TITLE) }, Draft { paragraphs: references, ..Draft::new("References") }]
}
