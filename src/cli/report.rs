//! `modec report`.

use std::path::PathBuf;

use super::console::{Verdict, print};
use crate::formats::{Error, InputLog};
use crate::report::write_report;

#[derive(clap::Args)]
pub struct Args {
    /// The folder of a finished run. The report is written into it
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    print(format!("Open {}\n", write_report(&args.folder, log)?.display())).map(|()| Verdict::Yes)
}
