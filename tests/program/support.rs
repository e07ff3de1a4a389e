//! Running vkrex in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub const EVERY_OBJECT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/every_object.ses");

/// Every kind of recipe, groups and copies.
pub const MODELLED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/version2.ses");

/// Park and Miller's generator.
pub struct Seeded(usize);

impl Seeded {
    pub fn new(seed: usize) -> Self {
        Self(seed + 7)
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0 * 48_271 % 0x7fff_ffff;
        self.0 / 64 % end
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> image::RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    /// With the validation layer on, so that any message of its makes the exit code 1.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_vkrex"));
        command.args(arguments.split_whitespace()).current_dir(self.path(""));
        command
            .env("VKREX_VALIDATE", "1")
            .env("VKREX_HOME", self.path("home"))
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Standard output and standard error.
    #[track_caller]
    pub fn run(&self, arguments: &str, code: i32) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let [out, errors] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(code), "vkrex {arguments}: {errors}");
        (out, errors)
    }

    #[track_caller]
    pub fn stats(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("stats --json {arguments}"), 0).0).unwrap()
    }
}

/// The share of the pixels that are lit in either picture, and differ by more than `slack`. A pixel
/// on an edge may be any blend of the other picture's pixels around it.
pub fn difference(a: &image::RgbImage, b: &image::RgbImage, slack: u8) -> f64 {
    let differs = |x: u32, y: u32, pixel: &image::Rgb<u8>| {
        let around = || {
            let (xs, ys) =
                (x.max(1) - 1..b.width().min(x + 2), y.max(1) - 1..b.height().min(y + 2));
            ys.flat_map(move |y| xs.clone().map(move |x| b.get_pixel(x, y)))
        };
        (0..3).any(|i| {
            around().all(|other| other[i].saturating_add(slack) < pixel[i])
                || around().all(|other| other[i].saturating_sub(slack) > pixel[i])
        })
    };
    let lit: Vec<_> = a
        .enumerate_pixels()
        .filter(|&(x, y, pixel)| pixel.0 != [0; 3] || b.get_pixel(x, y).0 != [0; 3])
        .collect();
    lit.iter().filter(|&&(x, y, pixel)| differs(x, y, pixel)).count() as f64 / lit.len() as f64
}
