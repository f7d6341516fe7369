//! Formatting keeps the program and its comments, and formatting twice changes nothing.

use fastrand::Rng;

use super::for_each_case;
use crate::syntax::lexer::{Kind, Lexer, SOFT_KEYWORDS};
use crate::{Program, Source};

fn tokens(text: &str, comments: bool) -> Vec<&str> {
    Lexer::new(text, 0..text.len())
        .filter(|token| (token.kind == Kind::Comment) == comments)
        .map(|token| token.text.trim_end())
        .collect()
}

/// The text with other space between its tokens, some comments, and perhaps names so long that lines must break.
fn scrambled(text: &str, rng: &mut Rng) -> String {
    let (suffix, rarity, line_end) = (
        "x".repeat([0, 8, 30][rng.usize(..3)]),
        [4, 15, 60, 10_000][rng.usize(..4)],
        ["\n", "\r\n", "\r"][rng.usize(..3)],
    );
    let mut scrambled = String::new();
    for (number, token) in Lexer::new(text, 0..text.len()).enumerate() {
        while rng.usize(..rarity) == 0 {
            let comments = [
                format!("// é {number} \n"),
                format!("/* {number} */"),
                format!("/* {number}\n  more */"),
                "\n".to_owned(),
                "\n\n\n".to_owned(),
            ];
            scrambled += &rng.choice(comments).unwrap().replace('\n', line_end);
        }
        let is_name = token.kind == Kind::Name
            && !token.is_reserved()
            && !SOFT_KEYWORDS.iter().chain(&["integer", "text", "date"]).any(|word| *word == token.text);
        scrambled.extend([token.text, if is_name { &suffix } else { "" }, [" ", "  ", "\t"][rng.usize(..3)]]);
    }
    scrambled + ["", "// end", "/* end */"][rng.usize(..3)]
}

/// The translation without the comments, which hold line numbers.
fn rules(text: &str) -> Vec<String> {
    let asp = Program::parse(text).unwrap().to_asp().unwrap_or_else(|error| error.diagnostics()[0].code().to_owned());
    asp.lines().filter(|line| !line.starts_with('%') && !line.is_empty()).map(str::to_owned).collect()
}

#[test]
fn formatting_is_stable_and_keeps_everything() {
    for_each_case(600, |case| {
        let text = scrambled(&case.text, &mut case.generator.rng);
        let once = Source::new("a.l", &text).formatted().unwrap();
        assert_eq!(tokens(once.text(), false), tokens(&text, false), "{text}");
        assert_eq!(tokens(once.text(), true), tokens(&text, true), "{text}");
        assert_eq!(rules(once.text()), rules(&text), "{text}");
        let twice = once.formatted().unwrap();
        assert!(twice.text() == once.text(), "{text}\n--- once\n{}\n--- twice\n{}", once.text(), twice.text());
    });
}
