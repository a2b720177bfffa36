//! Saved studies, interrupted runs and BIDS, through the command line.

use crate::command_line::{command, entrospect};
use crate::common::*;
use std::fs;
use std::path::Path;
use tempfile::tempdir;

fn tables(out: &Path) -> [Vec<u8>; 4] {
    ["features.csv", "features_wide.csv", "statistics.csv", "results.xlsx"]
        .map(|name| fs::read(out.join(name)).unwrap())
}

#[test]
fn a_saved_study_gives_new_statistics_alone_and_is_verified_against_renamed_recordings() {
    let folder = tempdir().unwrap();
    let (at, run) = (|path: &str| folder.path().join(path), |words: &str| entrospect(folder.path(), words));
    run("simulate --out cohort --subjects 6 --seconds 20");
    assert_eq!(run("run cohort --recipe gomez-2013 --out first").0, 0);
    assert_eq!(run("run first/study.entrospect --out again").0, 0);
    assert!(tables(&at("first")) == tables(&at("again")));
    assert_eq!(fs::read(at("first/study.entrospect")).unwrap(), fs::read(at("again/study.entrospect")).unwrap());
    assert_mentions([run("run first/study.entrospect --out first").2], &["overwrite an input"]);

    fs::write(at("holm.toml"), fs::read_to_string(at("first/recipe.toml")).unwrap().replace("bonferroni", "holm"))
        .unwrap();
    assert_eq!(run("run first/study.entrospect --recipe holm.toml --out holm").0, 0);
    assert!(fs::read_to_string(at("holm/statistics.csv")).unwrap().contains("3 vs 3,holm"));
    assert_mentions(
        [run("run first/study.entrospect --recipe overview --out none").2],
        &["does not hold its values", "recording's path"],
    );

    fs::rename(at("cohort/ADHD/sim-02.edf"), at("cohort/renamed.edf")).unwrap();
    let (status, told, _) = run("verify first/study.entrospect cohort");
    assert_eq!(
        (status, told.trim()),
        (0, "study.entrospect: 6 recordings gave the saved results again, in all 924 values.")
    );

    let mut bytes = fs::read(at("cohort/Control/sim-01.edf")).unwrap();
    bytes[50_000..50_400].fill(0);
    fs::write(at("cohort/Control/sim-01.edf"), bytes).unwrap();
    let (status, told, _) = run("verify first/study.entrospect cohort");
    assert_eq!((status, told.lines().count()), (1, 1));
    assert_mentions([told], &["Control/sim-01.edf", "differ"]);
    let said = run("run first/study.entrospect cohort --out changed").2;
    assert_mentions([said], &["sim-01.edf: its content has changed", "5 of 6 recordings are already measured"]);
}

#[test]
fn a_killed_run_resumes_without_measuring_a_finished_recording_again() {
    let folder = tempdir().unwrap();
    let at = |path: &str| folder.path().join(path);
    entrospect(folder.path(), "simulate --out cohort --subjects 8 --seconds 40");
    entrospect(folder.path(), "run cohort --out whole");
    let finished = || {
        let entries = fs::read_dir(at("killed/.progress"))
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| entry.file_name().len() == 64);
        entries.map(|entry| (entry.file_name(), entry.metadata().unwrap().modified().unwrap())).collect::<Vec<_>>()
    };
    let mut before = Vec::new();
    for wanted in [2, 5, 8] {
        let mut run = command(folder.path(), "run cohort --out killed --jobs 1")
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap();
        while finished().len() < wanted && run.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        run.kill().unwrap();
        run.wait().unwrap();
        let now = finished();
        assert!(now.len() >= wanted && before.iter().all(|file| now.contains(file)));
        before = now;
    }
    assert_mentions(
        [entrospect(folder.path(), "run cohort --out killed").2],
        &["8 of 8 recordings are already measured"],
    );
    assert!(tables(&at("whole")) == tables(&at("killed")));
    assert!(crate::formats::folder(&at("whole")).keys().eq(crate::formats::folder(&at("killed")).keys()));
}

#[test]
fn a_bids_dataset_gives_the_same_tables_split_or_whole() {
    let folder = tempdir().unwrap();
    let (at, run) = (|path: &str| folder.path().join(path), |words: &str| entrospect(folder.path(), words));
    run("simulate --out cohort --subjects 12 --seconds 10");
    let mut simulated = crate::formats::folder(&at("cohort")).into_values();
    for (subject, task) in (1..=6).flat_map(|subject| ["rest", "task"].map(|task| (subject, task))) {
        fs::create_dir_all(at(&format!("set/sub-{subject}/eeg"))).unwrap();
        fs::write(at(&format!("set/sub-{subject}/eeg/sub-{subject}_task-{task}_eeg.edf")), simulated.next().unwrap())
            .unwrap();
    }
    fs::write(at("set/dataset_description.json"), "{}").unwrap();
    fs::write(
        at("set/participants.tsv"),
        "participant_id\tgroup\n".to_owned()
            + &(1..=6).map(|subject| format!("sub-{subject}\t{}\n", ["a", "b"][subject % 2])).collect::<String>(),
    )
    .unwrap();
    assert_mentions([run("bids set set/derivatives/out group").2], &["cannot be read"]);
    assert_mentions([run("bids set out participant --participant-label 9").2], &["no folder sub-9"]);
    for labels in ["1 sub-2", "6 5 4 3"] {
        assert_eq!(
            run(&format!("bids set set/derivatives/out participant --participant-label {labels} --recipe gomez-2013"))
                .0,
            0
        );
    }
    assert_mentions(
        [run("bids set set/derivatives/out participant --recipe gomez-2013").2],
        &["2 of 2 recordings are already measured"],
    );
    assert_eq!((run("bids set set/derivatives/out group").0, run("run set --recipe gomez-2013 --out whole").0), (0, 0));
    assert!(tables(&at("set/derivatives/out/group")) == tables(&at("whole")));
    assert!(
        fs::read_to_string(at("whole/features.csv"))
            .unwrap()
            .contains("\nsub-2/eeg/sub-2_task-rest_eeg.edf,sub-2,a,rest,")
    );
    assert!(
        fs::read_to_string(at("set/derivatives/out/dataset_description.json"))
            .unwrap()
            .contains("\"DatasetType\": \"derivative\"")
    );
}

#[test]
fn any_part_of_a_recording_leads_to_it_and_a_folder_counts_each_once() {
    let folder = tempdir().unwrap();
    for (path, bytes) in crate::formats::saved() {
        let path = folder.path().join("all").join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    for (path, format) in [
        ("mne.eeg", "BrainVision"),
        ("mne.vmrk", "BrainVision"),
        ("a.ds", "CTF"),
        ("a.ds/a.meg4", "CTF"),
        ("4d", "4D/BTi"),
        ("mffpy.mff", "EGI MFF"),
        ("FA001.PNT", "Nihon Kohden"),
    ] {
        assert_mentions(
            [entrospect(folder.path(), &format!("info all/{path} --json")).1],
            &[&format!("\"format\": \"{format}\"")],
        );
    }
    assert_mentions(
        [entrospect(folder.path(), "export all/mne.vhdr --to all/mne.edf --anonymize").2],
        &["check that this annotation", "mark"],
    );
    assert_mentions(
        [entrospect(folder.path(), "export all/single_raw.fif --to a.edf --anonymize").2],
        &["removed first name, last name, birth date, record number"],
    );
    fs::write(folder.path().join("short.toml"), recipe("", "", &["lempel_ziv"]).replace("seconds = 5", "seconds = 2"))
        .unwrap();
    assert_eq!(entrospect(folder.path(), "run all --recipe short.toml --sampling-rate 100 --codes --out out").0, 0);
    assert_eq!(fs::read_to_string(folder.path().join("out/features_wide.csv")).unwrap().lines().count(), 1 + 43);
    for (name, bytes) in crate::formats::folder(&folder.path().join("out")) {
        assert!(
            !["FA001", "single_raw", "mffpy"].iter().any(|file| String::from_utf8_lossy(&bytes).contains(file)),
            "{name}"
        );
    }
}
