//! What the passes did: the methods that they used, and what each statement cost.

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::source::Span;

macro_rules! methods {
    ($($list:ident { $($method:ident,)* })*) => {
        /// A way of translating or grounding that only some programs call for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Method { $($($method,)*)* }

        #[cfg(test)]
        impl Method { $(pub const $list: &[Self] = &[$(Self::$method,)*];)* }
    };
}

methods! {
    OF_SOLVING {
        AtMostOne,
        AtomsReadOff,
        BorrowedProvider,
        BoundByNearest,
        BrokenSymmetry,
        CostInSteps,
        CostOfATotal,
        DecidedRecursion,
        DecidedRule,
        DerivedOnDemand,
        FactoredRecursion,
        GroundRule,
        HelperInAHead,
        IndependentPart,
        InlinedPredicate,
        KeyedJoin,
        LinearClosure,
        MergedVariables,
        NarrowedType,
        OpenRecursion,
        OrderedDifference,
        PaddedDisjunctions,
        Projection,
        PrunedRule,
        ReifiedDifference,
        RememberedModels,
        Semijoin,
        SharedBody,
        ShiftedDisjunction,
        SortedIndex,
        SplitAlternatives,
        UnrolledEvery,
        ValuesFromATotal,
        WitnessForEvery,
    }
    OF_WHATIF {
        DecisionDiagram,
        SmallestSets,
    }
    OF_WRITING {
        EveryByCounting,
        GuardByComparison,
        GuardByPieces,
        ImpliedGuard,
        LongTermInSteps,
        TableOfValues,
        TypeByItsDefinition,
    }
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    /// How often each was used.
    pub methods: BTreeMap<Method, u64>,
    /// For each statement, the time that grounding it took and the ground rules that it gave.
    pub costs: FxHashMap<Span, (Duration, usize)>,
    /// The size of the ground program: the atoms that the facts decide, the other atoms, and the rules.
    pub facts: usize,
    pub atoms: usize,
    pub rules: usize,
}

impl Record {
    pub fn note(&mut self, method: Method) {
        *self.methods.entry(method).or_default() += 1;
    }

    pub fn charge(&mut self, statement: Span, time: Duration, rules: usize) {
        let cost = self.costs.entry(statement).or_default();
        *cost = (cost.0 + time, cost.1 + rules);
    }

    pub fn absorb(&mut self, other: Self) {
        other.methods.into_iter().for_each(|(method, count)| *self.methods.entry(method).or_default() += count);
        if self.costs.is_empty() {
            self.costs = other.costs
        } else {
            other.costs.into_iter().for_each(|(statement, (time, rules))| self.charge(statement, time, rules))
        }
        (self.facts, self.atoms, self.rules) =
            (self.facts + other.facts, self.atoms + other.atoms, self.rules + other.rules);
    }
}
