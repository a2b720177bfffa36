//! Runs a recipe's tests, each in the form that suits the cohort.

use super::evidence::Evidence;
use super::options::Options;
use super::question::Question;
use super::run::Run;
use super::{Selection, Tested, classify, contrast, linear, models, network, over_trials, shuffled, simple};
use crate::problem::{Warning, warning};
use crate::statistics::correction::Correction;
use crate::statistics::{Effect, Test, rank_tests};
use crate::study::cohort::{Feature, distinct};
use crate::study::recipe::TestEntry;
use crate::study::{Cohort, LINEAR_MODEL, NETWORK, Recipe, TestKind};

/// [`Findings`](super::Findings), with what that released type has no room for.
#[derive(Default)]
pub(crate) struct Inference {
    pub rows: Vec<Tested>,
    pub selections: Vec<Selection>,
    /// What was left out or done differently, and why.
    pub notes: Vec<Warning>,
    /// Those of the notes that say why a whole test did not run.
    pub left_out: Vec<Warning>,
    /// Each test that ran, with the features that it was given and could not take.
    pub untaken: Vec<(usize, Vec<usize>)>,
    pub kept_epochs: Option<Test>,
}

/// The places of the features that a test's settings ask for. Only a cluster test takes a curve, and it then takes the
/// values from that curve only if they are named one by one.
fn wanted(cohort: &Cohort, recipe: &Recipe, test: &TestEntry) -> Vec<usize> {
    let names = Options::new(&test.settings).measures;
    let takes_curves = test.definition.id == TestKind::ClusterPermutation && test.definition.kind != NETWORK;
    let is_wanted = |&index: &usize| {
        let Feature { heading, sites, .. } = &cohort.features[index];
        let is_named = names.contains(&heading.measure.as_str());
        // A measure of several quantities, such as the aperiodic fit, gives them all under its own name.
        let entry = recipe.measures.get(heading.entry);
        let is_meant =
            !heading.is_minor() && (names.is_empty() || entry.is_some_and(|own| names.contains(&own.name.as_str())));
        match recipe.form_of(heading).curve_of(heading.output) {
            _ if sites.is_empty() => takes_curves && recipe.is_curve(heading) && (is_named || is_meant),
            Some(_) if takes_curves => is_named,
            _ => is_named || is_meant,
        }
    };
    (0..cohort.features.len()).filter(is_wanted).collect()
}

/// Whether the study is one person's responses to several kinds of event.
fn is_of_one_persons_trials(cohort: &Cohort, recipe: &Recipe) -> bool {
    cohort.subjects.len() == 1 && cohort.conditions.len() > 1 && recipe.events().is_some()
}

fn kept_epochs(cohort: &Cohort) -> Option<Test> {
    let kept = cohort.per_subject(|summary| summary.quality.kept as f64);
    let groups: Vec<Vec<f64>> =
        cohort.groups.iter().map(|group| super::pick(&kept, &cohort.members_of(group))).collect();
    if let [a, b] = &groups[..] { rank_tests::mann_whitney(a, b) } else { rank_tests::kruskal_wallis(&groups) }
}

impl Inference {
    pub fn new(evidence: &Evidence, recipe: &Recipe) -> Self {
        let (mut inference, cohort) = (Self::default(), evidence.cohort);
        if cohort.subjects.len() < 2 && !is_of_one_persons_trials(cohort, recipe) {
            return inference;
        }
        for (index, entry) in recipe.tests.iter().enumerate() {
            let features = wanted(cohort, recipe, entry);
            if let Err(why) = inference.run(evidence, recipe, index, &features) {
                let note = warning!("{} was left out: {why}", entry.definition.title);
                inference.left_out.push(note.clone());
                inference.notes.push(note);
            }
        }
        Self { kept_epochs: kept_epochs(cohort), notes: distinct(inference.notes), ..inference }
    }

    /// Adds the rows of one of the recipe's tests, on these features.
    pub(super) fn run(
        &mut self,
        evidence: &Evidence,
        recipe: &Recipe,
        index: usize,
        features: &[usize],
    ) -> Result<(), String> {
        let (entry, cohort, before) = (&recipe.tests[index], evidence.cohort, self.rows.len());
        let options = &Options::new(&entry.settings);
        let mut definition = entry.definition;
        let is_over_trials = is_of_one_persons_trials(cohort, recipe);
        let comparisons = match &options.formula {
            _ if is_over_trials => {
                let question = Question::over_trials(cohort, definition, options)?;
                vec![(question.contrast(cohort), vec![question])]
            }
            Some(formula) => {
                let models =
                    Question::of_formula(cohort, formula, options, definition.kind == LINEAR_MODEL, &mut self.notes)?;
                models.into_iter().map(|questions| (questions[0].contrast(cohort), questions)).collect()
            }
            None => {
                let (test, contrasts) = contrast::fit(cohort, definition.id, options, &mut self.notes)?;
                if test != definition.id {
                    definition = test.definition();
                    let [asked, run] = [entry.definition.title, definition.title];
                    self.notes.push(warning!("{asked} became: {run}, which suits these groups and conditions."));
                }
                let question = |contrast: &_| vec![Question::of_contrast(cohort, contrast, &options.covariates)];
                Vec::from_iter(contrasts.iter().map(|contrast| (contrast.clone(), question(contrast))))
            }
        };
        for (contrast, questions) in &comparisons {
            let seed = recipe.seed();
            let run = &mut Run {
                cohort,
                evidence,
                recipe,
                options,
                definition,
                entry: index,
                features,
                contrast,
                seed,
                inference: self,
            };
            match definition.id {
                _ if is_over_trials => over_trials::compare_conditions(run, &questions[0])?,
                _ if definition.kind == LINEAR_MODEL => linear::at_each_site(run, questions)?,
                _ if definition.kind == NETWORK => network::across_pairs(run, &questions[0])?,
                TestKind::MaxPermutation | TestKind::ClusterPermutation => shuffled::across_sites(run, &questions[0])?,
                TestKind::GridChoice => shuffled::across_grid(run)?,
                TestKind::Correlation => models::correlation(run)?,
                TestKind::MixedAnova => models::mixed_anova(run),
                TestKind::AgeRegression => models::age_regression(run)?,
                TestKind::Roc => classify::roc(run),
                TestKind::Logistic => classify::logistic(run),
                TestKind::Classifier => classify::classifier(run)?,
                _ => simple::at_each_site(run, &questions[0]),
            }
        }
        let rows = &mut self.rows[before..];
        if rows.is_empty() && features.is_empty() {
            return Err("none of its measures was computed. The reasons are under Quality.".into());
        }
        if rows.is_empty() && is_over_trials {
            return Err("none of its measures has a value in each trial.".into());
        }
        if rows.is_empty() {
            return Err("none of its measures has such sites. Regions need channel names or positions.".into());
        }
        correct_across_measures(rows, options);
        if !matches!(definition.id, TestKind::GridChoice | TestKind::Classifier) {
            let taken = distinct(rows.iter().filter_map(|row| row.feature));
            let untaken: Vec<usize> = features.iter().copied().filter(|own| !taken.contains(own)).collect();
            self.untaken.extend((!untaken.is_empty()).then_some((index, untaken)));
        }
        Ok(())
    }

    /// The rows that compare groups or conditions, in the sets that were corrected together.
    pub fn families(&self) -> Vec<&[Tested]> {
        let families = self.rows.chunk_by(is_same_family);
        families.filter(|family| family[0].comparison().is_some()).collect()
    }

    pub fn ten_fold(&self, selection: &Selection) -> Option<Effect> {
        let is_its = |row: &&Tested| {
            (row.entry, row.feature, &row.contrast) == (selection.entry, selection.feature, &selection.contrast)
        };
        self.rows.iter().filter(is_its).find_map(|row| row.ten_fold)
    }
}

fn is_same_family(a: &Tested, b: &Tested) -> bool {
    (a.entry, a.feature, &a.question) == (b.entry, b.feature, &b.question)
}

/// Each term's rows over all measures, bands and conditions, by the test's own correction or else Holm's. A p from
/// shuffles already allows for its sites, and is multiplied by the number of sets.
fn correct_across_measures(rows: &mut [Tested], options: &Options) {
    let is_taken = |row: &Tested| row.question.is_some() || row.test == TestKind::Correlation;
    let method = if options.correction == Correction::None { Correction::Holm } else { options.correction };
    for term in distinct(rows.iter().filter(|row| is_taken(row)).map(|row| row.term.clone())) {
        let mut own: Vec<&mut Tested> = rows.iter_mut().filter(|row| is_taken(row) && row.term == term).collect();
        let across = if options.permutations > 0 {
            let sets =
                own.chunk_by(|a, b| is_same_family(a, b)).filter(|set| set.iter().any(|row| !row.p.is_nan())).count();
            own.iter().map(|row| (row.p_corrected * sets as f64).clamp(0.0, 1.0)).collect()
        } else {
            method.apply(&Vec::from_iter(own.iter().map(|row| row.p)))
        };
        own.iter_mut().zip(across).for_each(|(row, p)| row.p_across = p);
    }
}
