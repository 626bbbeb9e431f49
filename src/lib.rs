//! modec
mod base;
mod lang;
