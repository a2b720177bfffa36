//! A study at a glance: each result with its effect, its checks and its sentences, for the page to explore from.

use super::responses::FoundClusters;
use super::sides::Compared;
use super::summary::{self, compared, measure_name};
use super::wording;
use crate::figures::forest::{Forest, ForestPanel, ForestRow};
use crate::findings::leads::Lead;
use crate::findings::{Conclusions, Tested};
use crate::measures::{Band, Family, Form, Placing, meaning};
use crate::study::cohort::distinct;
use serde::{Deserialize, Serialize};

pub(super) const FOREST_CAPTION: &str = "Each measure's effect, with its 95% interval, at the site where it is strongest. \
    That choice makes it look larger than it is. Filled points have corrected p < 0.05.";

#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Overview {
    /// What a reader must know before any result: the tests that did not run, and then what is doubtful in the data.
    pub cautions: Vec<String>,
    /// The results in the order of their p, and then the measures that no test took.
    pub topics: Vec<Topic>,
    pub forest: Forest,
    pub forest_caption: String,
}

/// One measure in one band, with its result if it was tested.
#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Topic {
    /// Its place among the cohort's features.
    pub feature: usize,
    pub label: String,
    /// Stays the same when other measures come and go.
    pub key: String,
    /// What high and low values mean.
    pub meaning: String,
    pub band: String,
    /// In hertz, if the band is named by its edges.
    pub range: Option<[f64; 2]>,
    pub is_of_pairs: bool,
    pub form: Form,
    /// It has values at sites, as a waveform and the maps of microstates have not.
    pub has_sites: bool,
    pub is_of_channels: bool,
    /// Its channels are parcels of the cortex.
    pub has_sources: bool,
    pub outcome: Option<TopicResult>,
}

#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct TopicResult {
    pub compared: Compared,
    pub strongest_site: String,
    /// As the report's summary has them: the result, and then its checks.
    pub sentences: Vec<String>,
    pub sites: Vec<SiteResult>,
    pub clusters: Option<FoundClusters>,
}

#[derive(Clone, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SiteResult {
    pub site: String,
    /// The effect, the p and the test.
    pub words: String,
    pub is_significant: bool,
}

/// At each site, the lead's own row, or else that of another test of the same question with the same covariates.
fn sites(all: &Conclusions, lead: &Lead) -> Vec<SiteResult> {
    let asks_the_same = |family: &&[Tested]| {
        (family[0].feature, &family[0].covariates) == (Some(lead.feature), &lead.best.covariates)
            && family[0].comparison().is_some_and(|question| question.is_like(lead.question))
    };
    let rows = [lead.family].into_iter().chain(all.inference.families().into_iter().filter(asks_the_same)).flatten();
    let mut seen = std::collections::HashSet::new();
    let result = |row: &Tested| SiteResult {
        site: row.site.clone(),
        words: row.why_undefined().map_or_else(|| summary::numbers(row), |why| format!("no result, since {why}")),
        is_significant: row.is_significant(),
    };
    rows.filter(|row| row.is_at_a_site() && seen.insert(&row.site)).map(result).collect()
}

pub(super) fn forest(all: &Conclusions) -> Forest {
    let heading = |lead: &Lead| {
        let adjusted = summary::adjusted_for(lead.best);
        (compared(all.cohort, lead.best) + adjusted.trim_end_matches(','), lead.best.effect.map(|effect| effect.kind))
    };
    let headings = Vec::from_iter(all.leads.iter().map(heading));
    let panel = |own: &(String, Option<&str>)| {
        let row = |(topic, lead): (usize, &Lead)| ForestRow {
            topic,
            label: measure_name(all.cohort, lead.feature),
            site: lead.best.site.clone(),
            test: lead.best.definition.title.into(),
            effect: lead.best.effect.map_or([f64::NAN; 3], |effect| [effect.value, effect.low, effect.high]),
            p: wording::p(lead.best.p_corrected),
            is_significant: lead.is_finding(),
            checked: summary::checked(all, lead),
        };
        let rows = all.leads.iter().enumerate().filter(|(topic, _)| headings[*topic] == *own).map(row).collect();
        ForestPanel::new(own.0.clone(), own.1.map_or("No effect size".into(), str::to_owned), rows)
    };
    Forest { panels: distinct(&headings).into_iter().map(panel).collect() }
}

impl Overview {
    pub(super) fn new(all: &Conclusions, cautions: Vec<String>) -> Self {
        let topic = |feature: usize, lead: Option<&Lead>| {
            let heading = &all.cohort.features[feature].heading;
            let outcome = lead.map(|lead| TopicResult {
                compared: Compared::of(lead.question),
                strongest_site: lead.best.site.clone(),
                sentences: summary::sentences(all, lead),
                sites: sites(all, lead),
                clusters: FoundClusters::of(lead),
            });
            let question = lead.map_or(String::new(), |lead| compared(all.cohort, lead.best));
            Topic {
                feature,
                label: measure_name(all.cohort, feature),
                key: [&heading.measure, &heading.band, &question].map(String::as_str).join("/"),
                meaning: wording::about(
                    &all.cohort.sensors,
                    meaning(all.recipe.measures[heading.entry].definition, &heading.detail),
                ),
                band: heading.band.clone(),
                range: Band::of_range(&heading.band).map(|band| [band.low, band.high]),
                is_of_pairs: heading.family == Family::Pairs,
                form: all.recipe.form_of(heading),
                has_sites: !all.cohort.features[feature].sites.is_empty(),
                is_of_channels: all.recipe.placing(heading) == Placing::Channels,
                has_sources: all.recipe.has_sources(),
                outcome,
            }
        };
        let is_untested = |&feature: &usize| {
            let own = &all.cohort.features[feature];
            !own.heading.is_minor() && all.leads.iter().all(|lead| lead.feature != feature)
        };
        let untested = (0..all.cohort.features.len()).filter(is_untested).map(|feature| topic(feature, None));
        let topics = all.leads.iter().map(|lead| topic(lead.feature, Some(lead))).chain(untested).collect();
        let cautions = all.inference.left_out.iter().map(ToString::to_string).chain(cautions);
        let cautions = distinct(summary::of_one_person(all).into_iter().chain(cautions));
        Self { cautions, topics, forest: forest(all), forest_caption: FOREST_CAPTION.into() }
    }
}
