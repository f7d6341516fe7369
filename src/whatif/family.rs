//! The minimal sets that meet a decision diagram, shared in a zero-suppressed diagram of their own (Rauzy's method).

use biodivine_lib_bdd::{Bdd, BddPointer};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::budget::{Budget, Spent};

/// A family of sets, of which none holds another.
type Id = u32;

const NO_SET: Id = 0;
const EMPTY_SET: Id = 1;
/// About what a look-up costs, in steps of an operation on decision diagrams.
const STEP: u64 = 3;

/// The sets that lack the variable, and those that have it, without it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    variable: u32,
    lacking: Id,
    having: Id,
}

/// How many sets there are of each size from `least` on. A number that is too large stays at `u128::MAX`.
#[derive(Clone, Default)]
struct Census {
    least: usize,
    counts: Vec<u128>,
}

impl Census {
    fn of(&self, size: usize) -> u128 {
        size.checked_sub(self.least).and_then(|position| self.counts.get(position)).copied().unwrap_or(0)
    }

    fn sizes(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        self.least..self.least + self.counts.len()
    }
}

pub struct Family {
    /// Each comes after its parts.
    nodes: IndexSet<Node, FxBuildHasher>,
    censuses: Vec<Census>,
    root: Id,
}

struct Builder<'a> {
    nodes: IndexSet<Node, FxBuildHasher>,
    minimal: Vec<Option<Id>>,
    spared: FxHashMap<(Id, Id), Id>,
    budget: &'a Budget<'a>,
}

impl Family {
    /// Sets of more than `largest` members are neither counted nor listed.
    pub fn minimal(diagram: &Bdd, largest: usize, budget: &Budget<'_>) -> Result<Self, Spent> {
        let nodes = [NO_SET, EMPTY_SET].map(|id| Node { variable: u32::MAX, lacking: id, having: id });
        let minimal = vec![None; diagram.size()];
        let mut builder = Builder { nodes: nodes.into_iter().collect(), minimal, spared: FxHashMap::default(), budget };
        let root = builder.minimal(diagram, diagram.root_pointer())?;
        let mut family = Self { nodes: builder.nodes, censuses: Vec::new(), root };
        family.count(largest, budget).map(|()| family)
    }

    fn count(&mut self, largest: usize, budget: &Budget<'_>) -> Result<(), Spent> {
        let mut is_used = vec![false; self.nodes.len()];
        is_used[self.root as usize] = true;
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if is_used[id] {
                (is_used[node.lacking as usize], is_used[node.having as usize]) = (true, true);
            }
        }
        self.censuses = vec![Census::default(); self.nodes.len()];
        self.censuses[EMPTY_SET as usize].counts.push(1);
        for (id, node) in self.nodes.iter().enumerate().skip(2).filter(|(id, _)| is_used[*id]) {
            let (lacking, having) = (&self.censuses[node.lacking as usize], &self.censuses[node.having as usize]);
            let sizes = lacking.sizes().chain(having.sizes().map(|size| size + 1)).filter(|&size| size <= largest);
            let Some((least, most)) = sizes.clone().min().zip(sizes.max()) else { continue };
            budget.spend((most - least + 1) as u64)?;
            let count =
                |size: usize| lacking.of(size).saturating_add(size.checked_sub(1).map_or(0, |size| having.of(size)));
            self.censuses[id] = Census { least, counts: (least..=most).map(count).collect() };
        }
        Ok(())
    }

    /// Each size that some set has, with the number of such sets.
    pub fn sizes(&self) -> impl Iterator<Item = (usize, u128)> {
        let census = &self.censuses[self.root as usize];
        census.sizes().map(|size| (size, census.of(size))).filter(|&(_, count)| count > 0)
    }

    /// The variables of each set of this size.
    pub fn sets(&self, size: usize) -> impl Iterator<Item = Vec<u32>> {
        // Each entry is a family, and how many of the variables so far belong to its sets.
        let (mut pending, mut set) = (vec![(self.root, 0)], Vec::new());
        std::iter::from_fn(move || {
            loop {
                let (id, length) = pending.pop()?;
                set.truncate(length);
                if self.censuses[id as usize].of(size - length) == 0 {
                    continue;
                }
                if length == size {
                    return Some(set.clone());
                }
                let node = self.nodes[id as usize];
                set.push(node.variable);
                pending.extend([(node.lacking, length), (node.having, length + 1)]);
            }
        })
    }
}

impl Builder<'_> {
    fn node(&mut self, variable: u32, lacking: Id, having: Id) -> Id {
        if having == NO_SET { lacking } else { self.nodes.insert_full(Node { variable, lacking, having }).0 as Id }
    }

    /// A set with the variable is minimal if the rest of it is, and holds no set that does without the variable.
    /// That is so whether or not the diagram is monotone.
    fn minimal(&mut self, diagram: &Bdd, pointer: BddPointer) -> Result<Id, Spent> {
        if let Some(known) = pointer.as_bool().map(Id::from).or_else(|| self.minimal[pointer.to_index()]) {
            return Ok(known);
        }
        self.budget.spend(STEP)?;
        let lacking = self.minimal(diagram, diagram.low_link_of(pointer))?;
        let having = self.minimal(diagram, diagram.high_link_of(pointer))?;
        let having = self.spare(having, lacking)?;
        let id = self.node(diagram.var_of(pointer).to_index() as u32, lacking, having);
        self.minimal[pointer.to_index()] = Some(id);
        Ok(id)
    }

    /// The sets that hold none of the `smaller` ones.
    fn spare(&mut self, sets: Id, smaller: Id) -> Result<Id, Spent> {
        if smaller == EMPTY_SET || smaller == sets {
            return Ok(NO_SET);
        }
        if smaller == NO_SET || sets == NO_SET || sets == EMPTY_SET {
            return Ok(sets);
        }
        if let Some(&known) = self.spared.get(&(sets, smaller)) {
            return Ok(known);
        }
        self.budget.spend(STEP)?;
        let (own, other) = (self.nodes[sets as usize], self.nodes[smaller as usize]);
        let id = if other.variable < own.variable {
            self.spare(sets, other.lacking)?
        } else {
            let (lacking, having) =
                if other.variable == own.variable { (other.lacking, other.having) } else { (smaller, NO_SET) };
            let kept = self.spare(own.having, having)?;
            let (lacking, having) = (self.spare(own.lacking, lacking)?, self.spare(kept, lacking)?);
            self.node(own.variable, lacking, having)
        };
        self.spared.insert((sets, smaller), id);
        Ok(id)
    }
}
