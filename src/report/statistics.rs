//! The tests' tables, and what selection does to a score.

use super::{Section, Table, wording};
use crate::figures::lines::{Line, Plot};
use crate::findings::{Findings, Row, Score, Selection};
use crate::statistics::roc::{self, Confusion};
use crate::study::Cohort;
use crate::study::cohort::distinct;

const MOST_ROWS: usize = 60;
const OPEN_UP_TO: usize = 20;
const MOST_ROC_FIGURES: usize = 6;

fn label(cohort: &Cohort, feature: Option<usize>) -> String {
    feature.map_or("All measures".into(), |feature| cohort.features[feature].heading.label())
}

pub(super) fn selection_sentence(cohort: &Cohort, selection: &Selection) -> String {
    let (measure, chosen, contrast) = (label(cohort, selection.feature), &selection.chosen, selection.contrast.label());
    match selection.score {
        Score::Accuracy { as_published, nested } => format!(
            "{measure} ({chosen}) classifies {contrast} with {} accuracy as published, which scores the choice on the subjects that made it. \
             With the choice repeated inside each fold it is {} (95% interval {} to {}), the figure to expect for new subjects.",
            wording::percent(as_published.accuracy().value),
            wording::percent(nested.accuracy().value),
            wording::percent(nested.accuracy().low),
            wording::percent(nested.accuracy().high)
        ),
        Score::P { as_published, corrected } => format!(
            "For {contrast}, the grid's lowest p is {} as published, at {chosen}. Being the lowest of many makes it too small; allowing for the choice it is {}.",
            wording::p(as_published),
            wording::p(corrected)
        ),
    }
}

pub(super) fn selections(cohort: &Cohort, findings: &Findings) -> Section {
    let mut section = Section::new("Classification");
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
            [row(selection, false, *as_published), row(selection, true, *nested)]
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
            plot.draw(selection.curves.iter().map(line).collect()),
        );
    }
    section
}

pub(super) fn tables(cohort: &Cohort, findings: &Findings) -> Section {
    let mut section = Section::new("Statistics");
    for rows in findings.rows.chunk_by(|a, b| (a.entry, &a.contrast) == (b.entry, &b.contrast)) {
        let mut title = format!("{}: {}", rows[0].test.definition().title, rows[0].contrast.label());
        let mut shown: Vec<&Row> = rows.iter().collect();
        if shown.len() > MOST_ROWS {
            shown.sort_by(|a, b| a.p.is_nan().cmp(&b.p.is_nan()).then(a.p.total_cmp(&b.p)));
            shown.truncate(MOST_ROWS);
            title += &format!(" (the {MOST_ROWS} lowest p of {}; statistics.csv has all)", rows.len());
        }
        let kinds = distinct(shown.iter().filter_map(|row| row.effect).map(|effect| effect.kind));
        let cells = |row: &&Row| {
            let effect = row.effect.map_or(String::new(), |effect| {
                format!("{} {}", if kinds.len() > 1 { effect.kind } else { "" }, wording::interval(&effect))
            });
            vec![
                label(cohort, row.feature),
                [wording::site(&row.site, row.level), row.term.replace('_', " ")]
                    .join(": ")
                    .trim_end_matches(": ")
                    .to_owned(),
                row.counts.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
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
