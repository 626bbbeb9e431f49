//! Splitting a language into its branches.

use super::criteria::Criteria;
use super::phases::{Access, AccessPhase, Egress, EgressPhase, LastDrive, Parking, WalkToCar};
use super::rides::Rides;
use super::stage::Stage;
use super::streets::{DriveExits, Irregular, Walking};
use crate::base::{Letter, LetterSet};
use crate::lang::dfa::{Dfa, State};

#[derive(Clone, Debug, PartialEq)]
pub enum Branch {
    Walk,
    Cycle,
    Drive(WalkToCar, LastDrive),
    Rides(Rides),
}

/// As much of a branch as a generated kernel holds. One kernel serves all plans whose branches have its outlines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outline {
    Walk,
    Cycle,
    Drive,
    Rides { access: Access, has_states: bool, egress: Egress },
}

/// The quickest branches to search come first, since each gives those after it a ceiling.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub branches: Vec<Branch>,
}

impl Plan {
    pub fn of(dfa: &Dfa) -> Option<Plan> {
        let by_streets = |Irregular| Ok(vec![Branch::Rides(Rides::after_streets(dfa)?)]);
        let branches: Result<_, Irregular> = branches(dfa).or_else(by_streets);
        branches.ok().filter(|branches| !branches.is_empty()).map(|branches| Plan { branches })
    }

    pub fn outline(&self) -> Vec<Outline> {
        self.branches.iter().map(Branch::outline).collect()
    }

    /// The earliest arrival through a phase of the general search is found sooner by that search alone.
    pub fn suits(&self, criteria: Criteria) -> bool {
        criteria > Criteria::Time || !self.has_general_phase()
    }

    pub fn has_general_phase(&self) -> bool {
        let is_general = |outline: &Outline| {
            matches!(
                outline,
                Outline::Rides { access: Access::Streets, .. } | Outline::Rides { egress: Egress::Streets, .. }
            )
        };
        self.branches.iter().any(|branch| is_general(&branch.outline()))
    }
}

impl Branch {
    #[inline]
    pub fn outline(&self) -> Outline {
        match self {
            Branch::Walk => Outline::Walk,
            Branch::Cycle => Outline::Cycle,
            Branch::Drive(..) => Outline::Drive,
            Branch::Rides(Rides { access_phase, automaton, egress_phase }) => Outline::Rides {
                access: match access_phase {
                    AccessPhase::Walk => Access::Walk,
                    AccessPhase::ParkAndRide { .. } => Access::ParkAndRide,
                    AccessPhase::Streets => Access::Streets,
                },
                has_states: automaton.has_states(),
                egress: match egress_phase {
                    EgressPhase::Walk => Egress::Walk,
                    EgressPhase::Car(_) => Egress::Car,
                    EgressPhase::Streets => Egress::Streets,
                },
            },
        }
    }
}

fn branches(dfa: &Dfa) -> Result<Vec<Branch>, Irregular> {
    let start = Stage::START;
    let mut branches = Vec::new();
    if start.can_take(dfa, LetterSet::STREET) {
        return Err(Irregular);
    }
    if let Some(cycling) = dfa.step(State::START, Letter::BICYCLE) {
        let only_cycles = dfa.is_accepting(cycling) && dfa.transitions(cycling).eq([(Letter::BICYCLE, cycling)]);
        branches.push(only_cycles.then_some(Branch::Cycle).ok_or(Irregular)?);
    }
    let walking = match (start.step(dfa, Letter::WALK), start.step(dfa, Letter::LOT_EXIT)) {
        (None, None) => return Ok(branches),
        (Some(first), by_lot_exit) if by_lot_exit == Some(first) => Walking::new(dfa, first)?,
        _ => return Err(Irregular),
    };
    match walking.end(dfa)? {
        Some(Parking::Anywhere) => branches.push(Branch::Walk),
        Some(Parking::Adjacent) => return Err(Irregular),
        None => {}
    }
    let mut park_and_ride = None;
    if let Some((driving, parking)) = walking.then(dfa, Letter::CAR)? {
        let to_car = WalkToCar { parking, walking: walking.last() };
        let exits = DriveExits::new(dfa, driving)?;
        branches.extend(exits.parking.map(|parking| Branch::Drive(to_car, LastDrive { driving, parking })));
        park_and_ride = exits.to_stops.map(|stage| (AccessPhase::ParkAndRide { to_car, driving }, stage));
    }
    for (access_phase, stage) in
        walking.to_stops(dfa)?.map(|stage| (AccessPhase::Walk, stage)).into_iter().chain(park_and_ride)
    {
        branches.push(Branch::Rides(Rides::new(dfa, access_phase, &[stage])?));
    }
    Ok(branches)
}
