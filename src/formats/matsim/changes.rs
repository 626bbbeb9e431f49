//! A time-variant network: the speeds and the capacities that its change events set.

use std::collections::BTreeMap;
use std::path::Path;

use super::network::{LinkIds, Network, link_time};
use super::xml::{Element, XmlFile};
use crate::base::{Time, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::network::{CapacityChange, Classes, Closure, Conditions, LinkId, Period, PostedTime, RoadId, Rule};

#[derive(Clone, Copy)]
enum Change {
    Absolute(f64),
    /// These two work on the value so far.
    Factor(f64),
    Offset(f64),
}

/// By link, for those that change: each value from a moment on, in order. The first is from midnight.
#[derive(Default)]
pub struct Changes(BTreeMap<LinkId, Vec<(Time, f64)>>);

impl Changes {
    /// Of the quantity that an element is `named` for. `usual` is by link.
    pub fn read(path: &Path, named: &str, usual: &[f64], link_ids: &LinkIds, log: &InputLog) -> Result<Changes, Fault> {
        let mut changes = Vec::new();
        XmlFile::open(path, &["networkChangeEvents"])?.for_each(&[], log, |event| {
            let Some(stated) = event.child(named) else { return Ok(()) };
            let (start, change) =
                (event.time("startTime")?.ok_or_else(|| event.fault("has no `startTime`"))?, change(stated)?);
            for link in event.all("link") {
                changes.push((link_ids.required_by(link, "refId")?, start, change));
            }
            Ok(())
        })?;
        changes.sort_by_key(|(_, start, _)| *start);
        let mut by_link = BTreeMap::new();
        for (link, start, change) in changes {
            let values = by_link.entry(link).or_insert_with(|| vec![(Time::ZERO, usual[link.index()])]);
            let (_, value) = values[values.len() - 1];
            values.pop_if(|(since, _)| *since == start);
            values.push(match change {
                Change::Absolute(value) => (start, value),
                Change::Factor(factor) => (start, value * factor),
                Change::Offset(offset) => (start, value + offset),
            });
        }
        Ok(Changes(by_link))
    }

    /// Of flow capacities. `usual` is by link.
    pub fn of_capacities(&self, usual: &[f64]) -> Vec<CapacityChange> {
        let of_link = |(link, values): (&LinkId, &Vec<(Time, f64)>)| {
            let (road, usual) = (RoadId::of(*link, false), usual[link.index()]);
            Vec::from_iter(spans(values).map(|(window, value)| CapacityChange { road, window, share: value / usual }))
        };
        self.0.iter().flat_map(of_link).filter(|change| change.share > 0.0).collect()
    }

    /// Of speeds. A link is closed for as long as it has none.
    pub fn conditions(&self, network: &Network) -> Conditions {
        let mut conditions = Conditions::default();
        for (&speed, link) in network.speeds.iter().zip((0..).map(LinkId::new)) {
            let (road, steady) = (RoadId::of(link, false), [(Time::ZERO, speed)]);
            let speeds = self.0.get(&link).map_or(&steady[..], Vec::as_slice);
            for (window, speed_then) in spans(speeds) {
                let classes = Classes::ALL;
                if speed_then.is_nan() || speed_then <= 0.0 {
                    conditions.closures.push(Closure { road, rule: Rule { window, classes, delay: None } });
                } else if speed_then != speed {
                    let period = Period::constant(window, link_time(network.streets.link(road).metres, speed_then));
                    conditions.speeds.push(PostedTime { road, classes, period });
                }
            }
        }
        conditions
    }
}

fn spans(values: &[(Time, f64)]) -> impl Iterator<Item = (Window, f64)> {
    let ends = values.iter().skip(1).map(|(start, _)| *start).chain([Time::NEVER]);
    values.iter().zip(ends).map(|(&(start, value), end)| (Window { start, end }, value))
}

fn change(stated: Element<'_>) -> Result<Change, Fault> {
    match stated.require("type")? {
        "absolute" => stated.number("value", 0.0..=f64::INFINITY).map(Change::Absolute),
        "scaleFactor" => stated.number("value", 0.0..=1e9).map(Change::Factor),
        "offset" => stated.number("value", -1e9..=1e9).map(Change::Offset),
        _ => Err(stated.expected("type", "absolute, scaleFactor or offset")),
    }
}
