//! What the folders of a path say.

use super::{MOST_LABELS, Path, are_labels, count_of, determines, words};
use crate::notice::{Code, Notice};
use crate::study::Member;
use crate::study::cohort::distinct;

fn at_depth(paths: &[Path], depth: usize) -> Vec<&str> {
    paths.iter().map(|path| path.folders.get(depth).map_or("", String::as_str)).collect()
}

/// What a file's name says beyond its folder's: `EC` for `A-01/A_01_EC` and for `A-01/EC_A_01`.
fn beyond<'a>(folder: &str, name: &'a str) -> Option<&'a str> {
    let mut ends = name.match_indices(words::is_separator).map(|(at, _)| at);
    after(folder, name).or_else(|| Some(&name[..ends.find(|&end| after(folder, &name[end..]) == Some(""))?]))
}

/// The rest of a name that starts with its folder's. Separators and letter case may differ.
fn after<'a>(folder: &str, name: &'a str) -> Option<&'a str> {
    let mut rest = name;
    for letter in folder.chars().filter(|letter| letter.is_alphanumeric()) {
        let mut letters = rest.trim_start_matches(words::is_separator).chars();
        letters.next().filter(|own| own.to_lowercase().eq(letter.to_lowercase()))?;
        rest = letters.as_str();
    }
    let is_cut_in_a_number = rest.starts_with(char::is_numeric);
    (!is_cut_in_a_number).then(|| rest.trim_start_matches(words::is_separator))
}

/// `s01/rest.edf`: files of a few names in folders of many. Gives the depth of those folders.
pub fn label_subjects(members: &mut [Member], paths: &[Path]) -> Option<usize> {
    let could_be_people = |&depth: &usize| {
        let folders = at_depth(paths, depth);
        let conditions: Vec<&&str> = folders.iter().filter(|folder| words::names_a_condition(folder)).collect();
        let are_conditions = conditions.len() == folders.len() || !conditions.iter().all(|own| words::has_digit(own));
        !folders.contains(&"") && !are_conditions
    };
    let depths = (0..paths.iter().map(|path| path.folders.len()).min()?).filter(could_be_people);
    // A database numbers its runs in folders of their own, below those of the people.
    let is_run = |depth: usize| depth > 0 && at_depth(paths, depth).iter().all(|folder| folder.len() == 1);
    let depth =
        depths.rev().max_by_key(|&depth| (count_of(at_depth(paths, depth)) * usize::from(!is_run(depth)), depth))?;
    let folders = at_depth(paths, depth);
    let people = count_of(folders.iter().copied());

    let beyond_folders: Option<Vec<&str>> =
        folders.iter().zip(paths).map(|(folder, path)| beyond(folder, &path.name)).collect();
    let are_numbered = folders.iter().all(|folder| words::has_digit(folder));
    // `ADHD/ADHD_01` is a group's folder, and `Lee/Lee_pre` a person's.
    let is_no_id = |rest: &&str| words::names_only_a_condition(rest) && !words::has_long_number(rest);
    let beyond_folders = beyond_folders.filter(|rests| are_numbered || rests.iter().all(is_no_id));
    let repeat_their_folders = beyond_folders.is_some();
    let names = beyond_folders.unwrap_or_else(|| paths.iter().map(|path| path.name.as_str()).collect());
    let names: Vec<&str> = names.into_iter().map(words::person_without_repeat).collect();
    let kinds = count_of(names.iter().copied());

    let has_controls = folders.iter().any(|folder| words::mentions_controls(folder));
    let are_groups = people <= MOST_LABELS && has_controls && !repeat_their_folders;
    let has_repeats = names.iter().zip(paths).any(|(name, path)| name.is_empty() && !path.name.is_empty());
    let names_say_nobody = if has_repeats && !repeat_their_folders {
        // `a/Part01` is more likely a participant than a part.
        are_numbered || paths.iter().all(|path| !words::has_any(&path.name, &["part", "set"]))
    } else {
        kinds == 1
            || names.iter().all(|name| words::names_a_condition(name) && !name.contains(char::is_numeric))
            || names.iter().all(|name| {
                name.starts_with(char::is_alphabetic) && words::of(name).len() == 1 && words::names_a_condition(name)
            })
            || (are_numbered && kinds <= MOST_LABELS && (repeat_their_folders || kinds < people))
    };
    let is_one_each = people == paths.len();
    if people < 2 || (are_groups && !is_one_each) || !(names_say_nobody || people > kinds.max(MOST_LABELS)) {
        return None;
    }
    for ((member, folder), name) in members.iter_mut().zip(folders).zip(names) {
        member.subject = folder.to_owned();
        // However many names there are, one subject's differently named files are not repeats.
        member.condition = if kinds > 1 && !is_one_each { name.to_owned() } else { String::new() };
    }
    Some(depth)
}

pub fn label_groups_and_conditions(
    members: &mut [Member],
    paths: &[Path],
    subject_depth: Option<usize>,
    is_bids: bool,
) -> Vec<Notice> {
    let mut doubts = Vec::new();
    let mut depths: Vec<usize> = (0..paths.iter().map(|path| path.folders.len()).max().unwrap_or(0)).collect();
    let has_controls = |depth: usize| at_depth(paths, depth).iter().any(|folder| words::mentions_controls(folder));
    depths.retain(|&depth| Some(depth) != subject_depth);
    depths.sort_by_key(|&depth| !has_controls(depth));
    for depth in depths {
        let labels = at_depth(paths, depth);
        let is_of_bids = |label: &&str| {
            label.starts_with("sub-") || (is_bids && (label.starts_with("ses-") || ["eeg", "meg"].contains(label)))
        };
        let is_pair = count_of(labels.iter().copied()) == 2 && has_controls(depth) && !labels.contains(&"");
        let cells: Vec<String> = members.iter().map(|member| [&*member.subject, &member.condition].join("/")).collect();
        let is_below_subjects = subject_depth.is_some_and(|subjects| depth > subjects);
        let parts_a_subject = is_below_subjects && !determines(cells.iter().map(String::as_str), &labels);
        let both = groups_and_conditions(&labels).filter(|_| !is_below_subjects);
        if labels.iter().any(is_of_bids) || !(are_labels(&labels) || is_pair || parts_a_subject || both.is_some()) {
            continue;
        }
        if determines(members.iter().map(|member| member.condition.as_str()), &labels) {
            continue;
        }
        if let Some(both) = both {
            for (member, (group, condition)) in members.iter_mut().zip(both) {
                member.group = [member.group.as_str(), &group].join(" ").trim().to_owned();
                add_condition(member, &condition);
            }
        } else if parts_a_subject || labels.iter().all(|label| words::names_only_a_condition(label)) {
            members.iter_mut().zip(labels).for_each(|(member, label)| add_condition(member, label));
        } else if could_be_conditions(members, &labels) {
            let mut conditions = distinct(labels.iter().map(|label| (*label).to_owned()));
            conditions.sort();
            doubts.push(Notice::new(Code::UnsureConditions { conditions }));
            members.iter_mut().zip(labels).for_each(|(member, label)| add_condition(member, label));
        } else if !is_below_subjects && members.iter().all(|member| member.group.is_empty()) {
            members.iter_mut().zip(labels).for_each(|(member, label)| member.group = label.to_owned());
        }
    }
    doubts
}

fn add_condition(member: &mut Member, label: &str) {
    member.condition = [label, &member.condition].join(" ").trim().to_owned();
}

/// As with `rest` and `music`, by one's name and by holding the same subjects.
fn could_be_conditions(members: &[Member], labels: &[&str]) -> bool {
    let subjects = || members.iter().map(|member| member.subject.as_str());
    let is_known = |label: &&str| words::names_only_a_condition(label);
    let subjects_recur = 3 * count_of(subjects()) <= 2 * labels.len() && !determines(subjects(), labels);
    let has_controls = labels.iter().any(|label| words::mentions_controls(label));
    labels.iter().any(is_known) && subjects_recur && !has_controls
}

/// `ADHD_pre` and `Control_post`: each folder's group and condition, if all name both.
fn groups_and_conditions(labels: &[&str]) -> Option<Vec<(String, String)>> {
    let parted = |label: &&str| {
        let parts = label.split(words::is_separator).filter(|part| !part.is_empty());
        let is_of_condition = |part: &&str| words::names_a_condition(part) || part.chars().all(char::is_numeric);
        let (condition, group): (Vec<&str>, Vec<&str>) = parts.partition(is_of_condition);
        (!group.is_empty() && words::names_a_condition(label)).then(|| (group.join("_"), condition.join("_")))
    };
    let both: Vec<(String, String)> = labels.iter().map(parted).collect::<Option<_>>()?;
    let (groups, conditions): (Vec<&str>, Vec<&str>) = both.iter().map(|(group, own)| (&**group, &**own)).unzip();
    // `task_nback` and `task_oddball` are neither crossed nor of controls.
    let are_crossed = count_of(groups.iter().copied()) > 1 && !determines(groups.iter().copied(), &conditions);
    let are_groups = are_crossed || groups.iter().any(|group| words::mentions_controls(group));
    (are_groups && count_of(groups) <= MOST_LABELS).then_some(both)
}
