//! Automata for programs.

use serde::Serialize;

use super::parts::{Part, parts};
use crate::lang::dfa::State;
use crate::lang::language::Language;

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
