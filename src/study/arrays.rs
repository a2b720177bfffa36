//! One measure of samples that are already in memory, for the npm package and the Python wheel.

use super::{Analysis, Recipe};
use crate::cleaning::Decisions;
use crate::formats::possible_rate;
use crate::measures::{Family, pairs};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, Recording, Segment, labels};
use toml::Table;

/// Each output's name, such as `relative_power.alpha`, and its values: one for each channel, or for a measure of pairs a
/// square matrix row by row. NaN is a missing value.
pub type Values = Vec<(String, Vec<f64>)>;

/// `samples` run by epoch, then by channel, then by time. `settings` is JSON, with the measure's keys of a recipe.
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
    let mut entry: Table = serde_json::from_str(settings).map_err(|why| {
        Problem::new(format!("The settings cannot be read ({why})"), "Give numbers, words and lists.")
    })?;
    entry.insert("kind".into(), kind.into());
    let recipe = Recipe::check(Table::from_iter([("measure".into(), vec![entry].into())]))?;

    let row = |channel: usize| samples.chunks(length).skip(channel).step_by(channels).flatten().copied().collect();
    let named = (0..channels).map(|index| Channel::new(&labels::numbered_name(index), "V", rate)).collect();
    let seconds = length as f64 / rate;
    let segments = (0..epochs).map(|epoch| Segment { onset: epoch as f64 * seconds, seconds }).collect();
    let recording = Recording::new("memory", named, segments, (0..channels).map(row).collect::<Vec<Vec<f64>>>());
    let outcome = Analysis::new(&recording, &recipe)?.whole(&Decisions::default(), None)?;

    let output = |series: &super::Series| {
        let (heading, sites) = (&series.heading, outcome.detail.sites(&series.heading));
        let mut values: Vec<f64> = sites.iter().map(|site| site.value).collect();
        if heading.family == Family::Pairs {
            values = vec![f64::NAN; channels * channels];
            for ((a, b), site) in pairs::all(channels).zip(sites) {
                (values[a * channels + b], values[b * channels + a]) = (site.value, site.value);
            }
        }
        (format!("{}.{}", heading.measure, heading.band).trim_end_matches('.').to_owned(), values)
    };
    Ok(outcome.summary.series.iter().map(output).collect())
}
