//! What the terms ask a label to hold.

use crate::base::LetterSet;
use crate::lang::terms::{Term, Terms};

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

impl Criteria {
    /// For the paths that have only these letters.
    pub(crate) fn of(terms: &Terms, letters: LetterSet) -> Criteria {
        let has_rides = letters.meets(LetterSet::TRANSIT);
        let limits = [(Term::MaxWalk, true), (Term::MaxWait, has_rides), (Term::MaxTransfers, has_rides)];
        match limits.into_iter().any(|(limit, applies)| applies && terms.get(limit).is_some()) {
            true => Criteria::Limits,
            // Under these, the earliest way may be shut out where a later one is not.
            false if has_rides && (terms.is_on(Term::NextRunOnly) || terms.limits_lots()) => Criteria::Cost,
            false if terms.weigh_only_time(letters) => Criteria::Time,
            false => Criteria::Cost,
        }
    }
}
