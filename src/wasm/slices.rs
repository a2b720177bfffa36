//! A blob as a source of bytes. Each read is a round trip to the browser, so reads in a row fetch further and further.

use crate::formats::ByteSource;
use js_sys::Uint8Array;
use std::cell::RefCell;
use std::ops::Range;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FileReaderSync};

/// A blob this small comes whole in about the time that any part of it does.
const SMALL_BYTES: u64 = 1 << 20;
const MOST_AHEAD_BYTES: u64 = 16 << 20;
/// A blob up to this size comes whole once more than a header is read from it, and is kept from job to job.
const KEPT_BYTES: u64 = 32 << 20;
const HEADER_BYTES: u64 = 128 << 10;

/// The bytes last fetched. They stay outside wasm memory, which never shrinks.
struct Window {
    blob: Blob,
    range: Range<u64>,
    bytes: Uint8Array,
}

thread_local! {
    static WINDOW: RefCell<Option<Window>> = const { RefCell::new(None) };
    static KEPT: RefCell<Option<Kept>> = const { RefCell::new(None) };
}

/// A whole blob, which the reading of small ones does not displace.
struct Kept {
    window: Window,
    /// Whether this job has seen that the browser still has the blob.
    is_checked: bool,
}

/// Before each job, so that it notices a file that has gone or changed.
#[wasm_bindgen(js_name = forgetFetched)]
pub fn forget_fetched() {
    WINDOW.take();
    KEPT.with_borrow_mut(|kept| kept.iter_mut().for_each(|kept| kept.is_checked = false));
}

pub struct Slices(pub Blob);

impl Window {
    fn holds(&self, wanted: &Range<u64>) -> bool {
        self.range.start <= wanted.start && wanted.end <= self.range.end
    }

    fn copy(&self, offset: u64, buffer: &mut [u8]) {
        let start = (offset - self.range.start) as u32;
        self.bytes.subarray(start, start + buffer.len() as u32).copy_to(buffer);
    }
}

impl Slices {
    fn fetch(&self, range: Range<u64>) -> Option<Window> {
        let slice = self.0.slice_with_f64_and_f64(range.start as f64, range.end as f64).ok()?;
        let bytes = Uint8Array::new(&FileReaderSync::new().ok()?.read_as_array_buffer(&slice).ok()?.into());
        (range.start + u64::from(bytes.length()) == range.end).then(|| Window { blob: self.0.clone(), range, bytes })
    }

    /// What to fetch for the `wanted` bytes, after the `last` ones.
    fn reach(&self, wanted: &Range<u64>, last: Option<Range<u64>>) -> Range<u64> {
        let ahead = last
            .filter(|last| (last.start..=last.end).contains(&wanted.start))
            .map_or(0, |last| (4 * (last.end - last.start)).min(MOST_AHEAD_BYTES));
        let end = wanted.end.max(wanted.start + ahead);
        match self.size() {
            size @ ..=SMALL_BYTES => 0..size,
            size @ ..=KEPT_BYTES if end - wanted.start > HEADER_BYTES => 0..size,
            size => wanted.start..end.min(size),
        }
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> Option<()> {
        let wanted = offset..offset + buffer.len() as u64;
        (wanted.end <= self.size()).then_some(())?;
        if KEPT.with_borrow(|kept| kept.as_ref().is_some_and(|kept| kept.window.blob == self.0)) {
            let Kept { window, is_checked } = KEPT.take()?;
            if !is_checked {
                self.fetch(0..1)?;
            }
            window.copy(offset, buffer);
            KEPT.set(Some(Kept { window, is_checked: true }));
            return Some(());
        }
        let window = match WINDOW.take().filter(|window| window.blob == self.0) {
            Some(window) if window.holds(&wanted) => window,
            last => self.fetch(self.reach(&wanted, last.map(|window| window.range)))?,
        };
        window.copy(offset, buffer);
        match self.size() {
            size if size > SMALL_BYTES && window.holds(&(0..size)) && size <= KEPT_BYTES => {
                KEPT.set(Some(Kept { window, is_checked: true }));
            }
            _ => WINDOW.set(Some(window)),
        }
        Some(())
    }
}

impl ByteSource for Slices {
    fn size(&self) -> u64 {
        self.0.size() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        Ok(self.read(offset, buffer).ok_or("the browser no longer has it")?)
    }
}
