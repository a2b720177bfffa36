//! The network-based statistic: connected sets of pairs of channels, weighed against the heaviest in shuffles.

use super::question::Question;
use super::run::Run;
use super::shuffled::Shuffled;
use crate::measures::{Family, pairs};
use crate::numeric::{argmax, mean_of, present};
use crate::problem::warning;
use crate::statistics::permutation::Weighing;
use crate::study::Level;
use crate::study::cohort::distinct;
use crate::text;

/// A row for each pair past the threshold, or else for the strongest pair.
pub(super) fn across_pairs(run: &mut Run, question: &Question) -> Result<(), String> {
    let (cohort, shuffled) = (run.cohort, Shuffled::new(run, question)?);
    let features = run.features.iter().copied().filter(|&index| cohort.features[index].heading.family == Family::Pairs);
    let features: Vec<usize> = features.collect();
    if features.is_empty() {
        return Err("it needs a measure of pairs of channels, such as debiased_phase_lag.".into());
    }
    // Kinds of sensor are never mixed, and the first is taken.
    let kind = cohort.sensors.iter().map(|sensor| sensor.kind).min();
    if let Some(kind) = kind.filter(|&kind| cohort.sensors.iter().any(|sensor| sensor.kind != kind)) {
        run.inference.notes.push(warning!(
            "The networks are of the {} sensors alone. Choose another kind with sensors under [prepare].",
            kind.name()
        ));
    }
    let all = pairs::all(cohort.sensors.len());
    let pairs: Vec<(usize, usize)> =
        all.filter(|&(a, b)| [a, b].iter().all(|&own| Some(cohort.sensors[own].kind) == kind)).collect();
    for (feature, sites) in features.iter().zip(values_of_pairs(run, &shuffled, &features, &pairs)?) {
        let (result, networks) =
            shuffled.test(&sites, &Weighing::Networks { pairs: &pairs, forming_p: run.options.forming_p });
        let mut shown: Vec<usize> = (0..pairs.len()).filter(|&pair| networks[pair].is_some()).collect();
        if shown.is_empty() && !pairs.is_empty() {
            shown.push(argmax(result.f.iter().map(|f| if f.is_nan() { 0.0 } else { *f })));
        }
        shown.sort_by(|&a, &b| result.corrected[a].total_cmp(&result.corrected[b]).then(networks[a].cmp(&networks[b])));
        let tested = present(result.f.iter().copied()).len();
        let in_order = distinct(shown.iter().map(|&pair| networks[pair]));
        for pair in shown {
            let name = format!("{}–{}", cohort.sensors[pairs[pair].0].name, cohort.sensors[pairs[pair].1].name);
            let mut row = shuffled.row(run, *feature, (&name, Level::Channel), &sites[pair], &result, pair);
            (row.correction, row.family_size) = ("network".into(), tested);
            if !row.p.is_nan() {
                let size = networks.iter().filter(|own| **own == networks[pair]).count();
                row.note += &match networks[pair] {
                    Some(_) => format!(
                        "; in network {}, of {}",
                        1 + in_order.iter().take_while(|own| **own != networks[pair]).count(),
                        text::count(size, "pair")
                    ),
                    None => "; the strongest pair, as none passed the threshold".into(),
                };
            }
            row.own_values = sites[pair].clone();
            run.inference.rows.push(row);
        }
    }
    Ok(())
}

/// By feature, pair and visit. Each recording's outcome is read once.
fn values_of_pairs(
    run: &Run,
    shuffled: &Shuffled,
    features: &[usize],
    wanted: &[(usize, usize)],
) -> Result<Vec<Vec<Vec<f64>>>, String> {
    let (cohort, evidence) = (run.cohort, run.evidence);
    let outcome =
        evidence.outcome.ok_or("it needs each recording's values for every pair, which these results lack.")?;
    let (places, count) = (cohort.sensor_places(), cohort.sensors.len());
    let mut all = vec![vec![Vec::new(); wanted.len()]; features.len()];
    for visit in &shuffled.model.visits {
        // By recording and feature, a square of the cohort's sensors.
        let mut squares: Vec<Vec<Vec<f64>>> = Vec::new();
        for &recording in evidence.recordings(visit) {
            let (outcome, own) = (outcome(recording).map_err(|problem| problem.to_string())?, &places[&recording]);
            let square = |&feature: &usize| {
                let heading = &cohort.features[feature].heading;
                let mut series = outcome.summary.series.iter().map(|series| &series.heading);
                let found = series.find(|own| (&own.measure, &own.band) == (&heading.measure, &heading.band));
                let mut square = vec![f64::NAN; count * count];
                for ((a, b), site) in pairs::all(own.len()).zip(found.map_or(&[][..], |own| outcome.detail.sites(own)))
                {
                    let sign = if own[a] < own[b] { 1.0 } else { run.recipe.form_of(heading).reversal() };
                    square[own[a].min(own[b]) * count + own[a].max(own[b])] = sign * site.value;
                }
                square
            };
            squares.push(features.iter().map(square).collect());
        }
        for (feature, of_feature) in all.iter_mut().enumerate() {
            for (values, &(a, b)) in of_feature.iter_mut().zip(wanted) {
                values
                    .push(mean_of(present(squares.iter().map(|own| own[feature][a * count + b]))).unwrap_or(f64::NAN));
            }
        }
    }
    Ok(all)
}
