use egui::Modifiers;

use super::*;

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
