fn main() -> std::process::ExitCode {
    vkrex::main()
}
