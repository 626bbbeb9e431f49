//! What a subcommand tells its user, and how it ends.

use std::fmt::Display;
use std::io::{self, Write};

use crate::formats::{Error, InputLog};
use crate::run::folder::remove_partial_files;

/// How a subcommand that had good input ended.
#[derive(Clone, Copy)]
pub enum Verdict {
    Yes = 0,
    No = 1,
    Interrupted = 130,
}

/// To standard output. A reader that has gone away is no error.
pub fn print(text: impl Display) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match out.write_all(text.to_string().as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("standard output cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// A line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn show_warnings(log: &InputLog) {
    log.take_warnings().into_iter().for_each(tell);
}

/// Makes Ctrl-C and `kill` remove unfinished files on the way out. Without the handler they are only left hidden.
pub fn clean_up_on_interrupt() {
    on_interrupt(|| false);
}

/// The same, unless `is_heeded` says that the job will end by itself.
pub fn on_interrupt(is_heeded: impl Fn() -> bool + Send + 'static) {
    let _ = ctrlc::set_handler(move || {
        if !is_heeded() {
            remove_partial_files(|| std::process::exit(Verdict::Interrupted as i32));
        }
    });
}
