//! Syntax trees to languages: names, classic strings, algebra and preference.

use std::sync::Arc;

use super::ast::{Choice, Expr, Kind, too_deep};
use super::determinise::{Determiniser, Pattern, TooLarge};
use super::dfa::Dfa;
use super::diagnostic::{Diagnostic, Mistake, SourceText, Span};
use super::language::{Alternative, Language};
use super::term_names::margin;
use super::terms::Terms;
use super::{limits, lint};
use crate::base::{Letter, LetterSet, closest};

/// One definition of the built-in file or of a user's.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub source: Arc<SourceText>,
    pub choices: Arc<[Choice]>,
    pub language: Option<Arc<Language>>,
}

/// Compiles definitions as they are needed, so they may come in any order.
pub struct Compiler {
    /// Later entries hide earlier ones of the same name.
    pub entries: Vec<Entry>,
    pub warnings: Vec<Diagnostic>,
    /// The entries that are being compiled, outermost first.
    open: Vec<usize>,
    depth: usize,
    determiniser: Determiniser,
}

type Compiled<T> = Result<T, Diagnostic>;

impl Compiler {
    pub fn new(entries: Vec<Entry>) -> Compiler {
        Compiler { entries, warnings: Vec::new(), open: Vec::new(), depth: 0, determiniser: Determiniser::default() }
    }

    pub fn entry(&mut self, index: usize) -> Compiled<Arc<Language>> {
        let Entry { name, source, choices, language } = self.entries[index].clone();
        if let Some(language) = language {
            return Ok(language);
        }
        self.open.push(index);
        let language = Arc::new(self.preference(name, &choices, &source)?);
        self.open.pop();
        self.entries[index].language = Some(language.clone());
        Ok(language)
    }

    pub fn preference(&mut self, name: String, choices: &[Choice], source: &SourceText) -> Compiled<Language> {
        let mut alternatives: Vec<Alternative> = Vec::new();
        for choice in choices {
            let span = choice.expr.span.clone();
            let mut added = self.choice(choice, source)?;
            if alternatives.len() + added.len() > limits::ALTERNATIVES {
                let message = format!("too many alternatives: the limit is {}", limits::ALTERNATIVES);
                return Err(source.error(&Mistake::new(span, message)));
            }
            if let Some(within) = &choice.within {
                let margin = margin(within).map_err(|mistake| source.error(&mistake))?;
                for alternative in &mut added {
                    alternative.margin.get_or_insert(margin);
                }
            }
            let names = self.entries.iter().map(|entry| entry.name.as_str());
            let doubt = lint::doubt(&choice.expr, &source.text, &added, &alternatives, names, &mut self.determiniser);
            self.warnings.extend(doubt.map(|mistake| source.warning(&mistake)));
            alternatives.append(&mut added);
        }
        Ok(Language { name, alternatives })
    }

    /// A bare name brings all that it stands for: its alternatives, weights and limits.
    fn choice(&mut self, choice: &Choice, source: &SourceText) -> Compiled<Vec<Alternative>> {
        let terms = Terms::from_settings(&choice.terms).map_err(|mistake| source.error(&mistake))?;
        let text = source.text[choice.expr.span.clone()].split_whitespace().collect::<Vec<_>>().join(" ");
        let Kind::Name(name) = &choice.expr.kind else {
            return Ok(vec![Alternative { text, dfa: self.automaton(&choice.expr, source)?, terms, margin: None }]);
        };
        let mut alternatives = self.resolve(name, &choice.expr.span, source)?.alternatives.clone();
        for alternative in &mut alternatives {
            alternative.terms = terms.over(&alternative.terms);
        }
        if let [only] = &mut alternatives[..] {
            only.text = text;
        }
        Ok(alternatives)
    }

    fn resolve(&mut self, name: &str, span: &Span, source: &SourceText) -> Compiled<Arc<Language>> {
        let fail = |mistake: Mistake| Err(source.error(&mistake));
        let mut named = (0..self.entries.len()).rev().filter(|index| self.entries[*index].name == name);
        let Some(latest) = named.next() else { return fail(self.unknown(name, span)) };
        // In its own redefinition, a name stands for what it was before.
        let index = if self.open.last() == Some(&latest) { named.next().unwrap_or(latest) } else { latest };
        if let Some(first) = self.open.iter().position(|open| *open == index) {
            let chain: Vec<&str> = self.open[first..].iter().map(|open| self.entries[*open].name.as_str()).collect();
            let mistake = Mistake::new(span.clone(), format!("`{name}` is defined in terms of itself"));
            return fail(mistake.label(format!("{} -> {name}", chain.join(" -> "))));
        }
        if self.open.len() > limits::NESTING {
            return fail(too_deep(span.clone()));
        }
        self.entry(index)
    }

    fn unknown(&self, name: &str, span: &Span) -> Mistake {
        let names = self.entries.iter().map(|entry| entry.name.as_str());
        let help = match closest(name, names.filter(|known| known.starts_with(char::is_alphabetic))) {
            Some(near) => Some(format!("did you mean `{near}`?")),
            None if name.len() <= 5 && name.bytes().all(|byte| byte.is_ascii_uppercase()) => {
                Some(format!("mode letters are lower-case: did you mean `{}`?", name.to_lowercase()))
            }
            None => None,
        };
        Mistake::new(span.clone(), format!("unknown name `{name}`")).label("not defined").help(help)
    }

    fn automaton(&mut self, expr: &Expr, source: &SourceText) -> Compiled<Arc<Dfa>> {
        match self.pattern(expr, source)? {
            Pattern::Automaton(dfa) => Ok(dfa),
            pattern => self.determiniser.minimal(&pattern).map_err(|limit| refuse(&limit, expr, source)),
        }
    }

    fn pattern(&mut self, expr: &Expr, source: &SourceText) -> Compiled<Pattern> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return Err(source.error(&too_deep(expr.span.clone())));
        }
        let mut each = |parts: &[Expr]| parts.iter().map(|part| self.pattern(part, source)).collect::<Compiled<_>>();
        let pattern = match &expr.kind {
            Kind::Letters(letters) => Pattern::Letters(*letters),
            Kind::Classic(legs) => classic(legs).ok_or_else(|| {
                let mistake = Mistake::new(expr.span.clone(), "a classic mode string holds lower-case letters only");
                source.error(
                    &mistake.help("write one letter for each leg, as in `\"wcw\"`, or drop the quotes".to_owned()),
                )
            })?,
            Kind::Sequence(parts) => Pattern::Sequence(each(parts)?),
            Kind::Union(parts) => Pattern::Union(each(parts)?),
            Kind::Repeat { body, min, max } => {
                Pattern::Repeat { body: Box::new(self.pattern(body, source)?), min: *min, max: *max }
            }
            Kind::Name(name) => self.operand(name, &expr.span, source)?,
            Kind::Both(_) => self.algebra(expr, source, |a, b| a && b)?,
            Kind::Except(_) => self.algebra(expr, source, |a, b| a && !b)?,
            Kind::Not(_) => self.algebra(expr, source, |a, _| !a)?,
        };
        self.depth -= 1;
        Ok(pattern)
    }

    fn operand(&mut self, name: &str, span: &Span, source: &SourceText) -> Compiled<Pattern> {
        let (has, help) = match &self.resolve(name, span, source)?.alternatives[..] {
            [only] if only.terms.is_empty() => return Ok(Pattern::Automaton(only.dfa.clone())),
            [_] => ("has weights or limits", "`with` belongs to a whole alternative: put it after the full expression"),
            _ => ("is a preference", "`>` stands only between whole alternatives"),
        };
        let mistake =
            Mistake::new(span.clone(), format!("`{name}` {has}, so it cannot be part of a larger expression"));
        Err(source.error(&mistake.help(help.to_owned())))
    }

    fn algebra(&mut self, expr: &Expr, source: &SourceText, keep: fn(bool, bool) -> bool) -> Compiled<Pattern> {
        let operands = expr.kind.children().iter().map(|operand| self.automaton(operand, source));
        let operands = operands.collect::<Compiled<Vec<_>>>()?;
        let combined = self.determiniser.combine(&operands[0], &operands[operands.len() - 1], keep);
        combined.map(Pattern::Automaton).map_err(|limit| refuse(&limit, expr, source))
    }
}

fn refuse(limit: &TooLarge, expr: &Expr, source: &SourceText) -> Diagnostic {
    source.error(&Mistake::new(expr.span.clone(), limit.to_string()))
}

/// One letter a leg. A transit leg allows transfers, and a walk beside a bicycle leg may be empty.
fn classic(text: &str) -> Option<Pattern> {
    let mut legs = text.trim().chars().map(Letter::from_char).collect::<Option<Vec<_>>>()?;
    legs.dedup();
    let patterns = legs.iter().enumerate().map(|(at, letter)| {
        let run = |min| Pattern::Letters(letter.family()).at_least(min);
        let beside_bicycle = legs[at.saturating_sub(1)..legs.len().min(at + 2)].contains(&Letter::BICYCLE);
        match *letter {
            Letter::WALK if beside_bicycle => run(0),
            _ if LetterSet::TRANSIT.contains(*letter) => {
                let transfer = Pattern::Sequence(vec![Pattern::Letters(LetterSet::WALK).at_least(1), run(1)]);
                Pattern::Sequence(vec![run(1), transfer.at_least(0)])
            }
            _ => run(1),
        }
    });
    (!legs.is_empty()).then(|| Pattern::Sequence(patterns.collect()))
}
