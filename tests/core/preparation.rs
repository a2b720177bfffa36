use crate::common::*;
use entrospect::cleaning::Decisions;
use entrospect::numeric::variance;
use entrospect::prepare::Spatial;
use entrospect::recording::{Channel, Recording, Segment};

#[test]
fn the_prepared_signal_equals_mnes() {
    for case in expected("signals")["prepared"].as_array().unwrap() {
        let recipe = recipe(case["steps"].as_str().unwrap(), "", &["lempel_ziv"]);
        let rows = prepared(&seeded(), &recipe, &analyse(&seeded(), &recipe).detail.cleaning.spatial);
        assert_near(
            &rows[0].iter().step_by(199).copied().collect::<Vec<_>>(),
            &numbers(&case["every_199th"]),
            1e-5 * case["sd"].as_f64().unwrap(),
        );
    }
}

#[test]
fn downsampling_keeps_what_fits_and_aliases_nothing() {
    for target in [250.0, 169.55] {
        let recording = from_rows(1000.0, vec![sine(20.0, 1000.0, 20_000), sine(0.6 * target, 1000.0, 20_000)]);
        let rows = prepared(
            &recording,
            &recipe(&format!("downsample_to = {target}"), "", &["lempel_ziv"]),
            &Spatial::default(),
        );
        assert_near(&rows[0][200..3000], &sine(20.0, target, 3000)[200..], 3e-3);
        assert_near(&rows[1][200..3000], &[0.0; 2800], 3e-3);
    }
}

#[test]
fn the_default_notch_removes_wandering_mains() {
    let phase =
        |time: f64| std::f64::consts::TAU * 50.0 * time + 0.3 * 30.0 * (std::f64::consts::TAU * time / 30.0).sin();
    let recording = from_rows(250.0, vec![(0..15_000).map(|sample| phase(f64::from(sample) / 250.0).sin()).collect()]);
    assert!(
        variance(
            &prepared(&recording, &recipe("notch = 50", "", &["lempel_ziv"]), &Spatial::default())[0][1000..14_000]
        ) < 1e-4
    );
}

#[test]
fn a_gap_ends_an_epoch_and_no_filter_crosses_it() {
    let (first, second): (Vec<f64>, Vec<f64>) =
        (noise(1, 1200, 1).remove(0), noise(1, 700, 2)[0].iter().map(|value| value + 1e4).collect());
    let recipe = recipe("band_pass = [1, 40]", "", &["fuzzy_entropy"]);
    let segments = vec![Segment { onset: 0.0, seconds: 12.0 }, Segment { onset: 20.0, seconds: 7.0 }];
    let outcome =
        analyse(&Recording { segments, ..from_rows(100.0, vec![[first.clone(), second.clone()].concat()]) }, &recipe);
    assert_eq!(outcome.detail.epochs.iter().map(|epoch| epoch.onset).collect::<Vec<_>>(), [0.0, 5.0, 20.0]);
    let apart = [first, second]
        .map(|row| analyse(&from_rows(100.0, vec![row]), &recipe).detail.measured[0].outputs[0][0].course.clone());
    assert_near(&outcome.detail.measured[0].outputs[0][0].course, &apart.concat(), 1e-6);
}

#[test]
fn a_recipe_fits_itself_to_a_slow_recording_and_says_so() {
    let summary = analyse(
        &from_rows(128.0, noise(1, 3000, 1)),
        &recipe("band_pass = [1, 64]\ndownsample_to = 169.55", "", &["relative_power"]),
    )
    .summary;
    assert_eq!((summary.applied.band_pass, summary.applied.rate), (Some((1.0, 57.6)), 128.0));
    assert_mentions(&summary.warnings, &["came down", "57.6 Hz"]);
    assert_mentions(&summary.warnings, &["never upsampled"]);
}

#[test]
fn a_recording_shorter_than_an_epoch_is_refused() {
    assert_mentions(
        try_analyse(&from_rows(100.0, noise(1, 300, 1)), &recipe("", "", &["lempel_ziv"]), &Decisions::default()).err(),
        &["3 s", "shorter than one epoch"],
    );
}

#[test]
fn only_brain_channels_are_analysed_and_kinds_stay_apart() {
    let (channels, rows) = (
        [("Cz", "V"), ("Pz", "V"), ("M1", "T"), ("EOG", "V"), ("Status", "")]
            .map(|(name, unit)| Channel::new(name, unit, 100.0)),
        noise(5, 1000, 1),
    );
    let recipe = recipe("reference = \"average\"", "", &["lempel_ziv"]);
    let recording = Recording::from_rows(channels.to_vec(), rows.clone());
    let outcome = analyse(&recording, &recipe);
    assert_eq!(
        series(&outcome, "lempel_ziv").sites.iter().map(|site| site.name.as_str()).collect::<Vec<_>>(),
        ["Cz", "Pz", "M1", "all", "eeg_all"]
    );
    let referenced = prepared(&recording, &recipe, &outcome.detail.cleaning.spatial);
    assert_near(&referenced[0], &rows[0].iter().zip(&rows[1]).map(|(a, b)| (a - b) / 2.0).collect::<Vec<_>>(), 1e-12);
    assert_eq!(referenced[2], rows[2]);
}
