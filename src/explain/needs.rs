//! Sums a failure up: what is needed together, what is an alternative, and what stands in the way.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::explanation::Need;
use super::steps::{Repair, Steps};

/// How often "together" and "one of" may alternate.
const DEEPEST: usize = 4;
/// Steps that are looked at below the first group. Shared ones count each time.
const MOST_VISITS: usize = 200_000;

pub struct Needs<'a> {
    steps: &'a Steps,
    /// Whether some change could turn each step.
    has_hope: Vec<bool>,
    visits: usize,
    /// The steps of the groups of alternatives around the one in hand. What needs one of those gains nothing.
    around: FxHashSet<usize>,
}

enum Outlook {
    Hopeless,
    /// It turns on no fact that is in sight.
    Open,
    Needs(Need),
}

impl<'a> Needs<'a> {
    pub fn new(steps: &'a Steps) -> Self {
        let (mut lacking, mut users) = (vec![0; steps.len()], vec![Vec::new(); steps.len()]);
        for step in 0..steps.len() {
            steps[step].repair.parts().iter().for_each(|&part| users[part].push(step));
            lacking[step] = match &steps[step].repair {
                Repair::All(parts) => parts.len(),
                Repair::Never | Repair::Any(_) => 1,
                Repair::Choose | Repair::Add | Repair::Withdraw | Repair::Change | Repair::Unknown => 0,
            };
        }
        let mut pending: Vec<_> = (0..steps.len()).filter(|&step| lacking[step] == 0).collect();
        while let Some(step) = pending.pop() {
            for &user in &users[step] {
                if lacking[user] == 1 {
                    pending.push(user);
                }
                lacking[user] = lacking[user].saturating_sub(1);
            }
        }
        Self {
            steps,
            has_hope: lacking.into_iter().map(|count| count == 0).collect(),
            visits: 0,
            around: FxHashSet::default(),
        }
    }

    /// What it takes to turn any one of the steps.
    pub fn of(&mut self, roots: &[usize]) -> Option<Need> {
        let first = match roots {
            [root] => self.outlook(*root, 0),
            _ => self.group(roots, false, 0),
        };
        if let Outlook::Needs(need) = first { Some(need) } else { None }
    }

    fn hopeful(&self, step: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.steps[step].repair.parts().iter().copied().filter(|&part| self.has_hope[part])
    }

    fn outlook(&mut self, step: usize, depth: usize) -> Outlook {
        match &self.steps[step].repair {
            _ if !self.has_hope[step] => Outlook::Hopeless,
            Repair::Never => Outlook::Hopeless,
            Repair::Choose | Repair::Unknown => Outlook::Open,
            Repair::Add => Outlook::Needs(Need::Add(step)),
            Repair::Withdraw => Outlook::Needs(Need::Withdraw(step)),
            Repair::Change => Outlook::Needs(Need::Change(step)),
            _ if depth > DEEPEST || self.visits > MOST_VISITS => Outlook::Needs(Need::Change(self.named(step))),
            repair => self.group(&[step], matches!(repair, Repair::All(_)) || self.hopeful(step).count() == 1, depth),
        }
    }

    /// A step that words this one: itself, unless it only joins others.
    fn named(&self, step: usize) -> usize {
        if self.steps[step].claim.is_empty() { self.hopeful(step).next().unwrap_or(step) } else { step }
    }

    /// Opens all steps of one kind below these, without recursion, since chains may be long.
    fn group(&mut self, tops: &[usize], is_together: bool, depth: usize) -> Outlook {
        let (mut pending, mut seen, mut ends): (Vec<_>, _, _) =
            (tops.iter().rev().copied().collect(), IndexSet::new(), Vec::new());
        while let Some(step) = pending.pop() {
            self.visits += usize::from(depth > 1);
            if self.around.contains(&step) && is_together {
                return Outlook::Hopeless;
            }
            if self.around.contains(&step) || !self.has_hope[step] || !seen.insert(step) {
                continue;
            }
            let count = self.hopeful(step).count();
            if count == 1 || (count > 1 && matches!(self.steps[step].repair, Repair::All(_)) == is_together) {
                pending.extend(self.hopeful(step).rev());
            } else {
                ends.push(step);
            }
        }
        let own: FxHashSet<_> = ends.iter().copied().collect();
        let opened: Vec<_> = seen.into_iter().filter(|step| !is_together && !own.contains(step)).collect();
        self.around.extend(&opened);
        let outlooks: Vec<_> = ends.into_iter().map(|end| self.outlook(end, depth + 1)).collect();
        opened.iter().for_each(|step| _ = self.around.remove(step));

        let (hopeless, all) = (outlooks.iter().filter(|it| matches!(it, Outlook::Hopeless)).count(), outlooks.len());
        if hopeless == all || (is_together && hopeless > 0) {
            return Outlook::Hopeless;
        }
        let mut needs: Vec<_> = outlooks
            .into_iter()
            .filter_map(|it| if let Outlook::Needs(need) = it { Some(need) } else { None })
            .collect();
        if !is_together {
            // Evidence that is only missing comes before data that would have to differ.
            let is_plain = |step: usize| {
                matches!(self.steps[step].repair, Repair::Add | Repair::Withdraw)
                    && self.steps[step].children.is_empty()
            };
            needs.sort_by_cached_key(|need| !leaves(need).into_iter().all(is_plain));
        }
        joined(self.steps, needs, is_together).map_or(Outlook::Open, Outlook::Needs)
    }

    /// The facts to add and those to withdraw, also from below the steps that the need only names.
    pub fn facts(&self, need: &Need) -> [Vec<usize>; 2] {
        let (mut pending, mut seen, mut facts) = (leaves(need), FxHashSet::default(), [Vec::new(), Vec::new()]);
        pending.reverse();
        while let Some(step) = pending.pop() {
            match self.steps[step].repair {
                _ if !seen.insert(step) => {}
                Repair::Add => facts[0].push(step),
                Repair::Withdraw => facts[1].push(step),
                _ => pending.extend(self.hopeful(step).rev()),
            }
        }
        facts
    }
}

fn leaves(need: &Need) -> Vec<usize> {
    match need {
        Need::Add(step) | Need::Withdraw(step) | Need::Change(step) => vec![*step],
        Need::Together(parts) | Need::OneOf(parts) => parts.iter().flat_map(leaves).collect(),
    }
}

/// The needs as one, each fact once, and without a group that one of its own members makes needless.
pub fn joined(steps: &Steps, needs: impl IntoIterator<Item = Need>, is_together: bool) -> Option<Need> {
    let flat = needs.into_iter().flat_map(|need| match need {
        Need::Together(parts) if is_together => parts,
        Need::OneOf(parts) if !is_together => parts,
        need => vec![need],
    });
    let mut seen = FxHashSet::default();
    let mut parts: Vec<_> = flat.filter(|need| seen.insert(key(steps, need))).collect();
    parts.retain(|need| match need {
        Need::Together(inner) | Need::OneOf(inner) => !inner.iter().any(|part| seen.contains(&key(steps, part))),
        Need::Add(_) | Need::Withdraw(_) | Need::Change(_) => true,
    });
    match parts.len() {
        0 | 1 => parts.pop(),
        _ if is_together => Some(Need::Together(parts)),
        _ => Some(Need::OneOf(parts)),
    }
}

/// The same for needs that differ only in order, or in which of several steps names a fact.
fn key(steps: &Steps, need: &Need) -> String {
    let sorted = |parts: &[Need]| parts.iter().map(|part| key(steps, part)).collect::<BTreeSet<_>>();
    match need {
        Need::Add(step) | Need::Withdraw(step) | Need::Change(step) => {
            format!("{} {}", steps[*step].holds, steps[*step].claim)
        }
        Need::Together(parts) => format!("all {:?}", sorted(parts)),
        Need::OneOf(parts) => format!("any {:?}", sorted(parts)),
    }
}
