//! A compiled language: automata in order of preference.

use std::sync::Arc;

use super::determinise::{Determiniser, Pattern, TooLarge};
use super::dfa::Dfa;
use super::terms::{Term, Terms};
use crate::base::{Duration, Letter, LetterSet};

/// How someone may travel.
#[derive(Clone, Debug)]
pub struct Language {
    /// The name or code that it was defined by, or else its text.
    pub name: String,
    /// Never empty. More than one only where `>` was used.
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    /// The expression as it was written.
    pub text: String,
    pub dfa: Arc<Dfa>,
    pub terms: Terms,
    /// It displaces an earlier alternative that has a path only by arriving more than this much sooner.
    pub margin: Option<Duration>,
}

impl Language {
    /// The index of the first alternative that accepts a word.
    pub fn accepting_alternative(&self, word: &[Letter]) -> Option<usize> {
        self.alternatives.iter().position(|alternative| alternative.dfa.accepts(word.iter().copied()))
    }

    /// Those that occur in any of its words.
    pub fn letters(&self) -> LetterSet {
        self.alternatives.iter().flat_map(|alternative| alternative.dfa.letters()).collect()
    }

    /// The words of all alternatives together.
    pub fn union(&self) -> Result<Arc<Dfa>, TooLarge> {
        let parts = self.alternatives.iter().map(|alternative| Pattern::Automaton(alternative.dfa.clone()));
        Determiniser::default().minimal(&Pattern::Union(parts.collect()))
    }

    /// The language as it is searched: with a run's `defaults` for the terms that it does not state itself.
    pub fn under(&self, defaults: &Terms) -> Result<Language, TooLarge> {
        let mut language = self.clone();
        for alternative in &mut language.alternatives {
            alternative.terms = alternative.terms.over(defaults);
            if alternative.terms.is_on(Term::AdjacentParking) {
                let mut determiniser = Determiniser::default();
                let distant = determiniser.minimal(&distant_parking())?;
                alternative.dfa = determiniser.combine(&alternative.dfa, &distant, |ours, distant| ours && !distant)?;
            }
        }
        Ok(language)
    }
}

/// `w w+ c .* | .* c w w+`: more than one process link lies between the car and an end of the trip.
fn distant_parking() -> Pattern {
    let walk = || Pattern::Letters(LetterSet::WALK).at_least(2);
    let car = || Pattern::Letters(Letter::CAR.into());
    let anything = || Pattern::Letters(LetterSet::ALL).at_least(0);
    Pattern::Union(vec![
        Pattern::Sequence(vec![walk(), car(), anything()]),
        Pattern::Sequence(vec![anything(), car(), walk()]),
    ])
}
