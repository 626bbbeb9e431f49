//! The library's errors as the package's exceptions.

use modec::PlanError;
use pyo3::{PyErr, import_exception};

import_exception!(modec._errors, Error);
import_exception!(modec._errors, InputError);
import_exception!(modec._errors, NoPathError);

pub trait Raise {
    fn exception(self) -> PyErr;
}

impl Raise for modec::Error {
    fn exception(self) -> PyErr {
        InputError::new_err(self.to_string())
    }
}

impl Raise for PlanError {
    fn exception(self) -> PyErr {
        match self {
            PlanError::NoPath { status, reason, .. } => NoPathError::new_err((status, reason)),
            error => InputError::new_err(error.to_string()),
        }
    }
}
