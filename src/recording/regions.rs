//! The studies' sensor groups, drawn from positions.

use super::positions::Position;

pub const FIVE: [&str; 5] = ["anterior", "central", "posterior", "left_lateral", "right_lateral"];

/// Four on the left, then their mirror images.
pub const EIGHT: [&str; 8] = [
    "left_anterior",
    "left_central",
    "left_lateral",
    "left_posterior",
    "right_anterior",
    "right_central",
    "right_lateral",
    "right_posterior",
];

/// Between C3 and C5, and just inside F7 and P7.
const LATERAL_FROM: f64 = 0.76;
/// Between the FC and F rows, and between CP and P.
const CENTRAL_WITHIN: f64 = 0.45;
pub(crate) const MIDLINE_WITHIN: f64 = 0.04;

pub fn of_five([x, y, _]: Position) -> &'static str {
    match () {
        _ if y > LATERAL_FROM => "left_lateral",
        _ if y < -LATERAL_FROM => "right_lateral",
        _ if x > CENTRAL_WITHIN => "anterior",
        _ if x < -CENTRAL_WITHIN => "posterior",
        _ => "central",
    }
}

/// `None` on the midline.
pub fn of_eight(position: Position) -> Option<&'static str> {
    let side = if position[1] > 0.0 { &EIGHT[..4] } else { &EIGHT[4..] };
    let part = of_five(position);
    side.iter().copied().find(|name| name.ends_with(part)).filter(|_| position[1].abs() > MIDLINE_WITHIN)
}

/// The 24 connections, as places in [`EIGHT`]: within regions, within hemispheres, and between mirror regions.
pub fn connections() -> impl Iterator<Item = (usize, usize)> {
    connections_among(EIGHT.len() / 2)
}

/// As [`connections`], for so many regions on each side.
pub(crate) fn connections_among(side: usize) -> impl Iterator<Item = (usize, usize)> {
    let pairs = (0..2 * side).flat_map(move |a| (a..2 * side).map(move |b| (a, b)));
    pairs.filter(move |&(a, b)| a / side == b / side || b == a + side)
}

pub fn connection_name((a, b): (usize, usize)) -> String {
    format!("{}-{}", EIGHT[a], EIGHT[b])
}

#[cfg(test)]
mod tests {
    use super::super::positions::of_electrode;
    use super::*;

    #[test]
    fn the_ten_twenty_cap_falls_into_the_studies_regions() {
        let members = ["fp1 fp2 f3 fz f4", "c3 cz c4", "p3 pz p4 o1 o2", "f7 t7 p7 t3 t5", "f8 t8 p8 t4 t6"];
        for (region, sites) in FIVE.into_iter().zip(members) {
            for site in sites.split(' ') {
                assert_eq!(of_five(of_electrode(site).unwrap()), region, "{site}");
            }
        }
    }

    #[test]
    fn midline_sensors_belong_to_none_of_the_eight() {
        let regions = ["fz", "cz", "oz", "c4", "fp1", "t7"].map(|site| of_eight(of_electrode(site).unwrap()));
        assert_eq!(regions, [None, None, None, Some("right_central"), Some("left_anterior"), Some("left_lateral")]);
        assert_eq!(connections().count(), 24);
    }
}
