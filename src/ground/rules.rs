//! Rules without variables, over numbered atoms.

/// An atom's number, or its negative for the atom under `not`.
pub type Lit = i32;

/// Stands for what holds in every model. Neither this nor its negative is ever part of a rule.
pub const TRUE: Lit = i32::MAX;
pub const FALSE: Lit = -TRUE;

#[derive(Clone, Copy)]
pub enum Rule<'a> {
    /// One of the head's atoms holds where the body does. Without any, it is a constraint.
    Plain {
        head: &'a [Lit],
        body: &'a [Lit],
    },
    Choice {
        head: &'a [Lit],
        body: &'a [Lit],
    },
    /// The head holds where the weights of the true literals add up to the bound.
    Weighted {
        head: Lit,
        bound: i32,
        terms: &'a [[i32; 2]],
    },
}

/// What the weights of one rule may add up to. The solver adds to that in 32 bits.
const HEAVIEST: i64 = i32::MAX as i64 - 2;

const PLAIN: i32 = 0;
const CHOICE: i32 = 1;
const WEIGHTED: i32 = 2;

/// Each rule is stored as its kind with its head's length, its body's length, the head and the body.
#[derive(Default)]
pub struct Rules {
    words: Vec<i32>,
    /// Atoms are numbered from 1 up to this.
    pub atoms: Lit,
    pub len: usize,
}

impl Rules {
    pub fn atom(&mut self) -> Lit {
        self.atoms += 1;
        self.atoms
    }

    pub fn add(&mut self, rule: Rule<'_>) {
        self.len += 1;
        let mut store = |kind: i32, head: &[i32], body: &[i32]| {
            self.words.extend([kind | (head.len() as i32) << 2, body.len() as i32]);
            self.words.extend_from_slice(head);
            self.words.extend_from_slice(body);
        };
        match rule {
            Rule::Plain { head, body } => store(PLAIN, head, body),
            Rule::Choice { head, body } => store(CHOICE, head, body),
            Rule::Weighted { head, bound, terms } => store(WEIGHTED, &[head, bound], terms.as_flattened()),
        }
    }

    /// A rule with this atom as its head, or a constraint for [`FALSE`]. The body may hold [`TRUE`] and [`FALSE`].
    pub fn imply(&mut self, head: Lit, body: &[Lit]) {
        if !body.contains(&FALSE) {
            let body: smallvec::SmallVec<[Lit; 4]> = body.iter().copied().filter(|&literal| literal != TRUE).collect();
            self.add(Rule::Plain { head: if head == FALSE { &[] } else { std::slice::from_ref(&head) }, body: &body });
        }
    }

    /// A literal that holds just where all of these do.
    pub fn all(&mut self, literals: &[Lit]) -> Lit {
        let mut open = literals.iter().filter(|&&literal| literal != TRUE);
        match (open.next(), open.next()) {
            _ if literals.contains(&FALSE) => FALSE,
            (None, _) => TRUE,
            (Some(&only), None) => only,
            _ => {
                let atom = self.atom();
                self.imply(atom, literals);
                atom
            }
        }
    }

    /// A literal that holds just where one of these does.
    pub fn any(&mut self, literals: &[Lit]) -> Lit {
        let mut open = literals.iter().filter(|&&literal| literal != FALSE);
        match (open.next(), open.next()) {
            _ if literals.contains(&TRUE) => TRUE,
            (None, _) => FALSE,
            (Some(&only), None) => only,
            _ => {
                let atom = self.atom();
                literals.iter().for_each(|&literal| self.imply(atom, &[literal]));
                atom
            }
        }
    }

    /// The head holds where the positive weights of the true literals add up to the bound, which they can.
    ///
    /// Weights that are too heavy together are halved, and a carry stands for each two odd ones.
    pub fn at_least(&mut self, head: Lit, mut bound: i64, mut terms: Vec<(Lit, i64)>) {
        loop {
            let unit = terms.iter().fold(0, |unit, term| greatest_common_divisor(unit, term.1.min(bound)));
            terms.iter_mut().for_each(|term| term.1 = term.1.min(bound) / unit);
            bound = (bound + unit - 1) / unit;
            if terms.iter().map(|term| term.1).sum::<i64>() <= HEAVIEST {
                let terms: Vec<_> = terms.iter().map(|&(literal, weight)| [literal, weight as i32]).collect();
                return self.add(Rule::Weighted { head, bound: bound as i32, terms: &terms });
            }
            let odd: Vec<_> = terms.iter().filter(|term| term.1 % 2 == 1).map(|term| [term.0, 1]).collect();
            terms =
                terms.into_iter().map(|(literal, weight)| (literal, weight / 2)).filter(|term| term.1 > 0).collect();
            for count in (2 - (bound % 2) as i32..=odd.len() as i32).step_by(2) {
                let carry = self.atom();
                self.add(Rule::Weighted { head: carry, bound: count, terms: &odd });
                terms.push((carry, 1));
            }
            bound = (bound + 1) / 2;
        }
    }

    /// Where the next rule will start.
    pub fn end(&self) -> usize {
        self.words.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Rule<'_>> {
        self.since(0)
    }

    pub fn since(&self, start: usize) -> impl Iterator<Item = Rule<'_>> {
        let mut rest = &self.words[start..];
        std::iter::from_fn(move || {
            let &[tag, length] = rest.split_off(..2)? else { return None };
            let (head, body) = (rest.split_off(..(tag >> 2) as usize)?, rest.split_off(..length as usize)?);
            Some(match tag & 3 {
                PLAIN => Rule::Plain { head, body },
                CHOICE => Rule::Choice { head, body },
                _ => Rule::Weighted { head: head[0], bound: head[1], terms: body.as_chunks().0 },
            })
        })
    }
}

impl Rule<'_> {
    pub fn head(&self) -> &[Lit] {
        match self {
            Self::Plain { head, .. } | Self::Choice { head, .. } => head,
            Self::Weighted { head, .. } => std::slice::from_ref(head),
        }
    }

    pub fn body(&self) -> impl Iterator<Item = Lit> {
        let (words, stride) = match self {
            Self::Plain { body, .. } | Self::Choice { body, .. } => (*body, 1),
            Self::Weighted { terms, .. } => (terms.as_flattened(), 2),
        };
        words.iter().copied().step_by(stride)
    }
}

fn greatest_common_divisor(one: i64, other: i64) -> i64 {
    if other == 0 { one } else { greatest_common_divisor(other, one % other) }
}
