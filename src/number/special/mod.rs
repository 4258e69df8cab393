//! Special numbers.
