//! The automaton, and the questions that can be asked of one.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::base::{Letter, LetterSet};

/// A state of an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(u16);

impl State {
    pub const START: State = State(0);

    #[inline]
    pub const fn new(number: u16) -> State {
        State(number)
    }

    #[inline]
    pub const fn number(self) -> u16 {
        self.0
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A deterministic automaton, numbered breadth-first in letter order.
///
/// One that left the compiler is also minimal and has no dead state, but for the lone state of the empty language.
/// Two of those are equal exactly when their languages are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dfa {
    next: Vec<[Option<State>; Letter::COUNT]>,
    accepting: Vec<bool>,
}

/// How two languages stand to each other. Each word is a shortest one that only that side accepts.
#[derive(Debug, PartialEq)]
pub struct Relation {
    pub only_left: Option<String>,
    pub only_right: Option<String>,
}

impl Dfa {
    /// The automaton of whatever `step` reaches from `start`, or `None` if that is more than `limit` states.
    pub fn explore<K: Copy + Eq + Hash>(
        start: K,
        limit: usize,
        step: impl Fn(K, Letter) -> Option<K>,
        accepts: impl Fn(K) -> bool,
    ) -> Option<Dfa> {
        let mut keys = vec![start];
        let mut numbers = FxHashMap::from_iter([(start, State::START)]);
        let mut next = Vec::new();
        while let Some(&key) = keys.get(next.len()) {
            let mut row = [None; Letter::COUNT];
            for letter in LetterSet::ALL {
                row[letter.index()] = step(key, letter).map(|target| {
                    *numbers.entry(target).or_insert_with(|| {
                        keys.push(target);
                        State((keys.len() - 1) as u16)
                    })
                });
            }
            if keys.len() > limit {
                return None;
            }
            next.push(row);
        }
        Some(Dfa { next, accepting: keys.into_iter().map(accepts).collect() })
    }

    pub fn state_count(&self) -> usize {
        self.next.len()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = State> + Clone + use<> {
        (0..self.next.len() as u16).map(State)
    }

    #[inline]
    pub fn step(&self, state: State, letter: Letter) -> Option<State> {
        self.next[state.index()][letter.index()]
    }

    #[inline]
    pub fn is_accepting(&self, state: State) -> bool {
        self.accepting[state.index()]
    }

    pub fn is_empty(&self) -> bool {
        !self.accepting.contains(&true)
    }

    pub fn accepts(&self, word: impl IntoIterator<Item = Letter>) -> bool {
        let end = word.into_iter().try_fold(State::START, |state, letter| self.step(state, letter));
        end.is_some_and(|state| self.is_accepting(state))
    }

    /// How many letters of a word can be read before there is no way on.
    pub fn readable_prefix(&self, word: &[Letter]) -> usize {
        word.iter().scan(State::START, |state, letter| self.step(*state, *letter).map(|next| *state = next)).count()
    }

    pub fn transitions(&self, state: State) -> impl Iterator<Item = (Letter, State)> {
        LetterSet::ALL.into_iter().filter_map(move |letter| Some((letter, self.step(state, letter)?)))
    }

    /// Those that occur in any of its words.
    pub fn letters(&self) -> LetterSet {
        self.states().flat_map(|state| self.transitions(state)).map(|(letter, _)| letter).collect()
    }

    /// The transitions from a state, one entry for each state that they lead to.
    pub fn edges(&self, state: State) -> Vec<(LetterSet, State)> {
        let mut edges: Vec<(LetterSet, State)> = Vec::new();
        for (letter, to) in self.transitions(state) {
            match edges.iter_mut().find(|(_, known)| *known == to) {
                Some((letters, _)) => *letters |= letter.into(),
                None => edges.push((letter.into(), to)),
            }
        }
        edges
    }

    /// Up to `count` accepted words, shortest first. Of letters that act alike, only the most telling is used.
    pub fn examples(&self, count: usize) -> Vec<String> {
        let mut visits = vec![0; self.state_count()];
        let mut queue = VecDeque::from([(State::START, String::new())]);
        let mut words = Vec::new();
        while words.len() < count
            && let Some((state, word)) = queue.pop_front()
        {
            visits[state.index()] += 1;
            if visits[state.index()] > count {
                continue;
            }
            for (letters, to) in self.edges(state) {
                queue.extend(telling_letters().find(|l| letters.contains(*l)).map(|l| (to, format!("{word}{l}"))));
            }
            if self.is_accepting(state) {
                words.push(word);
            }
        }
        words
    }

    /// Whether some accepted word has only these letters.
    pub fn has_word_in(&self, letters: LetterSet) -> bool {
        let step = |state, letter| self.step(state, letter).filter(|_| letters.contains(letter));
        Dfa::explore(State::START, usize::MAX, step, |state| self.is_accepting(state))
            .is_some_and(|part| !part.is_empty())
    }

    pub fn compare(&self, other: &Dfa) -> Relation {
        Relation { only_left: self.word_outside(other), only_right: other.word_outside(self) }
    }

    /// A shortest word that this accepts and `other` does not.
    pub fn word_outside(&self, other: &Dfa) -> Option<String> {
        let start = (State::START, Some(State::START));
        let mut came_from = FxHashMap::from_iter([(start, None)]);
        let mut queue = VecDeque::from([start]);
        while let Some(pair @ (ours, theirs)) = queue.pop_front() {
            if self.is_accepting(ours) && !theirs.is_some_and(|state| other.is_accepting(state)) {
                let steps = std::iter::successors(came_from[&pair], |(earlier, _)| came_from[earlier]);
                let backwards: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
                return Some(backwards.iter().rev().map(Letter::to_string).collect());
            }
            for letter in telling_letters() {
                let Some(to) = self.step(ours, letter) else { continue };
                let target = (to, theirs.and_then(|state| other.step(state, letter)));
                came_from.entry(target).or_insert_with(|| {
                    queue.push_back(target);
                    Some((pair, letter))
                });
            }
        }
        None
    }
}

/// All letters, those that a modeller knows best first.
fn telling_letters() -> impl Iterator<Item = Letter> {
    "wcbipglsykfoxrtadehjmnquvz".bytes().map(Letter::of)
}
