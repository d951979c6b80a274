//! The fast rasterizer.
//!
//! Every stage is parallel, with nothing serial for each vertex or face. [`geometry`] transforms each vertex
//! once, and sorts the faces that cover a sample into tiles. Then each [`tile`] is drawn in memory that stays
//! in cache: [`raster`] sets faces up sixteen at a time and settles visibility, [`shade`] colours each visible
//! pixel once, reading its [`texture`], and [`output`] sends only finished bytes to the image.
//!
//! There is one kernel, generic over the SIMD level ([`lanes`]). Tiles do not depend on the thread
//! count, so neither does the image.

// Vector code indexes short arrays in step, in loops that are unrolled whole.
#![expect(clippy::needless_range_loop)]

mod geometry;
mod lanes;
mod layout;
mod light;
mod output;
mod pass;
mod raster;
mod shade;
mod texture;
mod tile;

use std::sync::{Mutex, OnceLock, PoisonError};

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use self::geometry::bin::Chunk;
use self::geometry::vertex::{Surface, Vertices};
pub use self::lanes::level::SimdLevel;
use self::layout::{Rect, TILE_HEIGHT, TILE_WIDTH};
use self::output::encode::{Encoding, Rows};
use self::pass::Pass;
use self::texture::texels::TexelCache;
use self::tile::{Binned, Workspace};
use super::Profile;
use crate::scene::{Frame, Image};
use crate::{Error, Result};

/// The most threads that can be asked for.
const MAX_THREADS: usize = 1024;
/// Chunks of the faces for each thread: enough to even out their work, few enough to cost tiles little.
const CHUNKS_PER_THREAD: usize = 4;
/// The fewest faces that are worth a chunk.
const LEAST_CHUNK: usize = 1024;

/// The fast CPU renderer. Its image is the same bytes on every processor and at every thread count.
///
/// It keeps its memory between frames, so keep it for as long as there are frames to draw.
///
/// ```
/// use baryscope::glam::vec3;
/// use baryscope::render::CpuRenderer;
/// use baryscope::scene::{Face, Geometry, Mesh, Scene};
///
/// let corners = [vec3(-1., -1., 0.), vec3(1., -1., 0.), vec3(0., 1., 0.)];
/// let mut scene = Scene::default();
/// scene.meshes.push(Mesh::new(Geometry::new(corners, [Face::Triangle([0, 1, 2])])?));
///
/// let image = CpuRenderer::new().render(&scene.frame()?);
/// assert_eq!(image.pixel(320, 240), [255, 255, 255, 255]);
/// # Ok::<(), baryscope::Error>(())
/// ```
pub struct CpuRenderer {
    profile: Profile,
    level: Level,
    /// `None` uses rayon's global pool.
    pool: Option<rayon::ThreadPool>,
    memory: Memory,
}

/// What is kept from frame to frame. Apart from textures it is only room: no result is reused.
#[derive(Default)]
struct Memory {
    texels: TexelCache,
    vertices: Vec<Vertices>,
    chunks: Vec<Chunk>,
    /// One for each thread, made when it first draws a tile.
    workspaces: Vec<Mutex<Option<Workspace>>>,
}

impl CpuRenderer {
    /// A renderer with the default profile, on every core, with the best vector instructions there are.
    pub fn new() -> Self {
        Self { profile: Profile::default(), level: Level::new(), pool: None, memory: Memory::default() }
    }

    /// Draws on a pool of its own with so many threads, from 1 to 1024.
    pub fn with_threads(self, threads: usize) -> Result<Self> {
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Error::Invalid(format!("the thread count is {threads}, but must be from 1 to {MAX_THREADS}")));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| Error::Invalid(format!("cannot start {threads} threads: {error}")))?;
        Ok(Self { pool: Some(pool), ..self })
    }

    /// Holds it to one set of vector instructions. Fails if the processor lacks them.
    pub fn with_simd(self, level: SimdLevel) -> Result<Self> {
        Ok(Self { level: level.require()?, ..self })
    }

    /// Makes the choices of a device from now on. Fails if a field is out of range.
    pub fn set_profile(&mut self, profile: &Profile) -> Result<()> {
        profile.check()?;
        self.profile = profile.clone();
        Ok(())
    }

    /// Draws a frame. If a shader's loop does not end, it is all magenta; [`Renderer::try_render`](super::Renderer) says why.
    pub fn render(&mut self, frame: &Frame) -> Image {
        let mut image = Image::blank(frame.size[0], frame.size[1]);
        self.render_into(frame, &mut image);
        image
    }

    /// Draws a frame over all of `image`, which is reallocated only if its size is another.
    pub fn render_into(&mut self, frame: &Frame, image: &mut Image) {
        if self.try_render_into(frame, image).is_err() {
            image.pixels_mut().fill(super::rules::ENDLESS_COLOR);
        }
    }

    /// The same, but it fails if a shader's loop does not end.
    pub(crate) fn try_render_into(&mut self, frame: &Frame, image: &mut Image) -> Result<()> {
        if image.size() != frame.size {
            *image = Image::blank(frame.size[0], frame.size[1]);
        }
        let (pass, level, memory) = (Pass::new(frame, &self.profile), self.level, &mut self.memory);
        // Entering the pool once keeps its threads awake from stage to stage.
        match &self.pool {
            Some(pool) => pool.install(|| memory.draw(level, &pass, image)),
            None => rayon::scope(|_| memory.draw(level, &pass, image)),
        }
    }
}

impl Default for CpuRenderer {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for CpuRenderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CpuRenderer")
            .field("profile", &self.profile)
            .field("level", &self.level)
            .finish_non_exhaustive()
    }
}

impl Memory {
    fn draw(&mut self, level: Level, pass: &Pass, image: &mut Image) -> Result<()> {
        let frame = pass.frame;
        let texels = &self.texels.prepare(frame);
        self.vertices.resize_with(frame.draws.len(), Vertices::default);
        let draws = self.vertices.par_iter_mut().zip(&frame.draws);
        let surfaces = &draws.map(|(vertices, draw)| vertices.transform(level, pass, draw)).collect::<Vec<_>>();
        bin_faces(level, pass, surfaces, &mut self.chunks);
        self.workspaces.resize_with(rayon::current_num_threads(), Mutex::default);
        let (encoding, stopped) = (Encoding::new(frame, pass.profile), OnceLock::new());
        let binned = Binned { pass, surfaces, texels, chunks: &self.chunks, encoding, stopped: &stopped };
        draw_tiles(level, binned, &self.workspaces, image);
        stopped.into_inner().map_or(Ok(()), Err)
    }
}

fn bin_faces(level: Level, pass: &Pass, surfaces: &[Surface], chunks: &mut Vec<Chunk>) {
    let face_count = |surface: &Surface| surface.draw.geometry.corners().len();
    let total: usize = surfaces.iter().map(face_count).sum();
    let size = total.div_ceil(rayon::current_num_threads() * CHUNKS_PER_THREAD).max(LEAST_CHUNK);
    chunks.resize_with(total.div_ceil(size), Chunk::default);
    chunks.par_iter_mut().enumerate().with_max_len(1).for_each(|(index, chunk)| {
        chunk.clear(pass);
        // The chunk's faces, counted from the start of each draw in turn.
        let (mut start, mut end) = (index * size, (index + 1) * size);
        for (draw, surface) in (0..).zip(surfaces) {
            let count = face_count(surface);
            if start < end.min(count) {
                dispatch!(level, simd => chunk.add(simd, pass, surface, draw, start..end.min(count)));
            }
            (start, end) = (start.saturating_sub(count), end.saturating_sub(count));
        }
    });
}

fn draw_tiles(level: Level, frame: Binned, workspaces: &[Mutex<Option<Workspace>>], image: &mut Image) {
    let (pass, width) = (frame.pass, image.width() as usize);
    image.pixels_mut().par_chunks_mut(width * TILE_HEIGHT).enumerate().with_max_len(1).for_each(|(row, band)| {
        let is_empty =
            |column: usize| frame.chunks.iter().all(|chunk| chunk.bins[row * pass.tiles[0] + column].is_empty());
        let mut tiles: Vec<_> = (0..pass.tiles[0]).map(|column| (!is_empty(column)).then(Rows::default)).collect();
        for (y, line) in band.chunks_mut(width).enumerate() {
            for (tile, part) in tiles.iter_mut().zip(line.chunks_mut(TILE_WIDTH)) {
                match tile {
                    Some(rows) => rows[y] = part,
                    None => part.fill(frame.encoding.background),
                }
            }
        }
        tiles.par_iter_mut().enumerate().for_each(|(column, rows)| {
            let Some(rows) = rows else { return };
            let index = row * pass.tiles[0] + column;
            let first = [(column * TILE_WIDTH) as i32, (row * TILE_HEIGHT) as i32];
            let last = [first[0] + TILE_WIDTH as i32 - 1, first[1] + TILE_HEIGHT as i32 - 1];
            // Only this thread takes this lock, and it starts no other task while it holds it.
            let workspace = &workspaces[rayon::current_thread_index().unwrap_or(0)];
            let mut workspace = workspace.lock().unwrap_or_else(PoisonError::into_inner);
            let mut tile = workspace.get_or_insert_with(Workspace::new).begin(
                frame,
                Rect { first, last }.intersection(pass.pixels),
                rows,
            );
            dispatch!(level, simd => tile.draw(simd, index));
        });
    });
}
