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

/// The bytes last fetched. They stay outside wasm memory, which never shrinks.
struct Window {
    blob: Blob,
    range: Range<u64>,
    bytes: Uint8Array,
}

thread_local! {
    static WINDOW: RefCell<Option<Window>> = const { RefCell::new(None) };
}

/// Before each job, so that it notices a file that has gone or changed.
#[wasm_bindgen(js_name = forgetFetched)]
pub fn forget_fetched() {
    WINDOW.take();
}

pub struct Slices(pub Blob);

impl Slices {
    fn fetch(&self, wanted: &Range<u64>, last: Option<Range<u64>>) -> Option<Window> {
        let ahead = last
            .filter(|last| (last.start..=last.end).contains(&wanted.start))
            .map_or(0, |last| (4 * (last.end - last.start)).min(MOST_AHEAD_BYTES));
        let range = match self.size() {
            size @ ..=SMALL_BYTES => 0..size,
            size => wanted.start..wanted.end.max(wanted.start + ahead).min(size),
        };
        let slice = self.0.slice_with_f64_and_f64(range.start as f64, range.end as f64).ok()?;
        let bytes = Uint8Array::new(&FileReaderSync::new().ok()?.read_as_array_buffer(&slice).ok()?.into());
        let is_whole = range.start + u64::from(bytes.length()) == range.end && wanted.end <= range.end;
        is_whole.then(|| Window { blob: self.0.clone(), range, bytes })
    }
}

impl ByteSource for Slices {
    fn size(&self) -> u64 {
        self.0.size() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), String> {
        let wanted = offset..offset + buffer.len() as u64;
        let window = match WINDOW.take().filter(|window| window.blob == self.0) {
            Some(window) if window.range.start <= wanted.start && wanted.end <= window.range.end => window,
            last => self.fetch(&wanted, last.map(|window| window.range)).ok_or("the browser no longer has it")?,
        };
        let start = (offset - window.range.start) as u32;
        window.bytes.subarray(start, start + buffer.len() as u32).copy_to(buffer);
        WINDOW.set(Some(window));
        Ok(())
    }
}
