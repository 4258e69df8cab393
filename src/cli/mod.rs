//! Arguments, the prompt, commands and signals.

/// The whole of the `seqalg` binary.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
