//! The measures for Python. The module around this one turns arrays into bytes and back.

use entrospect::study::arrays::{self, Values};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[pyfunction]
fn measure(python: Python, kind: &str, bytes: &[u8], shape: [usize; 2], rate: f64, settings: &str) -> PyResult<Values> {
    let values = python.detach(|| {
        let samples: Vec<f64> = bytes.as_chunks().0.iter().map(|&sample| f64::from_ne_bytes(sample)).collect();
        arrays::measure(kind, &samples, shape, rate, settings)
    });
    values.map_err(|problem| PyValueError::new_err(problem.to_string()))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(measure, module)?)
}
