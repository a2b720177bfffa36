//! An output folder holds one whole run, and nothing of the user's is ever removed.

use crate::command_line::entrospect;
use crate::common::*;
use crate::formats::folder as files_in;
use crate::subjects::{cohort, write_recording};
use entrospect::study::saved::sha256;
use std::fs;
use std::path::Path;

fn text(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

/// Everything outside `kept` is listed with its checksum, but for the `others`.
#[track_caller]
fn assert_one_run(out: &Path, others: &[&str]) {
    let mut files = files_in(out);
    files.retain(|name, _| !name.starts_with("kept/") && name != "SHA256SUMS" && !others.contains(&name.as_str()));
    let sums: String = files.iter().map(|(name, bytes)| format!("{}  {name}\n", sha256(bytes))).collect();
    assert_eq!(sums, text(out.join("SHA256SUMS")));
}

#[test]
fn a_second_run_replaces_the_first_and_keeps_what_the_user_wrote() {
    let folder = cohort(&["ADHD/a#.edf", "Control/c#.edf"], 1..=2, "");
    let at = |path: &str| folder.path().join(path);
    fs::write(at("power.toml"), recipe("", "", &["spectral_entropy"])).unwrap();
    entrospect(folder.path(), "run in --recipe power.toml --out out");
    let first = files_in(&at("out"));
    for name in ["out/methods.txt", "out/notes.txt", "out/figures/mine.svg"] {
        fs::write(at(name), "mine").unwrap();
    }
    let said = entrospect(folder.path(), "run in --recipe r.toml --out out").2;
    assert_one_run(&at("out"), &["notes.txt", "figures/mine.svg"]);
    assert!(first.keys().any(|name| !at("out").join(name).exists()));
    assert_eq!(
        ["out/kept/methods.txt", "out/notes.txt", "out/figures/mine.svg"].map(|name| text(at(name))),
        ["mine"; 3]
    );
    assert_eq!(files_in(&at("out/kept")).len(), 1);
    assert_mentions([said], &["kept", "methods.txt"]);

    // A run without checksums cannot be told from the user's own files.
    fs::remove_file(at("out/SHA256SUMS")).unwrap();
    entrospect(folder.path(), "run in --recipe power.toml --out out");
    assert_one_run(&at("out"), &["notes.txt", "figures/mine.svg"]);
    assert!(at("out/kept/methods (2).txt").exists() && text(at("out/kept/methods.txt")) == "mine");
}

#[test]
fn the_users_recipe_in_the_output_folder_stays_as_it_is() {
    let folder = cohort(&["s#.edf"], 1..=2, "");
    let at = |path: &str| folder.path().join(path);
    entrospect(folder.path(), "run in --recipe r.toml --out out");
    for recipe in [text(at("out/recipe.toml")), "# Mine\n".to_owned() + &text(at("r.toml"))] {
        fs::write(at("out/recipe.toml"), &recipe).unwrap();
        assert_eq!(entrospect(folder.path(), "run in --recipe out/recipe.toml --out out").0, 0);
        assert_eq!(text(at("out/recipe.toml")), recipe);
        assert_one_run(&at("out"), &["recipe.toml"]);
    }
}

#[test]
fn a_failed_or_simultaneous_run_leaves_the_earlier_one_whole() {
    let folder = cohort(&["s#.edf"], 1..=2, "");
    let at = |path: &str| folder.path().join(path);
    entrospect(folder.path(), "run in --recipe r.toml --out out");
    let first = files_in(&at("out"));
    fs::write(at("empty.edf"), "").unwrap();
    assert_eq!(entrospect(folder.path(), "run empty.edf --out out").0, 1);
    assert!(files_in(&at("out")) == first);

    fs::create_dir(at("out/.progress")).unwrap();
    let lock = fs::File::create(at("out/.progress/lock")).unwrap();
    lock.lock().unwrap();
    assert_mentions([entrospect(folder.path(), "run in --out out").2], &["another run is writing"]);
    assert_one_run(&at("out"), &[".progress/lock"]);
}

#[test]
fn a_run_that_was_killed_while_moving_its_files_in_is_finished_by_the_next_command() {
    for (stage, moved) in [("draft", ""), ("arriving", "features.csv")] {
        let folder = cohort(&["s#.edf"], 1..=2, "");
        let at = |path: &str| folder.path().join(path);
        entrospect(folder.path(), "run in --recipe r.toml --out new");
        let whole = files_in(&at("new"));
        if moved.is_empty() {
            entrospect(folder.path(), "run in/s01.edf --recipe r.toml --out out");
            fs::remove_file(at("out/features.csv")).unwrap();
        }
        fs::create_dir_all(at("out/.progress")).unwrap();
        if !moved.is_empty() {
            fs::rename(at("new").join(moved), at("out").join(moved)).unwrap();
        }
        fs::rename(at("new"), at("out/.progress").join(stage)).unwrap();
        assert_eq!(entrospect(folder.path(), "run absent.edf --out out").0, 1);
        assert!(files_in(&at("out")) == whole, "{stage}");
    }
}

#[test]
fn an_old_output_folder_among_the_data_is_passed_over() {
    let folder = cohort(&["s#.edf"], 1..=2, "");
    entrospect(folder.path(), "run in --recipe r.toml --out in/old");
    let (status, _, said) = entrospect(folder.path(), "run in --recipe r.toml --out out");
    assert_eq!((status, text(folder.path().join("out/features_wide.csv")).lines().count()), (0, 3));
    assert_mentions([said], &["earlier run's results in in/old"]);
}

#[test]
fn the_group_level_is_of_the_dataset_as_it_is_now() {
    let folder = cohort(&["sub-#/eeg/sub-#_task-rest_eeg.edf"], 1..=4, "");
    let at = |path: &str| folder.path().join(path);
    entrospect(folder.path(), "bids in out participant --recipe r.toml");
    fs::remove_dir_all(at("in/sub-04")).unwrap();
    write_recording(&at("in/sub-01/eeg/sub-01_task-rest_eeg.edf"), 99, 0.1);
    let said = entrospect(folder.path(), "bids in out group").2;
    assert_mentions([said], &["left out: sub-04/", "sub-01_task-rest_eeg.edf: its content has changed", "2 of 3"]);
    entrospect(folder.path(), "run in --recipe r.toml --out whole");
    assert_eq!(text(at("out/group/features.csv")), text(at("whole/features.csv")));
}

#[test]
fn the_group_level_names_those_without_results_and_asks_which_of_two_recipes_is_meant() {
    let folder = cohort(&["sub-#/eeg/sub-#_task-rest_eeg.edf"], 1..=3, "");
    let run = |words: &str| entrospect(folder.path(), words);
    run("bids in out participant --recipe r.toml --participant-label 01 02");
    assert_mentions([run("bids in out group").2], &["gave no results for them: sub-03"]);
    run("bids in out participant --recipe overview --participant-label 01");
    assert_mentions([run("bids in out group").2], &["sub-02_desc", "another recipe than sub-01", "--recipe"]);
    assert_eq!(run("bids in out group --recipe r.toml").0, 0);
}

#[test]
fn studies_of_different_people_under_one_name_are_not_joined() {
    let folder = cohort(&["north/s#.edf", "south/s#.edf"], 1..=2, "");
    let run = |words: &str| entrospect(folder.path(), words);
    run("run in/north --recipe r.toml --out north");
    run("run in/south --recipe r.toml --out south");
    let (status, _, said) = run("run north/study.entrospect south/study.entrospect --out both");
    assert_eq!(status, 1);
    assert_mentions([said], &["a different recording named “s01.edf”"]);
    assert_mentions([run("run in --recipe r.toml --out both --controls sout").2], &["no group “sout”", "“south”"]);
}
