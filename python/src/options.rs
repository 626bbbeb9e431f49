//! From a dictionary of arguments to the library's options. A missing key, or `None`, leaves the default.

use std::path::PathBuf;

use modec::{
    AssignOptions, BatchOptions, DemandOptions, Format, Method, Mode, PathOptions, SkimOptions, Sources, TableFile,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::InputError;
use crate::language::Language;

#[derive(FromPyObject)]
pub struct Options<'py>(Bound<'py, PyDict>);

#[derive(FromPyObject)]
enum Table<'py> {
    /// Its name, and its bytes as Parquet.
    InMemory(String, Bound<'py, pyo3::types::PyBytes>),
    File(PathBuf),
}

#[derive(FromPyObject)]
enum ModeArgument<'py> {
    Text(String),
    Compiled(Bound<'py, Language>),
}

impl From<ModeArgument<'_>> for Mode {
    fn from(mode: ModeArgument<'_>) -> Mode {
        match mode {
            ModeArgument::Text(text) => Mode::Text(text),
            ModeArgument::Compiled(language) => Mode::from(&language.get().0),
        }
    }
}

/// The meaning of one of some words.
pub fn choose<T: Copy>(argument: &str, word: &str, words: &[(&str, T)]) -> PyResult<T> {
    words.iter().find(|(known, _)| *known == word).map(|(_, meaning)| *meaning).ok_or_else(|| {
        let known: Vec<&str> = words.iter().map(|(known, _)| *known).collect();
        InputError::new_err(format!("error: {argument}: expected one of {}, found {word:?}", known.join(", ")))
    })
}

pub fn format(word: &str) -> PyResult<Format> {
    choose("format", word, &[("csv", Format::Csv), ("parquet", Format::Parquet)])
}

impl<'py> Options<'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(key)?.filter(|value| !value.is_none()) else { return Ok(None) };
        value.extract().map(Some).map_err(|error| {
            let (error, py): (PyErr, _) = (Into::into(error), self.0.py());
            match error.is_instance_of::<PyTypeError>(py) {
                true => PyTypeError::new_err(format!("{key}: {}", error.value(py))),
                false => InputError::new_err(format!("error: {key}: {}", error.value(py))),
            }
        })
    }

    pub fn require<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<T> {
        self.get(key)?.ok_or_else(|| PyTypeError::new_err(format!("{key} is required")))
    }

    fn or_default<T: FromPyObjectOwned<'py> + Default>(&self, key: &str) -> PyResult<T> {
        self.get(key).map(Option::unwrap_or_default)
    }

    fn table(&self, key: &str) -> PyResult<Option<TableFile>> {
        Ok(self.get(key)?.map(|table| match table {
            Table::InMemory(name, bytes) => TableFile::in_memory(&name, bytes.as_bytes().to_vec()),
            Table::File(path) => path.into(),
        }))
    }

    fn method(&self) -> PyResult<Method> {
        let methods = [("auto", Method::Auto), ("table", Method::Table), ("reference", Method::Reference)];
        choose("search", &self.require::<String>("search")?, &methods)
    }

    pub fn sources(&self) -> PyResult<Sources> {
        let mut sources = Sources::default();
        sources.control = self.get("control")?;
        sources.matsim = self.get("matsim")?;
        sources.gmns = self.get("gmns")?;
        sources.tntp = self.get("tntp")?;
        sources.arcs = self.get("arcs")?;
        sources.osm = self.get("osm")?;
        sources.gtfs = self.or_default("gtfs")?;
        sources.date = self.get("date")?;
        sources.modes = self.get("modes")?;
        sources.set = self.or_default("set")?;
        sources.events = self.get("events")?;
        sources.delays = self.table("delays")?;
        sources.speeds = self.table("speeds")?;
        sources.park_and_ride = self.table("park_and_ride")?;
        sources.through_centroids = self.or_default("through_centroids")?;
        sources.walk_speed = self.get("walk_speed")?;
        sources.bicycle_speed = self.get("bicycle_speed")?;
        sources.max_snap = self.get("max_snap")?;
        sources.max_transfer_walk = self.get("max_transfer_walk")?;
        sources.signal_delay = self.get("signal_delay")?;
        sources.toll_weight = self.get("toll_weight")?;
        sources.distance_weight = self.get("distance_weight")?;
        Ok(sources)
    }

    pub fn demand(&self) -> PyResult<DemandOptions> {
        let mut demand = DemandOptions::default();
        demand.activities = self.table("activities")?;
        demand.trips = self.table("trips")?;
        demand.points = self.table("points")?;
        demand.time_unit = self.get("time_unit")?;
        demand.demand = self.table("demand")?;
        demand.from_time = self.get("from_time")?;
        demand.to_time = self.get("to_time")?;
        demand.seed = self.get("seed")?;
        Ok(demand)
    }

    pub fn path(&self) -> PyResult<PathOptions> {
        let [from, to] = [self.require::<String>("origin")?, self.require("destination")?];
        let mut path = PathOptions::new(&from, &to, self.require::<ModeArgument<'_>>("mode")?);
        path.depart = self.get("depart")?;
        path.arrive = self.get("arrive")?;
        path.deadline = self.get("deadline")?;
        path.car = self.get("car")?;
        path.method = self.method()?;
        Ok(path)
    }

    pub fn batch(&self) -> PyResult<BatchOptions> {
        let mut batch = BatchOptions::new(self.require::<PathBuf>("out")?);
        batch.demand = self.demand()?;
        batch.modes = self.get("modes")?;
        batch.format = format(&self.require::<String>("format")?)?;
        batch.geojson = self.or_default("geometry")?;
        batch.crs = self.get("crs")?;
        batch.shard = self.get("shard")?;
        batch.threads = self.get("threads")?;
        batch.method = self.method()?;
        Ok(batch)
    }

    pub fn assignment(&self) -> PyResult<AssignOptions> {
        let mut assignment = AssignOptions::default();
        assignment.gap = self.get("gap")?;
        assignment.iterations = self.get("iterations")?;
        assignment.scale = self.get("scale")?;
        assignment.period = self.get("period")?;
        assignment.equation = self.get("equation")?;
        assignment.resume = self.or_default("resume")?;
        Ok(assignment)
    }

    pub fn skim(&self) -> PyResult<SkimOptions> {
        let modes: Vec<(Option<String>, ModeArgument<'_>)> = self.require("modes")?;
        let mut skim = SkimOptions::new(self.require::<PathBuf>("out")?);
        skim.zones = self.table("zones")?;
        skim.modes = modes.into_iter().map(|(name, mode)| (name, mode.into())).collect();
        skim.depart = self.require("depart")?;
        skim.window = self.get("window")?;
        skim.percentile = self.get("percentile")?;
        skim.missing = self.get("missing")?;
        skim.reach = self.or_default("reach")?;
        skim.shard = self.get("shard")?;
        skim.threads = self.get("threads")?;
        skim.method = self.method()?;
        Ok(skim)
    }
}
