//! Where a recording breaks, in each format's way of saying so.

use super::build::{Edf, Mat, open_alone, spans};
use super::quirks::{marks, with};
use super::{open_in, saved};
use crate::common::*;
use entrospect::numeric::random::Random;

#[test]
fn a_marker_of_a_join_ends_a_segment_in_any_format() {
    for label in ["EDGE boundary", "BAD boundary", "boundary", "New Segment/", "Comment/DC Correction"] {
        let recording = Edf { annotations: vec![(4.0, 0.0, label), (5.0, 0.0, "go")], ..Edf::of(&["Cz"]) }.open();
        assert_eq!((spans(&recording), marks(&recording)), (vec![(0.0, 4.0), (4.0, 6.0)], vec![(5.0, 0.0, "go")]));
    }
    let skipped = Edf { annotations: vec![(4.0, 1.0, "BAD_ACQ_SKIP")], ..Edf::of(&["Cz"]) }.open();
    assert_eq!(spans(&skipped), [(0.0, 4.0), (4.0, 1.0), (5.0, 5.0)]);
}

#[test]
fn breaks_anywhere_leave_every_sample_of_every_rate_in_its_place() {
    let mut random = Random::seeded(1);
    let mut file = Edf::of(&["Cz", "Pz", "Resp"]);
    file.signals[1].1.truncate(400);
    file.signals[2].1.truncate(10);
    let whole = samples(&file.open());
    for _ in 0..50 {
        file.annotations = (0..4).map(|_| (random.below(1000) as f64 / 100.0, 0.0, "boundary")).collect();
        let recording = file.open();
        assert_eq!(samples(&recording), whole);
        for (time, ..) in &file.annotations {
            let around = spans(&recording).into_iter().find(|(onset, seconds)| onset < time && *time < onset + seconds);
            assert!(around.is_none_or(|(_, seconds)| seconds <= 1.0), "{time} lies within {around:?}");
        }
    }
}

#[test]
fn an_eeglab_event_of_minus_99_is_a_boundary() {
    let event = vec![("type", Mat::number(-99.0)), ("latency", Mat::number(500.5))];
    let set = [
        ("nbchan", Mat::number(2.0)),
        ("pnts", Mat::number(1000.0)),
        ("srate", Mat::number(100.0)),
        ("data", Mat::samples(2)),
        ("event", Mat::Struct(vec![event])),
    ];
    assert_eq!(spans(&open_alone("a.set", Mat::file(&set))), [(0.0, 5.0), (5.0, 5.0)]);
}

#[test]
fn gdf_and_neuroscan_mark_their_breaks_among_their_events() {
    let mut all = saved();
    let gdf = all.get_mut("a.gdf").unwrap();
    let code = gdf.len() - 8;
    gdf[code..code + 2].copy_from_slice(&0x7ffe_u16.to_le_bytes());
    let cnt = all.get_mut("16.cnt").unwrap();
    let size = cnt.len() - 8;
    cnt[size] = 8;
    cnt.extend([0, 0, 0, 0xe0].into_iter().chain((1200 + 8 * 101_u32).to_le_bytes()));
    for path in ["a.gdf", "16.cnt"] {
        assert_eq!(spans(&open_in(&all, path).unwrap()), [(0.0, 1.0), (1.0, 5.0)], "{path}");
    }
}

#[test]
fn biosemis_bit_for_a_new_epoch_ends_a_segment_and_is_no_event() {
    let mut file = Edf { version: b"\xffBIOSEMI", ..Edf::of(&["Cz", "Status"]) };
    file.signals[1].1 = (0..1000).map(|sample| if sample % 600 < 10 { 1 << 16 } else { 1 << 20 }).collect();
    let recording = file.open();
    assert_eq!((spans(&recording), marks(&recording)), (vec![(0.0, 6.0), (6.0, 4.0)], vec![]));
}

#[test]
fn ctf_trials_are_joined_only_where_their_clock_goes_on_and_a_bad_one_is_marked() {
    let classes = "NUMBER OF CLASSES:\n1\n\nCLASSGROUPID:\n3\nNAME:\nBAD\nNUMBER OF TRIALS:\n1\nLIST OF TRIALS:\nTRIAL NUMBER\n  +1\n\n";
    let mut all = with(saved(), &[("a.ds/ClassFile.cls", classes)]);
    let joined = open_in(&all, "a.ds").unwrap();
    assert_eq!((spans(&joined), marks(&joined)), (vec![(0.0, 6.0)], vec![(2.0, 2.0, "BAD")]));
    assert_mentions(&joined.warnings, &["3 trials", "Joined"]);

    // The last channel becomes a clock that jumps before the third trial.
    all.get_mut("a.ds/a.res4").unwrap()[1846 + 96..][..7].copy_from_slice(b"SCLK01\0");
    for sample in 0..600_usize {
        let tick = 1 + sample as i32 + if sample >= 400 { 50 } else { 0 };
        let at = 8 + 4 * (sample / 200 * 800 + 600 + sample % 200);
        all.get_mut("a.ds/a.meg4").unwrap()[at..at + 4].copy_from_slice(&tick.to_be_bytes());
    }
    assert_eq!(spans(&open_in(&all, "a.ds").unwrap()), [(0.0, 4.0), (4.0, 2.0)]);
}

#[test]
fn a_padded_tail_is_named_and_reaches_no_filter_or_epoch() {
    let mut padded = Edf::of(&["Cz", "Pz"]);
    padded.signals.iter_mut().for_each(|(_, values)| values.iter_mut().for_each(|value| *value += 4200));
    let mut cut = Edf { seconds: 6, ..padded.clone() };
    padded.signals.iter_mut().for_each(|(_, values)| values[600..].fill(0));
    cut.signals.iter_mut().for_each(|(_, values)| values.truncate(600));
    assert_mentions(padded.open().warnings, &["last 4 s", "padded"]);

    let recipe = recipe("band_pass = [1, 40]", "", &["relative_power"]).replace("seconds = 5", "seconds = 2");
    let [padded, cut] = [padded, cut].map(|file| analyse(&file.open(), &recipe));
    assert_eq!(values(&padded, "relative_power alpha"), values(&cut, "relative_power alpha"));
    assert_eq!(padded.detail.epochs.len(), 3);
}

#[test]
fn a_tail_of_under_a_second_is_kept_only_if_it_is_level_with_the_signal() {
    for (fill, segments, done) in [(0, 1, "kept it"), (60, 2, "Left that out")] {
        let mut file = Edf::of(&["Cz", "Pz"]);
        file.signals.iter_mut().for_each(|(_, values)| values[950..].fill(fill));
        assert_eq!(file.open().segments.len(), segments);
        assert_mentions(file.open().warnings, &["last 0.5 s", done]);
    }
}

#[test]
fn one_flat_channel_or_a_flat_recording_is_no_padding() {
    let mut file = Edf::of(&["Cz", "Pz"]);
    for channel in 0..2 {
        file.signals[channel].1.fill(0);
        assert_eq!(spans(&file.open()), [(0.0, 10.0)]);
    }
}
