//! The sections for a cohort, opening with what was found in plain words.

use super::gallery::Gallery;
use super::quality::Assessed;
use super::{Section, finished, methods, published, quality, statistics, wording};
use crate::findings::{Findings, Row, Score, Selection};
use crate::numeric::{mean, present};
use crate::problem::Problem;
use crate::statistics::Effect;
use crate::study::cohort::distinct;
use crate::study::{Cohort, Level, Recipe, TestKind};
use crate::text;

const MOST_STATEMENTS: usize = 6;

/// `failures` are the recordings that gave no results.
pub(crate) fn sections(
    cohort: &Cohort,
    findings: &Findings,
    recipe: &Recipe,
    failures: &[Problem],
    assessed: &[Assessed],
) -> Vec<Section> {
    let gallery = Gallery::new(cohort, findings, recipe);
    let summaries: Vec<_> = cohort.recordings.iter().map(|(_, summary)| summary).collect();
    let mut first = summary(cohort, findings, failures);
    first.paragraphs.splice(1..1, quality::uncleaned(recipe, &summaries));
    first.warnings.splice(..0, quality::first_warnings(assessed));
    let mut sections = vec![first];
    sections.extend(published::section(cohort, findings, recipe));
    sections.extend((0..recipe.measures.len()).map(|entry| gallery.measure(entry)));
    sections.extend([
        gallery.signals(),
        statistics::selections(cohort, findings),
        statistics::tables(cohort, findings),
        quality::of_cohort(cohort, findings, failures, assessed),
    ]);
    let excluded = assessed.iter().filter(|own| own.notes.review.excluded.is_some()).count();
    sections.extend(methods::sections(recipe, &summaries, findings, excluded));
    finished(sections)
}

fn summary(cohort: &Cohort, findings: &Findings, failures: &[Problem]) -> Section {
    let mut section = Section::new("What was found");
    let sizes = cohort
        .groups
        .iter()
        .filter(|group| !group.is_empty())
        .map(|group| format!("{} {group}", cohort.members_of(group).len()));
    let mut who =
        [text::count(cohort.subjects.len(), "subject"), text::list(sizes)].join(": ").trim_end_matches(": ").to_owned();
    if cohort.conditions.len() > 1 {
        who += &format!(", under the conditions {}", text::list(&cohort.conditions));
    }
    section.paragraphs.push(format!(
        "{who}.{}",
        if cohort.is_simulated() { " These recordings are simulated, and their differences were planted." } else { "" }
    ));

    let comparisons: Vec<&Row> = findings.rows.iter().filter(|row| row.is_comparison()).collect();
    let families: Vec<&[&Row]> =
        comparisons.chunk_by(|a, b| (a.entry, a.feature, &a.contrast) == (b.entry, b.feature, &b.contrast)).collect();
    let (found, empty): (Vec<&[&Row]>, Vec<&[&Row]>) =
        families.iter().partition(|family| family.iter().any(|row| row.is_significant()));
    // One statement for each measure: from the recipe's first test that found something in it.
    let is_first = |family: &&&[&Row]| {
        found
            .iter()
            .find(|other| (other[0].feature, &other[0].contrast) == (family[0].feature, &family[0].contrast))
            .is_some_and(|other| other[0].entry == family[0].entry)
    };
    let mut statements: Vec<_> = found.iter().filter(is_first).filter_map(|family| statement(cohort, family)).collect();
    statements.sort_by(|a, b| a.0.total_cmp(&b.0));
    let more = statements.len().saturating_sub(MOST_STATEMENTS);
    section.paragraphs.extend(statements.into_iter().take(MOST_STATEMENTS).map(|(_, statement)| statement));
    section.paragraphs.extend((more > 0).then(|| format!("The tables under Statistics have {more} more.")));
    let nothing = distinct(
        empty
            .iter()
            .filter_map(|family| family[0].feature)
            .filter(|&feature| found.iter().all(|family| family[0].feature != Some(feature))),
    );
    if !nothing.is_empty() {
        let labels =
            text::list(nothing.iter().map(|&feature| cohort.features[feature].heading.label().replace(", ", " ")));
        section
            .paragraphs
            .push(format!("No significant difference was found in: {labels}. That does not show that there is none."));
    }
    if families.len() > 1 {
        section.paragraphs.push(format!(
            "Each p is corrected within its own test, measure and band, and not across these {} sets of tests.",
            families.len()
        ));
    }
    let accuracy = |selection: &&Selection| {
        if let Score::Accuracy { as_published, .. } = selection.score { as_published.accuracy().value } else { 0.0 }
    };
    for entry in distinct(findings.selections.iter().map(|selection| selection.entry)) {
        let own: Vec<&Selection> = findings.selections.iter().filter(|selection| selection.entry == entry).collect();
        let among = if own.len() > 1 {
            format!(" This is the best of {} such analyses, a choice that neither figure allows for.", own.len())
        } else {
            String::new()
        };
        section.paragraphs.push(
            statistics::selection_sentence(cohort, own[crate::numeric::argmax(own.iter().map(accuracy))]) + &among,
        );
    }
    if !failures.is_empty() {
        let names = text::list(failures.iter().filter_map(|problem| problem.file.as_ref()));
        section.warnings.push(format!("Missing from these results: {names}. The reasons are under Quality."));
    }
    section.warnings.extend(cohort.warnings.iter().chain(&findings.notes).map(ToString::to_string));
    section
}

/// What differs, by how much and how surely; with the p to order statements by.
fn statement(cohort: &Cohort, family: &[&Row]) -> Option<(f64, String)> {
    let best = family
        .iter()
        .filter(|row| row.is_significant())
        .min_by(|a, b| a.p_corrected.total_cmp(&b.p_corrected).then(b.statistic.abs().total_cmp(&a.statistic.abs())))?;
    let (feature, contrast) = (&cohort.features[best.feature?], &best.contrast);
    let means = |row: &Row| {
        let site = feature.sites.iter().position(|(name, level)| *name == row.site && *level == row.level).unwrap_or(0);
        match contrast.baseline {
            None => contrast.by_group(&contrast.values(feature, site)).iter().map(|group| mean(group)).collect(),
            Some(baseline) => [contrast.condition, baseline]
                .map(|condition| {
                    mean(&present(contrast.subjects.iter().map(|&subject| feature.values[condition][site][subject])))
                })
                .to_vec(),
        }
    };
    let is_higher = |row: &Row| match row.effect.filter(Effect::has_direction) {
        Some(effect) => effect.value > 0.0,
        None => means(row)[0] > means(row)[1],
    };
    let (alike, opposite): (Vec<&&Row>, Vec<_>) = family
        .iter()
        .filter(|row| row.is_significant())
        .partition(|row| contrast.compared.len() > 2 || is_higher(row) == is_higher(best));
    let claim = match &contrast.compared[..] {
        [a, b] => format!("is {} in {a} than in {b}", if is_higher(best) { "higher" } else { "lower" }),
        all => format!("differs between {}", text::list(all)),
    };
    let within = if contrast.within.is_empty() { String::new() } else { format!(" ({})", contrast.within) };
    let noun = [(Level::Channel, "channel"), (Level::Region, "region"), (Level::Connection, "connection")]
        .into_iter()
        .find(|(level, _)| *level == best.level);
    let place = noun.map_or("over all channels".to_owned(), |(_, noun)| {
        let reversed =
            if opposite.is_empty() { String::new() } else { format!(" (and the reverse at {})", opposite.len()) };
        format!(
            "at {} of {}{reversed}, strongest in {}",
            alike.len(),
            text::count(best.family_size, noun),
            wording::site(&best.site, best.level)
        )
    });
    let (unit, factor) = super::shown_unit(&feature.heading, cohort.sensors.first()?);
    let values = format!(
        "{} {unit}",
        means(best).into_iter().map(|mean| wording::value(mean * factor)).collect::<Vec<_>>().join(" against ")
    );
    let effect =
        best.effect.map_or(String::new(), |effect| format!("{} {}, ", effect.kind, wording::interval(&effect)));
    let corrected = if best.correction == "none" && best.family_size > 1 {
        "uncorrected "
    } else if best.family_size > 1 {
        "corrected "
    } else {
        ""
    };
    let test = if best.test == TestKind::ClusterPermutation { "its cluster's" } else { "" };
    let label = feature.heading.label().replace(", ", " · ");
    let sentence = format!(
        "{label} {claim}{within} {place}: {}; {effect}{test} {corrected}p = {} ({}).",
        values.trim(),
        wording::p(best.p_corrected),
        best.test.definition().title
    );
    Some((best.p_corrected, sentence.replace("  ", " ")))
}
