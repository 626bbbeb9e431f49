//! How a run goes: a bar on a terminal, and lines in a log where the source asks for them.

use indicatif::{ProgressBar, ProgressStyle};

use super::console::{show_warnings, tell};
use crate::formats::InputLog;
use crate::run::assign::Watcher;
use crate::run::batch::Observer;
use crate::run::folder::{Iteration, gap_text};

pub struct Progress<'a> {
    log: &'a InputLog,
    bar: ProgressBar,
    logs: bool,
}

impl<'a> Progress<'a> {
    pub fn new(log: &'a InputLog) -> Progress<'a> {
        Progress::counting("households", log)
    }

    /// The bar draws nothing unless standard error is a terminal.
    pub fn counting(things: &str, log: &'a InputLog) -> Progress<'a> {
        let style =
            ProgressStyle::with_template(&format!("{{wide_bar}} {{human_pos}}/{{human_len}} {things}, {{eta}} left"));
        Progress {
            bar: ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            log,
            logs: false,
        }
    }
}

impl Observer for Progress<'_> {
    fn loaded(&mut self) {
        show_warnings(self.log);
    }

    fn start(&mut self, households: u64, logs_progress: bool) {
        self.logs = logs_progress;
        if self.logs {
            tell(format!("the network is ready; planning {households} households"));
        }
        self.bar.set_length(households);
        self.bar.reset();
    }

    fn advance(&mut self, households: u64, messages: &str) {
        let before = self.bar.position();
        let total = self.bar.length().unwrap_or(1).max(1);
        self.bar.inc(households);
        if !messages.is_empty() {
            self.bar.suspend(|| tell(messages.trim_end()));
        }
        if self.logs && before * 10 / total < (before + households) * 10 / total {
            self.bar.suspend(|| tell(format!("planned {} of {total} households", before + households)));
        }
    }
}

impl Watcher for Progress<'_> {
    fn iterated(&mut self, number: usize, Iteration { gap, rerouted, .. }: &Iteration) {
        self.bar.suspend(|| tell(format!("iteration {number}: gap {}, {rerouted} rerouted", gap_text(*gap))));
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
