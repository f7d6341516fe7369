//! Shrinks a set that clashes until no member can be spared.

use crate::error::Error;

/// `clashes` says whether a subset still clashes, and may name the part of it that does.
/// Later items are dropped first. The order of the rest is kept.
pub fn minimal<T: Copy>(
    mut items: Vec<T>,
    mut clashes: impl FnMut(&[T]) -> Result<Option<Vec<T>>, Error>,
) -> Result<Vec<T>, Error> {
    // The last `needed` items cannot be spared. A part that clashes holds them all.
    let (mut needed, mut chunk) = (0, items.len().div_ceil(2));
    while needed < items.len() {
        let end = items.len() - needed;
        chunk = chunk.clamp(1, end);
        match clashes(&[&items[..end - chunk], &items[end..]].concat())? {
            Some(smaller) => (items, chunk) = (smaller, chunk * 2),
            None if chunk == 1 => needed += 1,
            None => chunk /= 2,
        }
    }
    Ok(items)
}
