//! One person's conditions, compared by shuffling the trials. That says nothing of anyone else.

use super::clusters::NO_OUTCOMES;
use super::lattice::Lattice;
use super::question::Question;
use super::run::Run;
use super::{Tested, pick};
use crate::measures::Placing;
use crate::numeric::{mean, present};
use crate::problem::{Problem, warning};
use crate::statistics::compare;
use crate::statistics::permutation::{self, Design, Family, Permuted, Shuffling, Weighing};
use crate::study::cohort::distinct;
use crate::study::curves::CohortCurves;
use crate::study::{Level, TestKind};

const FEWEST_TRIALS: usize = 5;

/// The kept epochs of the conditions that are compared.
struct Trials<'a> {
    question: &'a Question,
    recordings: Vec<usize>,
    /// For each trial, its condition's place in the question.
    labels: Vec<usize>,
    /// The trials of each file.
    files: Vec<Vec<usize>>,
}

impl<'a> Trials<'a> {
    fn new(run: &Run, question: &'a Question) -> Result<Self, String> {
        let cohort = run.cohort;
        let of_condition = |(label, &condition): (usize, &usize)| {
            cohort.subjects[0].recordings[condition].iter().map(move |&recording| (recording, label))
        };
        let all = Vec::from_iter(question.conditions.iter().enumerate().flat_map(of_condition));
        let summary = |recording: usize| &cohort.recordings[recording].1;
        let each = all.iter().flat_map(|&(own, label)| {
            std::iter::repeat_n((&summary(own).facts.fingerprint, label), summary(own).quality.kept)
        });
        let (sources, labels): (Vec<&String>, Vec<usize>) = each.unzip();
        if (0..question.conditions.len())
            .any(|label| labels.iter().filter(|own| **own == label).count() < FEWEST_TRIALS)
        {
            return Err(format!("it needs at least {FEWEST_TRIALS} kept trials in each condition."));
        }
        let of_file = |file: &&String| Vec::from_iter((0..sources.len()).filter(|&trial| sources[trial] == *file));
        let files = Vec::from_iter(distinct(&sources).into_iter().map(of_file));
        if files.iter().all(|trials| trials.iter().all(|&trial| labels[trial] == labels[trials[0]])) {
            return Err(
                "no file holds two of the conditions, so their difference cannot be told from that of the files."
                    .into(),
            );
        }
        Ok(Self { question, recordings: all.into_iter().map(|(recording, _)| recording).collect(), labels, files })
    }

    /// Each file's own mean is taken out first, so that only what differs within a file counts.
    fn test(&self, run: &Run, sites: &[Vec<f64>], family: Family) -> (Permuted, Vec<Option<usize>>) {
        let centred = |values: &Vec<f64>| {
            let mut values = values.clone();
            for trials in &self.files {
                let level = mean(&present(pick(&values, trials)));
                trials.iter().for_each(|&trial| values[trial] -= level);
            }
            values
        };
        let shuffling = Shuffling { count: run.options.permutations, seed: run.seed, rows_per_subject: 1 };
        let design = Design::groups(&self.labels, Vec::new());
        permutation::weighed(&Vec::from_iter(sites.iter().map(centred)), &design, &Weighing::Of(family), &shuffling)
    }

    fn row(&self, run: &Run, feature: usize, sensor: &str, values: &[f64], result: &Permuted, site: usize) -> Tested {
        let of_condition =
            |label: usize| present(values.iter().zip(&self.labels).filter(|own| *own.1 == label).map(|own| *own.0));
        let sides = Vec::from_iter((0..self.question.conditions.len()).map(of_condition));
        let row = run.tested(run.row(Some(feature), sensor, Level::Channel, &[])).asking(self.question);
        let mut row = Tested { is_over_trials: true, ..row }.of_term(self.question.term.name());
        (row.counts, row.family_size) = (sides.iter().map(Vec::len).collect(), present(result.f.iter().copied()).len());
        if result.f[site].is_nan() {
            return row.undefined("too few trials have a value here, or their values do not vary");
        }
        (row.statistic, row.p, row.p_corrected) = (result.f[site], result.p[site], result.corrected[site]);
        row.means =
            self.question.condition_names(run.cohort).into_iter().zip(sides.iter().map(|own| mean(own))).collect();
        row.effect = match &sides[..] {
            [first, second] => compare::cohens_d(first, second),
            _ => compare::anova(&sides).and_then(|test| test.effect),
        };
        row.note = format!("{} shuffles of one person's trials", run.options.permutations);
        row
    }

    /// For each of the `sites`, the trials of each recording in turn. `None` if one lacks them.
    fn gathered(
        &self,
        sites: usize,
        of_recording: impl Fn(usize) -> Result<Option<Vec<Vec<f64>>>, Problem>,
    ) -> Result<Option<Vec<Vec<f64>>>, String> {
        let mut all = vec![Vec::with_capacity(self.labels.len()); sites];
        for &recording in &self.recordings {
            let Some(own) = of_recording(recording).map_err(|problem| problem.to_string())? else { return Ok(None) };
            all.iter_mut().zip(own).for_each(|(all, own)| all.extend(own));
        }
        Ok(Some(all))
    }

    fn clusters(&self, run: &mut Run, curves: &CohortCurves, feature: usize) -> Result<(), String> {
        let lattice = Lattice::new(curves, self.labels.len())?;
        let Some(sites) = self.gathered(lattice.sites(), |recording| curves.trials(recording))? else {
            run.inference.notes.push(warning!(
                "{} was not tested, since its single trials are not held. A very large recording does not keep them, and \
                 nor does a saved study of several people. Analyse this person's recordings alone, or fewer channels.",
                curves.heading.label()
            ));
            return Ok(());
        };
        let family = Family::Clusters { neighbours: &lattice.neighbours(), forming_p: run.options.forming_p };
        let (result, numbers) = self.test(run, &sites, family);
        for (site, extent, note) in lattice.clusters(&result, &numbers) {
            let mut row = self.row(run, feature, lattice.sensor_name(site), &sites[site], &result, site);
            if !row.p.is_nan() {
                row.note += &format!("; {note}");
            }
            (row.correction, row.extent) = ("cluster".into(), Some(extent));
            run.inference.rows.push(row);
        }
        Ok(())
    }

    /// Of a measure that has a value in each epoch. Any other gives no rows.
    fn at_each_sensor(&self, run: &mut Run, feature: usize) -> Result<(), String> {
        let (cohort, outcome) = (run.cohort, run.evidence.outcome.ok_or(NO_OUTCOMES)?);
        let places = cohort.sensor_places();
        let of_recording = |recording: usize| {
            let crate::study::Outcome { summary, detail } = outcome(recording)?;
            let kept = Vec::from_iter((0..detail.epochs.len()).filter(|&epoch| !detail.cleaning.epochs[epoch].bad));
            let mut all = vec![vec![f64::NAN; kept.len()]; cohort.sensors.len()];
            let series = summary.series_like(&cohort.features[feature].heading);
            for (site, &sensor) in
                series.map_or(&[][..], |own| detail.sites(&own.heading)).iter().zip(&places[&recording])
            {
                if site.course.len() != detail.epochs.len() {
                    return Ok(None);
                }
                all[sensor] = pick(&site.course, &kept);
            }
            Ok(Some(all))
        };
        let Some(sites) = self.gathered(cohort.sensors.len(), of_recording)? else { return Ok(()) };
        let sensors = Vec::from_iter(cohort.sensors.iter().map(Some));
        let (neighbours, forming_p) = (super::shuffled::neighbours(&sensors), run.options.forming_p);
        let (family, correction) = match run.definition.id {
            TestKind::ClusterPermutation => (
                Family::Clusters {
                    neighbours: neighbours.as_ref().ok_or(super::shuffled::NEEDS_POSITIONS)?,
                    forming_p,
                },
                "cluster",
            ),
            _ => (Family::LargestF, "max-F"),
        };
        let (result, _) = self.test(run, &sites, family);
        for (site, values) in
            sites.iter().enumerate().filter(|(_, values)| values.iter().any(|value| value.is_finite()))
        {
            let mut row = self.row(run, feature, &cohort.sensors[site].name, values, &result, site);
            row.correction = correction.into();
            run.inference.rows.push(row);
        }
        Ok(())
    }
}

pub(super) fn compare_conditions(run: &mut Run, question: &Question) -> Result<(), String> {
    let (cohort, recipe, trials) = (run.cohort, run.recipe, Trials::new(run, question)?);
    for &feature in run.features {
        let heading = &cohort.features[feature].heading;
        match CohortCurves::new(cohort, recipe, feature, run.evidence.outcome.ok_or(NO_OUTCOMES)?) {
            // Coherence between trials has no value in any one of them.
            Some(curves) if heading.output == 0 => trials.clusters(run, &curves, feature)?,
            None if recipe.placing(heading) == Placing::Channels
                && heading.family != crate::measures::Family::Stationarity =>
            {
                trials.at_each_sensor(run, feature)?;
            }
            _ => {}
        }
    }
    Ok(())
}
