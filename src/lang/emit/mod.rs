//! Languages as text: a table and a plan to read, JSON for programs, DOT and SVG to look at, Rust to compile.

mod plan;
mod rust;
mod svg;

use std::fmt::Write;

use serde::Serialize;

use super::dfa::{Dfa, State};
use super::language::{Alternative, Language};
pub use plan::plan;
pub use rust::rust;
pub use svg::{escape, svg};

/// Appends a line to a `String`, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = writeln!($out, $($format)*);
    }};
}
use put;

/// One automaton of a language.
struct Part<'a> {
    language: &'a Language,
    /// Counted from 1.
    number: usize,
    alternative: &'a Alternative,
}

fn parts<'a>(languages: &'a [&'a Language]) -> impl Iterator<Item = Part<'a>> {
    languages.iter().flat_map(|language| {
        language.alternatives.iter().zip(1..).map(move |(alternative, number)| Part { language, number, alternative })
    })
}

impl Part<'_> {
    fn dfa(&self) -> &Dfa {
        &self.alternative.dfa
    }

    fn title(&self) -> String {
        let (name, Alternative { text, terms, margin, .. }) = (&self.language.name, self.alternative);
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

pub fn table(languages: &[&Language]) -> String {
    let tables: Vec<String> = parts(languages).map(|part| one_table(&part)).collect();
    tables.join("\n")
}

fn one_table(part: &Part<'_>) -> String {
    let dfa = part.dfa();
    let mut out = String::new();
    put!(out, "{}", part.title());
    put!(out, "{} state{}", dfa.state_count(), if dfa.state_count() == 1 { "" } else { "s" });
    for state in dfa.states() {
        let role = match (state == State::START, dfa.is_accepting(state)) {
            (true, true) => "start, accept",
            (true, false) => "start",
            (false, true) => "accept",
            (false, false) => "",
        };
        let edges: Vec<String> = dfa.edges(state).iter().map(|(on, to)| format!("{on} -> {}", to.number())).collect();
        put!(out, "{}", format!("{:>4}  {role:<14} {}", state.number(), edges.join("   ")).trim_end());
    }
    let words: Vec<String> =
        dfa.examples(4).into_iter().map(|w| if w.is_empty() { "(empty)".into() } else { w }).collect();
    put!(out, "shortest words: {}", if words.is_empty() { "none".to_owned() } else { words.join(", ") });
    out
}

pub fn json(languages: &[&Language]) -> String {
    #[derive(Serialize)]
    struct Document<'a> {
        languages: Vec<Automaton<'a>>,
    }
    #[derive(Serialize)]
    struct Automaton<'a> {
        name: &'a str,
        alternative: usize,
        expression: &'a str,
        within_seconds: Option<f64>,
        terms: String,
        examples: Vec<String>,
        states: usize,
        start: u16,
        accepting: Vec<u16>,
        transitions: Vec<Transition>,
    }
    #[derive(Serialize)]
    struct Transition {
        from: u16,
        label: String,
        to: u16,
    }
    let automata = parts(languages).map(|Part { language, number, alternative }| {
        let dfa = &alternative.dfa;
        let from_state = |from: State| {
            dfa.transitions(from).map(move |(on, to)| Transition {
                from: from.number(),
                label: on.to_string(),
                to: to.number(),
            })
        };
        Automaton {
            name: &language.name,
            alternative: number,
            expression: &alternative.text,
            within_seconds: alternative.margin.map(|margin| margin.fractional_seconds()),
            terms: alternative.terms.to_string(),
            examples: dfa.examples(4),
            states: dfa.state_count(),
            start: State::START.number(),
            accepting: dfa.states().filter(|state| dfa.is_accepting(*state)).map(State::number).collect(),
            transitions: dfa.states().flat_map(from_state).collect(),
        }
    });
    serde_json::to_string_pretty(&Document { languages: automata.collect() }).expect("plain data serialises") + "\n"
}

pub fn dot(languages: &[&Language]) -> String {
    let mut out = String::from("digraph modes {\n  rankdir=LR;\n  node [shape=circle];\n");
    for (n, part) in parts(languages).enumerate() {
        let dfa = part.dfa();
        put!(out, "  subgraph cluster_{n} {{");
        put!(out, "    label=\"{}\";", part.title().replace('\\', "\\\\").replace('"', "\\\""));
        put!(out, "    start_{n} [shape=point];\n    start_{n} -> s{n}_0;");
        for state in dfa.states() {
            let (from, shape) = (state.number(), if dfa.is_accepting(state) { ", shape=doublecircle" } else { "" });
            put!(out, "    s{n}_{from} [label=\"{from}\"{shape}];");
            for (letters, to) in dfa.edges(state) {
                put!(out, "    s{n}_{from} -> s{n}_{} [label=\"{letters}\"];", to.number());
            }
        }
        put!(out, "  }}");
    }
    out + "}\n"
}
