//! References, the choice of channels and epochs that overlap.

use crate::common::*;
use entrospect::cleaning::Decisions;
use entrospect::recording::{Channel, Recording};

fn references_equal_mnes(mut recording: Recording, name: &str) {
    let wanted = &expected("references")[name];
    let sites = wanted["names"].as_array().unwrap().iter().zip(rows_of(&wanted["positions"]));
    for (channel, (name, position)) in recording.channels.iter_mut().zip(sites) {
        channel.name = name.as_str().unwrap().into();
        channel.position = Some(position.try_into().unwrap());
    }
    // MNE filters across the padding at the end of a file.
    let recording = changed(&recording, |_| ());
    for case in wanted["cases"].as_array().unwrap() {
        let steps = case["steps"].as_str().unwrap();
        let recipe = recipe(&format!("band_pass = [1, 40]\n{steps}"), "", &["higuchi_dimension"]);
        let outcome = analyse(&recording, &recipe);
        let names: Vec<&str> = outcome.summary.sensors.iter().map(|sensor| sensor.name.as_str()).collect();
        assert_eq!(serde_json::json!(names), case["names"], "{steps}");
        let rows = prepared(&recording, &recipe, &outcome.detail.cleaning.spatial);
        let share = |((row, theirs), sd): ((&Vec<f64>, Vec<f64>), f64)| {
            gap(&Vec::from_iter(row.iter().step_by(wanted["every"].as_u64().unwrap() as usize).copied()), &theirs) / sd
        };
        let worst = rows.iter().zip(rows_of(&case["rows"])).zip(numbers(&case["sd"])).map(share).fold(0.0, f64::max);
        println!("{name}, {steps}: {worst:.1e} of the SD");
        assert!(worst < 1e-5, "{steps} is off by {worst:e} of the SD");
    }
}

#[test]
fn each_reference_equals_mnes_on_a_seeded_recording() {
    references_equal_mnes(seeded(), "seeded");
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn each_reference_equals_mnes_on_a_real_recording() {
    references_equal_mnes(open(&real("cohorts/eyes-open-closed/S001R02.edf")), "real");
}

fn named(names: &[(&str, &str)]) -> Recording {
    let channels = names.iter().map(|(name, unit)| Channel::new(name, unit, 100.0)).collect();
    Recording::from_rows(channels, noise(names.len(), 3000, 4))
}

#[test]
fn a_name_that_matches_nothing_is_always_said() {
    let recording = named(&[("Fp1", "V"), ("Fp2", "V"), ("Cz", "V"), ("Pz", "V")]);
    let with = |prepare: &str| try_analyse(&recording, &recipe(prepare, "", &["lempel_ziv"]), &Decisions::default());
    for key in ["channels = [\"Cz\", \"Fp1 Fp2\"]", "exclude = [\"Fp1 Fp2\"]"] {
        let summary = with(key).unwrap().summary;
        assert_mentions(&summary.warnings, &["Fp1 Fp2", "does not have", "an entry of its own"]);
        assert_eq!(summary.sensors.len(), if key.starts_with("channels") { 1 } else { 4 });
    }
    assert_mentions(with("reference = [\"Cz\", \"M2\"]").err(), &["M2", "does not have"]);
    let regions = recipe("", "", &["lempel_ziv"]) + "[regions]\nfront = [\"Fp1\", \"Fpx\"]";
    assert_mentions(analyse(&recording, &regions).summary.warnings, &["Fpx", "does not have"]);
}

#[test]
fn one_kind_of_sensor_can_be_chosen() {
    let recording = named(&[("Cz", "V"), ("MEG 0111", "T"), ("MEG 0112", "T/m")]);
    for (kind, name) in [("eeg", "Cz"), ("magnetometer", "MEG 0111"), ("gradiometer", "MEG 0112")] {
        let summary = analyse(&recording, &recipe(&format!("sensors = \"{kind}\""), "", &["lempel_ziv"])).summary;
        assert_eq!(Vec::from_iter(summary.sensors.iter().map(|sensor| &sensor.name)), [name]);
    }
}

#[test]
fn overlapping_epochs_are_those_of_the_shifted_recording_between_the_plain_ones() {
    let rows = noise(1, 3000, 9);
    let course = |rows: Vec<Vec<f64>>, epochs: &str| {
        let outcome = analyse(&from_rows(100.0, rows), &recipe("", epochs, &["fuzzy_entropy"]));
        outcome.detail.measured[0].outputs[0][0].course.clone()
    };
    let overlapping = course(rows.clone(), "overlap = 0.5");
    let every_other = |first: usize| Vec::from_iter(overlapping.iter().skip(first).step_by(2).copied());
    assert_near(&every_other(0), &course(rows.clone(), ""), 1e-9);
    assert_near(&every_other(1), &course(vec![rows[0][250..].to_vec()], ""), 1e-9);
}

#[test]
fn an_amplitude_limit_rejects_a_recording_that_is_bad_throughout() {
    // Every epoch is alike, so none stands out from the rest.
    let wave = |microvolts: f64| vec![sine(3.0, 100.0, 3000).iter().map(|value| value * microvolts / 2e6).collect()];
    let kept = |microvolts: f64| {
        let recipe = recipe("", "reject = \"auto\"\nmax_peak_to_peak_uv = 200", &["lempel_ziv"]);
        analyse(&from_rows(100.0, wave(microvolts)), &recipe).summary.quality.kept
    };
    assert_eq!((kept(199.0), kept(201.0)), (6, 0));
}
