//! What was kept, what was left out, and why.

use super::{Section, Table, wording};
use crate::findings::Findings;
use crate::problem::Problem;
use crate::statistics::ALPHA;
use crate::study::cohort::distinct;
use crate::study::{Cohort, Quality};
use crate::text;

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

pub(super) fn of_cohort(cohort: &Cohort, findings: &Findings, failures: &[Problem]) -> Section {
    let mut section = Section::new("Quality");
    if cohort.groups.len() > 1 {
        let kept = cohort.per_subject(|summary| summary.quality.kept as f64);
        let median = |group: &String| {
            crate::numeric::median(&cohort.members_of(group).iter().map(|&subject| kept[subject]).collect::<Vec<_>>())
        };
        let medians =
            text::list(cohort.groups.iter().map(|group| format!("{} in {group}", wording::value(median(group)))));
        let verdict = match &findings.kept_epochs {
            Some(test) if test.p < ALPHA => format!(
                " The groups differ (rank test, p = {}), which can bias coherence and other pooled measures. The recipe's limit on epochs equalises them.",
                wording::p(test.p)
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
