//! The weights and limits that `with { }` puts on a language.

use std::collections::BTreeMap;

use crate::base::{Letter, LetterSet, StopKind};

/// One weight or limit. Values are in seconds and metres; a weight is the cost of a second, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// The weight of moving by one mode.
    Weight(Letter),
    /// What the time and the fare of a ride by one mode are multiplied by.
    Bias(Letter),
    /// Seconds for each ride by one mode.
    RidePenalty(Letter),
    /// Seconds off each ride by one mode, down to nothing.
    RideBonus(Letter),
    FirstWait,
    TransferWait,
    /// The weight of the time by which one comes before a wanted arrival. It is 0 if absent.
    Early,
    /// Seconds for each boarding.
    Boarding,
    /// Seconds for each boarding but the first.
    Transfer,
    /// Seconds for each boarding at one kind of stop.
    BoardingAt(StopKind),
    /// The weight of the penalties that the network lists for boardings. It is 0 if absent.
    BoardingPenalties,
    /// Seconds for leaving one's own car in a lot.
    Parking,
    /// The weight of the penalties that the network lists for lots. It is 0 if absent.
    LotPenalties,
    /// Seconds for each cent spent.
    Cent,
    /// Seconds for each kilometre by car.
    Kilometre,
    /// Seconds for each such turn by car.
    LeftTurn,
    RightTurn,
    UTurn,
    /// How long before its run a rider must be at the stop.
    MinWait,
    /// The percentage by which a traveller misjudges the cost of each street.
    Noise,
    MaxWalk,
    MaxBicycle,
    MaxWait,
    MaxTransfers,
    /// For the lot where a drive ends before the first ride, by straight lines: the percentage of the way through it
    /// that lies before it, and how many times as long that way is as the direct one.
    MaxDriveShare,
    MaxDetour,
    /// How near that lot must be to a stop, and 1 for a kind of stop that does not count.
    MaxDropOff,
    NoDropOffAt(StopKind),
    /// 1 where only a line's next run may be boarded.
    NextRunOnly,
    /// 1 where the car must stand in a lot of the trip's own end, else 0.
    AdjacentParking,
}

/// The terms that were stated. An absent weight is 1, an absent penalty 0, and an absent limit none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Terms(pub(super) BTreeMap<Term, f64>);

impl Terms {
    pub const MAX_WEIGHT: f64 = 1000.0;

    pub fn get(&self, term: Term) -> Option<f64> {
        self.0.get(&term).copied()
    }

    pub fn set(&mut self, term: Term, value: f64) {
        self.0.insert(term, value);
    }

    pub fn without(&self, term: Term) -> Terms {
        self.only(|other| other != term)
    }

    /// Whether a choice is made.
    pub fn is_on(&self, term: Term) -> bool {
        self.get(term) == Some(1.0)
    }

    /// The cost of a second by a letter.
    pub fn weight(&self, letter: Letter) -> f64 {
        self.get(Term::Weight(letter)).unwrap_or(1.0) * self.get(Term::Bias(letter)).unwrap_or(1.0)
    }

    /// Whether any limits where a drive before a ride may end.
    pub fn limits_lots(&self) -> bool {
        self.0.range(Term::MaxDriveShare..Term::NextRunOnly).next().is_some()
    }

    pub fn without_lot_limits(&self) -> Terms {
        self.only(|term| !(Term::MaxDriveShare..Term::NextRunOnly).contains(&term))
    }

    fn only(&self, keeps: impl Fn(Term) -> bool) -> Terms {
        Terms(self.0.iter().filter(|(term, _)| keeps(**term)).map(|(term, value)| (*term, *value)).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// These terms, and those of `defaults` where these are silent.
    pub fn over(&self, defaults: &Terms) -> Terms {
        Terms(defaults.0.iter().chain(&self.0).map(|(term, value)| (*term, *value)).collect())
    }

    /// Whether a path that the automaton accepts can still be refused.
    pub fn has_limits(&self) -> bool {
        self.0.range(Term::MaxWalk..).next().is_some()
    }

    /// Whether, among paths with only these letters, the earliest is also the cheapest.
    pub fn weigh_only_time(&self, letters: LetterSet) -> bool {
        let has_rides = letters.meets(LetterSet::TRANSIT);
        let has_drives = letters.meets(LetterSet::STREET);
        let waits = [Term::FirstWait, Term::TransferWait].into_iter().filter(|_| has_rides);
        let waits = waits.map(|term| self.get(term).unwrap_or(1.0));
        let mut weights = letters.into_iter().map(|letter| self.weight(letter)).chain(waits);
        let first = weights.next();
        let adds_cost = |(term, value): (&Term, &f64)| match term {
            _ if *value == 0.0 => false,
            Term::Boarding | Term::Transfer | Term::BoardingAt(_) | Term::BoardingPenalties => has_rides,
            Term::RidePenalty(letter) | Term::RideBonus(letter) => letters.contains(*letter),
            Term::Parking | Term::LotPenalties => letters.contains(Letter::CAR),
            Term::Kilometre | Term::LeftTurn | Term::RightTurn | Term::UTurn => has_drives,
            other => matches!(other, Term::Cent | Term::Noise),
        };
        weights.all(|weight| Some(weight) == first) && !self.0.iter().any(adds_cost)
    }

    /// Those that are no weight or penalty, but say which paths there are.
    pub fn without_costs(&self) -> Terms {
        self.only(|term| term == Term::MinWait || term >= Term::MaxWalk)
    }

    pub fn without_limits(&self) -> Terms {
        self.only(|term| term < Term::MaxWalk)
    }
}
