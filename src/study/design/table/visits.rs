//! Which of a subject's rows is a recording's own.

use super::{VISITS, id_key, words};
use crate::study::Member;

/// How a recording's condition stands to its subject's rows.
#[derive(PartialEq)]
pub enum Fit {
    Fits,
    /// The table's condition is between subjects.
    BecameCovariate,
    /// The rows are of visits, and none is this one.
    NoRow,
}

/// Whether a table's `visit` is a path's `label`, as `2` is `ses-02` and `V2`.
fn is_same_visit(visit: &str, label: &str) -> bool {
    let number = label.trim_start_matches(char::is_alphabetic).trim_start_matches(words::is_separator);
    let number = if number.parse::<u32>().is_ok() { number } else { label };
    !visit.is_empty() && [label, number].iter().any(|label| id_key(visit) == id_key(label))
}

/// A crossover study's table has the session beside the condition.
fn is_of_visit(row: &Member, label: &str) -> bool {
    let sessions = VISITS.iter().filter_map(|heading| row.covariates.get(*heading));
    sessions.chain([&row.condition]).any(|visit| is_same_visit(visit, label))
}

fn only<'a>(rows: &[&'a Member], fits: impl Fn(&Member) -> bool) -> Option<&'a Member> {
    let first = rows.iter().copied().find(|row| fits(row))?;
    rows.iter().all(|row| !fits(row) || row.condition == first.condition).then_some(first)
}

/// Gives the member the covariates of its own visit among its subject's `rows`. `conditions` are those of all paths.
pub fn take(member: &mut Member, rows: &[&Member], id: &str, conditions: &[&str]) -> Fit {
    let label = member.condition.clone();
    let whole = only(rows, |row| !row.recording.is_empty() && id_key(&row.recording) == id)
        .or_else(|| only(rows, |row| !label.is_empty() && id_key(&row.condition) == id_key(&label)))
        .or_else(|| only(rows, |row| !row.condition.is_empty() && is_of_visit(row, &label)));
    if let Some(row) = whole {
        member.covariates.clone_from(&row.covariates);
        if !row.condition.is_empty() {
            member.condition.clone_from(&row.condition);
        }
        return Fit::Fits;
    }
    // `pre_EC` belongs to the visit `pre`, and stays apart from `pre_EO`.
    let is_within = |row: &Member, label: &str| label.split(words::is_separator).any(|part| is_of_visit(row, part));
    if let Some(row) = only(rows, |row| !row.condition.is_empty() && is_within(row, &label)) {
        member.covariates.clone_from(&row.covariates);
        return Fit::Fits;
    }

    let condition = &rows[0].condition;
    let has_several = rows.iter().any(|row| row.condition != *condition);
    if !has_several && !condition.is_empty() && conditions.iter().any(|other| is_within(rows[0], other)) {
        // One visit's row does not say what holds at another.
        member.covariates.clear();
        return Fit::NoRow;
    }
    member.covariates = rows[0].covariates.clone();
    member.covariates.retain(|name, value| rows.iter().all(|row| row.covariates.get(name) == Some(value)));
    if has_several {
        return Fit::NoRow;
    }
    if condition.is_empty() {
        return Fit::Fits;
    }
    if label.is_empty() {
        member.condition.clone_from(condition);
        return Fit::Fits;
    }
    member.covariates.insert("condition".into(), condition.clone());
    Fit::BecameCovariate
}
