//! Values that would have met a comparison, or gone into a total, but for the type of the variable that reads them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Linter;
use super::literals::comparison;
use super::scopes::{Scope, true_atom, true_comparison};
use crate::analysis::values::{Column, Narrowing, outline};
use crate::evaluate::Goal;
use crate::program::{Formula, Literal, Relation, Set, Term, TypeId, VariableId};

/// Through how many rules and equations a value is followed on its way to a comparison.
const FARTHEST: usize = 4;

/// A variable that may be kept from values which matter.
pub struct Suspect<'a> {
    pub variable: VariableId,
    pub origin: Origin<'a>,
    pub strays: Rc<Set>,
    /// What else must hold for such a value to matter.
    pub context: Vec<Goal<'a>>,
    /// The equation that gives it the values, which is no part of the context.
    pub source: Option<&'a Formula>,
    pub loss: Loss<'a>,
}

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// With the term that reads it.
    Column(Column, &'a Term),
    /// The other side of an equation, with the literal that has its totals.
    Equation(&'a Term, &'a Literal),
}

/// What the value would have done.
#[derive(Clone, Copy)]
pub enum Loss<'a> {
    Comparison(&'a Literal),
    Total,
    /// It is a name that no rule can see.
    Sight,
}

/// The variables that stand alone in each column of an atom that has to be true.
type Readers<'s, 'a> = FxHashMap<Column, Vec<(&'s Scope<'a>, VariableId)>>;

impl<'a> Linter<'a> {
    /// `reported` are the columns that have a warning already.
    pub(super) fn suspects(&self, scopes: &[Rc<Scope<'a>>], reported: &FxHashSet<Column>) -> Vec<Suspect<'a>> {
        let (mut readers, mut places, mut nested) = (Readers::default(), Vec::new(), Vec::new());
        for scope in scopes {
            for (goal, (atom, _)) in scope.own.iter().filter_map(|&goal| Some((goal, true_atom(goal)?))) {
                for (position, term) in atom.arguments.iter().enumerate() {
                    if let Term::Function(..) = term {
                        nested.extend(
                            term.variables().into_iter().map(|id| (((atom.predicate, position), term), scope, id)),
                        );
                    }
                    let Some(variable) = term.variable() else { continue };
                    readers.entry((atom.predicate, position)).or_default().push((scope, variable));
                    places.push((((atom.predicate, position), term), &**scope, goal, variable));
                }
            }
        }
        let (mut suspects, mut known) = (Vec::new(), FxHashMap::<(Column, TypeId), Rc<Set>>::default());
        for ((column, term), scope, goal, variable) in places {
            if !self.is_declared(variable) || reported.contains(&column) || self.takes_all(column, variable) {
                continue;
            }
            let (origin, of_type) = (Origin::Column(column, term), self.program.vocabulary.variable(variable).of_type);
            let strays = known.entry((column, of_type)).or_insert_with(|| {
                let names = self.unclaimed(self.stray_names(column, of_type), &readers[&column], |_| true);
                if names.bounds().names && self.program.vocabulary.bounds(variable).names {
                    let (strays, context) = (Rc::new(names), vec![goal]);
                    suspects.push(Suspect { variable, origin, strays, context, source: None, loss: Loss::Sight });
                }
                let own = self.program.vocabulary.values(variable);
                let strays = match own.bounds().integers {
                    Some(_) => self.strays(column, of_type),
                    None => self.stray_dates(column, of_type),
                };
                Rc::new(self.unclaimed(strays, &readers[&column], |other| !other.overlaps(own)))
            });
            suspects.extend(self.suspect(scope, variable, origin, Rc::clone(strays), &readers));
        }
        for ((column, term), scope, variable) in nested {
            if self.is_declared(variable) && self.program.vocabulary.bounds(variable).integers.is_some() {
                let strays = Rc::new(self.strays_inside(column, term, variable));
                suspects.extend(self.suspect(scope, variable, Origin::Column(column, term), strays, &readers));
            }
        }
        for scope in scopes {
            let equations = scope.literals().filter_map(|(literal, goal)| Some((literal, true_comparison(goal)?)));
            for (literal, (left, _, right)) in equations.filter(|(_, (_, relation, _))| *relation == Relation::Equal) {
                let sides = [(left, right), (right, left)];
                suspects.extend(
                    sides
                        .into_iter()
                        .filter_map(|(side, term)| self.equated(scope, side.variable()?, term, literal, &readers)),
                );
            }
        }
        suspects
    }

    /// Whether the user gave it a listed type with members.
    fn is_declared(&self, variable: VariableId) -> bool {
        let of_type = self.program.vocabulary.type_of(variable);
        of_type.name.is_some() && !of_type.is_unlisted && !of_type.members.is_empty()
    }

    /// The strays that are left when the readers of the kind that `is_for_them` accepts have taken theirs.
    fn unclaimed(&self, strays: Set, readers: &[(&Scope<'a>, VariableId)], is_for_them: impl Fn(&Set) -> bool) -> Set {
        let (vocabulary, mut types, is_empty) = (&self.program.vocabulary, FxHashSet::default(), strays.is_empty());
        let others = readers.iter().take_while(|_| !is_empty && self.budget.spend(1));
        let others = others.filter(|(_, id)| types.insert(vocabulary.variable(*id).of_type));
        let others = others.map(|(_, id)| vocabulary.values(*id)).filter(|other| is_for_them(other));
        others.fold(strays, |left, other| left.difference(other))
    }

    /// A variable that only names a total, or a sum of values that atoms give.
    fn equated(
        &self,
        scope: &Scope<'a>,
        variable: VariableId,
        term: &'a Term,
        literal: &'a Literal,
        readers: &Readers<'_, 'a>,
    ) -> Option<Suspect<'a>> {
        let is_computed = term.is_arithmetic() || !literal.totals().is_empty();
        if !is_computed || !self.is_declared(variable) || self.stride(term) == Some(1) {
            return None;
        }
        let context = Some(scope.context()).filter(|context| self.budget.spend(context.len()))?;
        let read =
            Term::variables_of(context.iter().filter_map(|&goal| true_atom(goal)).flat_map(|it| &it.0.arguments));
        let is_given = |id: &VariableId| read.contains(id) || self.program.vocabulary.type_of(*id).is_unlisted;
        if read.contains(&variable) || !term.variables().iter().all(is_given) {
            return None;
        }
        let (stated, mut narrowing) = (self.stated(), Narrowing::new(&self.program.vocabulary));
        let atoms = context.iter().filter(|&&goal| goal.wanted && true_atom(goal).is_some());
        stated.assume_all(&atoms.map(|goal| goal.formula).collect::<Vec<_>>(), &mut narrowing);
        stated.measure(literal.totals(), &mut narrowing);
        let strays = narrowing
            .image(term)
            .intersection(&Set::union([&Set::all_integers(), &Set::all_dates()]))
            .difference(self.program.vocabulary.values(variable));
        self.suspect(scope, variable, Origin::Equation(term, literal), Rc::new(strays), readers)
    }

    fn suspect(
        &self,
        scope: &Scope<'a>,
        variable: VariableId,
        origin: Origin<'a>,
        strays: Rc<Set>,
        readers: &Readers<'_, 'a>,
    ) -> Option<Suspect<'a>> {
        let source = match origin {
            Origin::Column(..) => None,
            Origin::Equation(_, literal) => Some(literal),
        };
        let loss = self.loss(scope, (variable, &strays), source, readers, FARTHEST)?;
        // An equation that passes the value on may well shut it out again.
        let mut context = scope.context();
        let source = context.iter().map(|goal| goal.formula).find(|formula| is_at(formula, source));
        context.retain(|&goal| {
            !source.is_some_and(|it| std::ptr::eq(it, goal.formula)) && passed_on(goal, variable).is_none()
        });
        Some(Suspect { variable, origin, strays, context, source, loss })
    }

    /// What the values would do in this scope, or in one that it passes them to. `source` gave them.
    fn loss(
        &self,
        scope: &Scope<'a>,
        (variable, values): (VariableId, &Set),
        source: Option<&Literal>,
        readers: &Readers<'_, 'a>,
        steps: usize,
    ) -> Option<Loss<'a>> {
        let context = Some(values).filter(|values| !values.is_empty()).map(|_| scope.context())?;
        if !self.budget.spend(10 * context.len()) {
            return None;
        }
        let mut narrowing = Narrowing::new(&self.program.vocabulary);
        narrowing.suppose(variable, outline(values).into_owned());
        let (mut compared, mut equations) = (None, Vec::new());
        for goal in context {
            if is_at(goal.formula, source) {
                continue;
            }
            if let Some(passed) = passed_on(goal, variable) {
                equations.push((passed, goal.formula.literal()));
                continue;
            }
            let mentions = |literal: &Literal| {
                comparison(literal).is_some() && Term::variables_of(literal.terms()).contains(&variable)
            };
            goal.formula
                .for_each_literal(&mut |literal| compared = compared.or(Some(literal).filter(|it| mentions(it))));
            if let Some((left, relation, right)) = true_comparison(goal) {
                narrowing.compare(left, relation, right);
            }
        }
        if narrowing.is_impossible() {
            return None;
        }
        let is_measured = || scope.measured().any(|term| term.variables().contains(&variable));
        if let Some(loss) = compared.map(Loss::Comparison).or_else(|| is_measured().then_some(Loss::Total)) {
            return Some(loss);
        }
        let steps = steps.checked_sub(1)?;
        let mut found = equations.into_iter().find_map(|((next, term), literal)| {
            self.loss(scope, (next, &narrowing.image(term)), literal, readers, steps)
        });
        scope.rule?.head.for_each_derived(&mut |atom, _| {
            for (position, term) in
                atom.arguments.iter().enumerate().filter(|(_, it)| it.variables().contains(&variable))
            {
                let (image, next) = (narrowing.image(term), readers.get(&(atom.predicate, position)));
                let mut next = next.into_iter().flatten();
                found = found
                    .or_else(|| next.find_map(|&(scope, next)| self.loss(scope, (next, &image), None, readers, steps)));
            }
        });
        found
    }
}

fn is_at(formula: &Formula, literal: Option<&Literal>) -> bool {
    formula.literal().zip(literal).is_some_and(|(one, other)| std::ptr::eq(one, other))
}

/// The variable that an equation computes from this one, and how.
fn passed_on(goal: Goal<'_>, variable: VariableId) -> Option<(VariableId, &Term)> {
    let (left, _, right) = true_comparison(goal).filter(|(_, relation, _)| *relation == Relation::Equal)?;
    [(left, right), (right, left)].into_iter().find_map(|(side, term)| {
        let next = side.variable().filter(|&next| next != variable)?;
        (term.is_arithmetic() && term.variables().contains(&variable)).then_some((next, term))
    })
}
