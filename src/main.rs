//! The `tapejit` command.

fn main() -> std::process::ExitCode {
    tapejit::main()
}
