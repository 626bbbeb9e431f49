//! The product of automaton and streets, cut down to what the zones and the stops need, and laid out for sweeps.
//!
//! Each state that is left has a *slot*. A stage's slots stand together, from low to high in its hierarchy, and one for each
//! destination comes last.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::{Letter, Rows};
use crate::network::Edge;
use crate::search::matrix::streets::State;
use crate::search::matrix::stretch::Stretch;
use crate::search::stages::StageId;

pub type Slot = u32;

/// So many slots share one flag that says whether any has a label. Each stage has whole groups.
pub const GROUP: usize = 8;

#[derive(Clone, Copy)]
pub struct SlotArc<W> {
    pub head: Slot,
    pub weight: W,
    /// A *plain* arc's millimetres: those and its weight tell all. For a *listed* one, the number of its stretch.
    pub content: u32,
}

/// Those of one kind, in the order in which sweeps read them.
pub struct SlotArcs<W>(Rows<SlotArc<W>>);

impl<W: Copy> SlotArcs<W> {
    pub fn new(slots: usize, [rising, falling]: &[Vec<(Slot, SlotArc<W>)>; 2]) -> Self {
        let rising = rising.iter().map(|(tail, arc)| (*tail as usize, *arc));
        let falling = falling.iter().map(|(tail, arc)| (2 * slots - 1 - *tail as usize, *arc));
        SlotArcs(Rows::group(2 * slots, rising.chain(falling)))
    }

    /// Up its stage's hierarchy.
    #[inline]
    pub fn rising(&self, slot: usize) -> &[SlotArc<W>] {
        &self.0[slot]
    }

    /// Down it, and on to other stages and the destinations.
    #[inline]
    pub fn falling(&self, slot: usize) -> &[SlotArc<W>] {
        &self.0[self.0.len() - 1 - slot]
    }
}

/// A drive that is timed as it is driven, and a stretch after it.
#[derive(Clone, Copy)]
pub struct LiveArc {
    pub head: Slot,
    pub edge: Edge,
    pub letter: Letter,
    /// Which of [`Slots::stretches`].
    pub then: u32,
}

pub struct StageSlots {
    pub stage: StageId,
    pub slots: Range<usize>,
    /// Whether it loops on live drives, and so has no hierarchy.
    pub is_live: bool,
    /// Whether all that it leads to is the traveller's own car.
    pub is_bound_for_car: bool,
}

pub struct Slots<W> {
    pub stages: Vec<StageSlots>,
    /// By slot, but for those of the destinations.
    pub states: Vec<State>,
    /// Of the states at which a search can come into a stage, or leave it.
    pub ends: FxHashMap<State, Slot>,
    pub plain: SlotArcs<W>,
    pub listed: SlotArcs<W>,
    /// By group of slots: that of its stage's plain arcs.
    pub letters: Vec<Letter>,
    pub live: Rows<LiveArc>,
    pub stretches: Vec<Stretch>,
}

impl<W> Slots<W> {
    #[inline]
    pub fn letter(&self, slot: usize) -> Letter {
        self.letters[slot / GROUP]
    }

    /// The slot of the first destination.
    pub fn first_sink(&self) -> usize {
        self.states.len()
    }
}
