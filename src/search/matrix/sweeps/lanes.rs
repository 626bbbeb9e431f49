//! The timetable as rounds scan it. A *lane* is a call, in one of the stages that one can be aboard in.

use super::layout::Ends;
use super::slots::{Slot, Slots};
use crate::base::{Letter, LetterSet, Rows};
use crate::network::{CallId, Node, PatternCall};
use crate::search::matrix::streets::{State, Streets};
use crate::search::stages::StageId;

pub const NO_SLOT: Slot = Slot::MAX;

pub struct Lanes {
    /// How many calls each stage has a lane for.
    pub calls: usize,
    /// By slot: the lanes that can be boarded.
    pub boardings: Rows<u32>,
    /// By lane: where one alights.
    pub alightings: Vec<Slot>,
}

/// The same by states, before there are slots.
#[derive(Default)]
pub struct LaneEnds {
    boardings: Vec<(State, u32)>,
    alightings: Vec<Option<State>>,
}

impl LaneEnds {
    /// `None` where the language counts the stops of a ride.
    pub fn new(streets: &Streets<'_>) -> Option<LaneEnds> {
        let (graph, stage_graph) = (streets.graph, &streets.program.stage_graph);
        let calls = graph.timetable.calls();
        let mut aboard: Vec<StageId> = Vec::new();
        let mut ends = LaneEnds::default();
        for stage in streets.stages() {
            let Some(waiting) = stage_graph.after(stage, Letter::WALK) else { continue };
            for next in stage_graph
                .moves(waiting)
                .iter()
                .filter(|next| (streets.letters & LetterSet::TRANSIT).contains(next.letter))
            {
                if stage_graph.after(next.to, next.letter) != Some(next.to) {
                    return None;
                }
                if !aboard.contains(&next.to) {
                    aboard.push(next.to);
                    let afoot = stage_graph.after(next.to, Letter::WALK);
                    let exit = |call: &PatternCall| {
                        Some((graph.id(graph.exit(call.stop)), afoot.filter(|_| call.can_alight)?))
                    };
                    ends.alightings.extend(calls.clone().map(|(_, call)| exit(call)));
                }
                let first = aboard.iter().take_while(|known| **known != next.to).count() * calls.clone().count();
                let can_board = |call: &PatternCall| {
                    call.can_board && call.letter == next.letter && streets.driver.may_board(call.bars_bicycles)
                };
                for (id, call) in calls.clone().filter(|(_, call)| can_board(call)) {
                    let state = (graph.id(Node::Place(call.stop)), stage);
                    if streets.can_hold(state) {
                        ends.boardings.push((state, (first + id.index()) as u32));
                    }
                }
            }
        }
        Some(ends)
    }

    pub fn add_to(&self, ends: &mut Ends) {
        ends.entries.extend(self.alightings.iter().flatten());
        ends.exits.extend(self.boardings.iter().map(|(state, _)| *state));
    }

    pub fn in_slots<W>(&self, streets: &Streets<'_>, slots: &Slots<W>) -> Lanes {
        let boardings = self.boardings.iter().map(|(state, lane)| (slots.ends[state] as usize, *lane));
        Lanes {
            calls: streets.graph.timetable.calls().count(),
            boardings: Rows::group(slots.states.len(), boardings),
            alightings: self.alightings.iter().map(|state| state.map_or(NO_SLOT, |state| slots.ends[&state])).collect(),
        }
    }
}

impl Lanes {
    #[inline]
    pub fn call(&self, lane: usize) -> CallId {
        CallId::new(if lane < self.calls { lane } else { lane % self.calls })
    }
}
