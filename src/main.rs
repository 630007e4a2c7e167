//! The `almanach` binary.

fn main() -> std::process::ExitCode {
    almanach::cli::main()
}
