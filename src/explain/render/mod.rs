//! Writes an explanation in each format. Nothing here recurses over steps, since a chain may be deeper than any stack.

mod dot;
mod faults;
mod html;
mod json;
mod needs;
mod rows;
mod text;
mod words;
