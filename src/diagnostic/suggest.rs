//! Finds the name that was probably meant.

use std::cell::Cell;

use super::siblings::are_siblings;

/// Longer names are not compared, because the distance costs the product of the lengths.
const LONGEST_NAME: usize = 200;

/// The candidate nearest to an unknown name, if one is near enough to be a slip.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let scored = candidates.into_iter().filter_map(|candidate| Some((slip_distance(name, candidate)?, candidate)));
    scored.min().map(|(_, candidate)| candidate)
}

/// How many edits apart two names are, if that is few for their length and they are no siblings.
fn slip_distance(name: &str, candidate: &str) -> Option<usize> {
    let allowed = (name.len().max(candidate.len()) / 3).clamp(1, 3);
    if name == candidate || name.len() > LONGEST_NAME {
        return None;
    }
    let distance = if letters(name).eq(letters(candidate)) {
        0
    } else if name.len().abs_diff(candidate.len()) > allowed || name.len().max(candidate.len()) < 3 {
        return None;
    } else {
        strsim::osa_distance(name, candidate)
    };
    (distance <= allowed && !are_siblings(name, candidate)).then_some(distance)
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
    /// The nearest candidate within `edits`.
    pub fn slip_for<'a>(
        &self,
        name: &str,
        edits: usize,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let own = alphabet(name);
        let scored = candidates.into_iter().take_while(|_| self.spend(1)).filter_map(|candidate| {
            if (own ^ alphabet(candidate)).count_ones() as usize > 2 * edits {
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
