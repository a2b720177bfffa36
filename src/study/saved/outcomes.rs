//! What a study file keeps of an [`Outcome`], and what is checked when one is read.

use super::super::{Heading, Level, Outcome, Recipe};
use super::stored;
use crate::measures::{Family, Form, Placing, evoked, pairs};
use crate::recording::SIMULATED;
use crate::sources::{SourceFit, parcels};

pub fn encoded(outcome: &Outcome) -> Vec<u8> {
    stored::encode(outcome.clone())
}

pub fn decoded(bytes: &[u8]) -> Option<Outcome> {
    stored::decode(bytes)
}

/// Without the traces that figures show, and without annotations' free text, which can name a person.
pub fn without_samples(mut outcome: Outcome, recipe: &Recipe) -> Outcome {
    outcome.summary.excerpt = Default::default();
    outcome.detail.cleaning.forget_traces();
    let conditions = recipe.annotated_conditions();
    for note in &mut outcome.summary.facts.annotations {
        if note.label != SIMULATED && !conditions.contains(&note.label.as_str()) {
            note.label.clear();
        }
    }
    outcome.lightened()
}

/// Without each trial's cells, which only a study of one person needs.
pub fn without_trials(mut outcome: Outcome, recipe: &Recipe) -> Outcome {
    for (entry, measured) in recipe.measures.iter().zip(&mut outcome.detail.measured) {
        let curves = measured
            .outputs
            .iter_mut()
            .enumerate()
            .filter(|(place, _)| entry.definition.form().curve_of(*place) == Some(*place));
        curves.flat_map(|(_, sites)| sites).for_each(|site| site.marks = Vec::new());
    }
    outcome
}

/// Whether each channel has a whole curve, and for a waveform its variances too.
fn has_whole_curves(Outcome { summary, detail }: &Outcome, recipe: &Recipe, heading: &Heading) -> bool {
    let Some(axes) = recipe.curve_axes(heading, summary.applied.rate) else { return false };
    let is_whole = |output: usize| {
        let sites = detail.measured[heading.entry].outputs.get(output);
        sites.is_some_and(|own| {
            own.len() == summary.sensors.len() && own.iter().all(|site| site.course.len() == axes.points())
        })
    };
    is_whole(heading.output) && (recipe.form_of(heading) != Form::Evoked || is_whole(evoked::VARIANCES))
}

/// Whether the places and lengths that reports rely on hold, as they do in any outcome that this program made.
pub fn is_consistent(outcome @ Outcome { summary, detail }: &Outcome, recipe: &Recipe) -> bool {
    let (sensors, cleaning) = (summary.sensors.len(), &detail.cleaning);
    let fits = |series: &super::super::Series| {
        let heading = &series.heading;
        let placing = recipe.placing(heading);
        let (own, channels) = match placing {
            Placing::Pairs | Placing::OrderedPairs => (pairs::count(sensors), 0),
            Placing::Channels => (sensors, sensors),
            Placing::Unplaced => (sensors, 0),
            Placing::WholeHead | Placing::Classes => (series.sites.len(), 0),
        };
        let sites = detail.measured.get(heading.entry).and_then(|measured| measured.outputs.get(heading.output));
        let entry = recipe.measures.get(heading.entry).filter(|entry| entry.definition.family == heading.family);
        let has_course = entry.is_some_and(|entry| {
            entry.keeps_time_course() || (heading.family == Family::Stationarity && !heading.is_minor())
        });
        entry.is_some()
            && sites.is_some_and(|sites| {
                sites.len() == own && sites.iter().all(|site| !has_course || site.course.len() == detail.epochs.len())
            })
            && series.at(Level::Channel).count() == channels
            && series.sites.iter().take(channels).all(|site| site.level == Level::Channel)
            && (matches!(placing, Placing::Classes | Placing::Unplaced) || series.at(Level::All).next().is_some())
            && (!recipe.is_curve(heading) || has_whole_curves(outcome, recipe, heading))
    };
    let has_electrodes = |fitted: &SourceFit| {
        parcels::are_parcels(&summary.sensors)
            && !fitted.used.is_empty()
            && fitted.used.iter().all(|&row| row < fitted.electrodes.len())
            && fitted.electrodes.iter().all(|electrode| electrode.kind.is_brain())
    };
    let spectra = &summary.spectra;
    sensors > 0
        && crate::formats::possible_rate(summary.applied.rate).is_ok()
        && detail.measured.len() > recipe.measures.len()
        && summary.sensors.iter().all(|sensor| sensor.kind.is_brain())
        && summary.regions.iter().flat_map(|(_, rows)| rows).all(|&row| row < sensors)
        && summary.regions.iter().any(|(name, _)| name == "all")
        && spectra.densities.len() == summary.regions.len()
        && spectra.densities.iter().all(|density| density.len() == spectra.frequencies.len())
        && (cleaning.channels.len(), cleaning.epochs.len()) == (outcome.cleaned_channels().len(), detail.epochs.len())
        && cleaning.source_fit().is_none_or(has_electrodes)
        && cleaning.sources.is_some() == recipe.has_sources()
        && cleaning.suggestions.len() == cleaning.decomposition().components.len()
        && !detail.epochs.is_empty()
        && summary.series.iter().all(fits)
}
