//! Where the variables of a statement stand, and which of their occurrences are one variable.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Problem};
use crate::program::{Quantifier, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, Atom, Claim, Head, Measure, Phrase, Sentence, Tail, Term, TermKind, Word};
use crate::value::Name;

/// A node of the syntax tree, by its address: the middle of a chain is two nodes with one span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(usize);

impl Node {
    pub fn of<T>(node: &T) -> Self {
        Self(std::ptr::from_ref(node).addr())
    }
}

/// A part of a statement that can have variables of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Head,
    Body,
    /// The sentence in a `not ( … )`.
    Not(Node),
    /// The sentence after a `where`.
    Condition(Node),
    /// The claim that a quantifier with `where` governs.
    Literal(Node),
    /// A total or a cardinality constraint.
    Braces(Node),
}

/// The variables of a statement, by where they are bound.
#[derive(Default)]
pub struct Scopes {
    pub fixed: Vec<VariableId>,
    /// Those of braces have no quantifier.
    pub bound: FxHashMap<Scope, Vec<(Option<Quantifier>, VariableId)>>,
    /// What each variable's name stands for.
    pub resolved: FxHashMap<Node, VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Head,
    Bound,
    Body,
}

pub struct Occurrence<'a> {
    pub name: &'a Word,
    pub variable: &'a ast::Variable,
    pub span: Span,
    pub part: Part,
    /// The atom and the position, if it is an argument by itself.
    pub argument_of: Option<(&'a Atom, usize)>,
    /// The innermost scope around it.
    scope: Scope,
    /// What its quantifier governs, if it has one.
    governs: Option<Scope>,
}

/// Every named variable in a statement, in the order of the text.
#[derive(Default)]
pub struct Occurrences<'a> {
    pub all: Vec<Occurrence<'a>>,
    /// The atoms, unless the statement is a rule.
    pub atoms: Vec<&'a Atom>,
    keeps_atoms: bool,
    enclosing: FxHashMap<Scope, Scope>,
}

#[derive(Clone, Copy)]
struct Context {
    part: Part,
    scope: Scope,
    /// What a named quantifier without `where` would govern.
    sentence: Scope,
}

const HEAD: Context = Context { part: Part::Head, scope: Scope::Head, sentence: Scope::Head };
const BODY: Context = Context { part: Part::Body, scope: Scope::Body, sentence: Scope::Body };

/// The occurrences of each named variable, by its name and the scope that binds it.
pub type Groups<'a, 'o> = IndexMap<(&'a Name, Option<Scope>), Vec<&'o Occurrence<'a>>, FxBuildHasher>;

impl<'a> Occurrences<'a> {
    pub fn of_rule(head: &'a Head, tail: Option<&'a Tail>) -> Self {
        let mut found = Self::default();
        match head {
            Head::Sentence(sentence) | Head::Require(sentence) => found.sentence(sentence, HEAD),
            Head::Maybe(atom) => found.atom(atom, HEAD),
            Head::Count(count) => {
                found.term(&count.lower, Context { part: Part::Bound, ..HEAD }, None);
                let inside = found.enter(Scope::Braces(Node::of(&**count)), HEAD);
                found.atom(&count.atom, inside);
                found.term(&count.upper, Context { part: Part::Bound, ..HEAD }, None);
            }
        }
        if let Some(tail) = tail {
            if let Some(body) = &tail.body {
                found.sentence(body, BODY);
            }
            // No quantifier of the head or the body reaches these.
            let whole_rule = Context { scope: Scope::Literal(Node::of(tail)), ..HEAD };
            tail.for_every.iter().for_each(|variable| found.term(variable, whole_rule, None));
        }
        found
    }

    pub fn of_sentence(sentence: &'a Sentence) -> Self {
        let mut found = Self { keeps_atoms: true, ..Self::default() };
        found.sentence(sentence, BODY);
        found
    }

    pub fn of_term(term: &'a Term) -> Self {
        let mut found = Self::default();
        found.term(term, BODY, None);
        found
    }

    pub fn of_description(description: &'a ast::Description) -> Self {
        let mut found = Self { keeps_atoms: true, ..Self::default() };
        found.atom(&description.atom, HEAD);
        if let Some(condition) = &description.condition {
            found.sentence(condition, BODY);
        }
        for phrase in &description.words {
            if let Phrase::Value(term) = phrase {
                found.term(term, HEAD, None);
            }
        }
        found
    }

    fn enter(&mut self, scope: Scope, outer: Context) -> Context {
        self.enclosing.insert(scope, outer.scope);
        Context { scope, sentence: if let Scope::Literal(_) = scope { outer.sentence } else { scope }, ..outer }
    }

    fn sentence(&mut self, sentence: &'a Sentence, mut context: Context) {
        match sentence {
            Sentence::Literal { claim, .. } => {
                let has_condition =
                    |kind: &TermKind| matches!(kind, TermKind::Variable(variable) if variable.condition.is_some());
                if claim.terms().any(|term| term.has(has_condition)) {
                    context = self.enter(Scope::Literal(Node::of(claim)), context);
                }
                match claim {
                    Claim::Atom(atom) => self.atom(atom, context),
                    Claim::Comparison(_) => claim.terms().for_each(|side| self.term(side, context, None)),
                }
            }
            Sentence::And(parts) | Sentence::Or(parts) => parts.iter().for_each(|part| self.sentence(part, context)),
            Sentence::Chain(links, _) => self.sentence(links, context),
            Sentence::Not(inner, _) => {
                let inside = self.enter(Scope::Not(Node::of(&**inner)), context);
                self.sentence(inner, inside);
            }
        }
    }

    fn condition(&mut self, condition: Option<&'a Sentence>, context: Context) {
        if let Some(condition) = condition {
            let inside = self.enter(Scope::Condition(Node::of(condition)), context);
            self.sentence(condition, inside);
        }
    }

    fn atom(&mut self, atom: &'a Atom, context: Context) {
        if self.keeps_atoms {
            self.atoms.push(atom);
        }
        atom.arguments
            .iter()
            .enumerate()
            .for_each(|(position, argument)| self.term(argument, context, Some((atom, position))));
    }

    fn term(&mut self, whole: &'a Term, context: Context, argument_of: Option<(&'a Atom, usize)>) {
        whole.walk(&mut |term| {
            if let TermKind::Variable(variable) = &term.kind
                && let Some(name) = &variable.name
            {
                let Context { part, scope, sentence } = context;
                let governs = variable.quantifier.map(|_| if variable.condition.is_some() { scope } else { sentence });
                let (span, argument_of) = (term.span, argument_of.filter(|_| std::ptr::eq(term, whole)));
                self.all.push(Occurrence {
                    name,
                    variable,
                    span: span.to(name.span),
                    part,
                    argument_of,
                    scope,
                    governs,
                });
                self.condition(variable.condition.as_ref(), context);
            } else if let TermKind::Total(total) = &term.kind {
                let inside = self.enter(Scope::Braces(Node::of(&**total)), context);
                match &total.measure {
                    Measure::Count(atom) => self.atom(atom, inside),
                    Measure::Sum(term) | Measure::Extreme { term, .. } => self.term(term, inside, None),
                }
                self.condition(total.condition.as_ref(), inside);
                if let Measure::Extreme { default: Some(default), .. } = &total.measure {
                    self.term(default, inside, None);
                }
            }
        });
    }

    /// From the inside out.
    fn around(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(scope), |scope| self.enclosing.get(scope).copied())
    }

    fn braces_around(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        self.around(scope).filter(|scope| matches!(scope, Scope::Braces(_)))
    }

    pub fn grouped(&self) -> Result<Groups<'a, '_>, Problem> {
        let mut quantifiers: FxHashMap<(&Name, Scope), &Occurrence<'_>> = FxHashMap::default();
        // The first quantifier of each name within each pair of braces, and within the statement.
        let mut within: FxHashMap<(&Name, Option<Scope>), &Occurrence<'_>> = FxHashMap::default();
        for (occurrence, governed) in self.all.iter().filter_map(|occurrence| Some((occurrence, occurrence.governs?))) {
            quantifiers.entry((&occurrence.name.name, governed)).or_insert(occurrence);
            for home in self.braces_around(governed).map(Some).chain([None]) {
                within.entry((&occurrence.name.name, home)).or_insert(occurrence);
            }
        }
        let binders =
            self.all.iter().map(|occurrence| self.binder(occurrence, &quantifiers)).collect::<Result<Vec<_>, _>>()?;
        let unbound = self.all.iter().zip(&binders).filter(|(_, binder)| binder.is_none());
        let held: FxHashSet<_> = unbound
            .map(|(occurrence, _)| (&occurrence.name.name, self.braces_around(occurrence.scope).next()))
            .collect();
        let mut groups = Groups::default();
        for (occurrence, binder) in self.all.iter().zip(binders) {
            let name = &occurrence.name.name;
            let holders = self.braces_around(occurrence.scope).map(Some).chain([None]);
            let home = binder.or_else(|| holders.filter(|holder| held.contains(&(name, *holder))).last().flatten());
            if let (None, Some(elsewhere)) = (binder, within.get(&(name, home))) {
                return Err(escaped(occurrence, elsewhere));
            }
            groups.entry((name, home)).or_default().push(occurrence);
        }
        Ok(groups)
    }

    /// The scope of the quantifier that binds it, if one does.
    fn binder(
        &self,
        occurrence: &Occurrence<'a>,
        quantifiers: &FxHashMap<(&Name, Scope), &Occurrence<'_>>,
    ) -> Result<Option<Scope>, Problem> {
        let (name, own) = (&occurrence.name.name, occurrence.variable.quantifier);
        let mut binders = self.around(occurrence.scope).filter_map(|scope| quantifiers.get(&(name, scope)));
        let (binder, outer) = (binders.next(), binders.next());
        match outer.or(binder.filter(|binder| own.is_some() && binder.variable.quantifier != own)) {
            Some(other) => {
                Err(Problem::new(Code::VariableOutOfScope, occurrence.span, format!("`{name}` has two quantifiers"))
                    .related(other.span, "the other one")
                    .help("give each quantifier a variable of its own"))
            }
            None => Ok(binder.and_then(|binder| binder.governs)),
        }
    }
}

fn escaped(occurrence: &Occurrence<'_>, binder: &Occurrence<'_>) -> Problem {
    let (name, word) = (&occurrence.name.name, binder.variable.quantifier.map_or("", Quantifier::word));
    let widen = format!("remove `{word}` to make `{name}` a variable of the whole rule, or rename one of the two");
    let (governed, help) = match binder.governs {
        Some(Scope::Head) | None => ("the head", widen),
        Some(Scope::Body) => ("the body", widen),
        Some(Scope::Not(_)) => ("the `not ( ... )` around it", widen),
        Some(Scope::Condition(_) | Scope::Braces(_)) => {
            ("the condition after `where`", format!("remove `{word}`, or rename one of the two"))
        }
        Some(Scope::Literal(_)) => {
            ("its own atom", format!("put all that is said of `{name}` after `where`, or rename one of the two"))
        }
    };
    Problem::new(
        Code::VariableOutOfScope,
        occurrence.name.span,
        format!("`{name}` is used outside the reach of its quantifier"),
    )
    .related(binder.span, format!("this governs only {governed}"))
    .help(help)
}
