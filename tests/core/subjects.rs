//! Who is who, from the folders and tables that people really make, through the command line.

use crate::command_line::entrospect;
use crate::common::*;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use tempfile::{TempDir, tempdir};

/// Ten seconds at 100 Hz. The more `roughness`, the higher its complexity.
pub fn write_recording(path: &Path, seed: u64, roughness: f64) {
    let mut rows = noise(2, 1000, seed);
    for row in &mut rows {
        row.iter_mut()
            .zip(sine(3.0, 100.0, 1000))
            .for_each(|(value, wave)| *value = 1e-5 * (wave + roughness * *value));
    }
    let mut bytes = Vec::new();
    let sink = |piece: &[u8]| {
        bytes.extend_from_slice(piece);
        Ok(())
    };
    entrospect::formats::edf::write(&from_rows(100.0, rows), sink).unwrap();
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

/// A folder with `in/`, which holds each of the `paths` with `#` as each of the `numbers`, and `r.toml`.
pub fn cohort(paths: &[&str], numbers: std::ops::RangeInclusive<u64>, tests: &str) -> TempDir {
    let folder = tempdir().unwrap();
    for (index, path) in (0..).zip(paths) {
        for number in numbers.clone() {
            let path = folder.path().join("in").join(path.replace('#', &format!("{number:02}")));
            write_recording(&path, 100 * index + number, 1.0);
        }
    }
    fs::write(folder.path().join("r.toml"), recipe("", "", &["lempel_ziv"]) + tests).unwrap();
    folder
}

const WELCH: &str = "[[test]]\nkind = \"welch_t\"\nsites = \"all\"\n";

fn rows(path: &Path) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

struct Ran {
    /// Each cell of the design as `group|condition|subjects`.
    cells: Vec<String>,
    subjects: usize,
    statistics: Vec<BTreeMap<String, String>>,
    said: String,
}

/// With `table` as `in/participants.csv`, unless it is empty.
fn run(folder: &TempDir, table: &str, flags: &str) -> Ran {
    if !table.is_empty() {
        fs::write(folder.path().join("in/participants.csv"), table).unwrap();
    }
    let (status, _, said) = entrospect(folder.path(), format!("run in --recipe r.toml --out out {flags}").trim());
    assert_eq!(status, 0, "{said}");
    let mut cells: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for row in rows(&folder.path().join("out/features.csv")) {
        cells.entry(format!("{}|{}", row["group"], row["condition"])).or_default().insert(row["subject"].clone());
    }
    Ran {
        subjects: cells.values().flatten().collect::<BTreeSet<_>>().len(),
        cells: cells.iter().map(|(cell, subjects)| format!("{cell}|{}", subjects.len())).collect(),
        statistics: rows(&folder.path().join("out/statistics.csv")),
        said,
    }
}

fn table(header: &str, count: u64, row: impl Fn(u64) -> String) -> String {
    (1..=count).fold(format!("{header}\n"), |table, number| table + &row(number) + "\n")
}

fn in_turn(number: u64) -> &'static str {
    ["a", "b"][number as usize % 2]
}

#[test]
fn paths_alone_give_the_design() {
    let cases: [(&[&str], usize, &[&str]); 5] = [
        (&["A-#/A_#_EC.edf", "A-#/A_#_EO.edf"], 4, &["|EC|4", "|EO|4"]),
        (&["eeg_files/Subject#_1.edf", "eeg_files_2/Subject#_2.edf"], 4, &["|1|4", "|2|4"]),
        (&["ADHD/Part#.edf", "Control/Part#.edf"], 8, &["ADHD||4", "Control||4"]),
        (&["P#/REST/18-01-#@10:00/1/c.edf", "P01/REST/18-02-01@10:00/1/c.edf"], 4, &["||4"]),
        (
            &["sub-#/eeg/sub-#_task-a_acq-pre_eeg.edf", "sub-#/eeg/sub-#_task-a_acq-post_eeg.edf"],
            4,
            &["|acq-post|4", "|acq-pre|4"],
        ),
    ];
    for (paths, subjects, cells) in cases {
        let ran = run(&cohort(paths, 1..=4, ""), "", "");
        assert_eq!(ran.cells, cells, "{paths:?}");
        assert_eq!(ran.subjects, subjects, "{paths:?}");
        assert!(ran.said.contains(&format!("The design has {subjects} subjects")), "{}", ran.said);
    }
}

#[test]
fn a_wrong_guess_is_mended_by_a_pattern_which_the_recipe_then_holds() {
    let folder = cohort(&["day/p#.edf", "night/p#.edf"], 1..=3, "");
    assert_mentions([run(&folder, "", "").said], &["taken for different people", "--pattern"]);
    assert_eq!(run(&folder, "", "--pattern {condition}/{subject}").cells, ["|day|3", "|night|3"]);
    fs::copy(folder.path().join("out/recipe.toml"), folder.path().join("r.toml")).unwrap();
    assert_eq!(run(&folder, "", "").subjects, 3);
}

#[test]
fn a_table_merges_neither_people_nor_conditions() {
    let visits = cohort(&["s#_baseline.edf", "s#_followup.edf"], 1..=4, "");
    let between = table("participant_id,condition", 4, |number| format!("s{number:02},{}", in_turn(number)));
    assert_eq!(run(&visits, &between, "").cells, ["|baseline|4", "|followup|4"]);
    let capitals =
        table("participant_id,condition", 4, |number| format!("s{number:02},Baseline\ns{number:02},Followup"));
    assert_eq!(run(&visits, &capitals, "").cells, ["|Baseline|4", "|Followup|4"]);

    let patients = table("participant_id,group", 3, |number| format!("{number:02},ADHD"));
    let ran = run(&cohort(&["ADHD/#.edf", "Control/#.edf"], 1..=3, ""), &patients, "");
    assert_eq!((ran.subjects, ran.cells), (6, vec!["ADHD||3".into(), "Control||3".into()]));

    let sites = cohort(&["1_001.edf", "1_002.edf", "1_003.edf", "2_004.edf", "2_005.edf", "2_006.edf"], 1..=1, "");
    let everyone = table("participant_id,group", 6, |number| format!("{number},{}", in_turn(number)));
    assert_eq!(run(&sites, &everyone, "").cells, ["a||3", "b||3"]);
}

#[test]
fn any_column_can_be_the_group_and_an_age_can_be_missing_or_have_a_unit() {
    let folder = cohort(&["s#.edf"], 1..=6, "[[test]]\nkind = \"correlation\"\nwith = \"age\"\nsites = \"all\"\n");
    let age = |number: u64| ["n/a", "8", "9", "10y", "11 years", "12"][number as usize - 1];
    let people = table("Subject,Age,Count quality", 6, |number| format!("s{number:02},{},{}", age(number), number % 2));
    let ran = run(&folder, &people, "");
    assert_mentions([&ran.said], &["Count quality", "--group-column"]);
    assert_eq!(ran.statistics[0]["n"], "5");
    assert_eq!(run(&folder, "", "--group-column count_quality").cells, ["0||3", "1||3"]);
    let refused = entrospect(folder.path(), "run in --out out --group-column quality");
    assert_eq!(refused.0, 1);
    assert_mentions([refused.2], &["participants.csv", "no column “quality”"]);
}

#[test]
fn each_visit_is_correlated_with_its_own_score() {
    let folder = cohort(&[], 1..=1, "[[test]]\nkind = \"correlation\"\nwith = \"score\"\nsites = \"all\"\n");
    for (number, (index, visit)) in
        (1..=6).flat_map(|number| (0..).zip(["pre", "post"]).map(move |visit| (number, visit)))
    {
        write_recording(
            &folder.path().join(format!("in/s{number}_{visit}.edf")),
            2 * number + index,
            0.3 * number as f64,
        );
    }
    let scores =
        table("id,condition,score", 6, |number| format!("s{number},pre,{number}\ns{number},post,{}", 20 - number));
    let statistics = run(&folder, &scores, "").statistics;
    let r =
        |visit: &str| statistics.iter().find(|row| row["within"] == visit).unwrap()["effect"].parse::<f64>().unwrap();
    assert!(r("pre") > 0.8 && r("post") < -0.8, "{statistics:?}");
}

#[test]
fn one_persons_third_visit_removes_no_test() {
    let paths = ["sub-#_ses-1_eeg.edf", "sub-#_ses-2_eeg.edf", "sub-01_ses-3_eeg.edf"];
    let ran = run(&cohort(&paths, 1..=5, "[[test]]\nkind = \"paired_t\"\nsites = \"all\"\n"), "", "");
    assert_eq!(ran.statistics.len(), 1, "{}", ran.said);
    assert!(ran.statistics[0]["p"].parse::<f64>().unwrap() > 0.0);
    assert_mentions([ran.said], &["no recording of", "ses-3"]);
}

#[test]
fn recordings_that_share_a_dropout_are_no_copies_but_a_copy_is() {
    let folder = cohort(&["ADHD/a#.edf", "Control/c#.edf"], 1..=3, WELCH);
    for name in ["a01", "a02"] {
        let path = folder.path().join(format!("in/ADHD/{name}.edf"));
        let silent = changed(&open(&path), |rows| rows.iter_mut().for_each(|row| row[..700].fill(0.0)));
        let mut file = fs::File::create(path).unwrap();
        let sink = |piece: &[u8]| {
            std::io::Write::write_all(&mut file, piece).unwrap();
            Ok(())
        };
        entrospect::formats::edf::write(&silent, sink).unwrap();
    }
    assert_eq!(run(&folder, "", "").statistics[0]["n"], "3 vs 3");
    fs::copy(folder.path().join("in/Control/c01.edf"), folder.path().join("in/Control/c04.edf")).unwrap();
    assert_mentions([run(&folder, "", "").said], &["c04.edf", "The same samples"]);
}

#[test]
fn a_bids_datasets_other_files_and_its_empty_room_are_no_recordings() {
    let folder = cohort(&["sub-#/meg/sub-#_task-rest_meg.edf", "sub-#/meg/sub-#_task-noise_meg.edf"], 1..=2, "");
    for (path, text) in [
        ("dataset_description.json", "{}"),
        ("sub-01/dwi/sub-01_dwi.bval", "0 1000 1000\n0 1000 1000\n"),
        ("sub-01/meg/sub-01_acq-calibration_meg.dat", "1 0.5 0.25\n2 0.5 0.25\n"),
    ] {
        let path = folder.path().join("in").join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    assert_eq!(run(&folder, "", "").cells, ["||2"]);
}

#[test]
fn a_reference_is_of_the_controls_by_a_whole_word_or_else_asks() {
    let folder = cohort(&["abnormal/abnormal#.edf", "normal/normal#.edf", "normal/normal07.edf"], 1..=6, "");
    let reference =
        |flags: &str| entrospect(folder.path(), format!("reference in --recipe r.toml --out r.json {flags}").trim());
    assert_mentions([reference("").2], &["from the group “normal”, 7 controls"]);
    fs::rename(folder.path().join("in/abnormal"), folder.path().join("in/healthy")).unwrap();
    let (status, _, said) = reference("");
    assert_eq!(status, 1);
    assert_mentions([said], &["do not tell which", "--controls"]);
    assert_mentions([reference("--controls healthy").2], &["from the group “healthy”, 6 controls"]);
}

#[test]
fn with_codes_the_user_is_told_and_chooses_which_columns_stay() {
    let folder = cohort(&["s#.edf"], 1..=2, "");
    let people = table("Subject,NHS number,recording_site", 2, |number| format!("s{number:02},94347659{number},Leeds"));
    let columns = || rows(&folder.path().join("out/features_wide.csv")).remove(0);
    assert_mentions([run(&folder, &people, "--codes").said], &["stay: “recording_site”", "left out: “nhs_number”"]);
    assert!(columns().contains_key("recording_site") && !columns().contains_key("nhs_number"));
    run(&folder, "", "--codes --keep-column nhs_number --drop-column recording_site");
    assert!(!columns().contains_key("recording_site") && columns().contains_key("nhs_number"));
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn the_arithmetic_cohort_needs_only_its_groups_column() {
    let folder = cohort(&[], 1..=1, "");
    let mut command = crate::command_line::command(folder.path(), "run --recipe r.toml --out out --group-column");
    let said = command.arg("Count quality").arg(real("cohorts/arithmetic")).output().unwrap().stderr;
    let said = String::from_utf8(said).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    // Its makers count 26 good counters and 10 bad ones.
    assert_mentions([said], &["The design has 36 subjects: 1 2 1 26 26 0 10 10"]);
}
