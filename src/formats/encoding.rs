//! Text as editors and spreadsheets save it: UTF-8, UTF-16 or Windows-1252, with any line ending.

use super::Source;
use crate::problem::{Problem, Result};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::ops::ControlFlow;

const CHUNK_BYTES: usize = 1 << 20;
const MAX_LINE_BYTES: usize = 64 << 20;

/// UTF-8 where the bytes are that, else Windows-1252.
pub fn eight_bit(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The encoding and the length of its byte-order mark; `None` if the bytes are not text.
fn detect(head: &[u8]) -> Option<(&'static Encoding, usize)> {
    let zeros =
        |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() * 5 > head.len() * 2;
    let (encoding, mark) = Encoding::for_bom(head).unwrap_or(match (zeros(0), zeros(1)) {
        (false, true) => (UTF_16LE, 0),
        (true, false) => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let is_binary = |c: char| c < ' ' && !"\t\n\r\x0c\x1a".contains(c);
    (!decode(encoding, &head[mark..]).contains(is_binary)).then_some((encoding, mark))
}

pub fn is_text(head: &[u8]) -> bool {
    detect(head).is_some()
}

fn decode<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    if encoding == UTF_8 { eight_bit(bytes) } else { encoding.decode_without_bom_handling(bytes).0 }
}

/// A whole small file as text.
pub fn text_of(bytes: &[u8]) -> Option<Cow<'_, str>> {
    detect(bytes).map(|(encoding, mark)| decode(encoding, &bytes[mark..]))
}

/// A text file of any size, read a line at a time.
#[derive(Clone)]
pub struct TextFile {
    source: Source,
    encoding: &'static Encoding,
    /// The offset of the first line.
    pub start: u64,
}

impl TextFile {
    pub fn open(source: Source) -> Result<Self> {
        let (encoding, mark) = detect(&source.up_to(0, 4096)?).unwrap_or((UTF_8, 0));
        Ok(Self { source, encoding, start: mark as u64 })
    }

    /// Visits each line from `offset`, with the line's own offset.
    pub fn lines(&self, mut offset: u64, mut visit: impl FnMut(u64, &str) -> Result<ControlFlow<()>>) -> Result<()> {
        let mut length = CHUNK_BYTES;
        while offset < self.source.size() {
            let chunk = self.source.up_to(offset, length)?;
            let is_last = offset + chunk.len() as u64 == self.source.size();
            let mut start = 0;
            while start < chunk.len() {
                let (end, next) = match self.line_end(&chunk[start..]) {
                    // A carriage return that ends the chunk may have its line feed in the next.
                    Some((end, next)) if is_last || start + next < chunk.len() => (start + end, start + next),
                    None if is_last => (chunk.len(), chunk.len()),
                    _ => break,
                };
                if visit(offset + start as u64, &decode(self.encoding, &chunk[start..end]))?.is_break() {
                    return Ok(());
                }
                start = next;
            }
            length = if start == 0 { length * 2 } else { length };
            if length > MAX_LINE_BYTES {
                return Err(Problem::new("a line is longer than 64 MB", "Save the table with one row a sample."));
            }
            offset += start as u64;
        }
        Ok(())
    }

    /// Where the first line's text ends and where the next line starts.
    fn line_end(&self, bytes: &[u8]) -> Option<(usize, usize)> {
        let (width, low_byte) =
            if self.encoding == UTF_8 { (1, 0) } else { (2, usize::from(self.encoding == UTF_16BE)) };
        let is = |at: usize, ascii: u8| {
            bytes
                .get(at..at + width)
                .is_some_and(|unit| unit[low_byte] == ascii && (width == 1 || unit[1 - low_byte] == 0))
        };
        let end = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .map(|at| at - at % width)
            .find(|&at| is(at, b'\n') || is(at, b'\r'))?;
        Some((end, end + if is(end, b'\r') && is(end + width, b'\n') { 2 * width } else { width }))
    }
}
