//! Search plans: a language split into phases, each of which has a best method.
//!
//! A state that loops on a letter is a phase: it does not count links, so only where the phase starts and ends matters.
//! The words of a language fall into a few *branches*, such as the drives and the trips by transit, and each branch is
//! a row of phases. A language has a plan only if its branches make up all of it.
//!
//! A plan depends on the automaton alone. The terms choose only the [`Criteria`] that its labels hold.

mod rides;
mod stage;

use super::dfa::{Dfa, State};
use super::terms::{Term, Terms};
use crate::base::{Letter, LetterSet};
pub use rides::{RideAutomaton, RideState};
use stage::Walking;
pub use stage::{Car, Stage};

/// What a search must know of two ways to tell whether one makes the other needless.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Criteria {
    /// Every second costs the same, so the earlier way is the better.
    Time,
    /// There are weights or penalties.
    Cost,
    /// There are limits as well.
    Limits,
}

/// How a branch with rides gets to its first stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// On foot.
    Walk,
    /// By the traveller's own car to a park-and-ride lot, and from there on foot.
    ParkAndRide,
    /// In any other way, which the general search finds.
    Streets,
}

/// How a branch with rides gets from its last stop to the destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Egress {
    /// On foot.
    Walk,
    /// On foot to the traveller's own car, and from there by that.
    Car,
    /// In any other way, which the general search finds.
    Streets,
}

/// How far a lot may be from an end of the trip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parking {
    /// One process link.
    Adjacent,
    Anywhere,
}

/// The walk from the origin to the car.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fetch {
    pub parking: Parking,
    pub walking: Stage,
}

/// A drive, and the walk from its lot to the destination.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LastDrive {
    pub driving: Stage,
    pub parking: Parking,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Opening {
    Walk,
    ParkAndRide { fetch: Fetch, driving: Stage },
    Streets,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Closing {
    Walk,
    Car(LastDrive),
    Streets,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rides {
    pub opening: Opening,
    pub automaton: RideAutomaton,
    pub closing: Closing,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Branch {
    Walk,
    Cycle,
    Drive(Fetch, LastDrive),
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

/// The automaton counts links, or joins modes in a way that no phase stands for.
struct Irregular;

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
            Branch::Rides(Rides { opening, automaton, closing }) => Outline::Rides {
                access: match opening {
                    Opening::Walk => Access::Walk,
                    Opening::ParkAndRide { .. } => Access::ParkAndRide,
                    Opening::Streets => Access::Streets,
                },
                has_states: automaton.has_states(),
                egress: match closing {
                    Closing::Walk => Egress::Walk,
                    Closing::Car(_) => Egress::Car,
                    Closing::Streets => Egress::Streets,
                },
            },
        }
    }
}

impl Criteria {
    /// For the paths that have only these letters.
    pub(crate) fn of(terms: &Terms, letters: LetterSet) -> Criteria {
        let has_rides = letters.meets(LetterSet::TRANSIT);
        let limits = [(Term::MaxWalk, true), (Term::MaxWait, has_rides), (Term::MaxTransfers, has_rides)];
        match limits.into_iter().any(|(limit, applies)| applies && terms.get(limit).is_some()) {
            true => Criteria::Limits,
            false if terms.weigh_only_time(letters) => Criteria::Time,
            false => Criteria::Cost,
        }
    }
}

fn branches(dfa: &Dfa) -> Result<Vec<Branch>, Irregular> {
    let (start, mut branches) = (Stage::START, Vec::new());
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
        let (fetch, exits) = (Fetch { parking, walking: walking.last() }, DriveExits::new(dfa, driving)?);
        branches.extend(exits.parking.map(|parking| Branch::Drive(fetch, LastDrive { driving, parking })));
        park_and_ride = exits.to_stops.map(|stage| (Opening::ParkAndRide { fetch, driving }, stage));
    }
    for (opening, stage) in walking.to_stops(dfa)?.map(|stage| (Opening::Walk, stage)).into_iter().chain(park_and_ride)
    {
        branches.push(Branch::Rides(Rides::new(dfa, opening, &[stage])?));
    }
    Ok(branches)
}

/// What can follow a drive.
struct DriveExits {
    /// If the trip can end on foot from the lot.
    parking: Option<Parking>,
    /// The walk from a park-and-ride lot to a stop.
    to_stops: Option<Stage>,
}

impl DriveExits {
    fn new(dfa: &Dfa, driving: Stage) -> Result<DriveExits, Irregular> {
        if driving.step(dfa, Letter::CAR) != Some(driving) {
            return Err(Irregular);
        }
        let by = |letter| match driving.step(dfa, letter).map(|first| Walking::new(dfa, first)).transpose()? {
            Some(walking) => Ok(DriveExits { parking: walking.end(dfa)?, to_stops: walking.to_stops(dfa)? }),
            None => Ok(DriveExits { parking: None, to_stops: None }),
        };
        let (ordinary, park_and_ride) = (by(Letter::WALK)?, by(Letter::LOT_EXIT)?);
        let is_regular = ordinary.parking == park_and_ride.parking && ordinary.to_stops.is_none();
        is_regular.then_some(park_and_ride).ok_or(Irregular)
    }
}
