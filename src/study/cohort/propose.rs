//! Subjects, groups and conditions guessed from the recordings' paths, for the user to confirm.

use super::{Member, distinct};
use crate::formats::bids;
use crate::formats::files::stem;
use crate::study::Facts;

/// More names than this at one place in the paths are subjects, not groups or conditions.
const MOST_LABELS: usize = 6;
const CONDITION_WORDS: &str = "rest resting task open closed eo ec eyes eyesopen eyesclosed pre post baseline before after followup visit session ses";
/// With a number, these mark repeats of one thing.
const REPEAT_WORDS: [&str; 6] = ["part", "run", "batch", "block", "rep", "set"];

fn is_separator(c: char) -> bool {
    !c.is_alphanumeric()
}

/// `ADHD_part1` is `ADHD`, and `s01_run-2` is `s01`.
fn without_repeat(name: &str) -> &str {
    let bare = name.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches(is_separator);
    let before = |word: &&str| {
        bare.len()
            .checked_sub(word.len())
            .and_then(|at| bare.split_at_checked(at))
            .filter(|(_, end)| end.eq_ignore_ascii_case(word))
    };
    match REPEAT_WORDS
        .iter()
        .find_map(before)
        .filter(|(start, _)| bare.len() < name.len() && !start.ends_with(char::is_alphabetic))
    {
        Some((start, _)) => start.trim_end_matches(is_separator),
        None => name,
    }
}

fn names_a_condition(label: &str) -> bool {
    label
        .to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .any(|word| CONDITION_WORDS.split(' ').any(|known| known == word))
}

/// Whether these split the recordings into a few sets of two or more.
fn are_labels(labels: &[&str]) -> bool {
    let kinds = distinct(labels.iter().copied());
    (2..=MOST_LABELS).contains(&kinds.len())
        && kinds.iter().all(|kind| !kind.is_empty())
        && (labels.len() >= 2 * kinds.len() || kinds.iter().all(|kind| names_a_condition(kind)))
}

/// Each way to cut a name in two: at a separator, or where a letter follows a digit.
fn cuts(name: &str) -> Vec<(&str, &str)> {
    let places = name.char_indices().zip(name.chars().skip(1)).filter(|((_, c), next)| {
        (is_separator(*next) && !is_separator(*c)) || (c.is_ascii_digit() && next.is_alphabetic())
    });
    places
        .map(|((at, c), _)| name.split_at(at + c.len_utf8()))
        .map(|(start, end)| (start, end.trim_start_matches(is_separator)))
        .collect()
}

pub fn propose(paths: &[String]) -> Vec<Member> {
    let member = |path: &String| Member {
        recording: path.clone(),
        subject: without_repeat(stem(path)).to_owned(),
        ..Member::default()
    };
    let mut members: Vec<Member> = paths.iter().map(member).collect();
    let entity = |path: &str, key: &str| bids::entity(path, key).map(str::to_owned);
    let is_bids = paths.iter().all(|path| entity(path, "sub-").is_some());
    if is_bids {
        let varies = |key: &&str| distinct(paths.iter().map(|path| entity(path, key))).len() > 1;
        let keys: Vec<&str> = ["task-", "ses-"].into_iter().filter(varies).collect();
        for member in &mut members {
            member.subject = entity(&member.recording, "sub-").unwrap_or_default();
            member.condition = keys
                .iter()
                .filter_map(|key| entity(&member.recording, key))
                .collect::<Vec<_>>()
                .join("_")
                .replace("task-", "");
        }
    }
    let folders: Vec<Vec<&str>> = paths
        .iter()
        .map(|path| path.rsplit_once('/').map_or(Vec::new(), |(folders, _)| folders.split('/').collect()))
        .collect();
    let mut subject_depth = usize::MAX;
    if !is_bids {
        subject_depth = subjects_from_folders(&mut members, &folders).unwrap_or(usize::MAX);
        conditions_from_names(&mut members);
    }
    for depth in (0..folders.iter().map(Vec::len).max().unwrap_or(0)).filter(|&depth| depth != subject_depth) {
        let labels: Vec<&str> =
            folders.iter().map(|folders| folders.get(depth).map_or("", |name| without_repeat(name))).collect();
        let is_condition = labels.iter().all(|label| names_a_condition(label));
        let is_open = members
            .iter()
            .all(|member| if is_condition { member.condition.is_empty() } else { member.group.is_empty() });
        let is_few = || distinct(labels.iter()).len() == 2 && labels.iter().any(|label| super::is_control(label));
        if (are_labels(&labels) || is_few())
            && is_open
            && !labels.iter().any(|label| {
                label.starts_with("sub-") || label.starts_with("ses-") || (is_bids && ["eeg", "meg"].contains(label))
            })
        {
            members.iter_mut().zip(labels).for_each(|(member, label)| {
                *(if is_condition { &mut member.condition } else { &mut member.group }) = label.to_owned()
            });
        }
    }
    groups_from_names(&mut members);
    // Each group may number its own subjects from one.
    let all = members.clone();
    for member in members
        .iter_mut()
        .filter(|member| all.iter().any(|other| other.subject == member.subject && other.group != member.group))
    {
        member.subject = format!("{}/{}", member.group, member.subject);
    }
    members
}

/// `s01/rest.edf`: files of a few names in folders of many. Gives the depth of those folders.
fn subjects_from_folders(members: &mut [Member], folders: &[Vec<&str>]) -> Option<usize> {
    let stems = distinct(members.iter().map(|member| member.subject.clone()));
    let are_conditions = stems.iter().all(|stem| names_a_condition(stem));
    let count = |depth: usize| distinct(folders.iter().map(|folders| folders.get(depth))).len();
    let depth = (0..folders.iter().map(Vec::len).min()?).rev().max_by_key(|&depth| count(depth))?;
    (count(depth) > 1 && (stems.len() == 1 || are_conditions || count(depth) > stems.len().max(MOST_LABELS)))
        .then_some(())?;
    for (member, folders) in members.iter_mut().zip(folders) {
        let stem = std::mem::replace(&mut member.subject, folders[depth].to_owned());
        member.condition = if stems.len() > 1 && stems.len() <= MOST_LABELS { stem } else { String::new() };
    }
    Some(depth)
}

/// `S001R01` and `s01_eyes_open`: subjects that recur with a few endings.
fn conditions_from_names(members: &mut [Member]) {
    let names: Vec<String> = members.iter().map(|member| member.subject.clone()).collect();
    for cut in 0..4 {
        let Some(parts) = names.iter().map(|name| cuts(name).get(cut).copied()).collect::<Option<Vec<_>>>() else {
            return;
        };
        let (subjects, endings): (Vec<&str>, Vec<&str>) = parts.into_iter().unzip();
        // `adhd_01` and `control_01` recur too, but their endings are bare numbers or their starts have none.
        let is_numbered = subjects.iter().all(|subject| subject.contains(|c: char| c.is_ascii_digit()))
            || endings.iter().all(|ending| names_a_condition(ending));
        let recur = distinct(subjects.iter()).len() * 3 <= subjects.len() * 2;
        if are_labels(&endings)
            && recur
            && is_numbered
            && endings.iter().all(|ending| ending.starts_with(char::is_alphabetic) && !super::is_control(ending))
        {
            for (member, (subject, ending)) in members.iter_mut().zip(subjects.into_iter().zip(endings)) {
                (member.subject, member.condition) = (subject.to_owned(), ending.to_owned());
            }
            return;
        }
    }
}

/// `adhd_01` and `control07`: a word at one place in every name, with a few values.
fn groups_from_names(members: &mut [Member]) {
    let names: Vec<String> = members.iter().map(|member| member.subject.clone()).collect();
    for place in (0..3).filter(|_| members.iter().all(|member| member.group.is_empty())).collect::<Vec<_>>() {
        let words: Vec<&str> = names
            .iter()
            .map(|name| {
                name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).nth(place).unwrap_or("")
            })
            .collect();
        if are_labels(&words)
            && distinct(names.iter()).len() >= 2 * distinct(words.iter()).len()
            && !words.iter().any(|word| names_a_condition(word))
        {
            members.iter_mut().zip(words).for_each(|(member, word)| member.group = word.to_owned());
            return;
        }
    }
}

/// Labels of annotations that last at least `seconds` in most recordings, if there are a few such.
pub fn annotated_conditions<'a>(recordings: &[&'a Facts], seconds: f64) -> Vec<&'a str> {
    let lasting = |facts: &&'a Facts| {
        distinct(
            facts
                .annotations
                .iter()
                .filter(|note| note.duration >= seconds && !note.marks_bad())
                .map(|note| note.label.as_str()),
        )
    };
    let all: Vec<&str> = recordings.iter().flat_map(lasting).collect();
    let common: Vec<&str> = distinct(all.iter().copied())
        .into_iter()
        .filter(|label| all.iter().filter(|other| *other == label).count() * 2 > recordings.len())
        .collect();
    if (2..=MOST_LABELS).contains(&common.len()) { common } else { Vec::new() }
}

/// A recording once for each of the recipe's annotated conditions, with the label to analyse it within.
pub fn by_annotation(member: &Member, labels: &[&str]) -> Vec<(Member, Option<String>)> {
    let part = |label: &&str| {
        let condition = [member.condition.as_str(), label].join(" ").trim().to_owned();
        (
            Member { recording: format!("{} [{label}]", member.recording), condition, ..member.clone() },
            Some((*label).to_owned()),
        )
    };
    if labels.is_empty() { vec![(member.clone(), None)] } else { labels.iter().map(part).collect() }
}

/// The recording's name without the label that [`by_annotation`] gave it. Other brackets are the file's own.
pub fn file_of(member: &Member) -> &str {
    let name = member.recording.as_str();
    let is_label = |rest: &str| rest.strip_suffix(']').is_some_and(|label| member.condition.ends_with(label.trim()));
    name.match_indices(" [").find(|(at, _)| is_label(&name[at + 2..])).map_or(name, |(at, _)| &name[..at])
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_an_annotations_brackets_are_taken_off_a_name() {
        let member = super::Member { recording: "s1 [copy].edf".into(), condition: "pre".into(), ..Default::default() };
        assert_eq!(super::file_of(&member), "s1 [copy].edf");
        for (part, _) in super::by_annotation(&member, &["eyes open", "task [2]"]) {
            assert_eq!(super::file_of(&part), "s1 [copy].edf");
        }
    }

    fn proposed(paths: &str) -> Vec<String> {
        let members = super::propose(&paths.split(' ').map(str::to_owned).collect::<Vec<_>>());
        members.iter().map(|member| format!("{}|{}|{}", member.subject, member.group, member.condition)).collect()
    }

    #[test]
    fn parts_of_a_folder_are_one_group() {
        assert_eq!(
            proposed("ADHD_part1/v1p.mat ADHD_part2/v177.mat Control_part1/v41p.mat Control_part2/v107.mat"),
            ["v1p|ADHD|", "v177|ADHD|", "v41p|Control|", "v107|Control|"]
        );
    }

    #[test]
    fn recurring_endings_are_conditions_but_runs_are_repeats() {
        assert_eq!(
            proposed("S001R01.edf S001R02.edf S002R01.edf S002R02.edf"),
            ["S001||R01", "S001||R02", "S002||R01", "S002||R02"]
        );
        assert_eq!(proposed("s1_run1.edf s1_run2.edf s2_run1.edf s2_run2.edf"), ["s1||", "s1||", "s2||", "s2||"]);
    }

    #[test]
    fn groups_that_number_their_own_subjects_share_none() {
        assert_eq!(proposed("a/s1.edf a/s2.edf b/s1.edf b/s2.edf"), ["a/s1|a|", "a/s2|a|", "b/s1|b|", "b/s2|b|"]);
        assert_eq!(
            proposed("adhd_01.edf adhd_02.edf ctl_01.edf ctl_02.edf"),
            ["adhd_01|adhd|", "adhd_02|adhd|", "ctl_01|ctl|", "ctl_02|ctl|"]
        );
    }

    #[test]
    fn folders_can_be_conditions_or_subjects() {
        assert_eq!(
            proposed("rest/s1.edf rest/s2.edf task/s1.edf task/s2.edf"),
            ["s1||rest", "s2||rest", "s1||task", "s2||task"]
        );
        assert_eq!(
            proposed("s1/rest.edf s1/task.edf s2/rest.edf s2/task.edf"),
            ["s1||rest", "s1||task", "s2||rest", "s2||task"]
        );
        assert_eq!(proposed("sub-1/eeg/sub-1_task-a_eeg.edf sub-1/eeg/sub-1_task-b_eeg.edf"), ["sub-1||a", "sub-1||b"]);
    }
}
