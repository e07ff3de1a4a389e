use std::process::{Command, Stdio};

use crate::desktop::{Desktop, Process, wait_for};
use crate::support::{EVERY_OBJECT, Folder, difference};

/// Exports a.ses. After each input the program must show what vkrex draws of that session.
fn assert_draws(folder: &Folder, steps: &[(&str, &str)]) {
    folder.run("export a.ses -o a.c", 0);
    let flags = "-Wall -Wextra -Werror a.c -o a -lglut -lGLU -lGL -lm".split(' ');
    assert!(
        Command::new("cc").args(flags).current_dir(folder.path("")).status().unwrap().success()
    );

    let desktop = Desktop::new([900, 700]);
    let log = Stdio::from(std::fs::File::create(folder.path("log")).unwrap());
    let _program = Process(
        Command::new(folder.path("a"))
            .args(["-geometry", "900x700+0+0"])
            .env("DISPLAY", &desktop.display)
            .stderr(log)
            .spawn()
            .unwrap(),
    );
    for (name, keys) in steps {
        folder.run(&format!("render {name}.ses -o {name}.png"), 0);
        desktop.xdotool(keys);
        // The program has no multisampling, so the edges differ.
        let expected = folder.picture(&format!("{name}.png"));
        wait_for("a matching picture", || {
            (difference(&expected, &desktop.screenshot(), 16) < 0.02).then_some(())
        });
    }
    assert_eq!(folder.read("log"), "");
}

#[test]
fn the_exported_program_draws_what_vkrex_draws_and_follows_the_eye_keys() {
    let folder = Folder::new();
    let mut session: serde_json::Value =
        serde_json::from_slice(&std::fs::read(EVERY_OBJECT).unwrap()).unwrap();
    session["view"]["camera"]["size"] = [900, 700].into();
    session["objects"][0]["name"] = "a \"box\" */ \\ ??/\n\u{e9}".into();
    folder.write("a.ses", session.to_string());
    for (angle, change) in [("longitude", 5.0), ("latitude", 5.0)] {
        session["view"]["camera"][angle] =
            (session["view"]["camera"][angle].as_f64().unwrap() + change).into();
    }
    session["view"]["camera"]["distance"] =
        (session["view"]["camera"]["distance"].as_f64().unwrap() * 1.1).into();
    folder.write("moved.ses", session.to_string());
    assert_draws(&folder, &[("a", "mousemove 9 9"), ("moved", "key Right Up slash")]);
}

#[test]
fn a_mirrored_member_of_a_group_is_lit_from_its_outside() {
    let folder = Folder::new();
    let part = |name: &str, scale: &str| {
        format!(
            "AttributeBegin Attribute \"identifier\" \"name\" \"{name}\" {scale} Translate 1.2 0 0"
        )
    };
    let [left, right] =
        ["Scale -1 1 1", ""].map(|scale| part("ball", scale) + " Sphere 1 -1 1 360 AttributeEnd");
    folder.write(
        "a.rib",
        format!(
            "Format 900 700 1 WorldBegin {} {left} {right} AttributeEnd WorldEnd",
            part("pair", "")
        ),
    );
    folder.run("export a.rib -o a.ses --size 900x700", 0);
    assert_eq!(folder.stats("a.ses")["groups"], 1);
    assert_draws(&folder, &[("a", "mousemove 9 9")]);
}
