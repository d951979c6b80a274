//! Tables and trajectories, through each command that reads one. The last byte picks the command.
#![no_main]

const COMMANDS: [&str; 8] = [
    "rotation resample FILE --at FILE --outside hold",
    "rotation resample FILE --at FILE --method spline --sort --same-format",
    "rotation resample FILE --rate 1e-7 --order wxyz --time-unit ns",
    "field FILE --method linear --at FILE",
    "field FILE --method kriging --at FILE",
    "field FILE --method idw --at FILE",
    "curve sample FILE --kind natural --count 5",
    "curve fit FILE --tolerance 0.1 -o KEYS",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_last() else { return };
    let path = baryscope_fuzz::write("a.csv", bytes);
    let words = COMMANDS[usize::from(choice) % COMMANDS.len()].split(' ').map(|word| match word {
        "FILE" => path.clone().into(),
        "KEYS" => path.with_extension("json").into(),
        word => word.into(),
    });
    baryscope::cli::run(std::iter::once("baryscope".into()).chain(words).collect());
});
