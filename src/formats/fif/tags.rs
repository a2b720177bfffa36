//! A FIF file as a list of tags, each of which knows the block that it lies in.

use super::super::binary::{Endian::Big, Fields, Number};
use super::super::{Source, damaged, encoding};
use crate::problem::Result;
use std::collections::HashSet;

const BLOCK_START: u64 = 104;
const BLOCK_END: u64 = 105;
const MAX_TAGS: usize = 2_000_000;
const MATRIX: u64 = 0x4000_0000;

pub struct Tag {
    pub kind: u64,
    type_code: u64,
    pub content: Source,
    /// As the file states it; `content` is shorter if the file ends early.
    pub bytes: u64,
    /// A place in [`Tags::blocks`].
    pub block: usize,
}

pub struct Tags {
    pub all: Vec<Tag>,
    /// Each one's kind, and its parent's.
    blocks: Vec<(u64, u64)>,
    pub is_whole: bool,
}

impl Tag {
    pub fn fields(&self) -> Result<Fields> {
        Ok(Fields { bytes: self.content.small("tag")?, endian: Big })
    }

    pub fn text(&self) -> Result<String> {
        Ok(encoding::eight_bit(&self.fields()?.bytes).into_owned())
    }

    pub fn names(&self) -> Result<Vec<String>> {
        Ok(self.text()?.split(':').map(|name| name.replace("{COLON}", ":")).collect())
    }

    pub fn number_type(&self) -> Result<Number> {
        match self.type_code & 0xffff {
            2 | 16 => Ok(Number::I16),
            3 => Ok(Number::I32),
            4 => Ok(Number::F32),
            5 => Ok(Number::F64),
            _ => Err(damaged("it holds complex or packed numbers where real ones belong")),
        }
    }

    /// A matrix ends in its lengths, the fastest index first, and then their number.
    pub fn shape(&self) -> Result<Vec<u64>> {
        if self.type_code & MATRIX == 0 {
            return Ok(Vec::new());
        }
        let rank = Fields::read(&self.content, self.bytes.saturating_sub(4), 4, Big)?.u32(0).min(4);
        let lengths = Fields::read(&self.content, self.bytes.saturating_sub(4 + 4 * rank), 4 * rank as usize, Big)?;
        Ok((0..rank as usize).map(|index| lengths.u32(4 * index)).collect())
    }

    pub fn numbers(&self) -> Result<Vec<f64>> {
        let trailer = Some(self.shape()?.len() as u64).filter(|&rank| rank > 0).map_or(0, |rank| 4 + 4 * rank);
        Ok(self.number_type()?.all(Big, &self.content.span(0, self.bytes.saturating_sub(trailer)).small("tag")?))
    }
}

impl Tags {
    pub fn read(source: &Source) -> Result<Self> {
        let (mut tags, mut open, mut at) =
            (Self { all: Vec::new(), blocks: vec![(0, 0)], is_whole: false }, vec![0], 0);
        // A tag that was rewritten lies at the end, and leads back to the one after it.
        let mut followed = HashSet::new();
        while at + 16 <= source.size() {
            let header = Fields { bytes: source.up_to(at, 20)?, endian: Big };
            let (kind, bytes, block) = (header.u32(0), header.u32(8), open[open.len() - 1]);
            match kind {
                _ if tags.all.len() + tags.blocks.len() > MAX_TAGS => {
                    return Err(damaged("it has more than 2 million tags"));
                }
                BLOCK_START => {
                    open.push(tags.blocks.len());
                    tags.blocks.push((header.u32(16), tags.blocks[block].0));
                }
                BLOCK_END => open.truncate((open.len() - 1).max(1)),
                _ => tags.all.push(Tag {
                    kind,
                    type_code: header.u32(4),
                    content: source.span(at + 16, bytes),
                    bytes,
                    block,
                }),
            }
            at = match header.i32(12) {
                0 => at + 16 + bytes,
                next if next > 0 && followed.insert(next) => next as u64,
                _ => break,
            };
        }
        tags.is_whole = open.len() == 1;
        Ok(tags)
    }

    /// The tags that lie directly in blocks of these kinds.
    pub fn within<'a>(&'a self, blocks: &'a [u64]) -> impl Iterator<Item = &'a Tag> {
        self.all.iter().filter(|tag| blocks.contains(&self.blocks[tag.block].0))
    }

    pub fn find(&self, block: u64, kind: u64) -> Option<&Tag> {
        self.all.iter().find(|tag| self.blocks[tag.block].0 == block && tag.kind == kind)
    }

    pub fn number(&self, block: u64, kind: u64) -> Option<f64> {
        self.find(block, kind)?.numbers().ok()?.first().copied()
    }

    /// Each block of a kind that lies in one of the `parents`, as its tags.
    pub fn blocks(&self, kind: u64, parents: &[u64]) -> Vec<Block<'_>> {
        let is_wanted = |tag: &&Tag| self.blocks[tag.block].0 == kind && parents.contains(&self.blocks[tag.block].1);
        let tags: Vec<&Tag> = self.all.iter().filter(is_wanted).collect();
        tags.chunk_by(|a, b| a.block == b.block).map(|tags| Block(tags.to_vec())).collect()
    }
}

pub struct Block<'a>(Vec<&'a Tag>);

impl Block<'_> {
    /// What `read` makes of a tag; empty if the block has none of that kind.
    pub fn get<T: Default>(&self, kind: u64, read: fn(&Tag) -> Result<T>) -> Result<T> {
        self.0.iter().find(|tag| tag.kind == kind).map_or_else(|| Ok(T::default()), |tag| read(tag))
    }
}
