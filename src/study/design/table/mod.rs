//! A participants table: a row for each subject or visit, with an id, and perhaps a group and covariates.

mod join;
mod visits;

pub(crate) use join::{join, join_sound_first};

use super::words;
use crate::formats::sheet::{self, Sheet};
use crate::formats::thousands;
use crate::problem::{Problem, Result};
use crate::recording::labels;
use crate::study::Member;
use crate::text;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// Headings that can only be of people.
const PEOPLE: [&str; 12] = [
    "participant_id",
    "participantid",
    "participant",
    "subject_id",
    "subjectid",
    "subject",
    "participant_code",
    "subject_code",
    "patient_id",
    "patient",
    "subj",
    "sub",
];
const RECORDINGS: [&str; 4] = ["recording", "file", "filename", "file_name"];
/// Headings that channels, events and samples have too.
const ANYTHING: [&str; 3] = ["id", "code", "name"];
/// In a heading such as `Study No`, which is tried only where there is none of the above.
const OF_IDS: [&str; 6] = ["id", "no", "nr", "number", "code", "case"];
const GROUPS: [&str; 3] = ["group", "diagnosis", "dx"];
const PERSONAL: [&str; 8] = ["group", "diagnosis", "dx", "age", "sex", "gender", "score", "handedness"];
/// In the headings of samples, channels and events.
const OF_SIGNALS: [&str; 18] = [
    "time",
    "timestamp",
    "sample",
    "latency",
    "duration",
    "event",
    "trigger",
    "marker",
    "ch",
    "chan",
    "channel",
    "eeg",
    "electrode",
    "type",
    "unit",
    "units",
    "x",
    "theta",
];
const VISITS: [&str; 7] = ["condition", "session", "session_id", "visit", "timepoint", "time_point", "task"];
const NO_COLUMN: &str = "none";
const YEARS: [&str; 7] = ["y", "yr", "yrs", "year", "years", "yo", "y/o"];

fn ids() -> Vec<&'static str> {
    [&PEOPLE[..], &ANYTHING[..1], &RECORDINGS, &ANYTHING[1..]].concat()
}

/// The table as it was written, so that the user can still say which column is which.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Participants {
    pub(crate) file: String,
    /// Set where a workbook has several that could be the table.
    pub(crate) sheet: Option<String>,
    pub(crate) header: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
}

/// Which column is which, by heading. What is not given goes by the headings.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Columns {
    pub subject: Option<String>,
    pub group: Option<String>,
    pub condition: Option<String>,
}

/// The table read by one choice of columns. A row's `recording` is set only where the table has such a column.
struct Reading {
    rows: Vec<Member>,
    columns: Columns,
    had_ages_with_units: bool,
}

/// Without case, `sub-` or leading zeros, which spreadsheets drop.
fn id_key(id: &str) -> String {
    let lower = id.trim().to_lowercase();
    let bare = lower.strip_prefix("sub-").or(lower.strip_prefix("ses-")).unwrap_or(&lower);
    bare.strip_suffix(".0").unwrap_or(bare).parse::<u64>().map_or_else(|_| bare.to_owned(), |number| number.to_string())
}

impl Participants {
    /// Finds the header and the rows, and judges nothing yet.
    pub(crate) fn load(file: &str, bytes: &[u8], subject_column: Option<&str>) -> Result<Self> {
        let chosen = subject_column.map(sheet::key);
        let id_keys: Vec<&str> = ids().into_iter().chain(chosen.as_deref()).collect();
        for keys in [&id_keys[..], &PERSONAL] {
            if let Some(sheet) = Sheet::read(bytes, keys).map_err(|problem| problem.in_file(file))? {
                let name = sheet.name_among_several(bytes, keys);
                return Ok(Self { file: file.to_owned(), sheet: name, header: sheet.header, rows: sheet.rows });
            }
        }
        Err(no_ids().in_file(file))
    }

    /// Whether a dropped file is such a table, and not samples, events, results or channel names.
    pub fn recognises(bytes: &[u8]) -> bool {
        /// More rows than this for each id are samples.
        const MOST_VISITS: usize = 20;
        let read = |keys: &[&str]| Sheet::read(bytes, keys).ok().flatten();
        let Some(sheet) = read(&ids()).or_else(|| read(&PERSONAL)) else { return false };
        let unusual = || likely_ids(&sheet.header).first().copied().filter(|_| !could_be_signals(&sheet));
        let of_anything = || sheet.column(&ids()).or_else(unusual).filter(|&ids| is_of_people(&sheet, ids));
        let Some(column) = sheet.column(&PEOPLE).or_else(of_anything) else { return false };
        let people = sheet.rows.iter().map(|row| &row[column]).collect::<HashSet<_>>().len();
        let are_samples = sheet.rows.len() > MOST_VISITS * people.max(1) || is_long_and_numeric(&sheet);
        sheet.column(&["measure", "onset"]).is_none() && !are_samples && !sheet.is_prose(bytes)
    }

    pub(crate) fn has_groups(&self) -> bool {
        self.column(&GROUPS).is_some()
    }

    fn column(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|wanted| self.header.iter().position(|heading| sheet::key(heading) == *wanted))
    }

    fn chosen_column(&self, heading: &Option<String>) -> Result<Option<usize>> {
        let Some(heading) = heading else { return Ok(None) };
        let absent = || {
            let remedy = text::suggestion(heading, self.header.iter().map(String::as_str));
            Problem::new(format!("it has no column {}", text::quoted(heading)), remedy)
        };
        self.column(&[&sheet::key(heading)]).map(Some).ok_or_else(absent)
    }

    /// The chosen column, or else the first of the `usual` ones. `none` says that there is no such column.
    fn role_column(&self, chosen: &Option<String>, usual: &[&str]) -> Result<Option<usize>> {
        match chosen {
            Some(heading) if words::is_same(heading, NO_COLUMN) => Ok(self.column(&[NO_COLUMN])),
            Some(_) => self.chosen_column(chosen),
            None => Ok(self.column(usual)),
        }
    }

    /// The columns that could hold the subjects' ids, the likeliest first.
    fn id_columns(&self, chosen: &Columns) -> Result<Vec<usize>> {
        let by_heading = || {
            let usual: Vec<usize> = ids().into_iter().filter_map(|key| self.column(&[key])).collect();
            if usual.is_empty() { likely_ids(&self.header) } else { usual }
        };
        Ok(self.chosen_column(&chosen.subject)?.map_or_else(by_heading, |column| vec![column]))
    }

    /// The headings of the columns with a few values that recur, and no other role.
    fn possible_groups(&self, taken: &Columns) -> Vec<String> {
        let has_few_values = |&column: &usize| {
            let cells = self.rows.iter().map(|row| &row[column]).filter(|cell| !sheet::is_missing(cell));
            let kinds = cells.map(|cell| cell.to_lowercase()).collect::<HashSet<_>>().len();
            (2..=4).contains(&kinds) && 2 * kinds <= self.rows.len()
        };
        let headings = (0..self.header.len()).filter(has_few_values).map(|column| Some(self.header[column].clone()));
        headings.filter(|heading| *heading != taken.subject && *heading != taken.condition).flatten().collect()
    }

    fn reading(&self, subject: usize, chosen: &Columns) -> Result<Reading> {
        let people = self.rows.iter().map(|row| id_key(&row[subject])).collect::<HashSet<_>>().len();
        // A column of sessions is a covariate where nobody has two rows.
        let visits = if people < self.rows.len() { &VISITS[..] } else { &VISITS[..1] };
        let group = self.role_column(&chosen.group, &GROUPS)?;
        let condition = self.role_column(&chosen.condition, visits)?.filter(|&own| Some(own) != group);
        let roles = [Some(subject), group, condition, self.column(&RECORDINGS)];
        let mut had_ages_with_units = false;
        let mut rows = Vec::new();
        for cells in &self.rows {
            // “None” is a possible group, though not a possible age.
            let is_label = |cell: &String| !sheet::is_missing(cell) || cell.eq_ignore_ascii_case("none");
            let [subject, group, condition, recording] =
                roles.map(|column| column.map(|column| cells[column].clone()).filter(is_label).unwrap_or_default());
            let mut row = Member { recording, subject, group, condition, ..Member::default() };
            for (column, (heading, cell)) in self.header.iter().zip(cells).enumerate() {
                if !roles.contains(&Some(column)) && !heading.is_empty() && !sheet::is_missing(cell) {
                    row.covariates.insert(covariate_name(heading), cell.clone());
                }
            }
            if let Some(age) = row.covariates.get_mut("age") {
                had_ages_with_units |= drop_years(age);
            }
            rows.extend((!row.subject.is_empty()).then_some(row));
        }
        thousands::remove_marks(rows.iter_mut().flat_map(|row| row.covariates.values_mut()).collect())?;
        join::keep_first_spellings(&mut rows);
        let [subject, group, condition, _] = roles.map(|column| column.map(|column| self.header[column].clone()));
        Ok(Reading { rows, columns: Columns { subject, group, condition }, had_ages_with_units })
    }

    /// Fails if one participant has rows that disagree, by the columns that the headings suggest.
    pub(crate) fn check(&self) -> Result<()> {
        let chosen = Columns::default();
        let check =
            |&column: &usize| join::check_agreement(&self.reading(column, &chosen)?.rows.iter().collect::<Vec<_>>());
        self.id_columns(&chosen)?
            .first()
            .map_or_else(|| Err(no_ids()), check)
            .map_err(|problem| problem.in_file(&self.file))
    }
}

fn no_ids() -> Problem {
    Problem::new("found no participant_id column", "Give the table a header row with participant_id and group.")
}

/// Where no heading is a usual one for ids: those that are somewhat like it, and then the first column.
fn likely_ids(header: &[String]) -> Vec<usize> {
    let alike = (0..header.len()).filter(|&column| words::has_any(&header[column], &OF_IDS));
    let has_no_role = |&column: &usize| !words::has_any(&header[column], &[&PERSONAL[..], &VISITS].concat());
    crate::study::cohort::distinct(alike.chain([0]).filter(has_no_role))
}

fn has_heading(sheet: &Sheet, words: &[&str]) -> bool {
    sheet.header.iter().any(|heading| words::has_any(heading, words))
}

fn has_many_numeric_rows(sheet: &Sheet) -> bool {
    let is_numeric =
        |row: &&Vec<String>| row.iter().all(|cell| sheet::number(cell).is_some() || sheet::is_missing(cell));
    sheet.rows.iter().filter(is_numeric).count() > 200
}

/// As samples are, under a preamble that names their subject.
fn is_long_and_numeric(sheet: &Sheet) -> bool {
    sheet.column(&["participant_id"]).is_none() && !has_heading(sheet, &PERSONAL) && has_many_numeric_rows(sheet)
}

/// For a table that only a heading such as Age or Group speaks for. Samples may have one, and ids have no fractions.
fn could_be_signals(sheet: &Sheet) -> bool {
    let has_fraction = |row: &Vec<String>| sheet::number(&row[0]).is_some_and(|number| number.fract() != 0.0);
    has_heading(sheet, &OF_SIGNALS) || has_many_numeric_rows(sheet) || sheet.rows.iter().any(has_fraction)
}

/// For a table whose `ids` are headed only ID, Code or Name, as those of channels, events and samples may be.
fn is_of_people(sheet: &Sheet, ids: usize) -> bool {
    let are_electrodes =
        |names: Vec<&String>| names.iter().filter(|name| labels::is_unmistakable_site(name)).count() > 1;
    if are_electrodes(sheet.header.iter().collect()) {
        return false;
    }
    let are_channels = are_electrodes(sheet.rows.iter().map(|row| &row[ids]).collect());
    has_heading(sheet, &PERSONAL) || (sheet.header.len() > 1 && !has_heading(sheet, &OF_SIGNALS) && !are_channels)
}

/// `10y` is `10`. Says whether anything was dropped.
fn drop_years(age: &mut String) -> bool {
    let number = age.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let unit = age[number.len()..].trim().trim_end_matches('.').to_lowercase();
    let is_in_years = YEARS.contains(&unit.as_str()) && sheet::number(number).is_some();
    if is_in_years {
        age.truncate(number.len());
    }
    is_in_years
}

/// `Age (years)` is `age`.
fn covariate_name(heading: &str) -> String {
    let key = sheet::key(heading);
    if ["age_years", "age_yrs", "age_y", "age_in_years"].contains(&key.as_str()) { "age".into() } else { key }
}

#[cfg(test)]
mod tests;
