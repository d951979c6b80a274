//! Expressions, as the registers of their scalars.

use naga::{BinaryOperator, DerivativeAxis, DerivativeControl, Expression, Handle, Literal, RelationalFunction};
use naga::{Scalar, TypeInner, UnaryOperator};

use super::state::{Call, Lowering, Pointer, Value};
use crate::Result;
use crate::shader::Language;
use crate::shader::interface::kind;
use crate::shader::program::{Comparison, Control, Kind, Op, Real, Register, Whole, ZERO};

impl<'a> Lowering<'a> {
    /// Works an expression out, as of now.
    pub fn emit(&mut self, call: &mut Call<'a>, handle: Handle<Expression>) -> Result<()> {
        self.at(call.function.expressions.get_span(handle));
        let value = self.evaluate(call, handle)?;
        if let Value::Scalars(scalars) = &value {
            self.spend(scalars.len())?;
            call.function.named_expressions.get(&handle).into_iter().for_each(|name| self.note(name, scalars));
        }
        call.values.insert(handle, value);
        Ok(())
    }

    /// An expression that has been emitted, or that never has to be.
    pub fn value(&mut self, call: &mut Call<'a>, handle: Handle<Expression>) -> Result<Value> {
        call.values.get(&handle).cloned().map_or_else(|| self.evaluate(call, handle), Ok)
    }

    pub fn scalars(&mut self, call: &mut Call<'a>, handle: Handle<Expression>) -> Result<Vec<Register>> {
        match self.value(call, handle)? {
            Value::Scalars(scalars) => Ok(scalars),
            Value::Pointer(_) | Value::Resource => Err(self.error("a number is needed here")),
        }
    }

    pub fn pointer(&mut self, call: &mut Call<'a>, handle: Handle<Expression>) -> Result<Pointer> {
        match self.value(call, handle)? {
            Value::Pointer(pointer) => Ok(pointer),
            Value::Scalars(_) | Value::Resource => Err(self.error("a variable is needed here")),
        }
    }

    pub fn type_of(&self, call: &Call<'a>, handle: Handle<Expression>) -> &'a TypeInner {
        call.info[handle].ty.inner_with(&self.source.module.types)
    }

    /// The kind of a scalar's, a vector's or a matrix's numbers.
    pub fn kind_of(&self, call: &Call<'a>, handle: Handle<Expression>) -> Result<Kind> {
        Ok(self.kinds_of(self.type_of(call, handle))?[0])
    }

    /// A constant of the module. naga has worked out its arithmetic.
    pub fn constant(&mut self, handle: Handle<Expression>) -> Result<Vec<Register>> {
        let expression = &self.source.module.global_expressions[handle];
        self.plain(expression, Self::constant)?
            .ok_or_else(|| self.error("an `override` within a constant is not supported"))
    }

    /// One of the expressions that a constant may be made of, or `None`.
    fn plain(
        &mut self,
        expression: &Expression,
        mut part: impl FnMut(&mut Self, Handle<Expression>) -> Result<Vec<Register>>,
    ) -> Result<Option<Vec<Register>>> {
        let module = &self.source.module;
        let scalars = match *expression {
            Expression::Literal(literal) => {
                let kind = kind(literal.scalar()).map_err(|why| self.error(format!("this has {why}")))?;
                let value = match literal {
                    Literal::F32(value) => value.into(),
                    Literal::I32(value) => value.into(),
                    Literal::U32(value) => value.into(),
                    other => f64::from(other == Literal::Bool(true)),
                };
                vec![self.code.constant(kind, value)]
            }
            Expression::Constant(handle) => self.constant(module.constants[handle].init)?,
            Expression::Override(handle) => {
                let it = &module.overrides[handle];
                let name = it.name.as_deref().unwrap_or_default();
                self.constant(it.init.ok_or_else(|| self.error(format!("the override `{name}` needs a default")))?)?
            }
            Expression::ZeroValue(ty) => self.zeros(ty)?,
            Expression::Compose { ty, ref components } => {
                self.kinds(ty)?;
                components.iter().map(|&it| part(self, it)).collect::<Result<Vec<_>>>()?.concat()
            }
            Expression::Splat { size, value } => part(self, value)?.repeat(size as usize),
            _ => return Ok(None),
        };
        self.spend(scalars.len())?;
        Ok(Some(scalars))
    }

    fn evaluate(&mut self, call: &mut Call<'a>, handle: Handle<Expression>) -> Result<Value> {
        let expression = &call.function.expressions[handle];
        if let Some(scalars) = self.plain(expression, |this, part| this.scalars(call, part))? {
            return Ok(Value::Scalars(scalars));
        }
        Ok(Value::Scalars(match *expression {
            Expression::FunctionArgument(index) => return Ok(call.arguments[index as usize].clone()),
            Expression::LocalVariable(local) => return Ok(Value::Pointer(call.locals[local.index()].clone())),
            Expression::GlobalVariable(global) => {
                return Ok(self.globals.get(&global).cloned().map_or(Value::Resource, Value::Pointer));
            }
            Expression::AccessIndex { base, index } => {
                let index = self.code.constant(Kind::Unsigned, index.into());
                return self.part(call, base, (index, Kind::Unsigned));
            }
            Expression::Access { base, index } => {
                let index = (self.scalars(call, index)?[0], self.kind_of(call, index)?);
                return self.part(call, base, index);
            }
            Expression::Load { pointer } => {
                let (pointer, count) = (self.pointer(call, pointer)?, self.kinds_of(self.type_of(call, handle))?.len());
                let slots = std::mem::take(&mut self.slots);
                let value = self.gather(&slots, &pointer.starts, pointer.index, count);
                self.slots = slots;
                value?
            }
            Expression::Swizzle { size, vector, pattern } => {
                let vector = self.scalars(call, vector)?;
                pattern[..size as usize].iter().map(|&component| vector[component as usize]).collect()
            }
            Expression::Unary { op, expr } => {
                let (kind, operand) = (self.kind_of(call, expr)?, self.scalars(call, expr)?);
                self.each(&[operand], |this, [a]| match (op, kind) {
                    (UnaryOperator::LogicalNot, _) => this.code.apply(Op::Not, &[a]),
                    (UnaryOperator::Negate, Kind::Float) => this.code.real(Real::Negate, &[a]),
                    (UnaryOperator::Negate, _) => this.code.whole_by(Whole::Multiply, kind, a, -1),
                    (UnaryOperator::BitwiseNot, _) => this.code.whole_by(Whole::Xor, kind, a, -1),
                })
            }
            Expression::Binary { op, left, right } => self.binary(call, op, [left, right])?,
            Expression::Select { condition, accept, reject } => {
                let operands =
                    [self.scalars(call, condition)?, self.scalars(call, accept)?, self.scalars(call, reject)?];
                self.each(&operands, |this, operands| this.code.apply(Op::Select, &operands))
            }
            Expression::Relational { fun: fun @ (RelationalFunction::All | RelationalFunction::Any), argument } => {
                let op = if fun == RelationalFunction::All { Op::And } else { Op::Or };
                self.scalars(call, argument)?
                    .into_iter()
                    .reduce(|a, b| self.code.apply(op, &[a, b]))
                    .into_iter()
                    .collect()
            }
            Expression::Relational { fun, .. } => {
                return Err(self.unsupported(if fun == RelationalFunction::IsNan { "isnan" } else { "isinf" }));
            }
            Expression::Derivative { axis, ctrl, expr } => {
                let operand = self.scalars(call, expr)?;
                self.each(&[operand], |this, [a]| this.derivative(a, axis, ctrl))
            }
            Expression::As { expr, kind: to, convert } => {
                let to = kind(Scalar { kind: to, width: convert.unwrap_or(4) });
                let (from, to) = (self.kind_of(call, expr)?, to.map_err(|why| self.error(format!("this has {why}")))?);
                let operand = self.scalars(call, expr)?;
                self.code.site.name = "bitcast";
                self.each(&[operand], |this, [a]| match convert {
                    _ if from == to => a,
                    None => this.code.apply(Op::Bitcast(from, to), &[a]),
                    Some(_) => this.convert(a, from, to),
                })
            }
            Expression::Math { fun, arg, arg1, arg2, arg3 } => {
                let given = [Some(arg), arg1, arg2, arg3].into_iter().flatten();
                let operands = given.map(|it| self.scalars(call, it)).collect::<Result<Vec<_>>>()?;
                self.built_in(fun, self.type_of(call, arg), &operands)?
            }
            Expression::ImageSample { .. } | Expression::ImageLoad { .. } | Expression::ImageQuery { .. } => {
                self.texture(call, handle)?
            }
            _ => return Err(self.unsupported(&self.source.word_at(call.function.expressions.get_span(handle)))),
        }))
    }

    /// An operation on each component. A scalar goes with every component of a vector.
    pub fn each<const N: usize>(
        &mut self,
        operands: &[Vec<Register>; N],
        mut op: impl FnMut(&mut Self, [Register; N]) -> Register,
    ) -> Vec<Register> {
        let count = operands.iter().map(Vec::len).max().unwrap_or_default();
        (0..count).map(|i| op(self, operands.each_ref().map(|operand| operand[i % operand.len()]))).collect()
    }

    /// A member, an element, a column or a component, of a value or of a variable.
    fn part(
        &mut self,
        call: &mut Call<'a>,
        base: Handle<Expression>,
        (index, kind): (Register, Kind),
    ) -> Result<Value> {
        let types = &self.source.module.types;
        let whole = match self.type_of(call, base) {
            TypeInner::Pointer { base, .. } => &types[*base].inner,
            other => other,
        };
        let sizes = match *whole {
            TypeInner::Vector { size, .. } | TypeInner::ValuePointer { size: Some(size), .. } => vec![1; size as usize],
            TypeInner::Matrix { columns, rows, .. } => vec![rows as usize; columns as usize],
            TypeInner::Struct { ref members, .. } => {
                members.iter().map(|member| Ok(self.kinds(member.ty)?.len())).collect::<Result<_>>()?
            }
            TypeInner::Array { base, .. } => {
                let each = self.kinds(base)?.len();
                vec![each; self.kinds_of(whole)?.len() / each]
            }
            _ => return Err(self.unsupported("binding_array")),
        };
        let mut offsets: Vec<_> = sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size))).collect();
        self.code.site.name = "[]";
        let mut index = Some(self.code.whole_by(Whole::Index, kind, index, sizes.len() as u32 - 1));
        let known = index.and_then(|index| self.code.value(index)).map(|index| index as usize);
        if let Some(known) = known {
            (offsets, index) = (vec![offsets[known]], None);
        }
        self.spend(sizes.len())?;
        Ok(match self.value(call, base)? {
            Value::Scalars(all) => Value::Scalars(self.gather(&all, &offsets, index, sizes[known.unwrap_or(0)])?),
            Value::Pointer(mut pointer) => {
                pointer.starts =
                    pointer.starts.iter().flat_map(|start| offsets.iter().map(move |it| start + it)).collect();
                if let (Some(outer), Some(inner)) = (pointer.index, index) {
                    let row = self.code.whole_by(Whole::Multiply, Kind::Unsigned, outer, offsets.len() as u32);
                    index = Some(self.code.apply(Op::Whole(Whole::Add, Kind::Unsigned), &[row, inner]));
                }
                Value::Pointer(Pointer { index: index.or(pointer.index), ..pointer })
            }
            Value::Resource => Value::Resource,
        })
    }

    /// `count` scalars from the one of some `starts` that `index` names.
    fn gather(
        &mut self,
        all: &[Register],
        starts: &[usize],
        index: Option<Register>,
        count: usize,
    ) -> Result<Vec<Register>> {
        self.spend(starts.len() * count)?;
        let scalar = |i: usize| match index {
            None => all[starts[0] + i],
            Some(index) => self.code.with_list(Op::Pick, index, starts.iter().map(|start| all[start + i]).collect()),
        };
        Ok((0..count).map(scalar).collect())
    }

    pub fn store(&mut self, pointer: &Pointer, value: &[Register]) -> Result<()> {
        self.spend(pointer.starts.len() * value.len())?;
        for (number, &start) in (0..).zip(&pointer.starts) {
            let chosen =
                pointer.index.map(|index| self.code.compare(Comparison::Equal, Kind::Unsigned, index, number.into()));
            for (slot, &new) in self.slots[start..].iter_mut().zip(value) {
                *slot = chosen.map_or(new, |chosen| self.code.apply(Op::Select, &[chosen, new, *slot]));
            }
        }
        if let Some(name) = &pointer.name {
            let whole = self.slots[pointer.variable.clone()].to_vec();
            self.note(name, &whole);
        }
        Ok(())
    }

    fn binary(
        &mut self,
        call: &mut Call<'a>,
        op: BinaryOperator,
        sides: [Handle<Expression>; 2],
    ) -> Result<Vec<Register>> {
        use BinaryOperator as B;
        let kind = self.kind_of(call, sides[0])?;
        let operands = [self.scalars(call, sides[0])?, self.scalars(call, sides[1])?];
        let (name, real, whole) = match op {
            B::Add => ("+", Real::Add, Whole::Add),
            B::Subtract => ("-", Real::Subtract, Whole::Subtract),
            B::Multiply => ("*", Real::Multiply, Whole::Multiply),
            B::Divide => ("/", Real::Divide, Whole::Divide),
            B::Modulo => ("%", Real::Trunc, Whole::Remainder),
            B::And | B::LogicalAnd => ("&", Real::Min, Whole::And),
            B::InclusiveOr | B::LogicalOr => ("|", Real::Max, Whole::Or),
            B::ExclusiveOr => ("^", Real::Add, Whole::Xor),
            B::ShiftLeft => ("<<", Real::Add, Whole::ShiftLeft),
            B::ShiftRight => (">>", Real::Add, Whole::ShiftRight),
            _ => return Ok(self.each(&operands, |this, pair| this.comparison(op, kind, pair))),
        };
        self.code.site.name = name;
        let is_matrix = sides.map(|side| matches!(self.type_of(call, side), TypeInner::Matrix { .. }));
        if op == B::Multiply && is_matrix.contains(&true) && operands.iter().all(|it| it.len() > 1) {
            // A vector on the left is one row, and on the right one column.
            let inner = match *self.type_of(call, sides[0]) {
                TypeInner::Matrix { columns, .. } => columns as usize,
                _ => operands[0].len(),
            };
            let rows = operands[0].len() / inner;
            let row = |row: usize| operands[0].iter().skip(row).step_by(rows).copied().collect::<Vec<_>>();
            let cells = operands[1].chunks(inner).flat_map(|column| (0..rows).map(move |row| (row, column)));
            return Ok(cells.map(|(number, column)| self.dot(&row(number), column)).collect());
        }
        Ok(self.each(&operands, |this, [a, b]| match (kind, whole) {
            (Kind::Bool, Whole::And) => this.code.apply(Op::And, &[a, b]),
            (Kind::Bool, Whole::Or) => this.code.apply(Op::Or, &[a, b]),
            (Kind::Bool, _) => this.comparison(B::NotEqual, kind, [a, b]),
            (Kind::Float, Whole::Remainder) => {
                let quotient = this.code.real(Real::Divide, &[a, b]);
                let times = this.code.real(Real::Trunc, &[quotient]);
                let multiple = this.code.real(Real::Multiply, &[b, times]);
                this.code.real(Real::Subtract, &[a, multiple])
            }
            (Kind::Float, _) => this.code.real(real, &[a, b]),
            (Kind::Signed | Kind::Unsigned, _) => this.code.apply(Op::Whole(whole, kind), &[a, b]),
        }))
    }

    fn comparison(&mut self, op: BinaryOperator, kind: Kind, [a, b]: [Register; 2]) -> Register {
        let (name, comparison, operands) = match op {
            BinaryOperator::Less => ("<", Comparison::Less, [a, b]),
            BinaryOperator::LessEqual => ("<=", Comparison::LessEqual, [a, b]),
            BinaryOperator::Greater => (">", Comparison::Less, [b, a]),
            BinaryOperator::GreaterEqual => (">=", Comparison::LessEqual, [b, a]),
            BinaryOperator::Equal => ("==", Comparison::Equal, [a, b]),
            _ => ("!=", Comparison::Equal, [a, b]),
        };
        self.code.site.name = name;
        let result = self.code.apply(Op::Compare(comparison, kind), &operands);
        if name == "!=" { self.code.apply(Op::Not, &[result]) } else { result }
    }

    pub fn convert(&mut self, mut value: Register, from: Kind, to: Kind) -> Register {
        match (from, to) {
            (Kind::Bool, _) => {
                let [one, zero] = [1.0, 0.0].map(|value| self.code.constant(to, value));
                self.code.apply(Op::Select, &[value, one, zero])
            }
            (_, Kind::Bool) => {
                let zero = self.code.constant(from, 0.0);
                self.comparison(BinaryOperator::NotEqual, from, [value, zero])
            }
            (Kind::Float, _) => {
                if to == Kind::Unsigned && self.source.language == Language::Glsl {
                    self.code.site.name = "uint";
                    let least = self.code.float(-0.999_999);
                    value = self.code.real(Real::Ordered, &[value, least, value]);
                }
                self.code.site.name = if to == Kind::Signed { "i32" } else { "u32" };
                self.code.apply(Op::ToWhole(to), &[value])
            }
            (_, Kind::Float) => {
                self.code.site.name = "f32";
                self.code.apply(Op::ToFloat(from), &[value])
            }
            _ => self.code.apply(Op::Bitcast(from, to), &[value]),
        }
    }

    fn derivative(&mut self, value: Register, axis: DerivativeAxis, control: DerivativeControl) -> Register {
        let control = match control {
            DerivativeControl::Fine => Control::Fine,
            DerivativeControl::Coarse => Control::Coarse,
            DerivativeControl::None => Control::Either,
        };
        let (name, axes) = match axis {
            DerivativeAxis::X => ("dpdx", 0..1),
            DerivativeAxis::Y => ("dpdy", 1..2),
            DerivativeAxis::Width => ("fwidth", 0..2),
        };
        self.code.site.name = name;
        match axes.map(|axis| self.change_along(value, axis, control)).collect::<Vec<_>>()[..] {
            [x, y] => {
                let sizes = [x, y].map(|change| self.code.real(Real::Abs, &[change]));
                self.code.real(Real::Add, &sizes)
            }
            ref one => one[0],
        }
    }

    pub fn change_along(&mut self, value: Register, axis: u8, control: Control) -> Register {
        self.code.apply(Op::Derivative(axis, control), &[value, self.mask.unwrap_or(ZERO)])
    }
}
