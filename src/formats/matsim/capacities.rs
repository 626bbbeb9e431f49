//! The links' flow capacities. Only an assignment needs them, so only it hears of their faults.

use super::config::Config;
use super::xml::Element;
use crate::base::Time;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::skipped::Unread;

#[derive(Default)]
pub struct FlowCapacities {
    /// By link: vehicles in the `capperiod`.
    stated: Vec<f64>,
    period: Option<Time>,
    faults: Vec<Fault>,
    missing: Unread,
}

impl FlowCapacities {
    pub fn read_period(&mut self, links: Element<'_>) {
        match links.time("capperiod") {
            Ok(Some(Time::ZERO)) => self.faults.push(links.expected("capperiod", "a time above 0")),
            Ok(period) => self.period = period,
            Err(fault) => self.faults.push(fault),
        }
    }

    pub fn add(&mut self, link: Element<'_>, is_road: bool) {
        let stated = link.get("capacity").map(|_| link.number("capacity", 0.0..=f64::INFINITY)).transpose();
        let stated = stated.map_err(|fault| self.faults.push(fault)).unwrap_or(Some(f64::INFINITY));
        let stated = stated.filter(|capacity| *capacity > 0.0);
        if stated.is_none() && is_road {
            self.missing.add(link.fault("has no `capacity` above 0"));
        }
        self.stated.push(stated.unwrap_or(f64::INFINITY));
    }

    /// By link, in vehicles a second. It reports their faults.
    pub fn finish(self, log: &InputLog) -> Vec<f64> {
        self.faults.into_iter().for_each(|fault| log.report(fault));
        self.missing.warn(log, "there is never a delay");
        let seconds = self.period.map_or(3600.0, Time::fractional_seconds);
        self.stated.into_iter().map(|vehicles| vehicles / seconds).collect()
    }
}

/// The vehicles that a plan stands for, where the simulation's capacities are scaled down to a sample.
pub fn scale(config: &Config) -> Result<f64, Fault> {
    let module = config.module("controler").text("mobsim").or(config.module("controller").text("mobsim"));
    let module = config.module(if module == Some("hermes") { "hermes" } else { "qsim" });
    Ok(module.number("flowCapacityFactor", 1e-6..=1e12)?.map_or(1.0, f64::recip))
}
