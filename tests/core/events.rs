//! Epochs around events: their averages and time–frequency maps, and the tests of those.

use crate::command_line::entrospect;
use crate::common::*;
use crate::invented::{AROUND_EVENTS, Line, event, lines, number, with_events};
use entrospect::cleaning::Decisions;
use entrospect::recording::Recording;
use entrospect::study::{Member, Outcome, Recipe};
use std::fs;
use tempfile::tempdir;

fn around(label: &str, prepare: &str, more: &str) -> String {
    format!(
        "[prepare]\n{prepare}\n[epochs]\nevents = ['{label}']\nwindow = [-0.4, 0.8]\nbaseline = [-0.2, 0]\n\
         [[measure]]\nkind = 'evoked'\ninterval = [0.25, 0.5]\n[[measure]]\nkind = 'time_frequency'\n{more}"
    )
}

fn try_of_event(recording: &Recording, recipe: &str, label: &str) -> entrospect::problem::Result<Outcome> {
    try_analyse(recording, recipe, &Decisions { within: Some(label.into()), ..Decisions::default() })
}

fn seeded_with_events() -> Recording {
    let onsets = numbers(&expected("events")["onsets"]).into_iter().enumerate();
    let annotations = onsets.map(|(index, onset)| event(onset, ["left", "right"][index % 2])).collect();
    Recording { annotations, ..seeded() }
}

#[track_caller]
fn assert_within_1e_5_of_the_peak(name: &str, got: &[f64], wanted: &[f64]) {
    let share = gap(got, wanted) / wanted.iter().fold(0.0, |peak: f64, own| peak.max(own.abs()));
    println!("{name}: {share:.1e}");
    assert!(share < 1e-5, "{name} is off by {share:e} of its peak");
}

fn agrees_with_mne(case: &str, recording: &Recording, label: &str, recipe: &str) {
    let (wanted, outcome) = (&expected("events")[case], try_of_event(recording, recipe, label).unwrap());
    let names = Vec::from_iter(wanted["channels"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()));
    for (measure, key) in [("evoked_mean", "means"), ("evoked_peak", "peaks"), ("evoked_latency", "latencies")] {
        let place = |name: &&str| outcome.summary.sensors.iter().position(|own| own.name == *name).unwrap();
        let got = Vec::from_iter(names.iter().map(|name| values(&outcome, measure)[place(name)]));
        assert_within_1e_5_of_the_peak(&format!("{case} {measure}"), &got, &numbers(&wanted[key]));
    }
    let results = results_of(&Recipe::parse("", recipe).unwrap(), vec![(Member::default(), outcome)]);
    let [evoked, maps] = ["evoked.csv", "time_frequency.csv"].map(|name| lines(&plain_file(&results, name)));
    for (name, waveform) in names.iter().zip(rows_of(&wanted["evoked"])) {
        let rows = Vec::from_iter(evoked.iter().filter(|row| row["channel"] == *name));
        let column = |key: &str| Vec::from_iter(rows.iter().map(|row| number(row, key)));
        assert_within_1e_5_of_the_peak(&format!("{case} {name}"), &column("value"), &waveform);
        assert_near(&[column("time")[0], column("time")[rows.len() - 1]], &numbers(&wanted["times"]), 1e-9);
        assert_eq!(column("epochs")[0], wanted["epochs"].as_f64().unwrap());
    }
    let frequencies = numbers(&wanted["frequencies"]);
    let rows = maps.iter().filter(|row| row["channel"] == names[0] && frequencies.contains(&number(row, "frequency")));
    for key in ["power", "coherence"] {
        let got = Vec::from_iter(rows.clone().map(|row| number(row, key)));
        assert_within_1e_5_of_the_peak(&format!("{case} {key}"), &got, &numbers(&wanted[key]));
    }
}

#[test]
fn averages_and_maps_equal_mnes_on_a_seeded_recording() {
    agrees_with_mne("seeded", &seeded_with_events(), "right", &around("right", "band_pass = [1, 40]", ""));
}

#[test]
fn averages_and_maps_equal_mnes_on_a_fif_file_of_epochs() {
    let recipe = around("left", "", "time_step = 0\ncycles = 3");
    agrees_with_mne("epoched", &open(&project("tests/fixtures/events-epo.fif")), "left", &recipe);
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn averages_and_maps_equal_mnes_on_eeglabs_sample() {
    let folder = crate::formats::folder(&real("formats/eeglab"));
    let recording = crate::formats::open_in(&folder, "eeglab_data.set").unwrap();
    agrees_with_mne("real", &recording, "square", &around("square", "", ""));
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn faces_less_houses_is_most_negative_at_tp10_near_207_ms() {
    let folder = tempdir().unwrap();
    let recipe = "[prepare]\nband_pass = [1, 30]\n[epochs]\nevents = ['2', '1']\nwindow = [-0.1, 0.8]\n\
                  max_peak_to_peak_uv = 75\n[[measure]]\nkind = 'evoked'\n[[test]]\nkind = 'cluster_permutation'";
    fs::write(folder.path().join("faces.toml"), recipe).unwrap();
    let cohort = real("cohorts/faces-and-houses");
    let words = format!("run {} --recipe faces.toml --unit uV --out out", cohort.display());
    assert_mentions([entrospect(folder.path(), &words).2], &["only by the time of day", "--pattern"]);
    assert_eq!(entrospect(folder.path(), &format!("{words} --pattern {{subject}}_*")).0, 0);
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert_mentions([read("report.html")], &["most negative in TP10 at 207 ms (−2.7 µV)", "this person alone"]);
    let at_zero = |row: &Line| row["channel"] == "TP10" && number(row, "time") == 0.0;
    let epochs: f64 =
        lines(&read("evoked.csv")).iter().filter(|row| at_zero(row)).map(|row| number(row, "epochs")).sum();
    assert_eq!(epochs, 1113.0);
}

#[test]
fn any_measure_is_taken_in_an_events_window() {
    let mut rows = noise(2, 8000, 1);
    let onsets = Vec::from_iter((1..38).step_by(2).map(f64::from));
    for &onset in &onsets {
        let start = 200 * onset as usize;
        rows.iter_mut().for_each(|row| row[start..start + 200].copy_from_slice(&sine(10.0, 200.0, 200)));
    }
    let annotations = onsets.iter().map(|&onset| event(onset, "go")).collect();
    let recording = Recording { annotations, ..from_rows(200.0, rows) };
    let [before, after] = ["[-1, -0.005]", "[0, 0.995]"].map(|window| {
        let measures = "[[measure]]\nkind = 'permutation_entropy'\n[[measure]]\nkind = 'coherence'";
        let recipe = format!("[epochs]\nevents = ['go']\nwindow = {window}\n{measures}");
        let outcome = try_of_event(&recording, &recipe, "go").unwrap();
        (values(&outcome, "permutation_entropy")[0], values(&outcome, "coherence alpha")[0])
    });
    assert!(before.0 > 0.97 && before.1 < 0.2, "{before:?}");
    assert!(after.0 < 0.7 && after.1 > 0.99, "{after:?}");
}

#[test]
fn a_window_or_label_that_cannot_be_is_refused_with_its_remedy() {
    let recording = seeded_with_events();
    for (from, to, words) in [
        ("'right'", "'rihgt'", ["no event “rihgt”", "Choose among its own labels"]),
        ("baseline = [-0.2, 0]", "baseline = [-200, 0]", ["baseline", "in seconds"]),
        ("window = [-0.4, 0.8]", "window = [-400, 500]", ["whole window", "Shorten"]),
        ("0.8]", "0.4]", ["interval of evoked, 250 to 500 ms", "widen the window"]),
        ("events = ['right']", "", ["names no events", "Choose"]),
    ] {
        let recipe = around("right", "", "").replace(from, to);
        assert_mentions(try_of_event(&recording, &recipe, "right").err(), &words);
    }
}

#[test]
fn windows_that_hold_the_next_event_are_said_to() {
    let is_said = |gap: f64| {
        let annotations = (2..40).map(|number| event(gap * f64::from(number), "go")).collect();
        let outcome = try_of_event(&Recording { annotations, ..seeded() }, &around("go", "", ""), "go").unwrap();
        outcome.summary.warnings.iter().any(|own| own.to_string().contains("the next event comes before the end"))
    };
    assert_eq!([0.5, 0.79, 0.82].map(is_said), [true, true, false]);
}

#[test]
fn each_setting_of_events_changes_the_methods_text() {
    let (recording, usual) = (seeded_with_events(), around("right", "", ""));
    let methods = |(from, to): (&str, &str)| {
        let recipe = usual.replace(from, to);
        let outcome = try_of_event(&recording, &recipe, if to == "'left'" { "left" } else { "right" }).unwrap();
        let sections =
            entrospect::report::of_recording(&Member::default(), &outcome, &Recipe::parse("", &recipe).unwrap());
        sections.into_iter().find(|section| section.title == "Methods").unwrap().paragraphs
    };
    let texts = [
        ("", ""),
        ("'right'", "'left'"),
        ("0.8]", "0.9]"),
        ("[-0.2, 0]", "[-0.1, 0]"),
        ("0.25", "0.3"),
        ("'evoked'", "'evoked'\npeak = 'negative'"),
        ("'time_frequency'", "'time_frequency'\ncycles = 2"),
    ]
    .map(methods);
    assert_eq!(entrospect::study::cohort::distinct(&texts).len(), texts.len());
}

/// A dip at 200–400 ms after `a` at O1 and O2, in these groups.
fn findings(people: usize, seconds: usize, groups: &str) -> (Vec<Line>, Vec<String>) {
    let dip = |group: &str, label: &str, mut rows: Vec<&mut [f64]>| {
        let size = if label == "a" && groups.contains(group) { 40.0 } else { 0.0 };
        rows[6..].iter_mut().for_each(|row| row[26..51].iter_mut().for_each(|own| *own -= size));
    };
    let report = with_events(people, seconds, 1, AROUND_EVENTS, dip).report().unwrap();
    let is_found = |row: &Line| row["measure"] == "evoked" && number(row, "p_corrected") < 0.05;
    let first = &report.sections[0];
    (
        lines(&report.statistics_csv()).into_iter().filter(is_found).collect(),
        [&first.warnings[..], &first.paragraphs].concat(),
    )
}

#[test]
fn a_planted_response_is_found_where_and_in_whom_it_was_planted() {
    let (found, _) = findings(16, 42, "AB");
    assert_eq!(Vec::from_iter(found.iter().map(|row| row["term"].as_str())), ["condition"]);
    assert!(["O1", "O2"].contains(&found[0]["site"].as_str()) && number(&found[0], "effect") < 0.0, "{found:?}");
    let peak: f64 = found[0]["note"].rsplit("near ").next().unwrap().trim_end_matches(" ms").parse().unwrap();
    assert!((200.0..400.0).contains(&peak), "{found:?}");
    assert!(findings(16, 42, "A").0.iter().any(|row| row["term"] == "group:condition"));
}

#[test]
fn one_persons_conditions_are_compared_over_trials_and_said_to_be_theirs_alone() {
    let (found, said) = findings(1, 82, "A");
    assert!(found.len() == 1 && ["O1", "O2"].contains(&found[0]["site"].as_str()), "{found:?}");
    assert_mentions(&said, &["about this person alone"]);
    assert_mentions(&said, &["more negative in condition a", "40 and 40 trials of one person"]);
}

#[test]
fn the_simulated_example_gives_its_answer_and_its_saved_study_the_same_tables() {
    let folder = tempdir().unwrap();
    let run = |words: &str| entrospect(folder.path(), words);
    let read = |path: &str| fs::read_to_string(folder.path().join(path)).unwrap();
    run("simulate --example evoked --out cohort --subjects 4 --seconds 60");
    assert_mentions([run("run cohort --recipe evoked --out first").2], &["events “face” and “house”"]);
    assert_mentions([read("first/report.html")], &["face − house", "most negative in P8 at 1"]);
    assert_eq!(run("run first/study.entrospect --out again").0, 0);
    for name in ["evoked.csv", "time_frequency.csv", "statistics.csv"] {
        assert!(read(&format!("first/{name}")) == read(&format!("again/{name}")), "{name}");
    }
    assert_eq!(run("verify first/study.entrospect cohort").0, 0);
    assert_mentions(
        [run("run cohort --event Face --out wrong").2],
        &["No recording has the event “Face”", "Did you mean “face”"],
    );
    let over_the_head = lines(&read("first/features.csv"))
        .into_iter()
        .filter(|row| [&row["measure"], &row["site"]] == ["evoked_mean", "all"]);
    assert_eq!(Vec::from_iter(over_the_head.map(|row| number(&row, "value"))), [0.0; 8]);
    assert_eq!(run("run cohort --event house --event face --out reversed").0, 0);
    assert_mentions([read("reversed/report.html")], &["house − face", "most positive in P8 at 1"]);
}

#[test]
fn one_persons_power_is_tested_against_the_baseline_as_it_is_drawn() {
    // A rhythm is stronger throughout the windows of `b` than of `a`, and yet falls after `b` alone.
    let (mut rows, mut annotations, rhythm) = (noise(1, 200 * 130, 1), Vec::new(), sine(10.0, 200.0, 400));
    for trial in 0..60 {
        let is_b = trial % 2 == 1;
        annotations.push(event(2.0 * trial as f64 + 3.0, if is_b { "b" } else { "a" }));
        for (step, wave) in rhythm.iter().enumerate() {
            rows[0][400 * (trial + 1) + step] += wave
                * if !is_b {
                    1.0
                } else if step < 220 {
                    8.0
                } else {
                    2.0
                };
        }
    }
    let folder = tempdir().unwrap();
    let mut file = Vec::new();
    let sink = |piece: &[u8]| {
        file.extend_from_slice(piece);
        Ok(())
    };
    entrospect::formats::edf::write(&Recording { annotations, ..from_rows(200.0, rows) }, sink).unwrap();
    fs::write(folder.path().join("one.edf"), file).unwrap();
    let recipe = "[epochs]\nevents = ['a', 'b']\nwindow = [-0.9, 0.9]\nbaseline = [-0.5, -0.3]\n[[measure]]\nkind = 'time_frequency'\n\
                  [[test]]\nkind = 'cluster_permutation'\npermutations = 199";
    fs::write(folder.path().join("own.toml"), recipe).unwrap();
    assert_eq!(entrospect(folder.path(), "run one.edf --recipe own.toml --out out").0, 0);
    let heaviest = &lines(&fs::read_to_string(folder.path().join("out/statistics.csv")).unwrap())[0];
    assert!(number(heaviest, "p_corrected") < 0.05, "{heaviest:?}");
    // A quarter of the amplitude is 12 dB less.
    assert_near(&crate::invented::means(heaviest), &[0.0, -12.0], 1.5);
}
