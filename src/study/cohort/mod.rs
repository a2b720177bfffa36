//! Who each recording belongs to, and the recordings' values gathered by subject.

pub mod checks;
pub mod codes;
pub mod participants;
pub mod propose;

use super::{Heading, Level, SiteValue, Summary, design};
use crate::formats::sheet;
use crate::measures::is_absolute;
use crate::notice::Notice;
use crate::numeric::mean_of;
use crate::problem::{Warning, warning};
use crate::recording::{Channel, Unit, labels};
use crate::text;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};

/// A recording's place in the study. Empty means not given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Member {
    pub recording: String,
    pub subject: String,
    pub group: String,
    pub condition: String,
    pub covariates: BTreeMap<String, String>,
}

#[derive(Clone)]
pub struct Subject {
    pub name: String,
    pub group: String,
    pub covariates: BTreeMap<String, String>,
    /// Indices among the recordings, by condition.
    pub recordings: Vec<Vec<usize>>,
}

/// One measure in one band, for every subject.
pub struct Feature {
    pub heading: Heading,
    pub sites: Vec<(String, Level)>,
    /// By condition, site and subject; NaN where missing.
    pub values: Vec<Vec<Vec<f64>>>,
}

impl Feature {
    pub(crate) fn has_values(&self, subject: usize, condition: usize) -> bool {
        self.values[condition].iter().any(|subjects| subjects[subject].is_finite())
    }

    /// For a graph's or the microstates' values, which belong to no channel, the one level that they have.
    pub(crate) fn only_level(&self) -> Option<Level> {
        let (_, level) = self.sites.first().filter(|_| self.heading.family != crate::measures::Family::Pairs)?;
        (*level != Level::Channel).then_some(*level)
    }

    pub fn at(&self, level: Level) -> Vec<usize> {
        (0..self.sites.len()).filter(|&site| self.sites[site].1 == level).collect()
    }
}

pub struct Cohort<'a> {
    pub recordings: &'a [(Member, Summary)],
    pub subjects: Vec<Subject>,
    /// Controls last.
    pub groups: Vec<String>,
    pub conditions: Vec<String>,
    pub features: Vec<Feature>,
    /// Of all recordings, each once.
    pub sensors: Vec<Channel>,
    /// Who is left out of the statistics, and why.
    pub warnings: Vec<Warning>,
}

/// In order of first appearance.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    items.into_iter().fold(Vec::new(), |mut seen, item| {
        if !seen.contains(&item) {
            seen.push(item);
        }
        seen
    })
}

/// Whether a whole word of its name says so. [`design::controls`] says which of a study's groups is the controls.
pub fn is_control(group: &str) -> bool {
    design::words::names_a_baseline(group)
}

/// A sensor's name without what differs between files, so that `Fp1.` and `EEG FP1-REF` are one site.
pub(super) fn site_key(name: &str, summary: &Summary) -> String {
    if labels::is_between_sites(name) && labels::is_bipolar(&summary.sensors) {
        return labels::derivation(name);
    }
    let electrode = labels::electrode(name);
    let namesakes = summary.sensors.iter().filter(|sensor| labels::electrode(&sensor.name) == electrode);
    let is_site = crate::recording::positions::of_electrode(&electrode).is_some()
        && namesakes.filter(|sensor| sensor.position.is_some()).count() == 1;
    if is_site { electrode } else { name.to_lowercase() }
}

/// The included recordings' sensors, each once, and for each recording the places of its own among them.
fn sensors(recordings: &[(Member, Summary)], included: &[usize]) -> (Vec<Channel>, HashMap<usize, Vec<usize>>) {
    let (mut all, mut places, mut known, mut keys) = (Vec::new(), HashMap::new(), HashMap::new(), HashMap::new());
    for &index in included {
        let summary = &recordings[index].1;
        let own: Vec<&str> = summary.sensors.iter().map(|sensor| sensor.name.as_str()).collect();
        let keys: &Vec<String> =
            keys.entry(own.clone()).or_insert_with(|| own.iter().map(|name| site_key(name, summary)).collect());
        let place = |(sensor, key): (&Channel, &String)| {
            let place = *known.entry(key.clone()).or_insert(all.len());
            match all.get_mut(place) {
                None => all.push(sensor.clone()),
                // Values are shown in the known unit, whichever recording came first.
                Some(Channel { unit: unit @ Unit::Unknown, .. }) => *unit = sensor.unit.clone(),
                Some(_) => {}
            }
            place
        };
        places.insert(index, summary.sensors.iter().zip(keys).map(place).collect());
    }
    (all, places)
}

impl<'a> Cohort<'a> {
    /// A subject's recordings in one condition are averaged, so that the subject counts once. `files` numbers the file
    /// that each recording is from. The conditions are in the order of the recipe's `events`, and else of their names.
    pub(crate) fn of(
        recordings: &'a [(Member, Summary)],
        files: &[usize],
        chosen_controls: Option<&str>,
        events: &[&str],
    ) -> Self {
        let described: Vec<_> = recordings
            .iter()
            .map(|(member, summary)| checks::Described::of(member, &summary.facts, summary.applied.rate))
            .collect();
        let (included, notices) = checks::judge(&described, files);
        let warnings = notices.iter().map(Notice::warning).collect();
        let members = || included.iter().map(|&index| (index, &recordings[index].0));
        let mut conditions = distinct(members().map(|(_, member)| member.condition.clone()));
        let event_of = |condition: &str| {
            let named = events.iter().position(|label| *label == condition);
            named.or_else(|| events.iter().position(|label| condition.ends_with(&format!(" {label}"))))
        };
        conditions.sort_by_key(|condition| (event_of(condition), condition.clone()));
        let mut subjects: Vec<Subject> = Vec::new();
        for (index, member) in members() {
            let place = subjects.iter().position(|subject| subject.name == member.subject).unwrap_or_else(|| {
                let (name, group, covariates) =
                    (member.subject.clone(), member.group.clone(), member.covariates.clone());
                subjects.push(Subject { name, group, covariates, recordings: vec![Vec::new(); conditions.len()] });
                subjects.len() - 1
            });
            let condition = conditions.iter().position(|own| *own == member.condition).expect("each is listed");
            subjects[place].recordings[condition].push(index);
        }
        let groups = design::in_order(distinct(subjects.iter().map(|subject| subject.group.clone())), chosen_controls);
        let mut cohort =
            Self { recordings, subjects, groups, conditions, features: Vec::new(), sensors: Vec::new(), warnings };
        cohort.sensors = sensors(recordings, &included).0;
        cohort.gather(&included, |_, _, _, site| site.value);
        cohort
    }

    /// The same subjects with other values, each by the places of its recording, series and site.
    pub(crate) fn with_values(&self, value: impl Fn(usize, usize, usize) -> f64) -> Self {
        let mut cohort = Self {
            recordings: self.recordings,
            subjects: self.subjects.clone(),
            groups: self.groups.clone(),
            conditions: self.conditions.clone(),
            features: Vec::new(),
            sensors: self.sensors.clone(),
            warnings: Vec::new(),
        };
        cohort.gather(&self.included(), |recording, series, site, _| value(recording, series, site));
        cohort
    }

    /// The places of the recordings that are compared.
    pub(crate) fn included(&self) -> Vec<usize> {
        let mut included: Vec<usize> = self.subjects.iter().flat_map(|own| own.recordings.concat()).collect();
        included.sort();
        included
    }

    /// For each recording that is compared, the places of its sensors among the cohort's.
    pub(crate) fn sensor_places(&self) -> HashMap<usize, Vec<usize>> {
        sensors(self.recordings, &self.included()).1
    }

    /// Whether any measure has a value for a subject under a condition.
    pub(crate) fn has_values(&self, subject: usize, condition: usize) -> bool {
        self.features.iter().any(|feature| feature.has_values(subject, condition))
    }

    /// The recordings of unknown unit, if others have a known one.
    pub(crate) fn of_unknown_unit(&self) -> Vec<usize> {
        let is_unknown =
            |&index: &usize| self.recordings[index].1.sensors.iter().any(|sensor| sensor.unit == Unit::Unknown);
        let (unknown, known): (Vec<usize>, Vec<usize>) = self.included().into_iter().partition(is_unknown);
        if known.is_empty() { Vec::new() } else { unknown }
    }

    fn gather(&mut self, included: &[usize], value: impl Fn(usize, usize, usize, &SiteValue) -> f64) {
        let (sensor_places, unscaled) = (self.sensor_places(), self.of_unknown_unit());
        let all_series = || included.iter().flat_map(|&index| &self.recordings[index].1.series);
        for (measure, band) in distinct(all_series().map(|series| (&series.heading.measure, &series.heading.band))) {
            let (mut sites, mut places, mut heading) = (Vec::new(), HashMap::new(), None);
            let mut cells: Vec<Vec<Vec<(f64, f64)>>> = vec![Vec::new(); self.conditions.len()];
            for (subject, condition) in (0..self.subjects.len())
                .flat_map(|subject| (0..self.conditions.len()).map(move |condition| (subject, condition)))
            {
                for &index in &self.subjects[subject].recordings[condition] {
                    let Some((number, series)) = self.recordings[index]
                        .1
                        .series
                        .iter()
                        .enumerate()
                        .find(|(_, series)| series.heading.measure == *measure && series.heading.band == *band)
                    else {
                        continue;
                    };
                    heading.get_or_insert_with(|| series.heading.clone());
                    let is_comparable = !(is_absolute(&series.heading.unit) && unscaled.contains(&index));
                    for (row, site) in series.sites.iter().enumerate() {
                        let name = if site.level == Level::Channel {
                            &self.sensors[sensor_places[&index][row]].name
                        } else {
                            &site.name
                        };
                        let place = *places.entry((name, site.level as u8)).or_insert_with(|| {
                            sites.push((name.clone(), site.level));
                            cells.iter_mut().for_each(|cells| cells.push(vec![(0.0, 0.0); self.subjects.len()]));
                            sites.len() - 1
                        });
                        let (sum, count) = &mut cells[condition][place][subject];
                        let value = value(index, number, row, site);
                        if value.is_finite() && is_comparable {
                            (*sum, *count) = (*sum + value, *count + 1.0);
                        }
                    }
                }
            }
            let means = |cells: Vec<Vec<(f64, f64)>>| {
                cells.into_iter().map(|row| row.into_iter().map(|(sum, count)| sum / count).collect()).collect()
            };
            self.features.extend(heading.map(|heading| Feature {
                heading,
                sites,
                values: cells.into_iter().map(means).collect(),
            }));
        }
        let absolute =
            self.features.iter().map(|feature| &feature.heading).filter(|heading| is_absolute(&heading.unit));
        let absolute = distinct(absolute.map(|heading| &heading.measure));
        if !absolute.is_empty() && !unscaled.is_empty() {
            self.warnings.push(warning!(
                "The unit of {} is unknown, so {} is not compared with that of the recordings whose unit is known. Give the unit.",
                text::list(unscaled.iter().map(|&index| &self.recordings[index].0.recording)),
                text::list(absolute)
            ));
        }
    }

    pub fn is_simulated(&self) -> bool {
        self.recordings.iter().any(|(_, summary)| summary.facts.is_simulated())
    }

    /// The subjects of a group.
    pub fn members_of(&self, group: &str) -> Vec<usize> {
        (0..self.subjects.len()).filter(|&subject| self.subjects[subject].group == group).collect()
    }

    /// A column of the participants table, for each subject. Where it differs between visits, the first one's.
    pub fn covariate(&self, name: &str) -> Vec<Option<&str>> {
        self.subjects.iter().map(|subject| cell(&subject.covariates, name)).collect()
    }

    /// The same at the subjects' visits in one condition.
    pub fn covariate_in(&self, name: &str, condition: usize) -> Vec<Option<&str>> {
        let of_visit = |subject: &'_ Subject| subject.recordings[condition].first().copied();
        self.subjects.iter().map(|subject| cell(&self.recordings[of_visit(subject)?].0.covariates, name)).collect()
    }

    /// [`Self::covariate`] as numbers, with NaN for what is missing or not a number.
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        as_numbers(self.covariate(name))
    }

    pub fn numbers_in(&self, name: &str, condition: usize) -> Vec<f64> {
        as_numbers(self.covariate_in(name, condition))
    }

    /// Something of each subject's recordings, averaged over all of them.
    pub fn per_subject(&self, value: impl Fn(&Summary) -> f64) -> Vec<f64> {
        let mean = |subject: &Subject| {
            mean_of(subject.recordings.iter().flatten().map(|&index| value(&self.recordings[index].1)))
        };
        self.subjects.iter().map(|subject| mean(subject).unwrap_or(f64::NAN)).collect()
    }
}

fn cell<'a>(covariates: &'a BTreeMap<String, String>, name: &str) -> Option<&'a str> {
    let wanted = sheet::key(name);
    covariates.iter().find(|(key, _)| sheet::key(key) == wanted).map(|(_, cell)| cell.as_str())
}

fn as_numbers(cells: Vec<Option<&str>>) -> Vec<f64> {
    cells.into_iter().map(|cell| cell.and_then(sheet::number).unwrap_or(f64::NAN)).collect()
}
