//! Suggestions for a misspelt word.

/// The candidate that is fewest slips of the hand away, if any is close.
pub(crate) fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let (typed, word, length) = (word, word.to_lowercase(), word.chars().count());
    let allowed = (length / 3).min(2);
    let close = candidates.filter(|candidate| candidate.chars().count().abs_diff(length) <= allowed);
    let distances =
        close.map(|candidate| (strsim::damerau_levenshtein(&word, &candidate.to_lowercase()), candidate));
    let near = distances.filter(|(distance, _)| *distance <= allowed);
    let best = near.min_by_key(|&(distance, candidate)| {
        (distance, strsim::damerau_levenshtein(typed, candidate), candidate)
    });
    best.map(|(_, candidate)| candidate)
}
