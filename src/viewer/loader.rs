//! The thread that reads and writes files, and reads a scene again when its files change.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use super::Adjust;
use super::threads::Outbox;
use super::watch::{WATCH_INTERVAL, Watch};
use crate::scene::{Image, Scene};
use crate::{Error, Result, formats};

/// A scene that can be drawn, with its camera fixed.
pub(super) struct Loaded {
    pub source: PathBuf,
    pub scene: Scene,
    pub warnings: Vec<String>,
    /// The scene on show was read again, because one of its files changed.
    pub reloaded: bool,
}

/// What came of a request, or of a change on disk.
pub(super) enum Report {
    Loaded(Box<Loaded>),
    NotLoaded(Error),
    Saved(Result<PathBuf>),
}

/// The window's end of the threads.
pub(super) struct Loader {
    sources: Sender<PathBuf>,
    reports: Receiver<Report>,
    outbox: Arc<Outbox<Report>>,
    saving: Vec<JoinHandle<()>>,
}

impl Loader {
    pub fn start(context: &egui::Context, adjust: Adjust) -> Self {
        let (sources, requests) = mpsc::channel();
        let (outbox, reports) = Outbox::new(context);
        let outbox = Arc::new(outbox);
        let reader = Reader { adjust, outbox: outbox.clone(), shown: None, failed: None };
        std::thread::spawn(move || reader.serve(&requests));
        Self { sources, reports, outbox, saving: Vec::new() }
    }

    pub fn open(&self, source: PathBuf) {
        if self.sources.send(source.clone()).is_err() {
            self.outbox.send(Report::NotLoaded(Error::in_file(source, "the reader has stopped; restart the viewer")));
        }
    }

    pub fn save_scene(&mut self, scene: Scene, path: PathBuf) {
        self.save(move || formats::save_scene(&scene, &path).map(|()| path));
    }

    pub fn save_image(&mut self, image: Result<Image>, path: PathBuf) {
        self.save(move || formats::write_image(&image?, &path).map(|()| path));
    }

    pub fn next_report(&self) -> Option<Report> {
        self.reports.try_recv().ok()
    }

    fn save(&mut self, write: impl FnOnce() -> Result<PathBuf> + Send + 'static) {
        let outbox = self.outbox.clone();
        self.saving.retain(|thread| !thread.is_finished());
        self.saving.push(std::thread::spawn(move || outbox.send(Report::Saved(write()))));
    }
}

impl Drop for Loader {
    /// Closing the window must not cut a save short.
    fn drop(&mut self) {
        for thread in self.saving.drain(..) {
            thread.join().ok();
        }
    }
}

struct Watched {
    source: PathBuf,
    watch: Watch,
    /// Why the last reading failed.
    error: Option<String>,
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
    fn serve(mut self, requests: &Receiver<PathBuf>) {
        loop {
            let watching = [&self.shown, &self.failed].into_iter().flatten().any(|file| !file.watch.is_empty());
            match requests.recv_timeout(if watching { WATCH_INTERVAL } else { Duration::MAX }) {
                Ok(source) => {
                    let source = requests.try_iter().last().unwrap_or(source);
                    let mut watch = Watch::default();
                    watch.add([source.clone()]);
                    self.open(Watched { source, watch, error: None });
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
            opened.scene.frame().map_err(|error| Error::in_file(&file.source, error))?;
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
                if file.error.replace(error.to_string()) != file.error {
                    self.outbox.send(Report::NotLoaded(error));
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
            Report::NotLoaded(error) => Err(error.to_string()),
            Report::Saved(_) => panic!("nothing was saved"),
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
