//! modec as its users meet it: files in, the command or the library, files out.

mod chapter;
mod charges;
mod compile;
mod diaries;
mod gtfs;
mod households;
mod keys;
mod layers;
mod library;
mod manual;
mod osm;
mod pbf;
mod preferences;
mod released;
mod report;
mod rerouting;
mod router;
mod router_rules;
mod runs;
mod selection;
mod shared_data;
mod support;
mod tables;
mod untidy;
