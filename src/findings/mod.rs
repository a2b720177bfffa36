//! The recipe's tests run on a [`Cohort`]. They need only the subjects' values, so changing one recomputes no measure.

pub(crate) mod balance;
pub(crate) mod checks;
mod classify;
mod clusters;
mod conclusions;
mod contrast;
mod doubts;
pub(crate) mod evidence;
mod inference;
pub(crate) mod lattice;
pub(crate) mod leads;
mod linear;
mod model;
mod models;
mod network;
pub(crate) mod options;
mod over_trials;
pub(crate) mod question;
mod reduced;
pub(crate) mod robustness;
mod run;
mod shuffled;
mod simple;
mod tested;

pub(crate) use conclusions::Conclusions;
pub use contrast::Contrast;
pub(crate) use inference::Inference;
pub(crate) use linear::CONTRAST;
pub(crate) use tested::Tested;

use crate::problem::Warning;
use crate::statistics::roc::Confusion;
use crate::statistics::{ALPHA, Effect, Test};
use crate::study::{Cohort, Level, Recipe, TestKind};
use run::{Run, Sample};

/// A line of `statistics.csv`. NaN is a missing value.
#[derive(Clone, Debug)]
pub struct Row {
    /// As run, which may be the form of the recipe's test that suits the cohort.
    pub test: TestKind,
    /// Places in the recipe's tests and the cohort's features.
    pub entry: usize,
    pub feature: Option<usize>,
    pub contrast: Contrast,
    pub site: String,
    pub level: Level,
    /// Which part of a model, or which group's slope.
    pub term: String,
    pub statistic: f64,
    pub p: f64,
    pub p_corrected: f64,
    pub effect: Option<Effect>,
    /// Subjects with a value, in each group.
    pub counts: Vec<usize>,
    pub correction: String,
    pub family_size: usize,
    pub confusion: Option<Confusion>,
    pub note: String,
}

impl Row {
    pub fn is_significant(&self) -> bool {
        self.p_corrected < ALPHA
    }

    /// Whether it compares groups or conditions at one site.
    pub fn is_comparison(&self) -> bool {
        use TestKind::*;
        matches!(
            self.test,
            StudentT
                | WelchT
                | MannWhitney
                | PairedT
                | Wilcoxon
                | Anova
                | KruskalWallis
                | MaxPermutation
                | ClusterPermutation
        )
    }
}

/// Something that was chosen by looking at the data, scored with and without regard to that.
#[derive(Clone)]
pub struct Selection {
    pub entry: usize,
    pub feature: Option<usize>,
    pub contrast: Contrast,
    pub chosen: String,
    pub score: Score,
    /// For ROC figures: a name, the cases' scores and the controls'.
    pub curves: Vec<(String, [Vec<f64>; 2])>,
}

#[derive(Clone)]
pub enum Score {
    Accuracy { as_published: Confusion, nested: Confusion },
    P { as_published: f64, corrected: f64 },
}

#[derive(Default)]
pub struct Findings {
    pub rows: Vec<Row>,
    pub selections: Vec<Selection>,
    /// What was left out or done differently, and why.
    pub notes: Vec<Warning>,
    /// Whether the groups differ in how many epochs were kept.
    pub kept_epochs: Option<Test>,
}

impl Findings {
    pub fn new(cohort: &Cohort, recipe: &Recipe) -> Self {
        let Inference { rows, selections, notes, kept_epochs, .. } =
            Inference::new(&evidence::Evidence::new(cohort, recipe, Vec::new()), recipe);
        Self { rows: rows.into_iter().map(|tested| tested.row).collect(), selections, notes, kept_epochs }
    }
}

/// The places where every one of the columns has a value.
fn complete_cases(columns: &[&[f64]]) -> Vec<usize> {
    (0..columns.first().map_or(0, |column| column.len()))
        .filter(|&place| columns.iter().all(|column| column[place].is_finite()))
        .collect()
}

fn pick<T: Copy>(values: &[T], places: &[usize]) -> Vec<T> {
    places.iter().map(|&place| values[place]).collect()
}
