//! How the text arrives: encodings, compression, limits, progress and the operating system.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::*;
use crate::io::file::tests::Scratch;
use crate::runtime::progress::with_progress;

/// A diagonal matrix that fills every buffer several times.
fn long_file() -> String {
    let entries: String = (1..=20_000u64).map(|i| format!("{i} {i} {}\r\n", i * i % 9973 + 1)).collect();
    format!("20000 20000 M\r\n{entries}0 0 0\r\n")
}

#[test]
fn layout_makes_no_difference() {
    for file in FILES.into_iter().chain(OTHER_FORMS) {
        let endings = ["\r\n", "\r", " \t\n\n  ", " % note\n", "\n# \u{77e9}\u{9635} \u{1f600}\n"];
        let blanks = ["\t", "   ", "\u{a0}"];
        let mut variants = vec![file.to_uppercase(), file.to_lowercase(), file.trim_end().to_owned()];
        variants.extend(endings.map(|ending| file.replace('\n', ending)));
        variants.extend(blanks.map(|blank| file.replace(' ', blank)));
        variants.push(format!("```text\n{file}\n```\n"));
        variants.push(format!("#\u{77e9}\n{file}"));
        for text in variants.into_iter().flat_map(|text| [format!("\u{feff}{text}"), text]) {
            for bytes in [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.clone().into()]
            {
                assert_eq!(read(&bytes).unwrap(), MATRIX, "{text:?}");
                assert_eq!(read(gzip(&bytes)).unwrap(), MATRIX, "{text:?}");
            }
        }
    }
    assert_eq!(read("1\u{2009}1\u{3000}\n\u{202f}5").unwrap(), "1: (0,0)=5");
    assert_eq!(read(b"% caf\xe9 \x85\n1\xa01\n5").unwrap(), "1: (0,0)=5");
}

#[test]
fn long_files_cross_the_buffers() {
    let text = long_file();
    let expected = read(&text).unwrap();
    assert_eq!(expected.matches('=').count(), 20_000);
    assert_eq!(read(gzip(&text)).unwrap(), expected);
    assert_eq!(read(gzip(utf16(&text, u16::to_be_bytes))).unwrap(), expected);
    assert_eq!(read(text.as_bytes().chunks(50_001).flat_map(gzip).collect::<Vec<_>>()).unwrap(), expected);
    assert_refused(gzip(text + "1"), 20_003, "follows");
}

#[test]
fn gzip_members_join_anywhere() {
    for cut in 0..=SMS.len() {
        assert_eq!(read([gzip(&SMS[..cut]), gzip(&SMS[cut..]), vec![0; 5]].concat()).unwrap(), MATRIX);
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    assert_refused(b"BZh91AY&SY", 1, "bzip2");
    assert_refused(b"\xfd7zXZ\0", 1, "xz");
    assert_refused(gzip(gzip(SMS)), 1, "gzip twice");
    assert_refused(b"\xff\xfe\0\x001\0\0\0", 1, "UTF-32");
    assert_refused("1 1\n% a\0\0\n5", 2, "NUL");
}

#[test]
fn limits_stop_endless_input() {
    let limits = Limits { line_bytes: 8, decompressed_bytes: 100 };
    let read = |source: &mut dyn Read| {
        let outcome =
            read_stored(Stored::new(source, "a".into(), 0), b"", limits, Shape::Square).and_then(describe);
        outcome.unwrap_or_else(|error| error.to_string())
    };
    assert_eq!(read(&mut &b"1 1\n12345678\r\n"[..]), "1: (0,0)=12345678");
    assert_eq!(
        read(&mut b"1 1\n".chain(io::repeat(b'1'))),
        "line 2: the line is longer than the limit of 8 bytes"
    );
    let padded = |len: usize| gzip(format!("0 0{}", "\n".repeat(len - 3)));
    assert_eq!(read(&mut &padded(100)[..]), "0:");
    assert_eq!(read(&mut &padded(101)[..]), "line 1: the gzip stream expands past the limit of 100 bytes");
}

#[test]
fn endless_comments_can_be_cancelled() {
    let calls = RefCell::new(0..2);
    let observer =
        |_, _| calls.borrow_mut().next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
    let outcome = with_progress(observer, || {
        contents_of(b"% a\n".chain(io::repeat(b'\n')), Shape::Any).and_then(describe)
    });
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_file_reports_its_progress() {
    let scratch = Scratch::new("progress");
    let path = scratch.0.join("long.sms");
    std::fs::write(&path, long_file()).unwrap();
    let fractions = RefCell::new(Vec::new());
    let observer = |stage, fraction| {
        assert_eq!(stage, "read");
        fractions.borrow_mut().push(fraction);
        ControlFlow::Continue(())
    };
    with_progress(observer, || Contents::read(&path, Shape::Square).map(drop)).unwrap();
    let fractions = fractions.into_inner();
    assert!(fractions.len() > 3 && fractions.is_sorted() && fractions.last() > Some(&0.95), "{fractions:?}");
}

#[test]
fn system_failures_give_the_path() {
    let scratch = Scratch::new("unreadable");
    for (path, action, cause) in [
        (scratch.0.join("none"), "open", "No such file or directory"),
        (scratch.0.clone(), "read", "Is a directory"),
    ] {
        let error = Contents::read(&path, Shape::Square).and_then(describe).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert_eq!(error.to_string(), format!("cannot {action} {}: {cause}", path.display()));
    }
}
