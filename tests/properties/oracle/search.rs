//! Tries every set of atoms against the definition of a model. It only skips sets that plainly break a rule, or hold
//! an atom that no rule could give.

use std::collections::BTreeSet;

use super::ground::{Atoms, Ground};
use super::grounder::Bindings;

/// Programs that take more are too slow to try.
const MOST_INSTANCES: usize = 600;
const MOST_STEPS: usize = 1100;
const MOST_DOUBTFUL: u32 = 10;

/// A set of atoms, with a bit for each.
type Bits = u128;

#[derive(Clone, Debug)]
pub struct Instance {
    pub line: usize,
    pub bindings: Bindings,
    pub head: Ground,
    pub body: Ground,
}

struct Rule {
    head: Ground<Bits>,
    body: Ground<Bits>,
    derivable: Bits,
}

struct Search {
    rules: Vec<Rule>,
    steps: usize,
    models: Vec<Bits>,
}

/// The atoms that the rules could derive, whatever is read in the model.
pub fn possible(instances: &[Instance]) -> Atoms {
    let (mut known, mut waiting): (_, Vec<_>) = (Atoms::new(), instances.iter().collect());
    loop {
        let read = |atom: &String, in_model: bool| (!in_model && !known.contains(atom)).then_some(false);
        let ready: Vec<_> =
            waiting.extract_if(.., |instance| instance.body.truth(&read, false) != Some(false)).collect();
        if ready.is_empty() {
            return known;
        }
        known.extend(ready.into_iter().flat_map(|instance| instance.head.positive()));
    }
}

/// All models, whatever the objectives say. Nothing if there are too many sets to try.
pub fn all_models(instances: &[Instance]) -> Option<BTreeSet<Atoms>> {
    let atoms = Vec::from_iter(possible(instances));
    if instances.len() > MOST_INSTANCES || atoms.len() >= Bits::BITS as usize {
        return None;
    }
    let bit = |atom: &String| atoms.binary_search(atom).map_or(0, |position| 1 << position);
    let rule = |instance: &Instance| Rule {
        head: instance.head.map(&bit),
        body: instance.body.map(&bit),
        derivable: instance.head.positive().iter().map(bit).sum(),
    };
    let all = (1 << atoms.len()) - 1;
    let rules = instances.iter().map(rule).filter(|rule| between(&rule.body, 0, all) != Some(false)).collect();
    let mut search = Search { rules, steps: 0, models: Vec::new() };
    search.between(0, all)?;
    let named = |model: Bits| atoms.iter().filter(|atom| bit(atom) & model != 0).cloned().collect();
    Some(search.models.into_iter().map(named).collect())
}

/// Its truth in all sets from `sure` up to `possible`.
fn between(sentence: &Ground<Bits>, sure: Bits, possible: Bits) -> Option<bool> {
    sentence.truth(&|atom, _| if atom & possible == 0 { Some(false) } else { (atom & sure != 0).then_some(true) }, true)
}

fn holds(sentence: &Ground<Bits>, subset: Bits, model: Bits) -> bool {
    sentence.truth(&|atom, in_model| Some(atom & if in_model { model } else { subset } != 0), false) == Some(true)
}

/// The atoms that a head cannot hold without, given which of its parts may hold.
fn forced(head: &Ground<Bits>, may_hold: &dyn Fn(&Ground<Bits>) -> bool) -> Bits {
    match head {
        Ground::Atom(atom) => *atom,
        Ground::And(parts) => parts.iter().fold(0, |all, part| all | forced(part, may_hold)),
        Ground::Or(parts) => parts
            .iter()
            .filter(|part| may_hold(part))
            .map(|part| forced(part, may_hold))
            .reduce(|one, other| one & other)
            .unwrap_or(0),
        _ => 0,
    }
}

impl Search {
    fn between(&mut self, mut sure: Bits, mut possible: Bits) -> Option<()> {
        self.steps = Some(self.steps + 1).filter(|&steps| steps <= MOST_STEPS)?;
        loop {
            let (before, mut supported) = ((sure, possible), 0);
            for rule in &self.rules {
                let applies = between(&rule.body, sure, possible);
                supported |= if applies == Some(false) { 0 } else { rule.derivable };
                if applies == Some(true) {
                    if between(&rule.head, sure, possible) == Some(false) {
                        return Some(());
                    }
                    sure |= forced(&rule.head, &|part| between(part, sure, possible) != Some(false));
                }
            }
            possible &= supported;
            if sure & !possible != 0 {
                return Some(());
            }
            if before == (sure, possible) {
                break;
            }
        }
        let open = possible & !sure;
        if open == 0 {
            let is_model = self.is_model(sure)?;
            self.models.extend(is_model.then_some(sure));
            return Some(());
        }
        // What a choice leaves open comes first, since the rest follows from it.
        let chosen =
            self.rules.iter().filter(|rule| matches!(rule.head, Ground::Or(_))).map(|rule| rule.derivable & open);
        let next = 1 << chosen.into_iter().find(|&atoms| atoms != 0).unwrap_or(open).trailing_zeros();
        self.between(sure | next, possible)?;
        self.between(sure, possible & !next)
    }

    fn is_model(&self, model: Bits) -> Option<bool> {
        let satisfies = |subset| {
            self.rules.iter().all(|rule| !holds(&rule.body, subset, model) || holds(&rule.head, subset, model))
        };
        // Any subset that satisfies the rules holds these.
        let mut needed = 0;
        loop {
            let before = needed;
            for rule in self.rules.iter().filter(|rule| rule.derivable & model & !before != 0) {
                if holds(&rule.body, needed, model) {
                    needed |= forced(&rule.head, &|part| holds(part, model, model));
                }
            }
            if needed == before {
                break;
            }
        }
        let doubtful = Some(model & !needed).filter(|atoms| atoms.count_ones() <= MOST_DOUBTFUL)?;
        let mut less = std::iter::successors(Some(doubtful), |&kept| Some(kept.checked_sub(1)? & doubtful)).skip(1);
        Some(satisfies(model) && !less.any(|kept| satisfies(needed | kept)))
    }
}
