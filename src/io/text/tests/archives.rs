//! Tar archives.

use super::*;

const OTHER: &str = "1 1\n5\n";

/// A path that ends in a slash is a folder. One with `//` is split there, as POSIX splits a long one.
/// The paths `L` and `x` are members of those types.
fn tar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = Vec::new();
    for (path, text) in files {
        let mut header = [0; 512];
        let mut put = |at: usize, field: &str| header[at..at + field.len()].copy_from_slice(field.as_bytes());
        let (prefix, name) = path.split_once("//").unwrap_or(("", path));
        put(0, name);
        put(124, &format!("{:011o}", text.len()));
        put(148, "        ");
        put(
            156,
            if path.ends_with('/') {
                "5"
            } else if path.len() == 1 {
                path
            } else {
                "0"
            },
        );
        put(257, if prefix.is_empty() { "ustar  " } else { "ustar\x0000" });
        put(345, prefix);
        let sum: u32 = header.iter().map(|&byte| u32::from(byte)).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
        archive.extend(header.iter().chain(text.as_bytes()));
        archive.resize(archive.len().next_multiple_of(512), 0);
    }
    [archive, vec![0; 1024]].concat()
}

#[test]
fn the_matrix_is_found_among_its_companions() {
    let long = format!("{COORDINATE}{}", "% filler\n".repeat(9000));
    let archives: [&[_]; 6] = [
        &[("m/", ""), ("m/m.mtx", COORDINATE), ("m/m_b.mtx", OTHER)],
        &[("m/m_b.mtx", OTHER), ("m/m_coord.mtx", &long), ("m/m.mtx", &long)],
        &[("./m/README.txt", "no matrix"), ("./m/m.rb", boeing::GENERAL)],
        &[("m//m.mtx", ARRAY), ("m//m_x.mtx", OTHER)],
        &[("._only.sms", "\0"), ("only.sms", SMS)],
        &[("data/", ""), ("data/table.csv", OTHER_FORMS[1])],
    ];
    for files in archives {
        assert_eq!(read(tar(files)).unwrap(), MATRIX);
        assert_eq!(read(gzip(tar(files))).unwrap(), MATRIX);
    }
}

#[test]
fn long_names_are_read_whole() {
    let name = "n".repeat(120);
    let path = format!("{name}/{name}.mtx");
    let gnu = format!("{path}\0");
    let pax = format!("11 mtime=1\n{} path={path}\n", path.len() + 10);
    for extension in [("L", &gnu[..]), ("x", &pax[..])] {
        assert_eq!(
            read(tar(&[("b.mtx", OTHER), extension, (&name[..100], SMS), ("c.mtx", OTHER)])).unwrap(),
            MATRIX
        );
        assert_refused(tar(&[extension, ("d/", ""), ("b.mtx", OTHER), ("c.mtx", OTHER)]), 1, "has 2 files");
    }
    assert_refused(tar(&[("x", "99 path=a\n"), ("a.mtx", SMS)]), 1, "a header of the tar archive is damaged");
    assert_refused(tar(&[("g.edges", "0 1\n1 2\n")]), 1, "edge list");
}

#[test]
fn no_file_is_chosen_by_chance() {
    assert_refused(tar(&[("a.mtx", SMS), ("b.mtx", OTHER)]), 1, "has 2 files, and none is NAME/NAME.mtx");
    assert_refused(tar(&[("a/", "")]), 1, "has 0 files");
    assert_refused(tar(&[("a/a.mtx", SMS), ("b/b.mtx", OTHER)]), 1, "a second matrix, \"b/b.mtx\"");
}

#[test]
fn an_error_names_the_file() {
    for path in ["a/a.mtx", "only"] {
        let cause = format!("indices start at 1 (in \"{path}\" of the archive)");
        assert_refused(tar(&[(path, "2 2 M\n0 1 5\n0 0 0")]), 2, &cause);
    }
}

#[test]
fn damage_is_noticed_wherever_it_is() {
    let archive = tar(&[("m/m.mtx", "1,2\n3,4\n5,6\n"), ("m/m_b.mtx", OTHER)]);
    for len in (265..archive.len() - 512).step_by(4) {
        assert!(read(&archive[..len]).unwrap_err().to_string().contains("tar archive is cut short"), "{len}");
    }
    let mut renamed = archive.clone();
    renamed[1024] = b'n';
    assert_refused(renamed, 1, "a header of the tar archive is damaged");
    assert_refused([&archive[..], b"more"].concat(), 1, "other data follows");

    let mut packed = gzip(&archive);
    let checksum_at = packed.len() - 8;
    packed[checksum_at] ^= 1;
    assert_refused(packed, 1, "checksum does not match");
}
