//! The tests' tables, and what selection does to a score.

use super::{Draft, Table, wording};
use crate::figures::lines::{Line, Plot};
use crate::findings::{CONTRAST, Conclusions, Inference, Score, Selection, Tested};
use crate::statistics::Effect;
use crate::statistics::roc::{self, Confusion};
use crate::study::Cohort;
use crate::study::cohort::distinct;
use crate::text;

const MOST_ROWS: usize = 60;
const OPEN_UP_TO: usize = 20;
const MOST_ROC_FIGURES: usize = 6;

fn label(cohort: &Cohort, feature: Option<usize>) -> String {
    feature.map_or("All measures".into(), |feature| cohort.features[feature].heading.label())
}

fn accuracy(effect: Effect) -> String {
    let [value, low, high] = [effect.value, effect.low, effect.high].map(wording::percent);
    format!("{value} (95% interval {low} to {high})")
}

/// What a test was given and could not take: the measures that no test took, or else those that another did.
pub(super) fn untaken(all: &Conclusions, by_any: bool) -> Vec<String> {
    let sentence = |(entry, features): &(usize, Vec<usize>)| {
        let is_taken = |feature: usize| all.inference.rows.iter().any(|row| row.feature == Some(feature));
        let own = features
            .iter()
            .filter(|&&feature| is_taken(feature) != by_any)
            .map(|&feature| &all.cohort.features[feature].heading);
        let test = all.inference.rows.iter().find(|row| row.entry == *entry)?;
        // Of some measures a test takes one quantity and not another.
        let is_partly_taken = |entry: usize| {
            let taken = all.inference.rows.iter().filter(|row| row.entry == test.entry).filter_map(|row| row.feature);
            taken.map(|feature| all.cohort.features[feature].heading.entry).any(|own| own == entry)
        };
        let name = |own: &crate::study::Heading| match is_partly_taken(own.entry) && !own.detail.is_empty() {
            true => format!("{} ({})", own.title, own.detail),
            false => own.title.clone(),
        };
        let titles = text::list(distinct(own.map(name)));
        let why = match () {
            _ if test.is_network() => "it takes only measures of pairs",
            _ if test.is_over_trials => "it takes only what has a value in each trial",
            _ => "it has no values at that test's sites",
        };
        let rest = if by_any { " No test took it, so it is shown untested." } else { "" };
        (!titles.is_empty()).then(|| format!("{} could not take {titles}, since {why}.{rest}", test.definition.title))
    };
    distinct(all.inference.untaken.iter().filter_map(sentence))
}

pub(super) fn selection_sentence(cohort: &Cohort, inference: &Inference, selection: &Selection) -> String {
    let ten_fold = inference
        .ten_fold(selection)
        .map_or(String::new(), |own| format!(", and by repeated ten-fold cross-validation {}", accuracy(own)));
    let (measure, chosen, contrast) = (label(cohort, selection.feature), &selection.chosen, selection.contrast.label());
    match selection.score {
        Score::Accuracy { as_published, nested } => format!(
            "{measure} ({chosen}) classifies {contrast} with {} accuracy as published, which scores the choice on the subjects that made it. \
             With the choice repeated inside each fold it is {}{ten_fold}. For new subjects, go by the interval.",
            wording::percent(as_published.accuracy().value),
            accuracy(nested.accuracy())
        ),
        Score::P { as_published, corrected } => format!(
            "For {contrast}, the grid's lowest p is {} as published, at {chosen}. Being the lowest of many makes it too small; allowing for the choice it is {}.",
            wording::p(as_published),
            wording::p(corrected)
        ),
    }
}

pub(super) fn selections(cohort: &Cohort, findings: &Inference) -> Draft {
    let mut section = Draft::new("Classification");
    let mut scored: Vec<(&Selection, [Confusion; 2])> = Vec::new();
    for selection in &findings.selections {
        if let Score::Accuracy { as_published, nested } = selection.score {
            scored.push((selection, [as_published, nested]));
        }
    }
    let row = |selection: &Selection, is_nested: bool, confusion: Confusion| {
        let (accuracy, Confusion { true_cases, missed_cases, true_controls, false_cases }) =
            (confusion.accuracy(), confusion);
        vec![
            label(cohort, selection.feature),
            selection.contrast.label(),
            if is_nested { "chosen in each fold".into() } else { selection.chosen.clone() },
            if is_nested { "nested" } else { "as published" }.to_owned(),
            format!("{true_cases} of {} ({})", true_cases + missed_cases, wording::percent(confusion.sensitivity())),
            format!(
                "{true_controls} of {} ({})",
                true_controls + false_cases,
                wording::percent(confusion.specificity())
            ),
            format!(
                "{} [{}, {}]",
                wording::percent(accuracy.value),
                wording::percent(accuracy.low),
                wording::percent(accuracy.high)
            ),
        ]
    };
    let rows: Vec<_> = scored
        .iter()
        .flat_map(|(selection, [as_published, nested])| {
            let ten_fold = findings.ten_fold(selection).map(|own| {
                let [value, low, high] = [own.value, own.low, own.high].map(wording::percent);
                let cells = ["repeated ten-fold".into(), "–".into(), "–".into(), format!("{value} [{low}, {high}]")];
                [&row(selection, true, *nested)[..3], &cells].concat()
            });
            [row(selection, false, *as_published), row(selection, true, *nested)].into_iter().chain(ten_fold)
        })
        .collect();
    let header = [
        "Measure",
        "Compared",
        "Chosen",
        "Scored",
        "Cases right (sensitivity)",
        "Controls right (specificity)",
        "Accuracy [95% interval]",
    ];
    section.tables.extend((!rows.is_empty()).then(|| Table::new("Classification table", &header, rows)));
    scored.sort_by(|a, b| b.1[0].accuracy().value.total_cmp(&a.1[0].accuracy().value));
    for (selection, _) in scored.into_iter().take(MOST_ROC_FIGURES) {
        let line = |(name, [cases, controls]): &(String, [Vec<f64>; 2])| {
            let name = format!(
                "{}: {:.2}",
                name.replace("left_", "L ").replace("right_", "R ").replace('_', " "),
                roc::area(cases, controls).value
            );
            Line { name, points: roc::curve(cases, controls), ..Line::default() }
        };
        let plot = Plot {
            guide: vec![(0.0, 0.0), (1.0, 1.0)],
            ..Plot::new("1 − specificity", "Sensitivity", (240.0, 240.0))
        };
        let measure = label(cohort, selection.feature);
        section.figure(
            &format!("roc {measure}"),
            format!("{measure}, {}: ROC curves with their areas.", selection.contrast.label()),
            plot.chart(selection.curves.iter().map(line).collect()),
        );
    }
    section
}

pub(super) fn tables(all: &Conclusions) -> Draft {
    let (cohort, mut section) = (all.cohort, Draft::new("Statistics"));
    section.paragraphs.extend(untaken(all, false));
    let heading = |row: &Tested| {
        let adjusted = if row.covariates.is_empty() {
            String::new()
        } else {
            format!(", adjusted for {}", text::list(&row.covariates))
        };
        let what = match &row.question {
            Some(question) if !question.term.is_of_the_design() => {
                format!("{} {}", question.term.0.join(" × "), row.contrast.within)
            }
            None if row.term == CONTRAST => "contrasts".into(),
            _ => super::summary::compared(cohort, row),
        };
        format!("{}: {}{adjusted}", row.definition.title, what.trim_end())
    };
    let mut tables: Vec<((usize, String), Vec<&Tested>)> = Vec::new();
    for row in &all.inference.rows {
        let key = (row.entry, heading(row));
        match tables.iter_mut().find(|(own, _)| *own == key) {
            Some((_, rows)) => rows.push(row),
            None => tables.push((key, vec![row])),
        }
    }
    for ((_, mut title), rows) in tables {
        let mut shown = rows.clone();
        if shown.len() > MOST_ROWS {
            shown.sort_by(|a, b| a.p.is_nan().cmp(&b.p.is_nan()).then(a.p.total_cmp(&b.p)));
            shown.truncate(MOST_ROWS);
            title += &format!(" (the {MOST_ROWS} lowest p of {}; statistics.csv has all)", rows.len());
        }
        let kinds = distinct(shown.iter().filter_map(|row| row.effect).map(|effect| effect.kind));
        let cells = |row: &&Tested| {
            let effect = row.effect.map_or(String::new(), |effect| {
                format!("{} {}", if kinds.len() > 1 { effect.kind } else { "" }, wording::interval(&effect))
            });
            let part = match row.term.as_str() {
                _ if row.question.is_some() => String::new(),
                CONTRAST => row.contrast.label(),
                term => term.replace('_', " "),
            };
            vec![
                label(cohort, row.feature),
                [if row.is_network() { row.site.clone() } else { wording::site(&row.site, row.level) }, part]
                    .join(": ")
                    .trim_end_matches(": ")
                    .to_owned(),
                wording::counts(&row.counts),
                wording::value(row.statistic),
                effect.trim().to_owned(),
                wording::p(row.p),
                format!("{}{}", wording::p(row.p_corrected), if row.is_significant() { " *" } else { "" }),
                if row.family_size > 1 || row.correction != "none" {
                    format!("{} of {}", row.correction, row.family_size).replace("Geisser of 1", "Geisser")
                } else {
                    String::new()
                },
                row.note.clone(),
            ]
        };
        let effect =
            format!("{} [95% interval]", wording::capitalised(if let [kind] = kinds[..] { kind } else { "effect" }));
        let table = Table::new(
            title,
            &["Measure", "Site", "n", "Statistic", &effect, "p", "Corrected p", "Family", "Note"],
            shown.iter().map(cells).collect(),
        );
        section.tables.push(Table { is_detail: rows.len() > OPEN_UP_TO, ..table });
    }
    section
}
