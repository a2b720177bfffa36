//! A compressed variable. A large one is unpacked only when more than its description is read, so that asking for a rate,
//! or passing over a workspace's other matrices, costs little.

use super::super::binary::{Endian, Fields};
use super::super::source::PAGE_BYTES;
use super::super::{ByteSource, Source, inflate::check_size};
use crate::problem::{Problem, Result};
use flate2::bufread::ZlibDecoder;
use std::cell::OnceCell;
use std::io::Read;

/// Of all of a file's variables.
pub const MAX_BYTES: u64 = 1 << 30;

/// The variable's element, which may have up to `limit` bytes.
pub fn unpacked(packed: Source, endian: Endian, limit: u64) -> Result<Source> {
    let mut head = Vec::new();
    let start = packed.up_to(0, 2 * PAGE_BYTES)?;
    // What is wrong with it is told when it is unpacked whole.
    let reading = ZlibDecoder::new(&start[..]).take(PAGE_BYTES as u64).read_to_end(&mut head);
    if reading.is_ok_and(|length| length < PAGE_BYTES) && start.len() as u64 == packed.size() {
        check_limit(head.len() as u64, limit)?;
        return Ok(Source::new(head));
    }
    let head = Fields { bytes: head, endian };
    let size = 8 + head.u32(4);
    if head.bytes.len() < PAGE_BYTES || size <= PAGE_BYTES as u64 {
        let bytes = whole(&packed, limit)?;
        check_limit(bytes.len() as u64, limit)?;
        return Ok(Source::new(bytes));
    }
    check_size(packed.size(), size)?;
    check_limit(size, limit)?;
    Ok(Source::new(Deferred { packed, size, head: head.bytes, whole: OnceCell::new() }))
}

fn check_limit(bytes: u64, limit: u64) -> Result<()> {
    if bytes > limit {
        let remedy = "Save them with save(name, '-v7', '-nocompression').";
        return Err(Problem::new("the compressed variables come to more than 1 GB", remedy));
    }
    Ok(())
}

fn undecodable() -> Problem {
    Problem::new("a compressed variable is damaged", "If the copy was interrupted, copy it again.")
}

/// Stops early once it has more than `most` bytes.
fn whole(packed: &Source, most: u64) -> Result<Vec<u8>> {
    check_limit(packed.size(), MAX_BYTES)?;
    let packed = packed.up_to(0, packed.size() as usize)?;
    let (mut bytes, mut decoder) = (Vec::new(), ZlibDecoder::new(&packed[..]));
    loop {
        let reading = decoder.by_ref().take(16 << 20).read_to_end(&mut bytes);
        check_size(decoder.total_in(), decoder.total_out())?;
        if bytes.len() as u64 > most || reading.map_err(|_| undecodable())? == 0 {
            return Ok(bytes);
        }
    }
}

struct Deferred {
    packed: Source,
    /// As its tag states it.
    size: u64,
    head: Vec<u8>,
    whole: OnceCell<Result<Vec<u8>>>,
}

impl ByteSource for Deferred {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        if offset + buffer.len() as u64 <= self.head.size() {
            return self.head.read_at(offset, buffer);
        }
        let padded = self.size.next_multiple_of(8);
        match self.whole.get_or_init(|| whole(&self.packed, padded)) {
            Ok(bytes) if (self.size..=padded).contains(&bytes.size()) => bytes.read_at(offset, buffer),
            Ok(_) => Err("a compressed variable is not of the size that it states".into()),
            Err(problem) => Err(problem.cause.clone()),
        }
    }
}
