//! A time-variant network: the speeds that its change events set.

use std::collections::BTreeMap;
use std::path::Path;

use super::network::{Network, link_time};
use super::xml::{Element, XmlFile};
use crate::base::{Time, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::network::{Classes, Closure, Conditions, LinkId, Period, PostedTime, RoadId, Rule};

#[derive(Clone, Copy)]
enum Change {
    Absolute(f64),
    /// These two work on the speed so far.
    Factor(f64),
    Offset(f64),
}

/// By link, for those that change: each speed from a moment on, in order. The first is from midnight.
#[derive(Default)]
pub struct SpeedChanges(BTreeMap<LinkId, Vec<(Time, f64)>>);

impl SpeedChanges {
    pub fn read(path: &Path, network: &Network, log: &InputLog) -> Result<SpeedChanges, Fault> {
        let mut changes = Vec::new();
        XmlFile::open(path, &["networkChangeEvents"])?.for_each(&[], log, |event| {
            let Some(speed) = event.child("freespeed") else { return Ok(()) };
            let (start, change) =
                (event.time("startTime")?.ok_or_else(|| event.fault("has no `startTime`"))?, change(speed)?);
            for link in event.all("link") {
                changes.push((network.link_ids.required_by(link, "refId")?, start, change));
            }
            Ok(())
        })?;
        changes.sort_by_key(|(_, start, _)| *start);
        let mut by_link = BTreeMap::new();
        for (link, start, change) in changes {
            let speeds = by_link.entry(link).or_insert_with(|| vec![(Time::ZERO, network.speeds[link.index()])]);
            let (_, speed) = speeds[speeds.len() - 1];
            speeds.pop_if(|(since, _)| *since == start);
            speeds.push(match change {
                Change::Absolute(speed) => (start, speed),
                Change::Factor(factor) => (start, speed * factor),
                Change::Offset(offset) => (start, speed + offset),
            });
        }
        Ok(SpeedChanges(by_link))
    }

    /// A link is closed for as long as it has no speed.
    pub fn conditions(&self, network: &Network) -> Conditions {
        let mut conditions = Conditions::default();
        for (&speed, link) in network.speeds.iter().zip((0..).map(LinkId::new)) {
            let (road, steady) = (RoadId::of(link, false), [(Time::ZERO, speed)]);
            let speeds = self.0.get(&link).map_or(&steady[..], Vec::as_slice);
            let ends = speeds.iter().skip(1).map(|(start, _)| *start).chain([Time::NEVER]);
            for (&(start, speed_then), end) in speeds.iter().zip(ends) {
                let (window, classes) = (Window { start, end }, Classes::ALL);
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

fn change(speed: Element<'_>) -> Result<Change, Fault> {
    match speed.require("type")? {
        "absolute" => speed.number("value", 0.0..=f64::INFINITY).map(Change::Absolute),
        "scaleFactor" => speed.number("value", 0.0..=1e9).map(Change::Factor),
        "offset" => speed.number("value", -1e9..=1e9).map(Change::Offset),
        _ => Err(speed.expected("type", "absolute, scaleFactor or offset")),
    }
}
