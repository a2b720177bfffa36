//! `quality.csv`, and the flags for recordings that lie far from the rest.

use crate::command_line::entrospect;
use crate::common::*;
use crate::standard::table;
use tempfile::tempdir;

#[test]
fn every_recording_has_its_figures_whatever_the_recipe_and_one_that_is_far_from_the_rest_is_flagged() {
    let folder = tempdir().unwrap();
    std::fs::create_dir(folder.path().join("study")).unwrap();
    for person in 0..6 {
        let size = if person == 4 { 80.0 } else { 10.0 };
        let (rows, wave) = (noise(2, 4000, person), sine(10.0, 200.0, 4000));
        let line = |at: usize| {
            let [first, second] = [0, 1].map(|row| size * (wave[at] + 1e-3 * rows[row][at]));
            format!("{},{first},{second}\n", at as f64 / 200.0)
        };
        let text = "time,Cz (uV),Pz (uV)\n".to_owned() + &(0..4000).map(line).collect::<String>();
        std::fs::write(folder.path().join(format!("study/s{person}.csv")), text).unwrap();
    }
    let (status, _, said) = entrospect(folder.path(), "run study --out out");
    assert_eq!(status, 0, "{said}");
    let path = folder.path().join("out/quality.csv");
    assert!(std::fs::read_to_string(&path).unwrap().trim_start_matches('\u{feff}').starts_with(
        "recording,subject,group,condition,seconds,epochs,kept,bad_channels,components_removed,amplitude,mains_db,\
         muscle_db,high_pass,low_pass,flags"
    ));
    let rows = table(&path);
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["flags"])), ["", "", "", "", "amplitude", ""]);
    // The root mean square of a sine is its peak over √2.
    assert_near(&[rows[0]["amplitude"].parse::<f64>().unwrap() / 10e-6], &[0.5f64.sqrt()], 0.01);
    assert_eq!([&rows[0]["seconds"], &rows[0]["epochs"], &rows[0]["kept"]], ["20", "4", "4"]);
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn a_recording_that_is_bad_throughout_is_flagged_against_its_cohort() {
    let out = tempdir().unwrap();
    let words = format!(
        "run Control_part2 --sampling-rate 128 --channels channels.tsv --recipe standard --out {}",
        out.path().display()
    );
    let (status, _, said) = entrospect(&real("cohorts/adhd-eeg"), &words);
    assert_eq!(status, 0, "{said}");
    let rows = table(&out.path().join("quality.csv"));
    let flagged =
        Vec::from_iter(rows.iter().filter(|row| row["flags"].contains("amplitude")).map(|row| &row["recording"]));
    assert_eq!(rows.len(), 30);
    assert_mentions(&flagged, &["v149"]);
    assert!(flagged.len() <= 3, "{flagged:?}");
}
