//! CTF datasets: a `.res4` header, trials in `.meg4` files, and text files of markers, bad channels and bad segments.

use super::binary::{Endian::Big, Fields, Number, Scaling};
use super::files::stem;
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, MAX_ANNOTATIONS, Place, check_channel_count, missing_part, sheet};
use crate::problem::{Result, warning};
use crate::recording::{Annotation, Channel, ChannelKind, Recording, Samples, positions};
use std::f64::consts::FRAC_1_SQRT_2;

pub(super) const FORMAT_NAME: &str = "CTF";
const FIXED_BYTES: usize = 1844;
const SENSOR_BYTES: usize = 1328;
const ENCODING: Encoding = Encoding { number: Number::I32, endian: Big, order: Order::ByChannel };

pub(super) const FORMAT: Format = Format {
    name: FORMAT_NAME,
    recognises: |input| input.head.starts_with(b"MEG4") && input.head.get(5..7) == Some(b"RS"),
    read,
};

pub(super) fn compensation(grade: i32) -> Option<String> {
    (grade > 0).then(|| format!("CTF compensation of grade {grade}"))
}

fn read(input: &Input) -> Result<Recording> {
    let Input { place, source, .. } = input;
    let fixed = Fields::read(source, 0, FIXED_BYTES, Big)?;
    let (length, count, rate) = (fixed.u32(1288), check_channel_count(fixed.u16(1292) as u64)?, fixed.f64(1296));
    let mut at = FIXED_BYTES as u64 + fixed.u32(1836) + 2;
    for _ in 0..Fields::read(source, at - 2, 2, Big)?.u16(0) {
        let filter = Fields::read(source, at, 18, Big)?;
        let if_of_type = |code: i32| (filter.i32(12) == code).then(|| filter.f64(0));
        input.state_filters(if_of_type(2), if_of_type(1));
        at += 18 + 8 * filter.u16(16) as u64;
    }
    let names = Fields::read(source, at, 32 * count, Big)?;
    let sensors = Fields::read(source, at + 32 * count as u64, SENSOR_BYTES * count, Big)?;

    let bad = place.text_beside("BadChannels")?;
    let (mut channels, mut scalings, mut points, mut grade) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (index, at) in (0..count).map(|index| (index, SENSOR_BYTES * index)) {
        let name = without_serial(&names.text(32 * index, 32)).to_owned();
        let mut channel = match sensors.u16(at) {
            0..=3 => Channel::of_kind(&name, ChannelKind::MegReference, "T", rate),
            4 => Channel::of_kind(&name, ChannelKind::Magnetometer, "T", rate),
            5..=7 => Channel::of_kind(&name, ChannelKind::Gradiometer, "T", rate),
            9 => Channel::new(&name, "V", rate),
            11 | 19 | 20 => Channel::of_kind(&name, ChannelKind::Trigger, "", rate),
            _ => Channel::of_kind(&name, ChannelKind::Other, "", rate),
        };
        channel.is_marked_bad = bad.lines().any(|line| without_serial(line.trim()) == name);
        let is_meg = (4..=7).contains(&sensors.u16(at));
        // The dewar's axes lie at 45° to the nose.
        let [x, y, z] = [48, 56, 64].map(|offset| sensors.f64(at + offset));
        points.push(is_meg.then_some([(x + y) * FRAC_1_SQRT_2, (y - x) * FRAC_1_SQRT_2, z]));
        grade = if is_meg { sensors.i16(at + 42) } else { grade };
        scalings.push(Scaling::by(1.0 / (sensors.f64(at + 8) * sensors.f64(at + 16))));
        channels.push(channel);
    }
    positions::give(&mut channels, &points);

    let mut stored = Stored::new(scalings);
    let first = place
        .with_extension("meg4")
        .ok_or_else(|| missing_part(place, "file of samples", &format!("{}.meg4", stem(&place.path))))?;
    for part in [first].into_iter().chain((1..).map_while(|number| place.with_extension(&format!("{number}_meg4")))) {
        stored.add_blocks(part.take()?.span(8, u64::MAX), ENCODING, length, u64::MAX);
    }
    let mut warnings: Vec<_> = stored.shortfall(fixed.u16(1312) as u64 * length, rate).into_iter().collect();
    let before_trigger = f64::from(fixed.i32(1316)) / rate;
    let clock = channels.iter().position(|channel| channel.name == "SCLK01");
    let mut breaks: Vec<u64> = (0..stored.count()).step_by(length.max(1) as usize).skip(1).collect();
    // A continuous run is stored as trials too, which then have no time before their trigger.
    if before_trigger == 0.0 {
        if clock.is_none() && !breaks.is_empty() {
            warnings.push(warning!(
                "it has no clock channel to show whether its {} trials adjoin. Joined them as one continuous run.",
                breaks.len() + 1
            ));
        }
        breaks = clock.map_or(Ok(Vec::new()), |clock| clock_jumps(&stored, clock, breaks, length))?;
    }
    let mut segments = stored.segments(breaks, rate);
    if let (Some(clock), Some(last)) = (clock, segments.last_mut()) {
        last.seconds = (recorded_samples(&stored, clock, length)? as f64 / rate - last.onset).max(0.0);
    }
    let annotations = annotations(place, length as f64 / rate, before_trigger)?;
    let mut recording = Recording {
        annotations,
        warnings,
        noise_reduction: compensation(grade),
        ..Recording::new(FORMAT_NAME, channels, segments, stored)
    };
    recording.note_identifying([
        ("subject", fixed.text(1712, 32)),
        ("operator", fixed.text(1744, 32)),
        ("date", fixed.text(1033, 255)),
    ]);
    Ok(recording)
}

/// `MLC11-2908` is `MLC11`.
pub(super) fn without_serial(name: &str) -> &str {
    name.split('-').next().unwrap_or(name)
}

/// Those of the trials' `starts` at which the system's clock moves by more than it does within a trial.
fn clock_jumps(stored: &Stored, clock: usize, starts: Vec<u64>, trial: u64) -> Result<Vec<u64>> {
    let mut jumps = Vec::new();
    for start in starts {
        let ticks = stored.read(&[clock], start - trial.min(64)..start + 1)?.remove(0);
        let mut steps: Vec<f64> = ticks.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        if steps.pop().is_some_and(|across| across > 2.0 * steps.into_iter().fold(0.0, f64::max)) {
            jumps.push(start);
        }
    }
    Ok(jumps)
}

/// A run that was stopped early has its last trial filled with zeros, even on the clock's channel.
fn recorded_samples(stored: &Stored, clock: usize, trial: u64) -> Result<u64> {
    let start = stored.count().saturating_sub(trial);
    let ticks = stored.read(&[clock], start..stored.count())?.remove(0);
    Ok(ticks.iter().rposition(|&tick| tick != 0.0).map_or(stored.count(), |last| start + last as u64 + 1))
}

/// Markers, classes of trials such as BAD, and bad segments. Times count from each trial's trigger.
fn annotations(place: &Place, trial_seconds: f64, before_trigger: f64) -> Result<Vec<Annotation>> {
    let numbers =
        |line: &str| line.split_whitespace().map(sheet::number).collect::<Option<Vec<f64>>>().unwrap_or_default();
    let (mut annotations, markers, mut label) = (Vec::new(), place.text_beside("MarkerFile.mrk")?, "");
    for (before, line) in markers.lines().zip(markers.lines().skip(1)) {
        match numbers(line)[..] {
            _ if before.trim() == "NAME:" => label = line.trim(),
            [trial, time] => annotations.push(Annotation {
                onset: trial * trial_seconds + before_trigger + time,
                duration: 0.0,
                label: label.into(),
            }),
            _ => {}
        }
    }
    let classes = place.text_beside("ClassFile.cls")?;
    let mut is_in_list = false;
    for (before, line) in classes.lines().zip(classes.lines().skip(1)) {
        is_in_list = before.trim() == "TRIAL NUMBER" || (is_in_list && numbers(before).len() == 1);
        match numbers(line)[..] {
            _ if before.trim() == "NAME:" => label = line.trim(),
            [trial] if is_in_list => annotations.push(Annotation {
                onset: trial * trial_seconds,
                duration: trial_seconds,
                label: label.into(),
            }),
            _ => {}
        }
    }
    annotations.truncate(MAX_ANNOTATIONS);
    // This file counts its trials from one.
    for line in place.text_beside("bad.segments")?.lines() {
        if let [trial, from, to] = numbers(line)[..] {
            let onset = (trial - 1.0).max(0.0) * trial_seconds + before_trigger + from;
            annotations.push(Annotation { onset, duration: to - from, label: "BAD_segment".into() });
        }
    }
    Ok(annotations)
}
