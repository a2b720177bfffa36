//! Whatever marks an event becomes an annotation, and can make a condition.

use super::build::{Edf, Mat, open_alone, wiggle};
use super::quirks::{marks, with};
use super::{Folder, open_in, saved};
use crate::common::*;
use entrospect::cleaning::Decisions;
use entrospect::recording::Recording;

/// A channel that holds each code from its sample until the next one's.
fn levels(steps: &[(usize, i32)]) -> Vec<i32> {
    (0..1000).map(|sample| steps.iter().rfind(|(from, _)| *from <= sample).map_or(0, |(_, code)| *code)).collect()
}

fn points(recording: &Recording) -> Vec<(f64, &str)> {
    marks(recording).into_iter().map(|(onset, _, label)| ((onset * 1e6).round() / 1e6, label)).collect()
}

#[test]
fn a_trigger_channel_gives_an_event_at_each_step_up() {
    let mut file = Edf::of(&["Cz", "Response stim", "Trigger"]);
    file.signals[1].1 = levels(&[(900, 1), (910, 0)]);
    file.signals[2].1 = levels(&[(0, 9), (50, 0), (100, 3), (110, 7), (120, 3), (130, 0), (500, 3), (501, 0)]);
    assert_eq!(points(&file.open()), [(1.0, "3"), (1.1, "7"), (5.0, "3"), (9.0, "Response stim/1")]);
}

#[test]
fn biosemis_code_is_its_low_16_bits_less_the_unconnected_inputs() {
    let mut file = Edf { version: b"\xffBIOSEMI", ..Edf::of(&["Cz", "Status"]) };
    for idle in [0x10_0000, 0x10_ff00] {
        file.signals[1].1 =
            levels(&[(0, idle), (100, idle + 11), (110, idle), (200, idle + 0x20_0000), (300, idle + 12)]);
        assert_eq!(points(&file.open()), [(1.0, "11"), (3.0, "12")]);
    }
    assert_mentions(file.open().warnings, &["65280", "every code"]);
}

#[test]
fn an_analogue_line_gives_its_pulses_and_noise_gives_nothing() {
    let mut file = Edf::of(&["Cz", "TRIG"]);
    let pulses = levels(&[(200, 5000), (220, 0), (700, 5000), (720, 0)]);
    file.signals[1].1 = wiggle(1000, 1).into_iter().zip(pulses).map(|(noise, level)| noise + level).collect();
    assert_eq!(points(&file.open()), [(2.0, "TRIG"), (7.0, "TRIG")]);
    let noise = Edf::of(&["Cz", "TRIG"]).open();
    assert!(noise.annotations.is_empty());
    assert_mentions(noise.warnings, &["TRIG", "no events"]);
}

#[test]
fn a_tables_markers_may_be_codes_words_or_classes() {
    let table = |heading: &str, cell: &dyn Fn(usize) -> &'static str| {
        let row = |row: usize| format!("{},{},{}\n", row as f64 / 100.0, row * row % 17, cell(row));
        open_alone("a.csv", format!("time,Cz,{heading}\n{}", (0..600).map(row).collect::<String>()))
    };
    let at = |cells: &'static [(usize, &'static str)], otherwise: &'static str| {
        move |row: usize| cells.iter().find(|(at, _)| *at == row).map_or(otherwise, |(_, cell)| cell)
    };
    assert_eq!(
        points(&table("Marker0", &at(&[(0, "2"), (1, "1"), (300, "2")], "0"))),
        [(0.0, "2"), (0.01, "1"), (3.0, "2")]
    );
    assert_eq!(
        points(&table("event", &at(&[(100, "7"), (400, "eyes closed")], ""))),
        [(1.0, "7"), (4.0, "eyes closed")]
    );
    for (cells, labels) in [(["0", "1"], ["class/0", "class/1"]), (["open", "shut"], ["open", "shut"])] {
        let recording = table("class", &|row| cells[usize::from(row >= 200)]);
        assert_eq!(points(&recording), [(0.0, labels[0]), (2.0, labels[1])]);
        assert_near(&recording.annotations.iter().map(|note| note.duration).collect::<Vec<_>>(), &[2.0, 4.0], 1e-9);
    }
}

#[test]
fn a_row_that_holds_only_an_event_is_no_sample() {
    let text = "time,TP9,AF7,Elements\n0,4,2,\n0.01,3,5,\n0.015,,,/muse/elements/blink\n0.02,2,9,\n0.03,7,1,\n";
    let recording = open_alone("a.csv", text);
    assert_eq!((recording.sample_count(100.0), points(&recording)), (4, vec![(0.02, "/muse/elements/blink")]));
}

#[test]
fn an_xdf_stream_of_numbers_gives_markers_even_without_stamps() {
    let chunk = |tag: u8, content: &[u8]| [&[1, content.len() as u8 + 6, tag, 0, 3, 0, 0, 0], content].concat();
    let header = "<info><channel_count>1</channel_count><nominal_srate>0</nominal_srate><channel_format>int16</channel_format></info>";
    let samples = [&[1, 2, 8][..], &52f64.to_le_bytes(), &[11, 0], &[0, 12, 0]].concat();
    let file = [saved()["a.xdf"].clone(), chunk(2, header.as_bytes()), chunk(3, &samples)].concat();
    assert_eq!(points(&open_alone("a.xdf", file)), [(2.0, "11"), (2.0, "12"), (9.5, "mark")]);
}

#[test]
fn an_epoched_file_has_an_event_in_each_epoch() {
    assert_eq!(points(&open_in(&saved(), "three-epo.fif").unwrap()), [(0.0, "1"), (2.0, "1"), (4.0, "1")]);
    let times = Mat::Numbers(1, (0..1000).map(|sample| f64::from(sample) / 100.0 - 0.5).collect());
    let data = vec![
        ("label", Mat::texts(&["Cz"])),
        ("trial", Mat::Cells(vec![Mat::samples(1); 2])),
        ("time", Mat::Cells(vec![times; 2])),
        ("trialinfo", Mat::Numbers(2, vec![4.0, 8.0, 0.3, 0.6])),
    ];
    assert_eq!(
        points(&open_alone("a.mat", Mat::file(&[("data", Mat::Struct(vec![data]))]))),
        [(0.5, "4"), (10.5, "8")]
    );
}

#[test]
fn annotations_attach_from_a_file_that_is_named_after_the_recording() {
    let stages = Edf { seconds: 0, start: "10.00.01", annotations: vec![(2.0, 3.0, "W")], ..Edf::of(&[]) };
    for (name, bytes) in [
        ("n/XX4001EC-Hypnogram.edf", stages.bytes()),
        ("XX4001EC-Hypnogram.edf", stages.bytes()),
        ("n/XX4001E0_events.csv", "Onset (s);Duration (s);Stadium\r\n3,0;3;W\r\n".into()),
        ("n/XX4001E0-annot.txt", "# MNE-Annotations\n# onset, duration, description\n3.0,3.0,W\n".into()),
        ("n/XX4001E0-annot.csv", "onset,duration,description\n1970-01-01 00:00:03.0,3.0,W\n".into()),
    ] {
        let folder = Folder::from([("n/XX4001E0-PSG.edf".into(), Edf::of(&["Cz"]).bytes()), (name.into(), bytes)]);
        let recording = open_in(&folder, "n/XX4001E0-PSG.edf").unwrap();
        assert_eq!(marks(&recording), [(3.0, 3.0, "W")], "{name}");
        assert_mentions(recording.warnings, &["took 1 annotation", name.trim_start_matches("n/")]);
    }
    let unreadable =
        with(Folder::from([("a.edf".into(), Edf::of(&["Cz"]).bytes())]), &[("a_events.csv", "when,what\n1,go\n")]);
    assert_mentions(open_in(&unreadable, "a.edf").unwrap().warnings, &["a_events.csv", "onset"]);
    let alone = with(Folder::new(), &[("b_events.csv", "onset,duration,label\n1,2,go\n4,2,stop\n8,2,go\n")]);
    assert_mentions(open_in(&alone, "b_events.csv").err(), &["lists events", "Add its recording"]);
}

#[test]
fn times_in_a_table_that_are_not_seconds_are_said() {
    let read = |rows: &str| {
        let folder = Folder::from([("a.edf".into(), Edf::of(&["Cz"]).bytes())]);
        open_in(&with(folder, &[("a_events.csv", &format!("onset,duration,label\n{rows}"))]), "a.edf").unwrap()
    };
    assert_mentions(read("1,3s,a\n2,-5,b\n3,n/a,c\n").warnings, &["2 rows with no duration in seconds"]);
    let in_milliseconds = read("0,5000,open\n5000,5000,closed\n");
    assert_eq!(marks(&in_milliseconds), []);
    assert_mentions(in_milliseconds.warnings, &["run to 10000", "milliseconds"]);
}

#[test]
fn a_marker_starts_a_block_that_lasts_until_the_next_condition_or_a_break() {
    let annotations =
        vec![(1.0, 0.0, "a"), (2.0, 0.0, "key"), (3.0, 0.01, "b"), (6.0, 0.0, "a"), (8.0, 0.0, "boundary")];
    let recording = Edf { annotations, ..Edf::of(&["Cz"]) }.open();
    let recipe = recipe("", "conditions = ['a', 'b', 'c']", &["fuzzy_entropy"]).replace("seconds = 5", "seconds = 1");
    let within = |label: &str| {
        try_analyse(&recording, &recipe, &Decisions { within: Some(label.into()), ..Decisions::default() })
    };
    for (label, wanted) in [("a", vec![1.0, 2.0, 6.0, 7.0]), ("b", vec![3.0, 4.0, 5.0])] {
        let detail = within(label).unwrap().detail;
        let kept = detail.epochs.iter().zip(detail.cleaning.kept()).filter(|(_, is_kept)| *is_kept);
        assert_eq!(kept.map(|(epoch, _)| epoch.onset).collect::<Vec<_>>(), wanted);
    }
    assert_mentions(within("c").err(), &["no annotation “c”"]);
}

#[test]
fn a_span_that_is_bad_on_one_channel_says_what_it_costs_the_others() {
    let markers = "Brain Vision Data Exchange Marker File\n[Marker Infos]\nMk1=Bad Interval,,101,200,1\n";
    let recording = open_in(&with(saved(), &[("mne.vmrk", markers)]), "mne.vhdr").unwrap();
    assert_mentions(recording.warnings, &["only Fp1", "every channel"]);
}
