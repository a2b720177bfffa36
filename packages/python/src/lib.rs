//! The core for Python. The package around this module checks the arguments and gives the results their shapes.

use entrospect::formats::{self, Source};
use entrospect::measures::MEASURES;
use entrospect::problem::Problem;
use entrospect::study::arrays::{self, Values};
use numpy::ndarray::Axis;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray3, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::borrow::Cow;
use std::ffi::OsString;

type Outputs<'py> = Vec<(String, Bound<'py, PyArray1<f64>>)>;

fn refusal(problem: impl ToString) -> PyErr {
    PyValueError::new_err(problem.to_string())
}

fn outputs(python: Python, values: Result<Values, Problem>) -> PyResult<Outputs> {
    Ok(values.map_err(refusal)?.into_iter().map(|(name, values)| (name, values.into_pyarray(python))).collect())
}

/// Of epochs by channels by times, in C order.
#[pyfunction]
fn measure<'py>(kind: &str, samples: PyReadonlyArray3<'py, f64>, rate: f64, settings: &str) -> PyResult<Outputs<'py>> {
    let (python, shape, all) = (samples.py(), [samples.shape()[0], samples.shape()[1]], samples.as_slice()?);
    outputs(python, python.detach(|| arrays::measure(kind, all, shape, rate, settings)))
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
    let without_rate = MEASURES.iter().filter(|own| !own.needs_rate());
    module.add("WITHOUT_RATE", Vec::from_iter(without_rate.map(|own| own.kind)))?;
    module.add_function(wrap_pyfunction!(measure, module)?)?;
    module.add_function(wrap_pyfunction!(of_each_row, module)?)?;
    module.add_function(wrap_pyfunction!(cautions, module)?)?;
    module.add_function(wrap_pyfunction!(load, module)?)?;
    module.add_function(wrap_pyfunction!(as_toml, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
