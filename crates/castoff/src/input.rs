//! A program's entry file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use castoff_check::{OuterScope, Standing, TopLevel};
use castoff_source::{Diagnostic, FileId, FileRole, Sources};

use crate::{Error, Module};

/// The bytes of a program, in any encoding that an editor may have saved it in.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    bytes: Vec<u8>,
    pub(crate) modules: Vec<Module>,
    /// The programs that run first, the outermost first. They have no such programs themselves.
    pub(crate) outer: Vec<Self>,
    standing: Standing,
    pub(crate) is_deep: bool,
}

impl Input {
    /// A program that is in memory. Messages show its name, and its imports are relative to it.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let (modules, outer, standing, is_deep) = Default::default();
        Self { name: name.into(), bytes: bytes.into(), modules, outer, standing, is_deep }
    }

    /// The program with every name of a module declared, as an exercise declares them. Its own
    /// names hide these, and so do those of a module that is added later.
    pub fn using(mut self, module: Module) -> Self {
        self.modules.push(module);
        self
    }

    /// The program with deep casts, as `--annotations deep` makes them, unless its annotations are
    /// erased. That holds for its imports, and for the programs before and after it.
    ///
    /// ```
    /// use castoff::{Captured, Input, Options};
    ///
    /// let input = Input::new("a.js", "const id = x => x; const xs: number[] = id([1, true]);");
    /// let run = |input| castoff::compile(input, &Options::default())?.run(&mut Captured::default());
    /// assert!(run(&input).is_ok());
    /// assert!(run(&input.clone().enforced_deeply()).is_err());
    /// ```
    pub fn enforced_deeply(self) -> Self {
        Self { is_deep: true, ..self }
    }

    /// The program after another, which runs first, as chapter 4, in a scope round it. The program
    /// may declare the other's names again, and the other's functions then keep their own.
    ///
    /// ```
    /// use castoff::{Captured, Input, Options};
    ///
    /// let given = Input::new("given.js", "const k = 1; const theirs = () => k;");
    /// let input = Input::new("a.js", "const k = 20; k + theirs();").after(given);
    /// let compiled = castoff::compile(&input, &Options::default())?;
    /// assert_eq!(compiled.run(&mut Captured::default())?, "21");
    /// # Ok::<(), castoff::Error>(())
    /// ```
    pub fn after(mut self, mut prepended: Self) -> Self {
        self.modules.splice(..0, std::mem::take(&mut prepended.modules));
        self.is_deep |= prepended.is_deep;
        let outermost = std::mem::take(&mut prepended.outer);
        self.outer.splice(..0, outermost.into_iter().chain([prepended]));
        self
    }

    /// Says whose the program is once another comes after it. That is for `castoff grade`, and no
    /// part of the stable interface.
    #[doc(hidden)]
    pub fn standing(self, standing: Standing) -> Self {
        Self { standing, ..self }
    }

    /// The name that messages show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The program in a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        Self::read(&name, File::open(path).map_err(|cause| Error::unreadable(&name, &cause))?)
    }

    /// The program in a stream, which is read no further than the size limit.
    pub fn read(name: &str, stream: impl Read) -> Result<Self, Error> {
        let bytes = castoff_source::read_bounded(stream);
        Ok(Self::new(name, bytes.map_err(|cause| Error::unreadable(name, &cause))?))
    }

    pub(crate) fn add_to(&self, sources: &mut Sources) -> Result<FileId, Vec<Diagnostic>> {
        self.add_as(FileRole::Entry, sources)
    }

    /// Adds the entry file, and tells `outside` of the modules and the programs round it.
    pub(crate) fn add_within(
        &self,
        outside: &mut TopLevel,
        sources: &mut Sources,
    ) -> Result<FileId, Vec<Diagnostic>> {
        self.modules.iter().for_each(|&module| outside.use_module(module));
        if self.is_deep {
            outside.enforce_deeply();
        }
        for outer in &self.outer {
            let file = outer.add_as(FileRole::Imported, sources)?;
            outside.enclose(OuterScope { file, standing: outer.standing.clone() });
        }
        self.add_to(sources)
    }

    fn add_as(&self, role: FileRole, sources: &mut Sources) -> Result<FileId, Vec<Diagnostic>> {
        sources.add_bytes(&self.name, &self.bytes, role).map_err(|error| vec![error])
    }
}
