use super::*;
use crate::numeric::random::Random;
use crate::study::design::Design;

fn guessed(paths: &str) -> Vec<String> {
    let members = guess(&paths.split(' ').collect::<Vec<_>>()).members;
    members.iter().map(|member| format!("{}|{}|{}", member.subject, member.group, member.condition)).collect()
}

#[test]
fn parts_of_a_folder_are_one_group() {
    assert_eq!(
        guessed("ADHD_part1/v1p.mat ADHD_part2/v177.mat Control_part1/v41p.mat Control_part2/v107.mat"),
        ["v1p|ADHD|", "v177|ADHD|", "v41p|Control|", "v107|Control|"]
    );
}

#[test]
fn recurring_endings_are_conditions_but_runs_are_repeats() {
    assert_eq!(
        guessed("S001R01.edf S001R02.edf S002R01.edf S002R02.edf"),
        ["S001||R01", "S001||R02", "S002||R01", "S002||R02"]
    );
    assert_eq!(guessed("s1_run1.edf s1_run2.edf s2_run1.edf s2_run2.edf"), ["s1||", "s1||", "s2||", "s2||"]);
}

#[test]
fn groups_that_number_their_own_subjects_share_none() {
    assert_eq!(guessed("a/s1.edf a/s2.edf b/s1.edf b/s2.edf"), ["a/s1|a|", "a/s2|a|", "b/s1|b|", "b/s2|b|"]);
    assert_eq!(
        guessed("adhd_01.edf adhd_02.edf ctl_01.edf ctl_02.edf"),
        ["adhd_01|adhd|", "adhd_02|adhd|", "ctl_01|ctl|", "ctl_02|ctl|"]
    );
    assert_eq!(
        guessed("a/Part1.edf a/Part2.edf b/Part1.edf b/Part2.edf"),
        ["a/Part1|a|", "a/Part2|a|", "b/Part1|b|", "b/Part2|b|"]
    );
}

#[test]
fn a_part_is_a_repeat_only_beside_a_subjects_number() {
    assert_eq!(guessed("s1_part1.edf s1_part2.edf s2_part1.edf"), ["s1||", "s1||", "s2||"]);
    assert_eq!(
        guessed("AD_Part1.edf AD_Part2.edf MCI_Part3.edf MCI_Part4.edf"),
        ["AD_Part1|AD|", "AD_Part2|AD|", "MCI_Part3|MCI|", "MCI_Part4|MCI|"]
    );
    assert_eq!(guessed("Part01/rest.edf Part02/rest.edf"), ["Part01||", "Part02||"]);
}

#[test]
fn folders_can_be_conditions_or_subjects() {
    assert_eq!(
        guessed("rest/s1.edf rest/s2.edf task/s1.edf task/s2.edf"),
        ["s1||rest", "s2||rest", "s1||task", "s2||task"]
    );
    assert_eq!(
        guessed("s1/rest.edf s1/task.edf s2/rest.edf s2/task.edf"),
        ["s1||rest", "s1||task", "s2||rest", "s2||task"]
    );
    assert_eq!(guessed("sub-1/eeg/sub-1_task-a_eeg.edf sub-1/eeg/sub-1_task-b_eeg.edf"), ["sub-1||a", "sub-1||b"]);
    assert_eq!(guessed("A/rest.edf B/rest.edf"), ["A||", "B||"]);
}

#[test]
fn one_folder_can_name_a_group_and_a_condition() {
    assert_eq!(
        guessed("AD_pre/1.edf AD_pre/2.edf AD_post/1.edf AD_post/2.edf HC_pre/1.edf HC_pre/2.edf HC_post/2.edf"),
        ["AD/1|AD|pre", "AD/2|AD|pre", "AD/1|AD|post", "AD/2|AD|post", "HC/1|HC|pre", "HC/2|HC|pre", "HC/2|HC|post"]
    );
}

#[test]
fn a_groups_folder_may_hold_a_word_for_a_condition_and_a_persons_need_have_no_number() {
    assert_eq!(
        guessed("Pre-term/1.edf Pre-term/2.edf Post-term/1.edf Post-term/3.edf"),
        ["Pre-term/1|Pre-term|", "2|Pre-term|", "Post-term/1|Post-term|", "3|Post-term|"]
    );
    assert_eq!(guessed("x/1_rest.edf x/2_rest.edf y/3_rest.edf y/4_rest.edf")[..2], ["1_rest|x|", "2_rest|x|"]);
    assert_eq!(
        guessed("AD/Ng/Ng_EO.edf AD/Ng/Ng_EC.edf AD/Li/Li_EO.edf HC/Wu/Wu_EO.edf HC/Wu/Wu_EC.edf"),
        ["Ng|AD|EO", "Ng|AD|EC", "Li|AD|EO", "Wu|HC|EO", "Wu|HC|EC"]
    );
}

#[test]
fn one_person_is_not_counted_twice_in_silence() {
    assert_eq!(
        guessed("S01_1back.edf S01_2back.edf S02_1back.edf S02_2back.edf"),
        ["S01||1back", "S01||2back", "S02||1back", "S02||2back"]
    );
    let notices = guess(&["Ng_offen.edf", "Ng_zu.edf", "Li_offen.edf", "Li_zu.edf"]).notices;
    assert_eq!(notices, [Notice::new(Code::EndingsRecur).naming(["offen", "zu"])]);
}

#[test]
fn in_bids_only_runs_and_splits_are_repeats() {
    assert_eq!(
        guessed("sub-1_acq-pre_run-1_eeg.edf sub-1_acq-pre_run-2_eeg.edf sub-1_acq-post_eeg.edf"),
        ["sub-1||acq-pre", "sub-1||acq-pre", "sub-1||acq-post"]
    );
    assert_eq!(guessed("sub-1_acq-siteA_eeg.edf sub-2_acq-siteB_eeg.edf"), ["sub-1||", "sub-2||"]);
}

#[test]
fn dates_are_no_subjects() {
    assert_eq!(
        guessed(
            "P1/REST/18-01-01@10:00/1/c,rfDC P1/REST/18-01-02@10:01/1/c,rfDC P2/REST/18-01-03@10:02/1/c,rfDC P3/REST/18-01-04@10:02/1/c,rfDC"
        ),
        ["P1||", "P1||", "P2||", "P3||"]
    );
    assert_eq!(
        guessed("s1_2024-06-01.edf s1_2024-03-01.edf s2_2024-03-02.edf s2_2024-06-02.edf"),
        ["s1||visit 2", "s1||visit 1", "s2||visit 1", "s2||visit 2"]
    );
}

/// A cohort's paths under a random habit of naming, each with its true person, group and condition.
fn cohort(random: &mut Random) -> Vec<(String, [usize; 3])> {
    let mut below = |count: usize| random.uniform(0.0, count as f64) as usize;
    let groups: &[&str] = [&[""][..], &["ADHD", "Control"], &["patients", "healthy"], &["MCI", "AD", "HC"]][below(4)];
    let conditions: &[&str] =
        [&[""][..], &["pre", "post"], &["EO", "EC"], &["rest", "maths", "music"], &["1", "2"]][below(5)];
    let separator = ["_", "-", " "][below(3)];
    let prefix = ["s", "S", "sub-", "Subject", "P", "", "Part"][below(7)];
    let top = ["", "raw/", "site 1/eeg/"][below(3)];
    let [group_is_folder, condition_is_folder, subject_is_folder, restarts, is_dated, varies_case, misses_visits] =
        [2, 4, 3, 2, 4, 5, 3].map(|odds| below(odds) == 0);
    let shares_a_folder = group_is_folder && condition_is_folder && below(2) == 0;
    let condition_comes_first = below(8) == 0;
    let size = 3 + below(8);
    let mut paths = Vec::new();
    for person in 0..size * groups.len() {
        let (group, number) = (person / size, 1 + if restarts { person % size } else { person });
        let own = format!("{prefix}{number:02}");
        let own = if group_is_folder {
            own
        } else {
            [groups[group], &own].join(separator).trim_start_matches(separator).to_owned()
        };
        for (index, condition) in conditions.iter().enumerate() {
            if misses_visits && index > 0 && below(6) == 0 {
                continue;
            }
            let condition =
                if varies_case && below(3) == 0 { condition.to_uppercase() } else { (*condition).to_owned() };
            let date = format!("2024-{:02}-{:02}", 1 + below(12), 1 + below(28));
            let when = |wanted: bool, text: &str| Some(text.to_owned()).filter(|text| wanted && !text.is_empty());
            let mut name = [Some(own.clone()), when(!condition_is_folder, &condition), when(is_dated, &date)];
            if condition_comes_first {
                name.swap(0, 1);
            }
            let both = [groups[group], &condition].join(separator);
            let name = name.into_iter().flatten().collect::<Vec<_>>().join(separator);
            let parts = [
                when(group_is_folder, if shares_a_folder { both.trim_matches(['_', '-', ' ']) } else { groups[group] }),
                when(subject_is_folder, &own),
                when(condition_is_folder && !shares_a_folder, &condition),
                Some(name),
            ];
            let path = format!("{top}{}.edf", parts.into_iter().flatten().collect::<Vec<_>>().join("/"));
            paths.push((path, [person, group, index]));
        }
    }
    paths
}

/// `cargo xtask check naming_habits -- --show-output` reports how often the guess is wholly right.
#[test]
fn under_many_naming_habits_nobody_is_merged_or_averaged_without_a_notice() {
    const COHORTS: usize = 1000;
    let mut random = Random::seeded(15);
    let mut wholly_right = 0;
    for _ in 0..COHORTS {
        let (paths, truths): (Vec<String>, Vec<[usize; 3]>) = cohort(&mut random).into_iter().unzip();
        let Guess { members, mut notices } = guess(&paths.iter().map(String::as_str).collect::<Vec<_>>());
        let listed: Vec<&Member> = members.iter().collect();
        notices.extend(Design::of(&listed, None, Vec::new()).notices(&listed, None));
        let mut is_right = true;
        for (a, b) in (0..paths.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let labels = |member: &Member| [member.subject.clone(), member.group.clone(), member.condition.clone()];
            let guessed_same = [0, 1, 2].map(|label| labels(&members[a])[label] == labels(&members[b])[label]);
            let truly_same = [0, 1, 2].map(|label| truths[a][label] == truths[b][label]);
            is_right &= guessed_same == truly_same;
            let is_said = |notice: &Notice| match notice.code {
                Code::Averaged => notice.recordings.contains(&paths[a]),
                Code::UnsureConditions { .. } | Code::DatesAsVisits => !guessed_same[2],
                _ => false,
            };
            let merges = guessed_same[0] && (!truly_same[0] || guessed_same[2]);
            assert!(!merges || notices.iter().any(is_said), "{:?} and {:?}", members[a], members[b]);
        }
        wholly_right += usize::from(is_right);
    }
    println!("wholly right for {wholly_right} of {COHORTS} cohorts");
    assert!(wholly_right >= 900, "{wholly_right}");
}

#[test]
fn a_stray_file_changes_no_other_label_and_neither_does_the_order() {
    let mut random = Random::seeded(16);
    for _ in 0..300 {
        let paths: Vec<String> = cohort(&mut random).into_iter().map(|(path, _)| path).collect();
        let mut paths: Vec<&str> = paths.iter().map(String::as_str).collect();
        let before = guess(&paths).members;
        paths.reverse();
        assert!(guess(&paths).members.iter().rev().eq(&before), "{paths:?}");
        paths.reverse();
        paths.push("copy of test.edf");
        assert_eq!(guess(&paths).members[..before.len()], before);
    }
}

#[test]
fn files_that_differ_only_by_the_time_of_day_are_kept_apart_and_said_to_be() {
    let is_said = |paths: &str| {
        let Guess { members, notices } = guess(&Vec::from_iter(paths.split(' ')));
        assert_ne!(members[0].subject, members[1].subject, "{paths}");
        notices.iter().any(|notice| notice.code == Code::TimesAsSubjects)
    };
    assert!(is_said("data_2017-09-13-15.30.01.csv data_2017-09-13-15.32.50.csv"));
    assert!(is_said("a/rec_20240301_093000.edf a/rec_20240301_101500.edf"));
    assert!(!is_said("ann_2017-09-13-15.30.01.csv bob_2017-09-13-15.32.50.csv"));
    assert!(!is_said("s100234.edf s100235.edf"));
}
