//! From a link as it is listed to the network's: who may use it, how fast and for what toll, at each time of day.

use super::capacities::{Lanes, LinkCapacities};
use super::links::{LinkState, ListedLink};
use super::periods::{in_force, spans};
use super::units::Units;
use super::uses::Uses;
use crate::base::{Duration, Window};
use crate::formats::error::Fault;
use crate::network::{
    Access, Classes, Closure, Description, Layer, Link, LinkId, Period, PostedTime, RoadHours, Rule, Toll,
};

/// In km/h, for a road that has no speed.
pub const ASSUMED_SPEED: f64 = 40.0;

struct Span {
    window: Window,
    uses: Uses,
    time: Duration,
    cents: u32,
}

/// Those in which nothing changes.
fn windows(link: &ListedLink) -> Vec<Window> {
    spans(link.changes.iter().flat_map(|timed| &timed.windows))
}

fn change_in(link: &ListedLink, window: Window) -> LinkState {
    in_force(&link.changes, window).fold(LinkState::default(), LinkState::with)
}

fn spans_of(link: &ListedLink, metres: f64, units: &Units) -> Vec<Span> {
    // Footpaths have no lanes either, so that closes a road only where it has some at other times.
    let counts_lanes = link.changes.iter().any(|timed| timed.change.lanes.is_some());
    let span = |window| {
        let change = change_in(link, window);
        let state = link.usual.with(&change);
        let uses = state.uses.unwrap_or(Uses::ALL);
        let speed =
            state.speed.filter(|speed| *speed > 0.0).map_or(ASSUMED_SPEED / 3.6, |speed| speed * units.speed.size);
        let stated = link.free_flow_minutes.filter(|_| change.speed.is_none());
        Span {
            window,
            uses: if (counts_lanes && state.lanes == Some(0.0)) || state.speed == Some(0.0) {
                uses.without_vehicles()
            } else {
                uses
            },
            time: Duration::at_least(stated.map_or(metres / speed, |minutes| minutes * 60.0)).min(Duration::DAY),
            cents: (state.toll.unwrap_or(0.0) * units.cents_a_toll).round() as u32,
        }
    };
    windows(link).into_iter().map(span).collect()
}

/// `is_road` says whether any vehicle may use it.
pub fn add_capacity(link: &ListedLink, is_road: bool, file: &str, capacities: &mut LinkCapacities) {
    let lanes = |window, LinkState { capacity, lanes, .. }| Lanes { window, capacity, lanes };
    let others = windows(link).into_iter().map(|window| lanes(window, link.usual.with(&change_in(link, window))));
    let blame = || Fault::at(file, link.line, "cars may use it, but it has no `capacity`");
    capacities.add(link.vdf, lanes(Window::ALWAYS, link.usual), others, is_road.then_some(blame));
}

pub fn add_link(listed: &ListedLink, metres: f64, units: &Units, description: &mut Description) {
    let id = LinkId::new(description.streets.links.len());
    let spans = spans_of(listed, metres, units);
    let ever = spans.iter().fold(Uses::default(), |ever, span| ever.and(span.uses));
    let usual = &spans[spans.len() - 1];
    let is_open =
        |layer: Layer, direction| ever.admits(layer) && (direction == 0 || !listed.is_directed || layer == Layer::Walk);
    description.streets.links.push(Link {
        id: listed.id.clone(),
        name: listed.name.clone(),
        ends: listed.ends,
        bearings: None,
        metres,
        access: Layer::ALL
            .map(|layer| [0, 1].map(|direction| if is_open(layer, direction) { Access::Yes } else { Access::No })),
        free_flow: [usual.time; 2],
        classes: ever.classes,
        has_kerb: true,
        is_pushed: [false; 2],
        is_ferry: false,
    });
    for road in id.roads() {
        for layer in [Layer::Walk, Layer::Bicycle].into_iter().filter(|layer| is_open(*layer, road.direction())) {
            let closed = Window::union(spans.iter().filter(|span| !span.uses.admits(layer)).map(|span| span.window));
            description.hours.extend((!closed.is_empty()).then_some(RoadHours {
                road,
                layer,
                closed,
                local_only: Vec::new(),
            }));
        }
        for &Span { window, uses, time, cents } in spans.iter().filter(|_| is_open(Layer::Street, road.direction())) {
            let (barred, classes) = (ever.classes & !uses.classes, Classes::ALL);
            let conditions = &mut description.conditions;
            conditions.closures.extend(
                (barred != Classes::NONE)
                    .then_some(Closure { road, rule: Rule { window, classes: barred, delay: None } }),
            );
            conditions.speeds.extend((time != usual.time).then_some(PostedTime {
                road,
                classes,
                period: Period::constant(window, time),
            }));
            description.tolls.extend((cents > 0).then_some(Toll { road, window, classes, cents }));
        }
    }
}
