//! Drawing what a renderer with certain mistakes would draw, within a fixed amount of work.
//!
//! Work is counted, never timed, so a slow machine searches as far as a fast one. Its unit is about what judging one pixel takes.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::color::Gamma;
use super::depth::WrongDepth;
use super::form::Form;
use super::reading::Reading;
use super::sample::{Colors, Sample, gap};
use crate::Result;
use crate::compare::{Case, Judge, Standard};
use crate::render::exact::{merge, pixel::Pixel, primitive};
use crate::render::{Attributes, CpuRenderer, Profile, TieRule};
use crate::scene::{Frame, Image};

/// The work that even the smallest frame is granted as that of one check.
const LEAST_CHECK: i64 = 30_000;

/// Tries combinations of forms on one case.
pub(super) struct Trials<'a> {
    pub case: Case<'a>,
    /// A few pixels, to sift with.
    pub rough: &'a Sample,
    /// Enough to be evidence.
    pub fine: &'a Sample,
    renderer: CpuRenderer,
    picture: Image,
    /// The forms and the tie rule that the picture was drawn with.
    drawn: Option<(Vec<Form>, Option<TieRule>)>,
    faces: i64,
    texels: i64,
    work_left: i64,
}

impl<'a> Trials<'a> {
    pub(super) fn new(case: Case<'a>, [rough, fine]: &'a [Sample; 2]) -> Self {
        let mut known = HashSet::new();
        let textures = case.frame.draws.iter().filter_map(|draw| draw.texture.as_ref());
        let textures = textures.filter(|texture| known.insert(Arc::as_ptr(&texture.owner()).cast::<()>()));
        let texels = textures.map(|texture| texture.size().map(i64::from).iter().product::<i64>()).sum();
        let (renderer, picture) = (CpuRenderer::new(), Image::blank(1, 1));
        Self { case, rough, fine, renderer, picture, drawn: None, faces: face_count(case.frame), texels, work_left: 0 }
    }

    /// Allows what comes next as much work as so many checks of the frame take.
    pub(super) fn allow(&mut self, checks: i64) {
        self.work_left = checks * (self.pixels() + 2 * self.faces + self.texels / 50).max(LEAST_CHECK);
    }

    pub(super) fn has_work_left(&self) -> bool {
        self.work_left > 0
    }

    /// Whether trying a form takes much longer than drawing the frame does.
    pub(super) fn is_costly(&self, form: Form) -> bool {
        matches!(form, Form::Depth(_)) || self.changing(form) > self.pixels().max(LEAST_CHECK) / 20
    }

    /// What the sampled pixels would show. `None` if a mistake takes the frame past a limit, or past finite numbers.
    pub(super) fn predict(&mut self, sample: &Sample, forms: &[Form], tie_rule: Option<TieRule>) -> Option<Colors> {
        let (reading, count) = (Reading::new(forms), sample.pixels.len() as i64);
        let is_cut_up = forms.contains(&Form::Depth(WrongDepth::Corrected));
        if is_cut_up || count > self.rough.pixels.len() as i64 || self.faces > 500 + self.pixels() / 200 {
            self.draw(forms, tie_rule).ok()?;
            self.work_left -= 5 + count / 50;
            let pixels = sample.pixels.iter().zip(&sample.seen);
            return Some(pixels.map(|(&pixel, &seen)| reading.predict(self.drawn_at(&reading, pixel), seen)).collect());
        }
        // A few pixels of a few faces are quicker to work out one by one.
        let (frame, profile) = (&self.changed(forms).ok()?, &self.drawn_with(forms, tie_rule));
        let primitives = primitive::prepare(frame, profile);
        self.work_left -= 20 + 2 * primitives.len() as i64 + count / 2;
        let predict = |(&pixel, &seen): (&[u32; 2], &[u8; 4])| {
            let pixel = Pixel { frame, profile, position: reading.place(pixel, frame.size).into() };
            let near: Vec<_> = primitives.iter().filter(|primitive| primitive.is_near(&pixel)).collect();
            reading.predict(merge::color(&pixel, &near), seen)
        };
        Some(sample.pixels.par_iter().zip(&sample.seen).with_min_len(64).map(predict).collect())
    }

    /// How many pixels of the whole image no device with these mistakes could draw; `None` if more than `most`.
    pub(super) fn remaining(&mut self, forms: &[Form], most: usize) -> Result<Option<usize>> {
        self.draw(forms, None)?;
        let (case, reading) = (self.case, Reading::new(forms));
        let differing = case.image.pixels().iter().enumerate().filter_map(|(index, &seen)| {
            let gap = gap(seen, reading.predict(self.drawn_at(&reading, case.place(index)), seen));
            (gap > 0 && !case.ignores(index)).then_some((Reverse(gap), index))
        });
        // The worst first, since one that fails may settle it.
        let mut differing: Vec<_> = differing.collect();
        differing.sort_unstable();

        // Without a fill rule, a pixel may show the frame with all its ties or none, or the frame as it is.
        let untied: Vec<_> = forms.iter().copied().filter(|form| !matches!(form, Form::Ties(_))).collect();
        let mut frames = vec![(self.changed(&untied)?, case.standard.clone())];
        if untied.len() < forms.len() {
            frames.push((self.changed(forms)?, Standard::Device(self.profile(forms, None))));
        }
        let judges = frames.iter().map(|(frame, standard)| Judge::new(frame, standard, case.mirrored));
        let judges = judges.collect::<Result<Vec<_>>>()?;
        self.work_left -= self.pixels() / 20 + frames.iter().map(|(frame, _)| 2 * face_count(frame)).sum::<i64>();

        let fails = |&&(_, index): &&(_, usize)| {
            let place = reading.place(case.place(index), case.frame.size);
            !judges.iter().any(|judge| judge.allows_any(place, reading.span(case.image.pixels()[index])))
        };
        let (mut count, mut rest) = (0, &differing[..]);
        while !rest.is_empty() && count <= most {
            let batch;
            (batch, rest) = rest.split_at(rest.len().min(16 + differing.len() - rest.len()));
            count += batch.par_iter().filter(fails).count();
            self.work_left -= batch.len() as i64;
        }
        Ok((count <= most).then_some(count))
    }

    fn draw(&mut self, forms: &[Form], tie_rule: Option<TieRule>) -> Result<()> {
        let wanted = (forms.iter().copied().filter(|form| form.changes_frame()).collect::<Vec<_>>(), tie_rule);
        if self.drawn.as_ref() != Some(&wanted) {
            let frame = self.changed(forms)?;
            self.renderer.set_profile(&self.drawn_with(forms, tie_rule))?;
            self.renderer.render_into(&frame, &mut self.picture);
            self.work_left -= self.drawing(face_count(&frame));
            self.drawn = Some(wanted);
        }
        Ok(())
    }

    fn changed(&mut self, forms: &[Form]) -> Result<Frame> {
        let mut frame = self.case.frame.clone();
        for &form in forms {
            self.work_left -= self.changing(form);
            form.apply(&mut frame)?;
        }
        self.work_left -= (face_count(&frame) - self.faces).max(0);
        Ok(frame)
    }

    fn drawn_at(&self, reading: &Reading, pixel: [u32; 2]) -> [u8; 4] {
        let [x, y] = reading.place(pixel, self.case.frame.size);
        self.picture.pixel(x, y)
    }

    fn drawn_with(&self, forms: &[Form], tie_rule: Option<TieRule>) -> Profile {
        let profile = self.profile(forms, tie_rule);
        if self.case.mirrored { profile.mirrored() } else { profile }
    }

    fn profile(&self, forms: &[Form], tie_rule: Option<TieRule>) -> Profile {
        let mut profile = self.case.standard.drawing();
        profile.tie_rule = tie_rule.unwrap_or(profile.tie_rule);
        if forms.iter().any(|form| matches!(form, Form::Ties(_))) {
            // Coarser snapping would undo the hair's breadth, or excuse any crack at all.
            (profile.subpixel_bits, profile.attributes) = (8, Attributes::Unsnapped);
        }
        profile
    }

    fn pixels(&self) -> i64 {
        self.case.image.pixels().len() as i64
    }

    /// The work of drawing the frame with so many faces.
    fn drawing(&self, faces: i64) -> i64 {
        60 + self.pixels() / 100 + faces / 10 + 2 * self.case.frame.draws.len() as i64
    }

    /// The work of applying a form.
    fn changing(&self, form: Form) -> i64 {
        match form {
            Form::Gamma(Gamma::TexturesDecodedTwice) | Form::LevelsDecimated => self.texels / 20,
            Form::Gamma(gamma) if gamma.changes_frame() => self.faces / 5 + self.texels / 50,
            Form::FlippedV | Form::Texels { .. } | Form::Corners(_) => self.faces / 10,
            Form::AffineAfterClipping | Form::Near(_) | Form::Depth(_) | Form::Weights { .. } | Form::Ties(_) => {
                self.faces
            }
            _ => 0,
        }
    }
}

fn face_count(frame: &Frame) -> i64 {
    frame.draws.iter().map(|draw| draw.geometry.faces().len() as i64).sum()
}
