use crate::common::*;
use std::fs;
use std::path::Path;
use tempfile::tempdir;

pub fn command(folder: &Path, words: &str) -> std::process::Command {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_entrospect"));
    command.current_dir(folder).args(words.split(' '));
    command
}

/// The exit status, standard output and standard error.
pub fn entrospect(folder: &Path, words: &str) -> (i32, String, String) {
    let output = command(folder, words).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn info_and_export_give_the_recordings_facts_and_samples() {
    let folder = tempdir().unwrap();
    fs::copy(project("tests/fixtures/signals.edf"), folder.path().join("a.edf")).unwrap();
    let info: serde_json::Value = serde_json::from_str(&entrospect(folder.path(), "info a.edf --json").1).unwrap();
    assert_eq!(
        serde_json::json!([
            info["sampling_rate"],
            info["samples"],
            info["channels"][4]["name"],
            info["channels"][4]["kind"],
            info["channels"][4]["unit"]
        ]),
        serde_json::json!([200.0, 18000, "T4", "eeg", "V"])
    );
    for (copy, tolerance) in [("b.csv", 0.0), ("b.edf", 1e-8)] {
        assert_eq!(entrospect(folder.path(), &format!("export a.edf --to {copy}")).0, 0);
        assert_near(&samples(&open(&folder.path().join(copy))).concat(), &samples(&seeded()).concat(), tolerance);
    }
    assert_mentions([entrospect(folder.path(), "export a.edf --to ./a.edf").2], &["overwrite an input"]);
}

#[test]
fn a_run_writes_its_files_goes_on_past_a_failure_and_is_the_same_on_any_number_of_jobs() {
    let folder = tempdir().unwrap();
    let (run, read) = (
        |words: &str| entrospect(folder.path(), words),
        |name: &str| fs::read_to_string(folder.path().join(name)).unwrap(),
    );
    assert_eq!(run("simulate --out cohort --subjects 4 --seconds 20").0, 0);
    assert_eq!(run("run cohort --recipe gomez-2013 --out one --jobs 1").0, 0);
    fs::write(folder.path().join("cohort/ADHD/broken.edf"), "").unwrap();
    let (status, _, said) = run("run cohort --recipe one/recipe.toml --out many --jobs 16");
    assert_eq!(status, 3);
    assert_mentions(
        [said, read("many/report.html")].into_iter().filter(|text| text.contains("Not analysed")).skip(1),
        &["ADHD/broken.edf: the file is empty"],
    );
    assert_eq!(
        [read("one/features.csv"), read("one/statistics.csv")],
        [read("many/features.csv"), read("many/statistics.csv")]
    );
    assert!(read("one/features.csv").starts_with("recording,subject,group,condition,measure,band,site,value,epochs\nADHD/sim-02.edf,sim-02,ADHD,,fuzzy_entropy,,A1,0."));
    assert!(
        read("one/statistics.csv")
            .starts_with("test,measure,band,site,statistic,p,p_corrected,effect,effect_low,effect_high,")
    );
    assert_eq!(
        (read("one/features.csv").lines().count(), read("one/pairs.csv").lines().count()),
        (1 + 4 * (148 + 5 + 1), 1)
    );
    assert!(read("one/figures/spectra.svg").starts_with("<svg"));
}

#[test]
fn bad_input_gives_one_message_and_wrong_usage_another_status() {
    let folder = tempdir().unwrap();
    let files: [(&str, &[u8], &str); 4] = [
        ("empty.edf", b"", "empty"),
        ("cut.edf", b"0       X", "ends inside its header"),
        ("odd.bin", &[1, 2, 3], "no known format"),
        ("bare.csv", b"1.5,2\n3,9\n1,5\n", "--sampling-rate"),
    ];
    for (name, bytes, cause) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
        for command in [format!("info {name}"), format!("run {name} --out out")] {
            let (status, _, said) = entrospect(folder.path(), &command);
            assert_eq!((status, said.lines().count()), (1, 1), "{said}");
            assert_mentions([said], &[name, cause]);
        }
    }
    assert_mentions(
        [entrospect(folder.path(), "run bare.csv --out out --recipe gomez").2],
        &["Did you mean “gomez-2013”"],
    );
    assert_eq!((entrospect(folder.path(), "run --out").0, folder.path().join("out").exists()), (2, false));
}
