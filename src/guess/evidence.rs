//! When a fit is too good to be chance.

use crate::number::Number;

pub(super) const LEAST_SPARE: usize = 3;
/// The number of spare terms that is enough for any fit.
const AMPLE_SPARE: usize = 10;
/// The bits that spare terms must hold, where they are fewer than the unknowns, run between these.
const LEAST_BITS: usize = 12;
const AMPLE_BITS: usize = 24;

/// Whether a fit that used up `unknowns` terms leaves enough others.
pub(super) fn are_enough(unknowns: usize, spare: usize) -> bool {
    spare >= unknowns.div_ceil(3).clamp(LEAST_SPARE, AMPLE_SPARE)
}

/// Whether the last `spare` of `terms` are enough, and large enough: a few small numbers agree by luck.
pub(super) fn is_convincing(terms: &[Number], unknowns: usize, spare: usize) -> bool {
    let bits = |least: u64| {
        terms.iter().rev().take(spare).map(|term| term.bits().max(least) as usize).sum::<usize>()
    };
    are_enough(unknowns, spare)
        && (spare >= unknowns && bits(1) >= 2 * unknowns || bits(0) >= AMPLE_BITS.min(LEAST_BITS + unknowns))
}
