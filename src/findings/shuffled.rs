//! Tests whose correction comes from shuffling the subjects.

use super::evidence::{Site, WHOLE_HEAD, values_at};
use super::model::Model;
use super::question::Question;
use super::reduced::Reduced;
use super::tested::TOO_FEW_OR_FLAT;
use super::{Run, Sample, Score, Selection, Tested, complete_cases};
use crate::measures::Family as MeasureFamily;
use crate::numeric::{argmax, present, ranks};
use crate::problem::warning;
use crate::recording::Channel;
use crate::recording::positions::cosine;
use crate::sources::parcels;
use crate::sources::tables::CORTEX;
use crate::statistics::permutation::{self, Design, Family, Permuted, Shuffling, Weighing};
use crate::statistics::{ALPHA, Effect, compare, rank_tests};
use crate::study::cohort::distinct;
use crate::study::{Level, TestKind};
use crate::text;

/// A sensor's neighbours lie within this multiple of the usual distance to the second nearest.
const NEIGHBOUR_REACH: f64 = 1.5;
pub(super) const NEEDS_POSITIONS: &str = "it needs the sensors' positions. Give channel names or a .ced file.";

/// One term of a model, ready to be shuffled.
pub(super) struct Shuffled<'a> {
    pub model: Model<'a>,
    question: Question,
    reduced: Reduced,
    shuffling: Shuffling,
}

impl<'a> Shuffled<'a> {
    pub fn new(run: &mut Run<'a>, question: &Question) -> Result<Self, String> {
        let model = run.model(question)?;
        let reduced = Reduced::new(&model, question).map_err(|unfit| match model.conditions {
            1 => format!("{}.", unfit.reason()),
            _ => {
                "it shuffles whole subjects, and too few have every condition. The linear model takes them all.".into()
            }
        })?;
        let varies = |column: &Vec<f64>| column.iter().any(|value| value.abs() > 0.0);
        if run.options.formula.is_none()
            && question.is_of_conditions()
            && !run.options.covariates.is_empty()
            && !reduced.design.adjusting.iter().any(varies)
        {
            return Err("a paired test takes no covariates that stay the same between visits, since each subject is their own control.".into());
        }
        if let Some(least) = least_p(&reduced.design).filter(|&least| least >= ALPHA) {
            let note = warning!(
                "{} cannot reach p < 0.05 with so few subjects: they can be arranged in so few ways that p is about {} at best.",
                run.definition.title,
                text::significant(least, 2)
            );
            run.inference.notes.push(note.clone());
            run.inference.left_out.push(note);
        }
        let shuffling = reduced.shuffling(run.options.permutations, run.seed);
        Ok(Self { model, question: question.clone(), reduced, shuffling })
    }

    /// `sites` have a value for each of the model's visits.
    pub fn test(&self, sites: &[Vec<f64>], weighing: &Weighing) -> (Permuted, Vec<Option<usize>>) {
        let rows: Vec<Vec<f64>> = sites.iter().map(|values| self.reduced.rows(values)).collect();
        permutation::weighed(&rows, &self.reduced.design, weighing, &self.shuffling)
    }

    /// The site's row, from its `place` in the result. Its counts, means and effect are of the subjects who were shuffled.
    pub fn row(
        &self,
        run: &Run,
        feature: usize,
        (name, level): Site,
        values: &[f64],
        result: &Permuted,
        place: usize,
    ) -> Tested {
        let (term, analysed) = (&self.question.term, self.reduced.analysed(values));
        let mut row = run.tested(run.row(Some(feature), name, level, &[])).asking(&self.question);
        row.counts = self.model.counts(term, &complete_cases(&[&analysed]));
        if run.options.formula.is_some() {
            row.term = term.name();
        }
        let fitted = self.model.fit(&analysed, WHOLE_HEAD);
        if result.f[place].is_nan() {
            return row.undefined(fitted.err().map_or(TOO_FEW_OR_FLAT, |unfit| unfit.reason()));
        }
        (row.statistic, row.p, row.p_corrected) = (result.f[place], result.p[place], result.corrected[place]);
        row.means = fitted.as_ref().map_or(Vec::new(), |fitted| fitted.means(term));
        row.effect = match run.options.formula {
            Some(_) => fitted.ok().and_then(|fitted| fitted.effect(term)),
            None => self.plain_effect(run, &self.reduced.rows(values)),
        };
        row.note =
            format!("{} {}", self.shuffling.count, if self.reduced.design.paired { "sign flips" } else { "shuffles" });
        row
    }

    /// With covariates or more than two groups, a share of variance; otherwise a signed d.
    fn plain_effect(&self, run: &Run, rows: &[f64]) -> Option<Effect> {
        match &run.contrast.by_group(rows)[..] {
            [differences] if run.options.covariates.is_empty() => compare::paired_t(differences)?.effect,
            [a, b] if run.options.covariates.is_empty() => compare::cohens_d(a, b),
            _ => self.reduced.design.basis(&complete_cases(&[rows])).test(&present(rows.iter().copied()))?.effect,
        }
    }
}

/// The p of the most extreme arrangement, for a plain comparison of two conditions or two groups.
fn least_p(design: &Design) -> Option<f64> {
    let [tested] = &design.tested[..] else { return None };
    let rows = present(tested.iter().copied());
    if design.paired {
        return Some(libm::exp2(1.0 - rows.len() as f64));
    }
    let (all, first) = (rows.len(), rows.iter().filter(|own| **own == rows[0]).count());
    let arrangements = statrs::function::factorial::binomial(all as u64, first as u64);
    // Equal groups give the same F with their places swapped.
    (distinct(&rows).len() == 2 && design.adjusting.len() == 1)
        .then(|| if 2 * first == all { 2.0 } else { 1.0 } / arrangements)
}

pub(super) fn across_sites(run: &mut Run, question: &Question) -> Result<(), String> {
    let shuffled = Shuffled::new(run, question)?;
    let is_clustered = run.definition.id == TestKind::ClusterPermutation;
    if is_clustered {
        super::clusters::over_time(run, &shuffled)?;
    }
    for sample in run.samples().into_iter().filter(|sample| !is_clustered || sample.level == Level::Channel) {
        let feature = &run.cohort.features[sample.feature];
        let sites = Vec::from_iter(sample.places.iter().map(|&site| values_at(feature, site, &shuffled.model.visits)));
        let sensors =
            Vec::from_iter(sample.names.iter().map(|name| run.cohort.sensors.iter().find(|own| own.name == *name)));
        let neighbours = if is_clustered { neighbours(&sensors).ok_or(NEEDS_POSITIONS)? } else { Vec::new() };
        let (family, correction, weight) = match is_clustered {
            true => (
                Family::Clusters { neighbours: &neighbours, forming_p: run.options.forming_p },
                "cluster",
                "cluster weight",
            ),
            false => (Family::LargestF, "max-F", "F"),
        };
        let (result, _) = shuffled.test(&sites, &Weighing::Of(family));
        for (site, values) in sites.iter().enumerate() {
            let mut row = shuffled.row(run, sample.feature, (&sample.names[site], sample.level), values, &result, site);
            (row.correction, row.family_size) = (correction.into(), present(result.f.iter().copied()).len());
            if !row.p.is_nan() {
                row.note += &format!("; critical {weight} {}", text::number(result.critical));
            }
            run.inference.rows.push(row);
        }
    }
    Ok(())
}

/// Parcels that share a border, or sensors that lie near each other. `None` without positions.
pub(super) fn neighbours(sensors: &[Option<&Channel>]) -> Option<Vec<Vec<usize>>> {
    if let Some(all) = sensors.iter().map(|&own| parcels::index_of(&own?.name)).collect::<Option<Vec<_>>>() {
        let bordering = |&own: &usize| {
            Vec::from_iter((0..all.len()).filter(|&other| CORTEX.parcels[own].neighbours.contains(&all[other])))
        };
        return Some(all.iter().map(bordering).collect());
    }
    let distance = |a: usize, b: usize| {
        let (first, second) = (sensors[a]?, sensors[b]?);
        (a != b && first.kind == second.kind).then_some(libm::acos(cosine(first.position?, second.position?).min(1.0)))
    };
    let second_nearest = |a: usize| {
        let mut distances: Vec<f64> = (0..sensors.len()).filter_map(|b| distance(a, b)).collect();
        distances.sort_by(f64::total_cmp);
        distances.get(1).copied()
    };
    let reach =
        NEIGHBOUR_REACH * crate::numeric::median(&(0..sensors.len()).filter_map(second_nearest).collect::<Vec<_>>());
    let near =
        |a: usize| (0..sensors.len()).filter(|&b| distance(a, b).is_some_and(|distance| distance < reach)).collect();
    (!reach.is_nan()).then(|| (0..sensors.len()).map(near).collect())
}

/// Shuffling F on ranks orders the grid's points as their rank tests' p do.
pub(super) fn across_grid(run: &mut Run) -> Result<(), String> {
    let features = &run.cohort.features;
    let grid = || (0..features.len()).filter(|&index| features[index].heading.family == MeasureFamily::Grid);
    if grid().count() == 0 || run.contrast.baseline.is_some() {
        return Err("it needs the measure fuzzy_entropy_grid, and two or more groups.".into());
    }
    for band in distinct(grid().map(|index| &features[index].heading.band)) {
        let samples =
            grid().filter(|&index| features[index].heading.band == *band).map(|index| run.sample(index, Level::All));
        let samples: Vec<Sample> = samples.filter(|sample| !sample.sites.is_empty()).collect();
        let ranked = |sample: &Sample| {
            let mut ranks = ranks(&present(sample.sites[0].iter().copied())).into_iter();
            sample.sites[0]
                .iter()
                .map(|value| if value.is_finite() { ranks.next().unwrap_or(f64::NAN) } else { f64::NAN })
                .collect()
        };
        let design = Design::groups(&run.contrast.labels, Vec::new());
        let result = permutation::test(
            &samples.iter().map(ranked).collect::<Vec<_>>(),
            &design,
            Family::LargestF,
            run.options.permutations,
            run.seed,
        );
        let row = |(sample, &p_corrected): (&Sample, &f64)| {
            let groups = run.contrast.by_group(&sample.sites[0]);
            let test = if let [a, b] = &groups[..] {
                rank_tests::mann_whitney(a, b)
            } else {
                rank_tests::kruskal_wallis(&groups)
            };
            let mut row = run.site_row(sample, 0).with(test);
            (row.p_corrected, row.correction, row.family_size) = (p_corrected, "min-p".into(), samples.len());
            row
        };
        let rows: Vec<Tested> = samples.iter().zip(&result.corrected).map(row).collect();
        if let Some(best) = rows.get(argmax(rows.iter().map(|row| -row.p))) {
            run.inference.selections.push(Selection {
                entry: run.entry,
                feature: best.feature,
                contrast: run.contrast.clone(),
                chosen: best.feature.map(|index| features[index].heading.detail.clone()).unwrap_or_default(),
                score: Score::P { as_published: best.p, corrected: best.p_corrected },
                curves: Vec::new(),
            });
        }
        run.inference.rows.extend(rows);
    }
    Ok(())
}
