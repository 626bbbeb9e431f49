//! The `modec` command.

fn main() -> std::process::ExitCode {
    modec::main()
}
