//! Montages, display filters, trends and printed pages.

use crate::command_line::entrospect;
use crate::common::*;
use entrospect::export::{Export, Target};
use entrospect::numeric::random::Random;
use entrospect::reading::{Display, Filters, Montage, Side, Traces, Trends};
use entrospect::recording::{Annotation, Channel, Recording, Segment, labels};
use std::rc::Rc;

const TEN_TWENTY: &str = "Fp1 Fp2 F7 F3 Fz F4 F8 T3 C3 Cz C4 T4 T5 P3 Pz P4 T6 O1 O2";

fn placed(names: &[&str], rate: f64, rows: Vec<Vec<f64>>) -> Recording {
    let mut channels = Vec::from_iter(names.iter().map(|name| Channel::new(name, "V", rate)));
    labels::place(&mut channels);
    Recording::from_rows(channels, rows)
}

fn of_noise(names: &str) -> Rc<Recording> {
    let names = Vec::from_iter(names.split(' '));
    Rc::new(placed(&names, 200.0, noise(names.len(), 4000, 3)))
}

fn names(traces: &Traces) -> String {
    let chains = traces.lines().chunk_by(|a, b| a.chain == b.chain);
    Vec::from_iter(chains.map(|chain| Vec::from_iter(chain.iter().map(|line| line.name.as_str())).join(" "))).join("; ")
}

/// `rows` are those of the expected names, in their order.
fn lines_equal_mnes(which: &str, rate: f64, rows: impl Fn(&[&str]) -> Vec<Vec<f64>>) {
    let wanted = &expected("reading")[which];
    let all = Vec::from_iter(wanted["names"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()));
    let positions = rows_of(&wanted["positions"]);
    for case in wanted["cases"].as_array().unwrap() {
        let montage = Montage::parse(case["montage"].as_str().unwrap());
        // MNE's spherical montage has no ears.
        let count = if montage == Montage::Laplacian { positions.len() } else { all.len() };
        let mut recording = placed(&all[..count], rate, rows(&all[..count]));
        recording.channels.iter_mut().zip(&positions).for_each(|(own, at)| own.position = at[..].try_into().ok());
        let [high_pass, low_pass, notch] = [0, 1, 2].map(|index| case["filters"][index].as_f64());
        let mut display = Display::of(montage);
        display.filters = Filters::new(high_pass, low_pass, notch);
        let (end, traces) = (recording.end(), Traces::of(Rc::new(recording), &display));
        let (theirs, deviations) = (rows_of(&case["rows"]), numbers(&case["sd"]));
        assert_eq!((traces.lines().len(), traces.notes()), (theirs.len(), Vec::new()), "{}", names(&traces));
        let share = |line: usize| {
            let name = traces.lines()[line].name.replace('–', "-");
            assert!(name.starts_with(case["names"][line].as_str().unwrap()), "{name} in {}", case["montage"]);
            // A page at a time, as the viewer reads it.
            let pages = (0..(end / 10.0).ceil() as u32).map(|page| 10.0 * f64::from(page));
            let samples = pages.flat_map(|start| traces.samples(line, start..start + 10.0).unwrap());
            gap(&Vec::from_iter(samples.step_by(case["every"].as_u64().unwrap() as usize)), &theirs[line])
                / deviations[line]
        };
        let worst = (0..theirs.len()).map(share).fold(0.0, f64::max);
        println!("{which}, {} at {}: {worst:.1e} of the SD", case["montage"], case["filters"]);
        assert!(worst < 1e-6, "{} at {} is off by {worst:e} of the SD", case["montage"], case["filters"]);
    }
}

#[test]
fn each_montage_and_display_filter_equals_mnes_on_a_seeded_recording() {
    let (recording, shift) = (seeded(), expected("reading")["shift"].as_u64().unwrap() as usize);
    let eight = samples(&recording);
    let row = |index: usize| {
        let mut row = eight[index % 8].clone();
        row.rotate_right(shift * (index / 8));
        row
    };
    lines_equal_mnes("seeded", recording.rate(), |names| (0..names.len()).map(row).collect());
}

#[test]
#[ignore = "needs the real recordings in ../shared"]
fn each_montage_and_display_filter_equals_mnes_on_a_clinical_recording() {
    let recording = open(&real("formats/edf/MB0400FU.EDF"));
    let rows = samples(&recording);
    let row = |name: &&str| {
        rows[recording.channels.iter().position(|own| labels::refers_to(name, &own.name)).unwrap()].clone()
    };
    lines_equal_mnes("real", recording.rate(), |names| names.iter().map(row).collect());
}

#[test]
fn chains_are_grouped_with_the_left_first_and_the_heart_below_at_its_own_scale() {
    let traces = Traces::of(of_noise(&format!("ECG {TEN_TWENTY} Resp")), &Display::clinical());
    assert_eq!(
        names(&traces),
        "Fp1–F7 F7–T3 T3–T5 T5–O1; Fp2–F8 F8–T4 T4–T6 T6–O2; Fp1–F3 F3–C3 C3–P3 P3–O1; Fp2–F4 F4–C4 C4–P4 P4–O2; Fz–Cz Cz–Pz; ECG"
    );
    let sides = Vec::from_iter(traces.lines().iter().step_by(4).map(|line| line.side));
    assert_eq!(sides, [Some(Side::Left), Some(Side::Right), Some(Side::Left), Some(Side::Right), None]);
    assert_eq!([0, 18].map(|line| traces.lines()[line].scale.as_str()), ["µV", "ECG"]);

    let mut display = Display::of(Montage::Own("Cz-avg".into()));
    (display.shown, display.hidden) = (vec!["Resp".into(), "absent".into()], vec!["ECG".into()]);
    assert_eq!(names(&Traces::of(of_noise(&format!("ECG {TEN_TWENTY} Resp")), &display)), "Cz–avg; Resp");
    let kohden = placed(&["EEG Fz-Ref", "EEG Cz-Ref", "POL T1", "POL T2"], 200.0, noise(4, 400, 1));
    assert_eq!(names(&Traces::of(Rc::new(kohden), &Display::clinical())), "Fz–Cz");
    let already = Traces::of(of_noise("FP1-F7 F7-T7 FP2-F8 F8-T8"), &Display::clinical());
    assert_eq!(names(&already), "FP1-F7 F7-T7; FP2-F8 F8-T8");
    assert_mentions(already.notes(), &["Longitudinal bipolar cannot be shown", "bipolar derivations already"]);
}

#[test]
fn whatever_is_not_as_it_was_asked_for_is_said() {
    let notes = |channels: &str, change: &dyn Fn(&mut Display)| {
        let mut display = Display::clinical();
        change(&mut display);
        Traces::of(of_noise(channels), &display).notes()
    };
    assert_mentions(notes(&TEN_TWENTY.replace("Fz ", ""), &|_| ()), &["no Fz"]);
    assert_mentions(notes(TEN_TWENTY, &|own| own.montage = Montage::Ears), &["neither A1 and A2"]);
    assert_mentions(
        notes(TEN_TWENTY, &|own| own.filters.low_pass = Some(100.0)),
        &["200 Hz cannot have the 100 Hz low-pass"],
    );
    assert_mentions(
        notes(TEN_TWENTY, &|own| own.montage = Montage::Own("Cz-Pz, Cz-Xz".into())),
        &["Not shown: “Cz-Xz”"],
    );
    assert_mentions(notes("F3-A1 F4-A2 Fz-A1", &|own| own.montage = Montage::Transverse), &["references A1 and A2"]);
    let without_t3 = |own: &mut Display| (own.montage, own.bad) = (Montage::Average, vec!["T3".into()]);
    assert_mentions(notes(TEN_TWENTY, &without_t3), &["average is taken without T3"]);
}

#[test]
fn no_typed_montage_panics_and_each_gives_lines_or_says_why_not() {
    let (mut random, recording) = (Random::seeded(5), of_noise("Fp1 F7 A1 A2 ECG"));
    let pieces = ["Fp1", "f7", "A1", "ECG", "avg", "-", "–", "+", ",", ";", "\n", " ", "(", "é", "EEG"];
    for _ in 0..300 {
        let typed = String::from_iter((0..5).map(|_| pieces[(1e6 * random.normal().abs()) as usize % pieces.len()]));
        let traces = Traces::of(recording.clone(), &Display::of(Montage::Own(typed.clone())));
        assert_eq!(traces.samples(0, 0.0..1.0).unwrap().len(), 200, "{typed:?}");
        let fell_back = traces.notes().iter().any(|note| note.contains("cannot be shown"));
        assert_eq!(fell_back, traces.unfit_for(&Montage::Own(typed.clone())).is_some(), "{typed:?}");
    }
}

#[test]
fn a_filter_crosses_neither_a_gap_nor_a_missing_sample() {
    let mut row = [vec![1e-3; 2000], vec![-1e-3; 2000]].concat();
    row[500] = f64::NAN;
    let segments = [0.0, 15.0].map(|onset| Segment { onset, seconds: 10.0 }).to_vec();
    let traces = Traces::of(Rc::new(Recording { segments, ..placed(&["Cz"], 200.0, vec![row]) }), &Display::clinical());
    let samples = traces.samples(0, 0.0..25.0).unwrap();
    assert_eq!((samples.len(), samples[500].is_nan()), (4000, true));
    assert_eq!(samples.iter().filter(|value| value.abs() < 1e-6).count(), 3999);
}

/// Noise, with a slow wave of so many volts on the left temporal electrodes from the 20th second on.
pub fn with_late_slowing(volts: f64) -> Recording {
    let names = Vec::from_iter(TEN_TWENTY.split(' '));
    let mut rows = noise(names.len(), 8000, 7);
    for (name, row) in names.iter().zip(&mut rows) {
        let slow = sine(2.0, 200.0, 8000);
        let is_slow = |sample: usize| ["T3", "T5"].contains(name) && sample >= 4000;
        row.iter_mut()
            .enumerate()
            .for_each(|(at, own)| *own = 1e-5 * *own + if is_slow(at) { volts * slow[at] } else { 0.0 });
    }
    placed(&names, 200.0, rows)
}

#[test]
fn the_trends_show_a_planted_slowing_on_its_side_from_its_start_however_they_are_split() {
    let recording = Rc::new(with_late_slowing(6e-5));
    let asymmetry = |bad: &[String], seconds: f64| {
        let mut trends = Trends::planned(&recording, bad).unwrap();
        while trends.share() < 1.0 {
            trends.extend(&recording, seconds).unwrap();
        }
        trends.asymmetry()
    };
    let whole = asymmetry(&[], f64::INFINITY);
    assert!(whole[..5].iter().all(|own| own.abs() < 0.1) && whole[5..].iter().all(|own| *own < -0.7), "{whole:?}");
    assert_eq!((whole.len(), &whole), (10, &asymmetry(&[], 7.0)));
    assert!(asymmetry(&["T3".into(), "T5".into()], 99.0).iter().all(|own| own.abs() < 0.15), "bad channels stay out");
}

#[test]
fn the_command_line_prints_trends_and_pages_and_refuses_what_it_cannot_show() {
    let folder = tempfile::tempdir().unwrap();
    let annotations = vec![Annotation { onset: 21.0, duration: 0.0, label: "<b>yawn".into() }];
    let export = Export::recorded(Recording { annotations, ..with_late_slowing(6e-5) }, &Default::default());
    let mut bytes = Vec::new();
    let mut keep = |piece: &[u8]| {
        bytes.extend_from_slice(piece);
        Ok(())
    };
    export.write(Target::Edf, "a.edf", &mut |_, fill| fill(&mut keep)).unwrap();
    std::fs::write(folder.path().join("a.edf"), &bytes).unwrap();
    let run = |words: &str| entrospect(folder.path(), &format!("review a.edf --recipe overview --out a.html {words}"));
    let summary = || std::fs::read_to_string(folder.path().join("a.html")).unwrap();
    assert_eq!(run("--page 20 --page 0 --montage transverse --sensitivity 10 --notch 50").0, 0);
    let page = "Transverse bipolar, of the signal as recorded, with 1 Hz high-pass, 70 Hz low-pass and 50 Hz notch. Printed at 100%: 15 mm/s, 10 µV/mm.";
    assert_mentions(
        [summary()],
        &["<h2>Trends", "Traces from 0:20 to 0:30", "Traces from 0:00 to 0:10", page, "&lt;b&gt;yawn"],
    );
    assert_mentions([run("--page 40").2], &["a.edf", "no page of 10 s starts at 40 s of its 40 s"]);
    assert_mentions([run("--page 0 --montage banana").2], &["a.edf", "“banana” is no channel", "double_banana"]);
    assert_mentions([run("--page 0 --sensitivity 0").2], &["must be above zero"]);

    // The date is in the header's bytes from 168.
    for (name, date) in [("a.edf", b"01.03.24"), ("b.edf", b"01.03.25")] {
        bytes[168..176].copy_from_slice(date);
        std::fs::write(folder.path().join(name), &bytes).unwrap();
    }
    assert_mentions([run("--earlier b.edf").2], &["given as the earlier one is the later"]);
    let said = entrospect(folder.path(), "review b.edf --earlier a.edf --recipe overview --out a.html").2;
    assert!(!said.contains("is the later") && !summary().contains("Their order is as it was given"));
}
