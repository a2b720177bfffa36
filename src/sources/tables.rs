//! The template head, as `cargo xtask head` derives it. Each of its two tables is unpacked when it is first used.

use crate::recording::positions::Position;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Deserialize)]
pub struct Cortex {
    pub parcels: Vec<Parcel>,
    /// Of each view, in the units of its outlines.
    pub size: (f64, f64),
    /// The left and the right hemisphere from the side, and then both from the middle.
    pub views: Vec<View>,
}

#[derive(Deserialize)]
pub struct Parcel {
    pub name: String,
    /// The direction of its middle.
    pub position: Position,
    /// The parcels that it shares a border with.
    pub neighbours: Vec<usize>,
}

/// Its outlines are the data of SVG paths.
#[derive(Deserialize)]
pub struct View {
    pub outline: String,
    pub parcels: Vec<Patch>,
    /// From the lightest and widest to the darkest.
    pub shadows: Vec<String>,
}

/// What one view shows of a parcel.
#[derive(Deserialize)]
pub struct Patch {
    pub parcel: usize,
    pub path: String,
    /// Of the largest circle within it, whose radius is the `room`.
    pub centre: (f64, f64),
    pub room: u32,
}

#[derive(Deserialize)]
pub struct Head {
    /// The 10–5 sites, and then some on the face and the neck.
    pub sites: Vec<Position>,
    /// Of the first sites, in lower case.
    pub site_names: Vec<String>,
    /// By cap and socket: where its electrodes lie on this head, when their nasions and ears are aligned.
    pub caps: HashMap<String, HashMap<String, Position>>,
    /// Parcel by parcel.
    pub dipoles: Vec<Dipole>,
}

#[derive(Deserialize)]
pub struct Dipole {
    pub parcel: usize,
    /// To the right, to the front and up, as in MNI space. Its three orientations follow the same axes.
    pub millimetres: [f64; 3],
    /// Out of the cortex.
    pub normal: [f64; 3],
    gain: f64,
}

/// The lead field at the head's sites is `patterns` times `weights`, in volts per ampere-metre.
pub struct LeadField {
    pub head: Head,
    /// By site, then by pattern.
    pub patterns: Vec<Vec<f64>>,
    /// For each pattern, three for each dipole.
    pub weights: Vec<Vec<f64>>,
}

/// A table is a line of JSON, and then any numbers.
fn unpacked<T: DeserializeOwned>(packed: &[u8]) -> (T, Vec<u8>) {
    let mut bytes = miniz_oxide::inflate::decompress_to_vec_zlib(packed).expect("the tables are built in");
    let numbers = bytes.split_off(memchr::memchr(b'\n', &bytes).map_or(bytes.len(), |end| end + 1));
    (serde_json::from_slice(&bytes).expect("the tables are built in"), numbers)
}

pub static CORTEX: LazyLock<Cortex> = LazyLock::new(|| unpacked(include_bytes!("cortex.bin")).0);

pub static LEAD_FIELD: LazyLock<LeadField> = LazyLock::new(|| {
    let (head, bytes): (Head, _) = unpacked(include_bytes!("lead_field.bin"));
    // All the low bytes come before the high ones, and the lowest bit is the sign.
    let (low, high) = bytes.split_at(bytes.len() / 2);
    let number = |index: usize| {
        let unsigned = i32::from(u16::from_le_bytes([low[index], high[index]]));
        f64::from((unsigned >> 1) ^ -(unsigned & 1))
    };
    let (sites, columns) = (head.sites.len(), 3 * head.dipoles.len());
    let count = low.len() / (sites + columns);
    let weight = |pattern: usize, column: usize| {
        number(count * sites + pattern * columns + column) * head.dipoles[column / 3].gain
    };
    let weights = (0..count).map(|pattern| (0..columns).map(|column| weight(pattern, column)).collect()).collect();
    let patterns = (0..sites).map(|site| (0..count).map(|pattern| number(pattern * sites + site)).collect()).collect();
    LeadField { head, patterns, weights }
});
