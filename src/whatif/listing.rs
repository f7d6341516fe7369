//! Picks the method, and hands over the answers size by size.

use super::answers::Message;
use super::budget::Budget;
use super::circuit::Circuit;
use super::diagram::diagram;
use super::family::Family;
use super::request::WhatIf;
use crate::encode::Encoded;
use crate::error::{Error, ErrorKind};
use crate::ground::Lit;
use crate::pipeline::{Hand, Job};
use crate::record::Method;
use crate::solve::subsets::{Subset, Subsets};

/// A batch from a diagram ends once its answers have this many changes in all.
const HEAVIEST_BATCH: usize = 1 << 20;
/// A large circuit takes about this much even where its diagram is simple.
const STEPS_PER_ATOM: u64 = 100;

pub struct Listing<'a> {
    request: &'a WhatIf,
    /// How many more answers are wanted.
    wanted: u128,
    is_unlimited: bool,
    largest: usize,
    job: &'a Job,
    hand: Hand<'a, Message>,
}

impl<'a> Listing<'a> {
    pub fn new(request: &'a WhatIf, limit: u64, job: &'a Job, hand: Hand<'a, Message>) -> Self {
        let wanted = if limit == 0 { u128::MAX } else { limit.into() };
        Self { request, wanted, is_unlimited: limit == 0, largest: request.max_size.unwrap_or(usize::MAX), job, hand }
    }

    pub fn run(mut self, program: &Encoded, changes: Vec<Lit>) -> Result<(), Error> {
        let (mut circuit, effort) = (Circuit::new(&program.rules, &changes), self.request.effort);
        // The engine is quick to find a few answers, or small ones, while a diagram always holds them all.
        let is_modest = self.wanted <= effort.batch as u128 || self.largest <= 2;
        let first_try = if is_modest { effort.first_try / 8 } else { effort.first_try };
        // Choices mostly call for search, which a diagram is poor at.
        if let Some(circuit) = circuit.as_ref().filter(|circuit| !circuit.has_choices())
            && self.by_diagram(circuit, first_try, 0)?
        {
            return Ok(());
        }
        self.note(Method::SmallestSets);
        let mut subsets = Subsets::new(program, changes, self.largest, self.job.threads, &self.job.watch)?;
        let (mut found, mut last_size) = (0, None);
        while !subsets.is_exhausted() && self.wanted > 0 {
            let (sets, mut end) = subsets.smallest(self.wanted.min(effort.batch as u128) as usize);
            let size = sets.first().map(Vec::len);
            found += sets.len();
            // The engine slows down as it records answers. A diagram can take over where a size begins.
            let is_slow =
                end.is_ok() && found >= effort.batch && size > last_size && (sets.len() as u128) < self.wanted;
            if let Some((circuit, size)) = circuit.take_if(|_| is_slow).zip(size) {
                if self.by_diagram(&circuit, effort.second_try, size)? {
                    return Ok(());
                }
                end = self.job.watch.check();
            }
            self.give(sets)?;
            end?;
            last_size = size;
        }
        if subsets.is_exhausted() { (self.hand)(Message::Complete) } else { Ok(()) }
    }

    /// Gives the answers from the size `least` on. False if the diagram was not finished, and none was given.
    fn by_diagram(&mut self, circuit: &Circuit<'_>, steps: u64, least: usize) -> Result<bool, Error> {
        let Some((family, changes)) = self.family(circuit, steps) else { return Ok(false) };
        self.note(Method::DecisionDiagram);
        for (size, count) in family.sizes().filter(|&(size, _)| size >= least) {
            let taken = count.min(self.wanted);
            if !self.request.counts_only {
                let sets = family.sets(size).take(taken.try_into().unwrap_or(usize::MAX));
                self.give_all(sets, HEAVIEST_BATCH.div_ceil(size + 1), &changes)?;
            } else if taken > 0 {
                self.wanted -= taken;
                (self.hand)(Message::Count(size, taken))?;
                if self.wanted == 0 && self.is_unlimited {
                    return Err(Error::stopped(
                        ErrorKind::OutOfResources,
                        "there are more answers than can be counted",
                    ));
                }
            }
            if taken < count {
                return Ok(true);
            }
        }
        (self.hand)(Message::Complete).map(|()| true)
    }

    /// The answers, and the change that each of their variables stands for. Each order gets a little work before any
    /// gets much.
    fn family(&self, circuit: &Circuit<'_>, steps: u64) -> Option<(Family, Vec<u32>)> {
        let orders: Vec<_> = circuit.orders().collect();
        let mut tries = [steps / 8, steps].into_iter().flat_map(|steps| orders.iter().map(move |order| (steps, order)));
        tries.find_map(|(steps, order)| {
            let budget =
                Budget::new(steps + (steps / 1000).min(STEPS_PER_ATOM) * circuit.groups.len() as u64, &self.job.watch);
            let family = Family::minimal(&diagram(circuit, order, &budget).ok()?, self.largest, &budget).ok()?;
            Some((family, order.iter().map(|&atom| circuit.changes[atom].unwrap_or_default()).collect()))
        })
    }

    fn give_all(&mut self, sets: impl Iterator<Item = Vec<u32>>, batch: usize, changes: &[u32]) -> Result<(), Error> {
        let as_changes = |mut set: Vec<u32>| {
            set.iter_mut().for_each(|variable| *variable = changes[*variable as usize]);
            set.sort_unstable();
            set
        };
        let mut sets = sets.map(as_changes).peekable();
        while sets.peek().is_some() {
            self.job.watch.check()?;
            self.give(sets.by_ref().take(batch).collect())?;
        }
        Ok(())
    }

    /// The sets have one size.
    fn give(&mut self, mut sets: Vec<Subset>) -> Result<(), Error> {
        let Some(size) = sets.first().map(Vec::len) else { return Ok(()) };
        self.wanted -= sets.len() as u128;
        if self.request.counts_only {
            return (self.hand)(Message::Count(size, sets.len() as u128));
        }
        sets.sort_unstable();
        (self.hand)(Message::Sets(sets))
    }

    fn note(&self, method: Method) {
        self.job.watch.monitor.account().record.note(method);
    }
}
