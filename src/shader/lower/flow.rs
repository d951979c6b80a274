//! Statements: calls are written out, and branches and loops become masks.

use std::collections::BTreeSet;

use naga::valid::FunctionInfo;
use naga::{Block, Expression, Function, Handle, Span, Statement, SwitchCase, SwitchValue};

use super::state::{Call, Edge, Exit, Lowering, Pointer, Value};
use crate::Result;
use crate::shader::program::{Comparison, Kind, Op, Register, UNSET, ZERO};

/// The most rounds of a loop that are written out, and the most steps that those may take.
const MOST_UNROLLED: u32 = 64;
const MOST_UNROLLED_STEPS: usize = 4096;
/// No loop is written out in a program that is as long as this already.
const CROWDED: usize = 30_000;

#[derive(Clone, Copy)]
struct Loop<'a> {
    body: &'a Block,
    continuing: &'a Block,
    break_if: Option<Handle<Expression>>,
}

impl<'a> Lowering<'a> {
    /// Writes out one call, and gives the scalars of its result.
    pub fn call(
        &mut self,
        (function, info): (&'a Function, &'a FunctionInfo),
        arguments: Vec<Value>,
    ) -> Result<Vec<Register>> {
        let (mask, line, start) = (self.mask, self.code.site.line, self.slots.len());
        let count = function.result.as_ref().map_or(Ok(0), |result| self.kinds(result.ty).map(|it| it.len()))?;
        let not_returned = self.code.constant(Kind::Bool, 0.0);
        let result = self.variable([vec![UNSET; count], vec![not_returned]].concat(), None)?.variable;
        let mut call = Call { function, info, arguments, locals: Vec::new(), result, values: Default::default() };
        for (handle, local) in function.local_variables.iter() {
            self.at(function.local_variables.get_span(handle));
            let value = match local.init {
                Some(init) => self.scalars(&mut call, init)?,
                None => self.zeros(local.ty)?,
            };
            call.locals.push(self.variable(value, local.name.as_deref())?);
        }
        let since = self.edges.len();
        self.block(&mut call, &function.body)?;
        self.leave(Exit::Return);
        self.edges[since..].iter_mut().for_each(|edge| edge.slots.truncate(start + count));
        self.join(Exit::Return, since, mask)?;
        self.code.site.line = line;
        // A function that never returns has been stopped before this matters.
        self.slots.resize(start + count, UNSET);
        Ok(self.slots.split_off(start))
    }

    fn block(&mut self, call: &mut Call<'a>, block: &'a Block) -> Result<()> {
        let mut statements = block.span_iter().peekable();
        // Takes statements until some pixels leave.
        let mut run = |this: &mut Self, call: &mut Call<'a>| {
            let mask = this.mask;
            while this.mask == mask
                && let Some((statement, &span)) = statements.next()
            {
                this.statement(call, statement, span)?;
            }
            Ok(statements.peek().is_some())
        };
        let mut goes_on = run(self, call)?;
        while goes_on && self.mask.is_some() {
            let since = self.edges.len();
            self.guarded(|this| run(this, call).map(|more| goes_on = more))?;
            self.join(Exit::Next, since, None)?;
        }
        Ok(())
    }

    fn statement(&mut self, call: &mut Call<'a>, statement: &'a Statement, span: Span) -> Result<()> {
        self.spend(0)?;
        self.at(span);
        match statement {
            Statement::Emit(range) => range.clone().try_for_each(|handle| self.emit(call, handle))?,
            Statement::Block(block) => self.block(call, block)?,
            Statement::If { condition, accept, reject } => {
                let condition = self.scalars(call, *condition)?[0];
                self.branch(condition, |this, taken| this.block(call, if taken { accept } else { reject }))?;
            }
            Statement::Switch { selector, cases } => self.switch(call, *selector, cases)?,
            Statement::Loop { body, continuing, break_if } => {
                self.unroll(call, Loop { body, continuing, break_if: *break_if })?
            }
            Statement::Break => self.leave(Exit::Break),
            Statement::Continue => self.leave(Exit::Continue),
            Statement::Return { value } => {
                if let Some(value) = value {
                    let value = self.scalars(call, *value)?;
                    self.slots[call.result.start..][..value.len()].copy_from_slice(&value);
                }
                self.leave(Exit::Return);
            }
            Statement::Kill => self.slots[Pointer::DISCARDED] = self.code.constant(Kind::Bool, 1.0),
            Statement::Store { pointer, value } => {
                let (pointer, value) = (self.pointer(call, *pointer)?, self.scalars(call, *value)?);
                self.at(span);
                self.store(&pointer, &value)?;
            }
            Statement::Call { function, arguments, result } => {
                let is_part = |&it: &Handle<Expression>| {
                    let is_access = matches!(
                        call.function.expressions[it],
                        Expression::Access { .. } | Expression::AccessIndex { .. }
                    );
                    is_access && self.type_of(call, it).pointer_space().is_some()
                };
                if arguments.iter().any(is_part) {
                    return Err(
                        self.error("a pointer to part of a variable is not supported as an argument; pass a copy")
                    );
                }
                let arguments = arguments.iter().map(|&it| self.value(call, it)).collect::<Result<_>>()?;
                self.at(span);
                let value =
                    self.call((&self.source.module.functions[*function], &self.source.info[*function]), arguments)?;
                if let Some(result) = *result {
                    call.function.named_expressions.get(&result).into_iter().for_each(|name| self.note(name, &value));
                    call.values.insert(result, Value::Scalars(value));
                }
            }
            _ => return Err(self.unsupported(&self.source.word_at(span))),
        }
        Ok(())
    }

    /// Sends the pixels that are here to an exit.
    fn leave(&mut self, exit: Exit) {
        self.edges.extend(self.mask.take().map(|mask| Edge { exit, mask, slots: self.slots.clone() }));
    }

    /// Steps that are skipped if no pixel is here. What comes to their end leaves for [`Exit::Next`].
    fn guarded(&mut self, inner: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let Some(mask) = self.mask.take().filter(|&mask| self.code.value(mask) != Some(0.0)) else { return Ok(()) };
        let (since, scope, label) = (self.edges.len(), self.code.open_scope(), self.label());
        self.code.write(Op::Skip, ZERO, &[mask], label);
        self.mask = Some(mask);
        inner(self)?;
        self.leave(Exit::Next);
        self.code.write(Op::Label, ZERO, &[], label);
        self.code.close_scope(scope);
        // A mask from among skipped steps is stale.
        for edge in self.edges[since..].iter_mut().filter(|edge| edge.mask != mask) {
            edge.mask = self.code.apply(Op::And, &[mask, edge.mask]);
        }
        self.spend(self.slots.len())
    }

    fn label(&mut self) -> u32 {
        self.labels += 1;
        self.labels
    }

    /// Goes on with the pixels that have left for `exit` since an edge. If no others have left, they are `all`.
    fn join(&mut self, exit: Exit, since: usize, all: Option<Register>) -> Result<()> {
        let edges: Vec<_> = self.edges.extract_if(since.., |edge| edge.exit == exit).collect();
        self.spend(edges.len() * self.slots.len())?;
        let joined = edges.into_iter().reduce(|mut joined, edge| {
            for (slot, other) in joined.slots.iter_mut().zip(edge.slots) {
                *slot = self.code.apply(Op::Merge, &[joined.mask, *slot, edge.mask, other]);
            }
            Edge { mask: self.code.apply(Op::Or, &[joined.mask, edge.mask]), ..joined }
        });
        self.mask = all.filter(|_| self.edges.len() == since).or(joined.as_ref().map(|edge| edge.mask));
        joined.into_iter().for_each(|edge| self.slots = edge.slots);
        Ok(())
    }

    /// Lowers the side that is taken, and then the other.
    fn branch(&mut self, condition: Register, mut side: impl FnMut(&mut Self, bool) -> Result<()>) -> Result<()> {
        if let Some(known) = self.code.value(condition) {
            return side(self, known != 0.0);
        }
        let (Some(mask), since, slots) = (self.mask, self.edges.len(), self.slots.clone()) else { return Ok(()) };
        for (condition, taken) in [(condition, true), (self.code.apply(Op::Not, &[condition]), false)] {
            (self.mask, self.slots) = (Some(self.code.apply(Op::And, &[mask, condition])), slots.clone());
            self.guarded(|this| side(this, taken))?;
        }
        self.join(Exit::Next, since, Some(mask))
    }

    /// Sends the pixels for which a condition holds to an exit.
    fn leave_if(&mut self, condition: Register, exit: Exit) -> Result<()> {
        self.branch(condition, |this, taken| {
            taken.then(|| this.leave(exit));
            Ok(())
        })
    }

    fn switch(&mut self, call: &mut Call<'a>, selector: Handle<Expression>, cases: &'a [SwitchCase]) -> Result<()> {
        let (Some(mask), since, slots) = (self.mask, self.edges.len(), self.slots.clone()) else { return Ok(()) };
        let selector = self.scalars(call, selector)?[0];
        let matches: Vec<_> = (cases.iter())
            .map(|case| match case.value {
                SwitchValue::I32(value) => {
                    Some(self.code.compare(Comparison::Equal, Kind::Signed, selector, value.into()))
                }
                SwitchValue::U32(value) => {
                    Some(self.code.compare(Comparison::Equal, Kind::Unsigned, selector, value.into()))
                }
                SwitchValue::Default => None,
            })
            .collect();
        let none = self.code.constant(Kind::Bool, 0.0);
        let any = matches.iter().flatten().fold(none, |any, &it| self.code.apply(Op::Or, &[any, it]));
        let default = self.code.apply(Op::Not, &[any]);
        for (index, (case, matches)) in cases.iter().zip(matches).enumerate() {
            let mask = self.code.apply(Op::And, &[mask, matches.unwrap_or(default)]);
            self.edges.push(Edge { exit: Exit::Next, mask, slots: slots.clone() });
            self.join(Exit::Next, since, None)?;
            self.guarded(|this| this.block(call, &case.body))?;
            if !case.fall_through || !case.body.is_empty() || index + 1 == cases.len() {
                for edge in self.edges[since..].iter_mut().filter(|edge| edge.exit == Exit::Next) {
                    if case.fall_through && index + 1 < cases.len() {
                        let message = "a `case` that runs on into the next is not supported; end it with `break`";
                        return Err(self.source.error(Some(self.code.site.line), message));
                    }
                    edge.exit = Exit::Break;
                }
            }
        }
        self.join(Exit::Break, since, Some(mask))
    }

    /// Writes a loop's rounds out for as long as all pixels take them, which lets what depends on its counter be known.
    fn unroll(&mut self, call: &mut Call<'a>, it: Loop<'a>) -> Result<()> {
        let (mask, since, line) = (self.mask, self.edges.len(), self.code.site.line);
        let end = CROWDED.min(self.code.known.len() + MOST_UNROLLED_STEPS);
        for round in 0..MOST_UNROLLED {
            if self.mask != mask || self.code.known.len() >= end {
                break;
            }
            self.unrolled = self.unrolled.max(round);
            self.round(call, it)?;
        }
        self.code.site.line = line;
        self.guarded(|this| this.repeat(call, it))?;
        self.edges[since..].iter_mut().filter(|edge| edge.exit == Exit::Next).for_each(|edge| edge.exit = Exit::Break);
        self.join(Exit::Break, since, mask)
    }

    /// One round of a loop. The pixels that are here after it go round again.
    fn round(&mut self, call: &mut Call<'a>, Loop { body, continuing, break_if }: Loop<'a>) -> Result<()> {
        let (mask, since) = (self.mask, self.edges.len());
        self.block(call, body)?;
        self.leave(Exit::Continue);
        self.join(Exit::Continue, since, mask)?;
        let mut rest = |this: &mut Self| {
            this.block(call, continuing)?;
            let condition = break_if.map(|condition| this.scalars(call, condition)).transpose()?;
            condition.map_or(Ok(()), |condition| this.leave_if(condition[0], Exit::Break))
        };
        if self.mask == mask {
            return rest(self);
        }
        self.guarded(rest)?;
        self.join(Exit::Next, since, None)
    }

    /// A loop. Each slot that it may change gets one register to carry it round, and one to collect it as pixels leave.
    fn repeat(&mut self, call: &mut Call<'a>, it: Loop<'a>) -> Result<()> {
        let (Some(mask), since, line) = (self.mask, self.edges.len(), self.code.site.line) else { return Ok(()) };
        let mut changed = BTreeSet::new();
        [it.body, it.continuing]
            .into_iter()
            .try_for_each(|block| self.find_changes(Some(call), call.function, block, &mut changed))?;
        let mut carried = Vec::new();
        for &slot in &changed {
            self.slots[slot] = self.code.fresh(Op::Copy, &[self.slots[slot]], 0);
            carried.push(self.slots[slot]);
        }
        let collected: Vec<_> = changed.iter().map(|_| self.code.fresh(Op::Copy, &[UNSET], 0)).collect();
        let (looping, mut slots) = (self.code.fresh(Op::Copy, &[mask], 0), self.slots.clone());

        let (scope, label) = (self.code.open_scope(), self.label());
        self.code.write(Op::Label, ZERO, &[], label);
        self.mask = Some(looping);
        self.round(call, it)?;
        let next_mask = self.mask.unwrap_or_else(|| self.code.constant(Kind::Bool, 0.0));
        let mut next: Vec<_> = changed.iter().map(|&slot| self.slots[slot]).chain([next_mask]).collect();

        // A return leaves the loop as a break does, and the function after that.
        let (returned, yes, mut returns) = (call.result.end - 1, self.code.constant(Kind::Bool, 1.0), false);
        for edge in self.edges[since..].iter_mut().filter(|edge| edge.exit == Exit::Return) {
            (edge.exit, edge.slots[returned], returns) = (Exit::Break, yes, true);
        }
        self.join(Exit::Break, since, None)?;
        self.guarded(|this| {
            for (&slot, &out) in changed.iter().zip(&collected) {
                this.code.write(Op::Select, out, &[this.mask.unwrap_or(ZERO), this.slots[slot], out], 0);
            }
            Ok(())
        })?;
        self.edges.truncate(since);

        // The copies are as if made at once.
        carried.push(looping);
        for (from, &to) in next.iter_mut().zip(&carried) {
            if *from != to && carried.binary_search(from).is_ok() {
                *from = self.code.fresh(Op::Copy, &[*from], 0);
            }
        }
        for (from, to) in next.into_iter().zip(carried).filter(|(from, to)| from != to) {
            self.code.write(Op::Copy, to, &[from], 0);
        }
        (self.code.site.line, self.code.site.name) = (line, "loop");
        self.code.write(Op::Repeat, ZERO, &[looping], label);
        self.code.close_scope(scope);

        changed.iter().zip(collected).for_each(|(&slot, register)| slots[slot] = register);
        (self.mask, self.slots) = (Some(mask), slots);
        if returns { self.leave_if(self.slots[returned], Exit::Return) } else { Ok(()) }
    }

    /// Adds the slots that a block may write. Without its `call`, only those of global variables are found.
    fn find_changes(
        &mut self,
        call: Option<&Call>,
        function: &Function,
        block: &Block,
        slots: &mut BTreeSet<usize>,
    ) -> Result<()> {
        let variable = |this: &Self, mut pointer: Handle<Expression>| loop {
            let found = match (&function.expressions[pointer], call) {
                (Expression::Access { base, .. } | Expression::AccessIndex { base, .. }, _) => {
                    pointer = *base;
                    continue;
                }
                (Expression::GlobalVariable(handle), _) => this.globals.get(handle),
                (Expression::LocalVariable(handle), Some(call)) => Some(&call.locals[handle.index()]),
                (Expression::FunctionArgument(index), Some(call)) => match &call.arguments[*index as usize] {
                    Value::Pointer(pointer) => Some(pointer),
                    Value::Scalars(_) | Value::Resource => None,
                },
                _ => None,
            };
            break found.map_or(0..0, |pointer| pointer.variable.clone());
        };
        for statement in block.iter() {
            self.spend(0)?;
            let inner = match statement {
                Statement::Block(inner) => vec![inner],
                Statement::If { accept, reject, .. } => vec![accept, reject],
                Statement::Loop { body, continuing, .. } => vec![body, continuing],
                Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
                _ => Vec::new(),
            };
            inner.into_iter().try_for_each(|inner| self.find_changes(call, function, inner, slots))?;
            match statement {
                Statement::Store { pointer, .. } => slots.extend(variable(self, *pointer)),
                Statement::Return { .. } => slots.extend(call.map_or(0..0, |call| call.result.clone())),
                Statement::Kill => _ = slots.insert(Pointer::DISCARDED),
                Statement::Call { function: called, arguments, .. } => {
                    arguments.iter().for_each(|&argument| slots.extend(variable(self, argument)));
                    let called = &self.source.module.functions[*called];
                    self.find_changes(None, called, &called.body, slots)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
