//! KIT, Yokogawa and Ricoh `.sqd` and `.con` files: a directory of offsets to each kind of fact.

use super::binary::{Endian::Little, Fields, Number, Scaling};
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, check_channel_count, damaged};
use crate::problem::{Problem, Result};
use crate::recording::{Channel, ChannelKind, Recording, positions};

/// Places in the directory.
const SYSTEM: usize = 1;
const CHANNELS: usize = 4;
const SENSITIVITIES: usize = 5;
const AMPLIFIER: usize = 7;
const ACQUISITION: usize = 8;
const SAMPLES: usize = 9;
const GAINS: [f64; 8] = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0];

pub(super) const FORMAT: Format =
    Format { name: "KIT", recognises: |input| input.head.starts_with(b"\0\0\0\0\x10\0\0\0\x20\0\0\0"), read };

fn read(Input { source, .. }: &Input) -> Result<Recording> {
    let directory = Fields::read(source, 0, 16 * (SAMPLES + 1), Little)?;
    let entry = |place: usize, length: usize| Fields::read(source, directory.u32(16 * place), length, Little);
    let (system, acquisition) = (entry(SYSTEM, 744)?, entry(ACQUISITION, 28)?);
    let (version, count, rate) =
        ((system.i32(0), system.i32(4)), check_channel_count(system.u32(268))?, acquisition.f64(4));
    if version < (2, 3) {
        return Err(Problem::new(
            "this KIT file is older than version 2.3, and does not state its scale",
            "Export it again from MEG160.",
        ));
    }
    if acquisition.i32(0) != 1 && acquisition.i32(0) != 3 {
        return Err(Problem::new(
            "this KIT file holds an average or markers, not a recording",
            "Open the file that it was made from.",
        ));
    }
    let (range, at) = if version == (2, 3) { (f64::from(system.i32(716)), 720) } else { (system.f64(716), 724) };
    let (number, bits) = match (system.i32(at + 4), system.i32(at + 8)) {
        (16, bits @ 1..=16) => (Number::I16, bits),
        (32, bits @ 1..=32) => (Number::I32, bits),
        _ => return Err(damaged("its converter has an impossible number of bits")),
    };
    let volts = range / libm::exp2(bits.into());
    let (settings, stages) = (
        entry(AMPLIFIER, 4)?.u32(0),
        if system.i32(564) >= 100 { &[(12, 7), (24, 7), (28, 7)][..] } else { &[(11, 3), (0, 7)] },
    );
    let gain: f64 = stages.iter().map(|(shift, mask)| GAINS[(settings >> shift & mask) as usize]).product();

    let sensitivities = entry(SENSITIVITIES, 16 * count)?;
    let (mut channels, mut scalings, mut points) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..count {
        let own = Fields::read(
            source,
            directory.u32(16 * CHANNELS) + index as u64 * directory.u32(16 * CHANNELS + 4),
            72,
            Little,
        )?;
        let named = |name: String, kind: &str| {
            if name.is_empty() || name == kind { format!("{kind} {:03}", index + 1) } else { name }
        };
        let teslas = volts / gain * sensitivities.f64(16 * index + 8);
        let sensor = |kind, name: String| (Channel::of_kind(&named(name, "MEG"), kind, "T", rate), teslas);
        let electric = |at: usize| {
            Some(own.f64(at) / libm::exp2(f64::from(bits - 14))).filter(|gain| *gain != 0.0).unwrap_or(volts)
        };
        let (channel, scale) = match own.i32(0) {
            1 => sensor(ChannelKind::Magnetometer, own.text(60, 6)),
            2 => sensor(ChannelKind::Gradiometer, own.text(60, 6)),
            3 | 4 => sensor(ChannelKind::Gradiometer, String::new()),
            0x101..=0x104 => sensor(ChannelKind::MegReference, String::new()),
            -1 => (Channel::of_kind(&named(own.text(12, 32), "TRIGGER"), ChannelKind::Trigger, "V", rate), volts),
            -2 => (Channel::new(&named(own.text(12, 8), "EEG"), "V", rate), electric(26)),
            -3 => (Channel::of_kind(&named(own.text(12, 32), "ECG"), ChannelKind::Ecg, "V", rate), electric(52)),
            _ => (Channel::of_kind(&named(String::new(), "MISC"), ChannelKind::Other, "V", rate), volts),
        };
        points.push((1..=4).contains(&own.i32(0)).then(|| [4, 12, 20].map(|at| own.f64(at))));
        channels.push(channel);
        scalings.push(Scaling::by(scale));
    }
    positions::give(&mut channels, &points);

    let (length, epochs) =
        if acquisition.i32(0) == 1 { (acquisition.u32(16), 1) } else { (acquisition.u32(12), acquisition.u32(24)) };
    let mut stored = Stored::new(scalings);
    stored.add(
        source.span(directory.u32(16 * SAMPLES), u64::MAX),
        Encoding { number, endian: Little, order: Order::ByTime },
        length * epochs,
    );
    let warnings = stored.shortfall(length * epochs, rate).into_iter().collect();
    let segments = stored.segments((0..stored.count()).step_by(length.max(1) as usize), rate);
    let mut recording = Recording { warnings, ..Recording::new("KIT", channels, segments, stored) };
    recording.note_identifying([("comment", system.text(272, 256))]);
    Ok(recording)
}
