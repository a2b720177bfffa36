//! Deflated bytes as a seekable source. The decoder's state is kept at intervals, so that memory does not grow with the
//! file and a read starts near its offset.

use super::{ByteSource, Source};
use crate::problem::{Problem, Result};
use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::BufRead;

const BLOCK_BYTES: usize = 2 << 20;
const HELD_BLOCKS: usize = 24;
const INPUT_BYTES: usize = 256 << 10;
const MAX_BYTES: u64 = 8 << 30;
/// Signals shrink to a tenth at best; only padding and sabotage shrink like this.
const MAX_RATIO: u64 = 200;

pub fn check_size(packed: u64, unpacked: u64) -> Result<()> {
    match unpacked <= MAX_BYTES.min(packed.saturating_mul(MAX_RATIO).max(64 << 20)) {
        true => Ok(()),
        false => Err(Problem::new(
            format!("it unpacks to more than 8 GB, or to more than {MAX_RATIO} times its size"),
            "If it is a recording, unpack it first.",
        )),
    }
}

/// A zip member, whose size and checksum are known. The checksum is tested when its end is first read.
pub fn member(packed: Source, size: u64, checksum: u32) -> Source {
    Source::new(Inflated { size, checksum: Some(checksum), blocks: RefCell::new(Blocks::new(packed)) })
}

/// A gzip file. One that is cut short gives the bytes that it still holds.
pub fn gzip(source: &Source) -> Result<Source> {
    let damaged = |why: &str| Problem::new(format!("it cannot be unpacked: {why}"), "Copy or download it again.");
    let head = source.up_to(0, 4096)?;
    let mut decoder = flate2::bufread::GzDecoder::new(&head[..]);
    decoder.header().ok_or_else(|| damaged("its gzip header is damaged"))?;
    let start = head.len() - decoder.get_mut().fill_buf().map_or(0, <[u8]>::len);
    let (mut blocks, mut size) = (Blocks::new(source.span(start as u64, u64::MAX)), 0);
    for index in 0.. {
        let length = blocks.get(index).map_err(|why| damaged(&why))?.len();
        size += length as u64;
        check_size(blocks.marks[index + 1].0, size)?;
        if length < BLOCK_BYTES {
            break;
        }
    }
    let stated = blocks.packed.up_to(blocks.marks[blocks.marks.len() - 1].0, 4)?;
    match stated.len() == 4 && stated != blocks.checksum.sum().to_le_bytes() {
        true => Err(damaged("its checksum is wrong")),
        false => Ok(Source::new(Inflated { size, checksum: None, blocks: RefCell::new(blocks) })),
    }
}

struct Inflated {
    size: u64,
    checksum: Option<u32>,
    blocks: RefCell<Blocks>,
}

struct Blocks {
    packed: Source,
    /// For each block reached so far, where its input starts and the decoder's state there.
    marks: Vec<(u64, Box<InflateState>)>,
    /// Of the blocks before the last mark.
    checksum: flate2::Crc,
    held: VecDeque<(usize, Vec<u8>)>,
}

impl Blocks {
    fn new(packed: Source) -> Self {
        let marks = vec![(0, InflateState::new_boxed(DataFormat::Raw))];
        Self { packed, marks, checksum: flate2::Crc::new(), held: VecDeque::new() }
    }

    fn get(&mut self, index: usize) -> Result<&[u8], String> {
        if self.held.iter().all(|(held, _)| *held != index) {
            for next in index.min(self.marks.len() - 1)..=index {
                let block = self.decode(next)?;
                self.held.truncate(HELD_BLOCKS - 1);
                self.held.push_front((next, block));
            }
        }
        Ok(self.held.iter().find(|(held, _)| *held == index).map_or(&[], |(_, block)| block))
    }

    fn decode(&mut self, index: usize) -> Result<Vec<u8>, String> {
        let ((mut at, mut state), mut block, mut filled) = (self.marks[index].clone(), vec![0; BLOCK_BYTES], 0);
        while filled < BLOCK_BYTES {
            let input = self.packed.up_to(at, INPUT_BYTES).map_err(|problem| problem.cause)?;
            let step = inflate(&mut state, &input, &mut block[filled..], MZFlush::None);
            (at, filled) = (at + step.bytes_consumed as u64, filled + step.bytes_written);
            match step.status {
                Ok(MZStatus::Ok) if step.bytes_consumed + step.bytes_written > 0 => {}
                Ok(_) | Err(MZError::Buf) => break,
                Err(_) => return Err("its compressed bytes are damaged".into()),
            }
        }
        block.truncate(filled);
        if index + 1 == self.marks.len() {
            self.checksum.update(&block);
            self.marks.push((at, state));
        }
        Ok(block)
    }
}

impl ByteSource for Inflated {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> Result<(), String> {
        let mut blocks = self.blocks.borrow_mut();
        while !buffer.is_empty() {
            let block = blocks.get((offset / BLOCK_BYTES as u64) as usize)?;
            let rest = block.get((offset % BLOCK_BYTES as u64) as usize..).filter(|rest| !rest.is_empty());
            let rest = rest.ok_or("it unpacks to less than the archive says")?;
            let (filled, left) = buffer.split_at_mut(rest.len().min(buffer.len()));
            filled.copy_from_slice(&rest[..filled.len()]);
            (offset, buffer) = (offset + filled.len() as u64, left);
        }
        match offset == self.size && self.checksum.is_some_and(|stated| stated != blocks.checksum.sum()) {
            true => Err("its checksum in the archive is wrong".into()),
            false => Ok(()),
        }
    }
}
