//! MATLAB 7.3 files, which are HDF5. Arrays stay in the file.

use super::super::binary::{Endian, Number};
use super::super::matrix::Matrix;
use super::super::{ByteSource, Source};
use super::value::{MAX_DEPTH, MAX_VALUES, PASSED_OVER, Value, too_many};
use crate::problem::{Problem, Result};
use hdf5_pure::{AttrValue, DType, Dataset, FormatError, Group, Object};
use send_wrapper::SendWrapper;
use std::cell::OnceCell;

/// HDF5 gives whole rows, so an array of long rows is read once and held, if it is no larger than this.
const MOST_HELD_BYTES: u64 = 128 << 20;
const LONG_ROW_BYTES: u64 = 64 << 10;

fn damaged(why: hdf5_pure::Error) -> Problem {
    Problem::new(
        format!("the MATLAB 7.3 file cannot be read ({why})"),
        "Copy it again, or save it with save(name, '-v7').",
    )
}

/// The library asks for a source that could cross threads; this one never does.
struct OnOneThread(SendWrapper<Source>);

impl hdf5_pure::Source for OnOneThread {
    fn len(&self) -> u64 {
        self.0.size()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), FormatError> {
        let bytes =
            self.0.exactly(offset, buffer.len(), "variables").map_err(|problem| FormatError::Source(problem.cause))?;
        buffer.copy_from_slice(&bytes);
        Ok(())
    }
}

/// The file's variables, as the fields of one structure.
pub fn variables(source: Source) -> Result<Value> {
    let mut walk = Walk { values: 0, file_bytes: source.size() };
    let file = hdf5_pure::File::from_source(OnOneThread(SendWrapper::new(source))).map_err(damaged)?;
    walk.group(&file.root(), 0)
}

struct Walk {
    values: usize,
    file_bytes: u64,
}

impl Walk {
    fn object(&mut self, object: Object, depth: usize) -> Result<Value> {
        self.values += 1;
        match object {
            _ if self.values > MAX_VALUES.min(self.file_bytes as usize / 16) => Err(too_many()),
            _ if depth > MAX_DEPTH => Ok(Value::Unread),
            Object::Group(group) => self.group(&group, depth),
            Object::Dataset(dataset) => self.dataset(*dataset, depth),
            _ => Ok(Value::Unread),
        }
    }

    fn group(&mut self, group: &Group, depth: usize) -> Result<Value> {
        let is_wanted = |name: &String| !name.starts_with('#') && !PASSED_OVER.contains(&name.as_str());
        let mut fields = Vec::new();
        for name in group.groups().map_err(damaged)?.into_iter().filter(is_wanted) {
            fields.push((name.clone(), self.object(Object::Group(group.group(&name).map_err(damaged)?), depth + 1)?));
        }
        for name in group.datasets().map_err(damaged)?.into_iter().filter(is_wanted) {
            let dataset = group.dataset(&name).map_err(damaged)?;
            // A structure array's field is a list of references, like a cell array but with no class.
            let is_of_each = !dataset.attrs().map_err(damaged)?.contains_key("MATLAB_class");
            match self.object(Object::Dataset(Box::new(dataset)), depth + 1)? {
                Value::Cells(each) if is_of_each => fields.extend(each.into_iter().map(|value| (name.clone(), value))),
                value => fields.push((name, value)),
            }
        }
        Ok(Value::Struct(fields))
    }

    fn dataset(&mut self, dataset: Dataset, depth: usize) -> Result<Value> {
        let (attributes, mut shape) = (dataset.attrs().map_err(damaged)?, dataset.shape().map_err(damaged)?);
        let count = shape.iter().fold(1, |count: u64, &length| count.saturating_mul(length));
        super::super::inflate::check_size(self.file_bytes, count)?;
        let number = match dataset.dtype().map_err(damaged)? {
            _ if attributes.contains_key("MATLAB_empty") || count == 0 => return Ok(Value::Unread),
            DType::ObjectReference if count > MAX_VALUES as u64 => return Err(too_many()),
            DType::ObjectReference => {
                let cells =
                    dataset.dereference().map_err(damaged)?.into_iter().map(|cell| self.object(cell, depth + 1));
                return cells.collect::<Result<_>>().map(Value::Cells);
            }
            DType::F64 => Number::F64,
            DType::F32 => Number::F32,
            DType::I8 => Number::I8,
            DType::U8 => Number::U8,
            DType::I16 => Number::I16,
            DType::U16 => Number::U16,
            DType::I32 => Number::I32,
            DType::U32 => Number::U32,
            DType::I64 => Number::I64,
            DType::U64 => Number::U64,
            _ => return Ok(Value::Unread),
        };
        let rows = shape.first().copied().unwrap_or(1);
        shape.reverse();
        let source =
            Source::new(Rows { dataset, rows, row_bytes: count / rows * number.bytes() as u64, held: OnceCell::new() });
        let matrix = Matrix { shape, source, number, endian: Endian::Little };
        match attributes.get("MATLAB_class").and_then(AttrValue::as_str) {
            Some("char") => Ok(Value::text_of(&matrix.values(1 << 20)?, matrix.shape.first().copied().unwrap_or(1))),
            _ => Ok(Value::Numbers(matrix)),
        }
    }
}

/// A dataset's numbers as plain bytes.
struct Rows {
    dataset: Dataset,
    rows: u64,
    row_bytes: u64,
    held: OnceCell<Result<Vec<u8>, String>>,
}

impl ByteSource for Rows {
    fn size(&self) -> u64 {
        self.rows * self.row_bytes
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        let length = buffer.len() as u64;
        let read = |first: u64, count: u64| self.dataset.read_raw_rows(first, count).map_err(|error| error.to_string());
        let mut copy = |bytes: &[u8], start: u64| {
            let wanted = bytes.get(start as usize..).and_then(|rest| rest.get(..buffer.len()));
            buffer.copy_from_slice(wanted.ok_or("an array is shorter than its shape")?);
            Ok(())
        };
        if self.row_bytes > LONG_ROW_BYTES && self.size() <= MOST_HELD_BYTES {
            return copy(self.held.get_or_init(|| read(0, self.rows)).as_ref()?, offset);
        }
        let first = offset / self.row_bytes;
        copy(&read(first, (offset + length).div_ceil(self.row_bytes) - first)?, offset % self.row_bytes)
    }
}
