//! Finds the facts and rule instances that give a true atom.

use rustc_hash::{FxHashMap, FxHashSet};

use super::evidence::Evidence;
use crate::error::{Error, ErrorKind};
use crate::evaluate::{AtomId, Force, Founding, Lens, Standing, Way, standing};
use crate::explain::reason::Reason;
use crate::explain::scene::{Scene, Stance};
use crate::explain::steps::{Below, Mend, Node};
use crate::program::PredicateId;
use crate::program::search::Witness;
use crate::source::Span;

/// Rule instances that are listed for an atom that stands in the way.
const MOST_INSTANCES: usize = 100;

#[derive(Default)]
pub struct Prover<'a> {
    /// The loops whose atoms have no ranks yet.
    unranked: Option<FxHashMap<u32, Founding<'a>>>,
    /// The statement of each fact, by its row.
    facts: FxHashMap<PredicateId, FxHashMap<usize, Span>>,
}

type Instance<'a> = (&'a Way<'a>, Witness);

impl<'a> Prover<'a> {
    /// All but the claim of the step for a true atom.
    pub fn step(&mut self, scene: &mut Scene<'a>, atom: AtomId, stance: Stance) -> Result<Node, Error> {
        let fact = self.statement(scene, atom)?;
        let fact = fact.map(|span| Node::new(Reason::Fact, true, "", "a fact").at(span).mended(Mend::Withdraw));
        let most = if stance == Stance::Mending && scene.room() > 0 { MOST_INSTANCES + 1 } else { 1 };
        let instances = match fact {
            Some(fact) if most == 1 => return Ok(fact),
            _ => {
                self.focus(scene, atom)?;
                instances(scene, atom, most, fact.is_some())?
            }
        };
        let (has_more, mut nodes) = (instances.len() > MOST_INSTANCES, Vec::from_iter(fact));
        for (way, witness) in instances.into_iter().take(MOST_INSTANCES) {
            nodes.push(derivation(scene, way, &witness, stance)?);
        }
        if nodes.len() <= 1 {
            let unfounded = "the solver gave an atom that has no proof; this is a bug in l2asp";
            return nodes.pop().ok_or_else(|| Error::stopped(ErrorKind::Internal, unfounded));
        }
        let count = if has_more { format!("more than {MOST_INSTANCES}") } else { nodes.len().to_string() };
        let (first, atom) = (nodes[0].statement, (atom.0, scene.evaluator.view.store.row(atom).to_vec()));
        let statement = first.filter(|_| nodes.iter().all(|node| node.statement == first));
        let claim = scene.text(&atom);
        let each = nodes.into_iter().map(|node| Node { claim: claim.clone(), atom: Some(atom.clone()), ..node });
        let mut below: Below = each.map(|node| scene.steps.add(node)).collect();
        if has_more {
            below.pivot(scene.steps.omitted(true, format!("more ways to {claim}"), "not listed"));
        }
        let node = Node::new(Reason::Alternatives, true, "", format!("it holds in {count} ways"));
        Ok(Node { statement, ..node }.over(below, Mend::All))
    }

    fn statement(&mut self, scene: &mut Scene<'a>, (predicate, row): AtomId) -> Result<Option<Span>, Error> {
        if let std::collections::hash_map::Entry::Vacant(unread) = self.facts.entry(predicate) {
            let (facts, mut spans) = (&scene.book.program.facts[predicate.index()], FxHashMap::default());
            for (row, &span) in facts.rows.rows().zip(&facts.spans) {
                scene.evaluator.tick()?;
                // The first statement of a repeated fact is the one that stays.
                scene.evaluator.view.store.find(predicate, row).map(|atom| spans.entry(atom.1).or_insert(span));
            }
            unread.insert(spans);
        }
        Ok(self.facts[&predicate].get(&row).copied())
    }

    /// Makes [`Lens::Founded`] see, of the atom's loop, only what was derived before it.
    fn focus(&mut self, scene: &mut Scene<'a>, atom: AtomId) -> Result<(), Error> {
        let (book, number) = (scene.book, scene.book.loops.number(atom.0));
        let founding = self.unranked.get_or_insert_with(|| Founding::all(book)).remove(&number);
        if let Some(founding) = founding.filter(|founding| founding.is_loop) {
            founding.run(&mut scene.evaluator)?;
        }
        scene.evaluator.view.focus = (number, scene.evaluator.view.rank(atom));
        Ok(())
    }
}

/// Up to `most` instances that derive the atom or, failing those, one that lets the model choose it.
fn instances<'a>(scene: &mut Scene<'a>, atom: AtomId, most: usize, is_fact: bool) -> Result<Vec<Instance<'a>>, Error> {
    let (book, evaluator) = (scene.book, &mut scene.evaluator);
    let row = evaluator.view.store.row(atom).to_vec();
    let mut ways = book.ways_to(atom.0, &row);
    ways.sort_by_key(|way| way.force);
    // Atoms that are chosen together may each make the other's choice look needless.
    let (mut found, mut needless): (Vec<Instance<'a>>, _) = (Vec::new(), None);
    for way in ways {
        let most = if way.force == Force::Derives { most } else { usize::from(!is_fact) };
        let (mark, before, mut seen) = (evaluator.bindings.mark(), found.len(), FxHashSet::default());
        if found.len() < most
            && !book.vocabulary.lack_values(&way.variables)
            && evaluator.bindings.unify(&way.pattern.0, &row)
        {
            let goals = [way.matched(), way.conditions(Lens::Founded)].concat();
            evaluator.solve(&goals, &way.variables, &mut |this| {
                let witness = this.bindings.witness(&way.variables);
                match standing(this, way, atom)? {
                    Standing::Needed => found.extend(seen.insert(witness.clone()).then_some((way, witness))),
                    Standing::Needless => _ = needless.get_or_insert((way, witness)),
                    Standing::Unchosen => {}
                }
                Ok(found.len() >= most)
            })?;
            found[before..].sort_by(|one, other| one.1.cmp(&other.1));
        }
        evaluator.bindings.undo(mark);
    }
    Ok(if found.is_empty() { Vec::from_iter(needless) } else { found })
}

fn derivation<'a>(scene: &mut Scene<'a>, way: &'a Way<'a>, witness: &Witness, stance: Stance) -> Result<Node, Error> {
    let stance = if way.force == Force::Derives { stance } else { Stance::Content };
    let mut evidence = Evidence::for_head(&way.atom, stance);
    evidence.bindings = scene.named(witness);
    let conditions = way.conditions(Lens::Founded);
    scene.assuming(witness, |scene| conditions.into_iter().try_for_each(|goal| evidence.add(scene, goal)))?;
    let (reason, remark, mend) = match way.force {
        Force::Derives if evidence.below.children.is_empty() => (Reason::Rule, "stated", Some(Mend::Withdraw)),
        Force::Derives => (Reason::Rule, "by a rule", None),
        Force::Maybe => (Reason::Choice, "chosen by `maybe`", Some(Mend::Never)),
        Force::Alternative => (Reason::Choice, "chosen among the alternatives of a head", Some(Mend::Never)),
    };
    let node = evidence.under(Node::new(reason, true, "", remark).at(way.rule.span));
    Ok(match mend {
        Some(mend) => node.mended(mend),
        None => node,
    })
}
