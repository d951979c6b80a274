//! The GPU's copy of a shader: the user's own module, as a function that our fragment stage can call.
//!
//! naga writes it out again with every name changed, so that none clashes with one of ours.

use std::fmt::Write;

use naga::common::wgsl::TypeContext;
use naga::{AddressSpace, Block, Handle, Module, ResourceBinding, Statement, Type, TypeInner};

use super::binding::Binding;
use super::input::Input;
use super::interface::{Interface, scalar_count};
use super::program::MOST_ROUNDS;
use super::source::{Source, validate};
use crate::Result;
use crate::choice::Choice;

/// naga keeps a name as it is unless it ends in a digit.
fn name(what: &str, index: usize) -> Option<String> {
    Some(format!("user_{what}{index}x"))
}

/// The user's module, with `user_main` for its entry point. Unless its loops `always_end`, they count their rounds.
pub(super) fn module(source: &Source, always_end: bool) -> Result<String> {
    let mut module = source.module.clone();
    let mut entry = module.entry_points.swap_remove(source.entry);
    for (handle, ty) in source.module.types.iter() {
        let mut ty = Type { name: None, ..ty.clone() };
        if let TypeInner::Struct { members, .. } = &mut ty.inner
            && !module.special_types.predeclared_types.values().any(|&special| special == handle)
        {
            ty.name = name("Type", handle.index());
            members.iter_mut().enumerate().for_each(|(index, member)| member.name = name("member", index));
            module.types.replace(handle, ty);
        }
    }
    module.constants.iter_mut().for_each(|(handle, it)| it.name = name("constant", handle.index()));
    module.overrides.iter_mut().for_each(|(handle, it)| it.name = name("override", handle.index()));
    for (handle, function) in module.functions.iter_mut() {
        function.name = name("function", handle.index());
        end_cases(&mut function.body);
    }
    for (handle, variable) in module.global_variables.iter_mut() {
        variable.name = name("variable", handle.index());
        match (variable.space, &module.types[variable.ty].inner) {
            (AddressSpace::Handle, ty) => {
                let binding = matches!(ty, TypeInner::Sampler { .. }).into();
                variable.binding = Some(ResourceBinding { group: 1, binding });
            }
            (AddressSpace::Uniform, _) => (variable.space, variable.binding) = (AddressSpace::Private, None),
            _ => {}
        }
    }
    end_cases(&mut entry.function.body);
    module.entry_points = vec![entry];
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);

    let mut main = module.entry_points.remove(0).function;
    main.name = Some("user_main".into());
    main.arguments.iter_mut().for_each(|argument| argument.binding = None);
    main.result.iter_mut().for_each(|result| result.binding = None);
    module.functions.append(main, Default::default());

    let refuse = |why: String| source.error(None, format!("the shader cannot be written as WGSL for a GPU: {why}"));
    let info = validate(&module).map_err(|error| refuse(error.to_string()))?;
    let text = naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::EXPLICIT_TYPES);
    // A discarded pixel goes on as a helper, so that its neighbours keep their derivatives. WGSL promises that; naga does not.
    let text = text.map_err(|error| refuse(error.to_string()))?.replace(" discard;\n", " user_discarded = true;\n");
    let guard = format!(" loop {{\nuser_rounds += 1u;\nif user_rounds > {}u {{ break; }}\n", 2 * MOST_ROUNDS);
    let text = if always_end { text } else { text.replace(" loop {\n", &guard) };
    naga::front::wgsl::parse_str(&format!("{text}{VARIABLES}")).map_err(|error| refuse(error.message().into()))?;
    Ok(text + VARIABLES)
}

const VARIABLES: &str = "var<private> user_discarded: bool;\nvar<private> user_rounds: u32;\n";

/// WGSL's cases do not fall through. GLSL's that end in a jump are marked as if they did.
fn end_cases(block: &mut Block) {
    for statement in block.iter_mut() {
        match statement {
            Statement::Block(inner) => end_cases(inner),
            Statement::If { accept: first, reject: second, .. }
            | Statement::Loop { body: first, continuing: second, .. } => {
                end_cases(first);
                end_cases(second);
            }
            Statement::Switch { cases, .. } => cases.iter_mut().for_each(|case| {
                case.fall_through &= case.body.is_empty();
                end_cases(&mut case.body);
            }),
            _ => {}
        }
    }
}

impl Binding {
    /// What a GPU is to compile. Bindings with the same [key](Self::key) have the same.
    pub fn wgsl(&self) -> String {
        self.shader.wgsl.clone() + &adapter(&self.shader.source, &self.shader.interface, &self.sources)
    }

    pub fn key(&self) -> [u64; 2] {
        let code = |source: &Option<Input>| source.map_or(0, |input| input as u64 + 1);
        [self.program().id, self.sources.iter().fold(0, |key: u64, source| key.rotate_left(3) ^ code(source))]
    }

    /// The uniforms' bits for that WGSL, in whole rows of four.
    pub fn bits(&self) -> Vec<u32> {
        let bits = self.values.iter().map(|&(kind, value)| kind.bits(value));
        bits.chain([0]).take(4 * rows(&self.shader.interface)).collect()
    }
}

/// How many `vec4u` hold the uniforms.
fn rows(interface: &Interface) -> usize {
    scalar_count(&interface.uniforms).div_ceil(4).max(1)
}

/// `user_color`, which takes each [`Input`] as a `vec4f`, sets the uniforms from `draw.user` and calls the user's entry point.
fn adapter(source: &Source, interface: &Interface, sources: &[Option<Input>]) -> String {
    let (module, (main, info)) = (&source.module, source.main());
    let parameters: Vec<_> = Input::ALL.iter().map(|input| format!("{input}: vec4f")).collect();
    let mut text = format!(
        "alias UserUniforms = array<vec4u, {}>;\nfn user_color({}) -> vec4f {{\n",
        rows(interface),
        parameters.join(", ")
    );
    let mut places = 0..;
    let uniforms = module.global_variables.iter().filter(|(_, it)| it.space == AddressSpace::Uniform);
    for (variable, _) in uniforms.filter(|&(handle, _)| !info[handle].is_empty()) {
        let mut scalar = |ty: &str| {
            let place = places.next().unwrap_or_default();
            format!("bitcast<{ty}>(draw.user[{}][{}])", place / 4, place % 4)
        };
        let value = construct(module, module.global_variables[variable].ty, &mut scalar);
        let _ = writeln!(text, "{} = {value};", name("variable", variable.index()).unwrap_or_default());
    }
    let mut numbers = interface.inputs.iter().zip(sources).flat_map(|(declared, source)| {
        (0..declared.kinds.len()).map(move |i| source.map_or("0".into(), |input| format!("{}[{i}]", input.name())))
    });
    let mut scalar = |ty: &str| format!("{ty}({})", numbers.next().unwrap_or_default());
    let arguments: Vec<_> = main.arguments.iter().map(|argument| construct(module, argument.ty, &mut scalar)).collect();
    let is_struct = main.result.as_ref().is_some_and(|result| result.binding.is_none());
    text + &format!(
        "return user_main({}){};\n}}\n",
        arguments.join(", "),
        if is_struct { ".user_member0x" } else { "" }
    )
}

/// A value of a type, with each scalar as `scalar` writes it, given its type.
fn construct(module: &Module, ty: Handle<Type>, scalar: &mut dyn FnMut(&str) -> String) -> String {
    let spelt = module.to_ctx().type_to_string(ty);
    let (ty, parts): (_, Vec<_>) = match module.types[ty].inner {
        TypeInner::Struct { ref members, .. } => (
            name("Type", ty.index()).unwrap_or_default(),
            members.iter().map(|it| construct(module, it.ty, scalar)).collect(),
        ),
        TypeInner::Array { base, size: naga::ArraySize::Constant(count), .. } => {
            ("array".into(), (0..count.get()).map(|_| construct(module, base, scalar)).collect())
        }
        TypeInner::Matrix { columns, rows, .. } => {
            (spelt, (0..columns as u8 * rows as u8).map(|_| scalar("f32")).collect())
        }
        TypeInner::Vector { size, scalar: each } => {
            let each = naga::common::wgsl::TryToWgsl::to_wgsl_for_diagnostics(each);
            (spelt, (0..size as u8).map(|_| scalar(&each)).collect())
        }
        _ => return scalar(&spelt),
    };
    format!("{ty}({})", parts.join(", "))
}
