//! Automata as a table to read.

use super::parts::{Part, parts, put};
use crate::lang::dfa::State;
use crate::lang::language::Language;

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
