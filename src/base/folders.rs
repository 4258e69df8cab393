//! Where the program keeps a user's data.

use std::path::PathBuf;

use etcetera::BaseStrategy;

/// None for a user who has no home folder.
pub(crate) fn data() -> Option<PathBuf> {
    Some(etcetera::base_strategy::choose_native_strategy().ok()?.data_dir().join("seqalg"))
}
