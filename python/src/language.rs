//! Compiled mode expressions.

use std::path::PathBuf;

use modec::Emit;
use pyo3::prelude::*;

use crate::errors::Raise;
use crate::job::watched;
use crate::options::choose;

const FORMS: [(&str, Emit); 6] = [
    ("table", Emit::Table),
    ("json", Emit::Json),
    ("dot", Emit::Dot),
    ("svg", Emit::Svg),
    ("rust", Emit::Rust),
    ("plan", Emit::Plan),
];

#[pyclass(frozen, module = "modec._native")]
pub struct Language(pub modec::Language);

#[pyfunction]
pub fn compile(expression: String, modes: Option<PathBuf>, watcher: &Bound<'_, PyAny>) -> PyResult<Language> {
    let compile = move |_: &_| match modes {
        Some(file) => modec::Language::compile_with(file, &expression),
        None => modec::Language::compile(&expression),
    };
    watched(watcher, compile).map(Language)
}

#[pymethods]
impl Language {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn accepts(&self, word: &str) -> bool {
        self.0.accepts(word)
    }

    fn compare(&self, py: Python<'_>, other: &Language) -> PyResult<(Option<String>, Option<String>)> {
        py.detach(|| self.0.compare(&other.0)).map(Into::into).map_err(Raise::exception)
    }

    fn emit(&self, py: Python<'_>, form: &str) -> PyResult<String> {
        let form = choose("form", form, &FORMS)?;
        py.detach(|| self.0.emit(form)).map_err(Raise::exception)
    }
}
