//! Generalised cost and limits: what each step of a path adds to its tally, and what it may not do.

use super::cost::{Cost, PER_SECOND};
use super::rates::Rates;
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::lang::{Term, Terms};
use crate::network::{CallId, Driver, EdgeKind, Graph, LinkId, Pace, StopEvent, TurnClass, TurnId};
use crate::search::overlay::Shortcut;
use crate::search::query::{Path, Step};

/// Each link's time is rounded. This keeps a walk of just the limit within it.
const ROUNDING_GRACE: Duration = Duration::from_ticks(4);

/// A limit or rule that a path breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    Walk,
    Bicycle,
    Wait,
    Transfers,
    /// One of the timetable's own rules for transfers.
    Connection,
}

/// What a path has run up so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub cost: Cost,
    pub cents: u32,
    /// As [`Graph::paced_length`] measures them, and counted only where there is a limit.
    pub walked: Duration,
    pub cycled: Duration,
    pub boardings: u16,
    pub boarded_at: CallId,
    pub alighted: Option<LastAlighting>,
}

/// The end of the last ride, for as long as a transfer rule can apply after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LastAlighting {
    call: CallId,
    run: u32,
    until: Time,
}

/// What a boarding costs.
#[derive(Clone, Copy)]
pub struct BoardingPrice {
    pub penalty: Cost,
    /// For a tick of waiting for it.
    pub wait_rate: u32,
}

/// The least and the most that a tick can cost.
#[derive(Clone, Copy)]
pub struct RateRange {
    pub least: u32,
    pub most: u32,
}

/// All of some prices that bears on the least cost of a walk.
#[derive(Clone, Copy, PartialEq)]
pub struct FootPrices {
    rate: u32,
    cent: Cost,
    max_length: Option<Duration>,
}

#[derive(Clone, Debug)]
pub struct Prices {
    per_tick: [u32; Letter::COUNT],
    /// For the first wait, and for the others.
    wait: [u32; 2],
    boarding: [Cost; 2],
    cent: Cost,
    per_metre_driven: u32,
    /// By [`TurnClass`].
    turns: [Cost; TurnClass::ALL.len()],
    noise: f64,
    max_walk: Option<Duration>,
    max_bicycle: Option<Duration>,
    pub min_wait: Duration,
    pub max_wait: Option<Duration>,
    pub max_boardings: Option<u16>,
}

impl Prices {
    pub fn new(terms: &Terms, pace: Pace) -> Prices {
        let rate = |term| (terms.get(term).unwrap_or(1.0) * f64::from(Rates::UNIT)).round() as u32;
        let cost = |term| Cost((terms.get(term).unwrap_or(0.0) * PER_SECOND).round() as u64);
        let paced = |term, speed: f64| {
            terms.get(term).map(|metres| Duration::from_fractional_seconds(metres / speed) + ROUNDING_GRACE)
        };
        let mut per_tick = [0; Letter::COUNT];
        for letter in LetterSet::ALL {
            per_tick[letter.index()] = rate(Term::Weight(letter));
        }
        Prices {
            per_tick,
            wait: [rate(Term::FirstWait), rate(Term::TransferWait)],
            boarding: [cost(Term::Boarding), cost(Term::Boarding) + cost(Term::Transfer)],
            cent: cost(Term::Cent),
            per_metre_driven: u32::try_from(cost(Term::Kilometre).0 / 1000).unwrap_or(u32::MAX),
            turns: [Cost(0), cost(Term::LeftTurn), cost(Term::RightTurn), cost(Term::UTurn)],
            noise: terms.get(Term::Noise).unwrap_or(0.0) / 100.0,
            max_walk: paced(Term::MaxWalk, pace.walk),
            max_bicycle: paced(Term::MaxBicycle, pace.bicycle),
            min_wait: Duration::from_fractional_seconds(terms.get(Term::MinWait).unwrap_or(0.0)),
            max_wait: terms.get(Term::MaxWait).map(Duration::from_fractional_seconds),
            max_boardings: terms.get(Term::MaxTransfers).map(|transfers| transfers as u16 + 1),
        }
    }

    pub fn has_limits(&self) -> bool {
        self.max_walk.is_some() || self.max_bicycle.is_some() || self.max_wait.is_some() || self.max_boardings.is_some()
    }

    /// Whether the first boarding is priced unlike the others.
    pub fn weighs_first_boarding(&self) -> bool {
        self.wait[0] != self.wait[1] || self.boarding[0] != self.boarding[1]
    }

    pub fn weighs_turns(&self) -> bool {
        self.turns != [Cost(0); TurnClass::ALL.len()]
    }

    pub fn weighs_money(&self) -> bool {
        self.cent != Cost(0)
    }

    pub fn wait_rates(&self) -> [u32; 2] {
        self.wait
    }

    /// Of moving by a letter, whatever the traveller's noise.
    pub fn rate_range(&self, letter: Letter) -> RateRange {
        let rate = self.per_tick[letter.index()];
        if self.is_noiseless() || LetterSet::TRANSIT.contains(letter) {
            return RateRange { least: rate, most: rate };
        }
        let rate = f64::from(rate);
        RateRange { least: (rate * (1.0 - self.noise)) as u32, most: (rate * (1.0 + self.noise)).ceil() as u32 }
    }

    pub fn least_rates(&self) -> Rates {
        let mut rates = Rates { per_metre_driven: self.per_metre_driven, ..Rates::TIME };
        for letter in LetterSet::ALL {
            rates.per_tick[letter.index()] = self.rate_range(letter).least;
        }
        rates
    }

    /// Adds a step to a tally, and says what it breaks.
    #[inline]
    pub fn add(&self, graph: &Graph, driver: Driver, tally: &mut Tally, step: &Step) -> Option<Violation> {
        let timetable = &graph.timetable;
        let mut rate = self.per_tick[step.letter.index()];
        let mut cents = 0;
        match step.edge.kind {
            EdgeKind::Foot { part, .. } => rate = self.rate_on(part.road.link(), step.letter, driver),
            EdgeKind::Drive { .. } => {
                self.charge(tally, self.drive(graph, driver, step), 0, step.leave);
                return None;
            }
            EdgeKind::Connector { cents: toll, .. } => cents = toll,
            EdgeKind::Ride { call, boarding: true } => {
                let run = timetable.run_arriving(call.next(), step.leave);
                return self.add_boarding(graph, tally, StopEvent { call, run }, step.enter);
            }
            EdgeKind::Alight { call, .. } => {
                cents = timetable.fare(tally.boarded_at, call);
                if timetable.has_transfer_rules() {
                    let run = timetable.run_arriving(call, step.enter) as u32;
                    tally.alighted = Some(LastAlighting { call, run, until: step.enter + timetable.rules_last(call) });
                }
            }
            _ => {}
        }
        self.charge(tally, Cost::of(step.leave - step.enter, rate), cents, step.leave);
        self.cover(tally, step.letter, || graph.paced_length(&step.edge))
    }

    #[inline]
    pub fn rate(&self, letter: Letter) -> u32 {
        self.per_tick[letter.index()]
    }

    /// What a tick on a link seems to one traveller to cost.
    #[inline]
    pub fn rate_on(&self, link: LinkId, letter: Letter, driver: Driver) -> u32 {
        let rate = self.per_tick[letter.index()];
        if self.is_noiseless() {
            return rate;
        }
        (f64::from(rate) * driver.noise.with(!(link.index() as u64)).factor(self.noise)) as u32
    }

    /// The cost of a step by car. Of a turn's penalty and the cost of its delay, the greater counts.
    pub fn drive(&self, graph: &Graph, driver: Driver, step: &Step) -> Cost {
        let EdgeKind::Drive { part, turn } = step.edge.kind else { return Cost(0) };
        let rate = self.rate_on(part.road.link(), step.letter, driver);
        let mut penalty = self.turn(step.edge.turn_class);
        if penalty > Cost(0) && turn != TurnId::default() {
            let undelayed = graph.traffic.arrival(part, TurnId::default(), step.enter, driver.going_by(step.letter));
            penalty = penalty - Cost::of(step.leave - undelayed, rate);
        }
        let distance = if self.per_metre_driven > 0 { self.distance(graph.metres(&step.edge)) } else { Cost(0) };
        Cost::of(step.leave - step.enter, rate) + distance + penalty
    }

    #[inline]
    pub fn turn(&self, class: TurnClass) -> Cost {
        self.turns[class as usize]
    }

    #[inline]
    pub fn money(&self, cents: u32) -> Cost {
        Cost(self.cent.0.saturating_mul(cents.into()))
    }

    #[inline]
    pub fn boarding(&self, is_transfer: bool) -> BoardingPrice {
        BoardingPrice {
            penalty: self.boarding[usize::from(is_transfer)],
            wait_rate: self.wait[usize::from(is_transfer)],
        }
    }

    /// What a boarding costs with the least wait.
    pub fn least_boarding(&self, is_transfer: bool) -> Cost {
        let BoardingPrice { penalty, wait_rate } = self.boarding(is_transfer);
        penalty + Cost::of(self.min_wait, wait_rate)
    }

    /// Prices under which every walk costs the least that its time can.
    pub fn least_on_foot(&self) -> Prices {
        Prices { per_tick: self.least_rates().per_tick, noise: 0.0, cent: Cost::ZERO, ..self.clone() }
    }

    pub fn on_foot(&self) -> FootPrices {
        FootPrices { rate: self.rate_range(Letter::WALK).least, cent: self.cent, max_length: self.max_walk }
    }

    /// The limit on walking, or for `i` on cycling.
    #[inline]
    pub fn max_length(&self, letter: Letter) -> Option<Duration> {
        if letter == Letter::BICYCLE { self.max_bicycle } else { self.max_walk }
    }

    /// What remains of that limit for one who has `covered` so much. `FOREVER` where there is none.
    #[inline]
    pub fn length_left(&self, letter: Letter, covered: Duration) -> Duration {
        self.max_length(letter).map_or(Duration::FOREVER, |limit| limit - covered)
    }

    /// Whether a drive costs just its time.
    pub fn drives_by_time_alone(&self) -> bool {
        let RateRange { least, most } = self.rate_range(Letter::CAR);
        least == Rates::UNIT && most == Rates::UNIT && self.per_metre_driven == 0 && !self.weighs_turns()
    }

    /// Of driving so far.
    #[inline]
    pub fn distance(&self, metres: f64) -> Cost {
        // Rounding up by hand spares a call on processors without an instruction for it.
        let exact = metres * f64::from(self.per_metre_driven);
        let whole = exact as i64;
        Cost((whole + i64::from((whole as f64) < exact)).cast_unsigned())
    }

    /// Whether a shortcut costs the same for every traveller, and so can be [added whole](Prices::add_shortcut).
    pub fn is_noiseless(&self) -> bool {
        self.noise == 0.0
    }

    /// Whether the quickest way by a letter, on foot or by bicycle, is also the best in every other respect.
    pub fn weighs_only_time(&self, letter: Letter) -> bool {
        self.is_noiseless() && !self.weighs_money() && self.max_length(letter).is_none()
    }

    /// As [`Prices::add`] for each of its edges.
    #[inline]
    pub fn add_shortcut(
        &self,
        tally: &mut Tally,
        letter: Letter,
        shortcut: &Shortcut,
        leave: Time,
    ) -> Option<Violation> {
        self.charge(tally, self.moving(letter, shortcut.time), shortcut.cents, leave);
        self.cover(tally, letter, || shortcut.length)
    }

    #[inline]
    fn charge(&self, tally: &mut Tally, cost: Cost, cents: u32, leave: Time) {
        tally.alighted.take_if(|last| last.until <= leave);
        tally.cents = tally.cents.saturating_add(cents);
        tally.cost = tally.cost + cost + self.money(cents);
    }

    #[inline]
    fn cover(&self, tally: &mut Tally, letter: Letter, length: impl FnOnce() -> Duration) -> Option<Violation> {
        let (covered, limit, kind) = match letter.plain() {
            Letter::WALK => (&mut tally.walked, self.max_walk?, Violation::Walk),
            Letter::BICYCLE => (&mut tally.cycled, self.max_bicycle?, Violation::Bicycle),
            _ => return None,
        };
        *covered += length();
        (*covered > limit).then_some(kind)
    }

    /// Adds the wait from `ready` for a run, and its hop to the next stop.
    #[inline]
    pub fn add_boarding(
        &self,
        graph: &Graph,
        tally: &mut Tally,
        StopEvent { call, run }: StopEvent,
        ready: Time,
    ) -> Option<Violation> {
        let timetable = &graph.timetable;
        let is_transfer = usize::from(tally.boardings > 0);
        let departure = timetable.departures(call).at(run);
        let wait = departure - ready;
        let hop = timetable.arrivals(call.next()).at(run) - departure;
        tally.cost = tally.cost
            + Cost::of(wait, self.wait[is_transfer])
            + self.boarding[is_transfer]
            + self.moving(timetable.call(call).letter, hop);
        tally.boardings = tally.boardings.saturating_add(1);
        tally.boarded_at = call;
        let connects = |last: LastAlighting| {
            timetable.allows_transfer(StopEvent { call: last.call, run: last.run as usize }, StopEvent { call, run })
        };
        if !tally.alighted.take().is_none_or(connects) {
            Some(Violation::Connection)
        } else if wait < self.min_wait || self.max_wait.is_some_and(|limit| wait > limit) {
            Some(Violation::Wait)
        } else if self.max_boardings.is_some_and(|limit| tally.boardings > limit) {
            Some(Violation::Transfers)
        } else {
            None
        }
    }

    /// A whole path's tally, and the first thing that it breaks.
    pub fn total(&self, graph: &Graph, driver: Driver, path: &Path) -> (Tally, Option<Violation>) {
        let mut tally = Tally::default();
        let violation = path.steps.iter().fold(None, |first, step| first.or(self.add(graph, driver, &mut tally, step)));
        (tally, violation)
    }

    pub fn first_violation(&self, graph: &Graph, driver: Driver, path: &Path) -> Option<Violation> {
        let (_, violation) = self.total(graph, driver, path);
        violation
    }

    /// What it costs to move by a letter for so long.
    pub fn moving(&self, letter: Letter, time: Duration) -> Cost {
        Cost::of(time, self.per_tick[letter.index()])
    }
}
