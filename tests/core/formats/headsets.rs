//! Tables as headsets' programs save them.

use super::build::{brain_names, spans};
use super::quirks::marks;
use crate::common::*;
use entrospect::formats::Assumptions;
use entrospect::numeric::random::Random;
use entrospect::problem::{ProblemKind, Result};
use entrospect::recording::Recording;

fn read(text: String) -> Result<Recording> {
    open_bytes(text, &Assumptions::default())
}

/// The samples count the rows.
fn stamped(times: &[f64]) -> String {
    let rows = times.iter().enumerate().map(|(row, time)| format!("{:.3},{row}.5\n", 1.7e9 + time));
    "timestamps,TP9\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn stamps_that_jitter_repeat_or_come_in_bursts_give_one_steady_rate_in_the_files_order() {
    let mut random = Random::seeded(1);
    for round in 0..24 {
        let rate = [128.0, 250.0, 256.0, 500.0][round % 4];
        let (packet, jitter) = ([1, 12, 120][round % 3], 0.002 * (1 + random.below(20)) as f64);
        let is_spread = round % 2 == 0;
        let delays = random.normals(8000);
        let time = |row: usize| {
            let stamped_as = if is_spread { row } else { row - row % packet };
            stamped_as as f64 / rate * 1.0004 + jitter * delays[row / packet].abs()
        };
        let mut times: Vec<f64> = (0..8000).map(time).collect();
        let recording = read(stamped(&times)).unwrap();
        assert_eq!((recording.rate(), recording.segments.len()), (rate, 1), "round {round}");
        assert!(samples(&recording)[0].is_sorted());
        assert_mentions(&recording.warnings, &["not evenly spaced"]);

        times[4800..].iter_mut().for_each(|time| *time += 5.0);
        let paused = read(stamped(&times)).unwrap();
        assert_eq!((paused.rate(), paused.ranges(rate)), (rate, vec![0..4800, 4800..8000]), "round {round}");
    }
}

#[test]
fn a_scrambled_clock_asks_for_the_rate() {
    let mut random = Random::seeded(1);
    let text = stamped(&(0..2000).map(|_| random.below(8000) as f64 / 1000.0).collect::<Vec<_>>());
    assert_eq!(read(text.clone()).err().unwrap().kind, ProblemKind::NeedsRate);
    let recording = open_bytes(text, &at_rate(250.0)).unwrap();
    assert_eq!(spans(&recording), [(0.0, 8.0)]);
    assert_mentions(recording.warnings, &["file's order"]);
}

/// Rows of the `columns`, in any order.
fn nameless(order: &[usize]) -> String {
    let noise = noise(7, 600, 1);
    let row = |row: usize| {
        let eeg = (0..4).map(|channel| 5000.0 + 15.0 * noise[channel][row]);
        let motion = (4..7).map(|axis| 0.5 + 0.02 * noise[axis][row]);
        let rest = [192.0, 0.0, 1.7e9 + row as f64 / 250.0, if row == 500 { 3.0 } else { 0.0 }];
        let cells: Vec<f64> = [(row % 256) as f64].into_iter().chain(eeg).chain(motion).chain(rest).collect();
        order.iter().map(|&column| format!("{:.6}", cells[column])).collect::<Vec<_>>().join("\t") + "\n"
    };
    (0..600).map(row).collect()
}

#[test]
fn with_no_header_clocks_counters_and_motion_are_told_by_content_in_any_column() {
    let brainflow = read(nameless(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11])).unwrap();
    assert_eq!((brainflow.rate(), brain_names(&brainflow)), (250.0, vec!["Ch1", "Ch2", "Ch3", "Ch4"]));
    assert_eq!(marks(&brainflow), [(2.0, 0.0, "3")]);
    let shuffled = read(nameless(&[5, 6, 7, 10, 1, 2, 9, 3, 4, 0])).unwrap();
    assert_eq!((shuffled.rate(), brain_names(&shuffled)), (250.0, vec!["Ch4", "Ch5", "Ch6", "Ch7", "Ch8"]));
    assert_mentions(shuffled.warnings, &["Ch1, Ch2 and Ch3", "motion"]);
}

#[test]
fn an_older_openbci_file_has_its_electrodes_before_three_of_motion_and_railed_ones_are_named() {
    let row = |row: usize| {
        format!("{row}, {}.5, -187500.02, {}.1, 7.{row}, 0.016, 0.474, 0.114, 12:00:00.000\n", row % 7, row % 5)
    };
    let recording =
        read("%OpenBCI Raw EEG Data\n%Sample Rate = 200.0 Hz\n".to_owned() + &(0..100).map(row).collect::<String>())
            .unwrap();
    assert_eq!((recording.rate(), brain_names(&recording)), (200.0, vec!["Ch1", "Ch2", "Ch3", "Ch4"]));
    assert_mentions(recording.warnings, &["Ch2 railed"]);
}

#[test]
fn emotivs_first_line_gives_the_rate_and_the_names() {
    let facts = "title:a, sampling:128, labels:COUNTER AF3 T7 GYROX CQ_AF3, chan:5, units:emotiv\n";
    let rows: String =
        (0..100).map(|row| format!("{row}.0, 42{}.5, 41{}.5, 8004.0, 4.0\n", row % 7, row % 5)).collect();
    let recording = read(facts.to_owned() + &rows).unwrap();
    assert_eq!((recording.rate(), brain_names(&recording)), (128.0, vec!["AF3", "T7"]));
}

#[test]
fn a_row_for_each_channel_and_sample_is_refused() {
    let table = |header: &str, names: [&str; 2], is_interleaved: bool| {
        let row = |row: usize| {
            let (sample, channel) = if is_interleaved { (row / 2, row % 2) } else { (row % 500, row / 500) };
            format!("{},{},{}.5\n", sample as f64 / 100.0, names[channel], row * row % 17)
        };
        header.to_owned() + &(0..1000).map(row).collect::<String>()
    };
    for is_interleaved in [true, false] {
        for (header, names) in [
            ("time,channel,value\n", ["a", "b"]),
            ("t,where,uV\n", ["Fz", "Cz"]),
            ("time,ch,v\n", ["1", "2"]),
            ("", ["1", "2"]),
        ] {
            assert_mentions(
                open_bytes(table(header, names, is_interleaved), &at_rate(100.0)).err(),
                &["a column for each channel"],
            );
        }
    }
}
