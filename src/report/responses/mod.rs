//! The report's figures of evoked responses and time–frequency maps.

mod averages;
mod charts;

pub(super) use averages::Averages;
#[cfg(any(test, target_arch = "wasm32"))]
pub(super) use charts::Cursor;
pub(crate) use charts::FoundClusters;
pub(super) use charts::Responses;

use super::details::Details;
use super::sides::{Compared, Difference};
use super::{Draft, kinds, wording};
use crate::problem::Result;
use crate::study::curves::CohortCurves;

/// For each difference that a cluster test asked about, or else for that of the only two sides.
pub(super) fn figures(section: &mut Draft, details: &Details, feature: usize) -> Result<()> {
    let &Details { cohort, recipe, outcome, sides, leads } = details;
    let Some(curves) = CohortCurves::new(cohort, recipe, feature, outcome) else { return Ok(()) };
    // The interval in the measure's own title is only that of its single values.
    section.title = curves.heading.title.clone();
    let tested = leads.iter().filter(|lead| lead.feature == feature);
    let mut shown = Vec::from_iter(
        tested.map(|lead| (Compared::of(lead.question).difference(cohort, sides), FoundClusters::of(lead))),
    );
    if shown.is_empty() {
        shown.push((Difference::of_two(sides), None));
    }
    for (number, (difference, clusters)) in shown.iter().enumerate() {
        let averages = Averages::of(&curves, sides, difference.as_ref())?;
        for first in kinds(&cohort.sensors) {
            let name = format!("{} {}", averages.heading.measure, first.kind.name());
            let responses = Responses::new(&averages, &cohort.sensors, first, clusters.as_ref());
            // The sides themselves are shown once.
            let from = if number == 0 { 0 } else { sides.len() };
            let kind =
                if details.recipe.has_sources() { "the sources".into() } else { wording::sensor_kind(first.kind) };
            of_one_kind(section, &responses, &name, &kind, from);
        }
    }
    Ok(())
}

/// `from` is the first of the averages that gets a panel or a figure of its own.
fn of_one_kind(section: &mut Draft, responses: &Responses, name: &str, kind: &str, from: usize) {
    let (cursor, averages) = (responses.strongest(), responses.averages);
    let (label, sensor) = (averages.heading.label(), responses.sensor_name(cursor));
    let picked = responses.about("That sensor was picked for showing the most.");
    if responses.is_waveform() {
        let [lowest, highest] = [|value: f64| -value, |value| value]
            .map(|height: fn(f64) -> f64| responses.described(responses.highest(height)));
        section.paragraphs.push(format!(
            "In {kind}, {} is most negative in {lowest} and most positive in {highest}. These extremes were found by looking, \
             and are no test.",
            averages.all[responses.last()].name
        ));
        if from <= responses.last() {
            let butterfly = responses.butterfly(from..=responses.last(), None);
            section.figure(
                &format!("{name} butterfly"),
                format!("{label}, {kind}: {}.", responses.about("a line for each sensor")),
                butterfly,
            );
        }
        let (caption, chart) = responses.waveforms(cursor.sensor);
        section.figure(&format!("{name} waveforms"), format!("{label} at {sensor}. {picked} {caption}"), chart);
    } else {
        for (which, averaged) in averages.all.iter().enumerate().skip(from) {
            let caption = format!("{label} at {sensor}: {}. {picked}", averaged.name);
            section.figure(
                &format!("{name} {}", averaged.name),
                caption,
                responses.time_frequency(which, cursor.sensor),
            );
        }
    }
    if let Some((caption, chart)) = responses.maps(cursor, 68.0) {
        section.figure(&format!("{name} moment maps"), format!("{label}. {caption}"), chart);
    }
}
