//! The strongest links of each side's mean graph, or of its mean of a measure of pairs.

use super::details::Details;
use super::heads::Quantity;
use super::moments::over_subjects;
use super::{Draft, kinds};
use crate::figures::circle::CIRCLE_KEY;
use crate::figures::network::{Network, Networks};
use crate::figures::{Chart, Palette, Scale};
use crate::measures::{Form, graph, pairs};
use crate::problem::Result;
use crate::recording::Channel;
use crate::sources::parcels;
use crate::study::Level;

/// More would hide each other.
const MOST_LINKS: usize = 120;

/// With its caption. `None` without positions.
pub(super) fn chart(details: &Details, feature: usize) -> Result<Option<(String, Chart)>> {
    let &Details { cohort, recipe, outcome, sides, .. } = details;
    let heading = &cohort.features[feature].heading;
    let (settings, kind, count) =
        (&recipe.measures[heading.entry].settings, kinds(&cohort.sensors)[0].kind, cohort.sensors.len());
    let is_graph = recipe.form_of(heading) == Form::Graph;
    let placed = |row: usize| Some((row, cohort.sensors[row].position.filter(|_| cohort.sensors[row].kind == kind)?));
    let (nodes, places) = (Vec::from_iter((0..count).filter_map(placed)), cohort.sensor_places());
    let square = |recording: usize| {
        let (outcome, rows, mut square) = (outcome(recording)?, &places[&recording], vec![f64::NAN; count * count]);
        let own = outcome.summary.series_like(heading).map(|series| &series.heading);
        let sites = own.and_then(|own| match is_graph {
            true => graph::pairs_of(&outcome.detail.measured[own.entry].outputs, own.output),
            false => Some(outcome.detail.sites(own)),
        });
        for ((a, b), site) in pairs::all(rows.len()).zip(sites.unwrap_or_default()) {
            square[rows[a].min(rows[b]) * count + rows[a].max(rows[b])] = site.value;
        }
        Ok(square)
    };
    let density = settings.range("densities").map_or(1.0, |(least, _)| least);
    let shown = ((density * pairs::count(nodes.len()) as f64).round() as usize).min(MOST_LINKS);
    if shown == 0 {
        return Ok(None);
    }
    let mut networks = Vec::new();
    for side in sides {
        let means = over_subjects(cohort, side, count * count, square)?;
        let link = |(a, b): (usize, usize)| (a, b, means[nodes[a].0 * count + nodes[b].0].mean());
        let mut links = Vec::from_iter(pairs::all(nodes.len()).map(link).filter(|link| link.2 > 0.0));
        links.sort_by(|a, b| a.2.total_cmp(&b.2));
        links.drain(..links.len().saturating_sub(shown));
        networks.push(Network {
            title: if cohort.recordings.len() == 1 { String::new() } else { side.name.clone() },
            links,
        });
    }
    let name = if is_graph { format!("{}, {}", graph::edges(settings).title, heading.band) } else { heading.label() };
    let key = if parcels::are_parcels(&cohort.sensors) {
        strongest(&networks, &cohort.sensors) + " " + CIRCLE_KEY
    } else {
        String::new()
    };
    let chart = Chart::Networks(Networks {
        nodes: nodes.iter().map(|&(row, position)| (cohort.sensors[row].name.clone(), position)).collect(),
        scale: Scale::over(networks.iter().flat_map(|own| &own.links).map(|link| link.2), Palette::Sequential, ""),
        networks,
        bar_label: Quantity { name, unit: String::new(), kind }.label(),
    });
    let of = match () {
        _ if cohort.recordings.len() == 1 => "",
        _ if is_graph => " on average. Each recording has its own graph, and no link was tested",
        _ => " on average. No test of single pairs is shown",
    };
    Ok(Some((format!("Up to {shown} of the strongest links{of}.{key}"), chart)))
}

/// A circle has no room for its parcels' names.
fn strongest(networks: &[Network], parcels: &[Channel]) -> String {
    let links = networks.iter().flat_map(|own| &own.links);
    links.max_by(|a, b| a.2.total_cmp(&b.2)).map_or(String::new(), |&(a, b, _)| {
        let [a, b] = [a, b].map(|row| super::wording::site(&parcels[row].name, Level::Channel));
        format!(" The strongest joins {a} and {b}.")
    })
}

#[cfg(any(test, target_arch = "wasm32"))]
pub(super) const FOLLOWS_STRENGTH: &str =
    "If the points lie along one line, this value says little beyond the strength.";

/// Each subject's value over the whole head, against their mean strength in that band.
#[cfg(any(test, target_arch = "wasm32"))]
pub(super) fn against_strength(&Details { cohort, sides, .. }: &Details, feature: usize) -> Option<Chart> {
    use crate::figures::lines::{Line, Plot};
    use crate::study::cohort::Feature;

    let own = &cohort.features[feature];
    let is_strength = |other: &&Feature| {
        let [wanted, other] = [&own.heading, &other.heading];
        (other.entry, &other.band) == (wanted.entry, &wanted.band) && graph::strength_of(other.output) == other.output
    };
    let strength = cohort.features.iter().find(is_strength)?;
    let (x, y) = (*strength.at(Level::All).first()?, *own.at(Level::All).first()?);
    let line = |side: &super::sides::Side| {
        let strengths = side.dots(cohort, strength, x).into_iter().map(|dot| dot.value);
        Line { name: side.name.clone(), dots: strengths.zip(side.dots(cohort, own, y)).collect(), ..Line::default() }
    };
    let plot = Plot::new("Mean strength (unitless)", &super::axis_label(&own.heading.detail, ""), (260.0, 160.0));
    Some(plot.chart(sides.iter().map(line).collect()))
}

pub(super) fn figure(section: &mut Draft, details: &Details, feature: usize) -> Result<()> {
    let heading = &details.cohort.features[feature].heading;
    if let Some((caption, chart)) = chart(details, feature)? {
        let name = format!("{} {} links", details.recipe.measures[heading.entry].name, heading.band);
        section.figure(&name, format!("{}, {}. {caption}", heading.title, heading.band), chart);
    }
    Ok(())
}
