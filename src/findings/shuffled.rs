//! Tests whose correction comes from shuffling the subjects.

use super::{Row, Run, Sample, Score, Selection, complete_cases, pick};
use crate::measures::Family as MeasureFamily;
use crate::numeric::{argmax, present, ranks};
use crate::recording::Channel;
use crate::recording::positions::cosine;
use crate::statistics::permutation::{self, Design, Family};
use crate::statistics::{Effect, compare, rank_tests};
use crate::study::cohort::distinct;
use crate::study::{Level, TestKind};
use crate::text;

/// A sensor's neighbours lie within this multiple of the usual distance to the second nearest.
const NEIGHBOUR_REACH: f64 = 1.5;

pub(super) fn across_sites(run: &mut Run) -> Result<(), String> {
    let covariates = covariates(run)?;
    let is_known = |subject: usize| covariates.iter().all(|column| column[subject].is_finite());
    let design = match run.contrast.baseline {
        Some(_) => Design::differences(run.contrast.subjects.len()),
        None => Design::groups(&run.contrast.labels, covariates.clone()),
    };
    let shuffles = run.options.permutations;
    let is_clustered = run.test == TestKind::ClusterPermutation;
    for mut sample in run.samples() {
        sample
            .sites
            .iter_mut()
            .flat_map(|values| values.iter_mut().enumerate())
            .filter(|(subject, _)| !is_known(*subject))
            .for_each(|(_, value)| *value = f64::NAN);
        let neighbours = if is_clustered { neighbours(&run.cohort.sensors, &sample)? } else { Vec::new() };
        let family = if is_clustered {
            Family::Clusters { neighbours: &neighbours, forming_p: run.options.forming_p }
        } else {
            Family::LargestF
        };
        let result = permutation::test(&sample.sites, &design, family, shuffles, run.seed);
        let note = format!(
            "{shuffles} shuffles; critical {} {}",
            if is_clustered { "cluster weight" } else { "F" },
            text::number(result.critical)
        );
        let row = |site: usize| Row {
            statistic: result.f[site],
            p: result.p[site],
            p_corrected: result.corrected[site],
            effect: effect(run, &design, &sample.sites[site]),
            correction: if is_clustered { "cluster" } else { "max-F" }.into(),
            family_size: present(result.f.iter().copied()).len(),
            note: note.clone(),
            ..run.site_row(&sample, site)
        };
        let rows: Vec<Row> = (0..sample.sites.len()).map(row).collect();
        run.findings.rows.extend(rows);
    }
    Ok(())
}

/// With covariates or more than two groups, a share of variance; otherwise a signed d.
fn effect(run: &Run, design: &Design, values: &[f64]) -> Option<Effect> {
    match &run.contrast.by_group(values)[..] {
        [differences] => compare::paired_t(differences)?.effect,
        [a, b] if design.adjusting.len() == 1 => compare::cohens_d(a, b),
        _ => design.basis(&complete_cases(&[values])).test(&present(values.iter().copied()))?.effect,
    }
}

/// A column of numbers as it is, and a column of words as an indicator for each but the first.
fn covariates(run: &mut Run) -> Result<Vec<Vec<f64>>, String> {
    let mut columns = Vec::new();
    for &name in &run.options.covariates {
        if run.contrast.baseline.is_some() {
            return Err("a paired test takes no covariates, since each subject is their own control.".into());
        }
        let cells = pick(&run.cohort.covariate_in(name, run.contrast.condition), &run.contrast.subjects);
        let cells: Vec<Option<String>> = cells.into_iter().map(|cell| cell.map(str::to_lowercase)).collect();
        let words = distinct(cells.iter().flatten());
        if words.is_empty() {
            return Err(format!("it needs a column {} in the participants table.", text::quoted(name)));
        }
        // Numbers with stray text are no categories. As in every other test, they are missing, and are named.
        let is_number = |word: &str| crate::formats::sheet::number(word).is_some();
        let numerals = words.iter().filter(|word| is_number(word) || word.starts_with(char::is_numeric)).count();
        if 2 * numerals > words.len() && words.iter().any(|word| is_number(word)) {
            columns.push(run.numbers(name)?);
            continue;
        }
        let indicator = |word: &&String| {
            cells
                .iter()
                .map(|cell| cell.as_ref().map_or(f64::NAN, |cell| f64::from(cell == *word)))
                .collect::<Vec<f64>>()
        };
        run.note_missing(name, &indicator(&words[0]));
        columns.extend(words[1..].iter().map(indicator));
    }
    Ok(columns)
}

fn neighbours(sensors: &[Channel], sample: &Sample) -> Result<Vec<Vec<usize>>, String> {
    let sensors: Vec<Option<&Channel>> =
        sample.names.iter().map(|name| sensors.iter().find(|sensor| sensor.name == *name)).collect();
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
    if reach.is_nan() {
        return Err("it needs the sensors' positions. Give channel names or a .ced file.".into());
    }
    Ok((0..sensors.len())
        .map(|a| (0..sensors.len()).filter(|&b| distance(a, b).is_some_and(|distance| distance < reach)).collect())
        .collect())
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
            Row {
                p_corrected,
                correction: "min-p".into(),
                family_size: samples.len(),
                ..run.site_row(sample, 0).with(test)
            }
        };
        let rows: Vec<Row> = samples.iter().zip(&result.corrected).map(row).collect();
        if let Some(best) = rows.get(argmax(rows.iter().map(|row| -row.p))) {
            run.findings.selections.push(Selection {
                entry: run.entry,
                feature: best.feature,
                contrast: run.contrast.clone(),
                chosen: best.feature.map(|index| features[index].heading.detail.clone()).unwrap_or_default(),
                score: Score::P { as_published: best.p, corrected: best.p_corrected },
                curves: Vec::new(),
            });
        }
        run.findings.rows.extend(rows);
    }
    Ok(())
}
