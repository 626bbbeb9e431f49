//! The names of a run's own files.

pub const RECORD: &str = "run.json";
pub const TRIPS: &str = "trips.csv";
pub const LEGS: &str = "legs.csv";
pub const LOADS: &str = "loads.csv";
pub const TRACKS: &str = "tracks.jsonl";
pub const ROUTES: &str = "routes.geojson";
pub const REPORT: &str = "report.html";
pub const INDEX: &str = "shard.index";
pub const LINKS: &str = "links.csv";
pub const PATHS: &str = "paths.csv";
pub const ITERATIONS: &str = "iterations.csv";
pub const CHECKPOINT: &str = "assignment.state";
