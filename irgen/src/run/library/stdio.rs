//! `stdio.h`, but for `printf` and `scanf`.

use super::streams::{Device, ERRORS, File, INPUT, OUTPUT, SYSTEM_COST, Stream, StreamId};
use super::{Answer, Code, FAILED, size};
use crate::run::faults::Stop;
use crate::run::machine::Machine;
use crate::run::{FileError, FileSystem, OpenMode};
use crate::types::Type;
use crate::value::Value;
use complab_source::excerpt;
use std::io::SeekFrom;

const MOST_OPEN_FILES: usize = 256;
const MOST_WARNINGS: usize = 20;
/// A new file counts against the limit as this many bytes, even if it stays empty.
const COST_OF_FILE: u64 = 4096;

pub(super) fn find(name: &str) -> Option<Code> {
    Some(match name {
        "putchar" => |machine, a| machine.put_character(OUTPUT, a[0]),
        "putc" | "fputc" => |machine, a| machine.put_character(machine.stream_at(a[1])?, a[0]),
        "puts" => |machine, a| machine.put_string(OUTPUT, a[0], b"\n"),
        "fputs" => |machine, a| machine.put_string(machine.stream_at(a[1])?, a[0], b""),
        "getchar" | "getch" | "getche" => |machine, _| machine.get_character(INPUT),
        "getc" | "fgetc" => |machine, a| machine.get_character(machine.stream_at(a[0])?),
        "ungetc" => |machine, a| machine.push_back(machine.stream_at(a[1])?, a[0]),
        "gets" => |machine, a| machine.get_line_without_end(a[0].bits),
        "fgets" => {
            |machine, a| machine.get_line(machine.stream_at(a[2])?, a[0].bits, a[1].bits as i64)
        }
        "getline" => {
            |machine, a| machine.get_any_line(machine.stream_at(a[2])?, a[0].bits, a[1].bits)
        }
        "fread" => |machine, a| {
            machine.read_items(machine.stream_at(a[3])?, a[0].bits, size(a[1]), size(a[2]))
        },
        "fwrite" => |machine, a| {
            machine.write_items(machine.stream_at(a[3])?, a[0].bits, size(a[1]), size(a[2]))
        },
        "fopen" => |machine, a| {
            let Some(device) = machine.open(a[0], a[1])? else { return Ok(0) };
            let pointer = machine.add_stream(device)?;
            machine.start_transcript(Value::address(pointer), a[0])
        },
        "freopen" => |machine, a| machine.reopen(a[2], a[0], a[1]),
        "fclose" => |machine, a| machine.close(a[0]),
        "fflush" => |machine, a| machine.flush_one_or_all(a[0]),
        "fseek" => {
            |machine, a| machine.move_to(machine.stream_at(a[0])?, a[1].bits as i64, a[2].bits)
        }
        "rewind" => |machine, a| machine.move_to(machine.stream_at(a[0])?, 0, 0),
        "ftell" => |machine, a| {
            Ok(machine.seek(machine.stream_at(a[0])?, SeekFrom::Current(0))?.unwrap_or(FAILED))
        },
        "feof" => |machine, a| Ok(machine.stream(machine.stream_at(a[0])?).is_at_end.into()),
        "ferror" => |machine, a| Ok(machine.stream(machine.stream_at(a[0])?).has_error.into()),
        "fileno" => |machine, a| Ok(machine.stream_at(a[0])? as u64),
        "isatty" => |machine, a| Ok((a[0].bits == 0 && machine.environment.is_typed).into()),
        "clearerr" => |machine, a| {
            let stream = machine.stream(machine.stream_at(a[0])?);
            (stream.is_at_end, stream.has_error) = (false, false);
            Ok(0)
        },
        "perror" => |machine, a| machine.print_last_error(a[0]),
        "remove" => |machine, a| {
            let name = machine.file_name(a[0])?;
            Ok(machine.with_files(&name, |files| files.remove(&name))?.map_or(FAILED, |()| 0))
        },
        "rename" => |machine, a| {
            let (old, new) = (machine.file_name(a[0])?, machine.file_name(a[1])?);
            Ok(machine.with_files(&old, |files| files.rename(&old, &new))?.map_or(FAILED, |()| 0))
        },
        // Output is shown before any input is read, whatever the buffer. The screen is never
        // cleared.
        "setbuf" | "setvbuf" | "clrscr" => |_, _| Ok(0),
        _ => return None,
    })
}

impl Machine<'_> {
    fn put_character(&mut self, stream: StreamId, character: Value) -> Answer {
        let byte = character.bits as u8;
        Ok(if self.put(stream, &[byte])? { byte.into() } else { FAILED })
    }

    fn put_string(&mut self, stream: StreamId, text: Value, ending: &[u8]) -> Answer {
        let mut text = self.text_at(text)?;
        text.extend(ending);
        Ok(if self.put(stream, &text)? { text.len() as u64 } else { FAILED })
    }

    fn get_character(&mut self, stream: StreamId) -> Answer {
        Ok(self.next_byte(stream)?.map_or(FAILED, u64::from))
    }

    fn push_back(&mut self, stream: StreamId, character: Value) -> Answer {
        if character.bits != FAILED {
            self.stream(stream).unread.push(character.bits as u8);
            self.library.transcripts.take_back(stream);
            self.stream(stream).is_at_end = false;
        }
        Ok(character.bits)
    }

    /// Up to `most` bytes, to the end of the line.
    fn next_line(&mut self, stream: StreamId, most: usize) -> Result<Vec<u8>, Stop> {
        let mut line = Vec::new();
        while line.len() < most
            && line.last() != Some(&b'\n')
            && let Some(byte) = self.next_byte(stream)?
        {
            line.push(byte);
        }
        Ok(line)
    }

    fn get_line(&mut self, stream: StreamId, buffer: u64, room: i64) -> Answer {
        let line = self.next_line(stream, (room - 1).max(0) as usize)?;
        if line.is_empty() && room != 1 {
            return Ok(0);
        }
        self.memory.write_string(buffer, &line)?;
        Ok(buffer)
    }

    fn get_line_without_end(&mut self, buffer: u64) -> Answer {
        let line = self.next_line(INPUT, usize::MAX)?;
        if line.is_empty() {
            return Ok(0);
        }
        self.memory.write_string(buffer, line.strip_suffix(b"\n").unwrap_or(&line))?;
        Ok(buffer)
    }

    /// `getline` makes the buffer larger if it must.
    fn get_any_line(&mut self, stream: StreamId, buffer_at: u64, room_at: u64) -> Answer {
        let line = self.next_line(stream, usize::MAX)?;
        let mut buffer = self.memory.read(buffer_at, Type::VOID_POINTER)?.bits;
        if buffer == 0 || self.memory.read(room_at, Type::UNSIGNED_LONG)?.bits <= line.len() as u64
        {
            let room = (line.len() as u64 + 1).max(120);
            buffer = self.reallocate(buffer, room)?;
            self.memory.write(buffer_at, Value::address(buffer))?;
            self.memory.write(room_at, Value::size(room))?;
        }
        self.memory.write_string(buffer, &line)?;
        Ok(if line.is_empty() { FAILED } else { line.len() as u64 })
    }

    fn read_items(&mut self, stream: StreamId, buffer: u64, width: usize, count: usize) -> Answer {
        let mut bytes = Vec::new();
        while bytes.len() < width.saturating_mul(count)
            && let Some(byte) = self.next_byte(stream)?
        {
            bytes.push(byte);
        }
        self.memory.write_bytes(buffer, &bytes)?;
        Ok((bytes.len() / width.max(1)) as u64)
    }

    /// This copies, so a record that is partly set is no error.
    fn write_items(&mut self, stream: StreamId, buffer: u64, width: usize, count: usize) -> Answer {
        let bytes = self.memory.raw_bytes(buffer, width.saturating_mul(count))?.0.to_vec();
        Ok(if self.put(stream, &bytes)? { (bytes.len() / width.max(1)) as u64 } else { 0 })
    }

    fn file_name(&mut self, text: Value) -> Result<String, Stop> {
        Ok(String::from_utf8_lossy(&self.text_at(text)?).into_owned())
    }

    /// Asks the environment for something about the file `name`. A refusal becomes a warning.
    fn with_files<T>(
        &mut self,
        name: &str,
        ask: impl FnOnce(&mut dyn FileSystem) -> Result<T, FileError>,
    ) -> Result<Option<T>, Stop> {
        self.charge(20 * SYSTEM_COST)?;
        let answer = match &mut self.environment.files {
            Some(files) => ask(*files),
            None => Err(FileError::Failed("No such file or directory".into())),
        };
        self.library.streams.last_error = Some(match answer {
            Ok(answer) => return Ok(Some(answer)),
            Err(FileError::Failed(reason)) => reason,
            Err(FileError::Refused { reason, help }) => {
                let message = format!("the program may not use `{}`: {reason}", excerpt(name));
                let warning = self.error(complab_source::Code::FileRefused, message).help(help);
                if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
                    self.warnings.push(warning);
                }
                "Permission denied".into()
            }
        });
        Ok(None)
    }

    fn open(&mut self, name: Value, mode: Value) -> Result<Option<Device>, Stop> {
        let (name, letters) = (self.file_name(name)?, self.text_at(mode)?);
        let open_files = self
            .library
            .streams
            .list
            .iter()
            .filter(|stream| matches!(stream.device, Device::File(_)))
            .count();
        let (Some(&letter @ (b'r' | b'w' | b'a')), true) =
            (letters.first(), open_files < MOST_OPEN_FILES)
        else {
            let reason = if open_files < MOST_OPEN_FILES {
                "Invalid argument"
            } else {
                "Too many open files"
            };
            self.library.streams.last_error = Some(reason.into());
            return Ok(None);
        };
        let does_both = letters.contains(&b'+');
        let mode = OpenMode {
            reads: letter == b'r' || does_both,
            writes: letter != b'r' || does_both,
            creates: letter != b'r',
            truncates: letter == b'w',
        };
        if mode.creates {
            self.count_as_written(COST_OF_FILE)?;
        }
        let handle = self.with_files(&name, |files| files.open(&name, mode))?;
        Ok(handle.map(|handle| {
            Device::File(File { handle, mode, appends: letter == b'a', unwritten: Vec::new() })
        }))
    }

    fn reopen(&mut self, pointer: Value, name: Value, mode: Value) -> Answer {
        let stream = self.stream_at(pointer)?;
        self.flush(stream)?;
        let Some(device) = self.open(name, mode)? else {
            self.close(pointer)?;
            return Ok(0);
        };
        *self.stream(stream) = Stream::new(device);
        self.start_transcript(pointer, name)
    }

    /// Returns the `FILE *` that it is given.
    fn start_transcript(&mut self, pointer: Value, name: Value) -> Answer {
        let name = String::from_utf8_lossy(&self.memory.string(name.bits)?).into_owned();
        self.library.transcripts.start(self.stream_at(pointer)?, &name);
        Ok(pointer.bits)
    }

    fn close(&mut self, pointer: Value) -> Answer {
        let stream = self.stream_at(pointer)?;
        self.flush(stream)?;
        *self.stream(stream) = Stream::new(Device::Closed);
        if stream > ERRORS {
            self.memory.end(pointer.bits, self.span());
        }
        Ok(0)
    }

    fn flush_one_or_all(&mut self, pointer: Value) -> Answer {
        if pointer.bits != 0 {
            self.flush(self.stream_at(pointer)?)?;
            return Ok(0);
        }
        for stream in 0..self.library.streams.list.len() {
            self.flush(stream)?;
        }
        Ok(0)
    }

    fn move_to(&mut self, stream: StreamId, distance: i64, from: u64) -> Answer {
        let to = match from {
            0 if distance >= 0 => SeekFrom::Start(distance as u64),
            1 => SeekFrom::Current(distance),
            2 => SeekFrom::End(distance),
            _ => return Ok(FAILED),
        };
        self.stream(stream).is_at_end = false;
        Ok(self.seek(stream, to)?.map_or(FAILED, |_| 0))
    }

    fn print_last_error(&mut self, prefix: Value) -> Answer {
        let mut line = if prefix.bits == 0 { Vec::new() } else { self.text_at(prefix)? };
        if !line.is_empty() {
            line.extend(b": ");
        }
        line.extend(self.library.streams.last_error.as_deref().unwrap_or("Success").bytes());
        line.push(b'\n');
        self.put(ERRORS, &line)?;
        Ok(0)
    }
}
