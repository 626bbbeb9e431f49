//! What a language charges for each thing, and what it limits.

use super::cost::Cost;
use super::rates::Rates;
use super::tariffs::{DrivePrices, RidePrices, penalty, rate};
use crate::base::{Duration, Letter, LetterSet};
use crate::lang::{Term, Terms};
use crate::network::{Driver, Graph, LinkId};
use crate::search::rare_rules::RareRules;

/// Each link's time is rounded. This keeps a walk of just the limit within it.
const ROUNDING_GRACE: Duration = Duration::from_ticks(4);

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
    pub(super) cent: Cost,
    noise: f64,
    pub(super) driving: DrivePrices,
    pub(super) riding: RidePrices,
    pub(super) max_walk: Option<Duration>,
    pub(super) max_bicycle: Option<Duration>,
    /// The rate of the time that is left before a wanted arrival.
    pub early: u32,
    pub min_wait: Duration,
    pub max_wait: Option<Duration>,
    pub max_boardings: Option<u16>,
    /// Whether only a line's next run may be boarded.
    pub takes_next_run: bool,
    /// Those that count.
    pub rules: RareRules,
}

impl Prices {
    pub fn new(terms: &Terms, graph: &Graph) -> Prices {
        Prices::under(RareRules::ALL, terms, graph)
    }

    pub fn under(rules: RareRules, terms: &Terms, graph: &Graph) -> Prices {
        let pace = graph.pace();
        let paced = |term, speed: f64| {
            terms.get(term).map(|metres| Duration::from_fractional_seconds(metres / speed) + ROUNDING_GRACE)
        };
        let mut per_tick = [0; Letter::COUNT];
        for letter in LetterSet::ALL {
            per_tick[letter.index()] = rate(terms.weight(letter));
        }
        Prices {
            per_tick,
            cent: penalty(terms, Term::Cent),
            noise: terms.get(Term::Noise).unwrap_or(0.0) / 100.0,
            driving: DrivePrices::new(terms, graph),
            riding: RidePrices::new(rules, terms, graph),
            max_walk: paced(Term::MaxWalk, pace.walk),
            max_bicycle: paced(Term::MaxBicycle, pace.bicycle),
            early: rate(terms.get(Term::Early).unwrap_or(0.0)),
            min_wait: Duration::from_fractional_seconds(terms.get(Term::MinWait).unwrap_or(0.0)),
            max_wait: terms.get(Term::MaxWait).map(Duration::from_fractional_seconds),
            max_boardings: terms.get(Term::MaxTransfers).map(|transfers| transfers as u16 + 1),
            takes_next_run: terms.is_on(Term::NextRunOnly),
            rules,
        }
    }

    pub fn has_limits(&self) -> bool {
        self.max_walk.is_some()
            || self.max_bicycle.is_some()
            || self.max_wait.is_some()
            || self.max_boardings.is_some()
            || self.takes_next_run
            || self.limits_lots()
            || self.follows_bicycle()
    }

    pub fn weighs_money(&self) -> bool {
        self.cent != Cost(0)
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

    /// A ride with a bonus may cost nothing.
    pub fn least_rates(&self) -> Rates {
        self.rates(|letter| if self.bonus(letter) > Cost::ZERO { 0 } else { self.rate_range(letter).least })
    }

    /// The same, for bounds that the [slack](Prices::bonus_slack) is taken off.
    pub fn rates_before_bonus(&self) -> Rates {
        self.rates(|letter| self.rate_before_bonus(letter))
    }

    fn rates(&self, least: impl Fn(Letter) -> u32) -> Rates {
        let mut rates = Rates { per_metre_driven: self.driving.per_metre, ..Rates::TIME };
        for letter in LetterSet::ALL {
            rates.per_tick[letter.index()] = least(letter);
        }
        rates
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

    #[inline]
    pub fn money(&self, cents: u32) -> Cost {
        Cost(self.cent.0.saturating_mul(cents.into()))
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

    /// Whether a shortcut costs the same for every traveller, and so can be [added whole](Prices::add_shortcut).
    pub fn is_noiseless(&self) -> bool {
        self.noise == 0.0
    }

    /// Whether some ways on foot and by bicycle may be closed that the shared tables take for open.
    pub fn heeds_foot_hours(&self) -> bool {
        self.rules.meets(RareRules::FOOT_HOURS)
    }

    /// Whether the quickest way by a letter, on foot or by bicycle, is also the best in every other respect.
    pub fn weighs_only_time(&self, letter: Letter) -> bool {
        self.is_noiseless() && !self.weighs_money() && self.max_length(letter).is_none()
    }

    /// What it costs to move by a letter for so long.
    pub fn moving(&self, letter: Letter, time: Duration) -> Cost {
        Cost::of(time, self.per_tick[letter.index()])
    }
}
