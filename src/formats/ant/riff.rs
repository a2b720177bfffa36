//! The chunks of a `.cnt`. Each is a four-letter name, a size and its content, padded to an even length. The content of
//! the whole file, and of a `LIST`, is another name followed by more chunks.

use super::super::Source;
use crate::problem::Result;

/// A real file has fewer than ten in any list.
const MAX_CHUNKS: usize = 1000;

/// How wide the file's sizes, offsets and sample numbers are: 32 bits in RIFF, and 64 in ANT's RF64, which is not the
/// RF64 of sound files.
#[derive(Clone, Copy)]
pub struct Word {
    pub bytes: usize,
}

impl Word {
    /// `None` unless these are the first bytes of a `.cnt`.
    pub fn of_file(head: &[u8]) -> Option<Self> {
        let bytes = match head.first_chunk()? {
            b"RIFF" => 4,
            b"RF64" => 8,
            _ => return None,
        };
        head.get(4 + bytes..)?.starts_with(b"CNT ").then_some(Self { bytes })
    }

    /// The number that `bytes` start with.
    pub fn read(self, bytes: &[u8]) -> u64 {
        bytes.iter().take(self.bytes).rfold(0, |number, &byte| number << 8 | u64::from(byte))
    }
}

/// The whole chunks of the file or of one list. A list goes by its own name.
pub struct Chunks {
    named: Vec<(Vec<u8>, Source)>,
    /// Whether they fill the size that is stated for them.
    pub is_complete: bool,
}

impl Chunks {
    pub fn of_file(file: &Source, word: Word) -> Result<Self> {
        let size = word.read(&file.up_to(4, word.bytes)?);
        let content = file.span(4 + word.bytes as u64, size);
        let mut chunks = Self::of_list(&content.span(4, u64::MAX), word)?;
        chunks.is_complete &= content.size() == size;
        Ok(chunks)
    }

    pub fn of_list(list: &Source, word: Word) -> Result<Self> {
        let heading_bytes = 4 + word.bytes;
        let mut named = Vec::new();
        let mut offset = 0;
        while named.len() < MAX_CHUNKS {
            let heading = list.up_to(offset, heading_bytes)?;
            if heading.len() < heading_bytes {
                break;
            }
            let size = word.read(&heading[4..]);
            let content = list.span(offset + heading_bytes as u64, size);
            if content.size() < size {
                break;
            }
            named.push(match &heading[..4] {
                b"LIST" => (content.up_to(0, 4)?, content.span(4, u64::MAX)),
                name => (name.to_vec(), content),
            });
            offset += heading_bytes as u64 + size + size % 2;
        }
        Ok(Self { named, is_complete: offset >= list.size() })
    }

    pub fn get(&self, name: &str) -> Option<&Source> {
        self.named.iter().find(|(own, _)| own == name.as_bytes()).map(|(_, content)| content)
    }
}
