//! The thread that reads and writes files, and reads a scene again when its files change.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SendError, Sender, TryRecvError};
use std::time::Duration;

use super::Adjust;
use super::threads::{Outbox, outlive_panic};
use super::watch::{WATCH_INTERVAL, Watch};
use crate::cli::render::draw_for;
use crate::cli::render::film::Film;
use crate::render::{CpuRenderer, check_loops};
use crate::scene::alpha::Alpha;
use crate::scene::{Frame, Image, Scene};
use crate::shader::{self, Language};
use crate::{Error, Result, formats};

const READER_STOPPED: &str = "the reader has stopped; restart the viewer";

/// A scene that can be drawn, with its camera fixed.
pub(super) struct Loaded {
    pub source: PathBuf,
    pub scene: Scene,
    pub warnings: Vec<String>,
    /// The scene on show was read again, because one of its files changed.
    pub reloaded: bool,
}

/// A shader that cannot be run, with the text that it then had.
pub(super) struct FailedShader {
    pub path: PathBuf,
    pub text: String,
    pub error: Error,
}

impl FailedShader {
    /// The shader that an error is about, if it is about one that has a text.
    fn of(error: &Error) -> Option<Self> {
        let Error::File { path, line, message } = error else { return None };
        let text = Language::of(path).and_then(|_| formats::read_text(path, shader::MOST_BYTES as u64).ok())?;
        let error = Error::File { path: path.clone(), line: *line, message: message.clone() };
        Some(Self { path: path.clone(), text, error })
    }
}

/// What came of a request, or of a change on disk.
pub(super) enum Report {
    Loaded(Box<Loaded>),
    NotLoaded(Error, Option<FailedShader>),
    /// With a warning, if the file's comments were lost.
    SceneSaved(Result<(PathBuf, Option<String>)>),
    /// A film has come to this frame, counted from 1.
    Exporting {
        path: PathBuf,
        frame: u32,
        count: u32,
    },
    /// An image or a film.
    Saved(Result<PathBuf>),
    /// A film was given up.
    Stopped,
}

enum Request {
    Open(PathBuf),
    Watch(PathBuf),
    /// The reader saves scenes itself, so that it never takes its own writing for a change on disk.
    Save {
        scene: Box<Scene>,
        source: PathBuf,
        path: PathBuf,
        done: Sender<()>,
    },
}

/// The window's end of the threads.
pub(super) struct Loader {
    requests: Sender<Request>,
    reports: Receiver<Report>,
    outbox: Arc<Outbox<Report>>,
    /// Each is cut off when a file has been written.
    saving: Vec<Receiver<()>>,
    /// Stops the film, whose thread holds it for as long as it runs.
    stop_film: Arc<AtomicBool>,
}

impl Loader {
    pub fn start(context: &egui::Context, adjust: Adjust) -> Self {
        let (requests, queue) = mpsc::channel();
        let (outbox, reports) = Outbox::new(context);
        let outbox = Arc::new(outbox);
        let reader = Reader { adjust, outbox: outbox.clone(), shown: None, failed: None };
        std::thread::spawn(move || reader.serve(&queue));
        Self { requests, reports, outbox, saving: Vec::new(), stop_film: Arc::default() }
    }

    pub fn open(&self, source: PathBuf) {
        if self.requests.send(Request::Open(source.clone())).is_err() {
            self.outbox.send(Report::NotLoaded(Error::in_file(source, READER_STOPPED), None));
        }
    }

    /// Goes back to watching a scene that has stayed on show.
    pub fn watch(&self, source: PathBuf) {
        self.requests.send(Request::Watch(source)).ok();
    }

    /// Saves a scene that came from `source`, and watches the saved file from then on.
    pub fn save_scene(&mut self, scene: Scene, source: PathBuf, path: PathBuf) {
        let request = Request::Save { scene: scene.into(), source, path, done: self.begin_save() };
        if let Err(SendError(Request::Save { scene, source, path, .. })) = self.requests.send(request) {
            self.write(move |_| Report::SceneSaved(save_scene(&scene, &source, path)));
        }
    }

    pub fn save_image(&mut self, image: Result<Image>, path: PathBuf) {
        self.write(move |_| Report::Saved(image.and_then(|image| formats::write_image(&image, &path)).map(|()| path)));
    }

    /// Writes the CPU's picture of a scene.
    pub fn export_picture(&mut self, scene: Scene, path: PathBuf) {
        let export = move || {
            let image =
                draw_for(&path, Alpha::Straight, &scene.frame()?, |frame| draw(&mut CpuRenderer::new(), frame))?;
            formats::write_image(&image, &path).map(|()| path)
        };
        self.write(|_| Report::Saved(outlive_panic(export)));
    }

    /// Writes the CPU's film of a scene from its start. `source` is what errors call the scene.
    pub fn export_film(&mut self, mut scene: Scene, source: PathBuf, path: PathBuf) {
        self.stop_film = Arc::default();
        let stop = self.stop_film.clone();
        scene.time = 0.0;
        self.write(move |outbox| {
            let outcome = outlive_panic(|| {
                let (film, mut renderer, mut number) = (Film::usual_for(&scene), CpuRenderer::new(), 0);
                let count = film.count(&scene).map_err(|error| Error::in_file(&source, error))?;
                film.write(scene, &source, count, &path, |frame| {
                    if stop.load(Ordering::Relaxed) {
                        return Err(Error::in_file(&path, "the film was stopped"));
                    }
                    number += 1;
                    outbox.send(Report::Exporting { path: path.clone(), frame: number, count });
                    draw_for(&path, Alpha::Straight, frame, |frame| draw(&mut renderer, frame))
                })
            });
            match outcome {
                Err(_) if stop.load(Ordering::Relaxed) => Report::Stopped,
                outcome => Report::Saved(outcome.map(|[_, last]| last)),
            }
        });
    }

    pub fn is_exporting_film(&self) -> bool {
        Arc::strong_count(&self.stop_film) > 1
    }

    pub fn stop_film(&self) {
        self.stop_film.store(true, Ordering::Relaxed);
    }

    pub fn next_report(&self) -> Option<Report> {
        self.reports.try_recv().ok()
    }

    /// Returns what to drop when the save is over.
    fn begin_save(&mut self) -> Sender<()> {
        let (done, wait) = mpsc::channel();
        self.saving.retain(|wait| wait.try_recv() == Err(TryRecvError::Empty));
        self.saving.push(wait);
        done
    }

    fn write(&mut self, write: impl FnOnce(&Outbox<Report>) -> Report + Send + 'static) {
        let (outbox, done) = (self.outbox.clone(), self.begin_save());
        std::thread::spawn(move || {
            outbox.send(write(&outbox));
            drop(done);
        });
    }
}

impl Drop for Loader {
    /// Closing the window must not cut a save short.
    fn drop(&mut self) {
        for wait in &self.saving {
            wait.recv().ok();
        }
    }
}

/// The CPU's picture. Fails if a shader's loop does not end.
pub(super) fn draw(renderer: &mut CpuRenderer, frame: &Frame) -> Result<Image> {
    let mut image = Image::blank(1, 1);
    renderer.try_render_into(frame, &mut image).map(|()| image)
}

fn save_scene(scene: &Scene, source: &Path, path: PathBuf) -> Result<(PathBuf, Option<String>)> {
    outlive_panic(|| super::resave::resave_scene(scene, source, &path)).map(|warning| (path, warning))
}

struct Watched {
    source: PathBuf,
    watch: Watch,
    /// Why the last reading failed, and the text of the shader at fault.
    error: Option<(String, Option<String>)>,
}

impl Watched {
    fn new(source: PathBuf) -> Self {
        let mut watch = Watch::default();
        watch.add([source.clone()]);
        Self { source, watch, error: None }
    }
}

struct Reader {
    adjust: Adjust,
    outbox: Arc<Outbox<Report>>,
    /// The scene on show.
    shown: Option<Watched>,
    /// A file that was asked for since, and which will take its place once it is mended.
    failed: Option<Watched>,
}

impl Reader {
    fn serve(mut self, requests: &Receiver<Request>) {
        loop {
            let watching = [&self.shown, &self.failed].into_iter().flatten().any(|file| !file.watch.is_empty());
            match requests.recv_timeout(if watching { WATCH_INTERVAL } else { Duration::MAX }) {
                Ok(first) => {
                    let mut queue = [first].into_iter().chain(requests.try_iter()).peekable();
                    while let Some(request) = queue.next() {
                        if !matches!((&request, queue.peek()), (Request::Open(_), Some(Request::Open(_)))) {
                            self.answer(request);
                        }
                    }
                }
                Err(RecvTimeoutError::Timeout) => {
                    if let Some(mended) = self.failed.take_if(|file| file.watch.settled_after_change()) {
                        self.open(mended);
                    }
                    if let Some(mut changed) = self.shown.take_if(|file| file.watch.settled_after_change()) {
                        self.read(&mut changed, true);
                        self.shown = Some(changed);
                    }
                }
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn answer(&mut self, request: Request) {
        match request {
            Request::Open(source) => self.open(Watched::new(source)),
            Request::Watch(source) => self.watch(source),
            Request::Save { scene, source, path, done } => {
                let outcome = save_scene(&scene, &source, path);
                if let Ok((path, _)) = &outcome {
                    self.watch(path.clone());
                }
                self.outbox.send(Report::SceneSaved(outcome));
                drop(done);
            }
        }
    }

    /// Takes a scene for the one on show, and reports only its later changes.
    fn watch(&mut self, source: PathBuf) {
        let mut file = Watched::new(source);
        if let Ok(opened) = formats::open_scene(&file.source) {
            file.watch.set(opened.files);
        }
        (self.shown, self.failed) = (Some(file), None);
    }

    fn open(&mut self, mut file: Watched) {
        self.read(&mut file, false);
        if file.error.is_some() {
            self.failed = Some(file);
        } else {
            (self.shown, self.failed) = (Some(file), None);
        }
    }

    fn read(&self, file: &mut Watched, reloaded: bool) {
        let opened = formats::open_scene(&file.source).and_then(|mut opened| {
            (self.adjust)(&mut opened.scene);
            // `--clip` is meant for one model, and must not keep the others from opening.
            if let Err(error) = opened.scene.check_clip() {
                let is_worth_saying = !opened.scene.clips().is_empty();
                opened.warnings.extend(is_worth_saying.then(|| Error::in_file(&file.source, error).to_string()));
                opened.scene.clip = None;
            }
            opened.scene.camera.get_or_insert(opened.scene.camera_or_framing());
            check_loops(&opened.scene.frame().map_err(|error| Error::in_file(&file.source, error))?)?;
            Ok(opened)
        });
        match opened {
            Ok(formats::Opened { scene, warnings, files, .. }) => {
                file.watch.set(files);
                file.error = None;
                let source = file.source.clone();
                self.outbox.send(Report::Loaded(Box::new(Loaded { source, scene, warnings, reloaded })));
            }
            Err(error) => {
                // The cure may be a new file beside the scene, which changes the folder's stamp.
                let folder = file.source.parent().map(|folder| Path::new(".").join(folder));
                let at_fault = if let Error::File { path, .. } = &error { Some(path.clone()) } else { None };
                file.watch.add(folder.into_iter().chain(at_fault));
                let shader = FailedShader::of(&error);
                if file.error.replace((error.to_string(), shader.as_ref().map(|it| it.text.clone()))) != file.error {
                    self.outbox.send(Report::NotLoaded(error, shader));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn next(loader: &Loader) -> std::result::Result<Loaded, String> {
        match loader.reports.recv_timeout(Duration::from_secs(120)).expect("a report") {
            Report::Loaded(loaded) => Ok(*loaded),
            Report::NotLoaded(error, _) => Err(error.to_string()),
            _ => panic!("nothing was saved"),
        }
    }

    #[test]
    fn model_is_read_again_when_its_materials_or_textures_change() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        let obj = "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
        fs::write(path("a.obj"), obj).unwrap();
        fs::write(path("a.mtl"), "newmtl a\nKd 1 0 0\n").unwrap();
        let loader = Loader::start(&egui::Context::default(), Box::new(|scene| scene.size = [7, 5]));
        loader.open(path("a.obj"));
        assert!(!next(&loader).unwrap().reloaded);

        fs::write(path("draft"), "newmtl a\nKd 1 1 1\nmap_Kd a.png\n").unwrap();
        fs::rename(path("draft"), path("a.mtl")).unwrap();
        let Loaded { scene, reloaded, .. } = next(&loader).unwrap();
        assert!(reloaded && scene.meshes[0].material.texture.is_none());
        assert_eq!((scene.size, scene.meshes[0].material.color.y), ([7, 5], 1.0));

        formats::write_image(&Image::blank(2, 2), path("a.png")).unwrap();
        assert!(next(&loader).unwrap().scene.meshes[0].material.texture.is_some());
    }

    #[test]
    fn bad_file_is_reported_and_opens_once_mended() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.obj");
        fs::write(&path, "v 0 0 0\nv 1 0 0\nf 1 2 3\n").unwrap();
        let loader = Loader::start(&egui::Context::default(), Box::new(|_| ()));
        loader.open(path.clone());
        assert!(next(&loader).err().unwrap().contains("a.obj:3"));
        fs::write(&path, "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
        assert_eq!(next(&loader).unwrap().source, path);
    }
}
