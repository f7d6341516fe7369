//! Shrinks a set that clashes until no member can be spared.

use crate::error::Error;

/// What a test makes of a subset.
pub enum Shrinking<T> {
    /// It still clashes, and so does this part of it.
    Clashes(Vec<T>),
    /// Something that it leaves out is needed.
    Needed,
    Stop,
}

impl<T: Copy> Shrinking<T> {
    pub fn of(subset: &[T], clashes: bool) -> Self {
        if clashes { Self::Clashes(subset.to_vec()) } else { Self::Needed }
    }
}

/// Later items are dropped first. The order of the rest is kept.
pub fn minimal<T: Copy>(
    mut items: Vec<T>,
    mut clashes: impl FnMut(&[T]) -> Result<Shrinking<T>, Error>,
) -> Result<Vec<T>, Error> {
    // The last `needed` items cannot be spared. A part that clashes holds them all.
    let (mut needed, mut chunk) = (0, items.len().div_ceil(2));
    while needed < items.len() {
        let end = items.len() - needed;
        chunk = chunk.clamp(1, end);
        match clashes(&[&items[..end - chunk], &items[end..]].concat())? {
            Shrinking::Clashes(smaller) => (items, chunk) = (smaller, chunk * 2),
            Shrinking::Needed if chunk == 1 => needed += 1,
            Shrinking::Needed => chunk /= 2,
            Shrinking::Stop => break,
        }
    }
    Ok(items)
}
