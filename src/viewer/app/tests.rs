use std::fs;
use std::path::Path;

use clap::{Args, FromArgMatches};
use egui::{Event, RawInput, Rect, pos2};
use tempfile::TempDir;

use super::*;
use crate::cli::view::View;

const SCENE: &str = "# Mine.\nversion = 1\nsize = [16, 12]\nbase = \"floor\"\n\n[[pane]]\nsource = \"cpu\"\n";

/// The whole window, with no screen.
struct Session {
    app: App,
    context: Context,
    folder: TempDir,
}

impl Session {
    /// Shows `a.toml`. `b.toml` lies beside it.
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.toml", "b.toml"] {
            fs::write(folder.path().join(name), SCENE).unwrap();
        }
        let context = Context::default();
        let mut session = Self { app: app(&context, folder.path(), "a.toml"), context, folder };
        session.run_until(|app| app.source.is_some());
        session
    }

    /// The same, with work that no file holds: its save has failed.
    fn with_unsaved_scene() -> Self {
        let mut session = Self::start();
        session.app.save(Tab::Pictures, session.path("b.toml/c.toml"));
        session.run_until(|app| matches!(app.notice, Some(Notice::Error(_))));
        session
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn frame(&mut self, events: Vec<Event>) {
        let screen_rect = Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(1280.0, 720.0)));
        let input = RawInput { screen_rect, events, ..RawInput::default() };
        self.context.run_ui(input, |ui| self.app.show(ui)).textures_delta.clear();
    }

    /// Presses a key, and lets what it opens settle.
    fn press(&mut self, modifiers: Modifiers, key: Key) {
        for pressed in [true, false] {
            self.frame(vec![Event::Key { key, physical_key: None, pressed, repeat: false, modifiers }]);
            self.frame(Vec::new());
        }
    }

    fn type_path(&mut self, name: &str) {
        self.frame(vec![Event::Text(self.path(name).display().to_string())]);
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn run_until(&mut self, holds: impl Fn(&App) -> bool) {
        let start = Instant::now();
        while !holds(&self.app) {
            assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting; {:?}", self.app.notice);
            std::thread::sleep(Duration::from_millis(10));
            self.frame(Vec::new());
        }
    }

    fn open_and_be_asked(&mut self, name: &str) {
        self.app.open_any(&self.context, self.path(name));
        self.run_until(|app| app.question.is_some());
    }

    fn shows(&self, name: &str) -> bool {
        self.app.source == Some(self.path(name))
    }
}

fn app(context: &Context, folder: &Path, file: &str) -> App {
    let arguments = ["baryscope".into(), folder.join(file)];
    let matches = View::augment_args(clap::Command::new("baryscope")).get_matches_from(arguments);
    let options = Options::of(View::from_arg_matches(&matches).unwrap()).unwrap();
    App::new(context, options, Some(folder.join("viewer.json"))).unwrap()
}

#[test]
fn another_scene_waits_for_cancel_discard_or_save() {
    let mut session = Session::with_unsaved_scene();
    session.open_and_be_asked("b.toml");
    session.press(Modifiers::NONE, Key::Escape);
    assert!(session.app.question.is_none() && session.shows("a.toml") && session.app.has_unsaved_work(Tab::Pictures));
    session.open_and_be_asked("b.toml");
    session.press(Modifiers::COMMAND, Key::D);
    assert!(session.shows("b.toml") && !session.app.has_unsaved_work(Tab::Pictures));

    let mut session = Session::with_unsaved_scene();
    session.press(Modifiers::NONE, Key::Space);
    session.open_and_be_asked("b.toml");
    session.press(Modifiers::COMMAND, Key::S);
    session.run_until(|app| app.source.as_ref().is_some_and(|source| source.ends_with("b.toml")));
    let saved = fs::read_to_string(session.path("a.toml")).unwrap();
    assert!(saved.starts_with("# Mine.\n") && saved.contains("affine"), "{saved}");
}

#[test]
fn change_on_disk_neither_discards_edits_nor_is_saved_over_unasked() {
    let mut session = Session::with_unsaved_scene();
    let (size, changed) = (|app: &App| app.pictures.scene().unwrap().size, SCENE.replace("16, 12", "160, 120"));
    fs::write(session.path("a.toml"), &changed).unwrap();
    session.run_until(|app| app.question.is_some());
    session.press(Modifiers::NONE, Key::Escape);
    assert_eq!(size(&session.app), [16, 12]);

    assert!(!session.app.may_close());
    session.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    session.type_path("mine.toml");
    session.run_until(|app| app.closing);
    assert_eq!(fs::read_to_string(session.path("a.toml")).unwrap(), changed);
    assert_eq!(formats::open_scene(session.path("mine.toml")).unwrap().scene.size, [16, 12]);
}

#[test]
fn closing_asks_about_each_tab_and_a_failed_save_keeps_the_window() {
    let mut session = Session::with_unsaved_scene();
    let asked = |session: &Session| session.app.question.as_ref().map(|question| question.tab);
    session.press(Modifiers::NONE, Key::F4);
    session.press(Modifiers::NONE, Key::Delete);
    assert!(!session.app.may_close() && !session.app.may_close());
    assert_eq!(asked(&session), Some(Tab::Curves));
    session.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    session.type_path("b.toml/points.json");
    session.run_until(|app| !app.is_waiting());
    assert!(!session.app.take_quit_request() && !session.app.may_close());

    session.press(Modifiers::COMMAND, Key::D);
    assert_eq!(asked(&session), Some(Tab::Pictures));
    session.press(Modifiers::COMMAND, Key::D);
    assert!(session.app.take_quit_request() && session.app.may_close());
}

#[test]
fn text_size_window_and_recent_files_come_back() {
    let mut session = Session::start();
    session.press(Modifiers::COMMAND, Key::Plus);
    session.press(Modifiers::COMMAND, Key::Equals);
    session.app.window_size = [900, 700];
    let Session { app: first, folder, .. } = session;
    drop(first);

    let context = Context::default();
    let mut session = Session { app: app(&context, folder.path(), "b.toml"), context, folder };
    session.run_until(|app| app.source.is_some());
    assert_eq!((session.context.zoom_factor(), session.app.window_size), (1.2, [900, 700]));
    assert_eq!(session.app.settings.recent, ["b.toml", "a.toml"].map(|name| session.path(name)));
}

#[test]
fn film_of_a_still_scene_is_its_picture_and_then_the_affine_one() {
    let mut session = Session::start();
    fs::write(session.path("a.toml"), SCENE.replace("16, 12", "320, 240")).unwrap();
    session.run_until(|app| app.pictures.scene_to_export().is_some_and(|scene| scene.size == [320, 240]));
    for (key, name) in [(Key::E, "picture.png"), (Key::F, "film-#.png")] {
        session.app.notice = None;
        session.press(Modifiers::COMMAND | Modifiers::SHIFT, key);
        session.type_path(name);
        session.run_until(|app| matches!(app.notice, Some(Notice::Brief(..))));
    }
    // The film's label is in a corner; this row of the floor is clear of it.
    let row = |image: &Image| image.pixels()[320 * 160..][..320].to_vec();
    let [picture, first, second] =
        ["picture.png", "film-0.png", "film-1.png"].map(|name| formats::read_image(session.path(name)).unwrap());
    let frame = formats::open_scene(session.path("a.toml")).unwrap().scene.frame().unwrap();
    assert!(picture == crate::render::CpuRenderer::new().render(&frame));
    assert!(row(&first) == row(&picture) && row(&second) != row(&picture) && !session.path("film-2.png").exists());
}

#[test]
fn escape_closes_the_list_of_keys_and_then_ends_presenting() {
    let mut session = Session::start();
    session.press(Modifiers::NONE, Key::F11);
    session.press(Modifiers::SHIFT, Key::Questionmark);
    for expected in [(true, true), (false, true), (false, false)] {
        assert_eq!((session.app.listing_keys, session.app.is_presenting()), expected);
        session.press(Modifiers::NONE, Key::Escape);
    }
}

#[test]
fn file_opens_in_the_tab_that_suits_it() {
    let mut session = Session::start();
    let bvh = "HIERARCHY\nROOT a\n{\nOFFSET 0 0 0\nCHANNELS 1 Xposition\nEnd Site\n{\nOFFSET 0 1 0\n}\n}\n\
               MOTION\nFrames: 3\nFrame Time: 0.5\n0\n1\n3\n";
    for (name, text, tab) in [
        ("first.bvh", bvh, Tab::Pictures),
        ("tum.txt", "0 0 0 0 0 0 0 1\n1 0 0 0 0 0 0.6 0.8\n", Tab::Rotations),
        ("wells.csv", "x,y,depth\n0,0,1\n4,0,2\n1,3,5\n5,5,0\n2,1,3\n", Tab::Weights),
        ("second.bvh", bvh, Tab::Curves),
        ("b.toml", SCENE, Tab::Pictures),
    ] {
        let path = session.path(name);
        fs::write(&path, text).unwrap();
        session.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::O);
        session.type_path(name);
        session.run_until(|app| app.settings.recent[0] == path);
        assert_eq!((session.app.tab, session.app.file(tab)), (tab, Some(path)));
    }
    assert_eq!(app(&Context::default(), session.folder.path(), "tum.txt").tab, Tab::Rotations);
}
