//! What the passes did: the methods that they used, and what each statement cost.

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::source::Span;

macro_rules! methods {
    ($($list:ident { $($method:ident $($name:literal)?,)* })*) => {
        /// A way of translating, grounding or solving that only some programs call for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Method { $($($method,)*)* }

        impl Method {
            /// The passes and encodings, which can be left out.
            pub const NAMED: &[(Self, &str)] = &[$($($((Self::$method, $name),)?)*)*];
            $(#[cfg(test)] pub const $list: &[Self] = &[$(Self::$method,)*];)*
        }
    };
}

methods! {
    OF_SOLVING {
        SplitAlternatives "split-alternatives",
        EmptyCount "empty-count",
        DeadRules "dead-rules",
        Inline "inline",
        MergeVariables "merge-variables",
        NearestBound "nearest-bound",
        LinearClosure "linear-closure",
        MagicSets "magic-sets",
        Factoring "factoring",
        KeyedJoin "keyed-join",
        Projection "projection",
        UnrollEvery "unroll-every",
        CountPairs "count-pairs",
        Differences "differences",
        TotalDomains "total-domains",
        Shift "shift",
        OrderEncoding "order-encoding",
        CostOfTotal "cost-of-total",
        CostSteps "cost-steps",
        LexLeader "lex-leader",
        ReadOff "read-off",
        RememberModels "remember-models",
        BorrowedBinder,
        DecidedRecursion,
        DecidedRule,
        GroundRule,
        HelperInAHead,
        NarrowedType,
        OpenRecursion,
        PaddedDisjunctions,
        PairwiseDifference,
        ProjectedModels,
        ReifiedDifference,
        SharedBody,
        SortedIndex,
        WitnessForEvery,
    }
    OF_WHATIF {
        DecisionDiagram,
        SmallestSets,
    }
    OF_WRITING {
        CountEvery "count-every",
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

    pub fn has(&self, method: Method) -> bool {
        self.methods.contains_key(&method)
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
