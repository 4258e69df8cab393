//! The residues of a growing sequence modulo one group of primes.
//!
//! They are held in chunks, so that growing moves nothing and leaves no holes in the heap.
//! A chunk that is cheap to make again is forgotten, unless it is the first or a recent one.

use std::borrow::Cow;
use std::ops::Range;

use super::lanes::Lanes;

pub(crate) const CHUNK: usize = 512;
const RECENT_CHUNKS: usize = 2;
/// The room that the first chunk starts with.
const FEW: usize = 64;

#[derive(Default)]
pub(crate) struct Entries {
    /// A forgotten one is empty.
    chunks: Vec<Vec<Lanes>>,
    len: usize,
}

impl Entries {
    pub fn len(&self) -> usize {
        self.len
    }

    /// The place of the next entries on the way to `len`, with the index of the first of them.
    #[inline(always)]
    pub fn grow_toward(
        &mut self,
        len: usize,
        is_cheap: impl Fn(Range<usize>) -> bool,
    ) -> Option<(usize, &mut [Lanes])> {
        if self.len < len && self.len.is_multiple_of(CHUNK) {
            self.open_chunk(len, &is_cheap);
        }
        let (start, chunk) = (self.len, self.chunks.last_mut().filter(|_| self.len < len)?);
        let (held, count) = (chunk.len(), (len - start).min(CHUNK - chunk.len()));
        if held + count > chunk.capacity() {
            chunk.reserve_exact((held + count).next_power_of_two().max(FEW) - held);
        }
        chunk.resize(held + count, Lanes::ZERO);
        self.len += count;
        Some((start, &mut chunk[held..]))
    }

    #[cold]
    fn open_chunk(&mut self, len: usize, is_cheap: &dyn Fn(Range<usize>) -> bool) {
        let forgettable = |index: usize| {
            index > 0
                && index + RECENT_CHUNKS < len.div_ceil(CHUNK)
                && is_cheap(index * CHUNK..(index + 1) * CHUNK)
        };
        for index in self.chunks.len().saturating_sub(RECENT_CHUNKS)..self.chunks.len() {
            if forgettable(index) {
                self.chunks[index] = Vec::new();
            }
        }
        while forgettable(self.chunks.len()) {
            self.chunks.push(Vec::new());
            self.len += CHUNK;
        }
        self.chunks.push(Vec::with_capacity(if self.chunks.is_empty() { 0 } else { CHUNK }));
    }
}

/// Entries, with the means to make the forgotten ones.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub entries: &'a Entries,
    /// Writes the entries from an index on.
    pub remake: &'a dyn Fn(usize, &mut [Lanes]),
}

impl<'a> Source<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.entries.len
    }

    #[inline(always)]
    fn held(self, part: &Range<usize>) -> Option<&'a [Lanes]> {
        self.entries.chunks[part.start / CHUNK].get(part.start % CHUNK..part.start % CHUNK + part.len())
    }

    /// Entries that lie within one chunk.
    #[inline(always)]
    pub fn get(self, part: Range<usize>) -> Cow<'a, [Lanes]> {
        self.held(&part).map_or_else(|| Cow::Owned(self.remade(part)), Cow::Borrowed)
    }

    #[cold]
    fn remade(self, part: Range<usize>) -> Vec<Lanes> {
        let mut entries = vec![Lanes::ZERO; part.len()];
        (self.remake)(part.start, &mut entries);
        entries
    }

    /// Fills `out` with the entries from `start` on.
    pub fn copy_to(self, start: usize, out: &mut [Lanes]) {
        let mut written = 0;
        for part in by_chunk(start..start + out.len()) {
            let Some(held) = self.held(&part) else { continue };
            if start + written < part.start {
                (self.remake)(start + written, &mut out[written..part.start - start]);
            }
            written = part.end - start;
            out[part.start - start..written].copy_from_slice(held);
        }
        if written < out.len() {
            (self.remake)(start + written, &mut out[written..]);
        }
    }
}

/// The parts of a range that lie within one chunk each.
#[inline(always)]
pub(crate) fn by_chunk(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let chunks = range.start / CHUNK..range.end.div_ceil(CHUNK);
    chunks.map(move |index| range.start.max(index * CHUNK)..range.end.min((index + 1) * CHUNK))
}
