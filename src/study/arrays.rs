//! One measure of samples that are already in memory, for the npm package and the Python wheel.

use super::{Analysis, Recipe, Series};
use crate::cleaning::Decisions;
use crate::formats::possible_rate;
use crate::measures::{Band, Definition, Family, MEASURES, pairs};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, Recording, Samples, Segment, labels};
use crate::text;
use std::ops::Range;
use toml::{Table, Value};

/// Each output's name, such as `relative_power.alpha`, and its values: one for each channel, or for a measure of pairs a
/// square matrix row by row. NaN is a missing value.
pub type Values = Vec<(String, Vec<f64>)>;

/// No shorter row can be measured.
pub const LEAST_SAMPLES: usize = crate::prepare::epochs::LEAST_SAMPLES;

/// Follows an output's name for its value in each epoch.
const TIME_COURSE: &str = ".time_course";

fn takes_bands(definition: &Definition) -> bool {
    definition.parameters.iter().any(|own| own.key == "bands")
}

/// The recipe of one measure. Three of the `settings` belong to its other sections: `seconds`, `spectrum`, and `bands`
/// where that is a table of their edges.
fn recipe_of(kind: &str, settings: &str) -> Result<Recipe> {
    let mut entry: Table = serde_json::from_str(settings).map_err(|why| {
        Problem::new(format!("The settings cannot be read ({why})"), "Give numbers, words and lists.")
    })?;
    let section = |key: &str, value: Value| Value::Table(Table::from_iter([(key.into(), value)]));
    let mut recipe = Table::new();
    recipe.extend(entry.remove("seconds").map(|seconds| ("epochs".into(), section("seconds", seconds))));
    let spectrum = |given: Value| ("spectrum".into(), if given.is_table() { given } else { section("method", given) });
    recipe.extend(entry.remove("spectrum").map(spectrum));
    if let Some(Value::Table(bands)) = entry.get("bands").cloned() {
        entry.remove("bands");
        if MEASURES.iter().any(|own| own.kind == kind && takes_bands(own)) {
            entry.insert("bands".into(), Vec::from_iter(bands.keys().cloned()).into());
        }
        recipe.insert("bands".into(), bands.into());
    }
    entry.insert("kind".into(), kind.into());
    recipe.insert("measure".into(), vec![entry].into());
    let recipe = Recipe::check(recipe)?;
    if MEASURES.iter().all(|own| own.kind != kind) {
        return Err(Problem::new(
            format!("{kind} needs a recording, and not only an array"),
            "Put it in a recipe, and run that.",
        ));
    }
    Ok(recipe)
}

/// Where the values of [`measure`] are not quite of the bands that were asked for, or say nothing.
///
/// ```
/// let said = entrospect::study::arrays::cautions("absolute_power", 100.0, "{}")?;
/// assert_eq!(said, ["At a rate of 100 Hz, the band “gamma” ends at 45 Hz and not at 65 Hz."]);
/// # Ok::<(), entrospect::problem::Problem>(())
/// ```
pub fn cautions(kind: &str, rate: f64, settings: &str) -> Result<Vec<String>> {
    let (rate, recipe) = (possible_rate(rate)?, recipe_of(kind, settings)?);
    let (definition, is_share) = (recipe.measures[0].definition, kind == "relative_power");
    if !takes_bands(definition) {
        return Ok(Vec::new());
    }
    let names = recipe.measures[0].settings.names("bands");
    let uses_all = is_share || names.is_empty() && definition.needs_rate();
    let defined = recipe.bands.iter().filter(|band| uses_all || names.iter().any(|name| *name == band.name)).cloned();
    let cut = |band: Band| {
        let fate = match band.at(rate) {
            Some(own) if own == band => return None,
            Some(own) => format!("ends at {} and not at {}", text::hertz(own.high), text::hertz(band.high)),
            None => "is left out".to_owned(),
        };
        Some(format!("At a rate of {}, the band {} {fate}.", text::hertz(rate), text::quoted(&band.name)))
    };
    let mut said = Vec::from_iter(defined.chain(names.iter().filter_map(|name| Band::of_range(name))).filter_map(cut));
    if is_share && recipe.bands.len() == 1 {
        let remedy = "Give all the bands that make the total, or a range such as “8-12 Hz”.";
        said.push(format!("Relative power is a share of the bands given, so that of the only one is 1. {remedy}"));
    }
    Ok(said)
}

/// The epochs are not taken to follow each other.
fn recording_of(samples: impl Samples + 'static, [epochs, channels, length]: [usize; 3], rate: f64) -> Recording {
    let named = (0..channels).map(|index| Channel::new(&labels::numbered_name(index), "V", rate)).collect();
    let seconds = length as f64 / rate;
    let segments = (0..epochs).map(|epoch| Segment { onset: epoch as f64 * seconds, seconds }).collect();
    Recording::new("memory", named, segments, samples)
}

fn output_name(measure: &str, band: &str) -> String {
    format!("{measure}.{band}").trim_end_matches('.').to_owned()
}

/// `samples` run by epoch, then by channel, then by time. `settings` is JSON, with the measure's keys of a recipe.
///
/// It may also have `bands` as a table of edges, `spectrum` as a method or as that section of a recipe, and `seconds` to
/// cut each epoch into shorter ones. With `time_course`, each output has a second, named like
/// `relative_power.alpha.time_course`, whose values run by epoch and then by channel.
pub fn measure(
    kind: &str,
    samples: &[f64],
    [epochs, channels]: [usize; 2],
    rate: f64,
    settings: &str,
) -> Result<Values> {
    let rows = epochs.saturating_mul(channels);
    let Some(length) = samples.len().checked_div(rows).filter(|&length| length * rows == samples.len()) else {
        return Err(misshapen(samples.len(), epochs, channels));
    };
    let row = |channel: usize| Vec::from_iter(samples.chunks(length.max(1)).skip(channel).step_by(channels)).concat();
    of_source(kind, Vec::from_iter((0..channels).map(row)), [epochs, channels, length], rate, settings, [0, 1])
}

fn misshapen(samples: usize, epochs: usize, channels: usize) -> Problem {
    let cause = format!("{samples} samples do not make {epochs} epochs of {channels} channels");
    Problem::new(cause, "Give every channel the same number of samples.")
}

/// As [`measure`] of samples that are read a block at a time, with each channel's epochs end to end. The `shape` is
/// epochs, channels and times. Threads can share out the outputs: this call gives the `share`th of so many `shares`,
/// counted from 0, with the very values that one call for all would.
///
/// ```
/// let rising = vec![Vec::from_iter((0..100).map(f64::from))];
/// let values = entrospect::study::arrays::of_source("permutation_entropy", rising, [2, 1, 50], 128.0, "{}", [0, 1])?;
/// assert_eq!(values, [("permutation_entropy".to_owned(), vec![0.0])]);
/// # Ok::<(), entrospect::problem::Problem>(())
/// ```
pub fn of_source(
    kind: &str,
    samples: impl Samples + 'static,
    shape: [usize; 3],
    rate: f64,
    settings: &str,
    [share, shares]: [usize; 2],
) -> Result<Values> {
    let rate = possible_rate(rate)?;
    if shape.contains(&0) {
        return Err(misshapen(0, shape[0], shape[1]));
    }
    let (recording, recipe) = (recording_of(samples, shape, rate), recipe_of(kind, settings)?);
    let mut analysis = Analysis::new(&recording, &recipe)?;
    let measure = analysis.measures.remove(0)?;
    let edge = |share: usize| (measure.outputs.len() * share).div_ceil(shares.max(1)).min(measure.outputs.len());
    let wanted = edge(share)..edge(share + 1);
    if wanted.is_empty() {
        return Ok(Values::new());
    }
    analysis.measures.insert(0, Ok(measure.keeping_only(wanted.clone())));
    values_of(&analysis, wanted)
}

/// Of the `wanted` outputs.
fn values_of(analysis: &Analysis, wanted: Range<usize>) -> Result<Values> {
    let outcome = analysis.whole(&Decisions::default(), None)?;
    let (channels, recipe) = (analysis.recording.channels.len(), analysis.recipe);
    let outputs = |Series { heading, .. }: &Series| {
        let (name, sites) = (output_name(&heading.measure, &heading.band), outcome.detail.sites(heading));
        let mut values: Vec<f64> = sites.iter().map(|site| site.value).collect();
        if heading.family == Family::Pairs {
            values = vec![f64::NAN; channels * channels];
            let reversal = recipe.form_of(heading).reversal();
            for ((a, b), site) in pairs::all(channels).zip(sites) {
                (values[a * channels + b], values[b * channels + a]) = (site.value, reversal * site.value);
            }
        }
        let has_course = recipe.measures[0].keeps_time_course() && sites.iter().all(|site| !site.course.is_empty());
        let course =
            (0..outcome.detail.epochs.len()).flat_map(|epoch| sites.iter().map(move |site| site.course[epoch]));
        let course = has_course.then(|| (format!("{name}{TIME_COURSE}"), course.collect()));
        [(name, values)].into_iter().chain(course)
    };
    Ok(outcome.summary.series[wanted].iter().flat_map(outputs).collect())
}

/// As [`measure`] of each row by itself, for a measure of one channel. The rows have `length` samples each, and most
/// measures read them where they lie. Each output has a value for each row.
///
/// ```
/// let rising = Vec::from_iter((0..100).map(f64::from));
/// let values = entrospect::study::arrays::of_each_row("permutation_entropy", [&rising, &rising], 100, 128.0, "{}")?;
/// assert_eq!(values, [("permutation_entropy".to_owned(), vec![0.0, 0.0])]);
/// # Ok::<(), entrospect::problem::Problem>(())
/// ```
pub fn of_each_row(
    kind: &str,
    rows: impl IntoIterator<Item = impl AsRef<[f64]>>,
    length: usize,
    rate: f64,
    settings: &str,
) -> Result<Values> {
    let (rate, recipe) = (possible_rate(rate)?, recipe_of(kind, settings)?);
    let entry = &recipe.measures[0];
    if entry.definition.family == Family::Pairs || entry.keeps_time_course() {
        return Err(Problem::new(
            "A single row has no pairs and no time course",
            "Give this one to `measure`, which takes all channels and epochs at once.",
        ));
    }
    let blank = recording_of(vec![vec![0.0; length]], [1, 1, length], rate);
    let analysis = Analysis::new(&blank, &recipe)?;
    let measure = analysis.built(0).expect("an analysis has a measure that could be built");
    let named =
        |own: &crate::measures::Output| (output_name(&(entry.name.clone() + &own.suffix), &own.band), Vec::new());
    let (mut outputs, accumulator) = (Values::from_iter(measure.outputs.iter().map(named)), (measure.start)(0..1));
    let is_one_epoch = analysis.preparation.applied.epoch_samples == length;
    for row in rows {
        let row = row.as_ref();
        if row.len() != length {
            return Err(Problem::new("The rows differ in length", "Give each the same number of samples."));
        }
        let values = match is_one_epoch.then(|| accumulator.of_one_epoch(row)).flatten() {
            Some(values) => values,
            None => {
                let recording = recording_of(vec![row.to_vec()], [1, 1, length], rate);
                let values = values_of(&Analysis::new(&recording, &recipe)?, 0..outputs.len())?;
                values.iter().map(|own| own.1[0]).collect()
            }
        };
        outputs.iter_mut().zip(values).for_each(|((_, all), value)| all.push(value));
    }
    Ok(outputs)
}
