//! What `--format` takes, command by command.

use clap::ValueEnum;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ModelFormat {
    /// For people
    #[default]
    Text,
    /// One model a line, as the original L solver prints them
    Lines,
    /// For programs
    Json,
    /// For people: a table for each predicate, as a grid where one fits
    Table,
    /// For spreadsheets: a header, and one atom a row
    Csv,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum AnswerFormat {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
    /// For people: a column for each variable, or a grid where one fits
    Table,
    /// For spreadsheets: a header, and one answer a row
    Csv,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TextOrJson {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ExplanationFormat {
    /// For people
    #[default]
    Text,
    /// A nested tree
    Json,
    /// A list of steps, for trees too deep for a JSON reader
    FlatJson,
    /// A graph for Graphviz
    Dot,
    /// One self-contained page
    Html,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ChangeFormat {
    /// For people
    #[default]
    Text,
    Json,
    /// One change a row
    Csv,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum TestFormat {
    /// For people
    #[default]
    Text,
    Json,
    /// JUnit's XML, which CI services read
    Junit,
}
