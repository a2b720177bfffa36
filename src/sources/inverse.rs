//! eLORETA for one set of electrodes, gathered by parcel.

use super::tables::LEAD_FIELD;
use super::{MOST_ELECTRODES, eloreta, lead_field, parcels};
use crate::numeric::linear::{Matrix, column, eigenpairs};
use crate::numeric::{dot, mean};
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
    /// Both have a row for each electrode, and three columns for each dipole.
    field: Matrix<f64>,
    kernel: Matrix<f64>,
    /// For each parcel, the weights of the electrodes' [`products`] that give its power.
    forms: Vec<Vec<f64>>,
}

thread_local! {
    /// A cohort's recordings nearly always have the same cap.
    static LAST: RefCell<Option<Rc<Inverse>>> = const { RefCell::new(None) };
}

/// The dot product of each row with itself and with each one before it.
pub(crate) fn products(rows: &[&[f64]]) -> Vec<f64> {
    (0..rows.len()).flat_map(|a| (0..=a).map(move |b| dot(rows[a], rows[b]))).collect()
}

/// The columns of a parcel's dipoles.
fn columns_of(parcel: usize) -> Range<usize> {
    let before = |parcel: usize| 3 * LEAD_FIELD.head.dipoles.partition_point(|dipole| dipole.parcel < parcel);
    before(parcel)..before(parcel + 1)
}

/// The [`products`] of the rows, within a parcel's columns.
fn products_within(matrix: &Matrix<f64>, parcel: usize) -> Vec<f64> {
    let rows = (0..matrix.nrows()).map(|row| Vec::from_iter(columns_of(parcel).map(|column| matrix[(row, column)])));
    products(&Vec::from_iter(Vec::from_iter(rows).iter().map(Vec::as_slice)))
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
        places_of(electrodes).map(Self::at)
    }

    /// As [`Self::new`], sparing the work if the last one was for the same cap.
    pub(crate) fn shared(electrodes: &[Channel]) -> Result<Rc<Self>> {
        let places = places_of(electrodes)?;
        Ok(LAST.with_borrow_mut(|last| match last {
            Some(inverse) if inverse.places == places => inverse.clone(),
            _ => last.insert(Rc::new(Self::at(places))).clone(),
        }))
    }

    fn at(places: Vec<Position>) -> Self {
        let field = lead_field::at(&places);
        let kernel = eloreta::kernel(&field);
        let form = |parcel: usize| {
            // A product of two different electrodes stands for both of their orders.
            let orders = (0..places.len()).flat_map(|a| (0..=a).map(move |b| if a == b { 1.0 } else { 2.0 }));
            let dipoles = (columns_of(parcel).len() / 3) as f64;
            products_within(&kernel, parcel).iter().zip(orders).map(|(own, orders)| own * orders / dipoles).collect()
        };
        Self { forms: (0..parcels::COUNT).map(form).collect(), places, field, kernel }
    }

    /// For each dipole in turn, pointing right, forward and up: its potential at each electrode, in volts per
    /// ampere-metre and in the average reference.
    pub fn lead_field(&self) -> Vec<&[f64]> {
        (0..self.field.ncols()).map(|column| self.field.col_as_slice(column)).collect()
    }

    /// In the order of the [lead field](Self::lead_field): the weights of the electrodes that give each current.
    pub fn operator(&self) -> Vec<&[f64]> {
        (0..self.kernel.ncols()).map(|column| self.kernel.col_as_slice(column)).collect()
    }

    /// For each parcel, the squared size of the current, averaged over its dipoles and over time.
    ///
    /// # Panics
    /// Unless the `signals` are equally long, and one for each electrode.
    pub fn parcel_powers(&self, signals: &[Vec<f64>]) -> Vec<f64> {
        assert!(signals.len() == self.places.len() && signals.iter().all(|own| own.len() == signals[0].len()));
        let sums = products(&Vec::from_iter(signals.iter().map(Vec::as_slice)));
        (0..parcels::COUNT).map(|parcel| self.power(parcel, &sums) / signals[0].len() as f64).collect()
    }

    /// From the electrodes' [`products`].
    pub(crate) fn power(&self, parcel: usize, products: &[f64]) -> f64 {
        dot(&self.forms[parcel], products).max(0.0)
    }

    /// For each parcel, the share of its estimated power that comes from each, if all dipoles are equally active and
    /// independent. A parcel's shares sum to 1.
    pub fn leakage(&self) -> Vec<Vec<f64>> {
        let on_scalp = Vec::from_iter((0..parcels::COUNT).map(|source| products_within(&self.field, source)));
        let shares = |parcel: usize| {
            let powers = Vec::from_iter(on_scalp.iter().map(|own| self.power(parcel, own)));
            let total = mean(&powers) * powers.len() as f64;
            powers.into_iter().map(|power| power / total).collect()
        };
        (0..parcels::COUNT).map(shares).collect()
    }

    /// For each parcel, the weights of the electrodes that give the first principal component of its dipoles, scaled to
    /// their mean power. It is positive for a current that flows, on the whole, out of the cortex.
    pub(crate) fn time_course_weights(&self, covariance: &Matrix<f64>) -> Vec<Vec<f64>> {
        let weights = |parcel: usize| {
            let columns = columns_of(parcel);
            let own = self.kernel.subcols(columns.start, columns.len());
            let components = eigenpairs(&(own.transpose() * (covariance * own)));
            let Some((first, direction)) = components.first().filter(|(first, _)| *first > 0.0) else {
                return vec![0.0; self.places.len()];
            };
            let dipoles = &LEAD_FIELD.head.dipoles[columns.start / 3..columns.end / 3];
            let outwards = dot(direction, &Vec::from_iter(dipoles.iter().flat_map(|dipole| dipole.normal)));
            let power = components.iter().map(|(variance, _)| variance).sum::<f64>() / dipoles.len() as f64;
            let scale = (power / first).sqrt().copysign(outwards);
            (own * column(direction)).col_as_slice(0).iter().map(|weight| weight * scale).collect()
        };
        (0..parcels::COUNT).map(weights).collect()
    }
}
