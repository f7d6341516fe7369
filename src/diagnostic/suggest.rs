//! Finds the name that was probably meant.

use std::cell::Cell;

/// Longer names are not compared, because the distance costs the product of the lengths.
const LONGEST_NAME: usize = 200;

/// The candidate nearest to an unknown name, if one is near enough to be a slip.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored = candidates.into_iter().filter_map(|candidate| Some((slip_distance(name, candidate)?, candidate)));
    scored.min().map(|(_, candidate)| candidate)
}

/// How many edits apart two names are, if that is few for their length.
fn slip_distance(name: &str, candidate: &str) -> Option<usize> {
    let allowed = (name.len().max(candidate.len()) / 3).clamp(1, 3);
    if name == candidate || name.len() > LONGEST_NAME {
        return None;
    }
    if letters(name).eq(letters(candidate)) {
        return Some(0);
    }
    if name.len().abs_diff(candidate.len()) > allowed || name.len().max(candidate.len()) < 3 {
        return None;
    }
    Some(strsim::osa_distance(name, candidate)).filter(|&distance| distance <= allowed)
}

fn letters(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase())
}

/// Looks for slips among names that are all legal, where a false alarm costs more than silence.
/// It stops looking after a fixed amount of work, so that huge programs stay linear.
pub struct Speller {
    work_left: Cell<usize>,
}

impl Default for Speller {
    fn default() -> Self {
        Self { work_left: Cell::new(1_000_000) }
    }
}

impl Speller {
    /// The nearest candidate within `edits`. Members of a series, like `goal1` and `goal2`, are no slips.
    pub fn slip_for<'a>(
        &self,
        name: &str,
        edits: usize,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let own = alphabet(name);
        let scored = candidates.into_iter().take_while(|_| self.spend(1)).filter_map(|candidate| {
            if (own ^ alphabet(candidate)).count_ones() as usize > 2 * edits || in_one_series(name, candidate) {
                return None;
            }
            self.spend(10);
            Some((slip_distance(name, candidate).filter(|&distance| distance <= edits)?, candidate))
        });
        scored.min().map(|(_, candidate)| candidate)
    }

    pub fn is_spent(&self) -> bool {
        self.work_left.get() == 0
    }

    fn spend(&self, work: usize) -> bool {
        self.work_left.set(self.work_left.get().saturating_sub(work));
        !self.is_spent()
    }
}

fn alphabet(name: &str) -> u32 {
    letters(name).filter(u8::is_ascii_lowercase).fold(0, |seen, letter| seen | 1 << (letter - b'a'))
}

/// Whether two names differ only in their digits or in a closing letter, as `part_a` and `part_b` do.
fn in_one_series(left: &str, right: &str) -> bool {
    fn stem(name: &str) -> impl Iterator<Item = u8> {
        let stem = match name.as_bytes() {
            [stem @ .., b'_', _] | [stem @ .., b'A'..=b'Z'] => stem,
            whole => whole,
        };
        stem.iter().copied().filter(|byte| !byte.is_ascii_digit() && *byte != b'_')
    }
    stem(left).eq(stem(right)) && !letters(left).eq(letters(right))
}
