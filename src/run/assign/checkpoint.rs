//! `assignment.state`: the last whole iteration, to go on from.
//!
//! It is a line of text, a hash, and then postcard. Its routes are the graph's own numbers, so it serves only the
//! release that wrote it. The run folder is whole without it.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::formats::{Error, Fault};
use crate::network::Graph;
use crate::run::batch::OpenRun;
use crate::run::folder::{Input, Iteration, names, write_file};
use crate::run::merge::different_input;

const TITLE: &str = concat!("modec ", env!("CARGO_PKG_VERSION"), " assignment state 1\n");

/// What must be the same for an assignment to go on.
#[derive(Clone, Serialize, Deserialize)]
pub struct Identity {
    inputs: Vec<Input>,
    settings: BTreeMap<String, String>,
    seed: u64,
    /// A hash of its edges.
    graph: u64,
}

impl Identity {
    pub fn new(run: &OpenRun, seed: u64, graph: &Graph) -> Identity {
        let mut hash = Xxh3::new();
        graph.edges.items().iter().for_each(|edge| hash.update(&(edge.to.index() as u32).to_le_bytes()));
        Identity { inputs: run.inputs.clone(), settings: run.settings.clone(), seed, graph: hash.digest() }
    }

    fn difference(&self, other: &Identity) -> Option<String> {
        different_input([&self.inputs, &other.inputs], [&self.settings, &other.settings])
            .or((self.seed != other.seed).then(|| "the seed".to_owned()))
            .or((self.graph != other.graph).then(|| "the graph".to_owned()))
    }
}

pub struct Checkpoint<State> {
    pub iterations: Vec<Iteration>,
    pub state: State,
}

impl<State: Serialize + DeserializeOwned> Checkpoint<State> {
    pub fn write(&self, folder: &Path, identity: &Identity) -> Result<(), Error> {
        let body = postcard::to_allocvec(&(identity, &self.iterations, &self.state)).map_err(Error::new)?;
        write_file(folder.join(names::CHECKPOINT), &[TITLE.as_bytes(), &xxh3_64(&body).to_le_bytes(), &body].concat())
    }

    /// `None` where the folder has none.
    pub fn read(folder: &Path, identity: &Identity) -> Result<Option<Checkpoint<State>>, Fault> {
        let path = folder.join(names::CHECKPOINT);
        let bytes = match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|error| Fault::unreadable(&path, error))?,
        };
        let refusal = |why: &str| {
            Fault::in_file(&path.display().to_string(), format!("{why}; without --resume, it starts again"))
        };
        let rest =
            bytes.strip_prefix(TITLE.as_bytes()).ok_or_else(|| refusal("it is damaged, or from another release"))?;
        let body = rest.split_first_chunk().filter(|(hash, body)| u64::from_le_bytes(**hash) == xxh3_64(body));
        let damaged = || refusal("it is damaged");
        let (theirs, rest) = postcard::take_from_bytes(body.ok_or_else(damaged)?.1).map_err(|_| damaged())?;
        if let Some(difference) = identity.difference(&theirs) {
            return Err(refusal(&format!("it is of another assignment: they differ in {difference}")));
        }
        let (iterations, state) = postcard::from_bytes(rest).map_err(|_| damaged())?;
        Ok(Some(Checkpoint { iterations, state }))
    }
}
