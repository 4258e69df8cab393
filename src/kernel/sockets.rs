//! The five sockets, on a thread of their own, so that heartbeats and interrupts are heard while a cell runs.

use std::collections::HashSet;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use jupyter_protocol::{
    ConnectionInfo, InterruptReply, JupyterMessageContent, ReplyStatus, ShutdownReply, Status, Transport,
};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use zeromq::{
    PubSocket, RouterRecvHalf, RouterSendHalf, RouterSocket, Socket, SocketRecv, SocketSend, ZmqMessage,
};

use super::wire::{Request, SIGNATURE_SCHEME, Signer};
use crate::base::{Error, Result, decode};

/// The sockets queue what they send, and give no word when it has left.
const LINGER: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Channel {
    Shell,
    Control,
}

enum Outgoing {
    Reply(Channel, ZmqMessage),
    Broadcast(ZmqMessage),
    Close,
}

pub(super) enum Incoming {
    Request(Request),
    Shutdown,
}

/// Sends from any thread, in order.
#[derive(Clone)]
pub(super) struct Outbox {
    signer: Signer,
    queue: UnboundedSender<Outgoing>,
}

impl Outbox {
    fn send(&self, outgoing: Outgoing) {
        // Once the sockets are closed there is nobody to tell.
        let _ = self.queue.send(outgoing);
    }

    pub fn broadcast(&self, parent: &Request, content: impl Into<JupyterMessageContent>) {
        self.send(Outgoing::Broadcast(self.signer.broadcast(parent, content.into())));
    }

    /// Says that the kernel is busy, sends the reply if `work` gives one, and says that it is idle.
    pub fn answer(
        &self,
        channel: Channel,
        request: &Request,
        work: impl FnOnce() -> Option<JupyterMessageContent>,
    ) {
        self.broadcast(request, Status::busy());
        if let Some(reply) = work() {
            self.send(Outgoing::Reply(channel, self.signer.reply(request, reply)));
        }
        self.broadcast(request, Status::idle());
    }
}

/// How the sockets' thread reaches the session's.
#[derive(Clone)]
struct Inlet {
    requests: mpsc::Sender<Incoming>,
    interrupt: Arc<AtomicBool>,
    is_stopping: Arc<AtomicBool>,
}

impl Inlet {
    fn stop(&self) {
        self.is_stopping.store(true, Ordering::SeqCst);
        self.interrupt.store(true, Ordering::SeqCst);
        let _ = self.requests.send(Incoming::Shutdown);
    }
}

pub(super) struct Sockets {
    pub outbox: Outbox,
    pub incoming: mpsc::Receiver<Incoming>,
    /// Set before the interrupt that ends the last cell.
    pub is_stopping: Arc<AtomicBool>,
    thread: JoinHandle<()>,
}

impl Sockets {
    pub fn open(connection_file: &Path, interrupt: Arc<AtomicBool>) -> Result<Self> {
        let connection = read_connection(connection_file)?;
        let cannot_start = |error| Error::new(format!("cannot start the kernel: {error}"));
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(cannot_start)?;
        let ((queue, outgoing), (requests, incoming)) = (unbounded_channel(), mpsc::channel());
        let outbox = Outbox { signer: Signer::new(&connection.key), queue };
        let inlet = Inlet { requests, interrupt, is_stopping: Arc::default() };
        let (shell, control, iopub) = runtime.block_on(async {
            let (shell, from_shell) = bind::<RouterSocket>(&connection.shell_url()).await?.split();
            let (control, from_control) = bind::<RouterSocket>(&connection.control_url()).await?.split();
            let seen = Arc::default();
            for (channel, socket) in [(Channel::Shell, from_shell), (Channel::Control, from_control)] {
                tokio::spawn(listen(channel, socket, outbox.clone(), inlet.clone(), Arc::clone(&seen)));
            }
            let iopub = bind::<PubSocket>(&connection.iopub_url()).await?;
            tokio::spawn(discard(bind(&connection.stdin_url()).await?));
            tokio::spawn(echo(bind(&connection.hb_url()).await?));
            #[cfg(unix)]
            tokio::spawn(stop_with_parent(inlet.clone()));
            Ok::<_, Error>((shell, control, iopub))
        })?;
        let work = move || runtime.block_on(deliver(outgoing, shell, control, iopub));
        let thread = thread::Builder::new().spawn(work).map_err(cannot_start)?;
        Ok(Self { outbox, incoming, is_stopping: inlet.is_stopping, thread })
    }

    /// Sends what waits, and closes.
    pub fn close(self) {
        self.outbox.send(Outgoing::Close);
        let _ = self.thread.join();
    }
}

fn read_connection(path: &Path) -> Result<ConnectionInfo> {
    let refuse = |reason: String| {
        Error::new(format!("`{}` is no connection file that seqalg can use: {reason}", path.display()))
            .with_help("Jupyter writes one when it starts the kernel; run `seqalg --install-kernel`, then `jupyter lab`")
    };
    let mut connection: ConnectionInfo =
        serde_json::from_str(&decode::read_file(path)?.text).map_err(|error| refuse(error.to_string()))?;
    let ConnectionInfo { shell_port, control_port, iopub_port, stdin_port, hb_port, .. } = connection;
    if connection.signature_scheme != SIGNATURE_SCHEME && !connection.key.is_empty() {
        return Err(refuse(format!("its signature scheme is not {SIGNATURE_SCHEME}")));
    }
    if connection.ip.is_empty() || [shell_port, control_port, iopub_port, stdin_port, hb_port].contains(&0) {
        return Err(refuse("it leaves the address or a port open".into()));
    }
    if connection.transport == Transport::TCP && connection.ip.parse::<std::net::Ipv6Addr>().is_ok() {
        connection.ip = format!("[{}]", connection.ip);
    }
    Ok(connection)
}

async fn bind<S: Socket + Send>(address: &str) -> Result<S> {
    let mut socket = S::new();
    match socket.bind(address).await {
        Ok(_) => Ok(socket),
        Err(error) => Err(Error::new(format!("cannot listen on {address}: {error}"))
            .with_help("start the kernel again, so that Jupyter picks other ports")),
    }
}

async fn listen(
    channel: Channel,
    mut socket: RouterRecvHalf,
    outbox: Outbox,
    inlet: Inlet,
    seen: Arc<Mutex<HashSet<Vec<u8>>>>,
) {
    while let Ok(message) = socket.recv().await {
        let verified =
            outbox.signer.verify(message, &mut seen.lock().unwrap_or_else(PoisonError::into_inner));
        let Some(request) = verified else { continue };
        match request.kind.as_str() {
            "interrupt_request" => outbox.answer(channel, &request, || {
                inlet.interrupt.store(true, Ordering::SeqCst);
                Some(InterruptReply::new().into())
            }),
            "shutdown_request" => {
                let restart = matches!(request.content(), Ok(JupyterMessageContent::ShutdownRequest(own)) if own.restart);
                let reply = ShutdownReply { restart, status: ReplyStatus::Ok, error: None };
                outbox.answer(channel, &request, || Some(reply.into()));
                inlet.stop();
            }
            _ if channel == Channel::Shell => drop(inlet.requests.send(Incoming::Request(request))),
            "kernel_info_request" => outbox.answer(channel, &request, || Some(super::kernel_info().into())),
            _ => {}
        }
    }
}

/// A message for a client that has gone is dropped.
async fn deliver(
    mut outgoing: UnboundedReceiver<Outgoing>,
    mut shell: RouterSendHalf,
    mut control: RouterSendHalf,
    mut iopub: PubSocket,
) {
    loop {
        let _ = match outgoing.recv().await {
            Some(Outgoing::Reply(Channel::Shell, message)) => shell.send(message).await,
            Some(Outgoing::Reply(Channel::Control, message)) => control.send(message).await,
            Some(Outgoing::Broadcast(message)) => iopub.send(message).await,
            Some(Outgoing::Close) | None => return tokio::time::sleep(LINGER).await,
        };
    }
}

/// The heartbeat.
async fn echo(mut socket: RouterSocket) {
    while let Ok(message) = socket.recv().await {
        let _ = socket.send(message).await;
    }
}

/// Clients connect to the socket for input, which the language never asks for.
async fn discard(mut socket: RouterSocket) {
    while socket.recv().await.is_ok() {}
}

/// Stops the kernel if the Jupyter that started it is killed.
#[cfg(unix)]
async fn stop_with_parent(inlet: Inlet) {
    use std::os::unix::process::parent_id;
    let parent = parent_id();
    if std::env::var("JPY_PARENT_PID").is_ok_and(|named| named == parent.to_string()) {
        while parent_id() == parent {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        inlet.stop();
    }
}
