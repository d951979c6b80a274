//! What the commands do with four samples: draw them, or say in one line that the adapter cannot.

use baryscope::formats;
use serde_json::json;

use super::pair;
use crate::cli::{Folder, report, text};

/// A folder whose scene has four samples, and what the adapter must say to that scene.
fn multisampled() -> (Folder, Option<String>) {
    let folder = Folder::new();
    let path = folder.0.path().join("scene.toml");
    std::fs::write(&path, format!("samples = 4{}", std::fs::read_to_string(&path).unwrap())).unwrap();
    let refusal = pair().refusal(&formats::open_scene(path).unwrap().scene);
    (folder, refusal)
}

#[test]
fn a_picture_is_right_or_is_refused() {
    let (folder, refusal) = multisampled();
    let output = folder.run("compare scene.toml");
    assert_eq!(output.status.code(), Some(if refusal.is_some() { 3 } else { 0 }), "{output:?}");
    assert!(refusal.is_none_or(|why| String::from_utf8_lossy(&output.stderr).ends_with(&format!("error: {why}\n"))));
    assert_eq!(report(folder.run("probe --json"))["lacks"], json!(pair().lacks));
}

#[test]
fn a_golden_that_the_adapter_cannot_draw_is_tested_on_the_cpu() {
    let (folder, refusal) = multisampled();
    let found = report(folder.run("test . --update --json"));
    assert_eq!(found["not_drawn_on_gpu"], usize::from(refusal.is_some()));
    assert_eq!(found["scenes"][0]["not_drawn_on_gpu"], json!(refusal));

    let said = text(folder.run("test . --junit out.xml"));
    assert_eq!(said.contains("1 not drawn on the GPU"), refusal.is_some(), "{said}");
    if let Some(why) = refusal {
        assert_eq!(said.lines().next().unwrap(), format!("scene: tested on the CPU alone, since {why}"));
        assert!(std::fs::read_to_string(folder.0.path().join("out.xml")).unwrap().contains(&why));
    }
    assert_eq!(folder.run("test . --background 1,0,0,1").status.code(), Some(1), "the CPU is still held to the golden");
}

#[test]
fn the_gallery_and_the_bench_go_on_with_the_cpu() {
    let (folder, refusal) = multisampled();
    for line in ["gallery -o pictures --size 16x12 --samples 4", "bench scene.toml --size 16x12 --frames 1"] {
        let output = folder.run(line);
        assert!(output.status.success(), "{output:?}");
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(said.contains("on the CPU alone"), refusal.is_some(), "{said}");
        assert!(refusal.as_ref().is_none_or(|why| said.contains(why)), "{said}");
    }
    assert_eq!(std::fs::read_dir(folder.0.path().join("pictures")).unwrap().count(), formats::gallery().count());
}
