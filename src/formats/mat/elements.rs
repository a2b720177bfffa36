//! The tagged elements of a level 5 MAT-file, parsed into a tree whose numbers stay where they lie.

use super::super::binary::{Endian, Fields, Number};
use super::super::matrix::Matrix;
use super::super::{Source, damaged, encoding, source::cut_short};
use super::compressed;
use super::value::{MAX_DEPTH, MAX_VALUES, PASSED_OVER, Value, characters, too_many};
use crate::problem::Result;

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

#[derive(Clone, Copy)]
struct Element {
    kind: u32,
    offset: u64,
    bytes: u64,
    next: u64,
}

impl Element {
    fn number(&self) -> Result<Number> {
        Ok(match self.kind {
            1 => Number::I8,
            2 | 16 => Number::U8,
            3 => Number::I16,
            4 | 17 => Number::U16,
            5 => Number::I32,
            6 | 18 => Number::U32,
            7 => Number::F32,
            9 => Number::F64,
            12 => Number::I64,
            13 => Number::U64,
            _ => return Err(damaged("numbers are of an unknown type")),
        })
    }
}

/// The file's variables, as the fields of one structure.
pub fn variables(source: Source) -> Result<Value> {
    let endian = if &source.exactly(0, 128, "header")?[126..] == b"MI" { Endian::Big } else { Endian::Little };
    let mut parser = Parser { source: source.clone(), endian, values: 0 };
    let (mut variables, mut offset, mut inflated) = (Vec::new(), 128, 0);
    while offset + 8 <= source.size() {
        parser.source = source.clone();
        let mut element = parser.element(offset)?;
        offset = element.next;
        if element.kind == COMPRESSED {
            parser.source = compressed::unpacked(
                source.span(element.offset, element.bytes),
                endian,
                compressed::MAX_BYTES - inflated,
            )?;
            inflated += parser.source.size();
            element = parser.element(0)?;
        }
        variables.push(parser.matrix(element, 0)?);
    }
    Ok(Value::Struct(variables))
}

struct Parser {
    source: Source,
    endian: Endian,
    values: usize,
}

impl Parser {
    fn element(&self, at: u64) -> Result<Element> {
        let tag = Fields { bytes: self.source.exactly(at, 8, "variables")?, endian: self.endian };
        let (first, bytes) = (tag.u32(0) as u32, tag.u32(4));
        // A small element packs its length beside its type, and its data into the tag.
        if first >> 16 != 0 {
            return Ok(Element {
                kind: first & 0xffff,
                offset: at + 4,
                bytes: u64::from(first >> 16).min(4),
                next: at + 8,
            });
        }
        if at + 8 + bytes > self.source.size() {
            return Err(cut_short("variables"));
        }
        let padded = if first == COMPRESSED { bytes } else { bytes.next_multiple_of(8) };
        Ok(Element { kind: first, offset: at + 8, bytes, next: at + 8 + padded })
    }

    /// The start of an element that describes an array, such as its shape or its name.
    fn small(&self, element: Element) -> Result<Vec<f64>> {
        let bytes = self.source.up_to(element.offset, element.bytes.min(1 << 20) as usize)?;
        Ok(element.number()?.all(self.endian, &bytes))
    }

    fn matrix(&mut self, matrix: Element, depth: usize) -> Result<(String, Value)> {
        const COMPLEX: u32 = 0x800;
        self.values += 1;
        if self.values > MAX_VALUES {
            return Err(too_many());
        }
        if matrix.kind != MATRIX || matrix.bytes == 0 || depth > MAX_DEPTH {
            return Ok((String::new(), Value::Unread));
        }
        let flags = self.element(matrix.offset)?;
        let class = self.small(flags)?.first().map_or(0, |&flags| flags as u32);
        if !matches!(class & 0xff, 1 | 2 | 4 | 6..=15) || class & COMPLEX != 0 {
            return Ok((String::new(), Value::Unread));
        }
        let dimensions = self.element(flags.next)?;
        let name = self.element(dimensions.next)?;
        let shape: Vec<u64> = self.small(dimensions)?.into_iter().map(|length| length as u64).collect();
        let end = matrix.offset + matrix.bytes;
        let value = match class & 0xff {
            _ if name.next >= end => Value::Unread,
            1 => Value::Cells(
                self.children(name.next..end, &[String::new()], depth)?.into_iter().map(|(_, cell)| cell).collect(),
            ),
            2 => {
                let width = self.element(name.next)?;
                let names = self.element(width.next)?;
                let width = self.small(width)?.first().map_or(1, |&width| (width as usize).clamp(1, 256));
                let fields: Vec<String> = self.small(names)?.chunks(width).map(characters).collect();
                Value::Struct(self.children(names.next..end, &fields, depth)?)
            }
            4 => self.text(self.element(name.next)?, shape.first().copied().unwrap_or(1))?,
            _ => {
                let data = self.element(name.next)?;
                let source = self.source.span(data.offset, data.bytes);
                let numbers = Matrix { shape, source, number: data.number()?, endian: self.endian };
                if numbers.count() != data.bytes / numbers.number.bytes() as u64 {
                    return Err(damaged("a matrix holds another amount than its shape says"));
                }
                Value::Numbers(numbers)
            }
        };
        Ok((characters(&self.small(name)?), value))
    }

    /// The matrices in a span, which take the `names` in turn.
    fn children(
        &mut self,
        mut span: std::ops::Range<u64>,
        names: &[String],
        depth: usize,
    ) -> Result<Vec<(String, Value)>> {
        let mut children = Vec::new();
        for name in names.iter().cycle() {
            if span.start + 8 > span.end {
                break;
            }
            let element = self.element(span.start)?;
            if !PASSED_OVER.contains(&name.as_str()) {
                children.push((name.clone(), self.matrix(element, depth + 1)?.1));
            }
            span.start = element.next;
        }
        Ok(children)
    }

    fn text(&self, data: Element, rows: u64) -> Result<Value> {
        let mut codes = self.small(data)?;
        if data.number()?.bytes() == 1 {
            let bytes: Vec<u8> = codes.iter().map(|&code| code as u8).collect();
            codes = encoding::eight_bit(&bytes).chars().map(|c| f64::from(u32::from(c))).collect();
        }
        Ok(Value::text_of(&codes, rows))
    }
}
