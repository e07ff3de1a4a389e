//! The fuzz target of the parser that `VKREX_FUZZ` names. `tools/fuzz` builds and runs it.

#![cfg_attr(fuzzing, no_main)]

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = vkrex::fuzz::run(&std::env::var("VKREX_FUZZ").expect("VKREX_FUZZ is not set"), bytes);
});

#[cfg(not(fuzzing))]
fn main() {
    eprintln!("This is built for fuzzing only by tools/fuzz.");
}
