//! The way to files for code that must also run where there is no disk.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// The bytes of an open file.
pub trait Content: Read + Seek + Send {}
impl<T: Read + Seek + Send> Content for T {}

/// What a path leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A file of so many bytes.
    File(u64),
    /// A folder.
    Folder,
    /// Something that can be read only once, such as a pipe.
    Stream,
}

/// A file system: the disk, or whatever stands for it.
pub trait Files: Send + Sync {
    /// What is at `path`, if anything is.
    fn kind(&self, path: &Path) -> Option<FileKind>;

    /// Opens a file for reading.
    fn open(&self, path: &Path) -> io::Result<Box<dyn Content>>;

    /// The paths of what is in `folder`, in any order. Links to folders are left out.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;

    /// Puts what `fill` writes at `path`. If `fill` fails, what was there must stay.
    fn replace(
        &self,
        path: &Path,
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()>;

    /// Makes `folder` and those above it, where folders have to be made.
    fn create_folder(&self, _folder: &Path) -> io::Result<()> {
        Ok(())
    }
}

#[doc(hidden)]
impl dyn Files + '_ {
    /// As [`replace`](Files::replace), for a `fill` with a result and an error of its own.
    pub fn save<T, E: From<io::Error>>(
        &self,
        path: &Path,
        mut fill: impl FnMut(&mut dyn Write) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut outcome = None;
        let replaced = self.replace(path, &mut |out| match outcome.insert(fill(out)) {
            Ok(_) => Ok(()),
            Err(_) => Err(io::Error::other("the cause is in `outcome`")),
        });
        match outcome {
            Some(Err(error)) => Err(error),
            _ => replaced.map_err(E::from).and(outcome.unwrap_or_else(|| {
                Err(io::Error::other("the file system asked for no content").into())
            })),
        }
    }

    /// The content of a file, which may be `limit_in_mib` long.
    pub fn read(&self, path: &Path, limit_in_mib: u64) -> io::Result<Vec<u8>> {
        read_up_to(self.open(path)?, limit_in_mib)
    }

    /// Writes a file of a cache, whose folder may not be there yet.
    pub fn keep(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        path.parent().map_or(Ok(()), |folder| self.create_folder(folder))?;
        self.replace(path, &mut |out| out.write_all(bytes))
    }

    /// The files under `folder` at any depth, sorted. What `is_wanted` refuses is not entered either.
    pub fn walk(&self, folder: &Path, is_wanted: fn(&Path) -> bool) -> io::Result<Vec<PathBuf>> {
        let mut entries = self.list(folder)?;
        entries.sort();
        let mut found = Vec::new();
        for path in entries.into_iter().filter(|path| is_wanted(path)) {
            match self.kind(&path) {
                Some(FileKind::Folder) => {
                    found.extend(self.walk(&path, is_wanted).map_err(|error| {
                        io::Error::new(error.kind(), format!("{}: {error}", path.display()))
                    })?)
                }
                _ => found.push(path),
            }
        }
        Ok(found)
    }

    /// Whether `path` leads to a plain file.
    pub fn is_file(&self, path: &Path) -> bool {
        matches!(self.kind(path), Some(FileKind::File(_)))
    }
}

/// All of `content`, or an error if it is past the limit.
#[doc(hidden)]
pub fn read_up_to(content: impl Read, limit_in_mib: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("larger than the limit of {limit_in_mib} MiB"));
    read_within(content, limit_in_mib << 20)?.ok_or_else(too_large)
}

/// All of `content`, or `None` if it has more than `limit` bytes. It never takes room for more.
pub(crate) fn read_within(mut content: impl Read, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    while bytes.len() as u64 <= limit {
        let step = (bytes.len() as u64).max(64 << 10).min(limit + 1 - bytes.len() as u64);
        bytes.try_reserve_exact(step as usize)?;
        if (content.by_ref().take(step).read_to_end(&mut bytes)? as u64) < step {
            return Ok(Some(bytes));
        }
    }
    Ok(None)
}

/// Whether the name of `path` ends in one of `extensions`, in any letter case.
#[doc(hidden)]
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// The files of this machine. In a browser it has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Files for Disk {
    fn kind(&self, path: &Path) -> Option<FileKind> {
        Some(match fs::metadata(path).ok()? {
            found if found.is_file() => FileKind::File(found.len()),
            found if found.is_dir() => FileKind::Folder,
            _ => FileKind::Stream,
        })
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Content>> {
        Ok(Box::new(File::open(path)?))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
        let mut paths = paths.collect::<io::Result<Vec<PathBuf>>>()?;
        paths.retain(|path| !(path.is_symlink() && path.is_dir()));
        Ok(paths)
    }

    fn replace(
        &self,
        path: &Path,
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        crate::atomic::write(path, |file| {
            fill(file)?;
            if file.metadata()?.is_file() { file.sync_data() } else { Ok(()) }
        })
    }

    fn create_folder(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)
    }
}

#[test]
fn reading_takes_no_more_room_than_its_limit() {
    let read = |length| read_within(io::repeat(1).take(length), 300_000).unwrap();
    let bytes = read(300_000).unwrap();
    assert_eq!((bytes.len(), bytes.capacity()), (300_000, 300_001));
    assert_eq!(read(300_001), None);
}
