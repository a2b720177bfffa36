//! The tables that a run writes. Numbers are written in full, and a missing one is empty.

use crate::findings::Findings;
use crate::measures::{Family, pairs};
use crate::study::{Cohort, Member, Outcome, Recipe, Summary};

pub const FEATURES_HEADER: &str = "recording,subject,group,condition,measure,band,site,value,epochs\n";
pub const PAIRS_HEADER: &str = "recording,measure,band,channel_a,channel_b,value\n";
pub const TIME_COURSES_HEADER: &str = "recording,measure,band,site,onset,value,kept\n";
const STATISTICS_HEADER: &str = "test,measure,band,site,statistic,p,p_corrected,effect,effect_low,effect_high,effect_kind,term,\
                                 compared,within,n,correction,family_size,sensitivity,specificity,accuracy,note\n";

/// A user's text as a cell. An apostrophe keeps a spreadsheet from running it as a formula.
pub fn text(cell: &str) -> String {
    let guard =
        if cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']) { "'" } else { "" };
    match cell.contains([',', ';', '"', '\n', '\r', '\t']) {
        true => format!("\"{guard}{}\"", cell.replace('"', "\"\"")),
        false => format!("{guard}{cell}"),
    }
}

pub fn number(value: f64) -> String {
    match value.abs() {
        size if !size.is_finite() => String::new(),
        size if size != 0.0 && !(1e-4..1e15).contains(&size) => format!("{value:e}"),
        _ => value.to_string(),
    }
}

fn texts<'a>(cells: impl IntoIterator<Item = &'a String>) -> String {
    cells.into_iter().map(|cell| text(cell)).collect::<Vec<_>>().join(",")
}

pub fn features(member: &Member, summary: &Summary) -> String {
    let mut rows = String::new();
    for series in &summary.series {
        let start = texts([
            &member.recording,
            &member.subject,
            &member.group,
            &member.condition,
            &series.heading.measure,
            &series.heading.band,
        ]);
        rows.extend(
            series
                .sites
                .iter()
                .map(|site| format!("{start},{},{},{}\n", text(&site.name), number(site.value), site.epochs)),
        );
    }
    rows
}

pub fn pairs(member: &Member, Outcome { summary, detail }: &Outcome) -> String {
    let (mut rows, names): (_, Vec<String>) =
        (String::new(), summary.sensors.iter().map(|sensor| text(&sensor.name)).collect());
    for heading in summary.series.iter().map(|series| &series.heading).filter(|heading| heading.family == Family::Pairs)
    {
        let start = texts([&member.recording, &heading.measure, &heading.band]);
        rows.extend(
            pairs::all(names.len())
                .zip(detail.sites(heading))
                .map(|((a, b), site)| format!("{start},{},{},{}\n", names[a], names[b], number(site.value))),
        );
    }
    rows
}

/// For the measures whose `time_course` is set.
pub fn time_courses(member: &Member, Outcome { summary, detail }: &Outcome, recipe: &Recipe) -> String {
    let mut rows = String::new();
    for heading in summary
        .series
        .iter()
        .map(|series| &series.heading)
        .filter(|heading| recipe.measures[heading.entry].settings.flag("time_course"))
    {
        for (sensor, site) in summary.sensors.iter().zip(detail.sites(heading)) {
            let start = texts([&member.recording, &heading.measure, &heading.band, &sensor.name]);
            let epochs = detail.epochs.iter().zip(&detail.cleaning.epochs).zip(&site.course);
            rows.extend(epochs.map(|((epoch, verdict), &value)| {
                format!("{start},{},{},{}\n", number(epoch.onset), number(value), !verdict.bad)
            }));
        }
    }
    rows
}

pub fn statistics(cohort: &Cohort, findings: &Findings) -> String {
    let mut table = STATISTICS_HEADER.to_owned();
    for row in &findings.rows {
        let heading = row.feature.map(|feature| &cohort.features[feature].heading);
        let (measure, band) = heading.map_or(("", ""), |heading| (&heading.measure, &heading.band));
        let effect = row.effect.map_or([f64::NAN; 3], |effect| [effect.value, effect.low, effect.high]);
        let scores = row.confusion.map_or([f64::NAN; 3], |confusion| {
            [confusion.sensitivity(), confusion.specificity(), confusion.accuracy().value]
        });
        let counts = row.counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" vs ");
        let kind = row.effect.map_or("", |effect| effect.kind);
        let cells = [
            &[row.test.definition().kind, measure, band, &row.site].map(text)[..],
            &[row.statistic, row.p, row.p_corrected].map(number),
            &effect.map(number),
            &[
                kind,
                &row.term,
                &row.contrast.compared.join(" vs "),
                &row.contrast.within,
                &counts,
                &row.correction,
                &row.family_size.to_string(),
            ]
            .map(text),
            &scores.map(number),
            &[text(&row.note)],
        ];
        table += &(cells.concat().join(",") + "\n");
    }
    table
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_formula_stays_text_and_a_negative_number_a_number() {
        assert_eq!(["=1+1", "a,\"b\"", "@x", "Fp1"].map(super::text), ["'=1+1", "\"a,\"\"b\"\"\"", "'@x", "Fp1"]);
        assert_eq!([-0.5, 2.5e-26, f64::NAN].map(super::number), ["-0.5", "2.5e-26", ""]);
    }
}
