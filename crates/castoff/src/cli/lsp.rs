//! `castoff lsp`: the language server, on standard input and output.

use std::io;

use castoff::{Error, ErrorKind, Options};
use castoff_lsp::{Ending, Settings};

use super::args::Flags;

pub fn command(options: Options<'static>, flags: &Flags) -> Result<(), Error> {
    // The server outlives a panic in one request.
    drop(std::panic::take_hook());
    let Options { language, analysis, loader, .. } = options;
    let settings =
        Settings::new(language, flags.modules.clone(), analysis, loader).after(&flags.prepend);
    match castoff_lsp::serve(io::stdin(), io::stdout(), settings) {
        Ok(Ending::Orderly) => Ok(()),
        Ok(Ending::Abrupt) => {
            Err(Error::new(ErrorKind::Failed, "the editor left without `shutdown`"))
        }
        Err(cause) => Err(Error::new(
            ErrorKind::Exhausted,
            format!("cannot start the language server: {cause}"),
        )),
    }
}
