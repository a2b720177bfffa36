use crate::common::*;
use entrospect::cleaning::ica::Label;
use entrospect::cleaning::{ChannelDecision, ComponentDecision, Decisions, SpanDecision, spline};
use entrospect::numeric::random::Random;
use entrospect::numeric::{add_scaled, correlation, mean, median, variance};
use entrospect::prepare::Spatial;
use entrospect::recording::positions::{Position, cosine, from_angles};
use entrospect::recording::{Channel, Recording};
use entrospect::signal::fir::Fir;
use entrospect::simulate;
use entrospect::study::{Analysis, Outcome, Recipe};

/// The rules were set by looking at the first subjects' recordings only.
const TUNED_ON: usize = 5;

fn with_ica(mode: &str) -> String {
    recipe(&format!("band_pass = [1, 40]\nica = \"{mode}\""), "", &["lempel_ziv"])
}

/// Each subject's name and recording, for a run: 1 has the eyes open and 2 closed.
fn adults(run: u8) -> Vec<(String, Recording)> {
    let folder = real("cohorts/eyes-open-closed");
    let mut names: Vec<String> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name.ends_with(&format!("R0{run}.edf")));
    names.sort();
    let names = if std::env::var_os("ENTROSPECT_TUNING").is_some() { &names[..TUNED_ON] } else { &names[TUNED_ON..] };
    names.iter().map(|name| (name.clone(), open(&folder.join(name)))).collect()
}

fn labels(outcome: &Outcome) -> Vec<Label> {
    outcome.detail.cleaning.decomposition().components.iter().map(|component| component.label).collect()
}

/// A source's trace at every channel.
fn spread(recording: &Recording, source: &[f64], gain: impl Fn(Position) -> f64) -> Vec<Vec<f64>> {
    recording
        .channels
        .iter()
        .map(|channel| source.iter().map(|value| value * gain(channel.position.unwrap())).collect())
        .collect()
}

/// `shape` of the seconds since each event, for events at random intervals.
fn events(
    length: usize,
    (shortest, longest): (f64, f64),
    random: &mut Random,
    mut shape: impl FnMut(f64) -> f64,
) -> Vec<f64> {
    let (mut signal, mut at) = (vec![0.0; length], 0.6);
    while at < length as f64 / 160.0 {
        (0..length)
            .filter(|&time| (time as f64 / 160.0 - at).abs() < 0.6)
            .for_each(|time| signal[time] += shape(time as f64 / 160.0 - at));
        at += random.uniform(shortest, longest);
    }
    signal
}

fn bell(time: f64, width: f64) -> f64 {
    (-(time / width).powi(2) / 2.0).exp()
}

fn near(place: Position, spread: f64) -> impl Fn(Position) -> f64 {
    move |position| ((cosine(position, place) - 1.0) / spread).exp()
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn added_blinks_and_heartbeats_are_removed_and_the_signal_is_kept() {
    let adults = adults(2);
    let mut figures = Vec::new();
    for (seed, (name, recording)) in (100..).zip(&adults) {
        // The recording's own artifacts come off first, so that what is left can count as clean.
        let own = analyse(recording, &with_ica("auto")).detail.cleaning.spatial;
        let clean = Recording::from_rows(
            recording.channels.clone(),
            prepared(recording, &recipe("", "", &["lempel_ziv"]), &own),
        );
        let (length, mut random) = (samples(&clean)[0].len(), Random::seeded(seed));
        let size = median(
            &prepared(&clean, &with_ica("auto"), &Spatial::default())
                .iter()
                .map(|row| variance(row).sqrt())
                .collect::<Vec<_>>(),
        );
        let blinks = spread(
            &clean,
            &events(length, (2.0, 6.0), &mut random, |time| 8.0 * size * bell(time, 0.07)),
            near(from_angles(100.0, 0.0), 0.3),
        );
        let beat = |time: f64| {
            3.0 * size * (bell(time, 0.012) - 0.25 * bell(time - 0.03, 0.012) + 0.2 * bell(time - 0.25, 0.04))
        };
        let beats = spread(&clean, &events(length, (0.8, 0.95), &mut random, beat), |[x, y, _]| y - 0.4 * x);
        let (mut hiss, length) = (Random::seeded(!seed), length);
        let bursts = events(length, (6.0, 12.0), &mut random, |time| bell(time, 0.2) * 4.0 * size * hiss.normal());
        let muscle =
            spread(&clean, &Fir::band_pass(20.0, 70.0, 160.0).apply(&bursts), near(from_angles(95.0, -80.0), 0.06));
        let dirty = changed(&clean, |rows| {
            [&blinks, &beats, &muscle]
                .iter()
                .for_each(|added| rows.iter_mut().zip(*added).for_each(|(row, added)| add_scaled(row, 1.0, added)))
        });

        let outcome = analyse(&dirty, &with_ica("auto"));
        let through =
            |recording: &Recording, spatial: &Spatial| prepared(recording, &with_ica("auto"), spatial).concat();
        let removed = |rows: &Vec<Vec<f64>>| {
            let alone = Recording::from_rows(clean.channels.clone(), rows.clone());
            1.0 - variance(&through(&alone, &outcome.detail.cleaning.spatial))
                / variance(&through(&alone, &Spatial::default()))
        };
        figures.push([
            removed(&blinks),
            removed(&beats),
            removed(&muscle),
            correlation(&through(&dirty, &outcome.detail.cleaning.spatial), &through(&clean, &Spatial::default())),
        ]);
        println!(
            "{name}: blinks, beats and muscle removed, correlation: {:.3?} {:?}",
            figures.last().unwrap(),
            outcome.summary.quality.removed
        );
    }
    let column = |k: usize| figures.iter().map(|figures| figures[k]).collect::<Vec<_>>();
    println!("means: {:.3?}", [0, 1, 2, 3].map(|k| mean(&column(k))));
    assert!(mean(&column(0)) >= 0.9 && mean(&column(1)) >= 0.9 && mean(&column(3)) > 0.95);
    // As docs/cleaning.md publishes it: muscle is removed well in most subjects, and missed in one.
    let missed = column(2).iter().filter(|&&share| share < 0.7).count();
    assert!(median(&column(2)) >= 0.9 && missed <= 1, "muscle: {:.3?}", column(2));
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn gross_artifacts_are_rejected_and_clean_epochs_kept() {
    let adults = adults(2);
    let (mut found, mut dropped) = (Vec::new(), Vec::new());
    for (seed, (_, recording)) in (0..4).flat_map(|_| &adults).enumerate() {
        let (mut random, mut epochs): (_, Vec<usize>) = (Random::seeded(200 + seed as u64), (0..12).collect());
        random.shuffle(&mut epochs);
        let dirty = changed(recording, |rows| {
            for (kind, epoch) in epochs[..3].iter().enumerate() {
                let (first, middle) = (random.below(56), epoch * 800 + 300 + random.below(200));
                // An electrode's pop, a movement over several, and a burst of muscle.
                for row in &mut rows[first..first + [1, 8, 4][kind]] {
                    let size = variance(&Fir::band_pass(1.0, 40.0, 160.0).apply(row)).sqrt();
                    for (time, value) in row.iter_mut().enumerate().skip(middle - 120).take(240) {
                        let since = (time as f64 - middle as f64) / 160.0;
                        *value += size
                            * [
                                30.0 * f64::from(since >= 0.0) * (-since / 0.1).exp(),
                                20.0 * bell(since, 0.2) * (12.0 * since).sin(),
                                10.0 * bell(since, 0.25) * random.normal(),
                            ][kind];
                    }
                }
            }
        });
        let verdicts = analyse(&dirty, &recipe("band_pass = [1, 40]", "reject = \"auto\"", &["lempel_ziv"]))
            .detail
            .cleaning
            .epochs;
        found.extend(epochs[..3].iter().map(|&epoch| f64::from(verdicts[epoch].bad)));
        dropped.extend(epochs[3..].iter().map(|&epoch| f64::from(verdicts[epoch].bad)));
    }
    println!(
        "found {:.3} of {} artifacts; dropped {:.3} of {} other epochs",
        mean(&found),
        found.len(),
        mean(&dropped),
        dropped.len()
    );
    assert!(mean(&found) >= 0.95 && mean(&dropped) < 0.1);
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn natural_blinks_give_the_eye_component_that_mne_finds() {
    let adults = adults(1);
    let maps = &expected("signals")["eye_maps"];
    // Where MNE's own component does not peak on the forehead, channels 21 to 28, the subject hardly blinked.
    let blinked = |name: &str| {
        (21..=28).contains(&entrospect::numeric::place_of_largest(
            numbers(&maps[name]["map"]).iter().map(|value| value.abs()),
        ))
    };
    assert!(adults.iter().filter(|(name, _)| blinked(name)).count() >= 5);
    for (name, recording) in adults.iter().filter(|(name, _)| blinked(name)) {
        let outcome = analyse(recording, &with_ica("auto"));
        let eyes =
            outcome.detail.cleaning.decomposition().components.iter().filter(|component| component.label == Label::Eye);
        let best = eyes
            .map(|eye| correlation(&eye.projection.pattern, &numbers(&maps[name]["map"])).abs())
            .fold(0.0, f64::max);
        println!("{name}: map correlation {best:.4}, removed {:?}", outcome.summary.quality.removed);
        assert!(best > 0.95, "{name}");
    }
}

#[test]
fn the_simulated_blinks_and_heartbeat_are_labelled() {
    let found = labels(&analyse(&simulate::cohort(1, 5)[0].recording(100.0), &with_ica("auto")));
    assert_eq!(
        [Label::Eye, Label::Heart, Label::Brain].map(|label| found.iter().filter(|found| **found == label).count()),
        [1, 1, 28]
    );
}

#[test]
fn an_eog_channel_and_a_mains_source_give_their_labels() {
    let blinks = events(9600, (2.0, 6.0), &mut Random::seeded(1), |time| 10.0 * bell(time, 0.08));
    let mut rows = noise(7, 9600, 1);
    for (index, row) in rows.iter_mut().enumerate() {
        add_scaled(row, index as f64 / 3.0, &blinks);
        add_scaled(row, (6 - index) as f64, &sine(50.0, 160.0, 9600));
    }
    let mut recording = from_rows(160.0, rows);
    recording.channels[6] = Channel::new("VEOG", "V", 160.0);
    let outcome = analyse(&recording, &recipe("ica = \"auto\"", "", &["lempel_ziv"]));
    assert_eq!(outcome.summary.quality.removed, ["mains", "eye"]);
    assert_mentions(
        outcome.detail.cleaning.decomposition().components.iter().map(|component| &component.evidence),
        &["follows VEOG"],
    );
}

#[test]
fn ica_stays_within_the_rank_and_removing_nothing_returns_the_input() {
    let recipe = |ica: &str| recipe(&format!("reference = \"average\"\n{ica}"), "", &["fuzzy_entropy"]);
    let (with, without) = (analyse(&seeded(), &recipe("ica = \"manual\"")), analyse(&seeded(), &recipe("")));
    assert_eq!((labels(&with).len(), values(&with, "fuzzy_entropy")), (7, values(&without, "fuzzy_entropy")));
}

#[test]
fn bad_channels_are_found_with_their_reasons_in_any_unit() {
    let recording = changed(&simulate::cohort(1, 2)[0].recording(40.0), |rows| {
        let (size, mut random) = (variance(&rows[0]).sqrt(), Random::seeded(1));
        rows[3].fill(0.0);
        rows[20].iter_mut().for_each(|value| *value = value.clamp(-size, size));
        rows[40].iter_mut().for_each(|value| *value += 8.0 * size * random.normal());
        rows[60].rotate_left(1000);
    });
    let bad = analyse(&recording, &recipe("band_pass = [1, 40]\nbad_channels = \"auto\"", "", &["lempel_ziv"]))
        .summary
        .quality
        .bad_channels;
    assert_eq!(
        bad.iter().map(|(name, reason)| format!("{name} {}", &reason[..5])).collect::<Vec<_>>(),
        ["A4 flat ", "A21 clipp", "A41 noisy", "A61 unlik"]
    );
}

#[test]
fn splines_equal_mnes() {
    let case = &expected("signals")["spline"];
    let positions: Vec<Position> = rows_of(&case["positions"]).into_iter().map(|row| row.try_into().unwrap()).collect();
    assert_near(&spline::weights(&positions[1..], positions[0]), &numbers(&case["weights"]), 1e-6);
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn splines_rebuild_a_real_channel() {
    let path = real("cohorts/eyes-open-closed/S001R02.edf");
    let (recording, recipe) =
        (open(&path), recipe("band_pass = [1, 40]\nbad_channels = \"auto\"\ninterpolate = true", "", &["lempel_ziv"]));
    let broken = changed(&recording, |rows| rows[8].fill(f64::NAN));
    let outcome = analyse(&broken, &recipe);
    assert!(
        correlation(
            &prepared(&broken, &recipe, &outcome.detail.cleaning.spatial)[8],
            &prepared(&recording, &recipe, &Spatial::default())[8]
        ) > 0.95
    );
    assert_eq!(series(&outcome, "lempel_ziv").sites[8].epochs, 12);
}

#[test]
fn a_persons_decisions_outlive_a_new_recipe() {
    let recording = simulate::cohort(1, 5)[0].recording(60.0);
    let first = analyse(&recording, &with_ica("auto"));
    let heart = &first.detail.cleaning.decomposition().components
        [labels(&first).iter().position(|&label| label == Label::Heart).unwrap()];
    let decisions = Decisions {
        channels: vec![ChannelDecision { name: "A7".into(), bad: true }],
        spans: vec![SpanDecision { from: 9.0, to: 9.5, bad: true }],
        components: vec![ComponentDecision {
            map: recording
                .channels
                .iter()
                .map(|channel| channel.name.clone())
                .zip(heart.projection.pattern.clone())
                .collect(),
            bad: false,
        }],
        within: None,
    };
    let again = try_analyse(
        &recording,
        &format!("seed = 9\n{}", with_ica("auto").replace("seconds = 5", "seconds = 2")),
        &decisions,
    )
    .unwrap();
    assert_eq!(again.detail.cleaning.kept().iter().position(|kept| !kept), Some(4));
    assert_eq!(
        (again.summary.quality.bad_channels[0].0.as_str(), again.summary.quality.removed),
        ("A7", vec!["eye".to_owned()])
    );
}

#[test]
fn rejecting_an_epoch_computes_only_what_it_touches() {
    let (recording, recipe) =
        (seeded(), Recipe::parse("", &recipe("", "", &["fuzzy_entropy", "relative_power"])).unwrap());
    let analysis = Analysis::new(&recording, &recipe).unwrap();
    let before = analysis.whole(&Decisions::default(), None).unwrap().detail;
    let decisions = Decisions { spans: vec![SpanDecision { from: 5.0, to: 10.0, bad: true }], ..Decisions::default() };
    let jobs = analysis.jobs(&analysis.clean(&decisions, Some(&before)).unwrap(), Some(&before), 1);
    assert_eq!(jobs[0].measures, [1, 2], "only the power and the spectrum pool their epochs");
    let (reused, fresh) =
        (analysis.whole(&decisions, Some(before)).unwrap().summary, analysis.whole(&decisions, None).unwrap().summary);
    assert!(format!("{reused:?}") == format!("{fresh:?}") && fresh.quality.kept == 17);
}
