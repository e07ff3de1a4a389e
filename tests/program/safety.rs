//! Saving under faults, and names that look like code.

use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Command, Output};

use serde_json::Value;

use crate::desktop::Process;
use crate::support::{Folder, MODELLED};

const PROGRAM: &str = env!("CARGO_BIN_EXE_vkrex");

fn names(folder: &Folder) -> Vec<String> {
    let name = |entry: std::fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
    std::fs::read_dir(folder.path("")).unwrap().flatten().map(name).collect()
}

#[track_caller]
fn assert_refused(folder: &Folder, Output { status, stderr, .. }: Output, name: &str) {
    let errors = String::from_utf8_lossy(&stderr);
    assert!(
        status.code() == Some(1) && errors.contains(&format!("{name}: cannot write")),
        "{errors}"
    );
    assert_eq!(folder.read(name), "old");
    assert!(!names(folder).iter().any(|name| name.starts_with(".vkrex")));
}

#[test]
fn a_save_that_is_killed_leaves_the_old_file_or_the_whole_new_one() {
    let (folder, export) = (Folder::new(), "export example:tiles:3000 -o a.ses");
    folder.run(export, 0);
    let (whole, mut interrupted) = (folder.read("a.ses"), 0);
    for tenths in 0..=10 {
        let folder = Folder::new();
        folder.write("a.ses", "old");
        let mut saving = Process(folder.command(export).spawn().unwrap());
        let is_due = |name: &String| {
            let size = folder.path(name).metadata().map_or(0, |about| about.len() as usize);
            name.starts_with(".vkrex") && size >= whole.len() * tenths / 10
        };
        while saving.0.try_wait().unwrap().is_none() && !names(&folder).iter().any(is_due) {}
        drop(saving);
        interrupted += usize::from(folder.read("a.ses") == "old");
        assert!(["old", &whole].contains(&&*folder.read("a.ses")));
    }
    assert!(interrupted > 0);
}

/// A limit on the size of files fails a write half way, as a full disk does.
#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let folder = Folder::new();
    for name in ["a.ses", "a.sesb", "a.rib", "a.c", "a.obj"] {
        folder.write(name, "old");
        let mut shell = Command::new("sh");
        shell.args(["-c", "trap '' XFSZ; ulimit -f 8; exec \"$@\"", "sh", PROGRAM, "export"]);
        shell
            .args(["example:tiles:99", "-o", name])
            .args(name.ends_with("obj").then_some("--free-form"));
        assert_refused(&folder, shell.current_dir(folder.path("")).output().unwrap(), name);
    }
}

#[test]
fn a_read_only_folder_or_file_is_left_alone() {
    let folder = Folder::new();
    folder.write("a.ses", "old");
    // Root may write anywhere, and another user may not be able to reach the build.
    std::fs::copy(PROGRAM, folder.path("vkrex")).unwrap();
    for modes in [[0o555, 0o666], [0o777, 0o444]] {
        for (name, mode) in ["", "a.ses"].into_iter().zip(modes) {
            std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode)).unwrap();
        }
        let mut command = Command::new(folder.path("vkrex"));
        command.args(["export", "example:gears", "-o", "a.ses"]).current_dir(folder.path(""));
        if folder.path("").metadata().unwrap().uid() == 0 {
            command.uid(65_534);
        }
        // The copy is busy while any child of another test still holds it open.
        let output = crate::desktop::wait_for("the copy to run", || command.output().ok());
        assert_refused(&folder, output, "a.ses");
    }
}

#[test]
fn names_stay_text_in_every_format() {
    const NAME: &str = "=a \"b\" \\ */ ??/ #é\nSphere 9 -9 9 360\rv 1 2 3\\";
    let folder = Folder::new();
    let mut session: Value = serde_json::from_slice(&std::fs::read(MODELLED).unwrap()).unwrap();
    for object in session["objects"].as_array_mut().unwrap() {
        object["name"] = NAME.into();
    }
    folder.write("a.ses", session.to_string());
    let area = |name: &str| folder.stats(&format!("{name} --tolerance 0.002"))["area"].as_f64();
    for output in ["a.rib", "a.obj --free-form", "a.c", "a.glb --tolerance 0.1"] {
        folder.run(&format!("export a.ses -o {output}"), 0);
    }
    let expected = area("a.ses").unwrap();
    assert!(
        ["a.rib", "a.obj"].iter().all(|name| (area(name).unwrap() / expected - 1.0).abs() < 1e-3)
    );
    folder.run("export a.rib -o back.ses", 0);
    assert!(
        folder.json("back.ses")["objects"]
            .as_array()
            .unwrap()
            .iter()
            .all(|object| object["name"] == NAME)
    );
    let glb = std::fs::read(folder.path("a.glb")).unwrap();
    let header: Value =
        serde_json::Deserializer::from_slice(&glb[20..]).into_iter().next().unwrap().unwrap();
    assert_eq!(header["nodes"][0]["name"], NAME);
    let mut compiler = Command::new("cc");
    compiler.args(["-Wall", "-Werror", "-trigraphs", "-fsyntax-only"]).arg(folder.path("a.c"));
    assert!(compiler.status().unwrap().success());
}

#[test]
fn opening_a_file_runs_nothing() {
    let folder = Folder::new();
    let calls =
        "Procedural \"RunProgram\" [\"touch ran\" \"\"] [-1 1 -1 1 -1 1] System \"touch ran\"";
    folder.write(
        "a.rib",
        format!("WorldBegin {calls} ReadArchive \"|touch ran\" Disk 0 1 360 WorldEnd"),
    );
    folder.write("a.obj", "csh touch ran\ncall ran\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    for name in ["a.rib", "a.obj"] {
        let output = folder.command(&format!("export {name} -o a.ses")).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains(name));
    }
    assert!(!folder.path("ran").exists());
}
