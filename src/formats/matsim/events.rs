//! The link times of a simulation, from its events.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::modes::CAR;
use super::network::LinkIds;
use super::xml::{Element, XmlFile};
use crate::base::{Duration, Rows, Time, Window};
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::network::{LinkId, Period, Streets};

#[derive(Clone, Copy, Default)]
struct Vehicle {
    /// Among those that are counted.
    mode: Option<usize>,
    entered: Option<(LinkId, f64)>,
}

#[derive(Clone, Copy)]
struct Bin {
    number: u32,
    vehicles: u32,
    seconds: f64,
}

struct Counter<'a> {
    streets: &'a Streets,
    links: &'a LinkIds,
    modes: &'a [&'a str],
    bin: Duration,
    /// Those in traffic.
    vehicles: FxHashMap<Box<str>, Vehicle>,
    /// By mode, then by link, in order.
    bins: Vec<Vec<Vec<Bin>>>,
}

/// For each of the network `modes`, the times of its vehicles by road, in bins of their entry.
pub fn read(
    path: &Path,
    streets: &Streets,
    links: &LinkIds,
    modes: &[&str],
    bin: Duration,
    log: &InputLog,
) -> Result<Vec<Rows<Period>>, Fault> {
    let bins = vec![vec![Vec::new(); streets.links.len()]; modes.len()];
    let mut counter = Counter { streets, links, modes, bin, vehicles: FxHashMap::default(), bins };
    XmlFile::open(path, &["events"])?.for_each(&[], log, |event| counter.add(event))?;
    if counter.bins.iter().flatten().all(Vec::is_empty) {
        let cause = "no vehicle of a mode that is routed passes a whole link in it, so all are at free flow";
        log.warn(Fault::in_file(&path.display().to_string(), cause));
    }
    Ok(counter.bins.iter().map(|by_link| counter.delays(by_link)).collect())
}

impl Counter<'_> {
    fn mode(&self, name: &str) -> Option<usize> {
        self.modes.iter().position(|mode| *mode == name)
    }

    fn add(&mut self, event: Element<'_>) -> Result<(), Fault> {
        // Old files name the driver.
        let (Some(kind), Some(id)) = (event.get("type"), event.get("vehicle").or(event.get("person"))) else {
            return Ok(());
        };
        let passage = || {
            let link = self.links.required_by(event, "link")?;
            Ok((link, event.number("time", 0.0..=Time::MAX_INPUT_SECONDS.into())?))
        };
        match kind {
            "vehicle enters traffic" | "wait2link" => {
                let mode = self.mode(event.get("networkMode").unwrap_or(CAR));
                self.vehicles.insert(id.into(), Vehicle { mode, entered: None });
            }
            "entered link" => {
                let (entered, mode) = (Some(passage()?), self.mode(CAR));
                match self.vehicles.get_mut(id) {
                    Some(vehicle) => vehicle.entered = entered,
                    None => _ = self.vehicles.insert(id.into(), Vehicle { mode, entered }),
                }
            }
            "left link" => {
                let (link, left) = passage()?;
                if let Some(Vehicle { mode: Some(mode), entered: Some((known, entered)) }) = self.forget(id)
                    && known == link
                {
                    if left < entered {
                        return Err(event.fault("leaves its link before it enters; the events must be in time order"));
                    }
                    self.count(mode, link, entered, left - entered);
                }
            }
            "VehicleArrivesAtFacility" => _ = self.forget(id),
            "vehicle leaves traffic" | "vehicle aborts" => _ = self.vehicles.remove(id),
            _ => {}
        }
        Ok(())
    }

    /// Gives a vehicle as it was before its entry to a link was forgotten.
    fn forget(&mut self, id: &str) -> Option<Vehicle> {
        self.vehicles.get_mut(id).map(|vehicle| Vehicle { entered: vehicle.entered.take(), ..*vehicle })
    }

    fn count(&mut self, mode: usize, link: LinkId, entered: f64, seconds: f64) {
        let (bins, number) = (&mut self.bins[mode][link.index()], (entered / self.bin.fractional_seconds()) as u32);
        let index = bins.binary_search_by_key(&number, |bin| bin.number).unwrap_or_else(|index| {
            bins.insert(index, Bin { number, vehicles: 0, seconds: 0.0 });
            index
        });
        bins[index].vehicles += 1;
        bins[index].seconds += seconds;
    }

    /// A bin's time is its mean, but no less than that of the bin before, less a bin's length.
    fn delays(&self, by_link: &[Vec<Bin>]) -> Rows<Period> {
        let mut delays = Rows::default();
        for (bins, link) in by_link.iter().zip(&self.streets.links) {
            let (mut bins, mut number, mut carried) = (bins.iter().peekable(), 0, Duration::ZERO);
            while let Some(next) =
                if carried > link.free_flow[0] { Some(number) } else { bins.peek().map(|bin| bin.number) }
            {
                let mean = bins.next_if(|bin| bin.number == next).map(|bin| bin.seconds / f64::from(bin.vehicles));
                let floor = if next == number { carried } else { Duration::ZERO };
                let time = Duration::from_fractional_seconds(mean.unwrap_or(0.0)).max(floor);
                let start = Time::from_ticks(next.saturating_mul(self.bin.ticks()));
                delays.push(Period::constant(Window { start, end: start + self.bin }, time));
                (number, carried) = (next + 1, time - self.bin);
            }
            delays.end_row();
            // No link runs backwards.
            delays.end_row();
        }
        delays
    }
}
