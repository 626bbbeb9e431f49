//! `modec compile`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueEnum;

use super::console::{Verdict, print};
use crate::base::{Letter, closest};
use crate::formats::{Error, InputLog, ModesFile, quoted};
use crate::lang::{Compilation, Language, Modes, Relation, Terms, emit};

#[derive(clap::Args)]
pub struct Args {
    /// An expression such as 'w+c+w+', a name, or a .modes file
    #[arg(value_name = "EXPR | FILE.modes")]
    input: String,
    #[arg(long, value_enum, default_value = "table")]
    emit: Emit,
    /// The one definition of the file to take; or, for an expression, the name to give it
    #[arg(long)]
    name: Option<String>,
    /// Say whether a word is accepted; the exit status is 1 if it is not
    #[arg(long, value_name = "WORD", conflicts_with = "compare")]
    test: Option<String>,
    /// Compare with another language; the exit status is 1 if they differ
    #[arg(long, value_name = "EXPR")]
    compare: Option<String>,
    /// A file whose names the expression may use
    #[arg(long, value_name = "FILE")]
    modes: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    Table,
    Json,
    Dot,
    Svg,
    Rust,
    Plan,
}

pub fn run(args: Args, log: &InputLog) -> Result<Verdict, Error> {
    let lower = args.input.to_lowercase();
    let is_file = lower.ends_with(".modes")
        || lower.ends_with(".modes.gz")
        || (lower.contains(['/', '.']) && Path::new(&args.input).is_file());
    if is_file && args.modes.is_some() {
        return Err(Error::new("--modes goes with an expression, not with a second file"));
    }
    let modes = ModesFile::read(if is_file { Some(Path::new(&args.input)) } else { args.modes.as_deref() }, log)?.modes;
    let expression = |origin, text: &str| -> Result<Arc<Language>, Error> {
        let Compilation { language, warnings } = modes.compile(origin, text)?;
        log.warn_of(&warnings);
        Ok(language)
    };
    let languages: Vec<Arc<Language>> = match (&args.name, is_file) {
        (Some(name), true) => vec![definition(&modes, name)?],
        (None, true) => modes.own().cloned().collect(),
        (Some(name), false) => {
            vec![Arc::new(Language { name: name.clone(), ..(*expression("expression", &args.input)?).clone() })]
        }
        (None, false) => vec![expression("expression", &args.input)?],
    };
    let only = || match &languages[..] {
        [only] => Ok(only),
        _ => Err(Error::new(format!("{} has {} definitions: choose one with --name", args.input, languages.len()))),
    };
    if let Some(word) = &args.test {
        return test(only()?, word);
    }
    if let Some(other) = &args.compare {
        return compare(only()?, &*expression("--compare", other)?);
    }
    let emit = match args.emit {
        Emit::Table => emit::table,
        Emit::Json => emit::json,
        Emit::Dot => emit::dot,
        Emit::Svg => emit::svg,
        Emit::Rust => emit::rust,
        Emit::Plan => return plan(&languages),
    };
    print(emit(&languages.iter().map(|language| &**language).collect::<Vec<_>>())).map(|()| Verdict::Yes)
}

/// A plan is that of the automaton as it is searched, which `parking` narrows.
fn plan(languages: &[Arc<Language>]) -> Result<Verdict, Error> {
    let searched = languages.iter().map(|language| language.under(&Terms::default()));
    let searched: Vec<Language> = searched.collect::<Result<_, _>>().map_err(Error::new)?;
    print(emit::plan(&searched.iter().collect::<Vec<_>>())).map(|()| Verdict::Yes)
}

fn definition(modes: &Modes, name: &str) -> Result<Arc<Language>, Error> {
    modes.get(name).cloned().ok_or_else(|| {
        let hint = closest(name, modes.names()).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        Error::new(format!("--name: {} is not defined{hint}", quoted(name)))
    })
}

fn test(language: &Language, word: &str) -> Result<Verdict, Error> {
    let letters: Option<Vec<Letter>> =
        word.chars().filter(|character| !character.is_whitespace()).map(Letter::from_char).collect();
    let letters = letters.ok_or_else(|| {
        Error::new(format!("--test: a word has only the letters a to z, but this is {}", quoted(word)))
    })?;
    let (verdict, text) = match language.accepting_alternative(&letters) {
        Some(_) if language.alternatives.len() == 1 => (Verdict::Yes, "accepted".to_owned()),
        Some(index) => (Verdict::Yes, format!("accepted by alternative {}", index + 1)),
        None => match language.alternatives.iter().map(|alternative| alternative.dfa.readable_prefix(&letters)).max() {
            Some(read) if read < letters.len() => {
                (Verdict::No, format!("rejected at letter {}, `{}`", read + 1, letters[read]))
            }
            _ => (Verdict::No, "rejected: it ends too soon".to_owned()),
        },
    };
    print(format!("{}: {text}\n", quoted(word))).map(|()| verdict)
}

/// A preference counts as all the words of its alternatives.
fn compare(left: &Language, right: &Language) -> Result<Verdict, Error> {
    let Relation { only_left, only_right } =
        left.union().map_err(Error::new)?.compare(&*right.union().map_err(Error::new)?);
    let (a, b) = (quoted(&left.name), quoted(&right.name));
    let mut text = match (&only_left, &only_right) {
        (None, None) => return print(format!("equal: {a} and {b} accept the same words\n")).map(|()| Verdict::Yes),
        (None, Some(_)) => format!("subset: {b} accepts every word of {a}\n"),
        (Some(_), None) => format!("superset: {a} accepts every word of {b}\n"),
        (Some(_), Some(_)) => format!("different: neither of {a} and {b} contains the other\n"),
    };
    for (name, word) in [(a, only_left), (b, only_right)] {
        text.extend(
            word.map(|word| {
                format!("only {name} accepts {}\n", if word.is_empty() { "the empty word" } else { &word })
            }),
        );
    }
    print(text).map(|()| Verdict::No)
}
