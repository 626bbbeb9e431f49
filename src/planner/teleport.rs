//! Trips that move in one straight line, as MATSim's teleported modes do.

use super::demand::Endpoint;
use super::journey::{Journey, Leg, PricedStep};
use super::mode::{Mode, ModeRules, Teleport};
use super::problem::{Cause, Problem};
use super::request::Request;
use super::setup::Planner;
use crate::base::{Duration, Letter, LetterSet, Time};
use crate::network::{Beeline, Driver, Extension, Facility, FacilityWays, Means, Space};
use crate::search::{Cost, Prices, Scratch, Step};

/// One straight line.
struct Jump {
    letter: Letter,
    time: Duration,
    metres: f64,
}

impl Jump {
    fn at_speed(letter: Letter, beeline: Beeline, [from, to]: [Facility; 2]) -> Jump {
        let straight = Space::Plane.metres(from.at, to.at);
        Jump { letter, time: beeline.time(straight), metres: beeline.metres(straight) }
    }
}

impl Planner {
    /// A trip by a mode's language, under the rules that its source gives the mode.
    pub fn plan_by(&self, request: &Request<'_>, mode: &Mode, scratch: &mut Scratch) -> Result<Journey, Problem> {
        let (ModeRules { class, letter, teleport }, choices) = (mode.rules(), mode.choices());
        let (Endpoint::Facility(from), Endpoint::Facility(to), Some(beelines)) =
            (request.from, request.to, &self.graph().beelines)
        else {
            return self.plan_trip(request, choices, scratch);
        };
        let request = &Request { driver: Driver { class, ..request.driver }, car: request.car.clone(), ..*request };
        let (ends, prices) = ([*from, *to], &choices[0].program.prices);
        match teleport {
            None => self.plan_trip(request, choices, scratch).map(|journey| with_drives_as(letter, journey)),
            Some(Teleport::AtSpeed(beeline)) => self.jump(request, ends, Jump::at_speed(letter, beeline, ends), prices),
            Some(Teleport::ByDrive(factor)) => {
                let unhurried =
                    Request { deadline: Time::NEVER, arrives_by: false, car: request.car.clone(), ..*request };
                let journey = self.plan_trip(&unhurried, choices, scratch)?;
                let drives = journey.legs.iter().filter(|leg| leg.mode == Letter::CAR);
                let seconds: u32 = drives.clone().map(|leg| (leg.arrive - leg.depart).seconds()).sum();
                let time = Duration::from_seconds((f64::from(seconds) * factor) as u32);
                self.jump(
                    request,
                    ends,
                    Jump { letter, time, metres: drives.map(|leg| leg.metres(self.graph())).sum() },
                    prices,
                )
            }
            Some(Teleport::WalkInstead(factor)) => {
                let walk = self.jump(request, ends, Jump::at_speed(Letter::WALK, beelines.rules.walk, ends), prices);
                match (self.plan_trip(request, choices, scratch), walk) {
                    (Ok(ride), Ok(walk)) if walk.cost().seconds() * factor < ride.cost().seconds() => Ok(walk),
                    (Ok(ride), _) => Ok(ride),
                    (Err(_), walk) => walk,
                }
            }
        }
    }

    fn jump(
        &self,
        request: &Request<'_>,
        ends: [Facility; 2],
        jump: Jump,
        prices: &Prices,
    ) -> Result<Journey, Problem> {
        let Jump { letter, time, metres } = jump;
        let enter = if request.arrives_by { request.deadline.earlier_by(time) } else { request.depart };
        let leave = enter + time;
        if leave == Time::NEVER {
            return Err(Problem::new(Cause::NoPath, "its ends are too far apart for any time to be given"));
        } else if leave > request.deadline {
            let reason =
                format!("it arrives {} late: at {leave}, not by {}", leave - request.deadline, request.deadline);
            return Err(Problem::new(Cause::Late, reason));
        }
        let (mut extension, means) =
            (Extension::default(), Means { letters: LetterSet::NONE, class: request.driver.class });
        let mut ways = FacilityWays::new(self.graph(), means, &mut extension).expect("the network has facilities");
        let (from, edge) = ways.teleport(ends, letter, time, metres);
        let step =
            PricedStep { step: Step { from, edge, letter, enter, leave }, cost: prices.moving(letter, time), cents: 0 };
        let leg = Leg {
            mode: letter,
            depart: enter,
            arrive: leave,
            wait: Duration::ZERO,
            steps: vec![step],
            ride: None,
            boarding_penalty: Cost::ZERO,
            seat: None,
        };
        Ok(Journey { extension, ..Journey::from_legs(vec![leg]) })
    }
}

/// A bicycle or a lift that keeps to links is searched for as a car.
fn with_drives_as(letter: Letter, mut journey: Journey) -> Journey {
    for leg in journey.car_legs().filter(|_| letter != Letter::CAR) {
        leg.mode = letter;
        leg.steps.iter_mut().for_each(|priced| priced.step.letter = letter);
    }
    journey
}
