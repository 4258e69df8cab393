//! What other Rust programs see.

mod series;
mod session;

pub use series::Series;
pub use session::Value;
