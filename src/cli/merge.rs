//! `modec merge`.

use std::path::PathBuf;

use super::console::{Verdict, clean_up_on_interrupt, print};
use crate::formats::{Error, InputLog};
use crate::run::merge;

#[derive(clap::Args)]
pub struct Args {
    /// The folders of all shards, in any order
    #[arg(value_name = "DIR", required = true)]
    shards: Vec<PathBuf>,
    /// The folder for the joined run
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    clean_up_on_interrupt();
    let record = merge(&args.shards, &args.out, log)?;
    print(format!("{record}Written to {}\n", args.out.display())).map(|()| Verdict::Yes)
}
