//! The demo town's routes and their schedule.

use super::table::DemoFile;
use super::town::{AVENUE_EVERY, Street, Town};

/// Times are in seconds.
struct Service {
    mode: &'static str,
    per_block: i64,
    headway: i64,
    last_start: i64,
}

const FIRST_START: i64 = 5 * 3600;
const RAIL: Service = Service { mode: "RAPIDRAIL", per_block: 30, headway: 360, last_start: 85_200 };
const BUS: Service = Service { mode: "BUS", per_block: 75, headway: 720, last_start: 79_200 };

/// It is two routes, one each way.
struct DemoLine {
    name: String,
    service: &'static Service,
    street: Street,
    /// How many blocks along its street each stop is.
    calls: Vec<i64>,
}

fn lines(town: &Town) -> Vec<DemoLine> {
    let mut lines = Vec::new();
    for (name, northward) in [("Red", false), ("Blue", true)] {
        let calls = (0..town.blocks).filter(|along| town.is_station(*along)).collect();
        lines.push(DemoLine {
            name: name.to_owned(),
            service: &RAIL,
            street: Street { northward, number: town.centre() },
            calls,
        });
    }
    let avenues = (0..=town.blocks).step_by(AVENUE_EVERY as usize);
    let avenues = avenues.flat_map(|number| [false, true].map(|northward| Street { northward, number }));
    for (street, number) in avenues.zip(1..) {
        lines.push(DemoLine { name: format!("{number}"), service: &BUS, street, calls: (0..town.blocks).collect() });
    }
    lines
}

pub fn tables(town: &Town) -> [DemoFile; 2] {
    let mut routes = DemoFile::table("network/Route.txt", "ROUTE NSTOPS MODE NAME\nSTOP ZONE");
    let mut schedule = DemoFile::table("network/Schedule.txt", "ROUTE TIME STOP");
    for (DemoLine { name, service, street, mut calls }, index) in lines(town).into_iter().zip(0..) {
        for route in [2 * index + 1, 2 * index + 2] {
            routes.row(&[&route, &calls.len(), &service.mode, &name]);
            for &along in &calls {
                routes.row(&[&town.id(street.block(along)), &0]);
            }
            // The routes do not all start on the hour.
            let first = FIRST_START + route * 97 % service.headway;
            for start in (first..=service.last_start).step_by(service.headway as usize) {
                for &along in &calls {
                    let time = start + (along - calls[0]).abs() * service.per_block;
                    schedule.row(&[&route, &time, &town.id(street.block(along))]);
                }
            }
            calls.reverse();
        }
    }
    [routes, schedule]
}
