//! A corridor with a bottleneck, and what assignments wrote.

use std::collections::BTreeMap;

use super::corridor::corridor;
use super::{Folder, cells};

/// Link 2 carries 10 cars a quarter of an hour, and each car makes it 10 s slower than its 100. No other link slows,
/// and the bypass takes 100 s more than free flow. Household `n` has vehicle `n`, in lot 1.
pub fn bottleneck() -> Folder {
    let folder = corridor();
    let capacity = |line: &str| match line.split(' ').next() {
        Some("LINK") => format!("{line} CAP_AB CAP_BA\n"),
        Some("2") => format!("{line} 40 40\n"),
        _ => format!("{line} 1e9 1e9\n"),
    };
    folder
        .write("link.txt", folder.read("link.txt").lines().map(capacity).collect::<String>())
        .write("vehicle.txt", format!("VEHICLE HHOLD LOCATION TYPE\n{}", for_each(100, |n| format!("{n} {n} 1 1"))))
        .append("v4.ctl", "EQUATION_PARAMETERS_1 BPR, 1, 1, 1\nLIMIT_PARKING_ACCESS YES\n");
    folder
}

/// The same with a bypass that is too long to take.
pub fn only_road() -> Folder {
    let folder = bottleneck();
    folder.edit("link.txt", "1500", "9000");
    folder
}

/// Lines, for the numbers from 1.
pub fn for_each(count: u32, lines: impl Fn(u32) -> String) -> String {
    (1..=count).map(|n| lines(n) + "\n").collect()
}

impl Folder {
    /// So many drive from location 1 to location 5 at 8:00.
    pub fn write_commuters(&self, count: u32) -> &Folder {
        self.write_trips(&for_each(count, |n| format!("{n} 1 1 2 {n} 28800 1 5")))
    }

    /// The named cells of one link's rows in `out/links.csv`.
    pub fn link_rows(&self, link: &str, columns: &str) -> Vec<String> {
        cells(&Vec::from_iter(self.rows("out/links.csv").into_iter().filter(|row| row["link"] == link)), columns)
    }

    pub fn gaps(&self, run: &str) -> Vec<f64> {
        self.rows(&format!("{run}/iterations.csv")).iter().map(|row| row["gap"].parse().unwrap()).collect()
    }

    /// Checks the last gap of the assignment in `out` against the costs that `modec route` finds with these arguments.
    #[track_caller]
    pub fn assert_gap_is_true(&self, arguments: &str) {
        self.ok(&format!("route {arguments} --out best"));
        let [held, best] = ["out", "best"].map(|run| {
            let mut by_household = BTreeMap::<String, f64>::new();
            for row in self.rows(&format!("{run}/trips.csv")) {
                *by_household.entry(row["household"].clone()).or_default() +=
                    row["generalised_cost"].parse().unwrap_or(0.0);
            }
            Vec::from_iter(by_household.into_values())
        });
        let cheapest: f64 = held.iter().zip(&best).map(|(held, best)| held.min(*best)).sum();
        let (found, said) = (held.iter().sum::<f64>() / cheapest - 1.0, *self.gaps("out").last().unwrap());
        // The table has costs in tenths of a second.
        let rounding = 0.1 * self.rows("out/trips.csv").len() as f64 / cheapest;
        assert!((found - said).abs() <= rounding * (1.0 + said), "the gap is {found}, and not {said}");
    }

    /// As [`Folder::results`], without the seconds that iterations took.
    pub fn assigned(&self, run: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = self.results(run);
        let iterations = cells(&self.rows(&format!("{run}/iterations.csv")), "iteration gap rerouted");
        files.insert("iterations.csv".to_owned(), iterations.join("\n").into_bytes());
        files.remove("assignment.state").unwrap();
        files
    }
}
