//! What a trip's `mode` asks for, made ready to search.

use std::sync::{Arc, OnceLock};

use super::conventions::DriveEnd;
use crate::base::{Letter, LetterSet};
use crate::lang::{Alternative, Dfa, Language, Term, Terms};
use crate::network::{Beeline, VehicleClass};
use crate::search::{Engine, Program};

/// The limits that can be lifted, one at a time, to see which of them blocks a trip. They are in the order of the
/// [violations](Violation) that they give.
pub const LIMITS: [Limit; 6] = [
    Limit::Term(Term::MaxWalk),
    Limit::Term(Term::MaxBicycle),
    Limit::Term(Term::MaxWait),
    Limit::Term(Term::MaxTransfers),
    Limit::Lots,
    Limit::Term(Term::NextRunOnly),
];

#[derive(Clone, Copy)]
pub enum Limit {
    Term(Term),
    /// All those on where a drive may end.
    Lots,
}

impl Limit {
    pub fn is_stated(self, terms: &Terms) -> bool {
        self.lifted(terms) != *terms
    }

    fn lifted(self, terms: &Terms) -> Terms {
        match self {
            Limit::Term(term) => terms.without(term),
            Limit::Lots => terms.without_lot_limits(),
        }
    }
}

/// What a source says of a mode beyond its language. It bears only on trips between facilities.
#[derive(Clone, Copy, Debug)]
pub struct ModeRules {
    /// Of the vehicle that `c` stands for.
    pub class: VehicleClass,
    /// What its drives, or its straight lines, are shown as.
    pub letter: Letter,
    pub teleport: Option<Teleport>,
}

impl Default for ModeRules {
    fn default() -> ModeRules {
        ModeRules { class: VehicleClass::Solo, letter: Letter::CAR, teleport: None }
    }
}

/// How a trip may be made in one straight line.
#[derive(Clone, Copy, Debug)]
pub enum Teleport {
    /// With no search.
    AtSpeed(Beeline),
    /// In so many times the time of the language's drive.
    ByDrive(f64),
    /// On foot, where so many times the cost of that is less than the cost of the language's path.
    WalkInstead(f64),
}

pub enum Mode {
    Routed(Vec<PreparedAlternative>, ModeRules),
    /// No path: the traveller is there when they are due.
    Unrouted,
}

/// A mode without its drive.
pub struct IdleCarMode {
    pub end: DriveEnd,
    pub mode: Mode,
}

pub struct PreparedAlternative {
    pub alternative: Alternative,
    pub program: Program,
    /// The automaton as it was before `parking: adjacent` narrowed it.
    as_written: Arc<Dfa>,
    lifted: [OnceLock<Program>; LIMITS.len()],
    parking_anywhere: OnceLock<Program>,
}

impl Mode {
    /// Fails where the `defaults` make an automaton too large.
    pub fn new(engine: &Engine, language: &Language, defaults: &Terms, rules: ModeRules) -> Result<Mode, String> {
        let searched = language.under(defaults).map_err(|limit| limit.to_string())?;
        let choice = |(alternative, written): (_, &Alternative)| {
            PreparedAlternative::new(engine, alternative, written.dfa.clone())
        };
        Ok(Mode::Routed(searched.alternatives.into_iter().zip(&language.alternatives).map(choice).collect(), rules))
    }

    /// For an engine whose delays have changed.
    pub(super) fn prepare_again(&mut self, engine: &Engine) {
        let Mode::Routed(choices, _) = self else { return };
        for choice in choices {
            *choice = PreparedAlternative::new(engine, choice.alternative.clone(), choice.as_written.clone());
        }
    }

    pub fn choices(&self) -> &[PreparedAlternative] {
        match self {
            Mode::Routed(choices, _) => choices,
            Mode::Unrouted => &[],
        }
    }

    pub fn rules(&self) -> ModeRules {
        if let Mode::Routed(_, rules) = self { *rules } else { ModeRules::default() }
    }

    pub fn can_drive(&self) -> bool {
        self.choices().iter().any(|choice| choice.program.can_drive())
    }
}

/// Those that a path of any alternative can spell.
pub fn letters_of(choices: &[PreparedAlternative]) -> LetterSet {
    choices.iter().filter_map(|choice| choice.program.letters()).flatten().collect()
}

impl PreparedAlternative {
    fn new(engine: &Engine, alternative: Alternative, as_written: Arc<Dfa>) -> PreparedAlternative {
        PreparedAlternative {
            program: engine.prepare(&alternative.dfa, &alternative.terms),
            alternative,
            as_written,
            lifted: Default::default(),
            parking_anywhere: OnceLock::new(),
        }
    }

    /// Its program without one of the [`LIMITS`], if it has that limit. It tells only whether there is a path, and so
    /// has no weights, which would make it slower.
    pub fn without_limit(&self, engine: &Engine, limit: usize) -> Option<&Program> {
        let Alternative { dfa, terms, .. } = &self.alternative;
        let prepare = || engine.prepare(dfa, &LIMITS[limit].lifted(&terms.without_costs()));
        LIMITS[limit].is_stated(terms).then(|| self.lifted[limit].get_or_init(prepare))
    }

    /// Its program with any lot allowed, if that is not so already.
    pub fn with_parking_anywhere(&self, engine: &Engine) -> Option<&Program> {
        let is_narrowed = self.as_written != self.alternative.dfa;
        is_narrowed
            .then(|| self.parking_anywhere.get_or_init(|| engine.prepare(&self.as_written, &self.alternative.terms)))
    }
}
