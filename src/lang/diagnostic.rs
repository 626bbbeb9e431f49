//! Mistakes as data, and their rendering in the manner of rustc.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// A stretch of the source text, in bytes.
pub type Span = Range<usize>;

/// What is wrong, and where in a text that the holder knows.
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    span: Span,
    message: String,
    label: Option<String>,
    help: Option<String>,
}

impl Mistake {
    pub fn new(span: Span, message: impl Into<String>) -> Mistake {
        Mistake { span, message: message.into(), label: None, help: None }
    }

    /// Words to stand beside the caret.
    pub fn label(self, label: impl Into<String>) -> Mistake {
        Mistake { label: Some(label.into()), ..self }
    }

    pub fn help(self, help: impl Into<Option<String>>) -> Mistake {
        Mistake { help: help.into(), ..self }
    }
}

/// A text with the name to blame it by.
#[derive(Clone, Debug)]
pub struct SourceText {
    pub name: String,
    pub text: String,
}

impl SourceText {
    pub fn error(&self, mistake: &Mistake) -> Diagnostic {
        self.render(Level::ERROR, mistake)
    }

    pub fn warning(&self, mistake: &Mistake) -> Diagnostic {
        self.render(Level::WARNING, mistake)
    }

    pub fn line_of(&self, offset: usize) -> usize {
        1 + self.text[..offset].matches('\n').count()
    }

    fn render(&self, level: Level<'_>, mistake: &Mistake) -> Diagnostic {
        const SHOWN_BYTES: usize = 400;
        let start = self.text.floor_char_boundary(mistake.span.start);
        let end = self.text.floor_char_boundary(mistake.span.end.clamp(start, start + SHOWN_BYTES));
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[end..].find('\n').map_or(self.text.len(), |at| end + at);
        let shown = &self.text[line_start..self.text.floor_char_boundary(line_end.min(end + SHOWN_BYTES))];
        let caret = AnnotationKind::Primary.span(start - line_start..end - line_start).label(mistake.label.as_deref());
        let snippet = Snippet::source(shown).line_start(self.line_of(start)).path(&self.name).annotation(caret);
        let report = level
            .primary_title(&mistake.message)
            .element(snippet)
            .elements(mistake.help.iter().map(|help| Level::HELP.message(help)));
        Diagnostic {
            message: mistake.message.clone(),
            help: mistake.help.clone(),
            text: Renderer::plain().render(&[report]),
        }
    }
}

/// An error or a warning about an expression. It displays as the line, a caret and a hint.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    message: String,
    help: Option<String>,
    text: String,
}

impl Diagnostic {
    /// The cause and the hint on one line, for an expression that is a cell of some table.
    pub fn brief(&self) -> String {
        self.help.as_ref().map_or_else(|| self.message.clone(), |help| format!("{}; {help}", self.message))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Diagnostic {}
