//! Conditions that look like two things and can be one, as in `failed(some sensor) and failed(some sensor)`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Linter;
use super::scopes::{Scope, Scopes, goal, true_atom, true_comparison};
use crate::diagnostic::{Code, Problem};
use crate::evaluate::Goal;
use crate::program::{Atom, Claim, Formula, Head, PredicateId, Relation, Term, VariableId};
use crate::source::Span;

/// For each variable of one atom, the one that stands in its place in another.
type Renaming = FxHashMap<VariableId, VariableId>;

/// What a goal says, apart from where it stands.
#[derive(PartialEq, Eq, Hash)]
enum Said {
    Atom(PredicateId, bool, Vec<Term>),
    Comparison(Term, Relation, Term),
}

fn said(goal: Goal<'_>, renaming: &Renaming) -> Option<Said> {
    let renamed = |term: &Term| term.substituted(&|id| Term::Variable(renaming.get(&id).copied().unwrap_or(id)));
    match &goal.formula.literal()?.claim {
        Claim::Atom(atom) => {
            Some(Said::Atom(atom.predicate, true_atom(goal).is_some(), atom.arguments.iter().map(renamed).collect()))
        }
        Claim::Comparison(_) => true_comparison(goal).map(|(left, relation, right)| match relation {
            Relation::Greater | Relation::AtLeast => {
                Said::Comparison(renamed(right), relation.mirrored(), renamed(left))
            }
            Relation::Less | Relation::AtMost | Relation::Equal | Relation::Unequal => {
                Said::Comparison(renamed(left), relation, renamed(right))
            }
        }),
        Claim::Measured(_) => None,
    }
}

impl Linter<'_> {
    pub(super) fn repeats(&self) -> Vec<Problem> {
        // The scopes read these where they fail, and a repeat shows where they hold.
        let mut affirmed = Scopes::new();
        let mut affirm = |sentence| Scope::add_sentence(Span::default(), goal(sentence, true), &mut affirmed);
        for rule in &self.program.rules {
            let head = match &rule.head {
                Head::Sentence(sentence) | Head::Require(sentence) => Some(sentence),
                Head::Maybe(..) | Head::Count(_) => None,
            };
            head.into_iter().filter(|head| head.literal().is_none()).for_each(&mut affirm);
            rule.body.walk(&mut |formula| {
                if let Formula::Not(inner) = formula {
                    affirm(inner);
                }
            });
        }
        self.program.tests.iter().filter_map(|test| test.expected.as_ref()).for_each(affirm);
        self.scopes.iter().chain(&affirmed).filter_map(|scope| self.repeat_in(scope)).collect()
    }

    fn repeat_in(&self, scope: &Scope<'_>) -> Option<Problem> {
        let mut by_predicate = FxHashMap::<(PredicateId, bool), Vec<(&Atom, Span)>>::default();
        for (literal, goal) in scope.literals() {
            let Some(later) = literal.atom().filter(|atom| atom.arguments.iter().any(|it| it.value().is_none())) else {
                continue;
            };
            let span = literal.span;
            let others = by_predicate.entry((later.predicate, goal.wanted != literal.negated)).or_default();
            for &(earlier, earlier_span) in others.iter().take_while(|_| self.budget.spend(1)) {
                let merged = [(later, earlier), (earlier, later)].into_iter().find_map(|(from, to)| {
                    let renaming = self.renaming(from, to).filter(|renaming| self.adds_nothing(renaming, scope))?;
                    from.variables().iter().find_map(|variable| renaming.get(variable).copied())
                });
                if let Some(variable) = merged {
                    return Some(self.repeat(variable, span, earlier_span));
                }
            }
            others.push((later, span));
        }
        None
    }

    fn renaming(&self, from: &Atom, to: &Atom) -> Option<Renaming> {
        let mut renaming = Renaming::default();
        let mut pending: Vec<_> = from.arguments.iter().zip(&to.arguments).collect();
        while let Some(pair) = pending.pop() {
            match pair {
                (one, other) if one == other => {}
                (Term::Function(name, ones), Term::Function(same, others))
                    if name == same && ones.len() == others.len() =>
                {
                    pending.extend(ones.iter().zip(others))
                }
                (one, other) => {
                    let (from, to) = one.variable().zip(other.variable())?;
                    let [wide, narrow] = [from, to].map(|id| self.program.vocabulary.values(id));
                    let fits =
                        std::ptr::eq(wide, narrow) || (self.budget.spend(narrow.pieces()) && narrow.is_subset(wide));
                    if !(fits && *renaming.entry(from).or_insert(to) == to) {
                        return None;
                    }
                }
            }
        }
        Some(renaming).filter(|renaming| renaming.values().all(|to| !renaming.contains_key(to)))
    }

    /// Whether all that is said of the renamed variables is said of their counterparts too.
    fn adds_nothing(&self, renaming: &Renaming, scope: &Scope<'_>) -> bool {
        if !self.budget.spend(scope.own.len()) || !renaming.keys().all(|&id| scope.is_free_to_choose(id)) {
            return false;
        }
        let context = scope.context();
        let is_renamed = |id: &VariableId| renaming.contains_key(id);
        let mut in_head = false;
        let mut see = |terms: &[Term]| in_head |= Term::variables_of(terms).iter().any(is_renamed);
        match scope.rule.map(|rule| &rule.head) {
            Some(Head::Sentence(sentence)) => sentence.for_each_positive(&mut |atom, _| see(&atom.arguments)),
            Some(Head::Maybe(atom, _)) => see(&atom.arguments),
            Some(Head::Count(count)) => {
                see(&count.atom.arguments);
                see(&[count.lower.clone(), count.upper.clone()]);
            }
            Some(Head::Require(_)) | None => {}
        }
        if in_head || !self.budget.spend(50 * context.len()) {
            return false;
        }
        let known: FxHashSet<_> = context.iter().filter_map(|&goal| said(goal, &Renaming::default())).collect();
        let mentions = |formula: &Formula| formula.free_variables().iter().any(is_renamed);
        let mut affected = context.iter().filter(|goal| mentions(goal.formula));
        affected.all(|&goal| said(goal, renaming).is_some_and(|said| known.contains(&said)))
    }

    fn repeat(&self, variable: VariableId, span: Span, earlier: Span) -> Problem {
        let of_type = self.wording.type_name(variable);
        let message =
            format!("one and the same `{of_type}` can meet both `{}` and `{}`", self.quote(earlier), self.quote(span));
        Problem::new(Code::MayBeTheSame, span, message).help(format!(
            "so one is enough; to ask for two, name them and say that they differ, as in `{of_type} A`, `{of_type} B` and `A != B`, or count them with `|{{...}}| >= 2`"
        ))
    }
}
