//! Bounds that start at the car's link.

use crate::search::bounds::{Interval, Metric, Potential, PotentialScratch, as_cost};
use crate::search::cch::{Direction, VertexDistance};
use crate::search::costs::Cost;
use crate::search::setup::Context;

/// The least value of a potential at the ends of the car's link, and so on any drive that leaves the link.
pub fn least_from_car(context: Context<'_>, potential: &mut Potential<'_>) -> Option<Cost> {
    let overlay = &context.preprocessing.bounds.overlay;
    let roads =
        context.query.view.edges(context.query.car?).filter(|(_, edge)| context.graph().road_at(edge.to).is_some());
    as_cost(roads.filter_map(|(_, edge)| overlay.vertex(edge.to)).map(|vertex| potential.at_vertex(vertex)).min()?)
}

/// The distances by a metric of roads alone from the ends of the car's link, at any time of day.
pub fn from_car<'a>(context: Context<'a>, metric: &'a Metric, scratch: &'a mut PotentialScratch) -> Potential<'a> {
    let view = context.query.view;
    let overlay = &context.preprocessing.bounds.overlay;
    let drives = context.query.car.into_iter().flat_map(|car| view.edges(car)).filter(|(_, edge)| edge.is_drive());
    let ends = drives.filter_map(|(_, edge)| edge.part()).flat_map(|part| view.graph.streets.link(part.road).ends);
    let seeds = ends.map(|end| VertexDistance { vertex: overlay.junction(end), distance: 0 });
    Potential::of_seeds(context.potential_source(metric, Interval::ALWAYS), Direction::Forward, seeds, scratch)
}
