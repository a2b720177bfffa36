//! The recipe that a drop gets.

use crate::command_line::entrospect;
use crate::common::*;
use entrospect::cleaning::Decisions;
use entrospect::recording::{Channel, Recording};
use entrospect::study::{Analysis, Outcome, Recipe};
use tempfile::tempdir;

fn standard(recording: &Recording) -> Outcome {
    Analysis::new(recording, &Recipe::built_in("standard").unwrap())
        .unwrap()
        .whole(&Decisions::default(), None)
        .unwrap()
}

fn made(names: &[&str], rate: f64, seconds: usize) -> Recording {
    let rows = noise(names.len(), rate as usize * seconds, 3);
    let rows = rows.iter().map(|row| row.iter().map(|value| 1e-5 * value).collect()).collect();
    Recording::from_rows(names.iter().map(|name| Channel::new(name, "V", rate)).collect(), rows)
}

#[track_caller]
fn assert_whole(outcome: &Outcome) {
    let names = ["fuzzy_entropy", "lempel_ziv", "relative_power alpha", "aperiodic_exponent", "aperiodic_r_squared"];
    for name in names.into_iter().chain(["periodic_power alpha", "debiased_phase_lag alpha"]) {
        assert!(values(outcome, name).iter().all(|value| value.is_finite()), "{name}: {:?}", values(outcome, name));
    }
}

#[test]
fn it_fits_itself_to_a_headset_a_clip_and_a_bipolar_file_and_says_what_it_skipped() {
    let headset = standard(&made(&["TP9", "AF7", "AF8", "TP10"], 256.0, 60));
    assert_whole(&headset);
    assert_mentions(&headset.summary.warnings, &["skipped the average reference", "4 EEG channels"]);
    assert_mentions(&headset.summary.warnings, &["skipped", "ICA"]);

    let clip = standard(&changed(&seeded(), |rows| rows.iter_mut().for_each(|row| row.truncate(2000))));
    assert_whole(&clip);
    assert_mentions(&clip.summary.warnings, &["epochs of 2 s"]);

    let chain = ["Fp1-F7", "F7-T3", "T3-T5", "T5-O1", "Fp2-F8", "F8-T4", "T4-T6", "T6-O2", "Fz-Cz", "Cz-Pz"];
    let bipolar = standard(&made(&chain, 256.0, 60));
    assert_whole(&bipolar);
    assert_mentions(&bipolar.summary.warnings, &["skipped the average reference", "bipolar"]);
    assert!(series(&bipolar, "lempel_ziv").sites.iter().any(|site| site.name == "anterior"));
}

#[test]
fn only_a_report_of_uncleaned_data_says_so_and_does_it_first() {
    let folder = tempdir().unwrap();
    std::fs::copy(project("tests/fixtures/signals.edf"), folder.path().join("rest.edf")).unwrap();
    let place = |words: &str| {
        assert_eq!(entrospect(folder.path(), words).0, 0);
        let report = std::fs::read_to_string(folder.path().join("out/report.html")).unwrap();
        report.find("were not cleaned").map(|place| report[..place].matches("<p").count())
    };
    assert_eq!(place("run rest.edf --out out").map(|paragraphs| paragraphs <= 2), Some(true));
    assert_eq!(place("run rest.edf --recipe standard --out out"), None);
}

/// The rows of a table that the command line wrote, as cells by heading.
pub fn table(path: &std::path::Path) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn after_cleaning_closed_eyes_have_more_posterior_alpha_and_no_recording_loses_over_a_third_of_its_components() {
    let out = tempdir().unwrap();
    let words = format!("run eyes-open-closed --recipe standard --out {}", out.path().display());
    let (status, _, said) = entrospect(&real("cohorts"), &words);
    assert_eq!(status, 0, "{said}");
    let quality = table(&out.path().join("quality.csv"));
    assert_eq!(quality.len(), 32);
    assert!(quality.iter().all(|row| row["components_removed"].parse::<usize>().unwrap() <= 7));

    let features = table(&out.path().join("features.csv"));
    let alpha = |condition: &str| -> Vec<f64> {
        let wanted =
            [("measure", "relative_power"), ("band", "alpha"), ("site", "posterior"), ("condition", condition)];
        let rows = features.iter().filter(|row| wanted.iter().all(|(heading, cell)| row[*heading] == *cell));
        rows.map(|row| row["value"].parse().unwrap()).collect()
    };
    let rises = alpha("R02").iter().zip(alpha("R01")).filter(|(closed, open)| **closed > *open).count();
    // By the sign test, 14 of 16 has p < 0.005.
    assert!(rises >= 14, "{rises} of 16");
}
