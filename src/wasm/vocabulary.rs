//! The names that the Analysis screen offers to pick from, and which of the recipe's names the study lacks.

use super::wire::{Js, to_js};
use crate::findings::evidence::SLOPE;
use crate::formats::sheet;
use crate::measures::{Context, Family, Placing, Setup};
use crate::prepare::{Applied, Epoch, analysed_position};
use crate::recording::{Channel, ChannelKind, kinds, labels, positions, regions};
use crate::signal::spectrum::{Estimator, Method};
use crate::simulate::examples::cap;
use crate::study::cohort::distinct;
use crate::study::design::words;
use crate::study::quality::traits::TRAITS;
use crate::study::recipe::{CONDITION, Formula, GROUP, MeasureEntry, Term, TestEntry};
use crate::study::{Recipe, drawn_region};
use crate::workspace::Workspace;
use serde::Serialize;
use std::collections::HashSet;
use std::rc::Rc;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
pub struct OfferedChannel {
    /// The shortest name that means it in a recipe.
    name: String,
    kind: ChannelKind,
    /// Whether a recipe can choose it for analysis.
    can_be_analysed: bool,
    /// On a head seen from above with the nose up, as (right, up). The equator has radius 1.
    point: Option<[f64; 2]>,
    /// Where its position puts it, unless the recipe lists that region's channels.
    region: Option<&'static str>,
    connection_region: Option<&'static str>,
}

#[derive(Serialize, Tsify)]
pub struct StudyChannels {
    /// Of all the recordings together, each once.
    channels: Vec<OfferedChannel>,
    /// The 10–20 cap, to show the regions on when there is no recording.
    example: Vec<OfferedChannel>,
    regions: Vec<&'static str>,
    connection_regions: Vec<&'static str>,
}

#[derive(Serialize, Tsify)]
pub struct OfferedName {
    name: String,
    words: String,
}

/// What one of the recipe's tests names.
#[derive(Serialize, Tsify)]
pub struct NamesOfTest {
    /// Of its formula, or else of the full design.
    terms: Vec<String>,
    /// Those in its formula.
    covariates: Vec<String>,
    lacking_groups: Vec<String>,
    lacking_conditions: Vec<String>,
    /// Among its covariates and the columns that it reads.
    lacking_covariates: Vec<String>,
}

#[derive(Serialize, Tsify)]
pub struct Vocabulary {
    /// One for each of the recipe's measures.
    measures: Vec<OfferedName>,
    quality_covariates: Vec<OfferedName>,
    measure_covariates: Vec<OfferedName>,
    /// One for each of the recipe's tests.
    tests: Vec<NamesOfTest>,
}

/// The places among `channels` of those that a name in a recipe means.
#[wasm_bindgen(js_name = channelsMeantBy)]
pub fn channels_meant_by(typed: &str, channels: Vec<String>) -> Vec<u32> {
    let meant = channels.iter().enumerate().filter(|(_, name)| labels::refers_to(typed, name));
    meant.map(|(index, _)| index as u32).collect()
}

pub(super) fn study_channels<R>(workspace: &Workspace<R>) -> Js<StudyChannels> {
    let mut seen: HashSet<&str> = HashSet::new();
    let mut named: HashSet<String> = HashSet::new();
    let mut channels = Vec::new();
    for facts in workspace.tasks().iter().filter_map(|task| workspace.facts(task.recording)) {
        let new: Vec<&Channel> = facts.channels.iter().filter(|channel| seen.insert(channel.name.as_str())).collect();
        let is_chain = !new.is_empty() && labels::is_bipolar(&facts.channels);
        let offers = new.into_iter().map(|channel| offered_channel(channel, is_chain));
        channels.extend(offers.filter(|offer| named.insert(offer.name.to_lowercase())));
    }
    to_js(&StudyChannels {
        channels,
        example: cap().iter().map(|channel| offered_channel(channel, false)).collect(),
        regions: regions::FIVE.to_vec(),
        connection_regions: regions::EIGHT.to_vec(),
    })
}

fn offered_channel(channel: &Channel, is_chain: bool) -> OfferedChannel {
    let sensor = Channel { position: analysed_position(channel, is_chain), ..channel.clone() };
    let short = labels::short_name(&channel.name);
    let name = if labels::refers_to(short, &channel.name) { short } else { channel.name.as_str() };
    OfferedChannel {
        name: name.to_owned(),
        kind: channel.kind,
        can_be_analysed: channel.kind.is_brain() || kinds::could_be_eeg(channel),
        point: sensor.position.map(positions::flattened),
        region: drawn_region(&sensor, |position| Some(regions::of_five(position))),
        connection_region: drawn_region(&sensor, regions::of_eight),
    }
}

pub(super) fn vocabulary<R>(workspace: &Workspace<R>) -> Js<Vocabulary> {
    let recipe = workspace.recipe();
    let offer = |name: &str, words: &str| OfferedName { name: name.to_owned(), words: words.to_owned() };
    let (context, sensors, events) = (typical_context(recipe), cap(), recipe.events());
    let setup = Setup { sensors: &sensors, events: events.as_ref() };
    let mut measure_covariates: Vec<OfferedName> =
        recipe.measures.iter().flat_map(|entry| quantities(entry, &context, &setup)).collect();
    if measure_covariates.iter().all(|own| own.name != SLOPE) {
        measure_covariates.push(offer(SLOPE, "the slope of the spectrum"));
    }
    let columns: Vec<String> = workspace.covariates().iter().map(|column| sheet::key(&column.name)).collect();
    let is_column = |name: &str| columns.contains(&sheet::key(name));
    let is_covariate = |name: &str| {
        let is_quantity = |own: &OfferedName| {
            name.strip_prefix(own.name.as_str()).is_some_and(|site| site.is_empty() || site.starts_with('.'))
        };
        is_column(name)
            || TRAITS.iter().any(|own| own.column == name)
            || measure_covariates.iter().any(is_quantity)
            || recipe.measures.iter().any(|entry| has_minor_quantities(entry) && name.starts_with(entry.name.as_str()))
    };
    let design = workspace.design();
    let of_test = |test: &TestEntry| {
        let settings = &test.settings;
        let absent = |key: &str, known: &[String]| -> Vec<String> {
            let is_absent = |name: &&str| !known.iter().any(|known| words::is_same(known, name));
            settings.names(key).into_iter().filter(is_absent).map(str::to_owned).collect()
        };
        let formula =
            Formula::parse(settings.word("formula")).or_else(|_| Formula::parse(&format!("{GROUP} * {CONDITION}")));
        let formula = formula.expect("the full design is a formula");
        let covariates = formula.covariates();
        let adjusted_for = covariates.iter().map(String::as_str).chain(settings.names("covariates"));
        let read = [settings.word("covariate"), settings.word("with")].into_iter().filter(|name| !name.is_empty());
        let lacking = adjusted_for.filter(|name| !is_covariate(name)).chain(read.filter(|name| !is_column(name)));
        let lacking_covariates: Vec<String> = lacking.map(str::to_owned).collect();
        let added = settings.names("covariates").into_iter().map(str::to_owned);
        NamesOfTest {
            terms: distinct(formula.terms.iter().map(Term::name).chain(added)),
            covariates,
            lacking_groups: absent("groups", &design.groups),
            lacking_conditions: absent("conditions", &design.conditions),
            lacking_covariates,
        }
    };
    let tests: Vec<NamesOfTest> = recipe.tests.iter().map(of_test).collect();
    to_js(&Vocabulary {
        measures: recipe.measures.iter().map(|entry| offer(&entry.name, &entry.title)).collect(),
        quality_covariates: TRAITS.iter().map(|own| offer(own.column, own.words)).collect(),
        measure_covariates,
        tests,
    })
}

/// Grid points, single scales and baselines are too many to offer.
fn has_minor_quantities(entry: &MeasureEntry) -> bool {
    matches!(entry.definition.family, Family::Grid | Family::Multiscale | Family::Stationarity)
}

/// A measure says what it gives only once it is built for a recording, so it is built for an ordinary one.
fn typical_context(recipe: &Recipe) -> Context {
    const RATE: f64 = 512.0;
    const SECONDS: f64 = 4.0;
    let epoch_samples = (RATE * SECONDS) as usize;
    let epoch = |index: u32| Epoch {
        stretch: 0,
        start: u64::from(index) * epoch_samples as u64,
        onset: f64::from(index) * SECONDS,
    };
    Context {
        applied: Applied {
            recorded_rate: RATE,
            rate: RATE,
            band_pass: None,
            notch: None,
            average_reference: false,
            epoch_samples,
        },
        epochs: (0..30).map(epoch).collect(),
        bands: recipe.bands.iter().filter_map(|band| band.at(RATE)).collect(),
        estimator: Rc::new(Estimator::new(Method::Welch { seconds: SECONDS }, epoch_samples, RATE)),
        seed: recipe.seed(),
    }
}

/// What a measure gives, named as a formula names it.
fn quantities(entry: &MeasureEntry, context: &Context, setup: &Setup) -> Vec<OfferedName> {
    if has_minor_quantities(entry) {
        return Vec::new();
    }
    let Ok(measure) = entry.definition.built(&entry.settings, context, setup) else { return Vec::new() };
    let mut offers = Vec::new();
    let is_placed = |(place, _): &(usize, _)| entry.definition.form().placing(*place) != Placing::Unplaced;
    for (_, output) in measure.outputs.iter().enumerate().filter(is_placed) {
        let name = format!("{}{}.{}", entry.name, output.suffix, output.band).trim_end_matches('.').to_owned();
        let mut words = vec![entry.title.as_str(), output.detail.as_str(), output.band.as_str()];
        words.retain(|part| !part.is_empty());
        offers.push(OfferedName { name, words: words.join(", ") });
    }
    offers
}
