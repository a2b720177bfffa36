use crate::problem::{Problem, Result};
use std::rc::Rc;

/// Seekable bytes: a file on disk, a file dropped on the page, or memory. Offsets are 64-bit even where `usize` is not.
pub trait ByteSource {
    fn size(&self) -> u64;
    /// Fills `buffer`, or says why it could not.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String>;
}

impl ByteSource for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        buffer.copy_from_slice(&self[offset as usize..][..buffer.len()]);
        Ok(())
    }
}

/// A shared [`ByteSource`] that never allocates for more than the file holds.
#[derive(Clone)]
pub struct Source(Rc<dyn ByteSource>);

impl Source {
    pub fn new(bytes: impl ByteSource + 'static) -> Self {
        Self(Rc::new(bytes))
    }

    pub fn size(&self) -> u64 {
        self.0.size()
    }

    /// `length` bytes, or fewer where the file ends.
    pub fn up_to(&self, offset: u64, length: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; self.size().saturating_sub(offset).min(length as u64) as usize];
        if !bytes.is_empty() {
            self.0.read_at(offset, &mut bytes).map_err(|why| {
                Problem::new(
                    format!("the file could not be read ({why})"),
                    "If it was moved or changed since you chose it, choose it again.",
                )
            })?;
        }
        Ok(bytes)
    }

    /// `length` bytes of the part of the file called `part`.
    pub fn exactly(&self, offset: u64, length: usize, part: &str) -> Result<Vec<u8>> {
        match offset.saturating_add(length as u64) <= self.size() {
            true => self.up_to(offset, length),
            false => Err(cut_short(part)),
        }
    }
}

pub(super) fn cut_short(part: &str) -> Problem {
    Problem::new(format!("the file ends inside its {part}"), "If the copy was interrupted, copy it again.")
}
