//! eLORETA for one set of electrodes, gathered by parcel.

use super::tables::LEAD_FIELD;
use super::{MOST_ELECTRODES, eloreta, lead_field, parcels};
use crate::numeric::dot;
use crate::numeric::linear::{Matrix, eigenpairs};
use crate::numeric::rows::{dots, lower_dots, lower_place, mixed};
use crate::problem::{Problem, Result};
use crate::recording::Channel;
use crate::recording::positions::Position;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

/// With fewer, a dipole's three orientations could hardly be told apart.
const FEWEST_TO_INVERT: usize = 8;

/// From the potentials at some electrodes, in any common reference, to the currents of the template's dipoles.
pub struct Inverse {
    places: Vec<Position>,
    /// Both have, for each electrode, three values for each dipole.
    field: Vec<Vec<f64>>,
    kernel: Vec<Vec<f64>>,
    /// For each parcel, the weights of the electrodes' [`lower_dots`] that give its power.
    forms: Vec<Vec<f64>>,
}

thread_local! {
    /// A cohort's recordings nearly always have the same cap.
    static LAST: RefCell<Option<Rc<Inverse>>> = const { RefCell::new(None) };
}

/// The columns of a parcel's dipoles.
fn columns_of(parcel: usize) -> Range<usize> {
    let before = |parcel: usize| 3 * LEAD_FIELD.head.dipoles.partition_point(|dipole| dipole.parcel < parcel);
    before(parcel)..before(parcel + 1)
}

/// The part of each row that is of a parcel's dipoles.
fn within(rows: &[Vec<f64>], parcel: usize) -> Vec<&[f64]> {
    let columns = columns_of(parcel);
    rows.iter().map(|row| &row[columns.clone()]).collect()
}

fn places_of(electrodes: &[Channel]) -> Result<Vec<Position>> {
    if !(FEWEST_TO_INVERT..=MOST_ELECTRODES).contains(&electrodes.len()) {
        return Err(Problem::new(
            format!("sources cannot be estimated from {}", crate::text::count(electrodes.len(), "good electrode")),
            format!("Keep {FEWEST_TO_INVERT} to {MOST_ELECTRODES} of its electrodes, or analyse it without sources."),
        ));
    }
    lead_field::on_template(electrodes).ok_or_else(|| {
        Problem::new("sources need every electrode's position", "Give their names or a .ced or .locs file.")
    })
}

impl Inverse {
    /// Every one of the `electrodes` needs a position.
    pub fn new(electrodes: &[Channel]) -> Result<Self> {
        Self::at(places_of(electrodes)?)
    }

    /// As [`Self::new`], sparing the work if the last one was for the same cap.
    pub(crate) fn shared(electrodes: &[Channel]) -> Result<Rc<Self>> {
        let places = places_of(electrodes)?;
        LAST.with_borrow_mut(|last| match last {
            Some(inverse) if inverse.places == places => Ok(inverse.clone()),
            _ => Ok(last.insert(Rc::new(Self::at(places)?)).clone()),
        })
    }

    fn at(places: Vec<Position>) -> Result<Self> {
        let field = lead_field::at(&places);
        let distinct = (0..places.len()).filter(|&own| !places[..own].contains(&places[own])).count();
        let kernel = (distinct >= FEWEST_TO_INVERT).then(|| eloreta::kernel(&field)).flatten().ok_or_else(|| {
            Problem::new("its electrodes' positions lie too close together for sources", "Give a .ced or .locs file.")
        })?;
        let form = |parcel: usize| {
            let own = within(&kernel, parcel);
            // A product of two different electrodes stands for both of their orders.
            let orders = (0..own.len()).flat_map(|a| (0..=a).map(move |b| if a == b { 1.0 } else { 2.0 }));
            let dipoles = (own[0].len() / 3) as f64;
            lower_dots(&own, &own).iter().zip(orders).map(|(product, orders)| product * orders / dipoles).collect()
        };
        Ok(Self { forms: (0..parcels::COUNT).map(form).collect(), places, field, kernel })
    }

    /// For each electrode, its potential from each dipole in turn, pointing right, forward and up. It is in volts per
    /// ampere-metre, and in the average reference.
    pub fn lead_field(&self) -> &[Vec<f64>] {
        &self.field
    }

    /// For each electrode, its weight in each of the [lead field](Self::lead_field)'s currents.
    pub fn operator(&self) -> &[Vec<f64>] {
        &self.kernel
    }

    /// For each parcel, the squared size of the current, averaged over its dipoles and over time.
    ///
    /// # Panics
    /// Unless the `signals` are equally long, and one for each electrode.
    pub fn parcel_powers(&self, signals: &[Vec<f64>]) -> Vec<f64> {
        assert!(signals.len() == self.places.len() && signals.iter().all(|own| own.len() == signals[0].len()));
        let sums = self.powers(0..parcels::COUNT, &[lower_dots(signals, signals)]);
        sums.iter().map(|own| own[0] / signals[0].len() as f64).collect()
    }

    /// For each of the parcels, its power from each of several sets of the electrodes' [`lower_dots`].
    pub(crate) fn powers(&self, parcels: Range<usize>, products: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut powers = dots(&self.forms[parcels], products);
        // Rounding can take a power of nothing below zero.
        powers.iter_mut().flatten().for_each(|power| *power = power.max(0.0));
        powers
    }

    /// For each parcel, the share of its estimated power that comes from each, if all dipoles are equally active and
    /// independent. A parcel's shares sum to 1.
    pub fn leakage(&self) -> Vec<Vec<f64>> {
        let on_scalp = (0..parcels::COUNT).map(|source| within(&self.field, source)).map(|own| lower_dots(&own, &own));
        let shares = |powers: Vec<f64>| {
            let total: f64 = powers.iter().sum();
            powers.into_iter().map(|power| power / total).collect()
        };
        self.powers(0..parcels::COUNT, &Vec::from_iter(on_scalp)).into_iter().map(shares).collect()
    }

    /// The weights of the electrodes that give the first principal component of a parcel's dipoles, scaled to their mean
    /// power. It is positive for a current that flows, on the whole, out of the cortex.
    pub(crate) fn time_course_weights(&self, parcel: usize, covariance: &[Vec<f64>]) -> Vec<f64> {
        let (columns, own) = (columns_of(parcel), within(&self.kernel, parcel));
        let currents =
            Vec::from_iter((0..columns.len()).map(|column| Vec::from_iter(own.iter().map(|row| row[column]))));
        let products = lower_dots(&mixed(covariance, &currents), &currents);
        let components = eigenpairs(&Matrix::from_fn(columns.len(), columns.len(), |a, b| products[lower_place(a, b)]));
        let Some((first, direction)) = components.first().filter(|(first, _)| *first > 0.0) else {
            return vec![0.0; own.len()];
        };
        let dipoles = &LEAD_FIELD.head.dipoles[columns.start / 3..columns.end / 3];
        let outwards = dot(direction, &Vec::from_iter(dipoles.iter().flat_map(|dipole| dipole.normal)));
        let power = components.iter().map(|(variance, _)| variance).sum::<f64>() / dipoles.len() as f64;
        let scale = (power / first).sqrt().copysign(outwards);
        own.iter().map(|row| scale * dot(row, direction)).collect()
    }
}
