//! Automata for Graphviz.

use super::parts::{parts, put};
use crate::lang::language::Language;

pub fn dot(languages: &[&Language]) -> String {
    let mut out = String::from("digraph modes {\n  rankdir=LR;\n  node [shape=circle];\n");
    for (n, part) in parts(languages).enumerate() {
        let dfa = part.dfa();
        put!(out, "  subgraph cluster_{n} {{");
        put!(out, "    label=\"{}\";", part.title().replace('\\', "\\\\").replace('"', "\\\""));
        put!(out, "    start_{n} [shape=point];\n    start_{n} -> s{n}_0;");
        for state in dfa.states() {
            let from = state.number();
            let shape = if dfa.is_accepting(state) { ", shape=doublecircle" } else { "" };
            put!(out, "    s{n}_{from} [label=\"{from}\"{shape}];");
            for (letters, to) in dfa.edges(state) {
                put!(out, "    s{n}_{from} -> s{n}_{} [label=\"{letters}\"];", to.number());
            }
        }
        put!(out, "  }}");
    }
    out + "}\n"
}
