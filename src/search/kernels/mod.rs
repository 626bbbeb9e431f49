//! Generated code: a language's automaton, and its plan as calls of phases that are compiled for it.

#[rustfmt::skip]
mod generated;

use std::sync::{Arc, LazyLock};

use super::trip::Trip;
use crate::base::{Letter, LetterSet};
use crate::lang::plan::{Outline, Plan};
use crate::lang::{Dfa, State};

/// A language as code: a deterministic automaton over the letters `a` to `z`, starting in state 0, and its search.
///
/// `modec compile --emit rust` writes implementations. See [`RouterBuilder::kernel`](crate::RouterBuilder::kernel).
pub trait Kernel: Send + Sync + 'static {
    /// The state that an ASCII `letter` leads to, if any accepted word goes on that way.
    fn step(&self, state: u16, letter: u8) -> Option<u16>;

    /// Whether a path may end in this state.
    fn accepts(&self, state: u16) -> bool;

    /// Searches the branches of the language's plan, each with the smallest label that the trip's terms allow.
    /// Those that it leaves, which by default is all, are searched without it.
    fn search(&self, trip: &mut Trip<'_>) {
        let _ = trip;
    }
}

/// Automata are canonical, so this holds exactly when the two accept the same language.
pub fn is_same(kernel: &dyn Kernel, dfa: &Dfa) -> bool {
    dfa.states().all(|state| {
        let agrees =
            |letter: Letter| kernel.step(state.number(), letter.ascii()) == dfa.step(state, letter).map(State::number);
        kernel.accepts(state.number()) == dfa.is_accepting(state) && LetterSet::ALL.into_iter().all(agrees)
    })
}

/// A kernel with the outline of its plan. It serves every language whose plan has that outline, whatever its letters.
#[derive(Clone)]
pub struct Compiled {
    pub kernel: Arc<dyn Kernel>,
    pub outline: Vec<Outline>,
}

impl Compiled {
    /// `None` for a language with no plan.
    pub fn new(kernel: Arc<dyn Kernel>) -> Option<Compiled> {
        let step = |state, letter: Letter| kernel.step(state, letter.ascii());
        let dfa = Dfa::explore(0, u16::MAX.into(), step, |state| kernel.accepts(state))?;
        Some(Compiled { outline: Plan::of(&dfa)?.outline(), kernel })
    }
}

pub fn built_in() -> &'static [Compiled] {
    static KERNELS: LazyLock<Vec<Compiled>> = LazyLock::new(|| {
        use generated::*;
        let kernels: [Arc<dyn Kernel>; _] = [
            Arc::new(Walk),
            Arc::new(Bike),
            Arc::new(Drive),
            Arc::new(Transit),
            Arc::new(ParkAndRide),
            Arc::new(ParkAndRideBack),
            Arc::new(KissAndRide),
            Arc::new(KissAndRideBack),
            Arc::new(Code3),
        ];
        kernels.into_iter().filter_map(Compiled::new).collect()
    });
    &KERNELS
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
            let matching = built_in().iter().filter(|known| is_same(&*known.kernel, &language.alternatives[0].dfa));
            assert_eq!(matching.count(), 1, "{}", language.name);
        }
    }
}
