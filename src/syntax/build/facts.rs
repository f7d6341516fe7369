//! A shortcut for the commonest statement, which may come by the million. The grammar reads it the same way.

use super::Builder;
use crate::source::Span;
use crate::syntax::ast::{Atom, Claim, Head, Sentence, StatementKind, Term, TermKind, Word};
use crate::syntax::lexer::{Kind, Lexer, Token};
use crate::value::composed;

impl Builder<'_> {
    /// Nothing unless the text is one atom whose arguments are numbers and names.
    pub fn plain_fact(&mut self, text: &str) -> Option<StatementKind> {
        let mut tokens = Lexer::new(text, 0..text.len());
        let Term { kind: TermKind::Name(name), span } = self.leaf(tokens.next()?)? else { return None };
        let (mut arguments, mut separator) = (Vec::new(), "(");
        while let Some(token) = tokens.next() {
            if token.text == separator {
                arguments.push(self.leaf(tokens.next()?)?);
                separator = ",";
            } else if token.text == ")" && separator == "," && token.end() == text.len() {
                separator = ")";
            } else {
                return None;
            }
        }
        let (predicate, span) = (Word { name, span }, Span::new(self.file, self.offset..self.offset + text.len()));
        let claim = Claim::Atom(Atom { predicate, arguments: arguments.into(), span });
        (separator != ",")
            .then_some(StatementKind::Rule(Head::Sentence(Sentence::Literal { negated: false, claim, span }), None))
    }

    fn leaf(&mut self, token: Token<'_>) -> Option<Term> {
        let kind = match token.kind {
            Kind::Number => TermKind::Number(token.text.parse().ok()?),
            Kind::Name if !token.is_reserved() => TermKind::Name(self.names.intern(token.text)),
            Kind::Quoted if !token.text.contains('\\') => {
                TermKind::Quoted(self.names.intern(&composed(token.text.strip_prefix('"')?.strip_suffix('"')?)))
            }
            _ => return None,
        };
        Some(Term { kind, span: Span::new(self.file, self.offset + token.start..self.offset + token.end()) })
    }
}

#[cfg(test)]
mod tests {
    use pest::Parser as _;

    use super::super::{Builder, Names};
    use crate::syntax::{Grammar, Rule};

    #[test]
    fn the_grammar_reads_the_same() {
        let pieces =
            ["p", "(", "(", ")", ")", ",", " ", "12", "99999999999", "not", "type", "\"a, b\"", "'a'", "X", "-"];
        let (mut rng, mut taken) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..20_000 {
            let inside: String = (0..rng.usize(..4)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let (text, names) = (["p", "p(", "p (1,"][rng.usize(..3)].to_owned() + &inside, &mut Names::default());
            let (text, mut builder) = (text.trim_end(), Builder::new(0, 3, names));
            let Some(fact) = builder.plain_fact(text) else { continue };
            let parsed = Grammar::parse(Rule::statement, text).unwrap().next().unwrap();
            assert_eq!(parsed.as_str(), text);
            assert_eq!(format!("{fact:?}"), format!("{:?}", builder.statement(parsed).unwrap()));
            taken += usize::from(text.contains('('));
        }
        assert!(taken > 100);
    }
}
