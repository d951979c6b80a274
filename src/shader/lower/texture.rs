//! Reading the texture, and asking its size.

use naga::{Expression, Handle, ImageQuery, SampleLevel};

use super::state::{Call, Lowering};
use crate::Result;
use crate::shader::program::{Access, Control, Kind, Op, Real, Register, Whole, ZERO};

impl<'a> Lowering<'a> {
    pub fn texture(&mut self, call: &mut Call<'a>, handle: Handle<Expression>) -> Result<Vec<Register>> {
        let [width, height, levels] = self.texture;
        let (access, operands) = match call.function.expressions[handle] {
            Expression::ImageSample { gather: Some(_), .. } => return Err(self.unsupported("textureGather")),
            Expression::ImageSample { clamp_to_edge: true, .. } => {
                return Err(self.unsupported("textureSampleBaseClampToEdge"));
            }
            Expression::ImageSample { offset: Some(_), .. } => {
                return Err(self.error("an `offset` in sampling is not supported; add it to the coordinates"));
            }
            Expression::ImageSample { coordinate, level, .. } => {
                let uv = self.scalars(call, coordinate)?;
                let number = match level {
                    SampleLevel::Exact(number) | SampleLevel::Bias(number) => self.scalars(call, number)?[0],
                    SampleLevel::Auto | SampleLevel::Zero | SampleLevel::Gradient { .. } => ZERO,
                };
                self.code.site.name = "textureSample";
                let (access, steps) = match level {
                    SampleLevel::Gradient { x, y } => {
                        (Access::Gradients, [self.scalars(call, x)?, self.scalars(call, y)?].concat())
                    }
                    SampleLevel::Auto | SampleLevel::Bias(_) => {
                        let steps = [(0, 0), (0, 1), (1, 0), (1, 1)];
                        (
                            Access::Implicit,
                            steps.map(|(axis, i)| self.change_along(uv[i], axis, Control::Either)).into(),
                        )
                    }
                    SampleLevel::Zero | SampleLevel::Exact(_) => {
                        let [across, down] = [width, height].map(|side| {
                            let operands =
                                [self.code.float(1.0), self.code.apply(Op::ToFloat(Kind::Unsigned), &[side])];
                            self.code.real(Real::Divide, &operands)
                        });
                        (Access::Level, vec![across, ZERO, ZERO, down])
                    }
                };
                (access, [uv, steps, vec![number]].concat())
            }
            Expression::ImageLoad { coordinate, level, .. } => {
                let level = level.map_or(Ok(vec![ZERO]), |level| self.scalars(call, level))?;
                self.code.site.name = "textureLoad";
                (Access::Load, [self.scalars(call, coordinate)?, vec![ZERO; 4], level].concat())
            }
            Expression::ImageQuery { query: ImageQuery::Size { level }, .. } => {
                let level = level.map_or(Ok(vec![ZERO]), |level| self.scalars(call, level))?[0];
                let side = |side| {
                    let halved = self.code.apply(Op::Whole(Whole::ShiftRight, Kind::Unsigned), &[side, level]);
                    self.code.whole_by(Whole::Max, Kind::Unsigned, halved, 1)
                };
                return Ok([width, height].map(side).into());
            }
            _ => return Ok(vec![levels]),
        };
        let read = self.code.with_list(Op::Read(access), self.mask.unwrap_or(ZERO), operands);
        Ok((0..4).map(|channel| self.code.fresh(Op::Channel(channel), &[read], 0)).collect())
    }
}
