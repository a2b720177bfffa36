//! A cohort's microstates: against pycrostates, against what was planted, and however the work is split.

use crate::command_line::entrospect;
use crate::common::*;
use crate::invented::{lines, number};
use entrospect::numeric::{correlation, mean};
use entrospect::recording::Recording;
use entrospect::study::{Analysis, Member, Microstates, Recipe};
use serde_json::{Value, json};
use std::fs;
use std::path::Path;
use tempfile::tempdir;

const AS_PYCROSTATES: &str =
    "[prepare]\nband_pass = [2, 20]\nreference = 'average'\n[epochs]\nseconds = 5\n[[measure]]\nkind = 'microstates'";

/// Holds the first recording's values by pycrostates' own maps to pycrostates'. Gives the correlation of each of those maps
/// with the nearest that was found here.
fn beside_pycrostates(case: &str, recordings: &[Recording]) -> Vec<f64> {
    let (wanted, recipe) = (&expected("microstates")[case], Recipe::parse("", AS_PYCROSTATES).unwrap());
    let measured = |(index, recording): (usize, &Recording)| {
        let member = Member { recording: index.to_string(), subject: index.to_string(), ..Member::default() };
        (member, analyse(recording, AS_PYCROSTATES))
    };
    let results = results_of(&recipe, recordings.iter().enumerate().map(measured).collect());
    let mut fitted = serde_json::to_value(results.microstates(1.0).unwrap()).unwrap();

    // The maps' channels are in the order of their keys, which are their names in a standard spelling.
    let first = results.outcome(0).unwrap();
    let place = |key: &Value| {
        let spellings =
            |name: &str| [name.to_owned(), name.replace("T4", "T8")].map(|own| own.trim_matches('.').to_lowercase());
        let is_it = |name: &Value| spellings(name.as_str().unwrap()).contains(&key.as_str().unwrap().to_lowercase());
        wanted["channels"].as_array().unwrap().iter().position(is_it).unwrap_or_else(|| panic!("no {key}"))
    };
    let places = Vec::from_iter(fitted["channels"].as_array().unwrap().iter().map(place));
    let theirs =
        Vec::from_iter(rows_of(&wanted["maps"]).iter().map(|map| Vec::from_iter(places.iter().map(|&at| map[at]))));
    let classes = fitted["classes"]["all"].as_array_mut().unwrap();
    let nearest = |map: &Vec<f64>| {
        classes.iter().map(|class| correlation(&numbers(&class["map"]), map).abs()).fold(0.0, f64::max)
    };
    let correlations = theirs.iter().map(nearest).collect();

    classes.iter_mut().zip(&theirs).for_each(|(class, map)| class["map"] = json!(map));
    classes.iter_mut().for_each(|class| class["likeness"] = json!(1.0));
    let given: Microstates = serde_json::from_value(fitted).unwrap();
    let outcome = Analysis::new(&recordings[0], &recipe).unwrap().fit_back(first, &given).unwrap();
    for key in ["coverage", "duration", "occurrence", "explained_variance", "entropy_rate"] {
        let (got, wanted) = (values(&outcome, &format!("microstates_{key}")), numbers(&wanted[key]));
        println!("{case} {key}: {:.1e}", gap(&got, &wanted));
        assert_near(&got, &wanted, 1e-6);
    }
    correlations
}

/// Its field is a travelling wave, which no one set of maps fits best.
#[test]
fn the_same_maps_give_pycrostates_values_on_a_seeded_recording() {
    beside_pycrostates("seeded", &[seeded()]);
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn maps_and_values_agree_with_pycrostates_on_the_eyes_closed_cohort() {
    let closed = crate::formats::folder(&real("cohorts/eyes-open-closed"))
        .into_iter()
        .filter(|(path, _)| path.ends_with("R02.edf"));
    let recordings = Vec::from_iter(closed.map(|(_, bytes)| open_bytes(bytes, &Default::default()).unwrap()));
    let correlations = beside_pycrostates("real", &recordings);
    println!("the maps correlate by {correlations:.4?}");
    assert!(correlations.iter().all(|own| *own > 0.98), "{correlations:?}");
}

fn tables(out: &Path) -> [String; 2] {
    ["features.csv", "statistics.csv"].map(|name| fs::read_to_string(out.join(name)).unwrap())
}

#[test]
fn planted_maps_and_durations_are_recovered_on_any_number_of_threads() {
    let folder = tempdir().unwrap();
    let (at, run) = (|path: &str| folder.path().join(path), |words: &str| entrospect(folder.path(), words).0);
    run("simulate --example microstates --out cohort --subjects 6 --seconds 40");
    assert_eq!([1, 3].map(|jobs| run(&format!("run cohort --recipe microstates --jobs {jobs} --out {jobs}"))), [0, 0]);
    assert!(tables(&at("1")) == tables(&at("3")));

    let rows = lines(&tables(&at("1"))[0]);
    for (group, planted) in [("Control", [0.08; 4]), ("Slow", [0.08, 0.08, 0.12, 0.08])] {
        let duration = |class: &str| {
            let own = rows
                .iter()
                .filter(|row| [&row["measure"], &row["group"], &row["site"]] == ["microstates_duration", group, class]);
            mean(&Vec::from_iter(own.map(|row| number(row, "value"))))
        };
        assert_near(&["class_A", "class_B", "class_C", "class_D"].map(duration), &planted, 0.005);
    }
    let saved = entrospect::study::saved::Opened::new(entrospect::formats::Source::new(
        fs::read(at("1/study.entrospect")).unwrap(),
    ))
    .unwrap();
    let found = Microstates::of(&saved.outcome(0).unwrap(), &Recipe::parse("", &saved.study.recipe).unwrap()).unwrap();
    // The planted maps are the idealised ones, which each class's likeness is a correlation with.
    for class in serde_json::to_value(found).unwrap()["classes"]["all"].as_array().unwrap() {
        assert!(class["likeness"].as_f64().unwrap() > 0.99, "{class}");
    }
}

#[test]
fn a_saved_study_keeps_its_maps_and_a_new_recording_renews_everyones() {
    let folder = tempdir().unwrap();
    let (at, run) = (|path: &str| folder.path().join(path), |words: &str| entrospect(folder.path(), words));
    run("simulate --example microstates --out cohort --subjects 4 --seconds 20");
    run("run cohort --recipe microstates --out four");
    assert_eq!(run("run four/study.entrospect --out again").0, 0);
    assert!(tables(&at("four")) == tables(&at("again")));
    assert_eq!(run("verify four/study.entrospect cohort").0, 0);

    run("simulate --example microstates --out cohort --subjects 5 --seconds 20");
    run("run four/study.entrospect cohort/Control/sim-05.edf --out partly");
    let partly = fs::read_to_string(at("partly/report.html")).unwrap();
    assert_mentions([partly], &["There are no microstates for sim-05.edf", "need the signals of all"]);
    assert_mentions(
        [run("run four/study.entrospect cohort --out added").2],
        &["4 of 5 recordings are already measured"],
    );
    run("run cohort --recipe microstates --out five");
    let sorted = |out: &str| std::collections::BTreeSet::from_iter(tables(&at(out))[0].lines().map(str::to_owned));
    assert!(sorted("added") == sorted("five"));
    assert!(!sorted("four").is_subset(&sorted("five")));
}

#[test]
fn a_bids_dataset_gives_the_same_microstates_split_or_whole() {
    let folder = tempdir().unwrap();
    let (at, run) = (|path: &str| folder.path().join(path), |words: &str| entrospect(folder.path(), words).0);
    run("simulate --example microstates --out cohort --subjects 4 --seconds 20");
    for (subject, bytes) in (1..).zip(crate::formats::folder(&at("cohort")).into_values()) {
        fs::create_dir_all(at(&format!("set/sub-{subject}/eeg"))).unwrap();
        fs::write(at(&format!("set/sub-{subject}/eeg/sub-{subject}_task-rest_eeg.edf")), bytes).unwrap();
    }
    fs::write(at("set/dataset_description.json"), "{}").unwrap();
    fs::write(at("set/participants.tsv"), "participant_id\tgroup\nsub-1\ta\nsub-2\ta\nsub-3\tb\nsub-4\tb\n").unwrap();
    for subject in [3, 1, 4, 2] {
        assert_eq!(run(&format!("bids set out participant --participant-label {subject} --recipe microstates")), 0);
    }
    assert_eq!((run("bids set out group"), run("run set --recipe microstates --out whole")), (0, 0));
    assert!(tables(&at("whole"))[0].contains("microstates_duration,,class_D,0.0"));
    assert!(tables(&at("out/group")) == tables(&at("whole")));
}

#[test]
fn each_variant_labels_the_recordings_again() {
    let folder = tempdir().unwrap();
    let run = |words: &str| entrospect(folder.path(), words).0;
    run("simulate --example microstates --out cohort --subjects 6 --seconds 20");
    let variants = "[[test]]\nkind = 'linear_model'\n[robustness]\n'measure.labelling' = ['samples', 'peaks']";
    fs::write(folder.path().join("own.toml"), format!("{AS_PYCROSTATES}\n{variants}")).unwrap();
    assert_eq!(run("run cohort --recipe own.toml --robustness --out out"), 0);
    let rows = lines(&fs::read_to_string(folder.path().join("out/robustness.csv")).unwrap());
    let of_c = rows.iter().filter(|row| row["measure"] == "microstates_duration" && row["site"] == "class_C");
    let effects = Vec::from_iter(of_c.map(|row| number(row, "effect")));
    assert!(
        effects.len() == 2 && effects[0] != effects[1] && effects.iter().all(|effect| *effect > 2.0),
        "{effects:?}"
    );
}

/// Curves and maps lie in a measure's outputs by their places, which are therefore part of the format.
#[test]
fn a_stored_study_of_responses_and_microstates_opens_whole() {
    let folder = tempdir().unwrap();
    fs::copy(project("tests/fixtures/study-version-4-events.entrospect"), folder.path().join("stored.entrospect"))
        .unwrap();
    assert_eq!(entrospect(folder.path(), "run stored.entrospect --out out").0, 0);
    let read = |path: &Path| fs::read_to_string(path).unwrap();
    let now = ["features.csv", "statistics.csv"].map(|name| lines(&read(&folder.path().join("out").join(name))));
    let value = |rows: &[crate::invented::Line], measure: &str, column: &str| {
        number(rows.iter().find(|row| row["measure"] == measure).unwrap(), column)
    };
    let got = [
        value(&now[0], "microstates_duration", "value"),
        value(&now[1], "evoked", "statistic"),
        value(&now[1], "time_frequency_power", "statistic"),
    ];
    // As the run that saved it gave them.
    assert_near(&got, &[0.018_313_253_012, 5.517_274_441_303, 25.201_325_253_881], 1e-9);
    assert_mentions([read(&folder.path().join("out/report.html"))], &["Fitted to 2 recordings", "most negative in P8"]);
}
