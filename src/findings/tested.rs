//! A [`Row`] with what that released type has no room for.

use super::Row;
use super::lattice::Extent;
use super::question::Question;
use crate::statistics::correction::Correction;
use crate::statistics::{Effect, Test};
use crate::study::TestDefinition;
use std::ops::{Deref, DerefMut};

#[derive(Clone)]
pub(crate) struct Tested {
    pub row: Row,
    /// Of the test as run. A linear model and a network share their [`Row::test`] with an older test.
    pub definition: &'static TestDefinition,
    pub question: Option<Question>,
    /// What it is adjusted for.
    pub covariates: Vec<String>,
    /// Of those who were analysed, each with its group's or condition's name. A model's are adjusted.
    pub means: Vec<(String, f64)>,
    /// Corrected across all of the test's measures.
    pub p_across: f64,
    pub ten_fold: Option<Effect>,
    /// For a pair of channels or a curve's cell, which is none of the cohort's sites: the value at each of the question's visits.
    pub own_values: Vec<f64>,
    /// Of a cluster over time, which the row's site is the strongest sensor of.
    pub extent: Option<Extent>,
    /// Its unit is the trial of one person, and not the subject.
    pub is_over_trials: bool,
}

impl Deref for Tested {
    type Target = Row;
    fn deref(&self) -> &Row {
        &self.row
    }
}

impl DerefMut for Tested {
    fn deref_mut(&mut self) -> &mut Row {
        &mut self.row
    }
}

impl Tested {
    pub fn new(row: Row, definition: &'static TestDefinition) -> Self {
        Self {
            row,
            definition,
            question: None,
            covariates: Vec::new(),
            means: Vec::new(),
            p_across: f64::NAN,
            ten_fold: None,
            own_values: Vec::new(),
            extent: None,
            is_over_trials: false,
        }
    }

    /// What it asks, if it compares groups or conditions at one site.
    pub fn comparison(&self) -> Option<&Question> {
        self.question.as_ref().filter(|question| question.term.is_of_the_design())
    }

    pub fn is_network(&self) -> bool {
        self.definition.kind == crate::study::NETWORK
    }

    /// Whether it is of a value that each subject has at a site, as the tables list it and the variants keep it.
    pub fn is_at_a_site(&self) -> bool {
        !self.is_network() && self.extent.is_none()
    }

    pub fn can_be_varied(&self) -> bool {
        self.is_at_a_site() && !self.is_over_trials
    }

    /// Whether the first of two sides is higher; for an interaction, whether the first group's change is.
    pub fn is_higher(&self) -> Option<bool> {
        match (self.effect.filter(Effect::has_direction), &self.means[..]) {
            (Some(effect), _) => Some(effect.value > 0.0),
            (None, [(_, first), (_, second)]) => Some(first > second),
            _ => None,
        }
    }

    pub(super) fn asking(self, question: &Question) -> Self {
        Self { covariates: question.formula.covariates(), question: Some(question.clone()), ..self }
    }

    pub(super) fn of_term(mut self, term: impl Into<String>) -> Self {
        self.term = term.into();
        self
    }

    pub(super) fn counting(mut self, counts: Vec<usize>) -> Self {
        self.counts = counts;
        self
    }

    pub(super) fn with(self, test: Option<Test>) -> Self {
        match test {
            Some(Test { statistic, p, effect, note }) => {
                Self { row: Row { statistic, p, p_corrected: p, effect, note, ..self.row }, ..self }
            }
            None => self.undefined(TOO_FEW_OR_FLAT),
        }
    }

    pub(super) fn undefined(mut self, reason: &str) -> Self {
        self.note = format!("{UNDEFINED}{reason}");
        self
    }

    /// Why it has no result.
    pub fn why_undefined(&self) -> Option<&str> {
        self.note.strip_prefix(UNDEFINED)
    }
}

const UNDEFINED: &str = "undefined: ";
pub(super) const TOO_FEW_OR_FLAT: &str = "too few subjects have a value here, or their values do not vary";

/// As one family.
pub(super) fn corrected(mut rows: Vec<Tested>, correction: Correction, name: &str) -> Vec<Tested> {
    let p: Vec<f64> = rows.iter().map(|row| row.p).collect();
    let size = p.iter().filter(|p| !p.is_nan()).count();
    for (row, corrected) in rows.iter_mut().zip(correction.apply(&p)) {
        (row.p_corrected, row.family_size, row.correction) = (corrected, size, name.to_owned());
    }
    rows
}
