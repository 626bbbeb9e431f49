//! The demo town's households. Each is one commuter.

use super::table::DemoFile;
use super::town::{Block, Corner, Town};
use crate::base::{Dice, Time};

/// The codes of `town.modes`.
const WALK: u8 = 1;
const DRIVE: u8 = 2;
const TRANSIT: u8 = 3;
const PARK_AND_RIDE: u8 = 5;
const PARK_AND_RIDE_BACK: u8 = 6;
const BICYCLE: u8 = 7;
const RAIL_OR_DRIVE: u8 = 20;
const BIKE_TO_RAIL: u8 = 21;

/// The purposes of activities.
const HOME: u8 = 0;
const WORK: u8 = 1;
const SHOP: u8 = 2;

const MIDNIGHT: u32 = 86_400;

/// How some go to work and come back.
struct Habit {
    out: u8,
    back: u8,
    percent: usize,
    /// From how many blocks away at most.
    reach: f64,
}

const HABITS: [Habit; 7] = [
    Habit { out: DRIVE, back: DRIVE, percent: 42, reach: 40.0 },
    Habit { out: TRANSIT, back: TRANSIT, percent: 18, reach: 24.0 },
    Habit { out: WALK, back: WALK, percent: 10, reach: 2.5 },
    Habit { out: BICYCLE, back: BICYCLE, percent: 10, reach: 9.0 },
    Habit { out: PARK_AND_RIDE, back: PARK_AND_RIDE_BACK, percent: 8, reach: 40.0 },
    Habit { out: RAIL_OR_DRIVE, back: RAIL_OR_DRIVE, percent: 6, reach: 40.0 },
    Habit { out: BIKE_TO_RAIL, back: BIKE_TO_RAIL, percent: 6, reach: 16.0 },
];

/// Times are in seconds.
struct DemoActivity {
    purpose: u8,
    start: u32,
    end: u32,
    mode: u8,
    place: Block,
}

pub fn tables(town: &Town, households: u64) -> [DemoFile; 2] {
    let mut activities =
        DemoFile::table("Activity.txt", "HHOLD PERSON ACTIVITY PURPOSE START END MODE VEHICLE LOCATION");
    let mut vehicles = DemoFile::table("Vehicle.txt", "VEHICLE HHOLD LOCATION TYPE");
    let habits: Vec<&Habit> = HABITS.iter().flat_map(|habit| std::iter::repeat_n(habit, habit.percent)).collect();
    for household in 1..=households {
        let mut dice = Dice::new(household);
        let habit = dice.pick(&habits);
        let day = day(town, habit, &mut dice);
        let has_car = [DRIVE, PARK_AND_RIDE, RAIL_OR_DRIVE].contains(&habit.out);
        let vehicle = if has_car { household } else { 0 };
        if has_car {
            vehicles.row(&[&vehicle, &household, &town.id(day[0].place), &1]);
        }
        for (DemoActivity { purpose, start, end, mode, place }, number) in day.into_iter().zip(1..) {
            let [start, end] = [start, end].map(Time::from_seconds);
            activities.row(&[&household, &1, &number, &purpose, &start, &end, &mode, &vehicle, &town.id(place)]);
        }
    }
    [activities, vehicles]
}

fn day(town: &Town, habit: &Habit, dice: &mut Dice) -> Vec<DemoActivity> {
    let size = town.blocks as f64;
    let centre = Corner { x: town.centre(), y: town.centre() };
    let works_downtown = [PARK_AND_RIDE, RAIL_OR_DRIVE].contains(&habit.out);
    let work = block_near(town, centre, size * if works_downtown { 0.2 } else { 0.75 }, dice, |_| true);
    let commute = |home: Block| (home.corner.x - work.corner.x).abs() + (home.corner.y - work.corner.y).abs();
    let least_commute = (habit.reach.min(size) / 3.0) as i64;
    let home = block_near(town, work.corner, habit.reach, dice, |home| commute(home) > least_commute);
    let leave = time_near(7.6, 1.3, dice);
    let finish = time_near(17.0, 1.6, dice);
    let go_out = time_near(20.6, 2.0, dice);

    let mut day = vec![
        DemoActivity { purpose: HOME, start: 0, end: leave, mode: WALK, place: home },
        DemoActivity { purpose: WORK, start: leave + 2700, end: finish, mode: habit.out, place: work },
        DemoActivity { purpose: HOME, start: finish + 2700, end: MIDNIGHT, mode: habit.back, place: home },
    ];
    if dice.unit() < 0.25 && go_out > finish + 3600 {
        let shop = block_near(town, home.corner, 4.0, dice, |shop| town.id(shop) != town.id(home));
        let mode = if habit.out == DRIVE { DRIVE } else { TRANSIT };
        let back = go_out + 6000;
        day[2].end = go_out;
        day.push(DemoActivity { purpose: SHOP, start: go_out + 1200, end: go_out + 4800, mode, place: shop });
        day.push(DemoActivity { purpose: HOME, start: back, end: back.max(MIDNIGHT), mode, place: home });
    }
    day
}

/// In seconds, on a whole minute, and more likely near the hour.
fn time_near(hour: f64, spread: f64, dice: &mut Dice) -> u32 {
    let bell = dice.unit() + dice.unit() + dice.unit() - 1.5;
    60 * (60.0 * (hour + spread * bell)) as u32
}

/// A block that `suits`, within `reach` blocks of a corner each way, and more likely near it.
fn block_near(town: &Town, near: Corner, reach: f64, dice: &mut Dice, suits: impl Fn(Block) -> bool) -> Block {
    loop {
        let mut offset = || ((dice.unit() - dice.unit()) * reach).round() as i64;
        let corner = Corner { x: near.x + offset(), y: near.y + offset() };
        let block = Block { corner, northward: dice.unit() < 0.5 };
        if town.has(block) && suits(block) {
            return block;
        }
    }
}
