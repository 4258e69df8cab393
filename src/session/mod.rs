//! Statements, commands and settings.

pub(crate) mod commands;
pub(crate) mod files;
pub(crate) mod help;
pub(crate) mod highlight;
pub(crate) mod runner;
pub(crate) mod settings;
