//! Whether a finding remains after adjusting for whatever else differs, and for the slope of the spectrum.

use super::balance::{Balance, Balances, Spread, separation};
use super::evidence::{Evidence, SLOPE, Site, Variable, place, values_at};
use super::leads::Lead;
use super::model::{Fitted, Model};
use super::{Tested, complete_cases, pick};
use crate::measures::{Form, evoked, follows_the_slope};
use crate::numeric::{correlation, dot};
use crate::statistics::linear_model::Unfit;
use crate::statistics::{ALPHA, Effect};
use crate::study::Recipe;
use crate::study::cohort::distinct;
use crate::study::quality::traits::KEPT;
use crate::study::recipe::Term;

/// A difference is put down to a covariate only if adjusting leaves at most this share of it.
pub(crate) const MOST_LEFT: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// The figure was not found to differ, so the finding was not tested again.
    NotAdjusted,
    Remains,
    /// Still significant, but at most half its size, and the covariate itself predicts the measure. A figure is only a rough
    /// measure of its artifact, so adjusting for it leaves some of what the artifact made.
    Shrinks,
    /// No longer significant, at most half its size, and the covariate itself predicts the measure.
    Explained,
    /// No longer significant, but not shown to be the covariate's doing.
    Undecided,
    /// The covariate goes with the groups so closely that no model can tell them apart.
    Inseparable,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["not adjusted", "remains", "shrinks", "explained", "undecided", "inseparable"][self as usize]
    }
}

/// One row of a finding against one figure or setting.
pub(crate) struct Check<'a> {
    pub row: &'a Tested,
    /// In `quality.csv`, or the slope.
    pub column: &'static str,
    pub words: &'static str,
    pub p_check: f64,
    /// Both from the linear model of the finding's question.
    pub effect: Option<Effect>,
    pub adjusted: Option<Effect>,
    pub p_adjusted: f64,
    pub verdict: Verdict,
    /// Between the measure and a figure, over all visits.
    pub r: f64,
    /// For two sides, the areas under the ROC curve of the figure and of the measure.
    pub separations: Option<[f64; 2]>,
}

#[derive(Default)]
pub(crate) struct Checks<'a> {
    /// For each question that any test asked.
    pub balances: Vec<Balances<'a>>,
    /// For each significant site of each finding.
    pub rows: Vec<Check<'a>>,
}

impl<'a> Checks<'a> {
    pub fn new(evidence: &'a Evidence<'a>, recipe: &Recipe, leads: &[Lead<'a>]) -> Self {
        if !recipe.has_checks() || leads.iter().any(|lead| lead.best.is_over_trials) {
            return Self::default();
        }
        let questions = distinct(leads.iter().map(|lead| lead.question.unadjusted()));
        let balances: Vec<Balances> = questions.into_iter().filter_map(|own| Balances::of(evidence, own)).collect();
        let mut rows = Vec::new();
        for lead in leads.iter().filter(|lead| lead.is_finding()) {
            let own = balances.iter().find(|own| own.question == lead.question.unadjusted());
            let (Some(balances), Ok(model)) = (own, Model::new(evidence, lead.question)) else { continue };
            let feature = &evidence.cohort.features[lead.feature];
            let has_slope =
                recipe.measures.get(feature.heading.entry).is_some_and(|own| follows_the_slope(own.definition));
            // A mean is no larger or smaller for having fewer epochs, and many designs have a rare event.
            let is_a_mean = recipe.form_of(&feature.heading) == Form::Evoked && feature.heading.output < evoked::PEAK;
            for row in lead.family.iter().filter(|row| row.is_significant()) {
                let site = (row.site.as_str(), row.level);
                let values =
                    place(feature, site).map_or(row.own_values.clone(), |own| values_at(feature, own, &model.visits));
                let Ok(fitted) = model.fit(&values, site) else { continue };
                let (term, effect) = (&lead.question.term, fitted.effect(&lead.question.term));
                let finding = Finding { row, term, site, values: &values, model: &model, fitted, effect, balances };
                let is_new = |column: &str| !lead.question.formula.has(column);
                if has_slope && is_new(SLOPE) {
                    let slope = evidence.at_site(&evidence.slope(), site, &model.visits);
                    let balance = Balance::of(&balances.model, &balances.question, &balances.sides, &slope);
                    rows.extend(balance.map(|own| finding.check(SLOPE, "the slope of the spectrum", &slope, &own)));
                }
                let traits =
                    balances.traits.iter().filter(|(own, ..)| is_new(own.column) && !(is_a_mean && own.column == KEPT));
                rows.extend(
                    traits.map(|(own, variable, balance)| finding.check(own.column, own.words, variable, balance)),
                );
            }
        }
        Self { balances, rows }
    }

    pub fn of_row(&self, row: &Tested) -> Vec<&Check<'a>> {
        self.rows.iter().filter(|check| std::ptr::eq(check.row, row)).collect()
    }
}

/// A finding at one site.
struct Finding<'a, 'b> {
    row: &'a Tested,
    term: &'b Term,
    site: Site<'b>,
    values: &'b [f64],
    model: &'b Model<'a>,
    fitted: Fitted<'b>,
    effect: Option<Effect>,
    balances: &'b Balances<'a>,
}

impl<'a> Finding<'a, '_> {
    fn check(
        &self,
        column: &'static str,
        words: &'static str,
        variable: &Variable<'a>,
        balance: &Balance,
    ) -> Check<'a> {
        let r = match variable {
            Variable::Numbers(numbers) if !balance.p.is_nan() => {
                let known = complete_cases(&[numbers, self.values]);
                correlation(&pick(numbers, &known), &pick(self.values, &known))
            }
            _ => f64::NAN,
        };
        let separations = || {
            let Spread::Numbers(figure) = &balance.spread else { return None };
            Some([separation(figure)?, separation(&self.balances.sides.numbers(&self.model.visits, self.values))?])
        };
        let check = Check {
            row: self.row,
            column,
            words,
            p_check: balance.p,
            effect: self.effect,
            adjusted: None,
            p_adjusted: f64::NAN,
            verdict: Verdict::NotAdjusted,
            r,
            separations: separations().filter(|_| balance.differs()),
        };
        if column != SLOPE && !balance.differs() {
            return check;
        }
        let model = self.model.adjusted_for(column, variable.clone());
        match model.fit(self.values, self.site) {
            _ if balance.is_disjoint => Check { verdict: Verdict::Inseparable, ..check },
            Err(Unfit::Collinear) => Check { verdict: Verdict::Inseparable, ..check },
            Err(Unfit::TooFewSubjects | Unfit::NoVariation) => Check { verdict: Verdict::Undecided, ..check },
            Ok(adjusted) => {
                let p = |term: &Term| adjusted.test(term).map_or(f64::NAN, |test| test.p());
                let [before, after] = [&self.fitted, &adjusted].map(|fitted| fitted.coefficients(self.term));
                let left =
                    if before.len() == after.len() { dot(&before, &after) / dot(&before, &before) } else { f64::NAN };
                let p_adjusted = p(self.term);
                let is_still_found = p_adjusted < ALPHA && left > 0.0;
                // A cause must itself differ at least as much as what it causes. A figure that differs less may only
                // follow the measure, as the amplitude follows alpha power.
                let could_cause_it =
                    column == SLOPE || check.separations.is_none_or(|[figure, measure]| figure >= measure);
                let is_mostly_gone = could_cause_it && left <= MOST_LEFT && p(&Term::of(column)) < ALPHA;
                let verdict = match () {
                    _ if is_still_found && is_mostly_gone => Verdict::Shrinks,
                    _ if is_still_found => Verdict::Remains,
                    _ if is_mostly_gone => Verdict::Explained,
                    _ if check.separations.is_some_and(|[figure, _]| figure == 1.0) => Verdict::Inseparable,
                    _ => Verdict::Undecided,
                };
                Check { adjusted: adjusted.effect(self.term), p_adjusted, verdict, ..check }
            }
        }
    }
}
