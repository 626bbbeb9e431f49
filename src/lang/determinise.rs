//! Regular patterns to minimal DFAs, by regex-automata's subset construction and minimiser.
//!
//! That crate reports a match one byte late, so its minimal DFA need not be minimal for the language. Here every word
//! is followed by an end mark. Two states before the mark are then merged exactly when they accept the same words.

use std::sync::Arc;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, Transition};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};

use super::dfa::{Dfa, State};
use super::limits;
use crate::base::{Letter, LetterSet};

const END_MARK: u8 = b'z' + 1;

/// An expression whose names and algebra have been worked out.
#[derive(Clone, Debug)]
pub enum Pattern {
    Letters(LetterSet),
    Automaton(Arc<Dfa>),
    Sequence(Vec<Pattern>),
    Union(Vec<Pattern>),
    Repeat { body: Box<Pattern>, min: u32, max: Option<u32> },
}

impl Pattern {
    pub fn at_least(self, min: u32) -> Pattern {
        Pattern::Repeat { body: Box::new(self), min, max: None }
    }

    fn unrolled_size(&self) -> usize {
        match self {
            Pattern::Letters(_) => 1,
            Pattern::Automaton(dfa) => dfa.state_count(),
            Pattern::Sequence(parts) | Pattern::Union(parts) => {
                parts.iter().map(Pattern::unrolled_size).fold(0, usize::saturating_add).max(1)
            }
            Pattern::Repeat { body, min, max } => {
                body.unrolled_size().saturating_mul(max.unwrap_or(*min).max(1) as usize)
            }
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum TooLarge {
    #[error(
        "the expression is too large: with its repeats written out it passes the limit of {} letters",
        limits::UNROLLED
    )]
    Unrolled,
    #[error("the automaton is too large: the limit is {} states", limits::STATES)]
    States,
    #[error("these automata are too large together: the limit is the work of four with {} states", limits::STATES)]
    Work,
}

/// Builds automata, and keeps count of the work done so that one text cannot ask for too much.
#[derive(Default)]
pub struct Determiniser {
    work: usize,
}

impl Determiniser {
    pub fn minimal(&mut self, pattern: &Pattern) -> Result<Arc<Dfa>, TooLarge> {
        if pattern.unrolled_size() > limits::UNROLLED {
            return Err(TooLarge::Unrolled);
        }
        let nfa = Nfa::default().finish(pattern).map_err(|_| TooLarge::Unrolled)?;
        // The minimiser has no limit of its own, so the size is checked without it first.
        let states = determinise(&nfa, false)?.state_count();
        self.work += states * states + pattern.unrolled_size() * 20 + 1_000;
        if self.work > limits::WORK {
            return Err(TooLarge::Work);
        }
        determinise(&nfa, true).map(Arc::new)
    }

    /// The words for which `keep` holds, given whether each operand accepts them.
    pub fn combine(&mut self, a: &Dfa, b: &Dfa, keep: impl Fn(bool, bool) -> bool) -> Result<Arc<Dfa>, TooLarge> {
        let step = |dfa: &Dfa, state: Option<State>, letter| dfa.step(state?, letter);
        let accepts = |dfa: &Dfa, state: Option<State>| state.is_some_and(|state| dfa.is_accepting(state));
        let product = Dfa::explore(
            (Some(State::START), Some(State::START)),
            limits::STATES,
            |(p, q), letter| Some((step(a, p, letter), step(b, q, letter))),
            |(p, q)| keep(accepts(a, p), accepts(b, q)),
        );
        self.minimal(&Pattern::Automaton(Arc::new(product.ok_or(TooLarge::States)?)))
    }
}

fn determinise(nfa: &thompson::NFA, minimise: bool) -> Result<Dfa, TooLarge> {
    let config = dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
        .minimize(minimise)
        // A state takes at most 32 transitions of 4 bytes.
        .dfa_size_limit(Some((limits::STATES + 16) * 128))
        .determinize_size_limit(Some(4 << 20));
    let dense = dense::Builder::new().configure(config).build_from_nfa(nfa).map_err(|_| TooLarge::States)?;
    let start =
        dense.start_state(&start::Config::new().anchored(Anchored::Yes)).expect("anchored starts were asked for");
    let step =
        |state, letter: Letter| Some(dense.next_state(state, letter.ascii())).filter(|to| !dense.is_dead_state(*to));
    let accepts = |state| dense.is_match_state(dense.next_eoi_state(dense.next_state(state, END_MARK)));
    Dfa::explore(start, limits::STATES, step, accepts).ok_or(TooLarge::States)
}

type Built<T> = Result<T, Box<thompson::BuildError>>;

/// Thompson's construction, from the end of a pattern to its start.
#[derive(Default)]
struct Nfa(thompson::Builder);

impl Nfa {
    fn finish(mut self, pattern: &Pattern) -> Built<thompson::NFA> {
        self.0.start_pattern()?;
        let matched = self.0.add_match()?;
        let end = self.0.add_range(Transition { start: END_MARK, end: END_MARK, next: matched })?;
        let start = self.add(pattern, end)?;
        self.0.finish_pattern(start)?;
        Ok(self.0.build(start, start)?)
    }

    /// The state from which `pattern` leads to `then`.
    fn add(&mut self, pattern: &Pattern, then: StateID) -> Built<StateID> {
        match pattern {
            Pattern::Letters(letters) => self.branch(letters.into_iter().map(|letter| (letter, then))),
            Pattern::Automaton(dfa) => self.embed(dfa, then),
            Pattern::Sequence(parts) => parts.iter().rev().try_fold(then, |then, part| self.add(part, then)),
            Pattern::Union(parts) => {
                let starts = parts.iter().map(|part| self.add(part, then)).collect::<Built<_>>()?;
                Ok(self.0.add_union(starts)?)
            }
            Pattern::Repeat { body, min, max: None } => {
                let again = self.0.add_union(vec![then])?;
                let last = self.add(body, again)?;
                self.0.patch(again, last)?;
                (1..*min).try_fold(if *min == 0 { again } else { last }, |then, _| self.add(body, then))
            }
            Pattern::Repeat { body, min, max: Some(max) } => {
                let optional = (*min..*max).try_fold(then, |rest, _| -> Built<_> {
                    let once = self.add(body, rest)?;
                    Ok(self.0.add_union(vec![once, then])?)
                })?;
                (0..*min).try_fold(optional, |then, _| self.add(body, then))
            }
        }
    }

    fn embed(&mut self, dfa: &Dfa, then: StateID) -> Built<StateID> {
        let exits = dfa.states().map(|state| Vec::from_iter(dfa.is_accepting(state).then_some(then)));
        let entries = exits.map(|exit| Ok(self.0.add_union(exit)?)).collect::<Built<Vec<_>>>()?;
        for state in dfa.states() {
            let branch = self.branch(dfa.transitions(state).map(|(letter, to)| (letter, entries[to.index()])))?;
            self.0.patch(entries[state.index()], branch)?;
        }
        Ok(entries[0])
    }

    fn branch(&mut self, targets: impl Iterator<Item = (Letter, StateID)>) -> Built<StateID> {
        let mut ranges: Vec<Transition> = Vec::new();
        for (letter, next) in targets {
            match ranges.last_mut() {
                Some(last) if last.next == next && last.end + 1 == letter.ascii() => last.end += 1,
                _ => ranges.push(Transition { start: letter.ascii(), end: letter.ascii(), next }),
            }
        }
        Ok(self.0.add_sparse(ranges)?)
    }
}
