//! Text to tokens.
//!
//! logos finds the lexemes. A second pass applies what depends on context: a run of lower-case letters is a word in
//! `with { }` and after a number but single letters elsewhere, and only some line breaks end a definition.

use logos::Logos;

use super::ast::too_deep;
use super::diagnostic::{Mistake, Span};
use super::limits;
use crate::base::Letter;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\u{a0}\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Token<'text> {
    Letter(Letter),
    #[regex("[A-Z][A-Za-z0-9_]*")]
    Name(&'text str),
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number(&'text str),
    #[regex("[a-z]+|%")]
    Word(&'text str),
    #[regex(r#""[^"\n]*""#, |lexer| lexer.slice().trim_matches('"'))]
    Classic(&'text str),
    #[token("\n")]
    Newline,
    #[token("with")]
    With,
    #[token("within")]
    Within,
    #[token("=")]
    Equals,
    #[token(">")]
    Prefer,
    #[token("|")]
    Or,
    #[token("&")]
    And,
    #[token("-")]
    Minus,
    #[token("!")]
    Not,
    #[token("*")]
    Star,
    #[token("+")]
    Plus,
    #[token("?")]
    Question,
    #[token(".")]
    Dot,
    #[token("^")]
    Caret,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("(")]
    OpenGroup,
    #[token(")")]
    CloseGroup,
    #[token("[")]
    OpenClass,
    #[token("]")]
    CloseClass,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
}

impl Token<'_> {
    /// Whether a line that starts or ends with this token must be part of a longer definition.
    fn is_infix(self) -> bool {
        use Token::*;
        matches!(self, Prefer | Or | And | Minus | With | Within | Equals)
    }
}

/// Whether line breaks end definitions, or are white space.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    File,
    Expression,
}

/// A token between its start and its end, as lalrpop takes it.
pub type Located<'text> = (usize, Token<'text>, usize);

pub fn tokens(text: &str, layout: Layout) -> Result<Vec<Located<'_>>, Mistake> {
    let mut tokens: Vec<Located<'_>> = Vec::new();
    let mut open: Vec<Span> = Vec::new();
    let mut in_terms = false;
    let mut line_ended = false;
    let mut definition_start = 0;
    for (token, span) in Token::lexer(text).spanned() {
        let token = token.map_err(|()| stray_character(text, span.start))?;
        let previous = tokens.last().copied();
        if token == Token::Newline {
            let continues = previous.is_none_or(|(_, last, _)| last.is_infix() || last == Token::Not);
            line_ended = layout == Layout::File && open.is_empty() && !continues;
            continue;
        }
        if std::mem::take(&mut line_ended)
            && !token.is_infix()
            && let Some((_, _, end)) = previous
        {
            tokens.push((end, Token::Newline, end));
            definition_start = tokens.len();
        }
        let previous = tokens.last().map(|(_, token, _)| *token);
        match token {
            Token::OpenGroup | Token::OpenClass | Token::OpenBrace if open.len() == limits::NESTING => {
                return Err(too_deep(span));
            }
            Token::OpenGroup | Token::OpenClass | Token::OpenBrace => {
                in_terms = previous == Some(Token::With);
                open.push(span.clone());
            }
            Token::CloseGroup | Token::CloseClass | Token::CloseBrace => {
                in_terms = false;
                open.pop();
            }
            Token::Equals if !in_terms && !open.is_empty() => break,
            _ => {}
        }
        match token {
            Token::Word(word) if word != "%" && !in_terms && !matches!(previous, Some(Token::Number(_))) => {
                let letters = word.bytes().zip(span.clone()).take(limits::TOKENS + 1);
                tokens.extend(letters.map(|(ascii, at)| (at, Token::Letter(Letter::of(ascii)), at + 1)));
            }
            _ => tokens.push((span.start, token, span.end)),
        }
        if tokens.len() - definition_start > limits::TOKENS {
            return Err(Mistake::new(
                span,
                format!("the expression is too long: the limit is {} symbols", limits::TOKENS),
            ));
        }
    }
    if let Some(bracket) = open.pop() {
        let opening = &text[bracket.clone()];
        let closing = match opening {
            "(" => ")",
            "[" => "]",
            _ => "}",
        };
        return Err(Mistake::new(bracket, format!("unclosed `{opening}`"))
            .label(format!("expected a `{closing}` to match this")));
    }
    if let (Layout::File, Some(&(_, _, end))) = (layout, tokens.last()) {
        tokens.push((end, Token::Newline, end));
    }
    Ok(tokens)
}

fn stray_character(text: &str, at: usize) -> Mistake {
    let character = text[at..].chars().next().unwrap_or_default();
    let span = at..at + character.len_utf8();
    match character {
        '"' => Mistake::new(span, "unclosed `\"`").label("expected a `\"` to match this"),
        '\'' | '“' | '”' | '‘' | '’' => Mistake::new(span, format!("unexpected `{character}`"))
            .help("a classic mode string takes plain double quotes: `\"wcw\"`".to_owned()),
        _ => Mistake::new(span, format!("unexpected `{}`", character.escape_debug()))
            .label("expected a letter, a name or an operator"),
    }
}
