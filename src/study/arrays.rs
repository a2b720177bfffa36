//! One measure of samples that are already in memory, for the npm package and the Python wheel.

use super::{Analysis, Recipe, Series};
use crate::cleaning::Decisions;
use crate::formats::possible_rate;
use crate::measures::{Band, Definition, Family, MEASURES, pairs};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, Recording, Segment, labels};
use crate::text;
use toml::{Table, Value};

/// Each output's name, such as `relative_power.alpha`, and its values: one for each channel, or for a measure of pairs a
/// square matrix row by row. NaN is a missing value.
pub type Values = Vec<(String, Vec<f64>)>;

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
    Recipe::check(recipe)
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

/// Each row holds so many `epochs`, which are not taken to follow each other.
fn recording_of(rows: Vec<Vec<f64>>, epochs: usize, rate: f64) -> Recording {
    let named = (0..rows.len()).map(|index| Channel::new(&labels::numbered_name(index), "V", rate)).collect();
    let seconds = (rows[0].len() / epochs) as f64 / rate;
    let segments = (0..epochs).map(|epoch| Segment { onset: epoch as f64 * seconds, seconds }).collect();
    Recording::new("memory", named, segments, rows)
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
    let (rate, rows) = (possible_rate(rate)?, epochs.saturating_mul(channels));
    let Some(length) = samples.len().checked_div(rows).filter(|&length| length > 0 && length * rows == samples.len())
    else {
        let cause = format!("{} samples do not make {epochs} epochs of {channels} channels", samples.len());
        return Err(Problem::new(cause, "Give every channel the same number of samples."));
    };
    let recipe = recipe_of(kind, settings)?;
    let row = |channel: usize| Vec::from_iter(samples.chunks(length).skip(channel).step_by(channels)).concat();
    of_recording(&recording_of((0..channels).map(row).collect(), epochs, rate), &recipe)
}

fn of_recording(recording: &Recording, recipe: &Recipe) -> Result<Values> {
    let outcome = Analysis::new(recording, recipe)?.whole(&Decisions::default(), None)?;
    let channels = recording.channels.len();
    let outputs = |Series { heading, .. }: &Series| {
        let (name, sites) = (output_name(&heading.measure, &heading.band), outcome.detail.sites(heading));
        let mut values: Vec<f64> = sites.iter().map(|site| site.value).collect();
        if heading.family == Family::Pairs {
            values = vec![f64::NAN; channels * channels];
            for ((a, b), site) in pairs::all(channels).zip(sites) {
                (values[a * channels + b], values[b * channels + a]) = (site.value, site.value);
            }
        }
        let has_course = recipe.measures[0].keeps_time_course() && sites.iter().all(|site| !site.course.is_empty());
        let course =
            (0..outcome.detail.epochs.len()).flat_map(|epoch| sites.iter().map(move |site| site.course[epoch]));
        let course = has_course.then(|| (format!("{name}{TIME_COURSE}"), course.collect()));
        [(name, values)].into_iter().chain(course)
    };
    Ok(outcome.summary.series.iter().flat_map(outputs).collect())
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
    let blank = recording_of(vec![vec![0.0; length]], 1, rate);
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
                of_recording(&recording_of(vec![row.to_vec()], 1, rate), &recipe)?.iter().map(|own| own.1[0]).collect()
            }
        };
        outputs.iter_mut().zip(values).for_each(|((_, all), value)| all.push(value));
    }
    Ok(outputs)
}
