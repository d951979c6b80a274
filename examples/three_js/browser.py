"""Runs a JavaScript module in headless Chromium."""
import base64, json, os, shutil, subprocess, sys, tempfile, threading
from contextlib import closing
from pathlib import Path
from typing import Any

FLAGS = """--headless --use-angle=swiftshader --enable-unsafe-swiftshader --allow-file-access-from-files --disable-quic
    --no-first-run --disable-background-networking --disable-component-update --disable-sync --remote-debugging-pipe""".split()
# Seconds. It only keeps a browser that hangs from hanging its caller.
PATIENCE = 120


class Chromium:
    """Headless Chromium with WebGL on SwiftShader, driven by the DevTools protocol over a pair of pipes."""

    def __init__(self, folder: Path) -> None:
        program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
        command = [program or sys.exit("chromium is not on PATH"), *FLAGS, f"--user-data-dir={folder}"]
        command += ["--no-sandbox"] if os.getuid() == 0 else []
        self.log = folder / "log"
        # Chromium reads commands from descriptor 3, and answers on 4.
        shell = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >"$0" 2>&1', self.log]
        self.child = subprocess.Popen([*shell, *command], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.watchdog = threading.Timer(PATIENCE, self.child.kill)
        self.watchdog.start()

    def call(self, method: str, session: str | None = None, **params: Any) -> Any:
        request = {"id": 1, "method": method, "params": params} | ({"sessionId": session} if session else {})
        self.child.stdin.write(json.dumps(request).encode() + b"\0")
        self.child.stdin.flush()
        while text := b"".join(iter(lambda: self.child.stdout.read(1).strip(b"\0"), b"")):
            if "id" in (message := json.loads(text)):
                return message["result"] if "result" in message else sys.exit(f"{method}: {message}")
        sys.exit(f"Chromium ended, or hung, in {method}\n{self.log.read_text()}")

    def close(self) -> None:
        # It quits when its input ends.
        self.child.communicate()
        self.watchdog.cancel()


def run(module: Path, imports: dict[str, Path], arguments: list[Any]) -> Any:
    """What a module's default export returns. Its arguments and result pass as JSON."""
    urls = {name: path.resolve().as_uri() for name, path in {**imports, "main": module}.items()}
    loaded = "new Promise(done => document.readyState == 'complete' ? done() : onload = done)"
    script = f"{loaded}.then(() => import('main')).then(main => main.default(...{json.dumps(arguments)}))"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, closing(Chromium(Path(folder))) as chromium:
        page = Path(folder, "page.html")
        page.write_text(f'<!doctype html><script type="importmap">{json.dumps({"imports": urls})}</script>')
        target = chromium.call("Target.createTarget", url="about:blank")["targetId"]
        session = chromium.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        chromium.call("Page.navigate", session, url=page.as_uri())
        answer = chromium.call("Runtime.evaluate", session, expression=script, awaitPromise=True, returnByValue=True)
    if "exceptionDetails" in answer:
        sys.exit(f"{module.name}: {answer['result'].get('description', answer)}")
    return answer["result"].get("value")


def url_bytes(url: str) -> bytes:
    """The file in a data URL, such as a canvas gives."""
    return base64.b64decode(url.partition(",")[2])
