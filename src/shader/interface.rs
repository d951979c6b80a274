//! What a shader takes and gives: its inputs, its uniforms, its texture and its colour.

use naga::{
    AddressSpace, ArraySize, BuiltIn, Handle, ImageClass, ImageDimension, Interpolation, Module, Sampling, Scalar,
    ScalarKind, Type, TypeInner, VectorSize,
};

use super::program::{Kind, Program, Register};
use super::source::Source;
use crate::Result;

/// The most scalars in one value, and in all the uniforms. With our own, those fit the 16 KiB that every device binds.
const MOST_SCALARS: usize = 4000;

#[derive(Default)]
pub(super) struct Interface {
    /// The entry point's arguments, with the members of a struct in its place.
    pub inputs: Vec<Declared>,
    /// Likewise those of the uniforms that it uses.
    pub uniforms: Vec<Declared>,
    /// The names of the uniforms that are there, but not used.
    pub idle: Vec<String>,
    pub is_textured: bool,
}

/// An input or a uniform.
pub(super) struct Declared {
    /// That of a member of a struct within a struct has dots.
    pub name: String,
    /// The variable that it is part of.
    pub owner: String,
    pub built_in: Option<BuiltIn>,
    /// Why it cannot be read. It may still be there, in a struct that the vertex stage fills.
    refusal: Option<&'static str>,
    pub kinds: Vec<Kind>,
    /// Its first scalar's place among all.
    pub first: usize,
}

impl Interface {
    pub fn of(source: &Source) -> Result<Self> {
        let (module, (main, info), mut interface) = (&source.module, source.main(), Self::default());
        for argument in &main.arguments {
            for (name, ty, binding) in parts(module, argument.name.as_deref(), argument.ty, argument.binding.as_ref()) {
                let refuse = |why: &str| source.error(source.line_of(name), format!("the input `{name}` {why}"));
                let (built_in, refusal) = match binding {
                    Some(naga::Binding::BuiltIn(it @ (BuiltIn::Position { .. } | BuiltIn::FrontFacing))) => {
                        (Some(*it), None)
                    }
                    Some(naga::Binding::Location {
                        interpolation: None | Some(Interpolation::Perspective),
                        sampling: None | Some(Sampling::Center),
                        ..
                    }) => (None, None),
                    Some(naga::Binding::Location { .. }) => {
                        (None, Some("has an `@interpolate`, which is not supported; the mesh's `varyings` sets that"))
                    }
                    _ => (None, Some("is a built-in other than `position` and `front_facing`, and is not supported")),
                };
                let kinds = kinds(module, &module.types[ty].inner).map_err(|why| refuse(&format!("has {why}")))?;
                push(
                    &mut interface.inputs,
                    Declared { name: name.into(), owner: name.into(), built_in, refusal, kinds, first: 0 },
                );
            }
        }
        check_result(source)?;

        let mut samplers = 0;
        for (handle, variable) in module.global_variables.iter() {
            let (name, line) = (variable.name.as_deref().unwrap_or_default(), module.global_variables.get_span(handle));
            let refuse = |why: &str| source.error(source.line(line), format!("`{name}` {why}"));
            let is_used = !info[handle].is_empty();
            match (variable.space, &module.types[variable.ty].inner) {
                (AddressSpace::Uniform, _) => {
                    for (leaf, ty) in leaves(module, name, variable.ty) {
                        if !is_used {
                            interface.idle.extend([format!("{name}.{leaf}"), leaf]);
                            continue;
                        }
                        let kinds =
                            kinds(module, &module.types[ty].inner).map_err(|why| refuse(&format!("has {why}")))?;
                        let declared =
                            Declared { name: leaf, owner: name.into(), built_in: None, refusal: None, kinds, first: 0 };
                        if push(&mut interface.uniforms, declared) > MOST_SCALARS {
                            return Err(refuse(&format!(
                                "takes the uniforms past the limit of {MOST_SCALARS} numbers"
                            )));
                        }
                    }
                }
                _ if !is_used => {}
                (AddressSpace::Private, _) => {}
                (AddressSpace::Handle, TypeInner::Sampler { comparison: false }) if samplers == 0 => samplers += 1,
                (
                    AddressSpace::Handle,
                    TypeInner::Image {
                        dim: ImageDimension::D2,
                        arrayed: false,
                        class: ImageClass::Sampled { kind: ScalarKind::Float, multi: false },
                    },
                ) if !interface.is_textured => interface.is_textured = true,
                (AddressSpace::Handle, _) => {
                    return Err(refuse(
                        "is not supported: a shader has the mesh's one `texture_2d<f32>` and one `sampler`",
                    ));
                }
                (space, _) => {
                    let space = format!("{space:?}").to_lowercase();
                    let space = space.split(' ').next().unwrap_or_default();
                    return Err(refuse(&format!("is a `{space}` variable, which is not supported; use a uniform")));
                }
            }
        }
        Ok(interface)
    }

    /// Refuses a program that reads an input which we cannot give it.
    pub fn check(&self, source: &Source, program: &Program) -> Result<()> {
        match self.inputs.iter().find_map(|it| Some((&it.name, it.refusal.filter(|_| it.is_read(&program.inputs))?))) {
            Some((name, why)) => Err(source.error(source.line_of(name), format!("the input `{name}` {why}"))),
            None => Ok(()),
        }
    }
}

impl Declared {
    /// Whether any of its scalars has one of a program's `registers`.
    pub fn is_read(&self, registers: &[Option<Register>]) -> bool {
        registers[self.first..][..self.kinds.len()].iter().any(Option::is_some)
    }
}

/// Adds one to a list, and says how many scalars that then has.
fn push(list: &mut Vec<Declared>, declared: Declared) -> usize {
    list.push(Declared { first: scalar_count(list), ..declared });
    scalar_count(list)
}

pub(super) fn scalar_count(list: &[Declared]) -> usize {
    list.last().map_or(0, |last| last.first + last.kinds.len())
}

type Part<'a> = (&'a str, Handle<Type>, Option<&'a naga::Binding>);

/// An argument or a result itself, or the members of its struct.
fn parts<'a>(
    module: &'a Module,
    name: Option<&'a str>,
    ty: Handle<Type>,
    binding: Option<&'a naga::Binding>,
) -> Vec<Part<'a>> {
    match &module.types[ty].inner {
        TypeInner::Struct { members, .. } => {
            members.iter().map(|it| (it.name.as_deref().unwrap_or_default(), it.ty, it.binding.as_ref())).collect()
        }
        _ => vec![(name.unwrap_or_default(), ty, binding)],
    }
}

fn check_result(source: &Source) -> Result<()> {
    let (module, (main, _)) = (&source.module, source.main());
    let name = &module.entry_points[source.entry].name;
    let results = main.result.iter().flat_map(|result| parts(module, Some(name), result.ty, result.binding.as_ref()));
    let is_color = |&(_, ty, binding): &Part| {
        module.types[ty].inner == TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::F32 }
            && matches!(binding, Some(naga::Binding::Location { location: 0, blend_src: None, .. }))
    };
    match results.map(|result| (!is_color(&result)).then_some(result.0)).reduce(Option::or).unwrap_or(Some(name)) {
        None => Ok(()),
        Some(name) => Err(source.error(
            source.line_of(name),
            format!("what `{name}` gives is not supported: a shader returns one `@location(0) vec4f`"),
        )),
    }
}

/// A uniform by its own name or, if it is a struct, its members by theirs.
fn leaves(module: &Module, name: &str, ty: Handle<Type>) -> Vec<(String, Handle<Type>)> {
    let TypeInner::Struct { members, .. } = &module.types[ty].inner else { return vec![(name.to_owned(), ty)] };
    let of_member = |member: &naga::StructMember| {
        let name = member.name.clone().unwrap_or_default();
        let is_nested = matches!(module.types[member.ty].inner, TypeInner::Struct { .. });
        let leaves = leaves(module, &name, member.ty).into_iter();
        leaves.map(move |(leaf, ty)| (if is_nested { format!("{name}.{leaf}") } else { leaf }, ty))
    };
    members.iter().flat_map(of_member).take(MOST_SCALARS + 1).collect()
}

pub(super) fn kind(scalar: Scalar) -> std::result::Result<Kind, String> {
    match (scalar.kind, scalar.width) {
        (ScalarKind::Float, 4) => Ok(Kind::Float),
        (ScalarKind::Sint, 4) => Ok(Kind::Signed),
        (ScalarKind::Uint, 4) => Ok(Kind::Unsigned),
        (ScalarKind::Bool, _) => Ok(Kind::Bool),
        (kind, bytes) => {
            let letter = if kind == ScalarKind::Float {
                'f'
            } else if kind == ScalarKind::Uint {
                'u'
            } else {
                'i'
            };
            Err(format!("the type `{letter}{}`, which is not supported", 8 * bytes))
        }
    }
}

/// The kind of each scalar of a type, in order; a matrix goes by columns. Else what it has that cannot be run.
pub(super) fn kinds(module: &Module, ty: &TypeInner) -> std::result::Result<Vec<Kind>, String> {
    let too_many = || format!("a value of more than the limit of {MOST_SCALARS} numbers");
    let (parts, count) = match *ty {
        TypeInner::Scalar(scalar) => (vec![kind(scalar)?], 1),
        TypeInner::Vector { size, scalar } => (vec![kind(scalar)?], size as usize),
        TypeInner::Matrix { columns, rows, scalar } => (vec![kind(scalar)?], columns as usize * rows as usize),
        TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
            (kinds(module, &module.types[base].inner)?, count.get() as usize)
        }
        TypeInner::Struct { ref members, .. } => {
            let mut all = Vec::new();
            for member in members {
                all.extend(kinds(module, &module.types[member.ty].inner)?);
                if all.len() > MOST_SCALARS {
                    return Err(too_many());
                }
            }
            (all, 1)
        }
        TypeInner::Array { .. } => return Err("an array without a constant size, which is not supported".into()),
        _ => return Err("a type that is not made of numbers, which is not supported".into()),
    };
    if parts.len().saturating_mul(count) > MOST_SCALARS { Err(too_many()) } else { Ok(parts.repeat(count)) }
}
