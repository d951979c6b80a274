//! Running a program that may crash, hang, or print without end.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

/// How much of the output is kept, from its end.
const TAIL_BYTES: usize = 2000;
const TAIL_LINES: usize = 10;

/// How long the last of the output may take to arrive. A process that has left the group can hold the pipe open for ever.
const LINGER: Duration = Duration::from_millis(200);

/// The longest sleep between two looks at the program.
const POLL: Duration = Duration::from_millis(10);

pub(super) struct Ended {
    /// `None` if it ran out of time.
    pub status: Option<ExitStatus>,
    /// The last lines of its standard output and standard error.
    pub tail: Vec<String>,
}

/// Runs a command until it ends, its time is up or `go_on` fails, and then ends whatever it has started.
pub(super) fn run(mut command: Command, timeout: Duration, go_on: &dyn Fn() -> io::Result<()>) -> io::Result<Ended> {
    let (reader, writer) = io::pipe()?;
    let (tail, (done, drained)) = (Arc::new(Mutex::new(Vec::new())), mpsc::channel::<()>());
    let kept = Arc::clone(&tail);
    thread::Builder::new().spawn(move || {
        keep_tail(reader, &kept);
        drop(done);
    })?;

    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = command.spawn()?;
    // It holds our ends of the pipe.
    drop(command);
    let status = wait(&mut child, timeout, go_on);
    end_group(&mut child);
    drained.recv_timeout(LINGER).ok();

    let tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
    let text = String::from_utf8_lossy(&tail);
    let lines: Vec<_> = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).map(str::to_owned).collect();
    Ok(Ended { status: status?, tail: lines[lines.len().saturating_sub(TAIL_LINES)..].to_vec() })
}

fn keep_tail(mut reader: impl Read, tail: &Mutex<Vec<u8>>) {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match reader.read(&mut buffer) {
            Ok(count @ 1..) => {
                let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
                tail.extend(&buffer[..count]);
                let excess = tail.len().saturating_sub(TAIL_BYTES);
                tail.drain(..excess);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => return,
        }
    }
}

fn wait(child: &mut Child, timeout: Duration, go_on: &dyn Fn() -> io::Result<()>) -> io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    loop {
        go_on()?;
        match child.try_wait()? {
            None if start.elapsed() < timeout => thread::sleep((start.elapsed() / 8).clamp(POLL / 32, POLL)),
            status => return Ok(status),
        }
    }
}

/// Errors only mean that nothing was left to end.
fn end_group(child: &mut Child) {
    #[cfg(unix)]
    rustix::process::kill_process_group(rustix::process::Pid::from_child(child), rustix::process::Signal::KILL).ok();
    #[cfg(windows)]
    if matches!(child.try_wait(), Ok(None)) {
        Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output().ok();
    }
    child.kill().ok();
    child.wait().ok();
}
