//! The core for Python. The package around this module checks the arguments and gives the results their shapes.

use entrospect::formats::{self, Source};
use entrospect::measures::MEASURES;
use entrospect::problem::Problem;
use entrospect::recording::Samples;
use entrospect::study::arrays::{self, Values};
use numpy::ndarray::{Axis, s};
use numpy::{IntoPyArray, PyArray1, PyArray3, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::borrow::Cow;
use std::ffi::OsString;
use std::ops::Range;

type Outputs<'py> = Vec<(String, Bound<'py, PyArray1<f64>>)>;

fn refusal(problem: impl ToString) -> PyErr {
    PyValueError::new_err(problem.to_string())
}

fn outputs(python: Python, values: Result<Values, Problem>) -> PyResult<Outputs> {
    Ok(values.map_err(refusal)?.into_iter().map(|(name, values)| (name, values.into_pyarray(python))).collect())
}

/// An array of epochs by channels by times, which stays where it lies. The GIL is held only while a block is read.
struct Borrowed(Py<PyArray3<f64>>, [usize; 3]);

impl Samples for Borrowed {
    fn read(&self, channels: &[usize], range: Range<u64>) -> Result<Vec<Vec<f64>>, Problem> {
        let (start, end, length) = (range.start as usize, range.end as usize, self.1[2]);
        Python::attach(|python| {
            let array = self.0.bind(python).try_readonly().ok().filter(|array| array.shape() == self.1);
            let changed = || Problem::new("The array was changed while it was measured", "Measure a copy of it.");
            let array = array.ok_or_else(changed)?;
            let row = |&channel: &usize| {
                let mut row = Vec::with_capacity(end - start);
                for epoch in start / length..end.div_ceil(length) {
                    let times = start.saturating_sub(epoch * length)..(end - epoch * length).min(length);
                    row.extend(array.as_array().slice(s![epoch, channel, times]));
                }
                row
            };
            Ok(channels.iter().map(row).collect())
        })
    }
}

/// Of epochs by channels by times.
#[pyfunction]
fn measure<'py>(
    kind: &str,
    samples: Bound<'py, PyArray3<f64>>,
    rate: f64,
    settings: &str,
    share: [usize; 2],
) -> PyResult<Outputs<'py>> {
    let (python, shape) = (samples.py(), [0, 1, 2].map(|axis| samples.shape()[axis]));
    let samples = Borrowed(samples.unbind(), shape);
    outputs(python, python.detach(|| arrays::of_source(kind, samples, shape, rate, settings, share)))
}

/// Of `count` of the rows along the last axis, from the `first`. Only a row whose samples lie apart is copied.
#[pyfunction]
fn of_each_row<'py>(
    kind: &str,
    samples: PyReadonlyArrayDyn<'py, f64>,
    first: usize,
    count: usize,
    rate: f64,
    settings: &str,
) -> PyResult<Outputs<'py>> {
    let (python, view) = (samples.py(), samples.as_array());
    let last = Axis(view.ndim().checked_sub(1).ok_or_else(|| refusal("A single number is no signal."))?);
    let values = python.detach(|| {
        let rows = view.lanes(last).into_iter().skip(first).take(count);
        let rows = rows.map(|row| row.to_slice().map_or_else(|| Cow::Owned(row.to_vec()), Cow::Borrowed));
        arrays::of_each_row(kind, rows, view.len_of(last), rate, settings)
    });
    outputs(python, values)
}

#[pyfunction]
fn cautions(kind: &str, rate: f64, settings: &str) -> PyResult<Vec<String>> {
    arrays::cautions(kind, rate, settings).map_err(refusal)
}

/// A FIF file that an export wrote: its samples channel by channel, and the rest as JSON.
#[pyfunction]
fn load(python: Python, bytes: Vec<u8>) -> PyResult<(Bound<PyArray1<f64>>, String)> {
    let read = || {
        let recording = formats::open("exported.fif", Source::new(bytes), &Default::default())?;
        let (all, rate) = (Vec::from_iter(0..recording.channels.len()), recording.rate());
        let channels =
            recording.channels.iter().map(|own| (&own.name, own.kind.name(), own.unit.symbol(), own.is_marked_bad));
        let facts = serde_json::json!([rate, Vec::from_iter(channels), recording.annotations]).to_string();
        Ok::<_, Problem>((recording.read(&all, 0..recording.sample_count(rate))?.concat(), facts))
    };
    let (samples, facts) = python.detach(read).map_err(refusal)?;
    Ok((samples.into_pyarray(python), facts))
}

/// A recipe that is given as JSON.
#[pyfunction]
fn as_toml(json: &str) -> PyResult<String> {
    Ok(serde_json::from_str::<toml::Table>(json).map_err(refusal)?.to_string())
}

#[pyfunction]
fn command_line(python: Python, words: Vec<OsString>) -> u8 {
    python.detach(|| entrospect::cli::main(words))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", entrospect::VERSION)?;
    module.add("LEAST_SAMPLES", arrays::LEAST_SAMPLES)?;
    let without_rate = MEASURES.iter().filter(|own| !own.needs_rate());
    module.add("WITHOUT_RATE", Vec::from_iter(without_rate.map(|own| own.kind)))?;
    module.add_function(wrap_pyfunction!(measure, module)?)?;
    module.add_function(wrap_pyfunction!(of_each_row, module)?)?;
    module.add_function(wrap_pyfunction!(cautions, module)?)?;
    module.add_function(wrap_pyfunction!(load, module)?)?;
    module.add_function(wrap_pyfunction!(as_toml, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
