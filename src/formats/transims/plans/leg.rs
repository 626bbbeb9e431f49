//! One leg of a plan file.
//!
//! In a binary file it is little-endian: eight numbers of 32 bits, six of 8, the count of its tokens in 16, and its
//! tokens in 32.

use std::num::TryFromIntError;
use std::ops::Range;

use crate::base::Time;
use crate::formats::output::Put;

/// The code of a leg's mode. An old file may have others than these.
#[derive(Clone, Copy, PartialEq)]
pub struct PlanMode(pub i64);

impl PlanMode {
    pub const CAR: PlanMode = PlanMode(0);
    pub const TRANSIT: PlanMode = PlanMode(1);
    pub const WALK: PlanMode = PlanMode(2);
    pub const BICYCLE: PlanMode = PlanMode(3);
    pub const ACTIVITY: PlanMode = PlanMode(4);
    pub const UNROUTED: PlanMode = PlanMode(6);
    pub const CAR_POOL: PlanMode = PlanMode(7);
}

/// The code of what a leg starts or ends at.
#[derive(Clone, Copy, PartialEq)]
pub struct EndKind(pub i64);

impl EndKind {
    pub const NODE: EndKind = EndKind(0);
    pub const LOCATION: EndKind = EndKind(1);
    pub const LOT: EndKind = EndKind(2);
    pub const STOP: EndKind = EndKind(3);
}

#[derive(Clone, Copy)]
pub struct PlanEnd {
    pub id: i64,
    pub kind: EndKind,
}

/// A trip or an activity. Plan files are in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PlanKey {
    pub traveller: i64,
    pub trip: i64,
}

/// All of a leg but its tokens. Times are whole seconds.
#[derive(Clone, Copy)]
pub struct PlanLeg {
    pub key: PlanKey,
    pub number: i64,
    pub start: i64,
    pub duration: i64,
    pub stop: i64,
    pub ends: [PlanEnd; 2],
    pub cents: i64,
    pub cost: i64,
    pub is_driver: bool,
    pub mode: PlanMode,
}

pub const BINARY_HEAD_BYTES: usize = 40;
pub const TEXT_HEAD_NUMBERS: usize = 17;

impl PlanLeg {
    /// The first of its trip, at no cost.
    pub fn new(key: PlanKey, times: [Time; 2], ends: [PlanEnd; 2], mode: PlanMode) -> PlanLeg {
        PlanLeg { key, number: 1, start: 0, duration: 0, stop: 0, ends, cents: 0, cost: 0, is_driver: false, mode }
            .between(times)
    }

    pub fn between(self, times: [Time; 2]) -> PlanLeg {
        let [start, stop] = times.map(|time| i64::from(time.seconds()));
        PlanLeg { start, duration: stop - start, stop, ..self }
    }

    /// With the count of its tokens.
    pub fn from_text(numbers: [i64; TEXT_HEAD_NUMBERS]) -> (PlanLeg, i64) {
        let [
            traveller,
            _,
            trip,
            number,
            start,
            from,
            from_kind,
            to,
            to_kind,
            duration,
            stop,
            _,
            cents,
            cost,
            driver,
            mode,
            tokens,
        ] = numbers;
        let ends = [PlanEnd { id: from, kind: EndKind(from_kind) }, PlanEnd { id: to, kind: EndKind(to_kind) }];
        (
            PlanLeg {
                key: PlanKey { traveller, trip },
                number,
                start,
                duration,
                stop,
                ends,
                cents,
                cost,
                is_driver: driver != 0,
                mode: PlanMode(mode),
            },
            tokens,
        )
    }

    pub fn from_binary(head: &[u8; BINARY_HEAD_BYTES]) -> (PlanLeg, i64) {
        let (words, _) = head.as_chunks();
        let [traveller, start, from, to, duration, stop, cents, cost] =
            std::array::from_fn(|at| i32::from_le_bytes(words[at]).into());
        let [trip, number, from_kind, to_kind, driver, mode] =
            std::array::from_fn(|at| head[32 + at].cast_signed().into());
        let tokens = i16::from_le_bytes([head[38], head[39]]).into();
        PlanLeg::from_text([
            traveller, 0, trip, number, start, from, from_kind, to, to_kind, duration, stop, 1, cents, cost, driver,
            mode, tokens,
        ])
    }

    pub fn write_text(&self, tokens: &[i64], out: &mut Vec<u8>) {
        let [from, to] = self.ends;
        out.line(" ", &[self.key.traveller, 0, self.key.trip, self.number]);
        out.line(" ", &[self.start, from.id, from.kind.0, to.id, to.kind.0]);
        out.line(" ", &[self.duration, self.stop, 1, self.cents, self.cost]);
        out.line(" ", &[self.is_driver.into(), self.mode.0]);
        out.line(" ", &[tokens.len() as i64]);
        // A driver's first tokens have a line of their own.
        let heading = usize::from(self.is_driver) * if self.mode == PlanMode::TRANSIT { 3 } else { 2 };
        let (heading, rest) = tokens.split_at(heading.min(tokens.len()));
        for tokens in heading.chunks(10).chain(rest.chunks(10)) {
            out.line(" ", tokens);
        }
        out.text("\n");
    }

    /// Fails where a number does not fit.
    pub fn write_binary(&self, tokens: &[i64], out: &mut Vec<u8>) -> Result<(), TryFromIntError> {
        let [from, to] = self.ends;
        for word in [self.key.traveller, self.start, from.id, to.id, self.duration, self.stop, self.cents, self.cost] {
            out.extend(i32::try_from(word)?.to_le_bytes());
        }
        for byte in [self.key.trip, self.number, from.kind.0, to.kind.0, self.is_driver.into(), self.mode.0] {
            out.extend(i8::try_from(byte)?.to_le_bytes());
        }
        out.extend(i16::try_from(tokens.len())?.to_le_bytes());
        for token in tokens {
            out.extend(i32::try_from(*token)?.to_le_bytes());
        }
        Ok(())
    }
}

/// The legs of one trip, or of one activity.
#[derive(Default)]
pub struct TripPlan {
    legs: Vec<(PlanLeg, Range<usize>)>,
    tokens: Vec<i64>,
}

impl TripPlan {
    pub fn clear(&mut self) {
        self.legs.clear();
        self.tokens.clear();
    }

    pub fn push(&mut self, leg: PlanLeg, tokens: &[i64]) {
        self.legs.push((leg, self.tokens.len()..self.tokens.len() + tokens.len()));
        self.tokens.extend_from_slice(tokens);
    }

    pub fn key(&self) -> Option<PlanKey> {
        self.legs.first().map(|(leg, _)| leg.key)
    }

    pub fn legs(&self) -> impl Iterator<Item = (&PlanLeg, &[i64])> {
        self.legs.iter().map(|(leg, tokens)| (leg, &self.tokens[tokens.clone()]))
    }

    pub fn legs_mut(&mut self) -> impl Iterator<Item = (&mut PlanLeg, &[i64])> {
        self.legs.iter_mut().map(|(leg, tokens)| (leg, &self.tokens[tokens.clone()]))
    }
}
