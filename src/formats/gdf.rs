//! The General Data Format for biosignals, versions 1 and 2 (Schlögl 2006).

use super::binary::{Endian::Little, Fields, Number, Scaling};
use super::records::{Records, Slot};
use super::{Format, Input, MAX_ANNOTATIONS, Source, breaks, check_channel_count, damaged, source::cut_short};
use crate::problem::{Result, warning};
use crate::recording::{Annotation, Channel, Recording, Segment};

pub(super) const FORMAT: Format = Format { name: "GDF", recognises: |input| input.head.starts_with(b"GDF "), read };

/// The event code for the start of a new segment, after a break.
const NEW_SEGMENT: usize = 0x7ffe;

fn read(input: &Input) -> Result<Recording> {
    let source = &input.source;
    let fixed = Fields::read(source, 0, 256, Little)?;
    let version: f64 = fixed.text(4, 4).parse().map_err(|_| damaged("its version is no number"))?;
    let is_old = version < 1.9;
    let count = check_channel_count(if is_old { fixed.u32(252) } else { fixed.u16(252) as u64 })?;
    let data_offset = if is_old { fixed.u64(184) } else { 256 * fixed.u16(184) as u64 };
    let seconds = if version < 2.21 { fixed.u32(244) as f64 / fixed.u32(248) as f64 } else { fixed.f64(244) };
    let described = Fields::read(source, 256, count * 256, Little)?;

    let (mut channels, mut slots, mut record_bytes) = (Vec::new(), Vec::new(), 0);
    for index in 0..count {
        // Each field is given for every signal before the next field starts.
        let at = |start: usize, width: usize| start * count + index * width;
        let stored = [120, 128]
            .map(|start| if is_old { described.u64(at(start, 8)) as i64 as f64 } else { described.f64(at(start, 8)) });
        let scaling = Scaling::between(stored, [104, 112].map(|start| described.f64(at(start, 8))));
        let unit = match (is_old, described.u16(at(102, 2))) {
            _ if scaling.is_none() => String::new(),
            (true, _) => described.text(at(96, 8), 8),
            (_, code) => unit(code).map_or_else(|| described.text(at(96, 6), 6), str::to_owned),
        };
        let slot =
            Slot::next(&mut record_bytes, number(described.u32(at(220, 4)))?, described.u32(at(216, 4)), scaling)?;
        if slot.samples > 0 {
            let channel = Channel::new(&described.text(at(0, 16), 16), &unit, slot.samples as f64 / seconds);
            let [low_pass, high_pass] = [204, 208].map(|start| described.f32(at(start, 4)));
            // Writers that know no filters leave both at zero.
            if !is_old && channel.kind.is_brain() && (low_pass, high_pass) != (0.0, 0.0) {
                input.state_filters(Some(high_pass), Some(low_pass));
            }
            channels.push(channel);
            slots.push(slot);
        }
    }
    let data = source.span(data_offset, u64::MAX);
    let (listed, held) = (fixed.u64(236), data.size().checked_div(record_bytes as u64).unwrap_or(0));
    let records = listed.min(held);
    if records == 0 {
        return Err(cut_short("first record"));
    }
    let table = data.span(records * record_bytes as u64, if listed <= held { u64::MAX } else { 0 });
    let segment = Segment { onset: 0.0, seconds: records as f64 * seconds };
    let mut recording = Recording::new("GDF", channels, vec![segment], Records { source: data, record_bytes, slots });
    recording.annotations = events(&table, version, recording.rate())?;
    recording.warnings.extend((listed > held).then(|| {
        warning!("the header lists {} records but the file holds {held}. Read those. If the copy was interrupted, copy it again.", listed as i64)
    }));
    recording.note_identifying([("patient", fixed.text(8, 66)), ("recording", fixed.text(88, 64))]);
    Ok(recording)
}

/// The codes of ISO/IEEE 11073.
fn unit(code: usize) -> Option<&'static str> {
    [(4256, "V"), (4274, "mV"), (4275, "uV"), (4276, "nV")]
        .iter()
        .find(|(known, _)| *known == code)
        .map(|(_, unit)| *unit)
}

fn number(code: u64) -> Result<Number> {
    use Number::*;
    match code {
        1..=8 => Ok([I8, U8, I16, U16, I32, U32, I64, U64][code as usize - 1]),
        16 => Ok(F32),
        17 => Ok(F64),
        279 => Ok(I24),
        _ => Err(damaged(&format!("a channel has the unknown number type {code}"))),
    }
}

fn events(table: &Source, version: f64, sampling_rate: f64) -> Result<Vec<Annotation>> {
    let table = Fields { bytes: table.up_to(0, 8 + 12 * MAX_ANNOTATIONS)?, endian: Little };
    let (count, rate) = match version < 1.94 {
        true => (table.u32(4), (table.u32(0) >> 8) as f64),
        false => (table.u32(0) >> 8, table.f32(4)),
    };
    let (has_durations, rate) = (table.u8(0) & 2 != 0, if rate > 0.0 { rate } else { sampling_rate });
    let count = if 8 + 6 * count <= table.bytes.len() as u64 { count as usize } else { 0 };
    let event = |index: usize| Annotation {
        onset: (table.u32(8 + 4 * index) as f64 - 1.0) / rate,
        duration: if has_durations { table.u32(8 + 8 * count + 4 * index) as f64 / rate } else { 0.0 },
        label: match table.u16(8 + 4 * count + 2 * index) {
            NEW_SEGMENT => breaks::BOUNDARY.into(),
            code => code.to_string(),
        },
    };
    Ok((0..count).map(event).collect())
}
