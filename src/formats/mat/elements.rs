//! The tagged elements of a level 5 MAT-file, parsed into a tree whose numbers stay where they lie.

use super::super::{Source, encoding, source::cut_short};
use crate::problem::{Problem, Result};
use std::io::Read;

const MAX_DEPTH: usize = 16;
const MAX_VALUES: usize = 2_000_000;
const MAX_INFLATED_BYTES: u64 = 1 << 30;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

pub enum Value {
    Numbers(Numbers),
    /// A character array's rows.
    Text(Vec<String>),
    Cells(Vec<Value>),
    /// The fields of every element, one element after another.
    Struct(Vec<(String, Value)>),
    /// Sparse, complex or opaque.
    Unread,
}

/// A real array in column-major order.
#[derive(Clone)]
pub struct Numbers {
    pub shape: Vec<u64>,
    source: Source,
    data: Element,
    is_big_endian: bool,
}

#[derive(Clone, Copy)]
struct Element {
    kind: u32,
    offset: u64,
    bytes: u64,
    next: u64,
}

fn damaged(what: &str) -> Problem {
    Problem::new(format!("the MATLAB file is damaged: {what}"), "Save it again from MATLAB, or copy it again.")
}

impl Element {
    /// The bytes of one number.
    fn width(&self) -> Result<u64> {
        match self.kind {
            1 | 2 | 16 => Ok(1),
            3 | 4 | 17 => Ok(2),
            5..=7 | 18 => Ok(4),
            9 | 12 | 13 => Ok(8),
            _ => Err(damaged("numbers are of an unknown type")),
        }
    }
}

impl Numbers {
    pub fn count(&self) -> u64 {
        self.shape.iter().fold(1, |count, &length| count.saturating_mul(length))
    }

    pub fn read(&self, first: u64, count: usize) -> Result<Vec<f64>> {
        let width = self.data.width()?;
        let bytes = self.source.exactly(self.data.offset + first * width, count * width as usize, "numbers")?;
        macro_rules! all {
            ($type:ty) => {{
                let number = |bytes| {
                    if self.is_big_endian { <$type>::from_be_bytes(bytes) } else { <$type>::from_le_bytes(bytes) }
                };
                bytes.as_chunks().0.iter().map(|&chunk| number(chunk) as f64).collect()
            }};
        }
        Ok(match self.data.kind {
            1 => all!(i8),
            2 | 16 => all!(u8),
            3 => all!(i16),
            4 | 17 => all!(u16),
            5 => all!(i32),
            6 | 18 => all!(u32),
            7 => all!(f32),
            12 => all!(i64),
            13 => all!(u64),
            _ => all!(f64),
        })
    }
}

/// The file's variables by name.
pub fn variables(source: Source) -> Result<Vec<(String, Value)>> {
    let is_big_endian = &source.exactly(0, 128, "header")?[126..] == b"MI";
    let mut parser = Parser { source: source.clone(), is_big_endian, values: 0 };
    let (mut variables, mut offset, mut inflated) = (Vec::new(), 128, 0);
    while offset + 8 <= source.size() {
        parser.source = source.clone();
        let mut element = parser.element(offset)?;
        offset = element.next;
        if element.kind == COMPRESSED {
            let bytes = inflate(&source, element, MAX_INFLATED_BYTES - inflated)?;
            inflated += bytes.len() as u64;
            parser.source = Source::new(bytes);
            element = parser.element(0)?;
        }
        variables.push(parser.matrix(element, 0)?);
    }
    Ok(variables)
}

fn inflate(source: &Source, element: Element, limit: u64) -> Result<Vec<u8>> {
    let too_large = || {
        Problem::new(
            "the compressed variables come to more than 1 GB",
            "Save them with save(name, '-v7', '-nocompression').",
        )
    };
    if element.bytes > limit {
        return Err(too_large());
    }
    let packed = source.exactly(element.offset, element.bytes as usize, "variables")?;
    let mut bytes = Vec::new();
    let reading = flate2::read::ZlibDecoder::new(&packed[..]).take(limit + 1).read_to_end(&mut bytes);
    match reading {
        Ok(length) if length as u64 > limit => Err(too_large()),
        Ok(_) => Ok(bytes),
        Err(_) => Err(damaged("a compressed variable cannot be unpacked")),
    }
}

struct Parser {
    source: Source,
    is_big_endian: bool,
    values: usize,
}

impl Parser {
    fn element(&self, at: u64) -> Result<Element> {
        let tag = self.source.exactly(at, 8, "variables")?;
        let word = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [first, second] = [0, 1].map(|index| word(tag.as_chunks().0[index]));
        // A small element packs its length beside its type, and its data into the tag.
        if first >> 16 != 0 {
            return Ok(Element {
                kind: first & 0xffff,
                offset: at + 4,
                bytes: u64::from(first >> 16).min(4),
                next: at + 8,
            });
        }
        let bytes = u64::from(second);
        if at + 8 + bytes > self.source.size() {
            return Err(cut_short("variables"));
        }
        let padded = if first == COMPRESSED { bytes } else { bytes.next_multiple_of(8) };
        Ok(Element { kind: first, offset: at + 8, bytes, next: at + 8 + padded })
    }

    fn numbers(&self, data: Element, shape: Vec<u64>) -> Numbers {
        Numbers { shape, source: self.source.clone(), data, is_big_endian: self.is_big_endian }
    }

    /// The start of an element that describes an array, such as its shape or its name.
    fn small(&self, element: Element) -> Result<Vec<f64>> {
        self.numbers(element, Vec::new()).read(0, (element.bytes / element.width()?).min(1 << 20) as usize)
    }

    fn matrix(&mut self, matrix: Element, depth: usize) -> Result<(String, Value)> {
        const COMPLEX: u32 = 0x800;
        self.values += 1;
        if depth > MAX_DEPTH || self.values > MAX_VALUES {
            return Err(Problem::new(
                "its variables are too many or nested too deeply",
                "Save the samples' matrix alone.",
            ));
        }
        if matrix.kind != MATRIX || matrix.bytes == 0 {
            return Ok((String::new(), Value::Unread));
        }
        let flags = self.element(matrix.offset)?;
        let class = self.small(flags)?.first().map_or(0, |&flags| flags as u32);
        if !matches!(class & 0xff, 1 | 2 | 4 | 6..=15) || class & COMPLEX != 0 {
            return Ok((String::new(), Value::Unread));
        }
        let dimensions = self.element(flags.next)?;
        let name = self.element(dimensions.next)?;
        let shape = self.small(dimensions)?.into_iter().map(|length| length as u64).collect();
        let end = matrix.offset + matrix.bytes;
        let value = match class & 0xff {
            _ if name.next >= end => Value::Unread,
            1 => Value::Cells(self.children(name.next, end, depth)?),
            2 => {
                let width = self.element(name.next)?;
                let names = self.element(width.next)?;
                let width = self.small(width)?.first().map_or(1, |&width| (width as usize).max(1));
                let fields: Vec<String> = self.small(names)?.chunks(width).map(characters).collect();
                Value::Struct(fields.into_iter().cycle().zip(self.children(names.next, end, depth)?).collect())
            }
            4 => self.text(self.numbers(self.element(name.next)?, shape))?,
            _ => {
                let numbers = self.numbers(self.element(name.next)?, shape);
                if numbers.count() != numbers.data.bytes / numbers.data.width()? {
                    return Err(damaged("a matrix holds another amount than its shape says"));
                }
                Value::Numbers(numbers)
            }
        };
        Ok((characters(&self.small(name)?), value))
    }

    fn children(&mut self, mut at: u64, end: u64, depth: usize) -> Result<Vec<Value>> {
        let mut children = Vec::new();
        while at + 8 <= end {
            let element = self.element(at)?;
            children.push(self.matrix(element, depth + 1)?.1);
            at = element.next;
        }
        Ok(children)
    }

    fn text(&self, array: Numbers) -> Result<Value> {
        let mut codes = self.small(array.data)?;
        if array.data.width()? == 1 {
            let bytes: Vec<u8> = codes.iter().map(|&code| code as u8).collect();
            codes = encoding::eight_bit(&bytes).chars().map(|c| f64::from(u32::from(c))).collect();
        }
        let rows = array.shape.first().map_or(1, |&rows| rows.clamp(1, codes.len().max(1) as u64) as usize);
        let row = |row: usize| characters(&codes.iter().skip(row).step_by(rows).copied().collect::<Vec<_>>());
        Ok(Value::Text((0..rows).map(row).collect()))
    }
}

fn characters(codes: &[f64]) -> String {
    let text: String =
        codes.iter().take_while(|&&code| code != 0.0).filter_map(|&code| char::from_u32(code as u32)).collect();
    text.trim().to_owned()
}
