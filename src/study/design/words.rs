//! What the words in a file's or a folder's name say. Only whole words count: `abnormal` is not `normal`.

const CONTROLS: [&str; 14] = [
    "control",
    "controls",
    "healthy",
    "typical",
    "typically",
    "neurotypical",
    "normal",
    "normals",
    "placebo",
    "healthycontrol",
    "healthycontrols",
    "hc",
    "ctl",
    "ctrl",
];
/// Too short to mean controls beside other words.
const CONTROLS_ALONE: [&str; 3] = ["td", "con", "nc"];
/// These can stand beside a word for controls, or for a condition, and change nothing.
const OF_ANY_DATA: &str = "data eeg meg file files raw recordings part set";
const OF_ANY_GROUP: &str = "group cohort subject subjects participant participants volunteers children kids adults young \
                            younger old older elderly age sex matched developing developed";
const OF_ANY_CONDITION: &str = "state test treatment intervention training op follow up";
const NEGATIONS: [&str; 5] = ["non", "not", "no", "un", "ab"];
const CONDITIONS: &str = "rest resting task open closed eo ec eyes eyesopen eyesclosed pre post baseline before after \
                          followup visit session ses nback oddball stroop flanker gonogo";
/// With a number, these mark repeats of one thing.
const REPEATS: [&str; 7] = ["part", "run", "batch", "block", "rep", "set", "split"];

pub fn is_separator(letter: char) -> bool {
    !letter.is_alphanumeric()
}

pub fn has_digit(name: &str) -> bool {
    name.contains(|letter: char| letter.is_ascii_digit())
}

/// As a subject's usually is, and a visit's is not.
pub fn has_long_number(name: &str) -> bool {
    name.chars().filter(char::is_ascii_digit).count() > 1
}

pub fn is_same(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

/// In lower case. A word ends at anything but a letter, and where a capital follows a small letter.
pub fn of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    let words = spaced.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

pub fn has_any(name: &str, known: &[&str]) -> bool {
    of(name).iter().any(|word| known.contains(&word.as_str()))
}

fn is_among(word: &str, lists: &[&str]) -> bool {
    lists.iter().flat_map(|list| list.split_whitespace()).any(|known| known == word)
}

/// Enough to tell which part of a path holds the groups, but not which of them is the controls.
pub fn mentions_controls(name: &str) -> bool {
    CONTROLS_ALONE.contains(&name.to_lowercase().as_str()) || (has_any(name, &CONTROLS) && !has_any(name, &NEGATIONS))
}

/// `Healthy elderly` does, and `Normal pressure hydrocephalus` does not.
pub fn names_controls(group: &str) -> bool {
    let fits = |word: &String| {
        CONTROLS.contains(&word.as_str()) || is_among(word, &[OF_ANY_DATA, OF_ANY_GROUP]) || word.len() == 1
    };
    mentions_controls(group) && (of(group).len() == 1 || of(group).iter().all(fits))
}

/// Whether other groups are compared with this one. By convention they are with `0`, whoever that stands for.
pub fn names_a_baseline(group: &str) -> bool {
    mentions_controls(group) || group == "0"
}

pub fn names_a_condition(label: &str) -> bool {
    is_among(&label.to_lowercase(), &[CONDITIONS]) || of(label).iter().any(|word| is_among(word, &[CONDITIONS]))
}

/// `pre_treatment` does, and `Pre-term` may be a group.
pub fn names_only_a_condition(label: &str) -> bool {
    let fits = |word: &String| is_among(word, &[CONDITIONS, OF_ANY_DATA, OF_ANY_CONDITION]) || word.len() == 1;
    is_among(&label.to_lowercase(), &[CONDITIONS]) || (names_a_condition(label) && of(label).iter().all(fits))
}

/// `ADHD_part1` is `ADHD`, and `s01_run-2` is `s01`. `run2` alone is nothing.
pub fn without_repeat(name: &str) -> &str {
    let unnumbered = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let bare = unnumbered.trim_end_matches(is_separator);
    let start = bare.trim_end_matches(char::is_alphabetic);
    if unnumbered.len() < name.len() && REPEATS.contains(&bare[start.len()..].to_lowercase().as_str()) {
        return start.trim_end_matches(is_separator);
    }
    name
}

/// `Part07` is more likely a participant, since nobody numbers a few parts with two digits.
pub fn ends_in_a_participant(name: &str) -> bool {
    let ending = &name[without_repeat(name).len()..];
    has_any(ending, &["part"]) && has_long_number(ending)
}

/// As [`without_repeat`], unless what is left might be only a group's name.
pub fn person_without_repeat(name: &str) -> &str {
    let bare = without_repeat(name);
    // In `MCI_part7`, no other number tells people apart.
    let could_be_a_group = mentions_controls(bare) || (has_any(&name[bare.len()..], &["part"]) && !has_digit(bare));
    if !bare.is_empty() && (could_be_a_group || ends_in_a_participant(name)) { name } else { bare }
}

/// The name without its first date and any time after it, such as `2024-03-01`, `20240301` or `18-01-01@10:00`; and
/// that date's digits.
pub fn without_date(name: &str) -> (String, Option<String>) {
    let runs = digit_runs(name);
    let is_joined = |run: usize| runs.get(run + 1).is_some_and(|next| next.start == runs[run].end + 1);
    let number = |run: usize| name[runs[run].clone()].parse::<u32>().unwrap_or(0);
    let is_year = |year: u32| (1950..2100).contains(&year);
    let is_day = |month: u32, day: u32| (1..=12).contains(&month.min(day)) && month.max(day) <= 31;
    let last_run = |first: usize| {
        let lengths: Vec<usize> = runs[first..].iter().take(3).map(|run| run.len()).collect();
        let packed = number(first);
        if lengths[0] == 8 && is_year(packed / 10_000) && is_day(packed / 100 % 100, packed % 100) {
            return Some(first);
        }
        if !is_joined(first) || !is_joined(first + 1) {
            return None;
        }
        let is_date = match lengths[..] {
            [4, 2, 2] => is_year(number(first)) && is_day(number(first + 1), number(first + 2)),
            [2, 2, 4] => is_year(number(first + 2)) && is_day(number(first), number(first + 1)),
            // As a 4D database writes it.
            [2, 2, 2] => name[runs[first + 2].end..].starts_with('@'),
            _ => false,
        };
        is_date.then_some(first + 2)
    };
    let Some((first, mut last)) = (0..runs.len()).find_map(|first| Some((first, last_run(first)?))) else {
        return (name.to_owned(), None);
    };
    if name[runs[last].end..].starts_with(['@', 'T']) {
        while is_joined(last) {
            last += 1;
        }
    }
    let before = &name[..runs[first].start];
    let after = name[runs[last].end..].trim_start_matches(is_separator);
    let rest =
        if after.is_empty() { before.trim_end_matches(is_separator).to_owned() } else { [before, after].concat() };
    let mut digits: Vec<&str> = runs[first..=last].iter().map(|run| &name[run.clone()]).collect();
    if digits.get(2).is_some_and(|third| third.len() == 4) {
        // Year first, so that dates sort.
        digits[..3].reverse();
    }
    (rest, Some(digits.concat()))
}

/// What comes before a last time of day with its seconds, such as `15.30.01` or `153001`.
pub fn without_time(name: &str) -> Option<&str> {
    let runs = digit_runs(name);
    let ends_in = |lengths: &[usize]| {
        let last = &runs[runs.len().checked_sub(lengths.len())?..];
        let fits = last.iter().map(|run| run.len()).eq(lengths.iter().copied());
        (fits && name.len() - last[0].start == 5 + lengths.len()).then(|| &name[..last[0].start])
    };
    ends_in(&[2, 2, 2]).or_else(|| ends_in(&[6]))
}

fn digit_runs(name: &str) -> Vec<std::ops::Range<usize>> {
    let mut runs: Vec<std::ops::Range<usize>> = Vec::new();
    for (at, _) in name.match_indices(|letter: char| letter.is_ascii_digit()) {
        match runs.last_mut() {
            Some(run) if run.end == at => run.end += 1,
            _ => runs.push(at..at + 1),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_named_only_by_whole_words() {
        let controls = ["Control", "healthy_controls", "HealthyControls", "normal", "HC", "ctrl2", "TD"];
        let others = ["abnormal", "atypical", "uncontrolled", "non-control", "Unhealthy", "0", "Normalised"];
        assert!(names_controls("Typically developing children") && names_controls("Control group B"));
        assert!(!names_controls("Normal pressure hydrocephalus") && !names_controls("poor control"));
        assert_eq!((controls.map(names_controls), others.map(names_controls)), ([true; 7], [false; 7]));
    }

    #[test]
    fn a_date_is_taken_out_of_a_name_and_other_numbers_stay() {
        for (name, rest, date) in [
            ("s01_2024-03-01_pre", "s01_pre", Some("20240301")),
            ("20240301 s01", "s01", Some("20240301")),
            ("s01-01.03.2024", "s01", Some("20240301")),
            ("18-01-02@10:01", "", Some("1801021001")),
            ("s_01_02_03", "s_01_02_03", None),
            ("12345678", "12345678", None),
        ] {
            assert_eq!(without_date(name), (rest.to_owned(), date.map(str::to_owned)));
        }
    }
}
