//! A shader with the values of its uniforms, and with each input matched to what a mesh has.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use naga::BuiltIn;

use super::hazard::Blame;
use super::input::Input;
use super::interface::Declared;
use super::interval::Interval;
use super::program::{Kind, Program, Register};
use super::{Language, Shader};
use crate::choice::Choice;
use crate::{Error, Result};

/// What the prologue leaves in plain intervals, for each kind of [`Errors`](super::interval::Errors), and the first jump that it meets.
type Starts = [OnceLock<(Vec<Interval>, Option<Blame>)>; 3];

/// What a scene fills in.
#[derive(Clone, Copy, Default)]
pub(crate) struct Environment {
    pub time: f64,
    pub size: [u32; 2],
    /// The texture's width, height and number of levels.
    pub texture: [u32; 3],
    /// Whether anything looks at the alpha that the shader returns.
    pub uses_alpha: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub shader: Arc<Shader>,
    /// For each input that it declares. One that it never reads may have none.
    pub(super) sources: Vec<Option<Input>>,
    /// In the order of [`Program::uniforms`].
    pub(super) values: Vec<(Kind, f64)>,
    /// How many channels of its result matter.
    pub channels: usize,
    /// A bit for each [`Input`] that it reads any of, and another, 8 higher, if it reads the third or fourth number.
    read: u16,
    /// The uniforms that it reads, and that nothing sets.
    pub unset: Vec<String>,
    pub(super) starts: Starts,
}

impl Binding {
    /// Fails if a name is unknown or a value does not fit. An error about the shader's own text has its file and line.
    pub fn new(
        shader: &Arc<Shader>,
        inputs: &BTreeMap<String, String>,
        uniforms: &BTreeMap<String, Vec<f64>>,
        environment: Environment,
    ) -> Result<Self> {
        let (interface, program) = (&shader.interface, &shader.program);
        let list = |declared: &[Declared]| {
            let names: Vec<_> = declared.iter().map(|it| format!("`{}`", it.name)).collect();
            format!(
                "{} has {}",
                shader.path().display(),
                if names.is_empty() { "none".into() } else { names.join(", ") }
            )
        };
        if let Some(name) = inputs.keys().find(|&name| interface.inputs.iter().all(|it| it.name != *name)) {
            return Err(Error::Invalid(format!("there is no input `{name}`; {}", list(&interface.inputs))));
        }
        let names = |it: &Declared| [it.name.clone(), format!("{}.{}", it.owner, it.name)];
        let is_known =
            |name| interface.uniforms.iter().any(|it| names(it).contains(name)) || interface.idle.contains(name);
        if let Some(name) = uniforms.keys().find(|name| !is_known(name)) {
            return Err(Error::Invalid(format!("there is no uniform `{name}`; {}", list(&interface.uniforms))));
        }

        let source = |it: &Declared| match (it.built_in, inputs.get(&it.name)) {
            (Some(BuiltIn::FrontFacing), _) => Ok(Some(Input::FrontFacing)),
            (Some(_), _) => Ok(Some(Input::Position)),
            (None, given) => {
                let name = given.unwrap_or(&it.name);
                match Input::ALL[..4].iter().find(|input| input.name() == name) {
                    None if given.is_some() || it.is_read(&program.inputs) => Err(shader.source.error(
                        shader.source.line_of(&it.name),
                        format!(
                            "the input `{name}` is not `uv`, `color`, `normal` or `world_position`; \
                             say which it is in the mesh, as in `inputs = {{ {} = \"uv\" }}`",
                            it.name
                        ),
                    )),
                    found => Ok(found.copied()),
                }
            }
        };
        let sources = interface.inputs.iter().map(source).collect::<Result<_>>()?;

        let (mut values, mut unset) = (Vec::new(), Vec::new());
        for it in &interface.uniforms {
            let given = names(it).iter().rev().find_map(|name| uniforms.get(name)).cloned();
            let numbers = given.or_else(|| environment.fills(&it.name, it.kinds.len())).unwrap_or_else(|| {
                // Shadertoy's mouse and date are zero until they are set.
                let is_optional = shader.language() == Language::Glsl && it.owner.is_empty();
                unset.extend((it.is_read(&program.uniforms) && !is_optional).then(|| it.name.clone()));
                vec![0.0; it.kinds.len()]
            });
            let problem = |what: String| Err(Error::Invalid(format!("the uniform `{}` {what}", it.name)));
            if numbers.len() != it.kinds.len() {
                return problem(format!("has a length of {}, but is given {}", it.kinds.len(), numbers.len()));
            }
            for (&kind, number) in it.kinds.iter().zip(numbers) {
                let [least, greatest] = kind.limits();
                if !(least..=greatest).contains(&number) || kind != Kind::Float && number.fract() != 0.0 {
                    return problem(format!("cannot hold {number}"));
                }
                values.push((kind, kind.value(kind.bits(number))));
            }
        }
        values.extend(environment.texture.map(|number| (Kind::Unsigned, number.into())));
        let channels = if environment.uses_alpha { 4 } else { 3 };
        let mut binding =
            Self { shader: Arc::clone(shader), sources, values, channels, read: 0, unset, starts: Starts::default() };
        let bit = |varying: usize| (if varying % 4 < 2 { 0x001 } else { 0x101 }) << (varying / 4);
        binding.read = binding.inputs(program).fold(0, |read, (_, varying)| read | bit(varying));
        Ok(binding)
    }

    pub fn program(&self) -> &Program {
        &self.shader.program
    }

    /// Whether the colour depends on an input.
    pub fn reads(&self, input: Input) -> bool {
        self.read >> input as u16 & 1 == 1
    }

    /// Whether it depends on where the point lies on the mesh: by its place in the world, its depth or its w.
    pub fn reads_place(&self) -> bool {
        self.reads(Input::WorldPosition) || self.read >> (8 + Input::Position as u16) & 1 == 1
    }

    /// The register, kind and value of each uniform scalar that a program reads.
    pub fn uniforms<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = (Register, Kind, f64)> + 'a {
        program
            .uniforms
            .iter()
            .zip(&self.values)
            .filter_map(|(register, &(kind, value))| Some(((*register)?, kind, value)))
    }

    /// The register of each input scalar that a program reads, and its place among the [`Varyings`].
    pub fn inputs<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = (Register, usize)> + 'a {
        self.shader.interface.inputs.iter().zip(&self.sources).flat_map(move |(declared, source)| {
            let registers = program.inputs[declared.first..][..declared.kinds.len()].iter().enumerate();
            registers.filter_map(move |(i, register)| Some(((*register)?, 4 * (*source)? as usize + i)))
        })
    }
}

impl Environment {
    /// The value of a uniform with so many numbers that is ours to fill in.
    fn fills(&self, name: &str, count: usize) -> Option<Vec<f64>> {
        /// What Shadertoy's clock is taken to run at.
        const FRAME_RATE: f64 = 60.0;
        Some(match (name, count) {
            ("time" | "iTime", 1) => vec![self.time],
            ("resolution" | "iResolution", 2..=4) => {
                [self.size[0], self.size[1], 1, 1].map(f64::from)[..count].to_vec()
            }
            ("iFrame", 1) => vec![(self.time * FRAME_RATE).round()],
            ("iFrameRate", 1) => vec![FRAME_RATE],
            ("iTimeDelta", 1) => vec![1.0 / FRAME_RATE],
            _ => return None,
        })
    }
}
