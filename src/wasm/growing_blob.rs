//! A large file on its way out, which is never whole in a worker's memory.

use super::wire::blob_of;
use js_sys::{Array, Uint8Array};
use web_sys::Blob;

/// Hands its bytes to the browser every few megabytes, which may then keep them on disk.
#[derive(Default)]
pub struct GrowingBlob {
    handed_over: Array,
    waiting: Vec<u8>,
}

impl GrowingBlob {
    const MOST_WAITING_BYTES: usize = 8 << 20;

    pub fn push(&mut self, piece: &[u8]) {
        self.waiting.extend_from_slice(piece);
        if self.waiting.len() > Self::MOST_WAITING_BYTES {
            self.hand_over();
        }
    }

    fn hand_over(&mut self) {
        self.handed_over.push(&blob_of(&Array::of1(&Uint8Array::from(&self.waiting[..]))));
        self.waiting.clear();
    }

    pub fn finish(mut self) -> Blob {
        self.hand_over();
        Blob::new_with_blob_sequence(&self.handed_over).expect("these are blobs")
    }
}

impl std::io::Write for GrowingBlob {
    fn write(&mut self, piece: &[u8]) -> std::io::Result<usize> {
        self.push(piece);
        Ok(piece.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
