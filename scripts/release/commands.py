"""The command line as lines of text: its flags, and the exit status, JSON keys and picture of each command that is run."""
import hashlib, json, os, re, shutil, subprocess, sys

# Small stand-ins for the files that the documented commands name.
FILES = {
    "spot.obj model.obj": "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n",
    "wells.csv sites.csv": "x,y,depth\n0,0,1\n4,0,2\n0,3,7\n5,5,1\n2,1,0\n3,4,4\n1,5,2\n",
    "points.csv arc.csv log.csv times.csv frames.csv": "t,x,y,w\n0,1,0,1\n0.5,1,1,0.7\n1,0,1,1\n",
    "groundtruth.txt": "0 0 0 0 0 0 0 1\n1 1 0 0 0 0 0.6 0.8\n",
    "data.csv": "t,qw,qx,qy,qz\n0,1,0,0,0\n1,0.8,0.6,0,0\n",
    "00.txt": "1 0 0 0 0 1 0 0 0 0 1 0\n0 -1 0 1 1 0 0 2 0 0 1 3\n",
    "times.txt": "0\n0.1\n",
    "imu.log": "0 7 0 0 0 1\n100 7 0 0.6 0 0.8\n",
    "walk.bvh": "HIERARCHY\nROOT Hips\n{\nCHANNELS 2 Xposition Yposition\n}\nMOTION\nFrames: 2\nFrame Time: 1\n0 0\n1 4\n",
    "scene.toml": 'base = "cube"\n',
    "edge.toml": 'size = [8, 4]\ncamera.kind = "pixels"\n[[mesh]]\npositions = [[2.501, 0], [6, 0], [2.501, 4]]\nfaces = [[0, 1, 2]]\n',
}
PREPARATION = """set -e
baryscope render floor --size 64x64 -o spot.png; cp spot.png skin.png; cp spot.png scan.png
baryscope render cube --quads split -o mine.ppm
baryscope render floor -o mine.png
baryscope render cube --size 64x48 --interpolation affine -o wrong.png
baryscope curve fit walk.bvh --tolerance 0 -o walk.json
mkdir -p tests/golden failing
echo 'size = [4, 4]' > tests/golden/a.toml; baryscope test tests --update --cpu-only
printf 'base = "cube"\\nsize = [64, 48]' > failing/a.toml; cp wrong.png failing/a.png
"""

# Every JSON report and exit status. A new release pins these; an old one keeps those in its own listing.
PINNED = """\
baryscope test release/tests/golden
baryscope render cube --size 64x48 -o out.png --json
baryscope render flight --size 64x48 --frames 2 --renderer gpu -o out-%d.png --json
baryscope compare cube --size 64x48 -o out.png --report out.html --json
baryscope check cube wrong.png --size 64x48 -o out.png --report out.html --json
baryscope inspect cube 32 24 --size 64x48 --json
baryscope inspect cube 32 24 --size 64x48 --quads split --image wrong.png --json
baryscope inspect edge.toml 2 1 --json
baryscope probe -o out.toml --json
baryscope test failing --differences differences --json
baryscope bench cube --also-simd auto --json
baryscope gallery --size 16x12 -o pictures --json
baryscope weights triangle 0,0,0 4,0,0 0,4,0 --at -1,2,1 --values 10 20 30 --json
baryscope weights bilinear 0,0 8,0 2,2 0,8 --at 2.5,2.5 --json
baryscope weights hyperbolic 0,0,0,1 2,0,0,2 --at 0.5,0.5 --json
baryscope field wells.csv --at sites.csv --json
baryscope field wells.csv --method idw --grid 2x2 -o out.csv --json
baryscope field wells.csv --method kriging --variance --grid 2x2 --json
baryscope rotation convert --from euler:ZXZ --to wxyz --degrees 0 135 -90 --json
baryscope rotation path --count 3 --json
baryscope rotation resample groundtruth.txt --rate 2 --json
baryscope rotation resample groundtruth.txt --rate 2 -o out.csv --json
baryscope curve sample points.csv --count 3 --json
baryscope curve sample points.csv --count 3 -o out.csv --json
baryscope curve fit walk.bvh --tolerance 0.5 -o out.json --json
baryscope render absent.toml -o out.png
baryscope render cube --absent
baryscope test absent
baryscope check cube wrong.png
baryscope weights triangle 0,0 1,1 2,2 --at 0,1
WGPU_BACKEND=dx12 baryscope compare cube
WGPU_BACKEND=dx12 baryscope probe
WGPU_BACKEND=dx12 baryscope test tests
WGPU_BACKEND=dx12 baryscope test tests --cpu-only
WGPU_BACKEND=dx12 baryscope inspect cube 32 24 --size 64x48 --json
baryscope cube"""

# Which causes occur depends on the driver's version.
OPEN_KEYS = {"causes"}


def pinned(release):
    yield from PINNED.splitlines()
    for path in sorted([*release.glob("tests/fixtures/version-*/*"), *release.glob("assets/gallery/*")]):
        name = f"release/{path.relative_to(release)}"
        if path.name == "keys.json":
            yield f"baryscope curve sample {name} --count 5 --json"
        elif path.name == "profile.toml":
            yield f"baryscope render cube --size 64x48 --profile {name} -o pinned.ppm"
        elif path.suffix == ".toml":
            yield f"baryscope render {name} --size 64x48 -o pinned.ppm"


def keys(path, value):
    """Each key within a JSON value, alone and with its type. A null has any type."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(f"{path}.{key}", {} if key in OPEN_KEYS and isinstance(inner, dict) else inner)
    elif isinstance(value, list):
        for inner in value:
            yield from keys(f"{path}[]", inner)
    if value is not None:
        yield f"{path} {type(value).__name__}"


class Shell:
    """Runs commands among the stand-ins, with no display, so that the viewer stops once it has understood its arguments."""

    def __init__(self, program, release, folder):
        self.release, self.folder, self.results = release, folder, {}
        (folder / "bin").mkdir(parents=True)
        (folder / "bin/baryscope").symlink_to(program)
        (folder / "release").symlink_to(release)
        self.environment = {name: value for name, value in os.environ.items() if not re.match("DISPLAY|WAYLAND_", name)}
        self.environment.update(PATH=f"{folder / 'bin'}:{os.environ['PATH']}", INDEX="1", COUNT="1", TMPDIR=str(folder),
                                BARYSCOPE_CACHE=str(folder / "cache"))
        for names, content in FILES.items():
            for name in names.split():
                (folder / name).write_text(content)
        shutil.copy(release / "tests/fixtures/flag.glb", folder / "Fox.glb")
        if self.run(PREPARATION).returncode != 0:
            sys.exit(f"check-release: cannot make the files that commands name:\n{self.run(PREPARATION).stderr}")

    def run(self, line):
        """Runs a line, unless it has been run."""
        if line not in self.results:
            # Timing is not what is checked, and not every machine has the level that an example names.
            is_bench = line.startswith("baryscope bench") and not line.endswith(" -h")
            brief = line.replace("avx2", "auto") + " --frames 1 --size 32x24" if is_bench else line
            self.results[line] = subprocess.run(["sh", "-c", brief], cwd=self.folder, env=self.environment, text=True,
                                                errors="replace", stdin=subprocess.DEVNULL, capture_output=True)
        return self.results[line]

    def outcome(self, line):
        """A command's exit status, and then what it wrote: the digest of pinned.ppm, and the keys of its JSON."""
        done = self.run(line)
        yield f"exit {done.returncode}"
        if line.endswith(" pinned.ppm") and done.returncode == 0:
            yield f"picture {hashlib.sha256((self.folder / 'pinned.ppm').read_bytes()).hexdigest()[:16]}"
        if "--json" in line.split() and done.stdout.startswith(("{", "[")):
            yield from sorted(set(keys("json", json.loads(done.stdout))))

    def failed_documented(self):
        """Runs the commands and draws the scene files that the release's pages show."""
        # The page on golden tests makes the folder that others then use.
        pages = sorted([self.release / "README.md", *self.release.glob("docs/**/*.md")], key=lambda it: (it.stem != "testing", it))
        blocks = [block for page in pages for block in re.findall(r"```(\w*)\n(.*?)```", page.read_text(), re.S)]
        for number, (language, text) in enumerate(blocks):
            lines = {"sh": text.splitlines(), "console": re.findall(r"^\$ (.*)", text, re.M)}.get(language, [])
            if language == "toml" and "[[mesh]]" in text:
                (self.folder / f"shown-{number}.toml").write_text(text)
                lines = [f"baryscope render shown-{number}.toml --size 16x12 -o shown.png"]
            for line in (line.split(" #")[0].strip().replace("scripts/run", "baryscope") for line in lines):
                # Only the program's own commands are run, and those that make a folder of scenes for it.
                if re.match("baryscope|mkdir |printf ", line):
                    done = self.run(line)
                    if done.returncode != 0 and not (done.returncode == 3 and "display" in done.stderr):
                        yield f"the documented `{line}` exits with {done.returncode}: {done.stderr.strip()}"

    def help_pages(self, command="baryscope"):
        page = self.run(f"{command} -h").stdout
        yield command, page
        for section in re.findall(r"^Commands:\n(.*?)\n\n", page, re.S | re.M):
            for name in re.findall(r"^  (?!help )(\S+)", section, re.M):
                yield from self.help_pages(f"{command} {name}")

    def help_examples(self):
        lines = (line for _, page in self.help_pages() for line in re.findall(r"^  (baryscope.*)", page, re.M))
        return [line.split(" #")[0].strip() for line in lines]

    def flags(self):
        """Each command's flags and arguments, with the values that they list and the defaults that are one word."""
        for command, page in self.help_pages():
            yield f"command {command}"
            position = 0
            for entry in re.split(r"\n(?= {2,6}[-<\[]|\S|\n)", page):
                if flag := re.match(r" +(?:(-\w), )?(--[\w-]+)( <)?", entry):
                    name = f"flag {command} {flag[2]}"
                    yield name + " VALUE" * bool(flag[3])
                    yield from [f"{name} is also {flag[1]}"] * bool(flag[1])
                elif re.match(r"  [<\[]", entry):
                    position += 1
                    name = f"argument {command} {position}"
                    yield name
                else:
                    continue
                text = " ".join(entry.split())
                yield from (f"{name} defaults to {value}" for value in re.findall(r"\[default: ([\w.,:-]+)\]", text))
                for values in re.findall(r"\[possible values: (.*?)\]", text):
                    yield from (f"{name} takes {value}" for value in values.split(", "))
