//! The Desikan–Killiany parcels, by their names, and the lobes that they make up.

use super::tables::CORTEX;
use crate::recording::{Channel, ChannelKind, MOMENT_UNIT, Unit};

pub const COUNT: usize = 68;

/// Six on the left, then their mirror images.
pub const LOBES: [&str; 12] = [
    "left_frontal",
    "left_insula",
    "left_cingulate",
    "left_temporal",
    "left_parietal",
    "left_occipital",
    "right_frontal",
    "right_insula",
    "right_cingulate",
    "right_temporal",
    "right_parietal",
    "right_occipital",
];
pub const LOBES_ON_A_SIDE: usize = LOBES.len() / 2;

/// Each lobe's parcels from front to back, by FreeSurfer's name and in words. The lobes are FreeSurfer's too.
const BY_LOBE: [&[(&str, &str)]; LOBES_ON_A_SIDE] = [
    &[
        ("frontalpole", "frontal pole"),
        ("medialorbitofrontal", "medial orbitofrontal"),
        ("lateralorbitofrontal", "lateral orbitofrontal"),
        ("rostralmiddlefrontal", "rostral middle frontal"),
        ("parsorbitalis", "pars orbitalis"),
        ("parstriangularis", "pars triangularis"),
        ("superiorfrontal", "superior frontal"),
        ("parsopercularis", "pars opercularis"),
        ("caudalmiddlefrontal", "caudal middle frontal"),
        ("precentral", "precentral"),
        ("paracentral", "paracentral"),
    ],
    &[("insula", "insula")],
    &[
        ("rostralanteriorcingulate", "rostral anterior cingulate"),
        ("caudalanteriorcingulate", "caudal anterior cingulate"),
        ("posteriorcingulate", "posterior cingulate"),
        ("isthmuscingulate", "isthmus of the cingulate"),
    ],
    &[
        ("temporalpole", "temporal pole"),
        ("entorhinal", "entorhinal"),
        ("superiortemporal", "superior temporal"),
        ("transversetemporal", "transverse temporal"),
        ("middletemporal", "middle temporal"),
        ("parahippocampal", "parahippocampal"),
        ("inferiortemporal", "inferior temporal"),
        ("fusiform", "fusiform"),
        ("bankssts", "superior temporal sulcus"),
    ],
    &[
        ("postcentral", "postcentral"),
        ("supramarginal", "supramarginal"),
        ("precuneus", "precuneus"),
        ("superiorparietal", "superior parietal"),
        ("inferiorparietal", "inferior parietal"),
    ],
    &[
        ("lingual", "lingual"),
        ("cuneus", "cuneus"),
        ("pericalcarine", "pericalcarine"),
        ("lateraloccipital", "lateral occipital"),
    ],
];

/// Where a parcel lies among the [`LOBES`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub lobe: usize,
    /// Among that lobe's parcels, from the front.
    pub rank: usize,
}

/// `None` for any name but a parcel's, such as `cuneus-lh`.
pub fn place(name: &str) -> Option<Place> {
    let (parcel, side) = name.rsplit_once('-')?;
    let first = LOBES_ON_A_SIDE * ["lh", "rh"].iter().position(|own| *own == side)?;
    let within = |(lobe, parcels): (usize, &&[(&str, &str)])| {
        Some(Place { lobe: first + lobe, rank: parcels.iter().position(|(own, _)| *own == parcel)? })
    };
    BY_LOBE.iter().enumerate().find_map(within)
}

/// How many parcels one of the [`LOBES`] has.
pub fn size_of(lobe: usize) -> usize {
    BY_LOBE[lobe % LOBES_ON_A_SIDE].len()
}

/// "left lateral occipital" for `lateraloccipital-lh`.
pub fn in_words(name: &str) -> Option<String> {
    let Place { lobe, rank } = place(name)?;
    let side = if lobe < LOBES_ON_A_SIDE { "left" } else { "right" };
    Some(format!("{side} {}", BY_LOBE[lobe % LOBES_ON_A_SIDE][rank].1))
}

/// The 46 connections, as places in [`LOBES`]: within lobes of several parcels, within hemispheres, and between mirror lobes.
pub fn connections() -> impl Iterator<Item = (usize, usize)> {
    crate::recording::regions::connections_among(LOBES_ON_A_SIDE).filter(|&(a, b)| a != b || size_of(a) > 1)
}

/// As MNE names them, such as `cuneus-lh`: the left hemisphere's in alphabetical order, and then the right one's.
pub fn parcel_names() -> Vec<&'static str> {
    CORTEX.parcels.iter().map(|parcel| parcel.name.as_str()).collect()
}

/// Its place among the [`parcel_names`].
pub fn index_of(name: &str) -> Option<usize> {
    place(name).and_then(|_| CORTEX.parcels.iter().position(|parcel| parcel.name == name))
}

/// The parcels as channels, estimated from electrodes like this one.
pub fn channels(electrode: &Channel) -> Vec<Channel> {
    let channel = |parcel: &super::tables::Parcel| Channel {
        name: parcel.name.clone(),
        kind: ChannelKind::Eeg,
        unit: if electrode.unit == Unit::Volt { Unit::Other(MOMENT_UNIT.into()) } else { Unit::Unknown },
        scale: 1.0,
        rate: electrode.rate,
        position: Some(parcel.position),
        is_marked_bad: false,
    };
    CORTEX.parcels.iter().map(channel).collect()
}

/// Whether these are what [`channels`] gives. A file's own channels of such names have no positions.
pub fn are_parcels(channels: &[Channel]) -> bool {
    channels.len() == COUNT && channels.iter().all(|own| own.position.is_some() && place(&own.name).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_parcel_of_the_head_has_a_place_of_its_own_on_its_own_side() {
        let mut places = Vec::new();
        for parcel in &CORTEX.parcels {
            let own = place(&parcel.name).unwrap();
            assert_eq!(own.lobe < LOBES_ON_A_SIDE, parcel.position[1] > 0.0, "{}", parcel.name);
            places.push(own);
        }
        places.sort();
        places.dedup();
        assert_eq!((places.len(), (0..LOBES.len()).map(size_of).sum(), connections().count()), (COUNT, COUNT, 46));
    }
}
