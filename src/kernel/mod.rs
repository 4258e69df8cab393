//! The Jupyter kernel, as a client of `Session`.

mod cell;
mod editing;
mod install;
mod sockets;
mod wire;

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use jupyter_protocol::{
    CodeMirrorMode, CommInfoReply, HistoryReply, JupyterMessageContent as Content, KernelInfoReply,
    LanguageInfo, ReplyStatus, UnknownMessage,
};
use serde_json::json;

pub(crate) use self::install::install;
use self::sockets::{Channel, Incoming, Sockets};
use self::wire::Request;
use crate::base::error::shielded;
use crate::base::{Error, Result};
use crate::session::Session;

/// The nearest language that notebooks can colour: it has `#` comments, `^` and a postfix `'`.
const COLOURED_AS: &str = "julia";
/// The time for cells that were sent together with one that fails to arrive.
const ON_THE_WAY: Duration = Duration::from_millis(50);

struct Kernel<'a> {
    session: &'a mut Session,
    sockets: Sockets,
    /// The number of the last cell.
    executed: usize,
    /// Requests that waited behind a cell that failed. The cells among them are not run.
    overtaken: Vec<Request>,
}

/// Serves the clients of a connection file until one shuts the kernel down. `timeout` is for each cell.
pub(crate) fn serve(connection_file: &Path, session: &mut Session, timeout: Option<Duration>) -> Result<()> {
    signal_hook::flag::register(signal_hook::consts::SIGINT, session.interrupt())
        .map_err(|error| Error::new(format!("cannot catch interrupts: {error}")))?;
    let sockets = Sockets::open(connection_file, session.interrupt())?;
    let outbox = sockets.outbox.clone();
    let mut kernel = Kernel { session, sockets, executed: 0, overtaken: Vec::new() };
    while !kernel.is_stopping()
        && let Ok(Incoming::Request(request)) = kernel.sockets.incoming.recv()
    {
        // An interrupt that came while the kernel was idle is not meant for this request.
        kernel.session.interrupt.store(false, Ordering::SeqCst);
        if kernel.is_stopping() {
            break;
        }
        kernel.session.set_deadline(timeout.and_then(|timeout| Instant::now().checked_add(timeout)));
        outbox.answer(Channel::Shell, &request, || kernel.respond(&request));
        for request in std::mem::take(&mut kernel.overtaken) {
            outbox.answer(Channel::Shell, &request, || match request.kind.as_str() {
                "execute_request" => Some(kernel.reply(ReplyStatus::Aborted).into()),
                _ => kernel.respond(&request),
            });
        }
    }
    kernel.sockets.close();
    Ok(())
}

impl Kernel<'_> {
    fn is_stopping(&self) -> bool {
        self.sockets.is_stopping.load(Ordering::SeqCst)
    }

    /// A request that cannot be met gets an error, so that its client does not wait for ever.
    fn respond(&mut self, request: &Request) -> Option<Content> {
        let msg_type = format!("{}_reply", request.kind.strip_suffix("_request")?);
        Some(shielded(|| self.meet(request)).unwrap_or_else(|error| {
            let content =
                json!({"status": "error", "ename": "BadRequest", "evalue": error.message(), "traceback": []});
            Content::UnknownMessage(UnknownMessage { msg_type, content })
        }))
    }

    fn meet(&mut self, request: &Request) -> Result<Content> {
        // The notebook is the history.
        if request.kind == "history_request" {
            return Ok(HistoryReply::new(Vec::new()).into());
        }
        Ok(match request.content().map_err(|error| Error::new(error.to_string()))? {
            Content::ExecuteRequest(cell) => {
                let stops = cell.stop_on_error && !cell.silent;
                let reply = self.execute(request, cell);
                if stops && reply.status == ReplyStatus::Error {
                    std::thread::sleep(ON_THE_WAY);
                    let waiting = self.sockets.incoming.try_iter().map_while(|incoming| match incoming {
                        Incoming::Request(request) => Some(request),
                        Incoming::Shutdown => None,
                    });
                    self.overtaken.extend(waiting);
                }
                reply.into()
            }
            Content::CompleteRequest(asked) => {
                editing::complete(self.session, &asked.code, asked.cursor_pos).into()
            }
            Content::InspectRequest(asked) => {
                editing::inspect(self.session, &asked.code, asked.cursor_pos).into()
            }
            Content::IsCompleteRequest(asked) => editing::is_complete(self.session, asked.code).into(),
            Content::KernelInfoRequest(_) => kernel_info().into(),
            Content::CommInfoRequest(_) => CommInfoReply::default().into(),
            _ => return Err(Error::new(format!("the kernel takes no {}", request.kind))),
        })
    }
}

fn kernel_info() -> KernelInfoReply {
    let version = env!("CARGO_PKG_VERSION");
    KernelInfoReply {
        status: ReplyStatus::Ok,
        protocol_version: "5.3".into(),
        implementation: "seqalg".into(),
        implementation_version: version.into(),
        language_info: LanguageInfo {
            name: "seqalg".into(),
            version: version.into(),
            mimetype: Some("text/x-seqalg".into()),
            file_extension: Some(".seq".into()),
            pygments_lexer: Some(COLOURED_AS.into()),
            codemirror_mode: Some(CodeMirrorMode::Simple(COLOURED_AS.into())),
            nbconvert_exporter: None,
        },
        banner: format!("seqalg {version}. Type :help to start."),
        help_links: Vec::new(),
        debugger: false,
        error: None,
    }
}
