//! A 4D system's configuration: each channel's type, gain and place, and the reference weights.

use super::super::binary::{Endian::Big, Fields};
use super::super::{Source, check_channel_count, damaged};
use crate::problem::Result;
use crate::recording::ChannelKind;
use crate::text;

pub struct Config {
    pub channels: Vec<Configured>,
    pub mains: f64,
    /// The table by which reference channels were subtracted during acquisition.
    pub weights: Option<String>,
}

pub struct Configured {
    pub name: String,
    pub number: i32,
    pub kind: ChannelKind,
    pub gain: f64,
    pub units_per_bit: f64,
    /// In the helmet's own frame: to the nose, to the left, up.
    pub point: Option<[f64; 3]>,
}

pub fn read(source: &Source) -> Result<Config> {
    let fixed = Fields::read(source, 0, 112, Big)?;
    let (count, transforms) = (check_channel_count(fixed.u16(58) as u64)?, fixed.u16(68) as u64);
    let to_head = Fields::read(source, 112, if transforms > 0 { 128 } else { 0 }, Big)?;
    let (mut at, mut weights) = (112 + 128 * transforms, None);
    for _ in 0..fixed.u16(70) {
        let block = Fields::read(source, at, 104, Big)?;
        if block.text(4, 20) == "B_weights_used" {
            weights =
                weights_used(&Fields { bytes: source.span(at + 104, block.u32(64)).small("weights")?, endian: Big });
        }
        at = (at + 104 + block.u32(64)).next_multiple_of(8);
    }
    let mut channels = Vec::new();
    for _ in 0..count {
        let (common, device) =
            (Fields::read(source, at, 96, Big)?, Fields { bytes: source.up_to(at + 96, 216)?, endian: Big });
        let loops = device.u16(178) as u64;
        let (kind, device_bytes) = match common.u16(18) {
            1 => (if loops > 1 { ChannelKind::Gradiometer } else { ChannelKind::Magnetometer }, 216 + 104 * loops),
            2 => (ChannelKind::Eeg, 208),
            3 => (ChannelKind::MegReference, 216 + 104 * loops),
            5 => (ChannelKind::Trigger, 80),
            4 | 6 | 7 => (ChannelKind::Other, 80),
            8 => (ChannelKind::Other, 72),
            other => return Err(damaged(&format!("its config has a channel of the unknown type {other}"))),
        };
        let in_head = [3, 7, 11].map(|entry| device.f64(48 + 8 * entry));
        channels.push(Configured {
            name: common.text(0, 16),
            number: common.i16(16),
            kind,
            gain: common.f32(24),
            units_per_bit: common.f32(28),
            point: (common.u16(18) == 1).then(|| if transforms > 0 { undone(&to_head, in_head) } else { in_head }),
        });
        at += 96 + device_bytes;
    }
    Ok(Config { channels, mains: fixed.u16(56) as f64, weights })
}

/// The inverse of a rigid transform, given row by row.
fn undone(transform: &Fields, point: [f64; 3]) -> [f64; 3] {
    let entry = |row: usize, column: usize| transform.f64(8 * (4 * row + column));
    [0, 1, 2].map(|column| (0..3).map(|row| entry(row, column) * (point[row] - entry(row, 3))).sum())
}

/// `None` if every digital weight is zero.
fn weights_used(table: &Fields) -> Option<String> {
    let (row_bytes, sensors) = (table.u32(4), table.u32(8));
    let (references, first, row_bytes) = match table.i32(0) {
        2 => (table.u32(128), 204 + 16 * (sensors + table.u32(124) + table.u32(128)), 4 * table.u32(128)),
        // The older table ends in rows of three analogue weights, padding, and the digital weights.
        _ => (
            (row_bytes / 4).checked_sub(2)?,
            (table.bytes.len() as u64).checked_sub(row_bytes * sensors)? + 8,
            row_bytes,
        ),
    };
    let rows = table
        .bytes
        .get(usize::try_from(first).ok()?..)?
        .chunks(row_bytes.clamp(1, 1 << 20) as usize)
        .take(sensors as usize);
    let is_used = rows.flat_map(|row| row.iter().take(4 * references.min(1 << 18) as usize)).any(|&byte| byte != 0);
    is_used.then(|| format!("4D weights {} on {references} reference channels", text::quoted(&table.text(12, 32))))
}
