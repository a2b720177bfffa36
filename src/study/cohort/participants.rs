//! A participants table: `participant_id`, `group`, and any covariates.

use super::Member;
use crate::formats::sheet::{self, Sheet};
use crate::formats::{files, thousands};
use crate::problem::{Problem, Result, Warning, warning};
use crate::text;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

const IDS: [&str; 8] =
    ["participant_id", "participantid", "participant", "subject_id", "subject", "id", "recording", "file"];
const GROUPS: [&str; 3] = ["group", "diagnosis", "dx"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Participants {
    file: String,
    /// A row's `recording` is set only where the table has such a column.
    rows: Vec<Member>,
}

/// Without case, `sub-` or leading zeros, which spreadsheets drop.
fn id_key(id: &str) -> String {
    let lower = id.trim().to_lowercase();
    let bare = lower.strip_prefix("sub-").unwrap_or(&lower);
    bare.strip_suffix(".0").unwrap_or(bare).parse::<u64>().map_or_else(|_| bare.to_owned(), |number| number.to_string())
}

impl Participants {
    pub fn read(file: &str, bytes: &[u8]) -> Result<Self> {
        let no_ids = || {
            Problem::new("found no participant_id column", "Give the table a header row with participant_id and group.")
        };
        let rows = Sheet::read(bytes, &IDS).and_then(|sheet| rows(&sheet.ok_or_else(no_ids)?));
        Ok(Self { file: file.to_owned(), rows: rows.map_err(|problem| problem.in_file(file))? })
    }

    /// Whether a dropped file is such a table, and not samples or channel names.
    pub fn recognises(bytes: &[u8]) -> bool {
        Sheet::read(bytes, &IDS).is_ok_and(|sheet| {
            sheet.is_some_and(|sheet| {
                sheet.column(&["measure"]).is_none()
                    && (sheet.column(&IDS[..1]).is_some() || sheet.column(&GROUPS).is_some())
            })
        })
    }

    /// Fills in the members that it lists, and says what did not match.
    pub fn apply(&self, members: &mut [Member]) -> Vec<Warning> {
        let (mut used, mut unlisted) = (vec![false; self.rows.len()], Vec::new());
        let ids: Vec<String> = self
            .rows
            .iter()
            .map(|row| id_key(if row.recording.is_empty() { &row.subject } else { &row.recording }))
            .collect();
        for member in members.iter_mut() {
            let (path, stem) = (member.recording.as_str(), files::stem(&member.recording));
            let names = [path, files::name_of(path), stem, &member.subject]
                .into_iter()
                .chain(stem.split('_').take(1))
                .chain(path.split('/'));
            let fits = |&row: &usize| {
                [member.condition.as_str(), ""].contains(&self.rows[row].condition.as_str())
                    || !self.rows[row].recording.is_empty()
            };
            let matching = |name: String| {
                let rows = || (0..ids.len()).filter(|&row| ids[row] == name);
                rows().find(fits).or(rows().next().filter(|_| rows().count() == 1))
            };
            let Some(place) = names.map(id_key).find_map(matching) else {
                unlisted.push(member.recording.clone());
                continue;
            };
            let row = &self.rows[place];
            used[place] = true;
            (member.subject, member.covariates) = (row.subject.clone(), row.covariates.clone());
            if self.rows.iter().any(|row| !row.group.is_empty()) {
                member.group.clone_from(&row.group);
            }
            if !row.condition.is_empty() {
                member.condition.clone_from(&row.condition);
            }
        }
        let subjects = || self.rows.iter().map(|row| &row.subject);
        let mut seen: HashSet<_> = subjects().zip(used).filter_map(|(subject, used)| used.then_some(subject)).collect();
        let unused: Vec<_> = subjects().filter(|subject| seen.insert(subject)).collect();
        let unused = (!unused.is_empty())
            .then(|| warning!("{}: no recording matches {}. Check their spelling.", self.file, text::list(unused)));
        let unlisted = (!unlisted.is_empty()).then(|| {
            warning!(
                "{}: no row matches {}, whose groups stay as their paths suggest.",
                self.file,
                text::list(unlisted)
            )
        });
        unused.into_iter().chain(unlisted).collect()
    }
}

fn rows(sheet: &Sheet) -> Result<Vec<Member>> {
    let roles = [&IDS[..], &GROUPS, &["condition"], &["recording", "file"]].map(|keys| sheet.column(keys));
    let mut rows: Vec<Member> = Vec::new();
    let (mut spellings, mut groups, mut entries) = (HashMap::new(), HashMap::new(), HashMap::new());
    for cells in &sheet.rows {
        // “None” is a possible group, though not a possible age.
        let [subject, group, condition, recording] = roles.map(|column| {
            column
                .map(|column| cells[column].clone())
                .filter(|cell| !sheet::is_missing(cell) || cell.eq_ignore_ascii_case("none"))
                .unwrap_or_default()
        });
        let is_covariate = |&column: &usize| {
            !roles.contains(&Some(column)) && !sheet.header[column].is_empty() && !sheet::is_missing(&cells[column])
        };
        let covariates = (0..cells.len())
            .filter(is_covariate)
            .map(|column| (covariate_name(&sheet.header[column]), cells[column].clone()))
            .collect();
        // `ADHD` and `adhd` are one group.
        let group = spellings.entry(group.to_lowercase()).or_insert(group).clone();
        let row = Member { recording, subject, group, condition, covariates };
        if row.subject.is_empty() {
            continue;
        }
        let id = id_key(&row.subject);
        let twin = *entries.entry((id.clone(), row.recording.clone(), row.condition.clone())).or_insert(rows.len());
        if *groups.entry(id).or_insert_with(|| row.group.clone()) != row.group
            || rows.get(twin).is_some_and(|twin| twin.covariates != row.covariates)
        {
            return Err(Problem::new(
                format!("{} has two rows that disagree", text::quoted(&row.subject)),
                "Keep one row for each participant.",
            ));
        }
        rows.push(row);
    }
    thousands::remove_marks(rows.iter_mut().flat_map(|row| row.covariates.values_mut()).collect())?;
    Ok(rows)
}

/// `Age (years)` is `age`.
fn covariate_name(heading: &str) -> String {
    let key = sheet::key(heading);
    if ["age_years", "age_yrs", "age_y", "age_in_years"].contains(&key.as_str()) { "age".into() } else { key }
}
