//! Standard error outside a desktop session, where Mesa raises a false alarm.

use std::process::Command;

use baryscope::render::GpuRenderer;

#[test]
fn the_library_leaves_standard_error_alone() {
    const ALONE: &str = "BARYSCOPE_TEST_ALONE";
    if std::env::var_os(ALONE).is_none() {
        // The environment belongs to the process, so the test starts itself again in one of its own.
        let mut again = Command::new(std::env::current_exe().unwrap());
        again
            .args(["--exact", "gpu::driver_log::the_library_leaves_standard_error_alone"])
            .env(ALONE, "1")
            .env_remove("XDG_RUNTIME_DIR");
        let said = String::from_utf8(again.output().unwrap().stdout).unwrap();
        assert!(said.contains("ok. 1 passed"), "{said}");
        return;
    }
    let target = || std::fs::read_link("/proc/self/fd/2").unwrap();
    let before = target();
    let opening = std::thread::spawn(|| GpuRenderer::new(None).map(drop));
    while !opening.is_finished() {
        assert_eq!(target(), before);
        std::thread::yield_now();
    }
    opening.join().unwrap().unwrap();
}

#[cfg(feature = "cli")]
#[test]
fn the_program_drops_the_false_alarm() {
    let folder = crate::cli::Folder::new();
    let output = folder.command("render scene.toml --renderer gpu -o out.png").env_remove("XDG_RUNTIME_DIR").output();
    let output = output.unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !said.contains("XDG_RUNTIME_DIR"), "{said}");
}
