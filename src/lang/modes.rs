//! Named languages: the built-in ones, and those of a user's `.modes` file.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::compile::{Compiler, Entry};
use super::diagnostic::{Diagnostic, Mistake, SourceText};
use super::language::Language;
use super::{limits, parse};

static STANDARD: LazyLock<Modes> = LazyLock::new(|| {
    let nothing = Modes { entries: Vec::new(), own_start: 0, warnings: Vec::new() };
    nothing.extend("standard.modes", include_str!("../../grammar/standard.modes")).expect("the built-in modes compile")
});

/// Languages by name and by code.
#[derive(Clone, Debug)]
pub struct Modes {
    entries: Vec<Entry>,
    /// Where the entries of the last file start.
    own_start: usize,
    warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Compilation {
    pub language: Arc<Language>,
    pub warnings: Vec<Diagnostic>,
}

impl Modes {
    pub fn standard() -> &'static Modes {
        &STANDARD
    }

    /// For an expression that is part of the program, and so cannot be wrong.
    pub fn fixed(text: &str) -> Arc<Language> {
        Modes::standard().compile("built-in", text).expect("a fixed expression compiles").language
    }

    /// These modes with a file's definitions added. What refers to a redefined name follows it.
    pub fn extend(&self, file_name: &str, text: &str) -> Result<Modes, Diagnostic> {
        let source = Arc::new(SourceText { name: file_name.to_owned(), text: text.to_owned() });
        if text.len() > limits::FILE_BYTES {
            let message = format!("the file is too long: the limit is {} bytes", limits::FILE_BYTES);
            return Err(source.error(&Mistake::new(0..0, message)));
        }
        let mut entries: Vec<Entry> = self.entries.iter().map(|old| Entry { language: None, ..old.clone() }).collect();
        let mut defined_at = FxHashMap::default();
        for definition in parse::file(text).map_err(|mistake| source.error(&mistake))? {
            let (written, span) = (definition.name.value, definition.name.span);
            let name = match written.parse::<u32>() {
                Ok(code) => code.to_string(),
                Err(_) if written.starts_with(char::is_alphabetic) => written,
                Err(_) => {
                    return Err(source.error(&Mistake::new(span, "a mode code is a whole number of at most 9 digits")));
                }
            };
            if let Some(first) = defined_at.insert(name.clone(), span.start) {
                let mistake = Mistake::new(span, format!("`{name}` is defined twice"));
                return Err(source.error(&mistake.label(format!("first defined on line {}", source.line_of(first)))));
            }
            if defined_at.len() > limits::DEFINITIONS {
                let message = format!("too many definitions: the limit is {}", limits::DEFINITIONS);
                return Err(source.error(&Mistake::new(span, message)));
            }
            entries.push(Entry { name, source: source.clone(), choices: definition.choices.into(), language: None });
        }
        let own_start = self.entries.len();
        let mut compiler = Compiler::new(entries);
        (own_start..compiler.entries.len()).try_for_each(|index| compiler.entry(index).map(drop))?;
        let warnings = std::mem::take(&mut compiler.warnings);
        (0..own_start).try_for_each(|index| compiler.entry(index).map(drop))?;
        Ok(Modes { entries: compiler.entries, own_start, warnings })
    }

    /// The warnings about the last file.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The definitions of the last file, in its order.
    pub fn own(&self) -> impl Iterator<Item = &Arc<Language>> {
        self.entries[self.own_start..].iter().filter_map(|entry| entry.language.as_ref())
    }

    /// Whether a name or code is defined by a file of the user's.
    pub fn is_users(&self, name: &str) -> bool {
        self.entries[STANDARD.entries.len()..].iter().any(|entry| entry.name == name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name.as_str())
    }

    /// The language of a name or a code.
    pub fn get(&self, name: &str) -> Option<&Arc<Language>> {
        self.entries.iter().rfind(|entry| entry.name == name)?.language.as_ref()
    }

    /// Compiles a name, a code or an expression. `origin` says where the text came from.
    pub fn compile(&self, origin: &str, text: &str) -> Result<Compilation, Diagnostic> {
        if let Some(language) = self.get(text.trim()) {
            return Ok(Compilation { language: language.clone(), warnings: Vec::new() });
        }
        let source = SourceText { name: origin.to_owned(), text: text.to_owned() };
        if let Ok(code) = text.trim().parse::<i64>() {
            let mistake = Mistake::new(0..text.len(), format!("mode code {code} has no language"));
            return Err(source.error(&mistake.help(format!("bind it in a `.modes` file, as in `{code} = Drive`"))));
        }
        let choices = parse::expression(text).map_err(|mistake| source.error(&mistake))?;
        let mut compiler = Compiler::new(self.entries.clone());
        let language = compiler.preference(text.trim().to_owned(), &choices, &source)?;
        Ok(Compilation { language: Arc::new(language), warnings: compiler.warnings })
    }
}
