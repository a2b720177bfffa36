//! The tables that a run writes, as rows of cells, with what each column means.

use crate::measures::{Family, pairs};
use crate::study::cohort::distinct;
use crate::study::{Member, Outcome, Recipe, Summary};
use std::borrow::Cow;
use std::collections::HashMap;

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub enum Cell<'a> {
    Text(Cow<'a, str>),
    /// NaN is a missing value.
    Number(f64),
}

impl<'a, T: AsRef<str> + ?Sized> From<&'a T> for Cell<'a> {
    fn from(text: &'a T) -> Self {
        Self::Text(text.as_ref().into())
    }
}

pub type Row<'a> = Vec<Cell<'a>>;
/// Each column's name and meaning.
pub type Columns = &'static [(&'static str, &'static str)];

pub const RECORDING: (&str, &str) = ("recording", "The file's path below the folder, or its name.");
pub const MEASURE: (&str, &str) = ("measure", "Its name in the recipe, with any grid point or scale.");
pub const BAND: (&str, &str) = ("band", "The frequency band; empty for a broadband measure.");
pub const SITE: (&str, &str) = ("site", "A channel, a region, a connection between regions, or all.");
const VALUE: (&str, &str) = ("value", "In the measure's unit; empty where it is undefined.");

pub const FEATURES: Columns = &[
    RECORDING,
    ("subject", "Who was recorded. A subject's recordings in one condition are averaged for the statistics."),
    ("group", "The subject's group."),
    ("condition", "The recording's condition."),
    MEASURE,
    BAND,
    SITE,
    VALUE,
    ("epochs", "How many epochs the value rests on."),
];
pub const PAIRS: Columns =
    &[RECORDING, MEASURE, BAND, ("channel_a", "One channel."), ("channel_b", "The other."), VALUE];
pub const TIME_COURSES: Columns = &[
    RECORDING,
    MEASURE,
    BAND,
    SITE,
    ("onset", "The epoch's start, in seconds."),
    VALUE,
    ("kept", "Whether the epoch was used."),
];

pub fn header(columns: Columns) -> Row<'static> {
    columns.iter().map(|(name, _)| Cell::from(*name)).collect()
}

pub fn who(member: &Member) -> Row<'_> {
    [&member.recording, &member.subject, &member.group, &member.condition].map(Cell::from).to_vec()
}

pub fn features<'a>(member: &'a Member, summary: &'a Summary) -> impl Iterator<Item = Row<'a>> {
    summary.series.iter().flat_map(move |series| {
        series.sites.iter().map(move |site| {
            let what = [&series.heading.measure, &series.heading.band, &site.name].map(Cell::from);
            who(member).into_iter().chain(what).chain([site.value, site.epochs.into()].map(Cell::Number)).collect()
        })
    })
}

/// A header, then a row for each recording: who it is, the covariates, and a column for each measure, band and site.
pub fn wide(recordings: &[(Member, Summary)]) -> Vec<Row<'_>> {
    let covariates = distinct(recordings.iter().flat_map(|(member, _)| member.covariates.keys()));
    let mut names = header(&FEATURES[..4]);
    let is_taken = |name: &str| FEATURES[..4].iter().any(|(taken, _)| *taken == name);
    names.extend(
        covariates.iter().map(|&name| {
            if is_taken(name) { Cell::Text(format!("{name}_covariate").into()) } else { Cell::from(name) }
        }),
    );
    let (mut places, mut rows) = (HashMap::new(), Vec::new());
    for (member, summary) in recordings {
        let covariate = |&name: &&String| {
            let written = member.covariates.get(name).map_or("", String::as_str);
            crate::formats::sheet::number(written).map_or(written.into(), Cell::Number)
        };
        let mut row: Row = who(member).into_iter().chain(covariates.iter().map(covariate)).collect();
        for (heading, site) in
            summary.series.iter().flat_map(|series| series.sites.iter().map(|site| (&series.heading, site)))
        {
            let key = [&heading.measure, &heading.band, &site.name].map(String::as_str);
            let place = *places.entry((key, site.level as u8)).or_insert_with(|| {
                names.push(Cell::Text(
                    key.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".").into(),
                ));
                names.len() - 1
            });
            row.resize(row.len().max(place + 1), Cell::Number(f64::NAN));
            row[place] = Cell::Number(site.value);
        }
        rows.push(row);
    }
    rows.iter_mut().for_each(|row| row.resize(names.len(), Cell::Number(f64::NAN)));
    [names].into_iter().chain(rows).collect()
}

pub fn pairs<'a>(member: &'a Member, Outcome { summary, detail }: &'a Outcome) -> impl Iterator<Item = Row<'a>> {
    let headings =
        summary.series.iter().map(|series| &series.heading).filter(|heading| heading.family == Family::Pairs);
    headings.flat_map(move |heading| {
        pairs::all(summary.sensors.len()).zip(detail.sites(heading)).map(move |((a, b), site)| {
            let what = [
                &member.recording,
                &heading.measure,
                &heading.band,
                &summary.sensors[a].name,
                &summary.sensors[b].name,
            ];
            what.into_iter().map(Cell::from).chain([Cell::Number(site.value)]).collect()
        })
    })
}

/// For the measures whose `time_course` is set.
pub fn time_courses<'a>(
    member: &'a Member,
    Outcome { summary, detail }: &'a Outcome,
    recipe: &'a Recipe,
) -> impl Iterator<Item = Row<'a>> {
    let headings = summary
        .series
        .iter()
        .map(|series| &series.heading)
        .filter(|heading| recipe.measures[heading.entry].keeps_time_course());
    let sites = headings
        .flat_map(move |heading| summary.sensors.iter().zip(detail.sites(heading)).map(move |site| (heading, site)));
    sites.flat_map(move |(heading, (sensor, site))| {
        detail.epochs.iter().zip(&detail.cleaning.epochs).zip(&site.course).map(move |((epoch, verdict), &value)| {
            let what = [&member.recording, &heading.measure, &heading.band, &sensor.name].map(Cell::from);
            let kept = Cell::from(if verdict.bad { "false" } else { "true" });
            what.into_iter().chain([Cell::Number(epoch.onset), Cell::Number(value), kept]).collect()
        })
    })
}
