//! The potential that each dipole makes at a cap's electrodes, interpolated from the template's sites.

use super::tables::{LEAD_FIELD, LeadField};
use crate::numeric::add_scaled;
use crate::numeric::linear::{Matrix, column, solve};
use crate::numeric::rows::mixed;
use crate::recording::positions::{Position, cosine};
use crate::recording::{Channel, caps, labels};

/// So many of the nearest sites make up an electrode.
const NEIGHBOURS: usize = 20;

/// Where each electrode lies on the template. A standard site, or a socket of a known cap, has its own place there. Any
/// other keeps its direction from the centre of the head. `None` if one has no position.
pub fn on_template(electrodes: &[Channel]) -> Option<Vec<Position>> {
    let head = &LEAD_FIELD.head;
    let names = Vec::from_iter(electrodes.iter().map(|own| labels::electrode(&own.name)));
    let in_cap = |(cap, sockets): (&str, Vec<(&str, Position)>)| {
        let placed = |(name, electrode): (&String, &Channel)| {
            let is_its = sockets.iter().any(|(own, position)| own == name && Some(*position) == electrode.position);
            head.caps.get(cap)?.get(name).copied().filter(|_| is_its)
        };
        let all = Vec::from_iter(names.iter().zip(electrodes).map(placed));
        (2 * all.iter().flatten().count() > all.len()).then_some(all)
    };
    let cap = caps::layouts().find_map(in_cap);
    let place = |(row, electrode): (usize, &Channel)| {
        let is_standard = electrode.position == labels::standard_position(&electrode.name);
        let site = head.site_names.iter().position(|own| is_standard && *own == names[row]);
        let own = electrode.position?;
        Some(cap.as_ref().and_then(|cap| cap[row]).or(site.map(|site| head.sites[site])).unwrap_or(own))
    };
    electrodes.iter().enumerate().map(place).collect()
}

/// The nearest sites with their weights, by a cubic spline that goes through each site's value.
fn site_weights(wanted: Position) -> Vec<(usize, f64)> {
    let sites = &LEAD_FIELD.head.sites;
    let mut nearest = Vec::from_iter(0..sites.len());
    nearest.sort_by(|&a, &b| cosine(sites[b], wanted).total_cmp(&cosine(sites[a], wanted)));
    nearest.truncate(NEIGHBOURS);
    // At a place, the cubed distance from each site, and then the terms of a plane.
    let terms = |place: Position| {
        let cubed = |&site: &usize| {
            let apart = [0, 1, 2].map(|axis| place[axis] - sites[site][axis]);
            cosine(apart, apart) * cosine(apart, apart).sqrt()
        };
        Vec::from_iter(nearest.iter().map(cubed).chain([1.0]).chain(place))
    };
    let at_sites = Vec::from_iter(nearest.iter().map(|&site| terms(sites[site])));
    let entry = |a: usize, b: usize| at_sites.get(a.min(b)).map_or(0.0, |terms| terms[a.max(b)]);
    let weights = solve(&Matrix::from_fn(NEIGHBOURS + 4, NEIGHBOURS + 4, entry), &column(&terms(wanted)));
    nearest.iter().copied().zip(weights.col_as_slice(0).iter().copied()).collect()
}

/// In the average reference: for each place, three values for each dipole.
pub fn at(places: &[Position]) -> Vec<Vec<f64>> {
    let LeadField { patterns, weights, .. } = &*LEAD_FIELD;
    let interpolated = |&place: &Position| {
        let mut own = vec![0.0; weights.len()];
        site_weights(place).into_iter().for_each(|(site, weight)| add_scaled(&mut own, weight, &patterns[site]));
        own
    };
    let mut rows = Vec::from_iter(places.iter().map(interpolated));
    let mean = mixed(&rows, &[vec![1.0 / rows.len() as f64; rows.len()]]).remove(0);
    rows.iter_mut().for_each(|row| add_scaled(row, -1.0, &mean));
    mixed(weights, &rows)
}
