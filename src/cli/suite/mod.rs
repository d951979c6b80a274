//! `baryscope suite`: a user's renderer through the conformance suite.

mod grades;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::{Value, json};

use super::flags::{StandardFlag, named};
use super::output::{Report, counted, file_name, note, progress};
use super::program::{FORMS, Program, RunFlags, read_picture};
use crate::compare::report::visible;
use crate::compare::{self, Mistake, SceneOutcome, StepOutcome, SuiteResults, SuiteStep, SuiteVerdict, read_probe};
use crate::formats::file::unwritable;
use crate::render::{CpuRenderer, Picture, Renderer};
use crate::{Error, Result, formats};

/// The extensions that a picture in a folder may have.
const PICTURES: [&str; 5] = ["png", "ppm", "bmp", "tga", "webp"];

const AFTER_HELP: &str = "\
Examples:
  baryscope suite --write suite-scenes
  baryscope suite --steps coverage,depth --report suite.html

With a renderer of your own:
  baryscope suite --run './raster {text} {out}' --report suite.html
  baryscope suite --run './raster {text} {out}' --submissions class --grades grades.csv";

/// Test your rasterizer step by step, and find the first step that fails
///
/// Each step's scenes need only that step and those before it. With no renderer and no pictures, it tests our own.
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Suite {
    #[command(flatten)]
    program: RunFlags,
    /// Only these steps [default: all]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', value_parser = named::<SuiteStep>())]
    steps: Vec<SuiteStep>,
    /// Only write the scenes, as DIR/STEP/NAME.json, .txt and .glb
    #[arg(long, value_name = "DIR", conflicts_with_all = ["run", "pictures", "submissions", "report", "junit"])]
    write: Option<PathBuf>,
    /// Run nothing, and judge the pictures DIR/STEP/NAME.png, .ppm, .bmp, .tga or .webp
    #[arg(long, value_name = "DIR", conflicts_with_all = ["run", "submissions"])]
    pictures: Option<PathBuf>,
    /// Grade each folder in DIR: run the command there or, without --run, judge its pictures
    #[arg(long, value_name = "DIR", conflicts_with_all = ["report", "junit"])]
    submissions: Option<PathBuf>,
    /// Write the grades here [default: standard output]
    #[arg(long, value_name = "OUT.csv", requires = "submissions")]
    grades: Option<PathBuf>,
    /// Write one HTML file with each picture, the right one, and what to look at
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "OUT.xml")]
    junit: Option<PathBuf>,
    /// Hold the renderer to a profile, as `probe -o` writes it
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    standard: StandardFlag,
    #[command(flatten)]
    output: Report,
}

impl Suite {
    pub(super) fn run(self) -> Result<ExitCode> {
        let profile = self.profile.as_ref().map(read_probe).transpose()?.map(|probe| probe.profile);
        let mut suite = compare::Suite::new().with_standard(self.standard.for_image(profile)?);
        (suite.junit, suite.report) = (self.junit.clone(), self.report.clone());
        if !self.steps.is_empty() {
            suite = suite.with_steps(self.steps.iter().copied());
        }
        let program = self.program.program()?;
        if let Some(folder) = &self.write {
            return self.write_scenes(&suite, folder).map(|()| ExitCode::SUCCESS);
        } else if let Some(folder) = &self.submissions {
            return self.grade(&suite, folder, program.as_ref()).map(|()| ExitCode::SUCCESS);
        }

        let (results, written) = match (program, &self.pictures) {
            (Some(mut program), _) => drawn_by(&suite, &mut program, "")?,
            (None, Some(folder)) => found_in(&suite, folder)?,
            (None, None) => {
                note("this tests Baryscope's own cpu renderer; give yours with --run, or its pictures with --pictures");
                let mut cpu = CpuRenderer::new();
                cpu.set_profile(&suite.standard.drawing())?;
                drawn_by(&suite, &mut cpu, "")?
            }
        };
        let (mut text, mut json) = (results.to_string(), results_json(&results));
        json["report"] = json!(self.report.as_ref().map(|path| path.to_string_lossy()));
        if self.report.is_none() && results.count(SuiteVerdict::Failed) > 0 {
            text += "\nAdd --report suite.html to see each picture beside the right one.";
        }
        self.output.print(&text, &json)?;
        written?;
        Ok(ExitCode::from(if results.count(SuiteVerdict::Broken) > 0 { 2 } else { u8::from(!results.passed()) }))
    }

    fn write_scenes(&self, suite: &compare::Suite, folder: &Path) -> Result<()> {
        let mut written = Vec::new();
        for step in suite.steps() {
            let inner = folder.join(step.to_string());
            std::fs::create_dir_all(&inner).map_err(|error| unwritable(&inner, &error))?;
            for (name, scene) in step.scenes()? {
                let (frame, mut warnings) = (scene.frame()?, Vec::new());
                for (_, extension) in FORMS {
                    warnings.extend(formats::export(&frame, folder.join(format!("{name}.{extension}")))?);
                }
                written.push(json!({ "name": name, "caption": scene.caption, "warnings": warnings }));
            }
        }
        if written.iter().any(|scene| scene["warnings"] != json!([])) {
            note("the GLB files keep in `extras` what glTF cannot express; --json says what that is for each scene");
        }
        let (count, folder) = (counted(written.len(), "scene"), folder.display().to_string());
        let text = format!("{count} in {folder}. Save each picture as STEP/NAME.png, and judge them with --pictures.");
        self.output.print(&text, &json!({ "output": folder, "scenes": written }))
    }

    fn grade(&self, suite: &compare::Suite, folder: &Path, program: Option<&Program>) -> Result<()> {
        let mut graded = Vec::new();
        for submission in grades::submissions(folder)? {
            let name = file_name(&submission);
            let (results, _) = match program {
                Some(program) => drawn_by(suite, &mut program.in_folder(&submission)?, &format!("{name}: "))?,
                None => found_in(suite, &submission)?,
            };
            graded.push((name, results));
        }
        let table = grades::table(suite.steps(), &graded);
        let written = self.grades.as_ref().map(|path| formats::write_atomically(path, &table));
        let output = self.grades.as_ref().map(|path| path.display().to_string());
        // A long run is not lost to a file that cannot be written.
        let text = match (&written, &output) {
            (Some(Ok(())), Some(output)) => format!("{output}: {}", counted(graded.len(), "submission")),
            _ => table.trim_end().to_owned(),
        };
        let submissions = graded.iter().map(|(name, results)| {
            let mut json = results_json(results);
            json["name"] = json!(name);
            json
        });
        self.output.print(&text, &json!({ "output": output, "submissions": submissions.collect::<Value>() }))?;
        written.unwrap_or(Ok(()))
    }
}

/// The progress bar names each scene after `label`.
fn drawn_by(suite: &compare::Suite, renderer: &mut dyn Renderer, label: &str) -> Result<(SuiteResults, Result<()>)> {
    let counts = suite.steps().iter().map(|step| Ok(step.scenes()?.len() as u64));
    let bar = progress(counts.sum::<Result<_>>()?);
    suite.run_with(renderer.name(), &mut |name, frame| {
        bar.set_message(visible(&format!("{label}{name}")));
        let picture = renderer.try_render(frame);
        bar.inc(1);
        picture
    })
}

fn found_in(suite: &compare::Suite, folder: &Path) -> Result<(SuiteResults, Result<()>)> {
    if !folder.is_dir() {
        return Err(Error::in_file(folder, "there is no such folder"));
    }
    suite.run_with(format!("the pictures in {}", folder.display()), &mut |name, _| find_picture(folder, name))
}

fn find_picture(folder: &Path, name: &str) -> Result<Picture> {
    let paths = PICTURES.map(|extension| folder.join(format!("{name}.{extension}")));
    match paths.iter().filter(|path| path.exists()).collect::<Vec<_>>()[..] {
        [path] => read_picture(path),
        [] => Err(Error::in_file(&paths[0], "there is no such picture, nor one as .ppm, .bmp, .tga or .webp")),
        [first, second, ..] => {
            Err(Error::in_file(first, format!("{} is there too; remove the stale one", file_name(second))))
        }
    }
}

fn results_json(results: &SuiteResults) -> Value {
    json!({
        "renderer": results.renderer, "standard": results.standard.to_string(),
        "passed": results.count(SuiteVerdict::Passed), "failed": results.count(SuiteVerdict::Failed),
        "unsupported": results.count(SuiteVerdict::Unsupported), "broken": results.count(SuiteVerdict::Broken),
        "first_failure": results.first_failure().map(|first| first.step.to_string()),
        "steps": results.steps.iter().map(step_json).collect::<Value>(),
    })
}

fn step_json(step: &StepOutcome) -> Value {
    json!({
        "name": step.step.to_string(), "verdict": step.verdict.to_string(), "diagnosis": names(&step.diagnosis),
        "scenes": step.scenes.iter().map(scene_json).collect::<Value>(),
    })
}

fn scene_json(scene: &SceneOutcome) -> Value {
    json!({
        "name": scene.name, "caption": scene.caption, "verdict": scene.verdict.to_string(),
        "messages": scene.messages, "warnings": scene.warnings, "diagnosis": names(&scene.diagnosis),
        "unexplained": scene.unexplained, "unchecked_share": scene.unchecked_share, "worst_pixel": scene.worst_pixel,
        "seconds": scene.time.as_secs_f64(),
    })
}

fn names(mistakes: &[Mistake]) -> Value {
    mistakes.iter().map(Mistake::to_string).collect()
}
