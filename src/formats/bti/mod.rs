//! 4D Neuroimaging (BTi): a file of samples that ends in its header, beside the system's `config`.

mod config;

use super::binary::{Endian::Big, Fields, Number, Scaling};
use super::stored::{Encoding, Order, Stored};
use super::{Format, Input, Source, check_channel_count, damaged, missing_part, source::cut_short};
use crate::problem::Result;
use crate::recording::{Channel, ChannelKind, Recording, positions};
use config::Configured;

const NUMBERS: [Number; 4] = [Number::I16, Number::I32, Number::F32, Number::F64];

/// A file that was cut short has lost its header, and only its name is left to tell it by.
pub(super) const FORMAT: Format = Format {
    name: FORMAT_NAME,
    recognises: |input| {
        header(&input.source).is_some() || ["c,rf", "e,rf"].iter().any(|start| input.place.name().starts_with(start))
    },
    read,
};

pub(super) fn is_config(source: &Source) -> bool {
    config::read(source).is_ok_and(|config| config.channels.iter().any(|channel| channel.point.is_some()))
}

/// The header's offset and its fixed part. The file's last eight bytes point to it; some systems leave their upper half
/// unset.
fn header(source: &Source) -> Option<(u64, Fields)> {
    let pointer = Fields::read(source, source.size().checked_sub(8)?, 8, Big).ok()?.u64(0);
    let low = pointer & 0x7fff_ffff;
    let offset =
        (if source.size().saturating_sub(low) <= 0x7fff_ffff { low } else { pointer }).checked_next_multiple_of(8)?;
    let fields = Fields::read(source, offset, 96, Big).ok()?;
    let is_sound = (1..=4).contains(&fields.u16(8)) && fields.u16(52) > 0 && (1e-6..1.0).contains(&fields.f32(28));
    (offset > 0 && is_sound && fields.u16(0) < 16 && (1..1 << 20).contains(&fields.u32(12))).then_some((offset, fields))
}

pub(super) const FORMAT_NAME: &str = "4D/BTi";

/// The system names a file for its filters: `c,rfDC`, `c,rfhp0.1Hz`, `c,rfhp1.0Hz,lp50Hz`.
fn state_filters(input: &Input) {
    let Some((_, filters)) = input.place.name().split_once(",rf") else { return };
    let cut_off = |filter: &str| filters.split_once(filter)?.1.split_once("Hz")?.0.parse().ok();
    input.state_filters(cut_off("hp").or(filters.starts_with("DC").then_some(0.0)), cut_off("lp"));
}

fn read(input: &Input) -> Result<Recording> {
    let Input { place, source, .. } = input;
    state_filters(input);
    let config = place.beside("config").or_else(|| place.neighbours(|name| name.contains("config")).pop());
    let config = config.map(|config| config.take()).transpose()?;
    let (offset, fixed) =
        header(source).ok_or_else(|| cut_short("samples, before the header that a 4D file ends with"))?;
    let config =
        config::read(&config.ok_or_else(|| missing_part(place, "4D configuration", "config"))?).map_err(|problem| {
            crate::problem::Problem { cause: problem.cause.replace("the file", "its config"), ..problem }
        })?;
    let (number, epochs, count) =
        (NUMBERS[fixed.u16(8) - 1], fixed.u32(12), check_channel_count(fixed.u16(52) as u64)?);
    let rate = f64::from(1.0 / fixed.f32(28) as f32);
    let lengths = Fields::read(source, offset + 96, 56 * epochs as usize, Big)?;
    let listed = Fields::read(source, offset + 96 + 56 * epochs, 104 * count, Big)?;

    let mut entries: Vec<usize> = (0..count).map(|entry| 104 * entry).collect();
    entries.sort_by_key(|&at| listed.i32(at + 64));
    let is_magnes = config.channels.iter().filter(|channel| channel.point.is_some()).count() == 148;
    let helmet = positions::around_centre(&config.channels.iter().map(|channel| channel.point).collect::<Vec<_>>());
    let (mut channels, mut scalings) = (Vec::new(), Vec::new());
    for at in entries {
        let index = config.channels.iter().position(|channel| channel.number == listed.i16(at + 16));
        let index =
            index.ok_or_else(|| damaged("its config, which may be another run's, lacks some of its channels"))?;
        let own = &config.channels[index];
        let mut channel = channel(own, &listed.text(at, 16), rate);
        // That helmet's configurations can misplace a sensor.
        let known = own.name.strip_prefix('A').filter(|_| is_magnes && own.point.is_some());
        channel.position = known.and_then(|number| positions::of_magnes_sensor(number.parse().ok()?)).or(helmet[index]);
        channels.push(channel);
        let gain = if matches!(number, Number::I16 | Number::I32) { own.units_per_bit / own.gain } else { own.gain };
        scalings.push(Scaling::by(listed.f32(at + 20) * gain));
    }
    let mut ends = vec![0];
    (0..epochs as usize).for_each(|epoch| ends.push(ends[epoch] + lengths.u32(56 * epoch)));
    let (mut stored, total) = (Stored::new(scalings), ends[epochs as usize]);
    stored.add(source.span(0, offset), Encoding { number, endian: Big, order: Order::ByTime }, total);
    Ok(Recording {
        warnings: stored.shortfall(total, rate).into_iter().collect(),
        mains: Some(config.mains),
        noise_reduction: config.weights,
        ..Recording::new(FORMAT_NAME, channels, stored.segments(ends, rate), stored)
    })
}

/// An electrode goes by the label that the operator gave it.
fn channel(own: &Configured, label: &str, rate: f64) -> Channel {
    let name = if own.point.is_some() || label.is_empty() { &own.name } else { label };
    match own.kind {
        ChannelKind::Eeg => Channel::new(name, "V", rate),
        ChannelKind::Trigger | ChannelKind::Other => Channel::of_kind(name, own.kind, "", rate),
        _ => Channel::of_kind(name, own.kind, "T", rate),
    }
}
