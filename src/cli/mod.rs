//! The command line: one file a subcommand.

mod assign;
mod check;
mod compile;
mod console;
mod demand;
mod demo;
mod merge;
mod path;
mod progress;
mod report;
mod route;
mod router;
mod skim;
mod sources;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::formats::InputLog;
use console::{Verdict, print, show_warnings, tell};
pub use demo::write_demo_town;

const BAD_INPUT: u8 = 2;

/// A routing compiler: mode expressions to minimal automata to exact travel plans.
#[derive(Parser)]
#[command(
    name = "modec",
    version,
    after_help = "Exit status: 0 done, 1 no path or word rejected, 2 bad input or usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Show the automaton of an expression or of a .modes file, test a word, or compare two languages
    Compile(compile::Args),
    /// Plan the trips of a whole population
    Route(route::Args),
    /// Route, load the roads and route again, until few can gain by changing their plans
    Assign(assign::Args),
    /// Take the place of the TRANSIMS 4 Router: [-B] [-K] [-Q] CONTROL_FILE [PARTITION]
    Router {
        /// The Router's own; `modec router -H` explains them
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Plan one trip
    Path(path::Args),
    /// Write the time and the cost between all pairs of zones, by mode and period
    Skim(skim::Args),
    /// Report a scenario's faults and islands, without routing it
    Check(check::Args),
    /// Write a run's charts, map and travellers, or a skim's map, as one HTML file
    Report(report::Args),
    /// Join the shards of `route --shard` or `skim --shard`
    Merge(merge::Args),
    /// Write a small town, route it, and say what to open
    Demo(demo::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the `modec` command with the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(command(std::env::args_os().collect()))
}

/// The same with any arguments, of which the first is the program's name. It gives the exit status, or ends the process.
pub fn command(arguments: Vec<OsString>) -> u8 {
    if let Some(arguments) = router::arguments(&arguments) {
        return router::main(arguments);
    }
    let command = Cli::parse_from(arguments).command;

    let log = InputLog::default();
    let outcome = match command {
        Command::Compile(args) => compile::run(args, &log),
        Command::Route(args) => route::run(args, &log),
        Command::Assign(args) => assign::run(args, &log),
        Command::Router { arguments } => return router::main(arguments),
        Command::Path(args) => path::run(args, &log),
        Command::Skim(args) => skim::run(args, &log),
        Command::Check(args) => check::run(args, &log),
        Command::Report(args) => report::run(args, &log),
        Command::Merge(args) => merge::run(args, &log),
        Command::Demo(args) => demo::run(args, &log),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "modec", &mut script);
            print(String::from_utf8_lossy(&script)).map(|()| Verdict::Yes)
        }
    };
    show_warnings(&log);
    match outcome {
        Ok(verdict) => verdict as u8,
        Err(error) => {
            tell(error);
            BAD_INPUT
        }
    }
}
