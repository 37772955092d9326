//! Why the command stops, and with which exit status.

use std::fmt;
use std::path::Path;

use crate::ErrorKind;

#[derive(Debug)]
/// Why a command failed.
pub enum Failure {
    /// Exit status 2.
    BadInput(String),
    /// Exit status 1.
    Other(String),
}

impl Failure {
    /// The status with which the command ends.
    pub fn exit_status(&self) -> u8 {
        if matches!(self, Self::BadInput(_)) { 2 } else { 1 }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::BadInput(message) | Self::Other(message)) = self;
        out.write_str(message)
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        match error.kind() {
            ErrorKind::Numerical | ErrorKind::Snapshot => Self::Other(error.to_string()),
            _ => Self::BadInput(error.to_string()),
        }
    }
}

/// Says which file an error is about.
pub trait Context<T> {
    /// `action` completes "cannot …".
    fn context(self, action: &str, path: &Path) -> Result<T, Failure>;
}

impl<T, E: fmt::Display> Context<T> for Result<T, E> {
    fn context(self, action: &str, path: &Path) -> Result<T, Failure> {
        self.map_err(|error| Failure::Other(format!("cannot {action} {}: {error}", path.display())))
    }
}
