//! Summary statistics of a cohort's controls: no names and nobody's own values. docs/clinical.md has the format.

use crate::numeric::{extent, median, present};
use crate::problem::{Problem, Result};
use crate::recording::{ChannelKind, Unit, labels};
use crate::statistics::single_case::{self, FEWEST_CONTROLS, Norm};
use crate::study::cohort::{Feature, distinct};
use crate::study::recipe::DesignKey;
use crate::study::{Cohort, Heading, Level, Recipe, design};
use crate::text;
use serde::{Deserialize, Serialize};

const FORMAT: &str = "entrospect-reference";
const VERSION: u64 = 2;
const FEWEST_WITH_AGES: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reference {
    format: String,
    version: u64,
    /// As TOML.
    pub recipe: String,
    pub subjects: usize,
    /// Rounded outwards to whole years, if the norms depend on age.
    pub ages: Option<(f64, f64)>,
    /// As analysed.
    pub rate: f64,
    pub channels: Vec<(String, ChannelKind)>,
    /// See [`labels::referencing`].
    pub referencing: Option<String>,
    pub noise_reduction: Option<String>,
    pub median_epochs: f64,
    pub is_simulated: bool,
    pub measures: Vec<Norms>,
    /// The group that it was built from, if that has a name. Version 1 has neither this nor the next.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    group: Option<String>,
    /// Of the signal, as [`Unit::customary`] names it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) unit: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Norms {
    pub measure: String,
    pub band: String,
    /// Of the Box–Cox transform: 1 is none, and 0 the logarithm.
    pub power: f64,
    pub sites: Vec<(String, Level, Norm)>,
}

impl Reference {
    /// The group that a reference is made of: the one that is named, or else the only one, or else the study's controls.
    pub fn group_of<'a>(cohort: &'a Cohort, recipe: &Recipe, named: Option<&str>) -> Result<&'a str> {
        if let ([only], None) = (&cohort.groups[..], named) {
            return Ok(only);
        }
        let named = named.or(recipe.design_key(DesignKey::Controls));
        let groups = || cohort.groups.iter().map(String::as_str);
        groups().find(|group| Some(*group) == named).or(design::controls(&cohort.groups, named)).ok_or_else(|| {
            match named {
                Some(named) => Problem::new(
                    "The cohort has no such group of controls",
                    format!("Name the group of controls. {}", text::suggestion(named, groups())),
                ),
                None => Problem::new(
                    format!(
                        "The names do not tell which of {} is the controls",
                        text::list(groups().map(text::quoted))
                    ),
                    "Name the group of controls.",
                ),
            }
        })
    }

    pub fn of(cohort: &Cohort, recipe: &Recipe, group: Option<&str>, condition: Option<&str>) -> Result<Self> {
        super::refuse_sources(&cohort.sensors)?;
        let place = cohort
            .conditions
            .iter()
            .position(|own| condition.map_or(cohort.conditions.len() == 1, |named| named == own));
        let condition = place.ok_or_else(|| {
            Problem::new("A reference is of one condition", format!("Name one of {}.", text::list(&cohort.conditions)))
        })?;
        let group = Self::group_of(cohort, recipe, group)?;
        let mut subjects = cohort.members_of(group);
        subjects.retain(|&subject| !cohort.subjects[subject].recordings[condition].is_empty());
        let all_ages = cohort.numbers_in("age", condition);
        let aged: Vec<usize> = subjects.iter().copied().filter(|&subject| all_ages[subject].is_finite()).collect();
        let (youngest, oldest) = extent(aged.iter().map(|&subject| all_ages[subject]));
        let has_ages = aged.len() >= FEWEST_WITH_AGES && aged.len() * 5 >= subjects.len() * 4 && oldest > youngest;
        let subjects = if has_ages { aged } else { subjects };
        if subjects.len() < FEWEST_CONTROLS {
            let cause =
                format!("A reference needs at least {FEWEST_CONTROLS} controls, and there are {}", subjects.len());
            return Err(Problem::new(cause, "Add recordings, or correct the groups."));
        }
        let ages: Option<Vec<f64>> = has_ages.then(|| subjects.iter().map(|&subject| all_ages[subject]).collect());
        let norms = |feature: &Feature| {
            let sites: Vec<Vec<f64>> = feature.values[condition]
                .iter()
                .map(|values| subjects.iter().map(|&subject| values[subject]).collect())
                .collect();
            let power = single_case::best_power(&sites, ages.as_deref());
            let site = |((name, level), values): (&(String, Level), &Vec<f64>)| {
                Some((name.clone(), *level, Norm::fit(values, ages.as_deref(), power)?))
            };
            Norms {
                measure: feature.heading.measure.clone(),
                band: feature.heading.band.clone(),
                power,
                sites: feature.sites.iter().zip(&sites).filter_map(site).collect(),
            }
        };
        // Microstates are of the cohort's own maps, which a reference does not hold.
        let has_norms = |Feature { heading, sites, .. }: &&Feature| {
            !heading.is_minor() && !sites.is_empty() && recipe.form_of(heading) != crate::measures::Form::Microstates
        };
        let summaries: Vec<_> = subjects
            .iter()
            .flat_map(|&subject| &cohort.subjects[subject].recordings[condition])
            .map(|&index| &cohort.recordings[index].1)
            .collect();
        let shared = |values: Vec<Option<String>>| {
            Some(distinct(values)).filter(|values| values.len() == 1).and_then(|mut values| values.pop()?)
        };
        // Where some units are known, the cohort has no absolute values of the other recordings.
        let units = summaries.iter().filter_map(|summary| Some(&summary.sensors.first()?.unit));
        let unit = units.min_by_key(|unit| **unit == Unit::Unknown).map(|unit| unit.customary().0.to_owned());
        Ok(Self {
            group: Some(group.to_owned()).filter(|name| !name.is_empty()),
            unit,
            format: FORMAT.into(),
            version: VERSION,
            recipe: recipe.without_design().toml(),
            subjects: subjects.len(),
            ages: has_ages.then(|| (youngest.floor(), oldest.ceil())),
            rate: summaries[0].applied.rate,
            channels: summaries[0].sensors.iter().map(|sensor| (sensor.name.clone(), sensor.kind)).collect(),
            referencing: shared(summaries.iter().map(|summary| labels::referencing(&summary.sensors)).collect()),
            noise_reduction: shared(summaries.iter().map(|summary| summary.facts.noise_reduction.clone()).collect()),
            median_epochs: median(&present(summaries.iter().map(|summary| summary.quality.kept as f64))),
            is_simulated: cohort.is_simulated(),
            measures: cohort.features.iter().filter(has_norms).map(norms).collect(),
        })
    }

    pub(super) fn norms_of(&self, heading: &Heading) -> Option<&Norms> {
        self.measures.iter().find(|norms| (&norms.measure, &norms.band) == (&heading.measure, &heading.band))
    }

    pub fn text(&self) -> String {
        serde_json::to_string(self).expect("plain data") + "\n"
    }

    pub fn recognises(head: &[u8]) -> bool {
        memchr::memmem::find(&head[..head.len().min(256)], FORMAT.as_bytes()).is_some()
    }

    pub fn read(bytes: &[u8]) -> Result<Self> {
        let damaged = |why: &dyn std::fmt::Display| {
            Problem::new(format!("the reference is damaged ({why})"), "Open another copy, or build it again.")
        };
        let text = crate::formats::text_of(bytes).filter(|_| Self::recognises(bytes));
        let text =
            text.ok_or_else(|| Problem::new("this is not a reference", "Give a file that Entrospect saved as one."))?;
        let value: serde_json::Value = serde_json::from_str(&text).map_err(|why| damaged(&why))?;
        if let Some(version) = value["version"].as_u64().filter(|&version| version > VERSION) {
            let cause =
                format!("the reference is of version {version}, and this Entrospect reads up to version {VERSION}");
            return Err(Problem::new(cause, "Open it with the Entrospect that saved it, or a newer one."));
        }
        let reference: Self = serde_json::from_value(value).map_err(|why| damaged(&why))?;
        Recipe::parse("", &reference.recipe).map_err(|problem| damaged(&problem.cause))?;
        Ok(reference)
    }

    /// What a person's recording is processed by.
    pub fn recipe(&self) -> Result<Recipe> {
        Ok(super::with_time_courses(&self.own_recipe()?))
    }

    /// As [`Self::recipe`], without the time courses that only two visits need.
    pub(crate) fn own_recipe(&self) -> Result<Recipe> {
        Recipe::parse("The reference's recipe", &self.recipe)
    }

    pub fn description(&self) -> String {
        let ages =
            self.ages.map_or(" with no ages".into(), |(youngest, oldest)| format!(" aged {youngest} to {oldest}"));
        let kind = if self.channels.iter().all(|(_, kind)| *kind == ChannelKind::Eeg) { "EEG" } else { "MEG" };
        let title = self.recipe().map_or(String::new(), |recipe| recipe.title().to_owned());
        let who = text::count(self.subjects, if self.is_simulated { "simulated control" } else { "control" });
        let group =
            self.group.as_ref().map_or(String::new(), |name| format!("from the group {}, ", text::quoted(name)));
        format!(
            "{group}{who}{ages}; {} {kind} channels at {}; recipe {}",
            self.channels.len(),
            text::hertz(self.rate),
            text::quoted(&title)
        )
    }
}
