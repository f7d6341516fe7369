//! The checked program: constants are folded, types are sets, and every variable has a scope and a type.

#![warn(clippy::wildcard_enum_match_arm)]

pub mod bounds;
mod changes;
mod combination;
mod defined;
pub mod dependencies;
pub mod display;
pub mod dump;
mod formula;
mod mentions;
mod order;
mod rows;
pub mod search;
mod set;
mod signs;
mod statements;
mod symmetry;
mod term;
mod unlisted;

use std::borrow::Cow;
use std::sync::Arc;

pub use combination::Combination;
pub use formula::{Atom, Claim, Comparison, Count, Formula, Head, Literal, Measure, Measured, Rule, Total};
pub use order::Order;
pub use rows::Table;
pub use set::Set;
pub use statements::{Description, GroundAtom, Objective, Phrase, Test};
pub use symmetry::Symmetry;
pub use term::{Fault, Linear, Term};

pub use crate::syntax::ast::{Extreme, Operator, Quantifier, Relation};

use crate::source::{Source, Span};
use crate::value::{Name, Value};
use bounds::Bounds;

macro_rules! identifiers {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(u32);

        impl $name {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

identifiers!(PredicateId, TypeId, VariableId);

/// Each once, in the order in which they were met.
pub type Variables = indexmap::IndexSet<VariableId, rustc_hash::FxBuildHasher>;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub sources: Vec<Source>,
    pub constants: Vec<Constant>,
    pub vocabulary: Vocabulary,
    /// The ground facts of each predicate. They are kept apart from rules because there may be millions.
    pub facts: Vec<Arc<Facts>>,
    pub rules: Vec<Rule>,
    /// The earlier weighs more than all later ones.
    pub objectives: Vec<Objective>,
    pub tests: Vec<Test>,
    pub descriptions: Vec<Description>,
    /// The options that bear on its meaning, each as a command line spells it.
    pub options: Vec<String>,
}

/// What the identifiers in terms and atoms stand for. Translation starts from a copy, and adds to it.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub predicates: Vec<Predicate>,
    pub types: Vec<Arc<Type>>,
    pub variables: Vec<Variable>,
    pub order: Arc<Order>,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub name: Name,
    pub arity: usize,
    pub input: Option<Arc<Input>>,
}

/// Says that a predicate is given, and not derived.
#[derive(Debug)]
pub struct Input {
    pub span: Span,
    pub types: Vec<TypeId>,
}

#[derive(Clone, Debug)]
pub struct Facts {
    pub rows: Table,
    /// The statement of each row, or its row in a table.
    pub spans: Vec<Span>,
}

impl Facts {
    pub fn new(arity: usize) -> Self {
        Self { rows: Table::new(arity), spans: Vec::new() }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Value>, span: Span) {
        self.rows.push(row);
        self.spans.push(span);
    }
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: Name,
    pub span: Span,
    pub value: i32,
}

/// A declared type, or an unnamed part of a set expression.
#[derive(Debug)]
pub struct Type {
    pub name: Option<Name>,
    /// The declaration that it is, or is part of.
    pub statement: Span,
    pub members: Set,
    pub definition: Definition,
    /// Whether it is `integer`, `text`, `date`, the values of a total, or is made from one of these. A condition must
    /// then supply a variable's values, and overflow is judged by those.
    pub is_unlisted: bool,
}

/// How a type was written, so that ASP can say it as briefly as the source did.
#[derive(Clone, Debug)]
pub enum Definition {
    Listed,
    Union(Vec<TypeId>),
    /// The members of the first type that are in (`true`) or outside (`false`) each of the others.
    Filter(TypeId, Vec<(bool, TypeId)>),
    Builder(Term),
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// `None` for the variable of an unnamed quantifier.
    pub name: Option<Name>,
    pub of_type: TypeId,
    /// Where it gets its type.
    pub span: Span,
}

impl Program {
    pub fn source(&self, span: Span) -> &Source {
        &self.sources[span.file as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        self.source(span).slice(span)
    }

    /// The same declarations and facts with other rules, and no other statement.
    pub fn with_rules(&self, rules: Vec<Rule>) -> Self {
        let (sources, constants) = (self.sources.clone(), self.constants.clone());
        Self {
            sources,
            constants,
            vocabulary: self.vocabulary.clone(),
            facts: self.facts.clone(),
            rules,
            options: self.options.clone(),
            ..Self::default()
        }
    }

    /// A new predicate without facts. Its name should be one that L cannot spell.
    pub fn add_helper(&mut self, name: &str, arity: usize) -> PredicateId {
        self.facts.push(Arc::new(Facts::new(arity)));
        self.vocabulary.add_predicate(Name::new(name), arity)
    }

    pub fn predicate_ids(&self) -> impl Iterator<Item = PredicateId> + use<> {
        (0..self.facts.len()).map(PredicateId::new)
    }
}

impl Vocabulary {
    pub fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.index()]
    }

    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.index()]
    }

    pub fn type_of(&self, variable: VariableId) -> &Type {
        &self.types[self.variable(variable).of_type.index()]
    }

    /// The values that a variable can take.
    pub fn values(&self, variable: VariableId) -> &Set {
        &self.type_of(variable).members
    }

    pub fn bounds(&self, variable: VariableId) -> Bounds {
        self.values(variable).bounds()
    }

    /// Whether the variables have no values to take together.
    pub fn lack_values(&self, variables: &[VariableId]) -> bool {
        variables.iter().any(|&variable| self.values(variable).is_empty())
    }

    /// How many values the variables can take together.
    pub fn combinations(&self, variables: &[VariableId]) -> u64 {
        variables.iter().fold(1, |product, &variable| product.saturating_mul(self.values(variable).len()))
    }

    /// At least the values that a term can take.
    pub fn image(&self, term: &Term) -> Set {
        term.image(&|variable| self.values(variable))
    }

    /// The same, without copying a variable's type.
    pub fn borrowed_image(&self, term: &Term) -> Cow<'_, Set> {
        term.variable().map_or_else(|| Cow::Owned(self.image(term)), |variable| Cow::Borrowed(self.values(variable)))
    }

    pub fn add_predicate(&mut self, name: Name, arity: usize) -> PredicateId {
        self.predicates.push(Predicate { name, arity, input: None });
        PredicateId::new(self.predicates.len() - 1)
    }

    pub fn add_type(&mut self, new: Type) -> TypeId {
        self.types.push(Arc::new(new));
        TypeId::new(self.types.len() - 1)
    }

    /// An unnamed type with these members.
    pub fn add_set(&mut self, members: Set, statement: Span) -> TypeId {
        self.add_type(Type { name: None, statement, members, definition: Definition::Listed, is_unlisted: false })
    }

    /// A variable without a name, whose value is computed and is among these.
    pub fn add_computed(&mut self, members: Set, span: Span) -> VariableId {
        let of_type = self.add_type(Type {
            name: None,
            statement: span,
            members,
            definition: Definition::Listed,
            is_unlisted: true,
        });
        self.add_variable(None, of_type, span)
    }

    pub fn add_variable(&mut self, name: Option<Name>, of_type: TypeId, span: Span) -> VariableId {
        self.variables.push(Variable { name, of_type, span });
        VariableId::new(self.variables.len() - 1)
    }
}
