//! A NumPy array of samples, whose longer side is time.

use super::binary::{Endian, Fields, Number};
use super::matrix::Matrix;
use super::{Format, Input, damaged, not_a_recording};
use crate::problem::Result;
use crate::recording::Recording;

pub(super) const FORMAT: Format =
    Format { name: "NumPy arrays", recognises: |input| input.head.starts_with(b"\x93NUMPY"), read };

fn read(Input { source, assumptions, .. }: &Input) -> Result<Recording> {
    let fixed = Fields::read(source, 0, 12, Endian::Little)?;
    let (start, length) = if fixed.u8(6) == 1 { (10, fixed.u16(8)) } else { (12, fixed.u32(8).min(1 << 20) as usize) };
    let header = Fields::read(source, start, length, Endian::Little)?.text(0, length).replace([' ', '\'', '"'], "");
    let after = |key: &str| header.split_once(key).map_or("", |(_, rest)| rest);
    let descriptor = after("descr:").split(',').next().unwrap_or_default();
    let number = match descriptor.get(1..).unwrap_or_default() {
        "f8" => Number::F64,
        "f4" => Number::F32,
        "i1" => Number::I8,
        "u1" => Number::U8,
        "i2" => Number::I16,
        "u2" => Number::U16,
        "i4" => Number::I32,
        "u4" => Number::U32,
        "i8" => Number::I64,
        _ => return Err(not_a_recording("the array holds something other than real numbers")),
    };
    let lengths = after("shape:(").split(')').next().unwrap_or_default().split(',').filter(|length| !length.is_empty());
    let mut shape = lengths
        .map(|length| length.trim_end_matches('L').parse())
        .collect::<Result<Vec<u64>, _>>()
        .map_err(|_| damaged("the array has no shape"))?;
    if !after("fortran_order:").starts_with("True") {
        shape.reverse();
    }
    let endian = if descriptor.starts_with('>') { Endian::Big } else { Endian::Little };
    let matrix = Matrix { shape, source: source.span(start + length as u64, u64::MAX), number, endian };
    matrix.recording("NumPy", None, |_| None, assumptions)
}
