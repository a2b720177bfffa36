//! What the files' own names say.

use super::{MOST_LABELS, are_labels, count_of, words};
use crate::notice::{Code, Notice};
use crate::study::Member;
use std::collections::{BTreeSet, HashMap};

/// How many ways to cut a name are tried from each end.
const MOST_CUTS: usize = 5;

/// Each way to cut a name in two: at a separator, or where a letter follows a digit.
fn cuts(name: &str) -> Vec<(&str, &str)> {
    let is_cut = |&((_, letter), next): &((usize, char), char)| {
        (words::is_separator(next) && !words::is_separator(letter)) || (letter.is_ascii_digit() && next.is_alphabetic())
    };
    let ends =
        name.char_indices().zip(name.chars().skip(1)).filter(is_cut).map(|((at, letter), _)| at + letter.len_utf8());
    ends.map(|end| (&name[..end], name[end..].trim_start_matches(words::is_separator))).collect()
}

/// `rest` and `2back` do, and `01_rest` does not.
fn starts_with_a_word(label: &str) -> bool {
    label.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.').starts_with(char::is_alphabetic)
}

/// `Smith_offen` and `Lee_offen`: every name has each of a few endings, though nothing says that those are conditions.
fn are_crossed(starts: &[&str], endings: &[&str]) -> bool {
    let people = count_of(starts.iter().copied());
    let are_words = endings.iter().all(|ending| starts_with_a_word(ending) && !words::has_digit(ending));
    are_labels(endings) && are_words && people > 1 && 3 * people <= 2 * starts.len()
}

/// Whether the subjects recur with a few labels that could be conditions.
fn are_conditions(subjects: &[&str], labels: &[&str]) -> bool {
    let people = count_of(subjects.iter().copied());
    let are_known = labels.iter().all(|label| words::names_a_condition(label));
    // `adhd_01` and `control_01` recur too, but their starts have no number, or their endings have nothing else.
    let are_numbered = subjects.iter().all(|subject| words::has_digit(subject));
    let are_words = labels.iter().all(|label| starts_with_a_word(label) && !words::mentions_controls(label));
    let are_few_numbers =
        labels.iter().all(|label| label.len() == 1) && count_of(labels.iter().copied()) < people.min(5);
    // Without a number, `ADHD_Part02_pre` and `ADHD_pre_02` start with no person.
    let has_no_id = |label: &&str| {
        let starts_as_known = words::of(label).first().is_some_and(|first| words::names_a_condition(first));
        starts_as_known && !words::has_long_number(label)
    };
    let are_names = labels.iter().all(has_no_id) && !subjects.iter().any(|subject| words::mentions_controls(subject));
    let recur = if are_known { people < subjects.len() } else { 3 * people <= 2 * subjects.len() };
    are_labels(labels) && recur && ((are_words && (are_numbered || are_names)) || (are_numbered && are_few_numbers))
}

/// `S001R01`, `s01_eyes_open` and `pre_s01`: subjects that recur with a few endings, or with known beginnings.
pub fn label_conditions(members: &mut [Member]) -> Option<Notice> {
    let names: Vec<String> = members.iter().map(|member| member.subject.clone()).collect();
    let all_cuts: Vec<Vec<(&str, &str)>> = names.iter().map(|name| cuts(name)).collect();
    let cut_at = |choose: &dyn Fn(usize) -> Option<usize>| -> Option<(Vec<&str>, Vec<&str>)> {
        all_cuts.iter().map(|cuts| cuts.get(choose(cuts.len())?).copied()).collect()
    };
    let from_start = || (0..MOST_CUTS).filter_map(|cut| cut_at(&|_| Some(cut)));
    let from_end = || (1..=MOST_CUTS).filter_map(|cut| cut_at(&|count| count.checked_sub(cut)));
    let is_known = |labels: &[&str]| {
        labels.iter().any(|label| words::names_a_condition(label))
            && !labels.iter().any(|label| words::has_digit(label) || words::mentions_controls(label))
    };
    let beginnings =
        from_end().chain(from_start()).filter(|(starts, _)| is_known(starts)).map(|(starts, ends)| (ends, starts));
    let mut readings = from_start().chain(from_end()).chain(beginnings);
    let Some((subjects, labels)) = readings.find(|(subjects, labels)| are_conditions(subjects, labels)) else {
        let (_, endings) = from_end().find(|(starts, endings)| are_crossed(starts, endings))?;
        return Some(Notice::new(Code::EndingsRecur).naming(endings.into_iter().collect::<BTreeSet<_>>()));
    };
    // `S001R01` leaves no doubt about which number is the person's, as `1_P01` does.
    let are_surely_people = subjects.iter().all(|subject| words::has_long_number(subject))
        && count_of(subjects.iter().copied()) >= count_of(labels.iter().copied());
    for (member, (subject, label)) in members.iter_mut().zip(subjects.into_iter().zip(&labels)) {
        member.subject = subject.to_owned();
        member.condition = (*label).to_owned();
    }
    let conditions: BTreeSet<String> = labels.into_iter().map(str::to_owned).collect();
    let are_numbers = conditions.iter().all(|label| !starts_with_a_word(label));
    let are_like_ids = conditions.iter().all(|label| words::has_digit(label) && !words::names_a_condition(label));
    let could_be_people = are_numbers || (are_like_ids && !are_surely_people);
    could_be_people.then(|| Notice::new(Code::UnsureConditions { conditions: conditions.into_iter().collect() }))
}

/// `adhd_01` and `control07`: a word at one point in every name, with a few values. A word that only one subject has is
/// no group.
pub fn label_groups(members: &mut [Member]) {
    if members.iter().any(|member| !member.group.is_empty()) {
        return;
    }
    let subjects: Vec<String> = members.iter().map(|member| member.subject.clone()).collect();
    for position in 0..3 {
        let word = |subject: &'_ String| {
            let mut words = subject.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
            words.nth(position).unwrap_or("").to_owned()
        };
        let mut sizes: HashMap<String, usize> = HashMap::new();
        for subject in subjects.iter().collect::<BTreeSet<_>>() {
            *sizes.entry(word(subject).to_lowercase()).or_default() += 1;
        }
        let is_group = |word: &str| sizes[&word.to_lowercase()] > 1 || words::mentions_controls(word);
        let groups: Vec<&String> = sizes.keys().filter(|word| is_group(word)).collect();
        let grouped: usize = groups.iter().map(|group| sizes[*group]).sum();
        if (2..=MOST_LABELS).contains(&groups.len())
            && grouped >= 2 * groups.len()
            && 5 * grouped >= 4 * sizes.values().sum::<usize>()
            && groups.iter().all(|group| !group.is_empty() && !words::names_a_condition(group))
        {
            for member in members.iter_mut() {
                member.group = Some(word(&member.subject)).filter(|word| is_group(word)).unwrap_or_default();
            }
            return;
        }
    }
}
