//! The sets of changes that break no constraint, as a binary decision diagram.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet, op_function};
use rustc_hash::FxHashMap;

use super::budget::{Budget, Spent};
use super::circuit::{BROKEN, Circuit, atom_of};
use crate::ground::{Lit, Rule};

/// The crate numbers variables with 16 bits, and keeps the last numbers for itself.
const MOST_VARIABLES: u16 = u16::MAX - 2;

type Operation = fn(Option<bool>, Option<bool>) -> Option<bool>;

/// Its variables are the positions in `order`, which holds the chosen atoms. Only those of changes are left in it.
pub fn diagram(circuit: &Circuit<'_>, order: &[usize], budget: &Budget<'_>) -> Result<Bdd, Spent> {
    let count = u16::try_from(order.len()).ok().filter(|&count| count <= MOST_VARIABLES).ok_or(Spent)?;
    budget.spend(circuit.groups.len() as u64)?;
    let variables = BddVariableSet::new_anonymous(count);
    let (always, never) = (variables.mk_true(), variables.mk_false());
    let picks = order.iter().zip(variables.variables()).map(|(&atom, own)| (atom, variables.mk_var(own))).collect();
    let mut builder = Builder { values: vec![None; circuit.rules.len()], picks, always, never, budget };
    for group in circuit.groups.iter().filter(|group| !circuit.rules[group[0]].is_empty()) {
        let is_loop = group.len() > 1 || circuit.reads(group[0]).any(|read| atom_of(read) == group[0]);
        // From false, the atoms of a loop grow until nothing more follows, so none supports itself.
        while builder.derive(group, circuit, is_loop)? {}
    }
    let unbroken = builder.value(BROKEN).not();
    if !circuit.has_choices() {
        return Ok(unbroken);
    }
    // It is enough that the other choices can be made in some way.
    let is_choice = |variable: BddVariable| circuit.changes[order[variable.to_index()]].is_none();
    let (both, either) = (builder.counted(op_function::and), builder.counted(op_function::or));
    let possible = Bdd::binary_op_nested(&unbroken, &builder.always, is_choice, both, either);
    budget.spend(1).map(|()| possible)
}

struct Builder<'a> {
    /// Where each atom holds; nothing for nowhere.
    values: Vec<Option<Bdd>>,
    /// For each chosen atom, where the choice falls on it.
    picks: FxHashMap<usize, Bdd>,
    always: Bdd,
    never: Bdd,
    budget: &'a Budget<'a>,
}

impl Builder<'_> {
    /// Says whether an atom of a loop has grown.
    fn derive(&mut self, group: &[usize], circuit: &Circuit<'_>, is_loop: bool) -> Result<bool, Spent> {
        let mut has_grown = false;
        for &atom in group {
            let bodies = circuit.rules[atom].iter().map(|rule| self.body(rule)).collect::<Result<_, _>>()?;
            let value = self.joined(bodies, op_function::or, &self.never)?.into_owned();
            has_grown |= is_loop && !self.apply(&value, self.value(atom), op_function::and_not)?.is_false();
            self.values[atom] = Some(value);
        }
        Ok(has_grown)
    }

    fn value(&self, atom: usize) -> &Bdd {
        self.values[atom].as_ref().unwrap_or(&self.never)
    }

    fn literal(&self, literal: Lit) -> Result<Cow<'_, Bdd>, Spent> {
        let value = self.value(atom_of(literal));
        self.budget.spend(value.size() as u64)?;
        Ok(if literal < 0 { Cow::Owned(value.not()) } else { Cow::Borrowed(value) })
    }

    fn body(&self, rule: &Rule<'_>) -> Result<Cow<'_, Bdd>, Spent> {
        let mut parts: Vec<_> = rule.body().map(|literal| self.literal(literal)).collect::<Result<_, _>>()?;
        if let Rule::Choice { head, .. } = rule {
            parts.push(Cow::Borrowed(&self.picks[&atom_of(head[0])]));
        }
        let Rule::Weighted { bound, terms, .. } = *rule else {
            return self.joined(parts, op_function::and, &self.always);
        };
        let weights = terms.iter().map(|term| term.1);
        let spare = weights.clone().sum::<i64>() - bound;
        if bound > 0 && weights.clone().all(|weight| weight >= bound) {
            self.joined(parts, op_function::or, &self.never)
        } else if spare >= 0 && weights.clone().all(|weight| weight > spare) {
            self.joined(parts, op_function::and, &self.always)
        } else {
            self.at_least(bound, parts.into_iter().zip(weights).collect()).map(Cow::Owned)
        }
    }

    /// Each operation copies its operands, so they are joined in pairs and not one after another.
    fn joined<'b>(
        &'b self,
        mut parts: Vec<Cow<'b, Bdd>>,
        operation: Operation,
        neutral: &'b Bdd,
    ) -> Result<Cow<'b, Bdd>, Spent> {
        while parts.len() > 1 {
            let odd = if parts.len() % 2 == 1 { parts.pop() } else { None };
            let pairs = parts.chunks(2).map(|pair| self.apply(&pair[0], &pair[1], operation).map(Cow::Owned));
            parts = pairs.chain(odd.map(Ok)).collect::<Result<_, _>>()?;
        }
        Ok(parts.pop().unwrap_or(Cow::Borrowed(neutral)))
    }

    /// Where the weights, which are positive, of the terms that hold add up to the bound.
    fn at_least(&self, bound: i64, mut terms: Vec<(Cow<'_, Bdd>, i64)>) -> Result<Bdd, Spent> {
        terms.sort_by_key(|(value, _)| value.var_of(value.root_pointer()));
        // Before each term, the amounts that may be lacking and can still be made up.
        let mut rest: i64 = terms.iter().map(|term| term.1).sum();
        let mut lacking = vec![BTreeSet::from([bound])];
        for (position, &(_, weight)) in terms.iter().enumerate() {
            rest -= weight;
            self.budget.spend(4 * lacking[position].len() as u64)?;
            let next = lacking[position].iter().flat_map(|&amount| [amount, amount - weight]);
            lacking.push(next.filter(|amount| (1..=rest).contains(amount)).collect());
        }
        let mut later = BTreeMap::new();
        let settled = |amount: i64| if amount <= 0 { &self.always } else { &self.never };
        for ((value, weight), amounts) in terms.iter().zip(&lacking).rev() {
            let reaches = |amount: i64| later.get(&amount).unwrap_or(settled(amount));
            let from_here = |&amount: &i64| {
                let with = self.apply(value, reaches(amount - weight), op_function::and)?;
                Ok((amount, self.apply(&with, reaches(amount), op_function::or)?))
            };
            later = amounts.iter().map(from_here).collect::<Result<_, _>>()?;
        }
        Ok(later.remove(&bound).unwrap_or_else(|| settled(bound).clone()))
    }

    fn apply(&self, left: &Bdd, right: &Bdd, operation: Operation) -> Result<Bdd, Spent> {
        let result = Bdd::binary_op(left, right, self.counted(operation));
        self.budget.spend(8).map(|()| result)
    }

    /// An operation cannot be stopped, but it ends at once when every pair of nodes is said to be false.
    fn counted(&self, operation: Operation) -> impl Fn(Option<bool>, Option<bool>) -> Option<bool> {
        move |one, other| self.budget.spend(1).map_or(Some(false), |()| operation(one, other))
    }
}
