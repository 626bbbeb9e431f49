//! Automata as the search steps through them: from a table, or as generated code.

#[rustfmt::skip]
mod generated;

use std::sync::Arc;

use super::tuned::Specialised;
use crate::base::{Letter, LetterSet};
use crate::lang::{Dfa, State};

/// A deterministic automaton over the letters `a` to `z`, starting in state 0.
///
/// `modec compile --emit rust` writes implementations whose states and letters are constants, and the search is
/// compiled anew for each. See [`RouterBuilder::kernel`](crate::RouterBuilder::kernel).
pub trait Kernel: Send + Sync + 'static {
    /// The state that an ASCII `letter` leads to, if any accepted word goes on that way.
    fn step(&self, state: u16, letter: u8) -> Option<u16>;

    /// Whether a path may end in this state.
    fn accepts(&self, state: u16) -> bool;
}

impl Kernel for Dfa {
    #[inline]
    fn step(&self, state: u16, letter: u8) -> Option<u16> {
        self.step(State::new(state), Letter::of(letter)).map(State::number)
    }

    #[inline]
    fn accepts(&self, state: u16) -> bool {
        self.is_accepting(State::new(state))
    }
}

/// Automata are canonical, so this holds exactly when the two accept the same language.
pub fn is_same(kernel: &(impl Kernel + ?Sized), dfa: &Dfa) -> bool {
    dfa.states().map(State::number).all(|state| {
        let agrees = |letter: Letter| kernel.step(state, letter.ascii()) == Kernel::step(dfa, state, letter.ascii());
        kernel.accepts(state) == Kernel::accepts(dfa, state) && LetterSet::ALL.into_iter().all(agrees)
    })
}

pub fn built_in() -> Vec<Arc<dyn Specialised>> {
    use generated::*;
    vec![
        Arc::new(Walk),
        Arc::new(Bike),
        Arc::new(Drive),
        Arc::new(Transit),
        Arc::new(ParkAndRide),
        Arc::new(ParkAndRideBack),
        Arc::new(KissAndRide),
        Arc::new(KissAndRideBack),
        Arc::new(Code3),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::{Language, Modes, emit};

    #[test]
    fn the_checked_in_kernels_are_up_to_date() {
        let languages: Vec<&Language> = Modes::standard().own().map(|language| &**language).collect();
        assert!(
            emit::rust(&languages) == include_str!("generated.rs").replace("\r\n", "\n"),
            "stale: write the output of `modec compile grammar/standard.modes --emit rust` to generated.rs"
        );
    }

    #[test]
    fn each_built_in_language_has_just_one_kernel() {
        for language in Modes::standard().own() {
            let matching =
                built_in().iter().filter(|kernel| is_same(&***kernel, &language.alternatives[0].dfa)).count();
            assert_eq!(matching, 1, "{}", language.name);
        }
    }
}
