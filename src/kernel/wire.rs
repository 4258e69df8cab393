//! Jupyter messages as signed frames.

use std::collections::HashSet;

use bytes::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use jupyter_protocol::{JupyterMessage, JupyterMessageContent, Status};
use serde_json::{Map, Value, json};
use sha2::Sha256;
use zeromq::ZmqMessage;

pub(super) const SIGNATURE_SCHEME: &str = "hmac-sha256";
/// Ends the frames that say where a message came from.
const DELIMITER: &[u8] = b"<IDS|MSG>";

/// A message whose signature is right.
pub(super) struct Request {
    route: Vec<Bytes>,
    /// As it came, for the replies to quote.
    header: Bytes,
    pub kind: String,
    content: Map<String, Value>,
}

impl Request {
    pub fn content(&self) -> serde_json::Result<JupyterMessageContent> {
        let mut content = self.content.clone();
        // The protocol lets a client leave these out.
        for (field, default) in [("silent", false), ("store_history", true)] {
            content.entry(field).or_insert(default.into());
        }
        JupyterMessageContent::from_type_and_content(&self.kind, content.into())
    }
}

#[derive(Clone)]
pub(super) struct Signer {
    /// None if the connection file has an empty key, which turns signatures off.
    key: Option<Hmac<Sha256>>,
    session: String,
}

impl Signer {
    pub fn new(key: &str) -> Self {
        let key = Hmac::new_from_slice(key.as_bytes()).ok().filter(|_| !key.is_empty());
        Self { key, session: JupyterMessage::new(Status::starting(), None).header.session }
    }

    fn digest(&self, parts: &[Bytes]) -> Option<Hmac<Sha256>> {
        self.key.clone().map(|key| parts.iter().fold(key, Mac::chain_update))
    }

    /// None for a message that is malformed, wrongly signed, or a repeat of one whose signature is in `seen`.
    pub fn verify(&self, message: ZmqMessage, seen: &mut HashSet<Vec<u8>>) -> Option<Request> {
        let frames = message.into_vec();
        let (route, rest) = frames.split_at(frames.iter().position(|frame| frame == DELIMITER)?);
        let (signature, parts) = (rest.get(1)?, rest.get(2..6)?);
        if let Some(digest) = self.digest(parts) {
            let signature = hex::decode(signature).ok()?;
            digest.verify_slice(&signature).ok()?;
            seen.insert(signature).then_some(())?;
        }
        let kind = serde_json::from_slice::<Value>(&parts[0]).ok()?.get("msg_type")?.as_str()?.to_owned();
        let content = serde_json::from_slice(&parts[3]).ok()?;
        Some(Request { route: route.to_vec(), header: parts[0].clone(), kind, content })
    }

    /// For the client that sent `parent`.
    pub fn reply(&self, parent: &Request, content: JupyterMessageContent) -> ZmqMessage {
        self.frames(parent.route.clone(), parent, content)
    }

    /// For every client.
    pub fn broadcast(&self, parent: &Request, content: JupyterMessageContent) -> ZmqMessage {
        self.frames(vec![content.message_type().to_owned().into()], parent, content)
    }

    fn frames(&self, route: Vec<Bytes>, parent: &Request, content: JupyterMessageContent) -> ZmqMessage {
        let mut message = JupyterMessage::new(content, None).with_session(&self.session);
        message.header.username = "seqalg".into();
        let mut content = json!(message.content);
        // Clients take an optional field to be absent or an object, and fail on null.
        content.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
        let [header, metadata, content] =
            [json!(message.header), message.metadata, content].map(|part| Bytes::from(part.to_string()));
        let parts = [header, parent.header.clone(), metadata, content];
        let signature = self.digest(&parts).map(|digest| hex::encode(digest.finalize().into_bytes()));
        let frames =
            route.into_iter().chain([DELIMITER.into(), signature.unwrap_or_default().into()]).chain(parts);
        ZmqMessage::try_from(frames.collect::<Vec<_>>()).expect("the message has frames")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Signed by Python's `hmac` with the key `secret`.
    const SIGNATURE: &str = "dd0d53212e51bca7ca20364fe8cec8bfa4dc10f818ea74cf6997c5e465e44d33";

    fn message(signature: &str, content: &str) -> ZmqMessage {
        let frames =
            ["client", "<IDS|MSG>", signature, r#"{"msg_type":"execute_request"}"#, "{}", "{}", content];
        frames.map(|frame| Bytes::from(frame.to_owned())).to_vec().try_into().unwrap()
    }

    #[test]
    fn only_a_right_signature_passes_and_only_once() {
        let (signer, seen, content) = (Signer::new("secret"), &mut HashSet::new(), r#"{"code":"1"}"#);
        for (signature, content) in
            [("", content), (&SIGNATURE[..32], content), (SIGNATURE, r#"{"code":"2"}"#)]
        {
            assert!(signer.verify(message(signature, content), seen).is_none());
        }
        assert!(Signer::new("other").verify(message(SIGNATURE, content), seen).is_none());
        let request = signer.verify(message(SIGNATURE, content), seen).unwrap();
        assert!(
            matches!(request.content(), Ok(JupyterMessageContent::ExecuteRequest(cell)) if cell.store_history)
        );
        assert!(signer.verify(message(SIGNATURE, content), seen).is_none());
        assert!(signer.verify(message(&SIGNATURE.to_uppercase(), content), seen).is_none());
        assert!(Signer::new("").verify(message("", content), seen).is_some());
    }
}
