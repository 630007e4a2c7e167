//! Keeps off the screen the panics that come back as errors.

use std::panic;

use crate::input;

/// A parser that panics on a damaged file gives an error that names the file, so the panic itself is not shown.
/// The hook belongs to the whole process, which is why the library installs none.
pub fn hide_those_of_parsers() {
    let show = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let is_ours = panic.location().is_some_and(|place| place.file().starts_with("src"));
        if is_ours || !input::is_parsing() {
            show(panic);
        }
    }));
}
