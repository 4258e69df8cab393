//! Tells Jupyter where the kernel is.

use std::path::{Path, PathBuf};
use std::{env, fs};

use jupyter_protocol::JupyterKernelspec;

use crate::base::{Error, Result};
use crate::session::files::{self, Existing};

/// Writes the kernel's specification for this user, and returns its folder.
pub(crate) fn install() -> Result<PathBuf> {
    let data = data_folder().ok_or_else(|| {
        Error::new("cannot find your home folder").with_help("set JUPYTER_DATA_DIR to Jupyter's data folder")
    })?;
    let folder = data.join("kernels").join("seqalg");
    let program = env::current_exe().ok().and_then(|path| path.into_os_string().into_string().ok());
    let program = program.ok_or_else(|| {
        Error::new("cannot write down the path of this program")
            .with_help("move it to a folder with a name in UTF-8")
    })?;
    let specification = JupyterKernelspec {
        argv: vec![program, "--kernel".into(), "{connection_file}".into()],
        display_name: "seqalg".into(),
        language: "seqalg".into(),
        metadata: Some(Default::default()),
        // Windows has no signal to send.
        interrupt_mode: Some("message".into()),
        env: Some(Default::default()),
    };
    fs::create_dir_all(&folder).map_err(|error| {
        Error::new(format!("cannot create `{}`: {}", folder.display(), error.kind()))
            .with_help("set JUPYTER_DATA_DIR to a folder that you may write to")
    })?;
    let json = format!("{:#}\n", serde_json::json!(specification));
    files::write(&folder.join("kernel.json"), &json, Existing::Replace).map(|()| folder)
}

/// As `jupyter --data-dir` gives it.
fn data_folder() -> Option<PathBuf> {
    let named = |variable| env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
    let in_home = |path: &str| env::home_dir().map(|home| home.join(Path::new(path)));
    named("JUPYTER_DATA_DIR").or_else(|| match env::consts::OS {
        "macos" => in_home("Library/Jupyter"),
        "windows" => named("APPDATA").map(|folder| folder.join("jupyter")),
        _ => named("XDG_DATA_HOME").or_else(|| in_home(".local/share")).map(|folder| folder.join("jupyter")),
    })
}
