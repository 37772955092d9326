//! From a file's bytes to its lines.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The largest file that is read: 1 GiB, some seven million rows of `trajectory.txt`.
const MAX_BYTES: u64 = 1 << 30;

pub fn read(path: &Path) -> Result<String, String> {
    let file = File::open(path).map_err(|error| error.to_string())?;
    let too_large = |size: u64| {
        format!("it has {size} bytes or more, but the limit is {MAX_BYTES}; thin the file")
    };
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > MAX_BYTES {
        return Err(too_large(size));
    }
    // A pipe has no size to check beforehand.
    let mut bytes = Vec::new();
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(too_large(bytes.len() as u64));
    }

    // UTF-16 without a byte-order mark shows in its zero bytes. Numbers are the same in every
    // 8-bit code page, so any will do for a file that is not UTF-8.
    let zeros = |parity: usize| {
        bytes.iter().skip(parity).step_by(2).take(64).filter(|&&byte| byte == 0).count()
    };
    let guess = match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 * even + 1 => UTF_16LE,
        (even, odd) if even > 4 * odd + 1 => UTF_16BE,
        _ if std::str::from_utf8(&bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let text = guess.decode(&bytes).0;
    // Old editors end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(
            "it is not text in UTF-8, UTF-16 or an 8-bit code page; export it as plain text or CSV"
                .into(),
        );
    }
    Ok(text.into())
}

/// The lines, whether they end in LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'))
}
