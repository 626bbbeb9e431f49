//! The files that a source writes in its own format, beside those of every run.

use std::path::PathBuf;

use crate::formats::{Error, Fault, Sink};
use crate::network::Graph;
use crate::planner::{Planner, TravellerDay};

pub trait OwnOutputs: Sync {
    /// Without `--out`, the run's folder is that of the first. With it, they all go there under their base names.
    fn files(&self) -> Vec<OwnFile>;

    /// Whether to say how the run goes.
    fn logs_progress(&self) -> bool {
        false
    }

    /// `blocks` has one for each file that is not [`Content::Fixed`], in their order. `messages` are whole lines for the user.
    fn write_traveller(
        &self,
        planner: &Planner,
        day: TravellerDay<'_>,
        blocks: &mut [Vec<u8>],
        messages: &mut Vec<u8>,
    ) -> Result<(), Fault>;

    /// What follows the last household.
    fn write_last(&self, _: &Graph, _: &mut [Vec<u8>]) -> Result<(), Fault> {
        Ok(())
    }

    /// Where the files take in earlier results, their blocks must pass through this.
    fn merger<'a>(&'a self, _: &'a Planner) -> Result<Option<Box<dyn Merger + 'a>>, Fault> {
        Ok(None)
    }

    /// Lines of counts, once all is written.
    fn summary(&self) -> Vec<String> {
        Vec::new()
    }
}

pub trait Merger: Send {
    /// Gives `sink` what is to be written for the blocks of the household at `ordinal`, or of what follows the last.
    /// Each call has a higher one.
    fn merge(&mut self, ordinal: u64, blocks: &[&[u8]], sink: &mut Sink<'_>) -> Result<(), Error>;
}

pub struct OwnFile {
    pub path: PathBuf,
    pub content: Content,
}

pub enum Content {
    /// A block for each household, below a header.
    Blocks { header: String },
    /// The same above a footer, and packed.
    GzippedBlocks { header: String, footer: String },
    /// The same whoever travels.
    Fixed(String),
}
