//! The change between two visits, measured against how much each visit's own epochs vary.

use crate::numeric::{correlation, mean, mean_of, present, sample_variance};
use crate::problem::{Problem, Result};
use crate::statistics::compare::welch;
use crate::statistics::distributions::t_two_sided;
use crate::study::{Heading, Outcome};
use crate::text;

const FEWEST_EPOCHS: usize = 4;

pub struct Change<'a> {
    pub heading: &'a Heading,
    pub region: &'a str,
    /// Each visit's mean over its kept epochs, the earlier first.
    pub means: [f64; 2],
    /// In SDs between the epochs of one visit.
    pub size: f64,
    pub p: f64,
}

/// A region's mean in each kept epoch.
fn course(Outcome { summary, detail }: &Outcome, measure: &Heading, region: &str) -> Option<Vec<f64>> {
    let series = summary
        .series
        .iter()
        .find(|series| (&series.heading.measure, &series.heading.band) == (&measure.measure, &measure.band))?;
    let (sites, (_, members)) =
        (detail.sites(&series.heading), summary.regions.iter().find(|(name, _)| name == region)?);
    let kept = detail.cleaning.epochs.iter().enumerate().filter(|(_, verdict)| !verdict.bad);
    let in_epoch = |(epoch, _): (usize, _)| {
        mean_of(present(members.iter().filter_map(|&row| sites.get(row)?.course.get(epoch).copied())))
    };
    Some(kept.filter_map(in_epoch).collect::<Vec<_>>()).filter(|values| values.len() >= FEWEST_EPOCHS)
}

/// Neighbouring epochs resemble each other, so they count for fewer.
fn effective_count(values: &[f64]) -> f64 {
    let carried = correlation(&values[1..], &values[..values.len() - 1]).max(0.0);
    (values.len() as f64 * (1.0 - carried) / (1.0 + carried)).max(2.0)
}

/// Both outcomes are by one recipe, with its time courses.
pub fn changes<'a>(earlier: &Outcome, later: &'a Outcome) -> Result<Vec<Change<'a>>> {
    let [before, now] = [earlier, later]
        .map(|visit| (visit.summary.applied.rate, visit.summary.sensors.iter().map(|sensor| sensor.kind).min()));
    if (before.0 / now.0 - 1.0).abs() > 2e-3 || before.1 != now.1 {
        let cause = format!(
            "the two visits differ in their kind of sensor or their rate ({} and {})",
            text::hertz(before.0),
            text::hertz(now.0)
        );
        return Err(Problem::new(cause, "Compare recordings from one system, or downsample both to one rate."));
    }
    let change = |heading: &'a Heading, region: &'a str| {
        let courses = [course(earlier, heading, region)?, course(later, heading, region)?];
        let [means, variances, counts] =
            [mean, sample_variance, effective_count].map(|of| courses.each_ref().map(|values| of(values)));
        let step = means[1] - means[0];
        let (t, degrees) = welch(step, variances, counts);
        Some(Change { heading, region, means, size: step / mean(&variances).sqrt(), p: t_two_sided(t, degrees) })
            .filter(|change| change.size.is_finite())
    };
    let headings = later
        .summary
        .series
        .iter()
        .map(|series| &series.heading)
        .filter(|heading| !heading.is_minor() && heading.family != crate::measures::Family::Stationarity);
    Ok(headings
        .flat_map(|heading| later.summary.regions.iter().filter_map(move |(region, _)| change(heading, region)))
        .collect())
}
