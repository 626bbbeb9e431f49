//! What all outputs share: the automata of some languages, each with its title.

use crate::lang::dfa::Dfa;
use crate::lang::language::{Alternative, Language};

/// Appends a line to a `String`.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $out.push_str(&line);
        $out.push('\n');
    }};
}
pub(super) use put;

/// One automaton of a language.
pub struct Part<'a> {
    pub language: &'a Language,
    /// Counted from 1.
    pub number: usize,
    pub alternative: &'a Alternative,
}

pub fn parts<'a>(languages: &'a [&'a Language]) -> impl Iterator<Item = Part<'a>> {
    languages.iter().flat_map(|language| {
        language.alternatives.iter().zip(1..).map(move |(alternative, number)| Part { language, number, alternative })
    })
}

impl Part<'_> {
    pub fn dfa(&self) -> &Dfa {
        &self.alternative.dfa
    }

    pub fn title(&self) -> String {
        let name = &self.language.name;
        let Alternative { text, terms, margin, .. } = self.alternative;
        let is_named =
            name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_') && name != text;
        let mut title = match (self.language.alternatives.len(), is_named) {
            (1, true) => format!("{name} = {text}"),
            (1, false) => text.clone(),
            (_, true) => format!("{name}, alternative {}: {text}", self.number),
            (_, false) => format!("alternative {}: {text}", self.number),
        };
        if !terms.is_empty() {
            title += &format!(" with {{ {terms} }}");
        }
        if let Some(margin) = margin {
            title += &format!(", also where it saves more than {margin}");
        }
        title
    }
}
