//! Rules without variables, over numbered atoms.

use std::sync::Arc;

/// An atom's number, or its negative for the atom under `not`.
pub type Lit = i32;

/// Stands for what holds in every model. Neither this nor its negative is ever part of a rule.
pub const TRUE: Lit = i32::MAX;
pub const FALSE: Lit = -TRUE;

/// Literals with positive weights. The rules over one sum share them.
pub type Terms = Arc<[(Lit, i64)]>;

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
        bound: i64,
        terms: &'a Terms,
    },
}

const PLAIN: i32 = 0;
const CHOICE: i32 = 1;
const WEIGHTED: i32 = 2;

/// Each rule is stored as its kind with its head's length, its body's length, the head and the body. The body of a
/// weighted rule is a position among the sums.
#[derive(Default)]
pub struct Rules {
    words: Vec<i32>,
    sums: Vec<(i64, Terms)>,
    /// Atoms are numbered from 1 up to this.
    pub atoms: Lit,
    pub len: usize,
}

impl Rules {
    /// No rules, over atoms up to this one.
    pub fn over(atoms: Lit) -> Self {
        Self { atoms, ..Self::default() }
    }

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
            Rule::Weighted { head, bound, terms } => {
                store(WEIGHTED, &[head], &[self.sums.len() as i32]);
                self.sums.push((bound, Arc::clone(terms)));
            }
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

    /// The rule that starts at this word, and where the next one starts.
    fn at(&self, start: usize) -> Option<(Rule<'_>, usize)> {
        let (&[tag, length], rest) = self.words.get(start..)?.split_first_chunk()?;
        let (head, rest) = rest.split_at((tag >> 2) as usize);
        let body = &rest[..length as usize];
        let rule = match tag & 3 {
            PLAIN => Rule::Plain { head, body },
            CHOICE => Rule::Choice { head, body },
            _ => Rule::Weighted {
                head: head[0],
                bound: self.sums[body[0] as usize].0,
                terms: &self.sums[body[0] as usize].1,
            },
        };
        Some((rule, start + 2 + head.len() + body.len()))
    }

    pub fn iter(&self) -> impl Iterator<Item = Rule<'_>> {
        std::iter::successors(self.at(0), |&(_, next)| self.at(next)).map(|(rule, _)| rule)
    }

    /// Gives the rule of an atom that has just one.
    pub fn definitions<'a>(&'a self) -> impl Fn(Lit) -> Option<Rule<'a>> + 'a {
        const NONE: usize = usize::MAX;
        const SEVERAL: usize = NONE - 1;
        let (mut starts, mut start) = (vec![NONE; self.atoms as usize + 1], 0);
        while let Some((rule, next)) = self.at(start) {
            for &atom in rule.head() {
                starts[atom as usize] = if starts[atom as usize] == NONE { start } else { SEVERAL };
            }
            start = next;
        }
        move |atom| Some(self.at(*starts.get(usize::try_from(atom).ok()?)?)?.0)
    }
}

impl<'a> Rule<'a> {
    pub fn head(&self) -> &[Lit] {
        match self {
            Self::Plain { head, .. } | Self::Choice { head, .. } => head,
            Self::Weighted { head, .. } => std::slice::from_ref(head),
        }
    }

    pub fn body(&self) -> impl Iterator<Item = Lit> + use<'a> {
        let (literals, terms) = match *self {
            Self::Plain { body, .. } | Self::Choice { body, .. } => (body, &[][..]),
            Self::Weighted { terms, .. } => (&[][..], &terms[..]),
        };
        literals.iter().copied().chain(terms.iter().map(|term| term.0))
    }

    /// Its alternatives, if it has several.
    pub fn disjunction(&self) -> Option<&'a [Lit]> {
        if let Self::Plain { head: head @ [_, _, ..], .. } = *self { Some(head) } else { None }
    }
}
