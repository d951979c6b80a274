use egui::Modifiers;

use super::*;
use crate::viewer::tab_files::wait;

fn press(tab: &mut CurvesTab, key: Key, modifiers: Modifiers) {
    assert!(tab.press(Press { key, repeat: false, modifiers }));
}

fn save(tab: &mut CurvesTab, path: &Path) -> Result<PathBuf> {
    tab.save(path.to_owned());
    loop {
        match tab.next_news() {
            Some(News::Saved(outcome)) => return outcome,
            _ => std::thread::yield_now(),
        }
    }
}

#[test]
fn edit_is_unsaved_until_it_is_undone_or_written() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("file"), "").unwrap();
    for (page, _, key) in &PAGES[..2] {
        let mut tab = CurvesTab::new(&egui::Context::default());
        press(&mut tab, *key, Modifiers::NONE);
        press(&mut tab, Key::Delete, Modifiers::NONE);
        press(&mut tab, Key::Num3, Modifiers::NONE);
        assert!(tab.turn_to_unsaved_work() && tab.page == *page);
        press(&mut tab, Key::Z, Modifiers::COMMAND);
        assert!(!tab.turn_to_unsaved_work());

        press(&mut tab, Key::Y, Modifiers::COMMAND);
        assert!(save(&mut tab, &folder.path().join("file/a.json")).is_err());
        assert!(tab.turn_to_unsaved_work());
        save(&mut tab, &folder.path().join("a.json")).unwrap();
        assert!(!tab.turn_to_unsaved_work());
    }
}

#[test]
fn closing_waits_for_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let mut tab = CurvesTab::new(&egui::Context::default());
    // Saving a fit makes it first, which takes far longer than closing.
    tab.page = Page::Fit;
    tab.save(folder.path().join("a.json"));
    drop(tab);
    assert_eq!(crate::formats::read_clip(folder.path().join("a.json")).unwrap().channels()[0].0, "bounces");
}

fn open(text: &str) -> (CurvesTab, Result<Vec<String>>) {
    let (folder, mut tab) = (tempfile::tempdir().unwrap(), CurvesTab::new(&egui::Context::default()));
    std::fs::write(folder.path().join("file"), text).unwrap();
    tab.open(folder.path().join("file"));
    let outcome = wait(|| tab.next_news());
    (tab, outcome)
}

/// Each text of a frame at 800×600, with its place.
fn texts(tab: &mut CurvesTab) -> Vec<(String, Rect)> {
    let context = egui::Context::default();
    crate::viewer::theme::install(&context);
    let screen_rect = Some(Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(800.0, 600.0)));
    let mut output = context.run_ui(egui::RawInput { screen_rect, ..Default::default() }, |ui| tab.show(ui));
    output.textures_delta.clear();
    let text = |clipped: egui::epaint::ClippedShape| match clipped.shape {
        egui::Shape::Text(text) => Some((text.galley.text().to_owned(), text.visual_bounding_rect())),
        _ => None,
    };
    output.shapes.into_iter().filter_map(text).collect()
}

#[test]
fn times_since_1970_never_overprint_and_a_trajectory_starts_at_zero() {
    let rows = |row: fn(u64) -> String| (0..=20).map(row).collect::<String>();
    let euroc = "#timestamp,p_RS_R_x,p_RS_R_y,p_RS_R_z,q_RS_w,q_RS_x,q_RS_y,q_RS_z\n".to_owned();
    for (text, label) in [
        (rows(|row| format!("{}.6659 0.{row} 0 0 0 0 0 1\n", 1305031098 + row)), "15"),
        (euroc + &rows(|row| format!("{}907143168,0.{row},0,0,1,0,0,0\n", 1403715524 + row)), "15"),
        (rows(|row| format!("1 0 0 0.{row} 0 1 0 0 0 0 1 0\n")), "15"),
        (rows(|row| format!("1305031098.{row:03},0.{row}\n")), "1305031098"),
    ] {
        let (mut tab, outcome) = open(&text);
        outcome.unwrap();
        let mut numbers = texts(&mut tab);
        numbers.retain(|(text, _)| text.parse::<f64>().is_ok());
        assert!(numbers.iter().any(|(text, _)| text == label), "{numbers:?}");
        for (index, (text, place)) in numbers.iter().enumerate() {
            assert!(numbers[..index].iter().all(|(_, other)| !other.intersects(*place)), "{text}");
        }
    }
}

#[test]
fn kitti_file_is_never_told_to_sort_its_rows() {
    let folder = tempfile::tempdir().unwrap();
    let text = "1 0 0 0 0 1 0 0 0 0 1 0\n0.8 -0.6 0 0 0.6 0.8 0 0 0 0 1 0\n";
    assert!(open(text).1.unwrap().is_empty());
    std::fs::write(folder.path().join("00.txt"), text).unwrap();
    let refusal = Source::read(&folder.path().join("00.txt"), &[]).err().unwrap().to_string();
    assert!(refusal.contains("KITTI") && !refusal.contains("sort"), "{refusal}");
}

#[test]
fn knots_are_saved_and_bad_ones_are_refused() {
    let file = |knots: &str| {
        let points = [r#"{"x": 0, "y": 0}"#; 5].join(", ");
        format!(r#"{{"version": 1, "degree": 2, "knots": {knots}, "points": [{points}]}}"#)
    };
    let (mut tab, _) = open(&file("[1, 2.5]"));
    tab.splines.history.work_mut().move_knot(0, 9.0);
    assert!(tab.has_unsaved_work());
    let folder = tempfile::tempdir().unwrap();
    save(&mut tab, &folder.path().join("a.json")).unwrap();
    assert_eq!(Drawing::read(&folder.path().join("a.json")).unwrap().unwrap().knots, [2.5, 2.5]);
    press(&mut tab, Key::Delete, Modifiers::NONE);
    assert_eq!(tab.splines.history.work().inner_knots(), [1.5]);

    for (knots, cause) in [("[1]", "have 2 inner knots"), ("[2, 1]", "never fall"), ("[1, 4]", "between 0 and 4")] {
        assert!(open(&file(knots)).1.unwrap_err().to_string().contains(cause), "{knots}");
    }
}
