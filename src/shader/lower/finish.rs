//! Drops the steps that nothing needs, and lets values share registers, so that sixteen-lane ones stay in cache.

use super::builder::{Builder, Known};
use crate::shader::program::{Op, Program, Register, SHADED, Step};

/// Completes a program whose results, inputs and uniforms are given as the builder's registers.
pub(super) fn finish(builder: Builder, mut program: Program) -> Program {
    let Builder { prologue, body, known, lists, sites, .. } = builder;
    let (prologue_length, mut steps) = (prologue.len(), [prologue, body].concat());
    (program.lists, program.sites) = (lists, sites);

    let results = || program.color.into_iter().chain(program.discarded);
    let mut needed = vec![false; known.len()];
    results().for_each(|register| needed[register as usize] = true);
    let kept = slice(&steps, &program.lists, &mut needed, |step| matches!(step.op, Op::Repeat | Op::Note));

    let mut by_neighbours = vec![false; known.len()];
    for (step, _) in steps.iter().zip(&kept).filter(|(step, kept)| **kept && matches!(step.op, Op::Derivative(..))) {
        step.operands.iter().for_each(|&register| by_neighbours[register as usize] = true);
        program.has_derivatives = true;
    }
    let shared = slice(&steps, &program.lists, &mut by_neighbours, |_| false);
    steps.iter_mut().zip(shared).for_each(|(step, shared)| step.shared = shared);

    program.prologue = kept[..prologue_length].iter().filter(|&&kept| kept).count();
    program.steps = resolve_jumps(steps.into_iter().zip(kept).filter_map(|(step, kept)| kept.then_some(step)));
    for register in program.inputs.iter_mut().chain(&mut program.uniforms) {
        *register = register.filter(|&register| needed[register as usize]);
    }
    for (register, known) in (0..).zip(known).filter(|&(register, _)| needed[register as usize]) {
        if let Known::Constant(kind, value) = known {
            program.constants.push((register, kind, value));
        }
    }
    allocate(&mut program, needed.len());
    program
}

fn list_of(step: &Step) -> Option<usize> {
    matches!(step.op, Op::Pick | Op::Read(_)).then_some(step.link as usize)
}

fn operands<'a>(step: &'a Step, lists: &'a [Vec<Register>]) -> impl Iterator<Item = usize> + 'a {
    step.operands.iter().chain(list_of(step).into_iter().flat_map(|list| &lists[list])).map(|&it| it as usize)
}

/// The steps that the `needed` registers and the `wanted` steps depend on, with the jumps round them.
///
/// A jump's link is still the number of its label.
fn slice(steps: &[Step], lists: &[Vec<Register>], needed: &mut [bool], wanted: fn(&Step) -> bool) -> Vec<bool> {
    let mut kept = vec![false; steps.len()];
    // A loop carries values backwards, so one pass may not find all.
    loop {
        // For each region that the pass is in: where it ends, and whether it holds a step that is kept.
        let (mut open, mut changed) = (Vec::<(usize, bool)>::new(), false);
        for (index, step) in steps.iter().enumerate().rev() {
            let mut keep = [None; 2];
            let is_loop_start = || open.last().is_some_and(|&(end, _)| steps[end].link == step.link);
            match step.op {
                Op::Skip | Op::Label if is_loop_start() => {
                    if let Some((end, true)) = open.pop() {
                        keep = [Some(index), Some(end)];
                    }
                }
                Op::Repeat | Op::Label => open.push((index, wanted(step))),
                _ => keep[0] = (wanted(step) || needed[step.out as usize]).then_some(index),
            }
            for index in keep.into_iter().flatten() {
                open.last_mut().into_iter().for_each(|region| region.1 = true);
                if !std::mem::replace(&mut kept[index], true) {
                    operands(&steps[index], lists).for_each(|register| needed[register] = true);
                    changed = true;
                }
            }
        }
        if !changed {
            return kept;
        }
    }
}

fn resolve_jumps(steps: impl Iterator<Item = Step>) -> Vec<Step> {
    let (mut resolved, mut labels) = (Vec::new(), std::collections::HashMap::new());
    for step in steps {
        match step.op {
            Op::Label => _ = labels.insert(step.link, resolved.len() as u32),
            _ => resolved.push(step),
        }
    }
    for jump in resolved.iter_mut().filter(|step| matches!(step.op, Op::Skip | Op::Repeat)) {
        jump.link = labels[&jump.link];
    }
    resolved
}

/// Linear scan. What is there before the body starts keeps its register for good.
fn allocate(program: &mut Program, count: usize) {
    let (mut first_write, mut last_use) = (vec![usize::MAX; count], vec![0; count]);
    for (index, step) in program.steps.iter().enumerate() {
        let out = step.out as usize;
        (first_write[out], last_use[out]) = (first_write[out].min(index), index);
        operands(step, &program.lists).for_each(|register| last_use[register] = index);
        if step.op == Op::Repeat {
            // What comes into a loop is needed in every round.
            let start = step.link as usize;
            let touched = program.steps[start..index].iter();
            for register in touched.flat_map(|step| operands(step, &program.lists).chain([step.out as usize])) {
                if first_write[register] < start {
                    last_use[register] = index;
                }
            }
        }
    }
    program.color.iter().chain(&program.discarded).for_each(|&register| last_use[register as usize] = usize::MAX);

    let (mut places, mut free, mut used) = (vec![None; count], Vec::new(), 0);
    let mut place = |register: &mut Register, free: &mut Vec<Register>| {
        *register = *places[*register as usize].get_or_insert_with(|| {
            free.pop().unwrap_or_else(|| {
                used += 1;
                used - 1
            })
        });
    };
    (0..=SHADED).for_each(|mut register| place(&mut register, &mut free));
    let given = program.inputs.iter_mut().chain(&mut program.uniforms).flatten();
    given.chain(program.constants.iter_mut().map(|it| &mut it.0)).for_each(|register| place(register, &mut free));

    let mut ending = vec![Vec::new(); program.steps.len()];
    for (index, step) in program.steps.iter_mut().enumerate() {
        let (end, is_new) = (last_use[step.out as usize], first_write[step.out as usize] == index);
        let is_temporary = is_new && index >= program.prologue && step.out > SHADED && end != usize::MAX;
        let list = list_of(step).map(|list| &mut program.lists[list]);
        for register in step.operands.iter_mut().chain(list.into_iter().flatten()).chain([&mut step.out]) {
            place(register, &mut free);
        }
        if is_temporary {
            ending[end].push(step.out);
        }
        free.append(&mut ending[index]);
    }
    program.color.iter_mut().chain(&mut program.discarded).for_each(|register| place(register, &mut free));
    program.registers = used as usize;
}
