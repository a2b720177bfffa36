//! Which row of the participants table is which recording's. A row never makes one person of two.

use super::visits::{self, Fit};
use super::{Columns, Participants, Reading, id_key, words};
use crate::formats::files;
use crate::notice::{Code, Notice};
use crate::problem::{Problem, Result};
use crate::study::Member;
use crate::study::cohort::distinct;
use crate::text;
use std::collections::{HashMap, HashSet};

pub struct Joined {
    pub members: Vec<Member>,
    /// For each member.
    pub has_row: Vec<bool>,
    /// As they were read.
    pub columns: Columns,
    pub notices: Vec<Notice>,
}

impl Joined {
    pub fn count(&self) -> usize {
        self.has_row.iter().filter(|has_row| **has_row).count()
    }
}

/// Fills in the members that the table lists. Those whose subject `is_typed` by the user go by that alone.
pub fn join(table: &Participants, chosen: &Columns, members: &[Member], is_typed: &[bool]) -> Result<Joined> {
    let by_column = |column| by_reading(table, table.reading(column, chosen)?, members, is_typed);
    let in_file = |problem: Problem| problem.in_file(&table.file);
    let attempts = table.id_columns(chosen).map_err(in_file)?.into_iter().map(by_column);
    // The column that finds the most recordings, and the likeliest among equals. A fault is told if none finds any.
    let best = attempts.rev().max_by_key(|joined| joined.as_ref().map_or(1, |joined| 2 * joined.count()));
    let no_ids = || Err(Problem::new("found no participant_id column", "Say which column has the subjects."));
    best.unwrap_or_else(no_ids).map_err(in_file)
}

/// As [`join`], where a file that `is_unread` gets its row if it has one, but changes no other's and draws no notice.
pub fn join_sound_first(
    table: &Participants,
    chosen: &Columns,
    members: &[Member],
    is_typed: &[bool],
    is_unread: &[bool],
) -> Result<Joined> {
    let join_those = |indexes: &[usize], columns: &Columns| {
        let (members, is_typed): (Vec<Member>, Vec<bool>) =
            indexes.iter().map(|&index| (members[index].clone(), is_typed[index])).unzip();
        join(table, columns, &members, &is_typed)
    };
    let (unread, sound): (Vec<usize>, Vec<usize>) = (0..members.len()).partition(|&index| is_unread[index]);
    let mut joined = join_those(&sound, chosen)?;
    if unread.is_empty() {
        return Ok(joined);
    }
    let others = join_those(&unread, &Columns { subject: joined.columns.subject.clone(), ..chosen.clone() })?;
    for notice in joined.notices.iter_mut().filter(|notice| notice.code == Code::RowsUnused) {
        notice.names.retain(|row| others.members.iter().all(|other| other.subject != *row));
    }
    joined.notices.retain(|notice| notice.code != Code::RowsUnused || !notice.names.is_empty());
    for ((index, member), has_row) in unread.into_iter().zip(others.members).zip(others.has_row) {
        joined.members.insert(index, member);
        joined.has_row.insert(index, has_row);
    }
    Ok(joined)
}

/// A label that came from a path is spelt as the table spells it.
fn spell_as(rows: &[Member], members: &mut [Member]) {
    let labels = rows.iter().flat_map(|row| [&row.group, &row.condition]);
    let spellings: HashMap<String, &String> = labels.map(|label| (label.to_lowercase(), label)).collect();
    for label in members.iter_mut().flat_map(|member| [&mut member.group, &mut member.condition]) {
        if let Some(spelling) = spellings.get(&label.to_lowercase()) {
            label.clone_from(spelling);
        }
    }
}

/// `ADHD` and `adhd` are one group.
pub(super) fn keep_first_spellings(rows: &mut [Member]) {
    let mut spellings = HashMap::new();
    for label in rows.iter_mut().flat_map(|row| [&mut row.group, &mut row.condition]) {
        *label = spellings.entry(label.to_lowercase()).or_insert_with(|| label.clone()).clone();
    }
}

pub(super) fn check_agreement(rows: &[&Member]) -> Result<()> {
    let mut groups = HashMap::new();
    let mut covariates = HashMap::new();
    for row in rows {
        let id = id_key(&row.subject);
        if **groups.entry(id.clone()).or_insert(&row.group) != row.group
            || **covariates.entry((id, &row.recording, &row.condition)).or_insert(&row.covariates) != row.covariates
        {
            let cause = format!("{} has two rows that disagree", text::quoted(&row.subject));
            return Err(Problem::new(
                cause,
                "Keep one row for each participant, or say which column is the condition.",
            ));
        }
    }
    Ok(())
}

type Index<'a> = HashMap<String, Vec<&'a Member>>;

/// Each member's id in the table, by its whole name or subject where that is listed. The others go by whichever one
/// word of their names, or folder, finds most of them a row of their own.
fn ids_of(members: &[Member], is_typed: &[bool], index: &Index) -> Vec<Option<String>> {
    let listed = |name: &str| Some(id_key(name)).filter(|id| index.contains_key(id));
    let exact = |(member, &is_typed): (&Member, &bool)| {
        let path = member.recording.as_str();
        let own = member.subject.rsplit('/').next().unwrap_or_default();
        let names = [path, files::name_of(path), files::stem(path), &member.subject, own];
        let has_recordings = |name: &&&str| listed(name).is_some_and(|id| !index[&id][0].recording.is_empty());
        let by_recording = names[..3].iter().find(has_recordings).and_then(|name| listed(name));
        by_recording.or_else(|| names[if is_typed { 3 } else { 0 }..].iter().find_map(|name| listed(name)))
    };
    let ids: Vec<Option<String>> = members.iter().zip(is_typed).map(exact).collect();
    let part = |member: &Member, position: usize| -> Option<String> {
        let mut words = files::stem(&member.recording).split(['_', ' ']);
        match position {
            0..3 => listed(words.nth(position)?),
            3..6 => listed(words.nth_back(position - 3)?),
            6 => listed(member.subject.rsplit(words::is_separator).next()?.trim_start_matches(char::is_alphabetic)),
            _ => listed(files::folder_of(&member.recording).rsplit('/').nth(position - 7)?),
        }
    };
    let by_part = |position: usize| -> Vec<Option<String>> {
        let loosely = |index: usize| part(&members[index], position).filter(|_| !is_typed[index]);
        (0..members.len()).map(|index| ids[index].clone().or_else(|| loosely(index))).collect()
    };
    // A bare number is too weak a likeness to mix with exact ones.
    let positions = (0..13).filter(|&position| position != 6 || ids.iter().all(Option::is_none));
    let own_rows = |ids: &Vec<Option<String>>| {
        let people = people_by_id(members, ids);
        ids.iter().flatten().filter(|id| people[id.as_str()].len() == 1).count() * members.len()
            + ids.iter().flatten().count()
    };
    positions.rev().map(by_part).max_by_key(own_rows).unwrap_or_default()
}

fn people_by_id<'a>(members: &'a [Member], ids: &'a [Option<String>]) -> HashMap<&'a str, HashSet<&'a str>> {
    let mut people: HashMap<&str, HashSet<&str>> = HashMap::new();
    for (member, id) in members.iter().zip(ids) {
        if let Some(id) = id {
            people.entry(id).or_default().insert(&member.subject);
        }
    }
    people
}

fn by_reading(table: &Participants, reading: Reading, given: &[Member], is_typed: &[bool]) -> Result<Joined> {
    let mut index = Index::new();
    for row in &reading.rows {
        let names = distinct(
            [&row.recording, &row.subject].into_iter().filter(|name| !name.is_empty()).map(|name| id_key(name)),
        );
        names.into_iter().for_each(|name| index.entry(name).or_default().push(row));
    }
    let ids = ids_of(given, is_typed, &index);
    let people = people_by_id(given, &ids);
    let has_groups = reading.rows.iter().any(|row| !row.group.is_empty());
    let mut joined = Joined {
        members: given.to_vec(),
        has_row: vec![false; given.len()],
        columns: reading.columns,
        notices: Vec::new(),
    };
    let mut unlisted = Vec::new();
    let mut ambiguous = Vec::new();
    let mut used = HashSet::new();
    let mut fits = Vec::new();
    let conditions = distinct(given.iter().map(|member| member.condition.as_str()));
    for (position, member) in joined.members.iter_mut().enumerate() {
        let Some(id) = &ids[position] else {
            unlisted.push(&given[position].recording);
            continue;
        };
        let mut rows = index[id].clone();
        let is_shared = people[id.as_str()].len() > 1;
        if is_shared {
            // Each group numbers its own subjects, and the row's group says whose it is.
            let are_told_apart = given
                .iter()
                .zip(&ids)
                .filter(|(_, other)| other.as_ref() == Some(id))
                .all(|(other, _)| other.subject == member.subject || other.group != member.group);
            let groups: Vec<&String> = given.iter().map(|other| &other.group).collect();
            let names_a_group = rows.iter().all(|row| groups.iter().any(|group| words::is_same(group, &row.group)));
            if !are_told_apart || !names_a_group {
                ambiguous.push(&given[position].recording);
                continue;
            }
            rows.retain(|row| words::is_same(&row.group, &member.group));
        }
        check_agreement(&rows)?;
        let Some(first) = rows.first() else {
            unlisted.push(&given[position].recording);
            continue;
        };
        used.extend(rows.iter().map(|row| (id_key(&row.subject), &row.group)));
        joined.has_row[position] = true;
        let is_listed_whole = *id == id_key(files::stem(&member.recording)) && first.recording.is_empty();
        if is_listed_whole && !member.condition.is_empty() && id.ends_with(&member.condition.to_lowercase()) {
            // The table says that the whole name is a person's, so its ending is no condition.
            member.condition.clear();
        }
        if !is_shared || rows.len() == index[id].len() {
            member.subject.clone_from(&first.subject);
        }
        if has_groups {
            member.group.clone_from(&first.group);
        }
        fits.push((visits::take(member, &rows, id, &conditions), &given[position].recording));
    }

    spell_as(&reading.rows, &mut joined.members);

    let unused = reading.rows.iter().filter(|row| !used.contains(&(id_key(&row.subject), &row.group)));
    let unused = Notice::new(Code::RowsUnused).naming(distinct(unused.map(|row| &row.subject)));
    let columns = table.possible_groups(&joined.columns);
    let has_condition_as_covariate = fits.iter().any(|(fit, _)| *fit == Fit::BecameCovariate);
    let unmatched_visits = fits.iter().filter(|(fit, _)| *fit == Fit::NoRow).map(|(_, recording)| *recording);
    let blank_rows = table.rows.len() - reading.rows.len();
    let lacks_groups =
        !has_groups && joined.members.iter().all(|member| member.group.is_empty()) && !columns.is_empty();
    let notices = [
        (!unused.names.is_empty() && ambiguous.is_empty()).then_some(unused),
        Notice::about_any(unlisted, Code::NoRow),
        Notice::about_any(unmatched_visits, Code::NoRowForVisit),
        (blank_rows > 0).then(|| Notice::new(Code::RowsWithoutSubject { rows: blank_rows })),
        Notice::about_any(regrouped(given, &joined), Code::GroupsUnlikePaths),
        Notice::about_any(ambiguous, Code::RowFitsSeveral),
        lacks_groups.then(|| Notice::new(Code::NoGroupColumn { columns })),
        has_condition_as_covariate.then(|| Notice::new(Code::ConditionAsCovariate)),
        reading.had_ages_with_units.then(|| Notice::new(Code::AgesWithUnits)),
    ];
    joined.notices = notices.into_iter().flatten().map(|notice| notice.in_file(&table.file)).collect();
    Ok(joined)
}

/// The recordings whose new group is named like another of the paths' groups, or is not that of most who shared theirs.
fn regrouped<'a>(given: &'a [Member], joined: &Joined) -> Vec<&'a String> {
    let listed = || {
        let all = given.iter().zip(&joined.members).zip(&joined.has_row);
        all.filter(|((before, _), has_row)| **has_row && !before.group.is_empty()).map(|(pair, _)| pair)
    };
    let mut counts: HashMap<&str, HashMap<&str, usize>> = HashMap::new();
    for (before, now) in listed() {
        *counts.entry(&before.group).or_default().entry(&now.group).or_default() += 1;
    }
    let is_regrouped = |(before, now): &(&Member, &Member)| {
        let fates = &counts[before.group.as_str()];
        let is_anothers = counts.keys().any(|group| words::is_same(group, &now.group));
        let is_unusual = 2 * fates[now.group.as_str()] <= fates.values().sum();
        !words::is_same(&before.group, &now.group) && (is_anothers || is_unusual)
    };
    listed().filter(is_regrouped).map(|(before, _)| &before.recording).collect()
}
