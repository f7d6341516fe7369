//! Tries each rule that could give an absent atom.

use super::contraries::Contraries;
use super::near_miss::Target;
use super::refutation::near_misses;
use crate::error::Error;
use crate::evaluate::{Goal, HeadKind, RuleBase, Support, Valuation};
use crate::explain::reason::Reason;
use crate::explain::steps::{Below, Node, Repair, Steps};
use crate::explain::tracer::{Detail, Pattern, Slot, Tracer, wording};
use crate::explain::why::Evidence;
use crate::program::GroundAtom;
use crate::source::Span;
use crate::value::Value;

/// Atoms of one form that are followed one by one.
const MOST_ATOMS: usize = 20;
/// Atoms that are shown to lie outside the types.
const MOST_MISFITS: usize = 3;

/// Gives the steps that rule out an atom whose conditions can be met.
pub type Blame<'b> = &'b mut dyn FnMut(&GroundAtom, &mut Steps) -> Result<Vec<usize>, Error>;

/// All but the claim of the step for absent atoms. Nothing if there is no room to follow them.
pub fn absence<'a>(
    tracer: &mut Tracer<'a>,
    pattern: &Pattern,
    valuation: Valuation,
    detail: Detail,
    contraries: &Contraries,
    blame: Blame<'_>,
) -> Result<Option<Node>, Error> {
    let (rule_base, atom) = (tracer.rule_base, pattern.atom());
    let supports = atom
        .as_ref()
        .map_or_else(|| rule_base.supports_of(pattern.predicate), |atom| rule_base.supports_for(atom.0, &atom.1));
    if tracer.room() == 0 && !supports.is_empty() {
        return Ok(None);
    }
    let mut attempts = Vec::new();
    for support in supports {
        let (bindings, target) = (&mut tracer.evaluator.bindings, Target::head(support, pattern));
        let mark = bindings.mark();
        let mut slots = pattern.slots.iter().zip(&support.pattern.0);
        let matches = slots.all(|(slot, term)| !matches!(slot, Slot::Value(value) if !bindings.unify_one(term, value)));
        if matches && target.allows(tracer, &[])? != Some(false) {
            attempts.push(Attempt { support, target, atom: atom.as_ref(), valuation, detail }.step(tracer, blame)?);
        }
        tracer.evaluator.bindings.undo(mark);
    }
    let mut node = match attempts.pop() {
        None => unstated(rule_base, pattern, detail),
        Some(only) if attempts.is_empty() => Node { reason: Reason::Underived, ..only },
        Some(last) => {
            let remark = format!("none of {} rules gives it", attempts.len() + 1);
            let attempts = attempts.into_iter().chain([last]).map(|attempt| tracer.add(attempt)).collect();
            Node::new(Reason::Underived, false, "", remark).over(attempts, Repair::Any)
        }
    };
    if let Some(contrary) = atom.as_ref().and_then(|atom| contraries.of(atom, &mut tracer.evaluator.view.store)) {
        node.children.push(tracer.presence(contrary.fact, Detail::OneReason));
        if contrary.has_own_rule {
            (node.reason, node.repair) = (Reason::Absent, Repair::Never);
            "the facts say otherwise".clone_into(&mut node.remark);
        }
    }
    if atom.is_none() {
        add_misfits(tracer, pattern, &mut node)?;
    }
    Ok(Some(node))
}

fn unstated(rule_base: &RuleBase<'_>, pattern: &Pattern, detail: Detail) -> Node {
    let remark = match pattern.atom() {
        Some((predicate, row)) if rule_base.program.check_fit(predicate, &row, Span::default()).is_err() => {
            return Node::new(
                Reason::Absent,
                false,
                "",
                "no fact can state it, since it does not fit its input's types",
            );
        }
        None => "no fact has this form",
        Some(_) if rule_base.has_rules(pattern.predicate) => "no fact states it, and no rule covers it",
        Some(_) => "no fact states it",
    };
    let node = match detail {
        Detail::OneReason => Node::new(Reason::Absent, false, "", remark),
        Detail::AllReasons => Node::new(Reason::Missing, false, "", format!("missing; {remark}")),
    };
    node.with_repair(Repair::Add)
}

/// A value that is off the scale is the likeliest reason why nothing fits, and the easiest to overlook.
fn add_misfits(tracer: &mut Tracer<'_>, pattern: &Pattern, node: &mut Node) -> Result<(), Error> {
    let (rule_base, view) = (tracer.rule_base, &mut tracer.evaluator.view);
    let outside = |row: &[Value]| {
        pattern.slots.iter().zip(row).find_map(|(slot, value)| {
            let Slot::Any(of_type) = slot else { return None };
            let of_type = &rule_base.vocabulary.types[of_type.index()];
            (!of_type.members.contains(value)).then(|| (value.clone(), of_type))
        })
    };
    let mut misfits = Vec::new();
    for atom in view.store.having(pattern.predicate, &pattern.values()) {
        if misfits.len() < MOST_MISFITS && view.agrees(atom, true, Valuation::Model)? {
            misfits.extend(outside(view.store.row(atom)).map(|misfit| (atom, misfit)));
        }
    }
    for (atom, (value, of_type)) in misfits {
        let claim = format!("{value} in {}", of_type.name.as_deref().unwrap_or("the type"));
        let misfit = Node::new(Reason::Comparison, false, claim, "false, so the rule does not see this");
        let children = vec![tracer.presence(atom, Detail::OneReason)];
        let misfit = tracer.add(Node { children, ..misfit });
        node.children.push(misfit);
        if matches!(node.repair, Repair::Add) {
            (node.repair, node.remark) = (Repair::Change, "no fact of this form fits the types".to_owned());
        }
        if !node.with_asides.is_empty() {
            node.with_asides.push(misfit);
        }
    }
    Ok(())
}

/// One support whose head matches.
struct Attempt<'p, 'a> {
    support: &'a Support<'a>,
    target: Target<'p, 'a>,
    /// Nothing where it is about all atoms of a form.
    atom: Option<&'p GroundAtom>,
    valuation: Valuation,
    detail: Detail,
}

impl<'a> Attempt<'_, 'a> {
    fn step(&self, tracer: &mut Tracer<'a>, blame: Blame<'_>) -> Result<Node, Error> {
        let support = self.support;
        let node = Node::new(Reason::Attempt, false, wording::quoted(tracer.rule_base.program, support.rule.span), "");
        let node =
            node.at(support.rule.span).with(tracer.named(&tracer.evaluator.bindings.witness(&support.variables)));
        let said = |remark: &str| Node { remark: remark.to_owned(), ..node.clone() };
        let fails = |tracer: &mut Tracer<'a>, valuation: Valuation| {
            Ok::<_, Error>(self.target.allows_all(tracer, &support.conditions(valuation))? == Some(false))
        };
        let misses = |tracer: &mut Tracer<'a>, valuation: Valuation, remark: &str| {
            Ok(said(remark)
                .over(near_misses(tracer, &self.target, &support.conditions(valuation), self.detail)?, Repair::All))
        };
        // A total is read in one model, and may come out otherwise in the next.
        let is_about_all = self.valuation == Valuation::Brave;
        if !(is_about_all && self.has_open_total(tracer)) && fails(tracer, self.valuation)? {
            return misses(tracer, self.valuation, "the rule's conditions fail");
        }
        if let Some(atom) = self.atom.filter(|_| is_about_all && self.detail == Detail::AllReasons)
            && let blamed @ [_, ..] = &blame(atom, tracer.steps)?[..]
        {
            let verb = if support.kind == HeadKind::Normal { "derived" } else { "chosen" };
            let node = said(&format!("it could be {verb}, but is ruled out by"));
            return Ok(node.over(blamed.iter().copied().collect(), Repair::Any));
        }
        if self.atom.is_none() && is_about_all && !fails(tracer, self.valuation)? {
            return Ok(said("its conditions can be met, but").over(self.one_by_one(tracer)?, Repair::Any));
        }
        tracer.use_model();
        if fails(tracer, Valuation::Model)? {
            return misses(tracer, Valuation::Model, "no model rests on this rule for it; in this model");
        }
        let (remark, below) = match (support.kind, is_about_all) {
            (HeadKind::Choice, true) => ("choosing it would undo the conditions for choosing it", Below::default()),
            (HeadKind::Choice, false) => ("not chosen in this model", Below::default()),
            (_, true) => {
                ("never needed, and a model holds no more than it must; here the head is met by", self.head(tracer)?)
            }
            (_, false) => ("not chosen in this model; the head is met by", self.head(tracer)?),
        };
        let node = said(remark).over(below, Repair::Any);
        Ok(if is_about_all { node } else { node.with_repair(Repair::Choose) })
    }

    fn has_open_total(&self, tracer: &Tracer<'a>) -> bool {
        let mut is_open = false;
        self.support
            .rule
            .body
            .for_each_literal(&mut |literal| is_open |= literal.totals().iter().any(|total| tracer.is_open(total)));
        is_open
    }

    fn one_by_one(&self, tracer: &mut Tracer<'a>) -> Result<Below, Error> {
        let (support, mut atoms) = (self.support, indexmap::IndexSet::new());
        self.target.search(&mut tracer.evaluator, &support.conditions(self.valuation), &mut |bindings| {
            atoms.extend(bindings.row(&support.atom.arguments));
            atoms.len() > MOST_ATOMS
        })?;
        let listed = atoms.iter().take(MOST_ATOMS).map(|row| (support.atom.predicate, row.to_vec()));
        let mut below: Below =
            listed.map(|atom| tracer.absence(atom, self.valuation, self.detail)).collect::<Result<_, _>>()?;
        if atoms.len() > MOST_ATOMS {
            below.pivot(tracer.steps.omitted(false, "more atoms", "not listed"));
        }
        Ok(below)
    }

    /// What meets the head instead.
    fn head(&self, tracer: &mut Tracer<'a>) -> Result<Below, Error> {
        let (support, mut witness) = (self.support, Vec::new());
        let goals = [support.matched(), support.conditions(Valuation::Model)].concat();
        witness.extend(tracer.evaluator.witnesses(&goals, &support.rule.variables, 1)?.into_iter().flatten());
        // The whole head is judged, so its quantifiers start afresh.
        tracer.evaluator.bindings.undo(0);
        let (head, mut evidence) = (
            Goal::new(&tracer.rule_base.consequents[support.number].head, Valuation::Model),
            Evidence::new(self.detail),
        );
        tracer.completing(&witness, &support.rule.variables, |tracer| {
            if tracer.evaluator.meets(head)? { evidence.add(tracer, head) } else { Ok(()) }
        })?;
        Ok(evidence.below)
    }
}
