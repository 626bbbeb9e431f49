//! The demo town's households.

use super::town::{Block, Table, Town};
use crate::base::{Draw, Time};
use crate::formats::output::Put;

/// How one goes to work and comes back, how often in a hundred, and from how many blocks away at most.
const HABITS: [([i64; 2], u32, f64); 7] = [
    ([2, 2], 42, 40.0),
    ([3, 3], 18, 24.0),
    ([1, 1], 10, 2.5),
    ([7, 7], 10, 9.0),
    ([5, 6], 8, 40.0),
    ([20, 20], 6, 40.0),
    ([21, 21], 6, 16.0),
];

pub fn tables(town: &Town, households: i64) -> [Table; 2] {
    let mut activities = b"HHOLD\tPERSON\tACTIVITY\tPURPOSE\tSTART\tEND\tMODE\tVEHICLE\tLOCATION\n".to_vec();
    let mut vehicles = b"VEHICLE\tHHOLD\tLOCATION\tTYPE\n".to_vec();
    let habits: Vec<_> =
        HABITS.iter().flat_map(|(modes, share, reach)| (0..*share).map(move |_| (*modes, *reach))).collect();
    for household in 1..=households {
        let mut draw = Draw::from_seed(household as u64);
        let mut unit = || {
            draw = draw.with(1);
            draw.unit()
        };
        let ([out, back], reach) = habits[(unit() * habits.len() as f64) as usize];
        let (centre, size) = ((town.centre(), town.centre()), town.blocks as f64);
        let work = near(town, centre, size * if out == 5 || out == 20 { 0.2 } else { 0.75 }, &mut unit, |_| true);
        let is_far_enough = |home: Block| {
            (home.corner.0 - work.corner.0).abs() + (home.corner.1 - work.corner.1).abs()
                > (reach.min(size) / 3.0) as i64
        };
        let home = near(town, work.corner, reach, &mut unit, is_far_enough);
        let mut around =
            |hour: f64, spread: f64| 60 * (60.0 * (hour + spread * (unit() + unit() + unit() - 1.5))) as u32;
        let (leave, finish, errand) = (around(7.6, 1.3), around(17.0, 1.6), around(20.6, 2.0));
        let mut day =
            vec![(0, 0, leave, 1, home), (1, leave + 2700, finish, out, work), (0, finish + 2700, 86_400, back, home)];
        if unit() < 0.25 && errand > finish + 3600 {
            let (shop, mode) = (
                near(town, home.corner, 4.0, &mut unit, |shop| town.id(shop) != town.id(home)),
                if out == 2 { 2 } else { 3 },
            );
            day[2].2 = errand;
            day.extend([
                (2, errand + 1200, errand + 4800, mode, shop),
                (0, errand + 6000, 86_400.max(errand + 6000), mode, home),
            ]);
        }
        let vehicle = if [2, 5, 20].contains(&out) { household } else { 0 };
        if vehicle > 0 {
            vehicles.line("\t", &[vehicle, household, town.id(home), 1]);
        }
        for ((purpose, start, end, mode, place), number) in day.into_iter().zip(1..) {
            let [start, end] = [start, end].map(Time::from_seconds);
            activities.format(format_args!(
                "{household}\t1\t{number}\t{purpose}\t{start}\t{end}\t{mode}\t{vehicle}\t{}\n",
                town.id(place)
            ));
        }
    }
    [("Activity.txt", activities), ("Vehicle.txt", vehicles)]
}

/// A block that `suits`, within `reach` blocks of a corner each way, and more likely near it.
fn near(
    town: &Town,
    (x, y): (i64, i64),
    reach: f64,
    unit: &mut impl FnMut() -> f64,
    suits: impl Fn(Block) -> bool,
) -> Block {
    loop {
        let mut offset = || ((unit() - unit()) * reach).round() as i64;
        let block = Block { corner: (x + offset(), y + offset()), northward: unit() < 0.5 };
        if town.has(block) && suits(block) {
            return block;
        }
    }
}
