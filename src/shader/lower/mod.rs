//! From naga's module to a [`Program`].
//!
//! Each scalar of each variable has a slot, which says what register holds its value now. [`flow`] turns statements into
//! masks and merges, [`expression`] takes vectors apart, [`built_in`] and [`bits`] spell the functions out, and [`finish`]
//! tidies up.

mod bits;
mod builder;
mod built_in;
mod expression;
mod finish;
mod flow;
mod state;
mod texture;

use std::sync::atomic::{AtomicU64, Ordering};

use naga::{AddressSpace, GlobalVariable, Handle};

use self::builder::{Builder, Known};
pub(super) use self::state::Names;
use self::state::{Lowering, Pointer, Value};
use super::hazard::Site;
use super::interface::{Interface, scalar_count};
use super::program::{Kind, Program, SHADED};
use super::source::Source;
use crate::Result;

pub(super) fn lower(source: &Source, interface: &Interface, names: Names) -> Result<Program> {
    let (module, main) = (&source.module, source.main());
    let line = source.line_of(&module.entry_points[source.entry].name).or_else(|| source.line_of("mainImage"));
    let mut code = Builder::new(Site { line: line.unwrap_or(1), name: "input" });
    let inputs: Vec<_> = (0..scalar_count(&interface.inputs)).map(|_| code.register(Known::Nothing)).collect();
    let uniforms: Vec<_> = (0..scalar_count(&interface.uniforms) + 3).map(|_| code.register(Known::Uniform)).collect();
    let texture = *uniforms.last_chunk().expect("the last three are the texture's");
    let not_discarded = code.constant(Kind::Bool, 0.0);
    let mut lowering = Lowering::new(source, code, names, texture);
    (lowering.mask, lowering.slots) = (Some(SHADED), vec![not_discarded]);

    let mut unread = &uniforms[..];
    let is_used = |&(handle, _): &(Handle<GlobalVariable>, _)| !main.1[handle].is_empty();
    for (handle, variable) in module.global_variables.iter().filter(is_used) {
        lowering.at(module.global_variables.get_span(handle));
        let value = match (variable.space, variable.init) {
            (AddressSpace::Handle, _) => continue,
            (AddressSpace::Uniform, _) => {
                let count = lowering.kinds(variable.ty)?.len();
                unread.split_off(..count).expect("the interface has them in this order").to_vec()
            }
            (_, Some(init)) => lowering.constant(init)?,
            (_, None) => lowering.zeros(variable.ty)?,
        };
        let pointer = lowering.variable(value, variable.name.as_deref())?;
        lowering.globals.insert(handle, pointer);
    }
    let mut unread = &inputs[..];
    let mut arguments = Vec::new();
    for argument in &main.0.arguments {
        let count = lowering.kinds(argument.ty)?.len();
        arguments.push(Value::Scalars(unread.split_off(..count).expect("the interface has them all").to_vec()));
    }
    let color = lowering.call(main, arguments)?;

    static COUNT: AtomicU64 = AtomicU64::new(0);
    let program = Program {
        id: COUNT.fetch_add(1, Ordering::Relaxed),
        inputs: inputs.into_iter().map(Some).collect(),
        uniforms: uniforms.into_iter().map(Some).collect(),
        color: *color.first_chunk().expect("the interface has checked the result"),
        discarded: Some(lowering.slots[Pointer::DISCARDED]).filter(|&mask| mask != not_discarded),
        names: lowering.noted,
        unrolled: lowering.unrolled,
        ..Program::default()
    };
    Ok(finish::finish(lowering.code, program))
}
