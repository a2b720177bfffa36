//! Subjects, groups and conditions guessed from the recordings' paths. The guess depends only on which paths there are,
//! and not on their order. Where it is in doubt it keeps people apart.

mod bids;
mod folders;
mod names;

use super::settle;
use super::words::{self, is_separator};
use crate::formats::files::{folder_of, joined, stem};
use crate::notice::{Code, Notice};
use crate::study::Member;
use crate::study::cohort::distinct;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// More names than this at one point in the paths are subjects, not groups or conditions.
pub const MOST_LABELS: usize = 6;

#[derive(Default)]
pub struct Guess {
    /// One for each path.
    pub members: Vec<Member>,
    pub notices: Vec<Notice>,
}

/// A path without what tells only repeats apart: dates, numbered runs and the extension.
struct Path {
    folders: Vec<String>,
    name: String,
    date: Option<String>,
}

impl Path {
    fn new(path: &str) -> Self {
        let mut date = None;
        let mut undated = |name: &str| {
            let (rest, own) = words::without_date(name);
            date = own.or(date.take());
            rest
        };
        let folders = folder_of(path).split('/').filter(|folder| !folder.is_empty());
        let without_repeat = |folder: String| {
            if words::ends_in_a_participant(&folder) { folder } else { words::without_repeat(&folder).to_owned() }
        };
        let folders = folders.map(|folder| without_repeat(undated(folder))).collect();
        let name = undated(stem(path));
        let bare = words::person_without_repeat(&name);
        let name = if bare.is_empty() { &name } else { bare }.to_owned();
        Self { folders, name, date }
    }

    /// Alike for paths that one habit of naming gives.
    fn shape(&self) -> (usize, Vec<bool>) {
        (self.folders.len(), self.name.split(is_separator).map(words::has_digit).collect())
    }
}

/// Whether these split the recordings into a few sets.
fn are_labels(labels: &[&str]) -> bool {
    let kinds: BTreeSet<String> = labels.iter().map(|label| label.to_lowercase()).collect();
    (2..=MOST_LABELS).contains(&kinds.len())
        && !kinds.contains("")
        && (2 * labels.len() > 3 * kinds.len() || kinds.iter().all(|kind| words::names_a_condition(kind)))
}

fn count_of<'a>(labels: impl IntoIterator<Item = &'a str>) -> usize {
    labels.into_iter().map(str::to_lowercase).collect::<HashSet<_>>().len()
}

/// Whether each value of `known` goes with one value of `other`, which then adds nothing.
fn determines<'a>(known: impl IntoIterator<Item = &'a str>, other: &[&str]) -> bool {
    let mut seen = HashMap::new();
    known
        .into_iter()
        .zip(other)
        .all(|(known, other)| words::is_same(seen.entry(known.to_lowercase()).or_insert(other), other))
}

/// A few paths that are unlike the rest, such as a loose file or junk, do not change the guess for the others.
pub fn guess(paths: &[&str]) -> Guess {
    let whole = by_one_habit(paths);
    let shape = |path: &&str| (!bids::is_named_so(path)).then(|| Path::new(path).shape());
    let shapes: Vec<_> = paths.iter().map(shape).collect();
    let mut counts = BTreeMap::new();
    shapes.iter().for_each(|shape| *counts.entry(shape).or_insert(0) += 1);
    let Some((&usual, _)) = counts.iter().find(|&(_, &count)| 2 * count > paths.len() && count < paths.len()) else {
        return whole;
    };
    let is_usual: Vec<bool> = shapes.iter().map(|shape| shape == usual).collect();
    let part = by_one_habit(&chosen(paths, &is_usual, true));
    let finds_more = |label: fn(&Member) -> &str| {
        let has_any = |members: &[&Member]| members.iter().any(|member| !label(member).is_empty());
        let before = has_any(&chosen(&whole.members.iter().collect::<Vec<_>>(), &is_usual, true));
        i32::from(has_any(&part.members.iter().collect::<Vec<_>>())) - i32::from(before)
    };
    let gains = [finds_more(|member| &member.group), finds_more(|member| &member.condition)];
    let has_few_others = 4 * part.members.len() >= 3 * paths.len() || part.members.len() + 1 == paths.len();
    let relabels = !chosen(&whole.members.iter().collect::<Vec<_>>(), &is_usual, true).into_iter().eq(&part.members);
    if gains.contains(&1) && (has_few_others || !gains.contains(&-1)) || (relabels && has_few_others && gains == [0, 0])
    {
        return beside(part, paths, &is_usual);
    }
    whole
}

fn chosen<T: Copy>(items: &[T], marks: &[bool], wanted: bool) -> Vec<T> {
    items.iter().zip(marks).filter(|(_, mark)| **mark == wanted).map(|(item, _)| *item).collect()
}

/// Adds the other paths to a guess that was made for the usual ones, and leaves that as it is.
pub fn beside(usual: Guess, paths: &[&str], is_usual: &[bool]) -> Guess {
    let Guess { members: others, mut notices } = guess(&chosen(paths, is_usual, false));
    let groups = distinct(usual.members.iter().map(|member| member.group.as_str()));
    let conditions = distinct(usual.members.iter().map(|member| member.condition.as_str()));
    let mut unsure = Vec::new();
    let like_the_usual = |mut other: Member| {
        let path = Path::new(&other.recording);
        let parts = || path.folders.iter().map(String::as_str).chain(path.name.split(is_separator));
        let named = |labels: &[&str]| {
            let label =
                labels.iter().find(|label| !label.is_empty() && parts().any(|part| words::is_same(part, label)));
            label.map(|label| (*label).to_owned())
        };
        other.group = named(&groups).unwrap_or(other.group);
        if let Some(condition) = named(&conditions) {
            let start = other.subject.strip_suffix(&condition).map(|start| start.trim_end_matches(is_separator));
            other.subject = start.filter(|start| !start.is_empty()).unwrap_or(&other.subject).to_owned();
            other.condition = condition;
        }
        let namesakes: Vec<&Member> = usual.members.iter().filter(|member| member.subject == other.subject).collect();
        let fills_a_gap = |member: &&Member| {
            !other.condition.is_empty()
                && member.condition != other.condition
                && [member.group.as_str(), ""].contains(&other.group.as_str())
        };
        match namesakes.first() {
            Some(known) if namesakes.iter().all(fills_a_gap) => other.group.clone_from(&known.group),
            Some(_) => {
                let in_folder = other.recording.split_once('/').map(|(top, _)| format!("{top}/{}", other.subject));
                let is_free = |subject: &String| usual.members.iter().all(|member| member.subject != *subject);
                other.subject = in_folder.filter(is_free).unwrap_or_else(|| other.recording.clone());
            }
            None => {}
        }
        if groups != [""] || conditions != [""] {
            unsure.push(other.recording.clone());
        }
        other
    };
    let mut others = others.into_iter().map(like_the_usual).collect::<Vec<_>>().into_iter();
    notices.extend(usual.notices.into_iter().chain(Notice::about_any(unsure, Code::UnlikePaths)));
    let mut usual = usual.members.into_iter();
    let members = is_usual.iter().filter_map(|&is_usual| if is_usual { usual.next() } else { others.next() });
    Guess { members: members.collect(), notices }
}

/// The guess for paths that are taken to follow one habit of naming.
fn by_one_habit(whole_paths: &[&str]) -> Guess {
    let paths: Vec<Path> = whole_paths.iter().map(|path| Path::new(path)).collect();
    let member = |(whole, path): (&&str, &Path)| Member {
        recording: (*whole).to_owned(),
        subject: if path.name.is_empty() { stem(whole).to_owned() } else { path.name.clone() },
        ..Member::default()
    };
    let mut members: Vec<Member> = whole_paths.iter().zip(&paths).map(member).collect();
    let mut notices = Vec::new();
    let is_bids = whole_paths.iter().all(|path| bids::is_named_so(path));
    let mut subject_depth = None;
    if is_bids {
        bids::label(&mut members);
    } else {
        subject_depth = folders::label_subjects(&mut members, &paths);
        if subject_depth.is_none() {
            notices.extend(names::label_conditions(&mut members));
        }
    }
    notices.extend(folders::label_groups_and_conditions(&mut members, &paths, subject_depth, is_bids));
    names::label_groups(&mut members);
    let recurring = settle(&mut members);
    let groups = distinct(members.iter().map(|member| member.group.clone()));
    if 2 * recurring > members.len() && !groups.iter().any(|group| words::mentions_controls(group)) {
        notices.push(Notice::new(Code::NamesRecurInGroups { groups }));
    }
    if !is_bids {
        notices.extend(part_namesakes(&mut members, &paths, subject_depth));
    }
    notices.extend(label_visits(&mut members, &paths));
    notices.extend(
        differ_by_time_alone(&paths).then(|| Notice::about(whole_paths.iter().copied(), Code::TimesAsSubjects)),
    );
    Guess { members, notices }
}

fn sharing_a_cell(members: &[Member]) -> Vec<Vec<usize>> {
    let mut cells: BTreeMap<(&str, &str), Vec<usize>> = BTreeMap::new();
    for (index, member) in members.iter().enumerate() {
        cells.entry((&member.subject, &member.condition)).or_default().push(index);
    }
    cells.into_values().collect()
}

/// One name in folders that mean nothing known, such as two sites, is two people.
fn part_namesakes(members: &mut [Member], paths: &[Path], subject_depth: Option<usize>) -> Option<Notice> {
    let above: Vec<&[String]> =
        paths.iter().map(|path| &path.folders[..subject_depth.unwrap_or(path.folders.len())]).collect();
    let are_apart = |cell: &Vec<usize>| cell.iter().any(|&index| above[index] != above[cell[0]]);
    let shared: HashSet<String> =
        sharing_a_cell(members).into_iter().filter(are_apart).map(|cell| members[cell[0]].subject.clone()).collect();
    let is_common = |depth: usize| above.iter().all(|folders| folders.get(depth) == above[0].get(depth));
    let mut parted = Vec::new();
    for (member, folders) in members.iter_mut().zip(&above).filter(|(member, _)| shared.contains(&member.subject)) {
        let tells_apart = |&(depth, folder): &(usize, &String)| {
            !folder.is_empty() && !is_common(depth) && !words::is_same(&member.condition, folder)
        };
        let folders = folders.iter().enumerate().filter(tells_apart).map(|(_, folder)| folder.as_str());
        let own = member.subject.rsplit('/').next().unwrap_or_default();
        member.subject = joined(&folders.collect::<Vec<_>>().join("/"), own);
        parted.push(member.recording.clone());
    }
    Notice::about_any(parted, Code::NamesRecurInFolders)
}

/// Where most subjects were recorded on several dates, those are visits, and are not to be averaged.
fn label_visits(members: &mut [Member], paths: &[Path]) -> Option<Notice> {
    let cells = sharing_a_cell(members);
    let dates = |cell: &[usize]| cell.iter().filter_map(|&index| paths[index].date.as_ref()).collect::<BTreeSet<_>>();
    if 2 * cells.iter().filter(|cell| dates(cell).len() > 1).count() < cells.len().max(1) {
        return None;
    }
    for cell in &cells {
        let dates = dates(cell);
        for &index in cell {
            let visit = dates.iter().position(|date| Some(*date) == paths[index].date.as_ref()).unwrap_or(0) + 1;
            members[index].condition = format!("{} visit {visit}", members[index].condition).trim().to_owned();
        }
    }
    Some(Notice::new(Code::DatesAsVisits))
}

/// As a recorder names its files, which says nothing of who wore it.
fn differ_by_time_alone(paths: &[Path]) -> bool {
    let untimed = |path: &Path| Some((path.folders.clone(), words::without_time(&path.name)?.to_owned()));
    let is_like_the_first =
        |path: &Path| path.date.is_some() && untimed(path).is_some() && untimed(path) == untimed(&paths[0]);
    paths.iter().all(is_like_the_first) && count_of(paths.iter().map(|path| path.name.as_str())) > 1
}

#[cfg(test)]
mod tests;
