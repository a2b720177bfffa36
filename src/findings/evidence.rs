//! All that a test can draw on: the cohort's values, its participants table, and each recording's quality.

use crate::formats::sheet;
use crate::measures::exponent_of;
use crate::numeric::mean_of;
use crate::problem::Result;
use crate::recording::Stated;
use crate::study::cohort::{Feature, distinct};
use crate::study::quality::traits::{self, Reading, Recorded, TRAITS, Trait};
use crate::study::quality::{QualityFigures, QualityNotes};
use crate::study::recipe::{CONDITION, GROUP};
use crate::study::{Cohort, Level, Outcome, Recipe, Summary};
use crate::text;
use std::cell::RefCell;
use std::collections::HashMap;

/// The name under which the spectrum's slope is a covariate and a check, whether or not the recipe measures it.
pub(crate) const SLOPE: &str = "aperiodic_exponent";
pub(crate) const NOT_STATED: &str = "not stated";

/// A subject under one condition, by their places in the cohort.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Visit {
    pub subject: usize,
    pub condition: usize,
}

/// A variable of a model, with a value for each visit.
#[derive(Clone)]
pub(crate) enum Variable<'a> {
    Levels {
        names: Vec<String>,
        of_visit: Vec<Option<usize>>,
    },
    Numbers(Vec<f64>),
    /// These two are taken at whichever site is tested.
    Measure(&'a Feature),
    Slope,
}

impl Variable<'_> {
    fn levels(cells: &[Option<String>]) -> Self {
        let mut names: Vec<String> = Vec::new();
        let mut place = |cell: &String| {
            names.iter().position(|name| name.to_lowercase() == cell.to_lowercase()).unwrap_or_else(|| {
                names.push(cell.clone());
                names.len() - 1
            })
        };
        let of_visit = cells.iter().map(|cell| cell.as_ref().map(&mut place)).collect();
        Self::Levels { names, of_visit }
    }
}

pub(crate) type Site<'a> = (&'a str, Level);
pub(crate) const WHOLE_HEAD: Site = ("all", Level::All);

pub(crate) struct Evidence<'a> {
    pub cohort: &'a Cohort<'a>,
    /// For each of the cohort's recordings, like the next two.
    stated: Vec<Stated>,
    figures: Vec<QualityFigures>,
    folders: Vec<String>,
    /// Of one of the cohort's recordings. Only a test of pairs of channels needs it.
    pub outcome: Option<&'a dyn Fn(usize) -> Result<Outcome>>,
    /// By recording and region.
    exponents: RefCell<HashMap<(usize, usize), f64>>,
}

impl<'a> Evidence<'a> {
    /// `notes` are for each of its recordings, or empty.
    pub fn new(cohort: &'a Cohort, recipe: &Recipe, mut notes: Vec<QualityNotes>) -> Self {
        let figures = |summary: &Summary| QualityFigures::of_summary(summary, summary.cleaned_channels(recipe).len());
        notes.resize(cohort.recordings.len(), QualityNotes::default());
        Self {
            cohort,
            stated: notes.iter().map(|own| own.stated.clone()).collect(),
            figures: cohort.recordings.iter().map(|(_, summary)| figures(summary)).collect(),
            folders: traits::folders(&Vec::from_iter(cohort.recordings.iter().map(|(member, _)| member).zip(&notes))),
            outcome: None,
            exponents: RefCell::default(),
        }
    }

    /// For the same recordings with other values. Their quality figures stay those of the recipe itself.
    pub fn of_variant<'b>(&self, cohort: &'b Cohort) -> Evidence<'b> {
        let (stated, figures, folders) = (self.stated.clone(), self.figures.clone(), self.folders.clone());
        Evidence { cohort, stated, figures, folders, outcome: None, exponents: self.exponents.clone() }
    }

    /// Group by group and subject by subject.
    pub fn visits(&self, groups: &[usize], conditions: &[usize]) -> Vec<Visit> {
        let subjects = groups.iter().flat_map(|&group| self.cohort.members_of(&self.cohort.groups[group]));
        let all = subjects.flat_map(|subject| conditions.iter().map(move |&condition| Visit { subject, condition }));
        all.filter(|visit| !self.recordings(visit).is_empty()).collect()
    }

    pub fn recordings(&self, visit: &Visit) -> &'a [usize] {
        &self.cohort.subjects[visit.subject].recordings[visit.condition]
    }

    fn mean_over(&self, visit: &Visit, value: impl Fn(usize) -> Option<f64>) -> f64 {
        mean_of(self.recordings(visit).iter().filter_map(|&recording| value(recording))).unwrap_or(f64::NAN)
    }

    /// A column of the participants table, else a quality figure, else a measure.
    pub fn variable(&self, name: &str, visits: &[Visit]) -> Result<Variable<'a>, String> {
        let of_quality = || TRAITS.iter().find(|own| own.column == name).map(|own| self.of_quality(own, visits));
        self.of_table(name, visits).or_else(of_quality).or_else(|| self.of_measure(name, visits)).ok_or_else(|| {
            let columns = self.cohort.recordings.iter().flat_map(|(member, _)| member.covariates.keys().cloned());
            let measures = self.cohort.features.iter().filter(|own| !own.heading.is_minor()).map(dotted);
            let design = [GROUP, CONDITION].map(str::to_owned);
            let known = distinct(design.into_iter().chain(columns).chain(TRAITS.iter().map(|own| own.column.to_owned())).chain(measures));
            format!(
                "it needs a column {} with values in the participants table, or a quality figure or measure of that name. {}",
                text::quoted(name),
                text::suggestion(name, known.iter().map(String::as_str))
            )
        })
    }

    /// Numbers, or else categories. `None` if no visit has it.
    pub fn of_table(&self, name: &str, visits: &[Visit]) -> Option<Variable<'a>> {
        let columns: Vec<_> =
            (0..self.cohort.conditions.len()).map(|own| self.cohort.covariate_in(name, own)).collect();
        let cells =
            Vec::from_iter(visits.iter().map(|visit| columns[visit.condition][visit.subject].map(str::to_owned)));
        let words = distinct(cells.iter().flatten().map(|cell| cell.to_lowercase()));
        // Numbers with stray text are no categories. As in every other test, they are missing, and are named.
        let is_number = |word: &String| sheet::number(word).is_some();
        let numerals = words.iter().filter(|word| is_number(word) || word.starts_with(char::is_numeric)).count();
        if 2 * numerals > words.len() && words.iter().any(is_number) {
            let number = |cell: &Option<String>| cell.as_deref().and_then(sheet::number).unwrap_or(f64::NAN);
            return Some(Variable::Numbers(cells.iter().map(number).collect()));
        }
        (!words.is_empty()).then(|| Variable::levels(&cells))
    }

    pub fn of_quality(&self, wanted: &Trait, visits: &[Visit]) -> Variable<'a> {
        let recorded = |own: usize| Recorded {
            figures: &self.figures[own],
            stated: &self.stated[own],
            folder: &self.folders[own],
        };
        match wanted.reading {
            Reading::Number(read) => Variable::Numbers(
                visits.iter().map(|visit| self.mean_over(visit, |own| read(&recorded(own)))).collect(),
            ),
            Reading::Setting(read) => {
                let cell = |visit| Some(read(&recorded(self.recordings(visit)[0])).unwrap_or(NOT_STATED.into()));
                Variable::levels(&visits.iter().map(cell).collect::<Vec<_>>())
            }
        }
    }

    /// Named as in `features_wide.csv`: with its band, and perhaps a site.
    fn of_measure(&self, name: &str, visits: &[Visit]) -> Option<Variable<'a>> {
        if name == SLOPE {
            return Some(self.slope());
        }
        let at_its_site = |feature: &Feature| {
            let wanted = name.strip_prefix(&dotted(feature))?.strip_prefix('.')?;
            let site = feature.sites.iter().rposition(|(site, _)| site.eq_ignore_ascii_case(wanted))?;
            Some(Variable::Numbers(values_at(feature, site, visits)))
        };
        let features = &self.cohort.features;
        let whole = features.iter().find(|feature| dotted(feature) == name).map(Variable::Measure);
        whole.or_else(|| features.iter().find_map(at_its_site))
    }

    pub fn slope(&self) -> Variable<'a> {
        self.cohort.features.iter().find(|own| own.heading.measure == SLOPE).map_or(Variable::Slope, Variable::Measure)
    }

    /// Levels or numbers. A measure that lacks the site is taken over the whole head.
    pub fn at_site(&self, variable: &Variable<'a>, site: Site, visits: &[Visit]) -> Variable<'a> {
        match variable {
            Variable::Measure(feature) => {
                Variable::Numbers(match place(feature, site).or(place(feature, WHOLE_HEAD)) {
                    Some(site) => values_at(feature, site, visits),
                    None => vec![f64::NAN; visits.len()],
                })
            }
            Variable::Slope => Variable::Numbers(
                visits.iter().map(|visit| self.mean_over(visit, |own| self.exponent(own, site))).collect(),
            ),
            fixed => fixed.clone(),
        }
    }

    /// Of the spectrum of the region that the site is, or lies in.
    fn exponent(&self, recording: usize, (name, level): Site) -> Option<f64> {
        let summary = &self.cohort.recordings[recording].1;
        let is_it = |(region, rows): &(String, Vec<usize>)| match level {
            Level::Channel => rows.iter().any(|&row| summary.sensors[row].name == name),
            _ => region == name,
        };
        let whole = || summary.regions.iter().position(|(region, _)| region == WHOLE_HEAD.0);
        let region = summary.regions.iter().position(is_it).or_else(whole)?;
        let fitted = || {
            let spectra = &summary.spectra;
            exponent_of(&spectra.frequencies, &spectra.densities[region], summary.applied.pass_band())
                .unwrap_or(f64::NAN)
        };
        crate::numeric::finite(*self.exponents.borrow_mut().entry((recording, region)).or_insert_with(fitted))
    }
}

/// `measure.band`, or the measure alone.
fn dotted(feature: &Feature) -> String {
    format!("{}.{}", feature.heading.measure, feature.heading.band).trim_end_matches('.').to_owned()
}

pub(crate) fn place(feature: &Feature, site: Site) -> Option<usize> {
    feature.sites.iter().position(|(name, level)| (name.as_str(), *level) == site)
}

pub(crate) fn values_at(feature: &Feature, site: usize, visits: &[Visit]) -> Vec<f64> {
    visits.iter().map(|visit| feature.values[visit.condition][site][visit.subject]).collect()
}
