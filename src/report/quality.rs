//! What was kept, what was left out, and why.

use super::{Draft, Table, wording};
use crate::findings::Conclusions;
use crate::problem::Problem;
use crate::statistics::ALPHA;
use crate::study::cohort::distinct;
use crate::study::quality::{Flag, QualityFigures, QualityNotes};
use crate::study::{Member, Outcome, Quality, Recipe, Summary};
use crate::text;

/// A recording that was measured, whether or not it was then excluded.
pub(crate) struct Assessed<'a> {
    pub member: &'a Member,
    pub figures: QualityFigures,
    pub notes: QualityNotes,
    pub flags: Vec<Flag>,
}

/// For a report's first lines, if the recipe removes nothing by itself.
pub(super) fn uncleaned(recipe: &Recipe, summaries: &[&Summary]) -> Option<String> {
    (!recipe.criteria().cleans()).then(|| not_cleaned(summaries))
}

pub(super) fn not_cleaned(summaries: &[&Summary]) -> String {
    let by_hand: usize = summaries.iter().map(|summary| summary.quality.decided_by_hand).sum();
    let removed = if by_hand == 0 { "" } else { " but for what was decided by hand" };
    format!(
        "The data were not cleaned{removed}. Blinks, muscle and bad channels count in these values, and can make or \
         reverse a difference. The recipe “standard” cleans them."
    )
}

/// What cleaning took from one recording, for its report's first lines.
pub(super) fn cleaned(Outcome { summary, detail }: &Outcome) -> String {
    let (quality, channels) = (&summary.quality, detail.cleaning.channels.len());
    let components = match quality.components {
        0 => "no ICA was fitted".to_owned(),
        all => format!("{} of {all} independent components were removed", quality.removed.len()),
    };
    let reference = if summary.applied.average_reference { " The EEG has the average reference." } else { "" };
    format!(
        "It was cleaned: {} of {channels} channels were bad, {components}, and {} of {} epochs were rejected.{reference}",
        quality.bad_channels.len(),
        detail.cleaning.rejected,
        detail.cleaning.rejected + quality.kept
    )
}

/// Who was excluded and who is flagged, for a cohort's first section.
pub(super) fn first_warnings(assessed: &[Assessed]) -> Vec<String> {
    let excluded = assessed
        .iter()
        .filter_map(|own| Some(format!("{} ({})", own.member.recording, own.notes.review.excluded.as_ref()?)));
    let included = assessed.iter().filter(|own| own.notes.review.excluded.is_none());
    let (empty, mut flagged): (Vec<_>, Vec<_>) = included.partition(|own| own.figures.kept == 0);
    flagged.retain(|own| !own.flags.is_empty());
    let mut warnings = Vec::new();
    let excluded = text::list(excluded);
    if !excluded.is_empty() {
        warnings.push(format!("Excluded on review, and in none of these results: {excluded}."));
    }
    if !empty.is_empty() {
        let names = text::list(empty.iter().map(|own| &own.member.recording));
        warnings.push(format!("Every epoch is rejected in {names}, so they add no value to these results."));
    }
    if !flagged.is_empty() {
        let names = text::list(flagged.iter().map(|own| &own.member.recording));
        let reviewed = flagged.iter().filter(|own| own.notes.review.is_reviewed).count();
        warnings.push(format!(
            "Flagged for their quality, and still included: {names}. {reviewed} of these {} were marked as reviewed. The \
             reasons are under Quality.",
            flagged.len()
        ));
    }
    warnings
}

fn flags_in_words(flags: &[Flag]) -> String {
    wording::capitalised(&flags.iter().map(|flag| flag.text.as_str()).collect::<Vec<_>>().join("; "))
}

fn review_tables(assessed: &[Assessed]) -> impl Iterator<Item = Table> {
    let row =
        |own: &Assessed, rest: [String; 2]| [[own.member.recording.clone(), own.member.group.clone()], rest].concat();
    let (mut excluded, mut flagged) = (Vec::new(), Vec::new());
    for own in assessed {
        let reviewed = if own.notes.review.is_reviewed { "yes" } else { "no" };
        match &own.notes.review.excluded {
            Some(reason) => excluded.push(row(own, [reason.clone(), flags_in_words(&own.flags)])),
            None if !own.flags.is_empty() => flagged.push(row(own, [flags_in_words(&own.flags), reviewed.into()])),
            None => {}
        }
    }
    let tables = [
        Table::new("Excluded on review", &["Recording", "Group", "Reason", "Flags"], excluded),
        Table::new("Flagged, and included", &["Recording", "Group", "Flags", "Reviewed"], flagged),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty())
}

pub(super) const HEADER: [&str; 5] =
    ["Epochs kept", "Channels removed", "Components removed", "Mains", "Channel order"];

pub(super) fn cells(quality: &Quality) -> Vec<String> {
    let or_none = |text: String| if text.is_empty() { "none".to_owned() } else { text };
    let labels = distinct(&quality.removed)
        .into_iter()
        .map(|label| format!("{} {label}", quality.removed.iter().filter(|other| *other == label).count()));
    vec![
        format!("{} of {}", quality.kept, quality.epochs),
        or_none(text::list(quality.bad_channels.iter().map(|(name, reason)| format!("{name} ({reason})")))),
        if quality.components == 0 {
            "no ICA".into()
        } else {
            format!("{} of {}", or_none(text::list(labels)), quality.components)
        },
        quality.recorded.mains.map_or("–".into(), |mains| {
            if mains.is_clear() {
                format!("{:.0} dB at {} Hz", mains.decibels, mains.frequency)
            } else {
                "none seen".into()
            }
        }),
        quality.distance_correlation.map_or("–".into(), |rho| {
            format!("{} (ρ {rho:.2})", if rho > crate::cleaning::order::DOUBTFUL_FROM { "doubted" } else { "fits" })
        }),
    ]
}

pub(super) fn of_cohort(all: &Conclusions, failures: &[Problem], assessed: &[Assessed]) -> Draft {
    let cohort = all.cohort;
    let mut section = Draft::new("Quality");
    section.tables.extend(review_tables(assessed));
    if cohort.groups.len() > 1 {
        let kept = cohort.per_subject(|summary| summary.quality.kept as f64);
        let median = |group: &String| {
            crate::numeric::median(&cohort.members_of(group).iter().map(|&subject| kept[subject]).collect::<Vec<_>>())
        };
        let medians =
            text::list(cohort.groups.iter().map(|group| format!("{} in {group}", wording::value(median(group)))));
        let verdict = match &all.inference.kept_epochs {
            Some(test) if test.p < ALPHA => format!(
                " The groups differ (rank test, p = {}), which can bias coherence and other pooled measures. {} limit under [epochs] in the recipe would equalise them.",
                wording::p(test.p),
                if all.recipe.cleaning().epoch_limit.is_some() { "A lower" } else { "A" }
            ),
            Some(test) => {
                format!(" No difference between the groups was found (rank test, p = {}).", wording::p(test.p))
            }
            None => String::new(),
        };
        section.paragraphs.push(format!("The median number of kept epochs is {medians}.{verdict}"));
    }
    section.warnings.extend(failures.iter().map(|problem| format!("Not analysed: {problem}")));
    // Warnings that differ only in their numbers are one warning.
    let shape =
        |warning: &str| warning.chars().filter(|c| !c.is_ascii_digit() && !"-−.e".contains(*c)).collect::<String>();
    let all: Vec<_> = cohort
        .recordings
        .iter()
        .flat_map(|(member, summary)| {
            summary.warnings.iter().map(move |warning| (shape(&warning.0), &member.recording, warning))
        })
        .collect();
    for kind in distinct(all.iter().map(|(shape, ..)| shape)) {
        let alike: Vec<_> = all.iter().filter(|(shape, ..)| shape == kind).collect();
        let others = match alike.len() {
            1 => String::new(),
            count if count == cohort.recordings.len() => " Likewise for every other recording.".into(),
            _ => format!(" Likewise for {}.", text::list(alike[1..].iter().map(|(_, name, _)| name))),
        };
        section.warnings.push(format!("{}: {}{others}", alike[0].1, alike[0].2));
    }
    let texts = distinct(all.iter().map(|(.., warning)| *warning));
    let raised_by = |warning: &&crate::problem::Warning| {
        let names: Vec<&str> =
            all.iter().filter(|(.., own)| own == warning).map(|(_, name, _)| name.as_str()).collect();
        vec![
            if names.len() == cohort.recordings.len() { "Every recording".into() } else { names.join(", ") },
            wording::capitalised(&warning.0),
        ]
    };
    section.tables.extend((!all.is_empty()).then(|| {
        Table::new("Every warning", &["Recordings", "Warning"], texts.iter().map(raised_by).collect()).folded()
    }));
    let rows = cohort.recordings.iter().map(|(member, summary)| {
        [vec![member.recording.clone(), member.group.clone()], cells(&summary.quality)].concat()
    });
    section
        .tables
        .push(Table::new("Each recording", &[&["Recording", "Group"], &HEADER[..]].concat(), rows.collect()).folded());
    section
}
