//! Each leading test, repeated on the values of every variant of the recipe: a specification curve (Simonsohn et al. 2020).

use super::evidence::{Evidence, place, values_at};
use super::leads::Lead;
use super::model::Model;
use super::reduced::Reduced;
use super::{Inference, Tested};
use crate::numeric::{extent, mean, median, present};
use crate::statistics::permutation::{self, Weighing};
use crate::study::Recipe;
use crate::study::cohort::distinct;
use crate::study::recipe::Variant;
use crate::study::trials::{Trials, has_eeg};

pub(crate) const SHUFFLES: usize = 1000;
/// Effects that differ by less are the same.
const ROUNDING: f64 = 1e-9;

/// One lead over the variants.
pub(crate) struct Curve<'a> {
    pub lead: &'a Lead<'a>,
    /// For each variant, the lead's rows.
    pub families: Vec<Vec<Tested>>,
    /// Of the median statistic at the lead's best site, corrected over its sites.
    pub p_median: f64,
}

impl Curve<'_> {
    /// At the lead's best site, the variants that have a result: each one's place and row.
    pub fn points(&self) -> Vec<(usize, &Tested)> {
        let is_it = |row: &&Tested| row.site == self.lead.best.site && row.effect.is_some() && !row.p.is_nan();
        self.families.iter().enumerate().filter_map(|(place, rows)| Some((place, rows.iter().find(is_it)?))).collect()
    }

    pub fn effects(&self) -> Vec<f64> {
        self.points().iter().filter_map(|(_, row)| row.effect).map(|effect| effect.value).collect()
    }

    /// How many agree with the lead in direction, and how many of those are significant.
    pub fn agreeing(&self) -> (usize, usize) {
        let alike =
            Vec::from_iter(self.points().into_iter().filter(|(_, row)| row.is_higher() == self.lead.best.is_higher()));
        (alike.len(), alike.iter().filter(|(_, row)| row.is_significant()).count())
    }

    /// How many are significant, in either direction.
    pub fn significant(&self) -> usize {
        self.points().iter().filter(|(_, row)| row.is_significant()).count()
    }

    /// How many are significant in the other direction.
    pub fn reversing(&self) -> usize {
        self.significant() - self.agreeing().1
    }

    pub fn median(&self) -> f64 {
        median(&self.effects())
    }
}

#[derive(Default)]
pub(crate) struct Robustness<'a> {
    pub keys: Vec<String>,
    /// Those that are finished for every recording, each with its number among all.
    pub variants: Vec<(usize, Variant)>,
    pub planned: usize,
    pub curves: Vec<Curve<'a>>,
    /// Each recording that some variants could not measure, with their count and the first reason.
    pub failures: Vec<(usize, usize, String)>,
}

impl<'a> Robustness<'a> {
    /// `trials` are for each of the cohort's recordings, or empty.
    pub fn new(evidence: &Evidence, recipe: &Recipe, leads: &'a [Lead<'a>], trials: &[&Trials]) -> Self {
        let (cohort, included) = (evidence.cohort, evidence.cohort.included());
        if trials.iter().all(|own| own.by_variant.is_empty()) {
            return Self::default();
        }
        let all = recipe.variants(has_eeg(cohort.recordings.iter().map(|(_, summary)| &summary.facts)));
        let is_finished = |(_, variant): &(usize, Variant)| {
            let name = variant.name();
            included.iter().all(|&recording| trials[recording].by_variant.contains_key(&name))
        };
        let variants: Vec<(usize, Variant)> = (1..).zip(all.iter().cloned()).filter(is_finished).collect();
        let leads = Vec::from_iter(leads.iter().filter(|lead| lead.best.can_be_varied() && !variants.is_empty()));
        let mut curves =
            Vec::from_iter(leads.iter().map(|&lead| Curve { lead, families: Vec::new(), p_median: f64::NAN }));
        // For each lead and site, each variant's values.
        let mut values = Vec::from_iter(leads.iter().map(|lead| vec![Vec::new(); lead.family.len()]));
        let names = Vec::from_iter(variants.iter().map(|(_, variant)| variant.name()));
        for name in &names {
            let own = Vec::from_iter(trials.iter().map(|own| own.by_variant.get(name)));
            let value =
                |recording: usize, series: usize, site: usize| own[recording]?.values.get(series)?.get(site).copied();
            let varied =
                cohort.with_values(|recording, series, site| value(recording, series, site).unwrap_or(f64::NAN));
            let (evidence, mut inference) = (evidence.of_variant(&varied), Inference::default());
            for entry in distinct(leads.iter().map(|lead| lead.best.entry)) {
                let features = distinct(leads.iter().filter(|lead| lead.best.entry == entry).map(|lead| lead.feature));
                // A test that cannot run under a variant leaves it without rows, which the counts show.
                _ = inference.run(&evidence, recipe, entry, &features);
            }
            for (curve, sites) in curves.iter_mut().zip(&mut values) {
                let Lead { family, question, feature, best, .. } = *curve.lead;
                let is_its = |row: &&Tested| {
                    (row.entry, row.feature, row.comparison()) == (best.entry, best.feature, Some(question))
                };
                curve.families.push(inference.rows.iter().filter(is_its).cloned().collect());
                let (feature, visits) =
                    (&varied.features[feature], evidence.visits(&question.groups, &question.conditions));
                for (row, site) in family.iter().zip(sites) {
                    site.extend(place(feature, (&row.site, row.level)).map(|own| values_at(feature, own, &visits)));
                }
            }
        }
        for (curve, sites) in curves.iter_mut().zip(values) {
            curve.p_median = p_of_the_median(evidence, curve.lead, &sites, recipe.seed()).unwrap_or(f64::NAN);
        }
        let failures = |&recording: &usize| {
            let own =
                Vec::from_iter(names.iter().filter_map(|name| trials[recording].by_variant[name].failure.as_ref()));
            Some((recording, own.len(), (*own.first()?).clone()))
        };
        let failures = included.iter().filter_map(failures).collect();
        Self { keys: all[0].0.keys().cloned().collect(), planned: all.len(), variants, curves, failures }
    }

    pub fn curve(&self, lead: &Lead) -> Option<&Curve<'a>> {
        self.curves.iter().find(|curve| std::ptr::eq(curve.lead.best, lead.best))
    }

    /// How far apart the mean effects of a key's values lie.
    fn span(&self, curve: &Curve, key: &str) -> f64 {
        let points = Vec::from_iter(
            curve.points().into_iter().map(|(place, _)| self.variants[place].1.shown(key)).zip(curve.effects()),
        );
        let of_value = |value: &&String| mean(&present(points.iter().filter(|own| own.0 == **value).map(|own| own.1)));
        let (low, high) = extent(distinct(points.iter().map(|own| &own.0)).iter().map(of_value));
        high - low
    }

    /// The key that moves the effect most, and how far.
    pub fn most_moving(&self, curve: &Curve) -> Option<(&str, f64)> {
        let spans = self.keys.iter().map(|key| (key.as_str(), self.span(curve, key)));
        spans.filter(|(_, span)| *span > ROUNDING).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Those with several values that move no effect, once every variant is finished.
    pub fn idle_keys(&self) -> Vec<&String> {
        let is_whole = |curve: &Curve| curve.points().len() == self.planned;
        let is_idle = |key: &&String| {
            distinct(self.variants.iter().map(|(_, own)| own.shown(key))).len() > 1
                && self.curves.iter().all(|curve| is_whole(curve) && self.span(curve, key) <= ROUNDING)
        };
        self.keys.iter().filter(|_| !self.curves.is_empty()).filter(is_idle).collect()
    }
}

/// Every variant gets the same shuffles. `sites` have each variant's values at the question's visits.
fn p_of_the_median(evidence: &Evidence, lead: &Lead, sites: &[Vec<Vec<f64>>], seed: u64) -> Option<f64> {
    let reduced = Reduced::new(&Model::new(evidence, lead.question).ok()?, lead.question).ok()?;
    let (variants, best) = (sites[0].len(), lead.family.iter().position(|row| std::ptr::eq(row, lead.best))?);
    let rows = Vec::from_iter(sites.iter().flatten().map(|values| reduced.rows(values)));
    let (result, _) = permutation::weighed(
        &rows,
        &reduced.design,
        &Weighing::Median { variants },
        &reduced.shuffling(SHUFFLES, seed),
    );
    present(result.corrected[best * variants..][..variants].iter().copied()).first().copied()
}
