//! The command line: one file a subcommand.

mod check;
mod compile;
mod demo;
mod merge;
mod path;
mod progress;
mod report;
mod route;
mod sources;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::formats::{Error, Intake, run};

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
    /// Plan one trip
    Path(path::Args),
    /// Report a scenario's faults and islands, without routing it
    Check(check::Args),
    /// Write a run's charts, map and travellers as one HTML file
    Report(report::Args),
    /// Join the runs of `route --shard`
    Merge(merge::Args),
    /// Write a small town, route it, and say what to open
    Demo(demo::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// How a subcommand that had good input ended.
#[derive(Clone, Copy)]
enum Verdict {
    Yes = 0,
    No = 1,
}

/// Runs the `modec` command with the process's arguments.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    
    let intake = Intake::default();
    let outcome = match command {
        Command::Compile(args) => compile::run(args, &intake),
        Command::Route(args) => route::run(args, &intake),
        Command::Path(args) => path::run(args, &intake),
        Command::Check(args) => check::run(args, &intake),
        Command::Report(args) => report::run(args, &intake),
        Command::Merge(args) => merge::run(args),
        Command::Demo(args) => demo::run(args, &intake),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "modec", &mut script);
            print(String::from_utf8_lossy(&script)).map(|()| Verdict::Yes)
        }
    };
    show_warnings(&intake);
    ExitCode::from(outcome.map_or_else(|error| (tell(error), 2).1, |verdict| verdict as u8))
}

/// To standard output. A reader that has gone away is no error.
fn print(text: impl Display) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match out.write_all(text.to_string().as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("standard output cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// A line to standard error. If that fails, there is nowhere left to say so.
fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

fn show_warnings(intake: &Intake) {
    intake.take_warnings().into_iter().for_each(tell);
}

/// Makes Ctrl-C and `kill` remove unfinished files on the way out. Without the handler they are only left hidden.
fn clean_up_on_interrupt() {
    let _ = ctrlc::set_handler(|| run::remove_partial_files(|| std::process::exit(130)));
}
