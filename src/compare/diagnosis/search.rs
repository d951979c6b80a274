//! Finding the fewest mistakes that account for an image.
//!
//! Every form is tried on a sample of the pixels, and the most promising are then joined by a second
//! and a third. Only what passes the sample is tried on the whole image.

use rayon::prelude::*;

use super::Mistake;
use super::form::Form;
use super::trial::Trial;
use crate::choice::Choice;
use crate::compare::Standard;
use crate::scene::{Frame, Image};
use crate::{Error, Result};

const MOST_MISTAKES: usize = 3;
/// How many unexplained pixels are sampled, and how many others.
const SAMPLE: usize = 64;
/// How many combinations are joined by a further mistake.
const BEAM: usize = 16;

/// Mistakes that together account for an image, or for most of what is wrong with it.
pub(crate) struct Account {
    /// Each mistake, and a clause on how it was made.
    pub mistakes: Vec<(Mistake, String)>,
    /// The pixels that are unexplained even so.
    pub remaining: usize,
}

impl Account {
    /// The mistakes of those accounts that leave nothing unexplained.
    pub(crate) fn diagnosis(accounts: &[Self]) -> Vec<Mistake> {
        let whole = || accounts.iter().filter(|account| account.remaining == 0).flat_map(|account| &account.mistakes);
        Mistake::ALL.iter().copied().filter(|mistake| whole().any(|(named, _)| named == mistake)).collect()
    }
}

/// A combination of forms, and how it fared on the sample.
struct Candidate {
    forms: Vec<Form>,
    /// An estimate of the pixels that it leaves unexplained.
    remaining: f64,
    /// Falls as values come nearer their ranges, so it shows one mistake while another hides it.
    distance: f64,
}

impl Candidate {
    fn mistakes(&self) -> Vec<Mistake> {
        self.forms.iter().map(|form| form.mistake()).collect()
    }

    fn account(&self, remaining: usize) -> Account {
        Account { mistakes: self.forms.iter().map(|form| (form.mistake(), form.to_string())).collect(), remaining }
    }
}

/// Every smallest set of mistakes that accounts for the whole image. Failing that, the one that
/// accounts for most of its unexplained pixels, if there is one.
pub(crate) fn accounts(frame: &Frame, image: &Image, standard: &Standard, mirrored: bool) -> Result<Vec<Account>> {
    if image.size() != frame.size {
        let ([a, b], [c, d]) = (image.size(), frame.size);
        return Err(Error::Invalid(format!("the image is {a}x{b}, but the frame is {c}x{d}")));
    }
    let trial = |forms: &[Form]| Trial::new(frame, image, (standard, mirrored), forms);
    let mut wrong = trial(&[])?.unexplained(usize::MAX)?;
    if wrong.is_empty() {
        return Ok(Vec::new());
    }
    wrong.sort_unstable();
    let right: Vec<_> = (0..image.pixels().len()).filter(|index| wrong.binary_search(index).is_err()).collect();
    let (sample, stands_for): (Vec<_>, Vec<_>) = spread(&wrong).chain(spread(&right)).unzip();
    // A mistake that takes the frame past a limit, or past finite numbers, is no candidate.
    let score = |forms: Vec<Form>| {
        let misses = trial(&forms).and_then(|trial| trial.misses(&sample)).ok()?;
        let remaining = misses.iter().zip(&stands_for).filter(|(miss, _)| **miss > 0).map(|(_, count)| count).sum();
        Some(Candidate { forms, remaining, distance: misses.iter().map(|&miss| f64::from(miss).sqrt()).sum() })
    };

    let possible = Form::possible(frame);
    let (mut beam, mut closest) = (vec![Vec::new()], Vec::new());
    for _ in 0..MOST_MISTAKES {
        let mut candidates: Vec<_> = extended(&beam, &possible).into_par_iter().filter_map(score).collect();
        candidates.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut whole: Vec<&Candidate> = Vec::new();
        for candidate in candidates.iter().filter(|candidate| candidate.remaining == 0.0) {
            let is_new = whole.iter().all(|found| found.mistakes() != candidate.mistakes());
            if is_new && trial(&candidate.forms)?.unexplained(1)?.is_empty() {
                whole.push(candidate);
            }
        }
        if !whole.is_empty() {
            return Ok(whole.iter().map(|candidate| candidate.account(0)).collect());
        }
        beam = promising(&candidates);
        closest.extend(candidates.into_iter().min_by(|a, b| a.remaining.total_cmp(&b.remaining)));
    }

    // Each further mistake must earn its place, by explaining three in four of the pixels left.
    let (mut best, mut left) = (None, wrong.len());
    for (more, candidate) in (1..).zip(&closest) {
        let added = more - best.as_ref().map_or(0, |best: &Account| best.mistakes.len());
        let most = left >> (2 * added);
        if candidate.remaining <= most as f64 {
            let remaining = trial(&candidate.forms)?.unexplained(most + 1)?.len();
            if remaining <= most {
                (best, left) = (Some(candidate.account(remaining)), remaining);
            }
        }
    }
    Ok(best.into_iter().collect())
}

/// A sample of some pixels, each with the number that it stands for.
fn spread(pixels: &[usize]) -> impl Iterator<Item = (usize, f64)> {
    let count = pixels.len().min(SAMPLE);
    (0..count).map(move |run| {
        // One from each equal run. The golden ratio keeps them from lining up in a column.
        let [start, end] = [run, run + 1].map(|run| run * pixels.len() / count);
        let along = (run as f64 * std::f64::consts::GOLDEN_RATIO).fract();
        (pixels[start + (along * (end - start) as f64) as usize], (end - start) as f64)
    })
}

/// Each combination with a form of one more mistake, in the order of `possible`, and none twice.
fn extended(beam: &[Vec<Form>], possible: &[Form]) -> Vec<Vec<Form>> {
    let mut all = Vec::new();
    for forms in beam {
        for new in possible.iter().filter(|new| forms.iter().all(|form| form.mistake() != new.mistake())) {
            let joined: Vec<_> = possible.iter().copied().filter(|form| form == new || forms.contains(form)).collect();
            if !all.contains(&joined) {
                all.push(joined);
            }
        }
    }
    all
}

/// The first few candidates, with at most two for any set of mistakes, so that none crowds out the rest.
fn promising(candidates: &[Candidate]) -> Vec<Vec<Form>> {
    let is_early = |&(index, candidate): &(usize, &Candidate)| {
        candidates[..index].iter().filter(|earlier| earlier.mistakes() == candidate.mistakes()).count() < 2
    };
    candidates.iter().enumerate().filter(is_early).take(BEAM).map(|(_, candidate)| candidate.forms.clone()).collect()
}
