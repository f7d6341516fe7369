//! Makes a program of one or two parts, which are patterns.
//!
//! | In a pattern | Stands for |
//! | --- | --- |
//! | `[a; b; c]` | One of them: the first half the time, and otherwise any. They nest |
//! | `$1..9` | A number in that range |
//! | `&9{…}` | Nine different fillings of what is in the braces |
//! | `~` | A type that can be listed: mostly `node`, or one that overlaps it, lies apart or has names too |
//! | `?` | The same, or a very wide type |
//! | `^` | Nothing, or a further condition: a choice, an input, or a result of the part before |
//! | `@` | The part's number, which keeps its predicates apart |

use fastrand::Rng;

use crate::parts::{PARTS, Part};

const DECLARATIONS: &str = "
    type node = {1..100}. type low = {1..60}. type high = {40..160}. type far = {200..300}.
    type mixed = node + {x, y}. type wide = {0..1000000000}. type room = {a, b}. type three = {1..3}.
    input on(three). on($1..3). [; on($1..3).] [maybe flag.; flag.; flag if on(2).]
";
const LISTED: &str = "[node; node; node; low; high; far; mixed]";
const ANY: &str = "[node; node; node; low; high; far; mixed; wide; wide; integer]";

pub struct Case {
    pub rng: Rng,
    pub text: String,
    pub shown: Vec<String>,
    pub question: String,
    /// A sentence without free variables.
    pub goal: String,
}

struct Filler<'a> {
    rng: &'a mut Rng,
    number: usize,
    /// What `^` stands for.
    condition: String,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..=2);
        let mut filler = Filler { rng: &mut rng, number: 0, condition: String::new() };
        let (mut text, mut shown, mut costs) = (filler.fill(DECLARATIONS), Vec::new(), Vec::new());
        let (mut question, mut goal) = (String::new(), "flag".to_owned());
        // The first part goes by the seed, so that a short run has them all.
        for number in [seed as usize, filler.rng.usize(..PARTS.len())].into_iter().take(count) {
            let Part { rules, result, holds, cost } = PARTS[number % PARTS.len()];
            filler.number += 1;
            filler.condition = format!("[; ; and flag; and not flag; and on($1..3); and not on($1..3); and ({goal})]");
            text += &filler.fill(rules);
            (question, goal) = (filler.fill(result), filler.fill(holds));
            shown.extend(question.split(['(', ' ']).next().map(str::to_owned));
            costs.extend([cost; 3].map(|cost| filler.fill(cost)));
        }
        costs.extend(["|{on(three I)}| + |{flag}|", "|{flag}|"].map(str::to_owned));
        filler.rng.shuffle(&mut costs);
        for cost in costs.iter().take([0, 0, 0, 0, 1, 1, 1, 2, 3, 4][filler.rng.usize(..10)]) {
            text += &format!("{} {cost}.\n", filler.fill("[minimize; maximize]"));
        }
        shown.drain(..rng.usize(..shown.len()));
        question = if rng.u32(..4) == 0 { goal.clone() } else { question };
        goal = if rng.u32(..3) == 0 { format!("not ({goal})") } else { goal };
        Self { rng, text, shown, question, goal }
    }
}

/// What stands before the bracket that closes one which is open, cut at each `;` outside further brackets; and the rest.
fn enclosed(text: &str) -> (Vec<&str>, &str) {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0);
    for (position, character) in text.char_indices() {
        match character {
            '[' | '{' => depth += 1,
            ']' | '}' if depth > 0 => depth -= 1,
            ';' | ']' | '}' if depth == 0 => {
                pieces.push(text[start..position].trim());
                start = position + 1;
                if character != ';' {
                    break;
                }
            }
            _ => {}
        }
    }
    (pieces, &text[start..])
}

fn number(text: &str) -> (u32, &str) {
    let (digits, rest) = text.split_at(text.find(|next: char| !next.is_ascii_digit()).unwrap_or(text.len()));
    (digits.bytes().fold(0, |value, digit| 10 * value + u32::from(digit - b'0')), rest)
}

impl Filler<'_> {
    fn fill(&mut self, mut pattern: &str) -> String {
        let mut out = String::new();
        while let Some(at) = pattern.find(['[', '$', '&', '~', '?', '^', '@']) {
            let (mark, after) = (pattern.as_bytes()[at], &pattern[at + 1..]);
            out += &pattern[..at];
            let (filled, rest) = match mark {
                b'[' => {
                    let (options, rest) = enclosed(after);
                    let picked = if self.rng.bool() { 0 } else { self.rng.usize(..options.len()) };
                    (self.fill(options[picked]), rest)
                }
                b'$' => {
                    let (low, rest) = number(after);
                    let (high, rest) = number(&rest[2..]);
                    (self.rng.u32(low..=high).to_string(), rest)
                }
                b'&' => {
                    let (times, rest) = number(after);
                    let (inner, rest) = enclosed(&rest[1..]);
                    (Vec::from_iter((0..times).map(|_| self.fill(inner[0]))).join(" "), rest)
                }
                b'~' => (self.fill(LISTED), after),
                b'?' => (self.fill(ANY), after),
                b'^' => (self.fill(&self.condition.clone()), after),
                _ => (self.number.to_string(), after),
            };
            (out, pattern) = (out + &filled, rest);
        }
        out + pattern
    }
}
