use crate::problem::{Problem, Result};
use std::cell::RefCell;
use std::rc::Rc;

/// Headers are read a few bytes at a time, and each read of a dropped file is slow, so small reads fetch this much.
pub(super) const PAGE_BYTES: usize = 16 << 10;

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

/// A shared [`ByteSource`], or a span of one, that never allocates for more than the file holds.
#[derive(Clone)]
pub struct Source {
    shared: Rc<Shared<dyn ByteSource>>,
    start: u64,
    size: u64,
}

struct Shared<B: ?Sized> {
    /// Its offset and its bytes.
    page: RefCell<(u64, Vec<u8>)>,
    bytes: B,
}

impl Source {
    pub fn new(bytes: impl ByteSource + 'static) -> Self {
        Self { start: 0, size: bytes.size(), shared: Rc::new(Shared { page: RefCell::default(), bytes }) }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// `length` bytes as a source of their own, or fewer where the file ends.
    pub fn span(&self, offset: u64, length: u64) -> Self {
        let offset = offset.min(self.size);
        Self { shared: self.shared.clone(), start: self.start + offset, size: length.min(self.size - offset) }
    }

    /// `length` bytes, or fewer where the file ends.
    pub fn up_to(&self, offset: u64, length: usize) -> Result<Vec<u8>> {
        let Self { start, size, shared } = self.span(offset, length as u64);
        if size == 0 {
            return Ok(Vec::new());
        }
        if size > PAGE_BYTES as u64 / 4 {
            return shared.fetch(start, size);
        }
        let (first, page) = &mut *shared.page.borrow_mut();
        if start < *first || start + size > *first + page.len() as u64 {
            (*page, *first) = (shared.fetch(start, (shared.bytes.size() - start).min(PAGE_BYTES as u64))?, start);
        }
        Ok(page[(start - *first) as usize..][..size as usize].to_vec())
    }

    /// `length` bytes of the part of the file called `part`.
    pub fn exactly(&self, offset: u64, length: usize, part: &str) -> Result<Vec<u8>> {
        match offset.saturating_add(length as u64) <= self.size {
            true => self.up_to(offset, length),
            false => Err(cut_short(part)),
        }
    }

    /// Visits every byte, a megabyte at a time.
    pub fn each_piece(&self, mut visit: impl FnMut(&[u8])) -> Result<()> {
        (0..self.size).step_by(1 << 20).try_for_each(|offset| self.up_to(offset, 1 << 20).map(|piece| visit(&piece)))
    }

    /// The whole of a header or a list, which is never large.
    pub fn small(&self, part: &str) -> Result<Vec<u8>> {
        const MOST_BYTES: u64 = 64 << 20;
        match self.size <= MOST_BYTES {
            true => self.up_to(0, self.size as usize),
            false => Err(Problem::new(format!("its {part} is larger than 64 MB"), "Check that it is the right file.")),
        }
    }
}

impl Shared<dyn ByteSource> {
    fn fetch(&self, offset: u64, length: u64) -> Result<Vec<u8>> {
        let mut bytes = vec![0; length as usize];
        self.bytes.read_at(offset, &mut bytes).map_err(|why| {
            Problem::new(
                format!("the file could not be read ({why})"),
                "If it was moved since you chose it, choose it again; if it was changed, remove it here first. If it is damaged, copy it again.",
            )
        })?;
        Ok(bytes)
    }
}

pub(super) fn cut_short(part: &str) -> Problem {
    Problem::new(format!("the file ends inside its {part}"), "If the copy was interrupted, copy it again.")
}
