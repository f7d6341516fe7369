//! Tries each rule that could give an absent atom.

use super::near_miss::Aim;
use super::refutation::near_misses;
use super::rivals::Rivals;
use crate::error::Error;
use crate::evaluate::{Book, Force, Goal, Lens, Way};
use crate::explain::reason::Reason;
use crate::explain::scene::{Pattern, Scene, Slot, Stance, wording};
use crate::explain::steps::{Below, Mend, Node, Steps};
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
    scene: &mut Scene<'a>,
    pattern: &Pattern,
    lens: Lens,
    stance: Stance,
    rivals: &Rivals,
    blame: Blame<'_>,
) -> Result<Option<Node>, Error> {
    let (book, atom) = (scene.book, pattern.atom());
    let ways = atom.as_ref().map_or_else(|| book.ways_of(pattern.predicate), |atom| book.ways_to(atom.0, &atom.1));
    if scene.room() == 0 && !ways.is_empty() {
        return Ok(None);
    }
    let mut attempts = Vec::new();
    for way in ways {
        let (bindings, aim) = (&mut scene.evaluator.bindings, Aim::head(way, pattern));
        let mark = bindings.mark();
        let mut slots = pattern.slots.iter().zip(&way.pattern.0);
        let matches = slots.all(|(slot, term)| !matches!(slot, Slot::Value(value) if !bindings.unify_one(term, value)));
        if matches && aim.allows(scene, &[])? != Some(false) {
            attempts.push(Attempt { way, aim, atom: atom.as_ref(), lens, stance }.step(scene, blame)?);
        }
        scene.evaluator.bindings.undo(mark);
    }
    let mut node = match attempts.pop() {
        None => unstated(book, pattern, stance),
        Some(only) if attempts.is_empty() => Node { reason: Reason::Underived, ..only },
        Some(last) => {
            let remark = format!("none of {} rules gives it", attempts.len() + 1);
            let attempts = attempts.into_iter().chain([last]).map(|attempt| scene.add(attempt)).collect();
            Node::new(Reason::Underived, false, "", remark).over(attempts, Mend::Any)
        }
    };
    if let Some(rival) = atom.as_ref().and_then(|atom| rivals.of(atom, &mut scene.evaluator.view.store)) {
        node.children.push(scene.presence(rival.fact, Stance::Content));
        if rival.has_own_rule {
            (node.reason, node.mend) = (Reason::Absent, Mend::Never);
            "the facts say otherwise".clone_into(&mut node.remark);
        }
    }
    if atom.is_none() {
        add_misfits(scene, pattern, &mut node)?;
    }
    Ok(Some(node))
}

fn unstated(book: &Book<'_>, pattern: &Pattern, stance: Stance) -> Node {
    let remark = match pattern.atom() {
        Some((predicate, row)) if book.program.check_fit(predicate, &row, Span::default()).is_err() => {
            return Node::new(
                Reason::Absent,
                false,
                "",
                "no fact can state it, since it does not fit its input's types",
            );
        }
        None => "no fact has this form",
        Some(_) if book.has_rules(pattern.predicate) => "no fact states it, and no rule covers it",
        Some(_) => "no fact states it",
    };
    let node = match stance {
        Stance::Content => Node::new(Reason::Absent, false, "", remark),
        Stance::Mending => Node::new(Reason::Missing, false, "", format!("missing; {remark}")),
    };
    node.mended(Mend::Add)
}

/// A value that is off the scale is the likeliest reason why nothing fits, and the easiest to overlook.
fn add_misfits(scene: &mut Scene<'_>, pattern: &Pattern, node: &mut Node) -> Result<(), Error> {
    let (book, view) = (scene.book, &mut scene.evaluator.view);
    let outside = |row: &[Value]| {
        pattern.slots.iter().zip(row).find_map(|(slot, value)| {
            let Slot::Any(of_type) = slot else { return None };
            let of_type = &book.vocabulary.types[of_type.index()];
            (!of_type.members.contains(value)).then(|| (value.clone(), of_type))
        })
    };
    let mut misfits = Vec::new();
    for atom in view.store.having(pattern.predicate, &pattern.values()) {
        if misfits.len() < MOST_MISFITS && view.agrees(atom, true, Lens::Model)? {
            misfits.extend(outside(view.store.row(atom)).map(|misfit| (atom, misfit)));
        }
    }
    for (atom, (value, of_type)) in misfits {
        let claim = format!("{value} in {}", of_type.name.as_deref().unwrap_or("the type"));
        let misfit = Node::new(Reason::Comparison, false, claim, "false, so the rule does not see this");
        let children = vec![scene.presence(atom, Stance::Content)];
        let misfit = scene.add(Node { children, ..misfit });
        node.children.push(misfit);
        if matches!(node.mend, Mend::Add) {
            (node.mend, node.remark) = (Mend::Change, "no fact of this form fits the types".to_owned());
        }
        if !node.with_asides.is_empty() {
            node.with_asides.push(misfit);
        }
    }
    Ok(())
}

/// One way whose head matches.
struct Attempt<'p, 'a> {
    way: &'a Way<'a>,
    aim: Aim<'p, 'a>,
    /// Nothing where it is about all atoms of a form.
    atom: Option<&'p GroundAtom>,
    lens: Lens,
    stance: Stance,
}

impl<'a> Attempt<'_, 'a> {
    fn step(&self, scene: &mut Scene<'a>, blame: Blame<'_>) -> Result<Node, Error> {
        let way = self.way;
        let node = Node::new(Reason::Attempt, false, wording::quoted(scene.book.program, way.rule.span), "");
        let node = node.at(way.rule.span).with(scene.named(&scene.evaluator.bindings.witness(&way.variables)));
        let said = |remark: &str| Node { remark: remark.to_owned(), ..node.clone() };
        let fails = |scene: &mut Scene<'a>, lens: Lens| {
            Ok::<_, Error>(self.aim.allows(scene, &way.conditions(lens))? == Some(false))
        };
        let misses = |scene: &mut Scene<'a>, lens: Lens, remark: &str| {
            Ok(said(remark).over(near_misses(scene, &self.aim, &way.conditions(lens), self.stance)?, Mend::All))
        };
        // A total is read in one model, and may come out otherwise in the next.
        let is_about_all = self.lens == Lens::AnyModel;
        if !(is_about_all && self.has_open_total(scene)) && fails(scene, self.lens)? {
            return misses(scene, self.lens, "the rule's conditions fail");
        }
        if let Some(atom) = self.atom.filter(|_| is_about_all && self.stance == Stance::Mending)
            && let blamed @ [_, ..] = &blame(atom, scene.steps)?[..]
        {
            let verb = if way.force == Force::Derives { "derived" } else { "chosen" };
            let node = said(&format!("it could be {verb}, but is ruled out by"));
            return Ok(node.over(blamed.iter().copied().collect(), Mend::Any));
        }
        if self.atom.is_none() && is_about_all && !fails(scene, self.lens)? {
            return Ok(said("its conditions can be met, but").over(self.one_by_one(scene)?, Mend::Any));
        }
        scene.use_model();
        if fails(scene, Lens::Model)? {
            return misses(scene, Lens::Model, "no model rests on this rule for it; in this model");
        }
        let (remark, below) = match (way.force, is_about_all) {
            (Force::Maybe, true) => ("choosing it would undo the conditions for choosing it", Below::default()),
            (Force::Maybe, false) => ("not chosen in this model", Below::default()),
            (_, true) => {
                ("never needed, and a model holds no more than it must; here the head is met by", self.head(scene)?)
            }
            (_, false) => ("not chosen in this model; the head is met by", self.head(scene)?),
        };
        let node = said(remark).over(below, Mend::Any);
        Ok(if is_about_all { node } else { node.mended(Mend::Choose) })
    }

    fn has_open_total(&self, scene: &Scene<'a>) -> bool {
        let mut is_open = false;
        self.way
            .rule
            .body
            .for_each_literal(&mut |literal| is_open |= literal.totals().iter().any(|total| scene.is_open(total)));
        is_open
    }

    fn one_by_one(&self, scene: &mut Scene<'a>) -> Result<Below, Error> {
        let (way, mut atoms) = (self.way, indexmap::IndexSet::new());
        self.aim.search(scene, &way.conditions(self.lens), &mut |bindings| {
            atoms.extend(bindings.row(&way.atom.arguments));
            atoms.len() > MOST_ATOMS
        })?;
        let listed = atoms.iter().take(MOST_ATOMS).map(|row| (way.atom.predicate, row.to_vec()));
        let mut below: Below =
            listed.map(|atom| scene.absence(atom, self.lens, self.stance)).collect::<Result<_, _>>()?;
        if atoms.len() > MOST_ATOMS {
            below.pivot(scene.steps.omitted(false, "more atoms", "not listed"));
        }
        Ok(below)
    }

    /// What meets the head instead.
    fn head(&self, scene: &mut Scene<'a>) -> Result<Below, Error> {
        let (way, mut witness) = (self.way, Vec::new());
        let goals = [way.matched(), way.conditions(Lens::Model)].concat();
        witness.extend(scene.evaluator.solutions(&goals, &way.rule.variables, 1)?.into_iter().flatten());
        // The whole head is judged, so its quantifiers start afresh.
        scene.evaluator.bindings.undo(0);
        let (head, mut evidence) =
            (Goal::new(&scene.book.demands[way.number].head, Lens::Model), Evidence::new(self.stance));
        scene.assuming(
            &witness,
            |scene| if scene.evaluator.meets(head)? { evidence.add(scene, head) } else { Ok(()) },
        )?;
        Ok(evidence.below)
    }
}
