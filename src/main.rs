//! The `complab` program. It turns its arguments into a request, and the library does the rest.

mod arguments;
mod cli;
mod server;
mod workbench;

fn main() -> std::process::ExitCode {
    cli::run()
}
