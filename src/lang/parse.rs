//! Tokens to a syntax tree, by the grammar in `grammar/modes.lalrpop`.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::ast::{Choice, Definition};
use super::diagnostic::Mistake;
use super::lexer::{self, Layout, Token};

lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/modes.rs"
);

pub fn file(text: &str) -> Result<Vec<Definition>, Mistake> {
    grammar::FileParser::new().parse(lexer::tokens(text, Layout::File)?).map_err(|error| explain(text, error))
}

pub fn expression(text: &str) -> Result<Vec<Choice>, Mistake> {
    let tokens = lexer::tokens(text, Layout::Expression)?;
    grammar::PreferenceParser::new().parse(tokens).map_err(|error| explain(text, error))
}

fn explain(text: &str, error: ParseError<usize, Token<'_>, Mistake>) -> Mistake {
    let (start, token, end, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, token, end), expected } => (start, Some(token), end, expected),
        ParseError::ExtraToken { token: (start, token, end) } => (start, Some(token), end, Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (location, None, location, expected),
        ParseError::InvalidToken { location } => (location, None, location, Vec::new()),
    };
    let found = match token {
        None => "the end of the expression".to_owned(),
        Some(Token::Newline) => "the end of the line".to_owned(),
        Some(_) => format!("`{}`", &text[start..end]),
    };
    let expected = in_words(&expected);
    let help = match token {
        Some(Token::Prefer) => Some("`>` stands only between whole alternatives, never inside brackets"),
        Some(Token::Within) => Some("`within` follows the second operand of `>`: `A > B within 10min`"),
        Some(Token::Letter(_)) if expected.starts_with("a definition") => Some("a name starts with a capital letter"),
        Some(Token::Equals) if expected.contains("operator") || expected.contains("letter") => {
            Some("each definition of a `.modes` file takes a line of its own; is the one before unfinished?")
        }
        _ => None,
    };
    Mistake::new(start..end, format!("expected {expected}, found {found}")).help(help.map(str::to_owned))
}

/// Folds the parser's list of terminals into the few things that a person would say.
fn in_words(terminals: &[String]) -> String {
    let terminals: Vec<&str> = terminals.iter().map(|terminal| terminal.trim_matches('"')).collect();
    let has = |terminal| terminals.contains(&terminal);
    let mut words: Vec<String> = Vec::new();
    let mut covered = Vec::new();
    if has("name") && has("number") {
        return "a definition such as `Name = w+` or `2 = Drive`".to_owned();
    }
    if has("(") {
        words.extend(["a letter", "a name", "`(`"].map(str::to_owned));
        covered.extend(["letter", "name", "string", "(", "[", ".", "!"]);
    }
    if has("|") || has(">") {
        words.push("an operator".to_owned());
        covered.extend(["|", "&", "-", ">", "*", "+", "?", "{", "with", "within"]);
    }
    words.extend(terminals.iter().filter(|terminal| !covered.contains(terminal)).map(|terminal| match *terminal {
        "newline" => "the end of the line".to_owned(),
        "letter" | "number" | "word" | "name" => format!("a {terminal}"),
        symbol => format!("`{symbol}`"),
    }));
    match words.split_last() {
        None => "nothing more".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}
