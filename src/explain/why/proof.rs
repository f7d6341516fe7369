//! Finds the facts and rule instances that give a true atom.

use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::Evidence;
use crate::error::{Error, ErrorKind};
use crate::evaluate::{AtomId, Component, HeadKind, Necessity, Support, Valuation, necessity};
use crate::explain::reason::Reason;
use crate::explain::steps::{Below, Node, Repair};
use crate::explain::tracer::{Detail, Tracer};
use crate::program::PredicateId;
use crate::program::search::Witness;
use crate::source::Span;

/// Rule instances that are listed for an atom that stands in the way.
const MOST_INSTANCES: usize = 100;

#[derive(Default)]
pub struct Prover<'a> {
    /// The loops whose atoms have no ranks yet.
    unranked: Option<FxHashMap<u32, Component<'a>>>,
    /// The statement of each fact, by its row.
    facts: FxHashMap<PredicateId, FxHashMap<usize, Span>>,
}

type Instance<'a> = (&'a Support<'a>, Witness);

impl<'a> Prover<'a> {
    /// All but the claim of the step for a true atom.
    pub fn step(&mut self, tracer: &mut Tracer<'a>, atom: AtomId, detail: Detail) -> Result<Node, Error> {
        let fact = self.statement(tracer, atom)?;
        let fact = fact.map(|span| Node::new(Reason::Fact, true, "", "a fact").at(span).with_repair(Repair::Withdraw));
        let most = if detail == Detail::AllReasons && tracer.room() > 0 { MOST_INSTANCES + 1 } else { 1 };
        let instances = match fact {
            Some(fact) if most == 1 => return Ok(fact),
            _ => {
                self.focus(tracer, atom)?;
                instances(tracer, atom, most, fact.is_some())?
            }
        };
        let (has_more, mut nodes) = (instances.len() > MOST_INSTANCES, Vec::from_iter(fact));
        for (support, witness) in instances.into_iter().take(MOST_INSTANCES) {
            nodes.push(derivation(tracer, support, &witness, detail)?);
        }
        if nodes.len() <= 1 {
            let unfounded = "the solver gave an atom that has no proof; this is a bug in l2asp";
            return nodes.pop().ok_or_else(|| Error::stopped(ErrorKind::Internal, unfounded));
        }
        let count = if has_more { format!("more than {MOST_INSTANCES}") } else { nodes.len().to_string() };
        let (first, atom) = (nodes[0].statement, (atom.0, tracer.evaluator.view.store.row(atom).to_vec()));
        let statement = first.filter(|_| nodes.iter().all(|node| node.statement == first));
        let claim = tracer.text(&atom);
        let each = nodes.into_iter().map(|node| Node { claim: claim.clone(), atom: Some(atom.clone()), ..node });
        let mut below: Below = each.map(|node| tracer.steps.add(node)).collect();
        if has_more {
            below.pivot(tracer.steps.omitted(true, format!("more ways to {claim}"), "not listed"));
        }
        let node = Node::new(Reason::Alternatives, true, "", format!("it holds in {count} ways"));
        Ok(Node { statement, ..node }.over(below, Repair::All))
    }

    fn statement(&mut self, tracer: &mut Tracer<'a>, (predicate, row): AtomId) -> Result<Option<Span>, Error> {
        if let std::collections::hash_map::Entry::Vacant(unread) = self.facts.entry(predicate) {
            let (facts, mut spans) = (&tracer.rule_base.program.facts[predicate.index()], FxHashMap::default());
            for (row, &span) in facts.rows.rows().zip(&facts.spans) {
                tracer.evaluator.tick()?;
                // The first statement of a repeated fact is the one that stays.
                if let Some(atom) = tracer.evaluator.view.store.find(predicate, row) {
                    spans.entry(atom.1).or_insert(span);
                }
            }
            unread.insert(spans);
        }
        Ok(self.facts[&predicate].get(&row).copied())
    }

    /// Makes [`Valuation::Founded`] see, of the atom's loop, only what was derived before it.
    fn focus(&mut self, tracer: &mut Tracer<'a>, atom: AtomId) -> Result<(), Error> {
        let (rule_base, number) = (tracer.rule_base, tracer.rule_base.loops.number(atom.0));
        let component = self.unranked.get_or_insert_with(|| Component::all(rule_base)).remove(&number);
        if let Some(component) = component.filter(|component| component.is_loop) {
            component.run(&mut tracer.evaluator)?;
        }
        tracer.evaluator.view.focus = (number, tracer.evaluator.view.rank(atom));
        Ok(())
    }
}

/// Up to `most` instances that derive the atom or, failing those, one that lets the model choose it.
fn instances<'a>(
    tracer: &mut Tracer<'a>,
    atom: AtomId,
    most: usize,
    is_fact: bool,
) -> Result<Vec<Instance<'a>>, Error> {
    let (rule_base, evaluator) = (tracer.rule_base, &mut tracer.evaluator);
    let row = evaluator.view.store.row(atom).to_vec();
    let mut supports = rule_base.supports_for(atom.0, &row);
    supports.sort_by_key(|support| support.kind);
    // Atoms that are chosen together may each make the other's choice look needless.
    let (mut found, mut needless): (Vec<Instance<'a>>, _) = (Vec::new(), None);
    for support in supports {
        let most = if support.kind == HeadKind::Normal { most } else { usize::from(!is_fact) };
        let (mark, before, mut seen) = (evaluator.bindings.mark(), found.len(), FxHashSet::default());
        if found.len() < most
            && !rule_base.vocabulary.lack_values(&support.variables)
            && evaluator.bindings.unify(&support.pattern.0, &row)
        {
            let goals = [support.matched(), support.conditions(Valuation::Founded)].concat();
            evaluator.solve_with_optional(
                &goals,
                &support.variables,
                &rule_base.optional_variables(support),
                &mut |this| {
                    let witness = this.bindings.witness(&support.variables);
                    match necessity(this, support, atom)? {
                        Necessity::Needed => {
                            if seen.insert(witness.clone()) {
                                found.push((support, witness));
                            }
                        }
                        Necessity::Needless => _ = needless.get_or_insert((support, witness)),
                        Necessity::Unchosen => {}
                    }
                    Ok(found.len() >= most)
                },
            )?;
            found[before..].sort_by(|one, other| one.1.cmp(&other.1));
        }
        evaluator.bindings.undo(mark);
    }
    Ok(if found.is_empty() { Vec::from_iter(needless) } else { found })
}

fn derivation<'a>(
    tracer: &mut Tracer<'a>,
    support: &'a Support<'a>,
    witness: &Witness,
    detail: Detail,
) -> Result<Node, Error> {
    let detail = if support.kind == HeadKind::Normal { detail } else { Detail::OneReason };
    let mut evidence = Evidence::for_head(&support.atom, detail);
    evidence.bindings = tracer.named(witness);
    let conditions = support.conditions(Valuation::Founded);
    tracer.completing(witness, &support.variables, |tracer| {
        conditions.into_iter().try_for_each(|goal| evidence.add(tracer, goal))
    })?;
    let (reason, remark, repair) = match support.kind {
        HeadKind::Normal if evidence.below.children.is_empty() => (Reason::Rule, "stated", Some(Repair::Withdraw)),
        HeadKind::Normal => (Reason::Rule, "by a rule", None),
        HeadKind::Choice => (Reason::Choice, "chosen by `maybe`", Some(Repair::Never)),
        HeadKind::Disjunctive => (Reason::Choice, "chosen among the alternatives of a head", Some(Repair::Never)),
    };
    let node = evidence.under(Node::new(reason, true, "", remark).at(support.rule.span));
    Ok(match repair {
        Some(repair) => node.with_repair(repair),
        None => node,
    })
}
