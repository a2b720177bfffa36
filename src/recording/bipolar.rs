//! Bipolar derivations: one electrode less another.

use super::positions::{self, Position};
use super::{Channel, labels};

/// The longitudinal montage, from front to back.
pub const DOUBLE_BANANA: [&[&str]; 5] = [
    &["fp1", "f7", "t7", "p7", "o1"],
    &["fp2", "f8", "t8", "p8", "o2"],
    &["fp1", "f3", "c3", "p3", "o1"],
    &["fp2", "f4", "c4", "p4", "o2"],
    &["fz", "cz", "pz"],
];

/// The indices of the two electrodes of each derivation that these channels allow.
pub fn double_banana(channels: &[Channel]) -> Vec<[usize; 2]> {
    let is_chain = labels::is_bipolar(channels);
    let is_electrode = |own: &Channel| own.position.is_some() && !(is_chain && labels::is_between_sites(&own.name));
    let find = |site: &str| channels.iter().position(|own| is_electrode(own) && labels::electrode(&own.name) == site);
    let links = DOUBLE_BANANA.iter().flat_map(|chain| chain.windows(2));
    links
        .filter_map(|link| Some([find(link[0])?, find(link[1])?]))
        .filter(|&[a, b]| channels[a].rate == channels[b].rate)
        .collect()
}

/// `first` less `second`, lying halfway between them.
pub fn derivation(name: String, first: &Channel, second: &Channel) -> Channel {
    Channel {
        name,
        position: first.position.zip(second.position).and_then(midpoint),
        is_marked_bad: first.is_marked_bad || second.is_marked_bad,
        ..first.clone()
    }
}

/// Halfway between the two sites of a label such as `Fp1-F7`.
pub fn position_by_label(label: &str) -> Option<Position> {
    let (first, second) = labels::electrodes(label);
    midpoint((positions::of_electrode(&first)?, positions::of_electrode(&second?)?))
}

fn midpoint((first, second): (Position, Position)) -> Option<Position> {
    positions::direction([0, 1, 2].map(|axis| first[axis] + second[axis]))
}
