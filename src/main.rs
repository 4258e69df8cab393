fn main() -> std::process::ExitCode {
    seqalg::main()
}
