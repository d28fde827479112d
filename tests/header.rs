//! The committed header is the one that the sources give.

#[test]
fn the_committed_header_is_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/qsmat.h"));
    assert!(generated == include_str!("../include/qsmat.h"), "include/qsmat.h is stale: run `make header`");
}
