//! Buffers that are used again, since fresh pages cost as much as a transform.

use std::mem::take;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError};

use super::lanes::Lanes;

const KEPT_BUFFERS: usize = 6;
/// 32 MB in all.
const KEPT_VECTORS: usize = 1 << 19;

/// Longest first.
static KEPT: Mutex<Vec<Vec<Lanes>>> = Mutex::new(Vec::new());

/// Vectors that hold anything at first.
pub(crate) struct Scratch {
    buffer: Vec<Lanes>,
    len: usize,
}

impl Scratch {
    pub fn new(len: usize) -> Self {
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let fitting = kept.iter().rposition(|buffer| buffer.len() >= len).map(|index| kept.remove(index));
        if fitting.is_none() {
            // A longer buffer takes the place of a shorter one.
            kept.pop();
        }
        drop(kept);
        Self { buffer: fitting.unwrap_or_else(|| vec![Lanes::ZERO; len]), len }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let total = self.buffer.len() + kept.iter().map(Vec::len).sum::<usize>();
        if kept.len() < KEPT_BUFFERS && total <= KEPT_VECTORS {
            let index = kept.partition_point(|buffer| buffer.len() > self.buffer.len());
            kept.insert(index, take(&mut self.buffer));
        }
    }
}

impl Deref for Scratch {
    type Target = [Lanes];

    fn deref(&self) -> &[Lanes] {
        &self.buffer[..self.len]
    }
}

impl DerefMut for Scratch {
    fn deref_mut(&mut self) -> &mut [Lanes] {
        &mut self.buffer[..self.len]
    }
}
