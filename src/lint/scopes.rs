//! Cuts statements into the groups of conditions that must hold together for something to come of them.

use std::rc::Rc;

use super::literals::comparison;
use crate::evaluate::{Goal, Shape, Valuation};
use crate::program::{Atom, Formula, Head, Literal, Objective, Relation, Rule, Term, Total, VariableId};
use crate::source::Span;

/// An alternative among more than this many is not told that the others fail.
const MOST_ALTERNATIVES: usize = 8;

/// A rule's body with the breach of its requirement, an alternative, an exception to `every`, or a total's condition.
pub struct Scope<'a> {
    pub statement: Span,
    pub rule: Option<&'a Rule>,
    /// The total that it is the condition of.
    pub total: Option<&'a Total>,
    /// Each literal of a statement is among the own goals of one scope.
    pub own: Vec<Goal<'a>>,
    /// The variables for which it is enough that some value meets the goals.
    chosen: Vec<VariableId>,
    /// That the other alternatives fail.
    given: Vec<Goal<'a>>,
    /// The scope around it, and the goal there that it is part of.
    outer: Option<(Rc<Scope<'a>>, Option<Goal<'a>>)>,
}

pub type Scopes<'a> = Vec<Rc<Scope<'a>>>;

pub fn goal(formula: &Formula, wanted: bool) -> Goal<'_> {
    Goal { wanted, ..Goal::new(formula, Valuation::Brave) }
}

/// The atom that the goal wants to be true.
pub fn true_atom(goal: Goal<'_>) -> Option<(&Atom, Span)> {
    let literal = goal.formula.literal().filter(|literal| literal.negated != goal.wanted)?;
    Some((literal.atom()?, literal.span))
}

/// The comparison that the goal wants to hold.
pub fn true_comparison(goal: Goal<'_>) -> Option<(&Term, Relation, &Term)> {
    let (left, relation, right) = comparison(goal.formula.literal()?)?;
    Some((left, if goal.wanted { relation } else { relation.opposite() }, right))
}

impl<'a> Scope<'a> {
    /// Its own goals, and all that holds wherever they matter.
    pub fn context(&self) -> Vec<Goal<'a>> {
        let (mut goals, mut next) = (Vec::new(), Some((self, None)));
        while let Some((scope, inner)) = next {
            goals.extend(scope.own.iter().chain(&scope.given).filter(|&&goal| Some(goal) != inner));
            next = scope.outer.as_ref().map(|(outer, inner)| (&**outer, *inner));
        }
        goals
    }

    pub fn literals(&self) -> impl Iterator<Item = (&'a Literal, Goal<'a>)> {
        self.own.iter().filter_map(|&goal| Some((goal.formula.literal()?, goal)))
    }

    pub fn is_free_to_choose(&self, variable: VariableId) -> bool {
        self.chosen.contains(&variable)
    }

    /// The terms that are added up or picked from, here or further out.
    pub fn measured(&self) -> impl Iterator<Item = &'a Term> {
        let scopes = std::iter::successors(Some(self), |scope| scope.outer.as_ref().map(|outer| &*outer.0));
        scopes.filter_map(|scope| scope.total?.terms().next())
    }

    pub fn add_rule(rule: &'a Rule, scopes: &mut Scopes<'a>) {
        let mut denied = Vec::new();
        match &rule.head {
            Head::Require(sentence) => denied.push(sentence),
            Head::Sentence(sentence) => forbidding_parts(sentence, &mut denied),
            Head::Maybe(..) | Head::Count(_) => {}
        }
        let mut root = Self { rule: Some(rule), ..Self::new(rule.span, goal(&rule.body, true)) };
        if let [only] = denied[..] {
            flatten(goal(only, false), &mut root.own, &mut root.chosen);
            denied.clear();
        }
        if denied.is_empty() {
            root.chosen.extend(&rule.variables);
        }
        let root = root.add(scopes);
        denied.into_iter().for_each(|part| _ = Self::inside(&root, None, goal(part, false)).add(scopes));
    }

    pub fn add_objective(objective: &'a Objective, scopes: &mut Scopes<'a>) {
        for (_, total) in &objective.parts {
            Self { total: Some(total), ..Self::new(objective.span, goal(&total.condition, true)) }.add(scopes);
        }
    }

    pub fn add_sentence(statement: Span, goal: Goal<'a>, scopes: &mut Scopes<'a>) {
        Self::new(statement, goal).add(scopes);
    }

    fn new(statement: Span, goal: Goal<'a>) -> Self {
        let (mut own, mut chosen) = (Vec::new(), Vec::new());
        flatten(goal, &mut own, &mut chosen);
        Self { statement, rule: None, total: None, own, chosen, given: Vec::new(), outer: None }
    }

    fn inside(outer: &Rc<Self>, part_of: Option<Goal<'a>>, goal: Goal<'a>) -> Self {
        Self { rule: outer.rule, outer: Some((Rc::clone(outer), part_of)), ..Self::new(outer.statement, goal) }
    }

    fn add(self, scopes: &mut Scopes<'a>) -> Rc<Self> {
        let this = Rc::new(self);
        if !this.own.is_empty() {
            scopes.push(Rc::clone(&this));
        }
        for &whole in &this.own {
            let inside = |goal: Goal<'a>| Self::inside(&this, Some(whole), goal);
            match whole.shape() {
                Shape::Literal(literal, _) => {
                    for total in literal.totals() {
                        Self { total: Some(total), ..inside(goal(&total.condition, true)) }.add(scopes);
                    }
                }
                Shape::Any(parts) => {
                    let parts: Vec<_> = parts.collect();
                    for &part in &parts {
                        let mut scope = inside(part);
                        if parts.len() <= MOST_ALTERNATIVES {
                            for other in parts.iter().filter(|&&other| other != part) {
                                flatten(other.opposite(), &mut scope.given, &mut Vec::new());
                            }
                        }
                        scope.add(scopes);
                    }
                }
                Shape::ForAll(variables, inner) => {
                    let mut exception = inside(inner.opposite());
                    exception.chosen.extend(variables);
                    exception.add(scopes);
                }
                Shape::All(_) | Shape::Exists(..) => {}
            }
        }
        this
    }
}

/// Adds the goals that must all be met, for some values of the variables that `some` binds around them.
fn flatten<'a>(goal: Goal<'a>, into: &mut Vec<Goal<'a>>, chosen: &mut Vec<VariableId>) {
    match goal.shape() {
        Shape::All(parts) => parts.for_each(|part| flatten(part, into, chosen)),
        Shape::Exists(variables, inner) => {
            chosen.extend(variables);
            flatten(inner, into, chosen)
        }
        Shape::Literal(_, goal) => into.push(goal.under(Valuation::Brave)),
        Shape::Any(_) | Shape::ForAll(..) => into.push(goal.under(Valuation::Brave)),
    }
}

/// The largest parts of a head that derive nothing, and so are read as requirements.
fn forbidding_parts<'a>(sentence: &'a Formula, into: &mut Vec<&'a Formula>) {
    if sentence.has_positive() {
        sentence.parts().iter().for_each(|part| forbidding_parts(part, into));
    } else {
        into.push(sentence);
    }
}
