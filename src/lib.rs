//! modec
mod base;
mod lang;
mod network;
