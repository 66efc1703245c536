//! A calculator on a terminal.

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::fs::File;
use std::io::{Read, Write};
use std::process::Command;
use std::sync::mpsc;
use std::time::Duration;

/// It only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

#[test]
fn a_calculator_answers_each_line_before_the_next_is_typed() {
    let controller = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&controller).unwrap();
    unlockpt(&controller).unwrap();
    let path = ptsname(&controller, Vec::new()).unwrap().into_string().unwrap();
    let open = || File::options().read(true).write(true).open(&path).unwrap();
    let mut calculator = Command::new(env!("CARGO_BIN_EXE_complab"))
        .args(["run", "samples/lexyacc/calc.l", "samples/lexyacc/calc.y"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env("NO_COLOR", "1")
        .stdin(open())
        .stdout(open())
        .stderr(open())
        .spawn()
        .unwrap();

    let mut keyboard = File::from(controller);
    let (screen, (sender, receiver)) = (keyboard.try_clone().unwrap(), mpsc::channel());
    std::thread::spawn(move || {
        for byte in std::io::BufReader::new(screen).bytes().map_while(Result::ok) {
            let _ = sender.send(char::from(byte));
        }
    });
    for (line, answer) in [("6 * 7\n", "42\r\n"), ("1 + *\n", "input:2:5"), ("1 / 8\n", "0.125")] {
        keyboard.write_all(line.as_bytes()).unwrap();
        let mut shown = String::new();
        while !shown.ends_with(answer) {
            shown.push(receiver.recv_timeout(PATIENCE).expect(answer));
        }
    }
    // Ctrl-D, once.
    keyboard.write_all(&[4]).unwrap();
    assert!(calculator.wait().unwrap().success());
}
