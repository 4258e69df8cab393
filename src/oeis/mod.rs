//! The OEIS: a local copy of its entries, a reader of its lines, checks of whole entries, and look-up.

pub(crate) mod check;
mod entry;
mod layout;
pub(crate) mod lookup;
mod reader;
pub(crate) mod store;
mod translation;

pub(crate) use entry::{ANumber, Entry, Line};
pub(crate) use reader::{Evidence, evidence};
pub(crate) use translation::{Translation, translate};
