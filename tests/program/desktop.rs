//! A private X server, with real input.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Killed when dropped.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The limit only keeps a failure from hanging.
#[track_caller]
pub fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(90) {
        if let Some(value) = found() {
            return value;
        }
        std::thread::sleep(Duration::from_millis(25));
    }
    panic!("gave up waiting for {what}");
}

pub struct Desktop {
    pub display: String,
    _server: Process,
    folder: tempfile::TempDir,
}

impl Desktop {
    pub fn new([width, height]: [u32; 2]) -> Self {
        let (folder, screen) = (tempfile::tempdir().unwrap(), format!("{width}x{height}x24"));
        let mut command = Command::new("Xvfb");
        // Without repeats, a key that a busy machine holds for long is still one press.
        command
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-nocursor",
                "-r",
                "-screen",
                "0",
                &screen,
                "-fbdir",
            ])
            .arg(folder.path());
        let mut server = Process(
            command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is missing"),
        );
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { display: format!(":{number}"), _server: server, folder }
    }

    #[track_caller]
    pub fn xdotool(&self, arguments: &str) {
        let status = Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .status();
        assert!(status.expect("xdotool is missing").success(), "xdotool {arguments}");
    }

    /// The server keeps its screen in a file, in the XWD format.
    pub fn screenshot(&self) -> image::RgbImage {
        let dump = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(dump[4 * index..][..4].try_into().unwrap());
        let (start, row) = (field(0) + 12 * field(19), field(12));
        image::RgbImage::from_fn(field(4), field(5), |x, y| {
            [2, 1, 0].map(|byte| dump[(start + y * row + 4 * x + byte) as usize]).into()
        })
    }
}
