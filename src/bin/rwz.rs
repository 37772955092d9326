//! The `rwz` command. All of it is in [`rwz::command`].

fn main() -> std::process::ExitCode {
    rwz::command::main(std::env::args_os()).into()
}
