//! The change between two visits, measured against how much each visit's own epochs vary.

use super::Description;
use crate::measures::is_absolute;
use crate::numeric::{correlation, mean, mean_of, present, sample_variance};
use crate::problem::{Problem, Result};
use crate::recording::{Unit, labels};
use crate::statistics::compare::welch;
use crate::statistics::distributions::t_two_sided;
use crate::study::{Heading, Level, Outcome, SiteValue, Summary};
use crate::text;

const FEWEST_EPOCHS: usize = 4;
/// As a share of the kept signal.
const MOST_EYES_APART: f64 = 0.25;

pub struct Change<'a> {
    pub heading: &'a Heading,
    pub region: &'a str,
    /// Each visit's value as the tables give it, the earlier first.
    pub means: [f64; 2],
    /// In SDs between the epochs of one visit.
    pub size: f64,
    /// Of the values in single epochs; 1 if their mean changes the other way than the visits' values.
    pub p: f64,
}

fn unit(summary: &Summary) -> Option<&Unit> {
    summary.sensors.first().map(|sensor| &sensor.unit)
}

/// From the earlier visit to the later, whose description comes first, if both files state their dates.
pub(crate) fn days_between(descriptions: &[Description]) -> Option<f64> {
    Some(descriptions.first()?.day? - descriptions.get(1)?.day?)
}

/// How the two were recorded differently, which a reader needs before any change. The later one's description
/// comes first.
pub(crate) fn mismatches(earlier: &Summary, later: &Summary, descriptions: &[Description]) -> Vec<String> {
    let mut found = Vec::new();
    if earlier.facts.has_same_samples(&later.facts) {
        found.push("The two files hold the same samples, so they are no two visits.".into());
    }
    if days_between(descriptions).is_some_and(|days| days < 0.0) {
        found.push("By the dates in the files, the visit that was given as the earlier one is the later. Every change would then run the other way.".into());
    }
    if let [now, before] = descriptions
        && now.eye_shares.iter().zip(before.eye_shares).any(|(now, before)| (now - before).abs() > MOST_EYES_APART)
    {
        let [before, now] = [before, now].map(|own| {
            let [closed, open] = own.eye_shares.map(|share| 100.0 * share);
            format!("closed in {closed:.0}% and open in {open:.0}%")
        });
        found.push(format!("The eyes are marked as {before} of the earlier visit, and {now} of the later. That alone changes alpha and the entropies."));
    }
    let [before, now] = [earlier, later].map(|own| labels::referencing(&own.facts.channels));
    if before != now {
        let [before, now] = [before, now].map(|own| own.unwrap_or("one that the labels do not name".into()));
        let effect = match earlier.applied.average_reference && later.applied.average_reference {
            true => {
                "The recipe gives both the average reference, which makes up for that where their channels are the same."
            }
            false => {
                "That alone can change every value. Use a recipe that gives both one reference, such as “standard”."
            }
        };
        found.push(format!("The earlier visit's reference is {before}, and the later one's is {now}. {effect}"));
    }
    let [before, now] = [earlier, later].map(|own| Vec::from_iter(own.sensors.iter().map(|sensor| &sensor.name)));
    let odd = text::list(super::compare::unshared(&before, &now));
    found.extend(
        (!odd.is_empty()).then(|| format!("Only one visit has {odd}, so their regions average other sensors.")),
    );
    if unit(earlier) != unit(later) {
        found.push("The visits are not known to be in one unit, so absolute values are not compared.".into());
    }
    let [before, now] = [earlier, later].map(|own| own.applied.epoch_seconds());
    if (before / now - 1.0).abs() > 0.01 {
        let [before, now] = [before, now].map(text::number);
        found.push(format!(
            "Their epochs last {before} s and {now} s, and entropies and spectra depend on that length."
        ));
    }
    found
}

/// A region's mean in each kept epoch.
fn course(Outcome { summary, detail }: &Outcome, measure: &Heading, region: &str) -> Option<Vec<f64>> {
    let series = summary.series_like(measure)?;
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
        let [of_epochs, variances, counts] =
            [mean, sample_variance, effective_count].map(|of| courses.each_ref().map(|values| of(values)));
        let value = |visit: &Outcome| {
            let is_it = |site: &&SiteValue| site.name == region && site.level != Level::Channel;
            Some(visit.summary.series_like(heading)?.sites.iter().find(is_it)?.value)
        };
        // A share of the mean spectrum is not the mean of the epochs' shares: a large epoch counts for more in it.
        let means = [value(earlier)?, value(later)?];
        let (step, (t, degrees)) = (means[1] - means[0], welch(of_epochs[1] - of_epochs[0], variances, counts));
        let p = if t * step > 0.0 { t_two_sided(t, degrees) } else { 1.0 };
        Some(Change { heading, region, means, size: step / mean(&variances).sqrt(), p })
            .filter(|change| change.size.is_finite())
    };
    let headings = later
        .summary
        .series
        .iter()
        .filter(|series| series.at(crate::study::Level::Channel).next().is_some())
        .map(|series| &series.heading)
        .filter(|heading| !heading.is_minor() && heading.family != crate::measures::Family::Stationarity)
        .filter(|heading| unit(&earlier.summary) == unit(&later.summary) || !is_absolute(&heading.unit));
    Ok(headings
        .flat_map(|heading| later.summary.regions.iter().filter_map(move |(region, _)| change(heading, region)))
        .collect())
}
