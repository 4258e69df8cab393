//! What a client asks while the user types. Its positions count characters.

use jupyter_protocol::{CompleteReply, InspectReply, IsCompleteReply, MediaType};

use crate::base::{ErrorKind, Source};
use crate::session::{Session, complete, help, highlight};
use crate::syntax::lexer::{Lexeme, lexemes};

const HELP_COLUMNS: usize = 80;

fn byte_at(code: &str, cursor: usize) -> usize {
    code.char_indices().nth(cursor).map_or(code.len(), |(at, _)| at)
}

pub(super) fn complete(session: &Session, code: &str, cursor: usize) -> CompleteReply {
    let (before, definitions) = (&code[..byte_at(code, cursor)], session.workspace.definitions());
    let (start, matches) = complete::completions(before, definitions.iter().map(|(name, _)| &**name));
    let (cursor_start, cursor_end) = (before[..start].chars().count(), before.chars().count());
    CompleteReply { matches, cursor_start, cursor_end, ..Default::default() }
}

/// The help on the name at the cursor, or else on the function whose arguments it is in.
pub(super) fn inspect(session: &Session, code: &str, cursor: usize) -> InspectReply {
    let (cursor, definitions) = (byte_at(code, cursor), session.workspace.definitions());
    let touched = lexemes(code).filter(|(kind, bytes)| {
        matches!(kind, Lexeme::Word | Lexeme::Command) && (bytes.start..=bytes.end).contains(&cursor)
    });
    let mut names = touched.map(|(_, bytes)| &code[bytes]).chain(highlight::callees(&code[..cursor]));
    let page = names.find_map(|name| {
        let mut page = String::new();
        help::write_entry(name, &definitions, HELP_COLUMNS, &mut page).ok()?.then_some(page)
    });
    InspectReply {
        found: page.is_some(),
        data: Vec::from_iter(page.map(MediaType::Plain)).into(),
        ..Default::default()
    }
}

pub(super) fn is_complete(session: &Session, code: String) -> IsCompleteReply {
    match session.check_syntax(&Source::new("<cell>", code)).map_err(|error| error.kind()) {
        Ok(()) => IsCompleteReply::complete(),
        Err(ErrorKind::Unfinished) => IsCompleteReply::incomplete("  ".into()),
        Err(_) => IsCompleteReply::invalid(),
    }
}
