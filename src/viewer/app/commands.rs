//! The commands of the menus, with their names and keys.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

use super::dialog::Purpose;
use super::tabs::Tab;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Command {
    /// One that needs a path.
    Ask(Purpose),
    Quit,
    Present,
    SwitchTheme,
    LargerText,
    SmallerText,
    UsualText,
    ListKeys,
}

impl Command {
    pub const VIEW_MENU: [Self; 6] =
        [Self::Present, Self::SwitchTheme, Self::LargerText, Self::SmallerText, Self::UsualText, Self::ListKeys];

    pub fn file_menu(tab: Tab) -> Vec<Self> {
        let mut purposes = vec![Purpose::Open, Purpose::Save(tab)];
        if tab == Tab::Pictures {
            purposes.extend([Purpose::CheckImage, Purpose::ExportPicture, Purpose::ExportFilm]);
        }
        purposes.into_iter().chain([Purpose::Screenshot]).map(Self::Ask).chain([Self::Quit]).collect()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Ask(purpose) => purpose.title(),
            Self::Quit => "Quit",
            Self::Present => "Present",
            Self::SwitchTheme => "Light theme",
            Self::LargerText => "Larger text",
            Self::SmallerText => "Smaller text",
            Self::UsualText => "Usual text size",
            Self::ListKeys => "Keys",
        }
    }

    pub fn hint(self) -> &'static str {
        match self {
            Self::Ask(Purpose::Open) => "Open any file, in the tab that suits it",
            Self::Ask(Purpose::Save(Tab::Pictures)) => "Write the scene and its panes to a scene file",
            Self::Ask(Purpose::Save(_)) => "Write this tab's work to a file",
            Self::Ask(Purpose::CheckImage) => "Judge a picture from your own renderer against this scene",
            Self::Ask(Purpose::ExportPicture) => "Write the first picture, with no marks on it",
            Self::Ask(Purpose::ExportFilm) => "Write the scene's motion, or correct and affine in turn if it is still",
            Self::Ask(Purpose::Screenshot) => "Write the whole window as an image",
            Self::Quit => "Close the window",
            Self::Present => "Fill the screen with the pictures; Escape leaves",
            Self::SwitchTheme => "Switch between light and dark",
            Self::LargerText => "Make text and controls larger",
            Self::SmallerText => "Make text and controls smaller",
            Self::UsualText => "Put text and controls back to 100%",
            Self::ListKeys => "List the keys",
        }
    }

    pub fn shortcut(self) -> KeyboardShortcut {
        let key = match self {
            Self::Present => return KeyboardShortcut::new(Modifiers::NONE, Key::F11),
            Self::ListKeys => return KeyboardShortcut::new(Modifiers::NONE, Key::Questionmark),
            Self::Ask(Purpose::Open) => Key::O,
            Self::Ask(Purpose::Save(_)) => Key::S,
            Self::Ask(Purpose::CheckImage) => Key::I,
            Self::Ask(Purpose::ExportPicture) => Key::E,
            Self::Ask(Purpose::ExportFilm) => Key::F,
            Self::Ask(Purpose::Screenshot) => Key::P,
            Self::Quit => Key::Q,
            Self::SwitchTheme => Key::T,
            Self::LargerText => Key::Plus,
            Self::SmallerText => Key::Minus,
            Self::UsualText => Key::Num0,
        };
        KeyboardShortcut::new(Modifiers::COMMAND, key)
    }

    /// The shortcut, as a menu shows it.
    pub fn keys(self, context: &Context) -> String {
        let keys = context.format_shortcut(&self.shortcut());
        keys.replace("Questionmark", "?").replace("Plus", "+").replace("Minus", "-")
    }
}
