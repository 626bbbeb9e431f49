//! The part of an automaton that rides and the walks between them pass through, with one step for a whole ride.

use super::phases::{AccessPhase, EgressPhase, LastDrive};
use super::stage::Stage;
use super::streets::{DriveExits, Irregular};
use crate::base::{Letter, LetterSet};
use crate::lang::dfa::Dfa;

/// A set of states is one word.
const MAX_STATES: usize = 64;

/// The letters that need no timetable.
const STREET_LETTERS: LetterSet = LetterSet::of("wxick");

/// A stage in which the traveller is on foot, before a ride or after one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RideState(u8);

impl RideState {
    #[inline]
    fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct RideAutomaton {
    /// By state. Those in which the first ride is boarded come first.
    stages: Vec<Stage>,
    next: Vec<[Option<RideState>; Letter::COUNT]>,
    boards: Vec<LetterSet>,
    /// Whether the last ride may lead to it.
    is_final: Vec<bool>,
    /// The states that allow no rides which it does not allow, as a set.
    covered: Vec<u64>,
    /// Whether what follows the last ride is the same from all final states.
    finals_end_alike: bool,
    only_state: Option<RideState>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rides {
    pub access_phase: AccessPhase,
    pub automaton: RideAutomaton,
    pub egress_phase: EgressPhase,
}

impl Rides {
    pub(super) fn new(dfa: &Dfa, access_phase: AccessPhase, first: &[Stage]) -> Result<Rides, Irregular> {
        let (stages, next) = explore(dfa, first)?;
        let boards = |row: &[Option<RideState>; _]| {
            LetterSet::TRANSIT.into_iter().filter(|letter| row[letter.index()].is_some()).collect()
        };
        let mut automaton = RideAutomaton {
            boards: next.iter().map(boards).collect(),
            is_final: Vec::new(),
            covered: vec![u64::MAX; stages.len()],
            finals_end_alike: false,
            only_state: None,
            stages,
            next,
        };
        let can_leave = |stage: Stage| dfa.is_accepting(stage.state) || stage.can_take(dfa, LetterSet::of("ick"));
        let is_final = |state| automaton.follows_a_ride(state) && can_leave(automaton.stage(state));
        automaton.is_final = automaton.states().map(is_final).collect();
        let finals = automaton.states().filter(|state| automaton.is_final(*state));
        let egress_phase = match egress_phase(dfa, &finals.map(|state| automaton.stage(state)).collect::<Vec<_>>())? {
            // A trip with no car may still have a way with no ride, which the opening must be left to find.
            EgressPhase::Car(_) if access_phase == AccessPhase::Streets => EgressPhase::Streets,
            egress_phase => egress_phase,
        };
        automaton.finals_end_alike = egress_phase != EgressPhase::Streets;
        automaton.compare_states();
        automaton.only_state = automaton.find_only_state();
        Ok(Rides { access_phase, automaton, egress_phase })
    }

    /// All that comes before the first ride is left to the general search, and so are the words with none.
    pub(super) fn after_streets(dfa: &Dfa) -> Result<Rides, Irregular> {
        let mut first = Stage::START.closure(dfa, STREET_LETTERS);
        first.retain(|stage| stage.can_take(dfa, LetterSet::TRANSIT));
        if first.is_empty() { Err(Irregular) } else { Rides::new(dfa, AccessPhase::Streets, &first) }
    }
}

type Transitions = Vec<[Option<RideState>; Letter::COUNT]>;

fn explore(dfa: &Dfa, first: &[Stage]) -> Result<(Vec<Stage>, Transitions), Irregular> {
    let mut stages = first.to_vec();
    let mut next = Vec::new();
    while let Some(&stage) = stages.get(next.len()) {
        let mut row = [None; Letter::COUNT];
        for letter in LetterSet::TRANSIT {
            let Some(aboard) = stage.step(dfa, letter) else { continue };
            if aboard.step(dfa, letter) != Some(aboard) {
                return Err(Irregular);
            }
            let Some(afoot) = aboard.step(dfa, Letter::WALK) else { continue };
            let state = stages.iter().position(|known| *known == afoot).unwrap_or(stages.len());
            if state == stages.len() {
                stages.push(afoot);
            }
            row[letter.index()] = Some(RideState(state as u8));
            if !afoot.loops_on_foot(dfa) {
                return Err(Irregular);
            }
        }
        if stages.len() > MAX_STATES {
            return Err(Irregular);
        }
        next.push(row);
    }
    Ok((stages, next))
}

/// What follows the last ride, from each of the stages that it may lead to.
fn egress_phase(dfa: &Dfa, finals: &[Stage]) -> Result<EgressPhase, Irregular> {
    let by_vehicle = |stage: Stage| LetterSet::of("ick").into_iter().filter_map(move |letter| stage.step(dfa, letter));
    let vehicles: Vec<Stage> = finals.iter().flat_map(|stage| by_vehicle(*stage)).collect();
    let Some(&driving) = vehicles.first() else { return Ok(EgressPhase::Walk) };
    let mut beyond = vehicles.iter().flat_map(|stage| stage.closure(dfa, STREET_LETTERS));
    if beyond.any(|stage| stage.can_take(dfa, LetterSet::TRANSIT)) {
        return Err(Irregular);
    }
    let only_drives = |stage: &Stage| {
        !dfa.is_accepting(stage.state) && by_vehicle(*stage).eq([driving]) && stage.can_take(dfa, Letter::CAR.into())
    };
    Ok(match DriveExits::new(dfa, driving) {
        Ok(DriveExits { parking: Some(parking), .. }) if finals.iter().all(only_drives) => {
            EgressPhase::Car(LastDrive { driving, parking })
        }
        _ => EgressPhase::Streets,
    })
}

impl RideAutomaton {
    /// The greatest relation in which one state can follow each ride of another, and end where that ends.
    fn compare_states(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (ours, theirs) in self.states().flat_map(|a| self.states().map(move |b| (a, b))).collect::<Vec<_>>() {
                let follows = |letter| match (self.next(ours, letter), self.next(theirs, letter)) {
                    (Some(a), Some(b)) => self.includes(a, b),
                    (_, theirs) => theirs.is_none(),
                };
                if self.covers(ours, theirs) && !LetterSet::TRANSIT.into_iter().all(follows) {
                    self.covered[ours.index()] &= !(1 << theirs.0);
                    changed = true;
                }
            }
        }
    }

    pub fn states(&self) -> impl Iterator<Item = RideState> + Clone + use<> {
        (0..self.stages.len() as u8).map(RideState)
    }

    pub fn stage(&self, state: RideState) -> Stage {
        self.stages[state.index()]
    }

    /// After a whole ride, and alighting from it.
    #[inline]
    pub fn next(&self, state: RideState, letter: Letter) -> Option<RideState> {
        self.next[state.index()][letter.index()]
    }

    #[inline]
    pub fn is_final(&self, state: RideState) -> bool {
        self.is_final[state.index()]
    }

    /// Whether `ours` allows all further rides that `theirs` does.
    #[inline]
    pub fn covers(&self, ours: RideState, theirs: RideState) -> bool {
        self.covered[ours.index()] >> theirs.0 & 1 == 1
    }

    /// Whether it also allows the rides to end as `theirs` does.
    #[inline]
    pub fn includes(&self, ours: RideState, theirs: RideState) -> bool {
        let ends_alike = ours == theirs || !self.is_final(theirs) || (self.is_final(ours) && self.finals_end_alike);
        self.covers(ours, theirs) && ends_alike
    }

    pub fn follows_a_ride(&self, state: RideState) -> bool {
        self.next.as_flattened().contains(&Some(state))
    }

    /// The kinds of vehicle that may be boarded in a state.
    #[inline]
    pub fn boards(&self, state: RideState) -> LetterSet {
        self.boards[state.index()]
    }

    /// The kinds of vehicle that may be boarded at all.
    pub fn letters(&self) -> LetterSet {
        self.boards.iter().fold(LetterSet::NONE, |all, letters| all | *letters)
    }

    /// The one state that every ride leads to, if the rides so far never bear on those that may follow.
    pub fn only_state(&self) -> Option<RideState> {
        self.only_state
    }

    fn find_only_state(&self) -> Option<RideState> {
        let after = self.next[0].iter().flatten().next()?;
        let is_alike = self.next.iter().all(|row| *row == self.next[0]);
        (is_alike && self.is_final(*after) && self.next[0].iter().flatten().all(|other| other == after))
            .then_some(*after)
    }

    pub fn has_states(&self) -> bool {
        self.only_state().is_none()
    }
}
