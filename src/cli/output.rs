//! Writes results to standard output, or to a file that appears whole or not at all.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{Failure, input, signals};
use crate::format::compression::{Compression, write_by_extension};
use crate::support::cleanup::{self, Leftover, Listed};
use crate::support::error::Error;

/// While no more than this has been written to a file, interrupts are held back, which saves starting a
/// thread for them.
const BRIEF_BYTES: usize = 1 << 20;
/// The most symbolic links to follow in one path, as in Linux.
const MOST_LINKS: usize = 40;

/// A place to write to. Commands create it before the work starts, so that a bad path fails at once.
pub(super) struct Output {
    name: PathBuf,
    target: Target,
}

enum Target {
    Standard,
    /// A device or a pipe, which cannot be replaced.
    Direct(File),
    /// A regular file, with all links followed.
    Replaced(PathBuf),
}

/// An output that is complete but not yet in place. If it is dropped, it leaves no trace. A command commits
/// its files only after it has written everything, standard output too, so that a failure leaves them as they
/// were.
pub(super) struct Written {
    output: Output,
    temporary: Option<(NamedTempFile, Listed)>,
}

impl Output {
    pub(super) fn create(path: Option<&Path>) -> Result<Output, Failure> {
        match path.filter(|_| !input::is_standard(path)) {
            Some(path) => Ok(Output {
                name: path.to_owned(),
                target: target(path).map_err(|error| Error::io(path.display(), error))?,
            }),
            None => Ok(Output { name: "standard output".into(), target: Target::Standard }),
        }
    }

    /// An output that exists only if a path is given. Its temporary file may have to wait for the other
    /// outputs, so the clean-up on interrupts is turned on now.
    pub(super) fn optional(path: Option<&Path>) -> Result<Option<Output>, Failure> {
        if !input::is_standard(path) {
            signals::clean_up_on_interrupt();
        }
        path.map(|path| Output::create(Some(path))).transpose()
    }

    pub(super) fn write(
        mut self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<Written, Failure> {
        let result = match &mut self.target {
            Target::Standard => {
                super::progress::make_way_for_standard_output();
                write(&mut io::stdout()).and_then(|()| io::stdout().flush()).map(|()| None)
            }
            Target::Direct(file) => write_by_extension(&self.name, file, write).map(|()| None),
            Target::Replaced(destination) => temporary_beside(destination).and_then(|(mut file, listed)| {
                write_by_extension(&self.name, file.as_file_mut(), |sink| {
                    write(&mut Watched { sink, written: 0 })
                })?;
                Ok(Some((file, listed)))
            }),
        };
        // Whoever closed a pipe has what they wanted. The other outputs and the exit status are as they would
        // be.
        let result = result
            .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(None) } else { Err(error) });
        Ok(Written {
            temporary: result.map_err(|error| Error::io(self.name.display(), error))?,
            output: self,
        })
    }
}

impl Written {
    pub(super) fn commit(self) -> Result<(), Failure> {
        if let (Some((file, _listed)), Target::Replaced(destination)) = (self.temporary, self.output.target) {
            file.persist(destination)
                .map_err(|failed| Error::io(self.output.name.display(), failed.error))?;
        }
        Ok(())
    }
}

/// A writer that turns on the clean-up on interrupts after `BRIEF_BYTES`.
struct Watched<'a> {
    sink: &'a mut (dyn Write + Send),
    written: usize,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.written = self.written.saturating_add(bytes.len());
        if self.written > BRIEF_BYTES {
            signals::clean_up_on_interrupt();
        }
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

pub(super) fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    Output::create(None)?.write(|sink| sink.write_all(text.as_ref()))?.commit()
}

/// Refuses an output that would take the place of an input or of another output.
pub(super) fn require_distinct(inputs: &[&Path], outputs: &[Option<&Path>]) -> Result<(), Failure> {
    let is_replaced = |path: &&Path| {
        !input::is_standard(Some(path)) && path.metadata().map_or(true, |metadata| metadata.is_file())
    };
    let mut taken: Vec<PathBuf> = Vec::new();
    for output in outputs.iter().copied().flatten().filter(is_replaced) {
        if taken.is_empty() {
            taken.extend(inputs.iter().copied().filter(is_replaced).map(resolve));
        }
        if taken.contains(&resolve(output)) {
            return Err(Failure::usage(format!(
                "{}: this file is named twice, and would be overwritten",
                output.display()
            )));
        }
        taken.push(resolve(output));
    }
    Ok(())
}

/// The file that `path` leads to through any links, whether or not it exists yet.
fn resolve(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(link) = path.read_link() else { break };
        path = folder_of(&path).join(link);
    }
    folder_of(&path)
        .canonicalize()
        .ok()
        .zip(path.file_name())
        .map_or_else(|| path.clone(), |(folder, name)| folder.join(name))
}

/// Whether the name ends in one of `wanted`, in any case, perhaps before the extension of an archive.
pub(super) fn has_extension(path: Option<&Path>, wanted: &[&str]) -> bool {
    let extension = path.and_then(Compression::inner_extension);
    extension.is_some_and(|extension| wanted.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted)))
}

/// Whether an output goes where standard output does, by any of its names.
pub(super) fn is_standard_output(path: Option<&Path>) -> bool {
    input::is_standard(path) || path.and_then(descriptor_of) == Some(1)
}

/// The open file that a name such as `/dev/stdout` stands for, perhaps through links.
fn descriptor_of(path: &Path) -> Option<i32> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if let Some(position) =
            ["/dev/stdout", "/dev/stderr"].iter().position(|alias| path == Path::new(alias))
        {
            return Some(position as i32 + 1);
        } else if let Some(number) =
            ["/dev/fd", "/proc/self/fd"].iter().find_map(|folder| path.strip_prefix(folder).ok())
        {
            return number.to_str()?.parse().ok();
        }
        path = folder_of(&path).join(path.read_link().ok()?);
    }
    None
}

/// Duplicates an open descriptor. Opening `/dev/stdout` or the like again would give a separate file offset,
/// and the shell would go on writing at the old one.
fn duplicate(descriptor: i32) -> io::Result<File> {
    #[cfg(unix)]
    use std::os::fd::AsFd;

    match descriptor {
        #[cfg(unix)]
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        #[cfg(unix)]
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        #[cfg(target_os = "linux")]
        0.. => {
            use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};
            Ok(pidfd_getfd(pidfd_open(getpid(), PidfdFlags::empty())?, descriptor, PidfdGetfdFlags::empty())?
                .into())
        }
        _ => Err(io::ErrorKind::Unsupported.into()),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn target(path: &Path) -> io::Result<Target> {
    if path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::Error::other("this names a folder, not a file"));
    }
    let existing = path.metadata().ok();
    if let Some(descriptor) = descriptor_of(path) {
        return duplicate(descriptor)
            .or_else(|_| OpenOptions::new().append(true).open(path))
            .map(Target::Direct);
    } else if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return OpenOptions::new().append(true).open(path).map(Target::Direct);
    } else if existing.is_some() {
        // A file that may not be written must not be replaced either.
        OpenOptions::new().append(true).open(path)?;
    }
    let destination = resolve(path);
    #[cfg(unix)]
    rustix::fs::access(folder_of(&destination), rustix::fs::Access::WRITE_OK)?;
    Ok(Target::Replaced(destination))
}

fn temporary_beside(destination: &Path) -> io::Result<(NamedTempFile, Listed)> {
    signals::hold_interrupts();
    // Made with `File::create_new`, it gets the permissions of any new file, not those of a private one.
    let create = || {
        tempfile::Builder::new()
            .prefix(".pgopt-")
            .make_in(folder_of(destination), |path| File::create_new(path))
    };
    let (file, listed) = cleanup::create(create, |file| Leftover::Path(file.path().to_owned()))?;
    if let Ok(replaced) = destination.metadata() {
        file.as_file().set_permissions(replaced.permissions())?;
    }
    Ok((file, listed))
}
