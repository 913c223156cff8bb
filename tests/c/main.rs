//! The built C libraries, the C tests and the examples.

#[path = "../common/mod.rs"]
mod common;

mod bmp_to_pnm;
mod examples;
mod library;
mod programs;
