//! Collects steps. Each gets a new register, and none is made twice where the first is sure to have been taken.

use std::collections::HashMap;

use crate::shader::exact;
use crate::shader::hazard::Site;
use crate::shader::program::{Comparison, Kind, Op, Real, Register, Step, Whole, ZERO};

type Key = (Op, [Register; 4]);

/// What is known of a register before any pixel is shaded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Known {
    Nothing,
    /// It is the same for every pixel.
    Uniform,
    Constant(Kind, f64),
}

pub(super) struct Builder {
    pub prologue: Vec<Step>,
    pub body: Vec<Step>,
    /// For each register.
    pub known: Vec<Known>,
    pub lists: Vec<Vec<Register>>,
    pub sites: Vec<Site>,
    /// Where the next step comes from.
    pub site: Site,
    site_numbers: HashMap<Site, u16>,
    constants: HashMap<(Kind, u64), Register>,
    made: HashMap<Key, Register>,
    /// The keys of `made` that belong to the body, oldest first.
    scoped: Vec<Key>,
}

impl Builder {
    pub fn new(site: Site) -> Self {
        Self {
            prologue: Vec::new(),
            body: Vec::new(),
            // The registers that every program has.
            known: vec![Known::Constant(Kind::Float, 0.0), Known::Nothing, Known::Nothing],
            lists: Vec::new(),
            sites: vec![site],
            site,
            site_numbers: HashMap::from([(site, 0)]),
            constants: HashMap::new(),
            made: HashMap::new(),
            scoped: Vec::new(),
        }
    }

    pub fn register(&mut self, known: Known) -> Register {
        self.known.push(known);
        self.known.len() as Register - 1
    }

    pub fn constant(&mut self, kind: Kind, value: f64) -> Register {
        let (value, known) = (kind.value(kind.bits(value)), &mut self.known);
        *self.constants.entry((kind, value.to_bits())).or_insert_with(|| {
            known.push(Known::Constant(kind, value));
            known.len() as Register - 1
        })
    }

    pub fn float(&mut self, value: f64) -> Register {
        self.constant(Kind::Float, value)
    }

    pub fn value(&self, register: Register) -> Option<f64> {
        if let Known::Constant(_, value) = self.known[register as usize] { Some(value) } else { None }
    }

    fn step(&mut self, op: Op, out: Register, operands: &[Register], link: u32) -> Step {
        // Past the limit, which the caller checks, the numbers wrap.
        let site = *self.site_numbers.entry(self.site).or_insert_with(|| {
            self.sites.push(self.site);
            (self.sites.len() - 1) as u16
        });
        let operands = std::array::from_fn(|i| operands.get(i).copied().unwrap_or(ZERO));
        Step { op, shared: false, site, out, operands, link }
    }

    /// A step that writes a register which is there already.
    pub fn write(&mut self, op: Op, out: Register, operands: &[Register], link: u32) {
        let step = self.step(op, out, operands, link);
        self.body.push(step);
    }

    /// A step that stays where it is, with a register of its own.
    pub fn fresh(&mut self, op: Op, operands: &[Register], link: u32) -> Register {
        let out = self.register(Known::Nothing);
        self.write(op, out, operands, link);
        out
    }

    /// The same, for a step that takes a list of registers.
    pub fn with_list(&mut self, op: Op, operand: Register, list: Vec<Register>) -> Register {
        self.lists.push(list);
        self.fresh(op, &[operand], self.lists.len() as u32 - 1)
    }

    /// The result of an operation that depends on its operands alone.
    pub fn apply(&mut self, op: Op, operands: &[Register]) -> Register {
        if let Some(known) = self.simplified(op, operands) {
            return known;
        }
        let step = self.step(op, self.known.len() as Register, operands, 0);
        let key = (op, step.operands);
        if let Some(&made) = self.made.get(&key) {
            return made;
        }
        self.made.insert(key, step.out);
        if operands.iter().all(|&it| self.known[it as usize] != Known::Nothing) {
            self.prologue.push(step);
            self.register(Known::Uniform)
        } else {
            self.scoped.push(key);
            self.body.push(step);
            self.register(Known::Nothing)
        }
    }

    /// Only what is exact on every device is worked out here.
    fn simplified(&mut self, op: Op, operands: &[Register]) -> Option<Register> {
        let values = [0, 1, 2].map(|i| operands.get(i).map_or(Some(0.0), |&it| self.value(it)));
        let settles = f64::from(op == Op::Or);
        Some(match (op, values) {
            (Op::And | Op::Or, [Some(value), ..]) => operands[usize::from(value != settles)],
            (Op::And | Op::Or, [_, Some(value), _]) => operands[usize::from(value == settles)],
            (Op::Select, [Some(value), ..]) => operands[if value == 0.0 { 2 } else { 1 }],
            (Op::Select, _) if operands[1] == operands[2] => operands[1],
            (Op::Merge, _) if operands[1] == operands[3] => operands[1],
            (
                Op::Real(Real::Add | Real::Subtract | Real::Multiply | Real::Negate) | Op::ToFloat(_),
                [Some(a), Some(b), _],
            ) if f64::from(exact::apply(op, [a, b, 0.0]) as f32) == exact::apply(op, [a, b, 0.0]) => {
                self.float(exact::apply(op, [a, b, 0.0]))
            }
            (Op::Bitcast(Kind::Signed | Kind::Unsigned, to @ (Kind::Signed | Kind::Unsigned)), [Some(a), ..]) => {
                self.constant(to, a)
            }
            (Op::Real(Real::Multiply), _) if operands[0] == operands[1] => self.real(Real::Square, &operands[..1]),
            (Op::Real(Real::Ordered), [_, Some(low), Some(high)]) if low <= high => operands[0],
            (Op::Whole(Whole::Index, _), [Some(index), Some(last), _]) => {
                return (0.0..=last).contains(&index).then_some(operands[0]);
            }
            (Op::Whole(_, kind), [Some(a), Some(b), _]) => self.constant(kind, exact::apply(op, [a, b, 0.0])),
            (Op::Compare(..) | Op::Not, [Some(a), Some(b), _]) => {
                self.constant(Kind::Bool, exact::apply(op, [a, b, 0.0]))
            }
            _ => return None,
        })
    }

    pub fn real(&mut self, op: Real, operands: &[Register]) -> Register {
        self.apply(Op::Real(op), operands)
    }

    /// An operation on a float and a number.
    pub fn real_by(&mut self, op: Real, operand: Register, number: f64) -> Register {
        let number = self.float(number);
        self.real(op, &[operand, number])
    }

    /// An operation on an integer and a number.
    pub fn whole_by(&mut self, op: Whole, kind: Kind, operand: Register, number: impl Into<f64>) -> Register {
        let number = self.constant(kind, number.into());
        self.apply(Op::Whole(op, kind), &[operand, number])
    }

    /// Whether an operand compares so with a number.
    pub fn compare(&mut self, comparison: Comparison, kind: Kind, operand: Register, number: f64) -> Register {
        let number = self.constant(kind, number);
        self.apply(Op::Compare(comparison, kind), &[operand, number])
    }

    /// Starts steps that may be skipped or repeated.
    pub fn open_scope(&mut self) -> usize {
        self.scoped.len()
    }

    /// Forgets their results.
    pub fn close_scope(&mut self, scope: usize) {
        self.scoped.drain(scope..).for_each(|key| _ = self.made.remove(&key));
    }
}
