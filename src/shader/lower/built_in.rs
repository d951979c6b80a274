//! The built-in functions of floats, by the formulas that WGSL's table of accuracies gives for them.

use naga::common::wgsl::TryToWgsl;
use naga::{MathFunction as F, TypeInner};

use super::state::Lowering;
use crate::Result;
use crate::shader::Language;
use crate::shader::program::{Comparison, Kind, Op, Real, Register, ZERO};

impl Lowering<'_> {
    /// `ty` is that of the first operand.
    pub fn built_in(&mut self, function: F, ty: &TypeInner, operands: &[Vec<Register>]) -> Result<Vec<Register>> {
        self.code.site.name = function.try_to_wgsl().unwrap_or("inverse");
        let kind = self.kinds_of(ty)?[0];
        let [a, b, c] = [0, 1, 2].map(|i| operands.get(i).cloned().unwrap_or_else(|| vec![ZERO]));
        let rows = if let TypeInner::Matrix { rows, .. } = *ty { rows as usize } else { a.len() };
        Ok(match function {
            _ if kind != Kind::Float => self.of_integers(function, kind, operands)?,
            F::Dot => vec![self.dot(&a, &b)],
            F::Length => vec![self.length(&a)],
            F::Distance => {
                let difference = self.map(Real::Subtract, a, b);
                vec![self.length(&difference)]
            }
            F::Normalize => {
                let length = self.length(&a);
                self.map(Real::Divide, a, vec![length])
            }
            F::Cross => [[1, 2], [2, 0], [0, 1]].map(|[i, j]| self.determinant(&[a[i], a[j], b[i], b[j]], 2)).into(),
            F::FaceForward => {
                let facing = self.dot(&c, &b);
                let away = self.code.compare(Comparison::Less, kind, facing, 0.0);
                self.each(&[a], |this, [a]| {
                    let turned = this.code.real(Real::Negate, &[a]);
                    this.code.apply(Op::Select, &[away, a, turned])
                })
            }
            F::Reflect => {
                let along = self.dot(&a, &b);
                let twice = self.code.real_by(Real::Multiply, along, 2.0);
                let change = self.map(Real::Multiply, vec![twice], b);
                self.map(Real::Subtract, a, change)
            }
            F::Refract => self.refract(a, b, c[0]),
            F::Transpose => (0..rows).flat_map(|row| a.iter().skip(row).step_by(rows).copied()).collect(),
            F::Determinant => vec![self.determinant(&a, rows)],
            F::Inverse => {
                let cofactors = (0..a.len()).map(|i| self.cofactor(&a, rows, [i % rows, i / rows])).collect();
                let determinant = self.determinant(&a, rows);
                self.map(Real::Divide, cofactors, vec![determinant])
            }
            F::Outer => return Err(self.unsupported("outerProduct")),
            F::Modf => {
                let whole = self.map(Real::Trunc, a.clone(), b);
                [self.map(Real::Subtract, a, whole.clone()), whole].concat()
            }
            F::Frexp
            | F::Ldexp
            | F::Pack4x8snorm
            | F::Pack4x8unorm
            | F::Pack2x16snorm
            | F::Pack2x16unorm
            | F::Pack2x16float => self.of_float_bits(function, a, b),
            _ => self.each(&[a, b, c], |this, operands| this.of_floats(function, operands)),
        })
    }

    fn map(&mut self, op: Real, a: Vec<Register>, b: Vec<Register>) -> Vec<Register> {
        self.each(&[a, b], |this, operands| this.code.real(op, &operands))
    }

    fn of_floats(&mut self, function: F, [a, b, c]: [Register; 3]) -> Register {
        let code = &mut self.code;
        let one = code.float(1.0);
        let direct = match function {
            F::Abs => Real::Abs,
            F::Min => Real::Min,
            F::Max => Real::Max,
            F::Sin => Real::Sin,
            F::Cos => Real::Cos,
            F::Tanh => Real::Tanh,
            F::Atan2 => Real::Atan2,
            F::Ceil => Real::Ceil,
            F::Floor => Real::Floor,
            F::Round => Real::Round,
            F::Trunc => Real::Trunc,
            F::Exp => Real::Exp,
            F::Exp2 => Real::Exp2,
            F::Log => Real::Log,
            F::Log2 => Real::Log2,
            F::Pow => Real::Pow,
            F::Mix => Real::Mix,
            F::Sqrt => Real::Sqrt,
            F::InverseSqrt => Real::InverseSqrt,
            F::QuantizeToF16 => Real::Half,
            F::Atan => return code.real(Real::Atan2, &[a, one]),
            F::Radians => return code.real_by(Real::Multiply, a, 1_f64.to_radians()),
            F::Degrees => return code.real_by(Real::Multiply, a, 1_f64.to_degrees()),
            F::Saturate => return self.clamp(a, 0.0, 1.0),
            F::Clamp => {
                // With the bounds out of order, a device may take the median.
                let checked = code.real(Real::Ordered, &[a, b, c]);
                let raised = code.real(Real::Max, &[checked, b]);
                return code.real(Real::Min, &[raised, c]);
            }
            F::Fract => {
                let floor = code.real(Real::Floor, &[a, b, c]);
                return code.real(Real::Fract, &[a, floor]);
            }
            F::Fma => {
                let product = code.real(Real::Multiply, &[a, b]);
                return code.real(Real::Add, &[product, c]);
            }
            F::Tan => {
                let parts = [Real::Sin, Real::Cos].map(|op| code.real(op, &[a]));
                return code.real(Real::Divide, &parts);
            }
            F::Sinh | F::Cosh => {
                let parts = [a, code.real(Real::Negate, &[a])].map(|it| code.real(Real::Exp, &[it]));
                let twice = code.real(if function == F::Sinh { Real::Subtract } else { Real::Add }, &parts);
                return code.real_by(Real::Multiply, twice, 0.5);
            }
            F::Asin | F::Acos => {
                let square = code.real(Real::Square, &[a]);
                let rest = code.real(Real::Subtract, &[one, square]);
                let root = code.real(Real::Sqrt, &[rest]);
                let (sides, error) = if function == F::Asin { ([a, root], 6.81e-5) } else { ([root, a], 6.77e-5) };
                let angle = code.real(Real::Atan2, &sides);
                return code.real_by(Real::Loosen, angle, error);
            }
            F::Asinh | F::Acosh => {
                let square = code.real(Real::Square, &[a]);
                let shifted = code.real(if function == F::Asinh { Real::Add } else { Real::Subtract }, &[square, one]);
                let root = code.real(Real::Sqrt, &[shifted]);
                let sum = code.real(Real::Add, &[a, root]);
                return code.real(Real::Log, &[sum]);
            }
            F::Atanh => {
                let parts = [Real::Add, Real::Subtract].map(|op| code.real(op, &[one, a]));
                let ratio = code.real(Real::Divide, &parts);
                let twice = code.real(Real::Log, &[ratio]);
                return code.real_by(Real::Multiply, twice, 0.5);
            }
            F::Step => {
                let is_past = code.apply(Op::Compare(Comparison::LessEqual, Kind::Float), &[a, b]);
                return code.apply(Op::Select, &[is_past, one, ZERO]);
            }
            F::SmoothStep => {
                let is_glsl = self.source.language == Language::Glsl;
                let at = if is_glsl { code.real(Real::Ordered, &[c, a, b]) } else { c };
                let parts = [at, b].map(|it| code.real(Real::Subtract, &[it, a]));
                let share = code.real(Real::Divide, &parts);
                let share = self.clamp(share, 0.0, 1.0);
                return self.code.real(Real::Hermite, &[share]);
            }
            _ => return self.sign(Kind::Float, a),
        };
        code.real(direct, &[a, b, c])
    }

    pub fn sign(&mut self, kind: Kind, value: Register) -> Register {
        let [minus, zero, plus] = [-1.0, 0.0, 1.0].map(|it| self.code.constant(kind, it));
        let [below, above] =
            [[value, zero], [zero, value]].map(|it| self.code.apply(Op::Compare(Comparison::Less, kind), &it));
        let not_above = self.code.apply(Op::Select, &[below, minus, zero]);
        self.code.apply(Op::Select, &[above, plus, not_above])
    }

    pub fn clamp(&mut self, value: Register, low: f64, high: f64) -> Register {
        let raised = self.code.real_by(Real::Max, value, low);
        self.code.real_by(Real::Min, raised, high)
    }

    pub fn dot(&mut self, a: &[Register], b: &[Register]) -> Register {
        let products = self.map(Real::Multiply, a.into(), b.into());
        products.into_iter().reduce(|sum, product| self.code.real(Real::Add, &[sum, product])).unwrap_or(ZERO)
    }

    fn length(&mut self, vector: &[Register]) -> Register {
        let square = self.dot(vector, vector);
        self.code.real(Real::Sqrt, &[square])
    }

    fn refract(&mut self, incident: Vec<Register>, normal: Vec<Register>, ratio: Register) -> Vec<Register> {
        let (cosine, one) = (self.dot(&normal, &incident), self.code.float(1.0));
        let code = &mut self.code;
        let [cosine_squared, ratio_squared] = [cosine, ratio].map(|it| code.real(Real::Square, &[it]));
        let sine_squared = code.real(Real::Subtract, &[one, cosine_squared]);
        let bent = code.real(Real::Multiply, &[ratio_squared, sine_squared]);
        let k = code.real(Real::Subtract, &[one, bent]);
        let (reflects, k) = (code.compare(Comparison::Less, Kind::Float, k, 0.0), code.real(Real::Max, &[k, ZERO]));
        let parts = [code.real(Real::Multiply, &[ratio, cosine]), code.real(Real::Sqrt, &[k])];
        let along_normal = code.real(Real::Add, &parts);
        self.each(&[incident, normal], |this, [incident, normal]| {
            let parts = [[ratio, incident], [along_normal, normal]].map(|it| this.code.real(Real::Multiply, &it));
            let refracted = this.code.real(Real::Subtract, &parts);
            this.code.apply(Op::Select, &[reflects, ZERO, refracted])
        })
    }

    /// WGSL sets no bound on it. It is taken to be expanded in cofactors.
    fn determinant(&mut self, matrix: &[Register], size: usize) -> Register {
        if size == 1 {
            return matrix[0];
        }
        let cofactors: Vec<_> = (0..size).map(|row| self.cofactor(matrix, size, [0, row])).collect();
        self.dot(&matrix[..size], &cofactors)
    }

    fn cofactor(&mut self, matrix: &[Register], size: usize, [column, row]: [usize; 2]) -> Register {
        let minor: Vec<_> =
            (0..matrix.len()).filter(|i| i / size != column && i % size != row).map(|i| matrix[i]).collect();
        let determinant = self.determinant(&minor, size - 1);
        if (column + row) % 2 == 0 { determinant } else { self.code.real(Real::Negate, &[determinant]) }
    }
}
