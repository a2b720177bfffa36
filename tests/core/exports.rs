//! The cleaned signal on its way out. The packages' tests have MNE read the same files.

use crate::command_line::entrospect;
use crate::common::*;
use crate::standard::table;
use entrospect::study::Recipe;
use tempfile::tempdir;

#[test]
fn each_format_holds_the_samples_that_were_measured_and_reads_back_as_one_recording() {
    let folder = tempdir().unwrap();
    std::fs::copy(project("tests/fixtures/signals.edf"), folder.path().join("rest.edf")).unwrap();
    let recipe = Recipe::built_in("standard").unwrap().toml();
    let outcome = analyse(&seeded(), &recipe);
    let wanted = prepared(&seeded(), &recipe, &outcome.detail.cleaning.spatial);
    let peak = wanted.iter().flatten().fold(0.0, |peak: f64, value| peak.max(value.abs()));
    // Single precision, and EDF's 16 bits.
    for (format, precision) in [("fif", 1e-6), ("set", 1e-6), ("vhdr", 1e-6), ("edf", 1e-4)] {
        let run = |words: String| {
            let (status, _, said) = entrospect(folder.path(), &words);
            assert_eq!(status, 0, "{words}: {said}");
        };
        run(format!("export rest.edf --recipe standard --to {format}/clean.{format}"));
        run(format!("export {format} --to {format}.csv"));
        let rows = table(&folder.path().join(format!("{format}.csv")));
        for (sensor, wanted) in outcome.summary.sensors.iter().zip(&wanted) {
            let got = Vec::from_iter(rows.iter().map(|row| row[&sensor.name].parse::<f64>().unwrap()));
            assert_near(&got, wanted, precision * peak);
        }
        let epochs = table(&folder.path().join(format!("{format}/clean_epochs.csv")));
        assert_eq!(Vec::from_iter(epochs.iter().map(|row| row["kept"] == "true")), outcome.detail.cleaning.kept());
        let at_an_edge = epochs.iter().enumerate().filter(|(_, row)| row["filter_edge"] == "true");
        // The filter reaches 1.65 s, and 2 s follow the last epoch.
        assert_eq!(Vec::from_iter(at_an_edge.map(|(index, _)| index)), [0]);
    }
}

#[test]
fn tables_that_an_earlier_export_left_are_named() {
    let folder = tempdir().unwrap();
    std::fs::copy(project("tests/fixtures/signals.edf"), folder.path().join("rest.edf")).unwrap();
    let said = |words: &str| entrospect(folder.path(), words).2;
    assert!(!said("export rest.edf --recipe standard --to out.fif").contains("there before"));
    assert_mentions([said("export rest.edf --to out.fif")], &["out_channels.csv", "do not describe this export"]);
}
