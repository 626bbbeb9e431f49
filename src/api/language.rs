//! Compiled mode expressions.

use std::path::Path;
use std::sync::Arc;

use crate::base::Letter;
use crate::formats::{Error, InputLog, ModesFile};
use crate::lang::{self, Compilation, Modes, Relation, Terms, emit};
use crate::planner::ModeRules;
use crate::run::mode_named;
use crate::scenario::Source;

/// How someone may travel: a compiled mode expression, with its preferences, weights and limits.
#[derive(Clone, Debug)]
pub struct Language {
    pub(super) compiled: Arc<lang::Language>,
    warnings: Arc<[String]>,
}

/// The forms of `modec compile --emit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emit {
    /// The automaton's transitions.
    Table,
    /// The same for programs.
    Json,
    /// The same for Graphviz.
    Dot,
    /// The same as a picture.
    Svg,
    /// A kernel.
    Rust,
    /// How it is searched.
    Plan,
}

impl Language {
    /// Compiles an expression, or takes a built-in name or code.
    pub fn compile(expression: &str) -> Result<Language, Error> {
        Language::compile_in(None, expression)
    }

    /// The same, where the expression may also use the names and codes of a `.modes` file.
    pub fn compile_with(modes_file: impl AsRef<Path>, expression: &str) -> Result<Language, Error> {
        Language::compile_in(Some(modes_file.as_ref()), expression)
    }

    fn compile_in(modes_file: Option<&Path>, expression: &str) -> Result<Language, Error> {
        let log = InputLog::default();
        let modes = ModesFile::read(modes_file, &log)?.modes;
        let Compilation { language, warnings } = modes.compile("expression", expression)?;
        log.warn_of(&warnings);
        Ok(Language { compiled: language, warnings: log.take_warnings().into() })
    }

    /// The name or code that it was defined by, or else its text.
    pub fn name(&self) -> &str {
        &self.compiled.name
    }

    /// What is doubtful in its expression, and in any `.modes` file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether any of its alternatives accepts a word.
    pub fn accepts(&self, word: &str) -> bool {
        let letters: Option<Vec<Letter>> = word.chars().map(Letter::from_char).collect();
        letters.is_some_and(|letters| self.compiled.accepting_alternative(&letters).is_some())
    }

    /// A shortest word that only this language accepts, and one that only the other does. Equal ones have neither.
    pub fn compare(&self, other: &Language) -> Result<[Option<String>; 2], Error> {
        let [ours, theirs] = [self, other].map(|language| language.compiled.union().map_err(Error::new));
        let Relation { only_left, only_right } = ours?.compare(&*theirs?);
        Ok([only_left, only_right])
    }

    /// What `modec compile --emit` prints.
    pub fn emit(&self, form: Emit) -> Result<String, Error> {
        let languages = [&*self.compiled];
        Ok(match form {
            Emit::Table => emit::table(&languages),
            Emit::Json => emit::json(&languages),
            Emit::Dot => emit::dot(&languages),
            Emit::Svg => emit::svg(&languages),
            Emit::Rust => emit::rust(&languages),
            Emit::Plan => emit::plan(&[&self.compiled.under(&Terms::default()).map_err(Error::new)?]),
        })
    }

    /// Rust source for a [`Kernel`](crate::Kernel) called `name`, as `modec compile --emit rust` prints it.
    pub fn to_rust(&self, name: &str) -> String {
        emit::rust(&[&lang::Language { name: name.to_owned(), ..(*self.compiled).clone() }])
    }
}

/// What `--mode` asks for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Mode {
    /// A name, a code, an expression or a MATSim mode, as the network understands it.
    Text(String),
    /// One that has been compiled already.
    Language(Language),
}

impl Mode {
    pub(super) fn on(
        &self,
        source: &dyn Source,
        modes: &Modes,
        log: &InputLog,
    ) -> Result<(Arc<lang::Language>, ModeRules), Error> {
        match self {
            Mode::Text(text) => mode_named(text, source, modes, log),
            Mode::Language(language) => Ok((language.compiled.clone(), ModeRules::default())),
        }
    }

    pub(super) fn is_same(&self, other: &Mode) -> bool {
        match (self, other) {
            (Mode::Text(ours), Mode::Text(theirs)) => ours == theirs,
            (Mode::Language(ours), Mode::Language(theirs)) => Arc::ptr_eq(&ours.compiled, &theirs.compiled),
            _ => false,
        }
    }
}

impl From<&str> for Mode {
    fn from(text: &str) -> Mode {
        Mode::Text(text.to_owned())
    }
}

impl From<&Language> for Mode {
    fn from(language: &Language) -> Mode {
        Mode::Language(language.clone())
    }
}
