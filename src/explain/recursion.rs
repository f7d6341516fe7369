//! Bounds how far a why-not follows recursion.
//!
//! Backward chaining need not end where grounding does: `left(4)` asks for `left(5)`, which asks for `left(6)`.
//! A chain that ends soon is told in full, since its end is the reason. Of any other, the start is kept, as far as
//! it brings up new predicates, such as those of a base case.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tracer::Pattern;
use crate::program::dependencies::Strata;
use crate::program::{PredicateId, Program, VariableId};
use crate::value::Value;

/// Atoms in one chain that may have values which no fact has.
const MOST_COMPUTED: usize = 50_000;
/// The same where a type has more members than that, so that the chain will hardly end.
const MOST_COMPUTED_WIDE: usize = 500;
/// Atoms that are followed at least, after the first, in a chain that is too long.
const KEPT: usize = 4;

/// An absent atom's place in its chain. The first is at 0.
#[derive(Clone, Copy)]
pub struct Link {
    chain: usize,
    position: usize,
}

/// The absent atoms that one absent atom leads back to, within its strongly connected component.
#[derive(Default)]
struct Chain {
    component: u32,
    /// The step for each, nearest first.
    steps: Vec<usize>,
    /// The nearest atom above this chain that another recursion has reached.
    outer: Option<Link>,
    /// The first steps of the recursions below this one, each with the position that leads to it.
    nested: Vec<(usize, usize)>,
    computed: usize,
    by_predicate: FxHashMap<PredicateId, usize>,
    /// The predicates that its steps ask about, and how many steps it took to meet them.
    met: FxHashSet<PredicateId>,
    informative: usize,
    is_cut: bool,
}

pub struct Chains<'a> {
    program: &'a Program,
    components: Strata,
    /// The number of predicates and rules in each component. More than one make a recursion.
    sizes: Vec<usize>,
    /// The components with a rule over a very wide type.
    wide: FxHashSet<u32>,
    chains: Vec<Chain>,
    /// The components in which a chain was too long. Their other chains get no more than is kept.
    too_deep: FxHashSet<u32>,
    facts: usize,
    /// The values in facts.
    active_domain: OnceCell<FxHashSet<&'a Value>>,
}

pub enum Admission {
    Follow(Link),
    /// These steps, the new one among them, are to be left out.
    Cut(Vec<usize>),
}

impl<'a> Chains<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (components, vocabulary) = (Strata::of(program), &program.vocabulary);
        let is_wide =
            |&id: &VariableId| vocabulary.type_of(id).is_unlisted || vocabulary.values(id).len() > MOST_COMPUTED as u64;
        let wide = program.rules.iter().filter(|rule| rule.variables.iter().any(is_wide));
        Self {
            program,
            wide: wide.filter_map(|rule| components.of_rule(rule)).collect(),
            sizes: components.sizes(),
            components,
            chains: Vec::new(),
            too_deep: FxHashSet::default(),
            facts: program.facts.iter().map(|facts| facts.rows.len()).sum(),
            active_domain: OnceCell::new(),
        }
    }

    /// Decides on the step for absent atoms. `asker` is the absent atom that leads to them, if one does.
    pub fn admit(&mut self, asker: Option<Link>, pattern: &Pattern, step: usize, is_out_of_room: bool) -> Admission {
        let component = self.components.number(pattern.predicate);
        let Some(Link { chain: id, .. }) = asker.filter(|asker| self.chains[asker.chain].component == component) else {
            return self.start(asker, component, step);
        };
        let is_computed = !pattern.values().into_iter().flatten().all(|value| self.is_stated(value));
        let chain = &mut self.chains[id];
        if chain.is_cut {
            return Admission::Cut(vec![step]);
        }
        chain.steps.push(step);
        chain.computed += usize::from(is_computed);
        let alike = chain.by_predicate.entry(pattern.predicate).or_default();
        *alike += 1;
        let most = if self.wide.contains(&component) { MOST_COMPUTED_WIDE } else { MOST_COMPUTED };
        // A chain along the facts has about one atom for each. One through their combinations has far more.
        chain.is_cut = chain.computed > most
            || *alike > most + self.facts
            || (chain.steps.len() > KEPT && (is_out_of_room || self.too_deep.contains(&component)));
        if !chain.is_cut {
            return Admission::Follow(Link { chain: id, position: chain.steps.len() });
        }
        self.too_deep.insert(component);
        let kept = chain.informative.max(KEPT);
        let nested = chain.nested.iter().filter(|(position, _)| *position > kept).map(|&(_, step)| step);
        Admission::Cut(chain.steps.drain(kept..).chain(nested).collect())
    }

    /// A recursion goes with the atom that leads to it. Otherwise its many short chains would add up to a long one.
    fn start(&mut self, asker: Option<Link>, component: u32, step: usize) -> Admission {
        let outer =
            asker.and_then(|asker| if asker.position > 0 { Some(asker) } else { self.chains[asker.chain].outer });
        if let Some(Link { chain, position }) = outer
            && self.sizes[component as usize] > 1
        {
            let chain = &mut self.chains[chain];
            if position > chain.steps.len() {
                return Admission::Cut(vec![step]);
            }
            chain.nested.push((position, step));
        }
        self.chains.push(Chain { component, outer, ..Chain::default() });
        Admission::Follow(Link { chain: self.chains.len() - 1, position: 0 })
    }

    /// The step for an absent atom asks about an atom of this predicate.
    pub fn note(&mut self, asker: Link, predicate: PredicateId) {
        let chain = &mut self.chains[asker.chain];
        if chain.met.insert(predicate) && asker.position <= MOST_COMPUTED_WIDE {
            chain.informative = asker.position;
        }
    }

    fn is_stated(&self, value: &Value) -> bool {
        let stated = self.active_domain.get_or_init(|| {
            let mut stated = FxHashSet::default();
            for value in self.program.facts.iter().flat_map(|facts| facts.rows.rows().flatten()) {
                add_with_parts(value, &mut stated);
            }
            stated
        });
        stated.contains(value)
            || matches!(value, Value::Function(function) if function.arguments().iter().all(|part| self.is_stated(part)))
    }
}

fn add_with_parts<'a>(value: &'a Value, values: &mut FxHashSet<&'a Value>) {
    if values.insert(value)
        && let Value::Function(function) = value
    {
        function.arguments().iter().for_each(|part| add_with_parts(part, values));
    }
}
