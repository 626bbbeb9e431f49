//! What an edge weighs in a lower bound.

use crate::base::{Duration, Letter, LetterSet};
use crate::network::{Edge, Graph};

/// No edge counts for more than this, about 11 hours, so that no real path adds up to `UNREACHABLE`.
pub const MAX_WEIGHT: u32 = 1 << 22;

/// The least that a tick of each letter costs, in thousandths of a tick. Other letters are not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rates {
    pub letters: LetterSet,
    pub per_tick: [u32; Letter::COUNT],
    pub per_metre_driven: u32,
}

impl Rates {
    pub const UNIT: u32 = 1000;
    pub const TIME: Rates =
        Rates { letters: LetterSet::ALL, per_tick: [Rates::UNIT; Letter::COUNT], per_metre_driven: 0 };

    /// These rates for some letters only, in one form for all sets that measure alike.
    pub fn only(&self, letters: LetterSet) -> Rates {
        let whole = |family: LetterSet| if letters.meets(family) { family } else { LetterSet::NONE };
        let letters = letters | whole(LetterSet::WALK) | whole(LetterSet::STREET);
        let mut per_tick = [0; Letter::COUNT];
        // A weight above 4 would soon pass what landmarks can hold; a lower one is still a bound.
        for letter in letters {
            per_tick[letter.index()] = self.per_tick[letter.index()].min(4 * Rates::UNIT);
        }
        let per_metre_driven =
            if letters.meets(LetterSet::STREET) { self.per_metre_driven.min(400 * Rates::UNIT) } else { 0 };
        Rates { letters, per_tick, per_metre_driven }
    }

    #[inline]
    pub fn weight(&self, graph: &Graph, edge: &Edge) -> Option<u32> {
        self.letters.contains(edge.letter).then(|| {
            let metres = if self.per_metre_driven > 0 && edge.is_drive() { graph.metres(edge) } else { 0.0 };
            self.of(edge.letter, graph.least_time(edge), metres)
        })
    }

    #[inline]
    pub fn of(&self, letter: Letter, time: Duration, metres_driven: f64) -> u32 {
        let for_time = u64::from(time.ticks()) * u64::from(self.per_tick[letter.index()]);
        let for_distance = (metres_driven * f64::from(self.per_metre_driven)) as u64;
        (for_time.saturating_add(for_distance) / u64::from(Rates::UNIT)).min(MAX_WEIGHT.into()) as u32
    }
}
