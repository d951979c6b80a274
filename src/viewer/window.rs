//! The event loop, which sleeps until there is something new to draw.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::ViewportId;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
#[cfg(target_os = "macos")]
use winit::platform::macos::{ActiveEventLoopExtMacOS, EventLoopBuilderExtMacOS};
use winit::window::{Fullscreen, Window, WindowId};

use super::Options;
use super::app::App;
use super::display::{Display, Outcome, Painting, WindowScreen};
use super::settings::{self, SMALLEST_WINDOW};
use crate::{Error, Result};

/// The wait before another try at a frame that the surface would not take.
const RETRY_DELAY: Duration = Duration::from_millis(100);

/// A wish for a new frame, from egui or through it from a thread.
struct Repaint {
    at: Instant,
    /// The number of passes that had been laid out when the wish was made.
    passes: u64,
}

/// Opens the viewer, and returns when its window is closed.
pub(super) fn run(options: Options) -> Result<()> {
    let context = egui::Context::default();
    let mut builder = EventLoop::<Repaint>::with_user_event();
    // That menu's Quit takes Cmd+Q and ends the process, with no chance to ask about unsaved work.
    #[cfg(target_os = "macos")]
    builder.with_default_menu(false);
    let event_loop = builder.build().map_err(|_| no_display())?;
    let proxy = event_loop.create_proxy();
    context.set_request_repaint_callback(move |request| {
        if let Some(at) = Instant::now().checked_add(request.delay) {
            proxy.send_event(Repaint { at, passes: request.current_cumulative_pass_nr }).ok();
        }
    });
    let adapter = options.adapter.clone();
    let app = App::new(&context, options, settings::usual_path())?;
    let mut handler = Handler { context, app, adapter, open: None, next_frame: None, result: Ok(()) };
    event_loop.run_app(&mut handler).map_err(|error| Error::Unavailable(format!("the display failed: {error}")))?;
    handler.result
}

fn no_display() -> Error {
    Error::Unavailable(
        "there is no display to open a window on. Run the viewer on a desktop (on Linux, DISPLAY or \
         WAYLAND_DISPLAY must name one, and `scripts/run` installs the libraries), or write pictures to files \
         with `baryscope render` and `baryscope compare`"
            .into(),
    )
}

/// The size of a window on a screen, both in logical pixels. A side that is too long is cut to nine tenths of the
/// screen's, which leaves room for the title and the desktop's own bars.
fn fit(wanted: [u32; 2], screen: Option<[u32; 2]>) -> [u32; 2] {
    let Some(screen) = screen else { return wanted };
    [0, 1].map(|axis| if wanted[axis] > screen[axis] { (screen[axis] * 9).div_ceil(10) } else { wanted[axis] })
}

struct OpenWindow {
    display: Display<WindowScreen>,
    input: egui_winit::State,
    title: String,
    full_screen: bool,
    window: Arc<Window>,
}

struct Handler {
    context: egui::Context,
    app: App,
    adapter: Option<String>,
    open: Option<OpenWindow>,
    next_frame: Option<Instant>,
    result: Result<()>,
}

impl Handler {
    fn open_window(&self, event_loop: &ActiveEventLoop) -> Result<OpenWindow> {
        // Wayland has no primary monitor.
        let mut monitors = event_loop.primary_monitor().into_iter().chain(event_loop.available_monitors());
        let monitor = monitors.find(|monitor| monitor.size().width > 1);
        let screen = monitor.map(|monitor| monitor.size().to_logical::<u32>(monitor.scale_factor()).into());
        let title = self.app.title();
        let attributes = Window::default_attributes()
            .with_title(&title)
            .with_inner_size(LogicalSize::<u32>::from(fit(self.app.window_size, screen)))
            .with_min_inner_size(LogicalSize::<u32>::from(fit(SMALLEST_WINDOW, screen)));
        let window = event_loop.create_window(attributes);
        let window = Arc::new(window.map_err(|error| Error::Unavailable(format!("cannot open a window: {error}")))?);
        let screen = WindowScreen::new(window.clone(), self.adapter.clone());
        let display = Display::new(screen)?;
        let (scale, side) = (window.scale_factor() as f32, display.largest_side() as usize);
        let input =
            egui_winit::State::new(self.context.clone(), ViewportId::ROOT, &window, Some(scale), None, Some(side));
        Ok(OpenWindow { display, input, title, full_screen: false, window })
    }

    fn draw(&mut self) -> Result<()> {
        let Some(OpenWindow { display, input, title, full_screen, window }) = &mut self.open else { return Ok(()) };
        let size: [u32; 2] = window.inner_size().into();
        if size.contains(&0) {
            return Ok(());
        }
        let screenshot = self.app.take_screenshot_request();
        let mut output = self.context.run_ui(input.take_egui_input(window), |ui| self.app.show(ui));
        input.handle_platform_output(window, output.platform_output);
        if *title != self.app.title() {
            *title = self.app.title();
            window.set_title(title);
        }
        if *full_screen != self.app.is_presenting() {
            *full_screen ^= true;
            window.set_fullscreen(full_screen.then_some(Fullscreen::Borderless(None)));
        }

        let primitives = self.context.tessellate(output.shapes, output.pixels_per_point);
        let painting = Painting { primitives, size, pixels_per_point: output.pixels_per_point };
        display.update_textures(&mut output.textures_delta);
        if display.show(&painting)? == Outcome::TryAgain {
            self.next_frame = Some(Instant::now() + RETRY_DELAY);
        }
        if let Some(path) = screenshot {
            self.app.save_screenshot(display.capture(&painting), path);
        }
        Ok(())
    }

    /// Where the close button and the keys for quitting both lead.
    fn ask_to_close(&mut self, event_loop: &ActiveEventLoop) {
        if self.app.may_close() {
            event_loop.exit();
        } else if let Some(open) = &self.open {
            open.window.request_redraw();
        }
    }

    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.result = result;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<Repaint> for Handler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_none() {
            let result = self.open_window(event_loop).map(|open| self.open = Some(open));
            self.next_frame = Some(Instant::now());
            self.stop_on_error(event_loop, result);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, repaint: Repaint) {
        // A pass that began after the wish has granted it. The one that was under way may not have.
        if self.context.cumulative_pass_nr_for(ViewportId::ROOT) <= repaint.passes + 1 || repaint.at > Instant::now() {
            self.next_frame = Some(self.next_frame.map_or(repaint.at, |at| at.min(repaint.at)));
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(OpenWindow { input, window, .. }) = &mut self.open else { return };
        match event {
            WindowEvent::CloseRequested => self.ask_to_close(event_loop),
            WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested if !event_loop.exiting() => {
                let result = self.draw();
                self.stop_on_error(event_loop, result);
                if self.app.take_quit_request() {
                    self.ask_to_close(event_loop);
                }
                // Hiding is a command of the menu that we do without.
                #[cfg(target_os = "macos")]
                if self.context.input_mut(|input| input.consume_key(egui::Modifiers::MAC_CMD, egui::Key::H)) {
                    event_loop.hide_application();
                }
            }
            event => {
                if input.on_window_event(window, &event).repaint {
                    window.request_redraw();
                }
            }
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let (Some(_), Some(open)) = (self.next_frame.take_if(|at| *at <= Instant::now()), &self.open) {
            open.window.request_redraw();
        }
        event_loop.set_control_flow(self.next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(OpenWindow { window, full_screen: false, .. }) = &self.open
            && !window.is_maximized()
            && window.fullscreen().is_none()
        {
            let size: [u32; 2] = window.inner_size().to_logical::<u32>(window.scale_factor()).into();
            // A minimised window may have no size.
            self.app.window_size = if size.contains(&0) { self.app.window_size } else { size };
        }
        // The surface and the clipboard must go while the connection to the display is open.
        self.open = None;
    }
}
