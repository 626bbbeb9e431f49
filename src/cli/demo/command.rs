//! The subcommand.

use std::path::{Path, PathBuf};

use super::table::DemoFile;
use super::town::Town;
use super::{network, people, transit};
use crate::cli::console::{Verdict, print};
use crate::cli::route;
use crate::cli::sources::SourceArgs;
use crate::formats::arguments::Within;
use crate::formats::{Error, InputLog};
use crate::report::write_report;
use crate::run::folder::write_file;

const CONTROL_FILE: &str = "Router.ctl";
const MODES_FILE: &str = "town.modes";
const BLOCKS: Within = Within(8.0, 300.0);
const HOUSEHOLDS: Within = Within(1.0, 2e6);

#[derive(clap::Args)]
pub struct Args {
    /// Where to write the town. Files that are there already are kept
    #[arg(value_name = "DIR", default_value = "modec-demo")]
    folder: PathBuf,
    /// The town's width, from 8 to 300 blocks
    #[arg(long, value_name = "N", default_value_t = 16)]
    blocks: u32,
    /// How many live there, up to 2,000,000
    #[arg(long, value_name = "N", default_value_t = 2000)]
    households: u32,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let [control, modes, out] = [CONTROL_FILE, MODES_FILE, "out"].map(|name| args.folder.join(name));
    match write_demo_town(&args.folder, args.blocks, args.households)? {
        0 => print(format!("Wrote the demo town to {}\n\n", args.folder.display()))?,
        kept => print(format!(
            "Kept {kept} files of the demo town in {}; remove the folder to start afresh\n\n",
            args.folder.display()
        ))?,
    }
    let sources = SourceArgs { control: Some(control.clone()), modes: Some(modes.clone()), ..SourceArgs::default() };
    route::run(route::Args { sources, out: Some(out.clone()), ..route::Args::default() }, log)?;
    let [control, modes] = [&control, &modes].map(|path| for_shell(path));
    print(format!(
        "\nNext:\n  modec compile {modes}\n  modec path {control} --from 37 --to 289 --depart 8:00 --mode ParkAndRide\n  \
         edit {modes}, and run the demo again\n\nOpen {}\n",
        write_report(&out, log)?.display()
    ))
    .map(|()| Verdict::Yes)
}

/// Writes the town of `modec demo`, whose control file is `Router.ctl` and whose modes are in `town.modes`. Files that are
/// there already are kept, so that edits survive, and their number is given.
pub fn write_demo_town(folder: &Path, blocks: u32, households: u32) -> Result<usize, Error> {
    BLOCKS.check("--blocks", Some(blocks.into()))?;
    HOUSEHOLDS.check("--households", Some(households.into()))?;
    let town = Town { blocks: blocks.into() };
    let mut files = vec![
        DemoFile { name: CONTROL_FILE, text: include_str!("Router.ctl").to_owned() },
        DemoFile { name: MODES_FILE, text: include_str!("town.modes").to_owned() },
    ];
    files.extend(network::tables(&town));
    files.extend(transit::tables(&town));
    files.extend(people::tables(&town, households.into()));
    let mut kept = 0;
    for DemoFile { name, text } in files {
        let path = folder.join(name);
        if path.exists() {
            kept += 1;
        } else {
            write_file(path, text.as_bytes())?;
        }
    }
    Ok(kept)
}

/// A path as one word of a command that can be pasted.
fn for_shell(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = |character: char| {
        character.is_alphanumeric() || "-_./:".contains(character) || std::path::is_separator(character)
    };
    if text.chars().all(is_plain) { text } else { format!("'{}'", text.replace('\'', "'\\''")) }
}
