//! Warnings about expressions that compile, but surely do not say what was meant.

use super::ast::{Expr, Kind};
use super::determinise::{Determiniser, Pattern};
use super::diagnostic::Mistake;
use super::language::Alternative;
use crate::base::{Letter, LetterSet};

/// The first doubt about `expr`, which compiled to `added` and is less preferred than `earlier`.
pub fn doubt<'a>(
    expr: &Expr,
    text: &str,
    added: &[Alternative],
    earlier: &[Alternative],
    names: impl Iterator<Item = &'a str> + Clone,
    determiniser: &mut Determiniser,
) -> Option<Mistake> {
    let warn = |message: &str, label: &str| Some(Mistake::new(expr.span.clone(), message).label(label));
    if added.iter().all(|alternative| alternative.dfa.is_empty()) {
        return warn("this language is empty", "no word matches, so no trip can be planned with it");
    }
    if added.iter().all(|alternative| is_shadowed(alternative, earlier, determiniser)) {
        return warn("this alternative can never be chosen", "an earlier alternative already allows all of its paths");
    }
    let branches = if let Kind::Union(branches) = &expr.kind { branches } else { std::slice::from_ref(expr) };
    branches.iter().find_map(|branch| bare_letters(branch, text, names.clone()))
}

fn is_shadowed(alternative: &Alternative, earlier: &[Alternative], determiniser: &mut Determiniser) -> bool {
    let rivals: Vec<&Alternative> = match alternative.margin {
        // It only has to be quicker, and nothing is quicker than the earliest arrival of the first alternative.
        Some(_) => earlier.iter().take(1).filter(|first| first.terms.is_empty()).collect(),
        None => earlier.iter().filter(|rival| !rival.terms.has_limits()).collect(),
    };
    if rivals.is_empty() {
        return false;
    }
    let union = Pattern::Union(rivals.iter().map(|rival| Pattern::Automaton(rival.dfa.clone())).collect());
    let rest =
        determiniser.minimal(&union).and_then(|all| determiniser.combine(&alternative.dfa, &all, |a, b| a && !b));
    rest.is_ok_and(|rest| rest.is_empty())
}

/// `wcw` for `w+c+w+`, or `drive` for `Drive`.
fn bare_letters<'a>(expr: &Expr, text: &str, mut names: impl Iterator<Item = &'a str>) -> Option<Mistake> {
    let Kind::Sequence(parts) = &expr.kind else { return None };
    let written = parts.iter().map(|part| text[part.span.clone()].parse().ok().and_then(Letter::from_char));
    let letters: Vec<Letter> = written.collect::<Option<_>>()?;
    let word: String = letters.iter().map(Letter::to_string).collect();
    let mistake =
        Mistake::new(expr.span.clone(), format!("`{word}` matches only paths of exactly {} links", word.len()))
            .label("each letter is one link, not one leg");
    if let Some(name) = names.find(|name| name.eq_ignore_ascii_case(&word)) {
        return Some(mistake.help(format!("did you mean the name `{name}`?")));
    }
    let modes = LetterSet::TRANSIT | LetterSet::of("wxick");
    let reads_as_legs = letters.contains(&Letter::WALK)
        && letters.iter().all(|letter| modes.contains(*letter))
        && letters.windows(2).all(|pair| pair[0] != pair[1]);
    let repeated: String = letters.iter().map(|letter| format!("{letter}+")).collect();
    reads_as_legs.then(|| mistake.help(format!("did you mean `{repeated}`, or the classic string `\"{word}\"`?")))
}
