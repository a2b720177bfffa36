//! Neuroscan's continuous `.cnt`: a setup, the electrodes, the samples and a table of events.

use super::binary::{Endian::Little, Fields, Number, Scaling};
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, MAX_ANNOTATIONS, Source, breaks, check_channel_count};
use crate::problem::{Result, warning};
use crate::recording::{Annotation, Channel, Recording};

pub(super) const SIGNATURE: &[u8] = b"Version 3.0\0";
const SETUP_BYTES: usize = 900;
const ELECTRODE_BYTES: usize = 75;

pub(super) const FORMAT: Format =
    Format { name: "Neuroscan CNT", recognises: |input| input.head.starts_with(SIGNATURE), read };

fn read(input: &Input) -> Result<Recording> {
    let source = &input.source;
    let setup = Fields::read(source, 0, SETUP_BYTES, Little)?;
    let if_on = |switch: usize, cut_off: usize| (setup.u8(switch) != 0).then(|| setup.f32(cut_off));
    input.state_filters(if_on(439, 869), if_on(438, 875));
    let (count, rate) = (check_channel_count(setup.u16(370) as u64)?, setup.u16(376) as f64);
    let electrodes = Fields::read(source, SETUP_BYTES as u64, ELECTRODE_BYTES * count, Little)?;
    let electrode = |at: usize| {
        let gain = electrodes.f32(at + 59) * electrodes.f32(at + 71) / 204.8;
        let channel = Channel {
            is_marked_bad: electrodes.u8(at + 14) != 0,
            ..Channel::new(&electrodes.text(at, 10), "uV", rate)
        };
        (channel, Scaling { gain, offset: -gain * f64::from(electrodes.i16(at + 47)) })
    };
    let (channels, scalings): (Vec<_>, Vec<_>) = (0..count).map(|index| electrode(ELECTRODE_BYTES * index)).unzip();

    // The table's offset has only 32 bits, so a long file's is the last that has those.
    let start = (SETUP_BYTES + ELECTRODE_BYTES * count) as u64;
    let table = setup.u32(886) + (source.size().saturating_sub(setup.u32(886)) >> 32 << 32);
    let bytes = table.saturating_sub(start);
    let data = source.span(start, bytes);
    let stated =
        [Number::I16, Number::I32].into_iter().find(|number| setup.u32(864) * (count * number.bytes()) as u64 == bytes);
    let number = stated.map_or_else(|| likelier_width(&data, count), Ok)?;
    let mut stored = Stored::new(scalings);
    let frame = stored.frame_bytes(number);
    // Only the first SynAmps wrote each channel in blocks.
    let block = if setup.u8(885) == 3 { setup.u32(894) / number.bytes() as u64 } else { 1 };
    let order = if block > 1 { Order::ByChannel } else { Order::ByTime };
    stored.add_blocks(data, Encoding { number, endian: Little, order }, block, bytes / frame);

    let mut warnings: Vec<_> = stored.shortfall(bytes / frame, rate).into_iter().collect();
    warnings.extend(stated.is_none().then(|| {
        warning!(
            "the header does not say how wide its numbers are. Read them as {} bits, as they look. Check the traces.",
            8 * number.bytes()
        )
    }));
    let annotations = events(&source.span(table, u64::MAX), |offset| offset.saturating_sub(start) / frame, rate)?;
    let mut recording = Recording {
        annotations,
        warnings,
        ..Recording::new("Neuroscan CNT", channels, stored.segments([], rate), stored)
    };
    recording.note_identifying([
        ("record number", setup.text(21, 20)),
        ("patient", setup.text(121, 20)),
        ("date", setup.text(225, 10)),
    ]);
    Ok(recording)
}

/// In 32-bit numbers every upper half barely moves while the lower halves do; in 16-bit numbers the two are alike.
fn likelier_width(data: &Source, channels: usize) -> Result<Number> {
    let halves = Number::I16.all(Little, &data.up_to(0, 1 << 18)?);
    let movement = |half: usize| {
        let steps = halves
            .iter()
            .zip(halves.iter().skip(2 * channels))
            .skip(half)
            .step_by(2)
            .map(|(a, b)| (a - b).abs().min(4.0));
        steps.sum::<f64>()
    };
    Ok(if movement(1) < 0.2 * movement(0) { Number::I32 } else { Number::I16 })
}

fn events(table: &Source, sample_at: impl Fn(u64) -> u64, rate: f64) -> Result<Vec<Annotation>> {
    const REJECT: usize = 0xc;
    const ACCEPT: usize = 0xd;
    const DC_CORRECTION: usize = 0xb;
    const RESTART: usize = 0xe;
    let table = Fields { bytes: table.up_to(0, 9 + 19 * MAX_ANNOTATIONS)?, endian: Little };
    let width = if table.u8(0) == 1 { 8 } else { 19 };
    let count = table.u32(1).min(table.bytes.len().saturating_sub(9) as u64) as usize / width;
    let (mut annotations, mut rejected_from) = (Vec::new(), None);
    for at in (0..count).map(|index| 9 + width * index) {
        let sample = if table.u8(0) == 3 { table.u32(at + 4) } else { sample_at(table.u32(at + 4)) };
        let onset = sample.saturating_sub(1) as f64 / rate;
        let mut mark =
            |onset: f64, duration: f64, label: String| annotations.push(Annotation { onset, duration, label });
        match (table.u8(at + 3) >> 4, table.u8(at + 3) & 0xf, table.u8(at + 2)) {
            (DC_CORRECTION | RESTART, ..) => mark(onset, 0.0, breaks::BOUNDARY.into()),
            (REJECT, ..) => rejected_from = Some(onset),
            (ACCEPT, ..) => {
                rejected_from.take().into_iter().for_each(|from| mark(from, onset - from, "BAD_rejected".into()))
            }
            (_, 0, 0) => mark(onset, 0.0, table.u16(at).to_string()),
            (_, 0, key) => mark(onset, 0.0, format!("Keyboard {key}")),
            (_, key, _) => mark(onset, 0.0, format!("Keypad {key}")),
        }
    }
    Ok(annotations)
}
