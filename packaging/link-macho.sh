# For install.sh: how to link on macOS, where the name of a C function starts with an underscore.

link_name=libqsmat.dylib
soname=libqsmat.0.dylib
shared=libqsmat.$version.dylib

# All that Rust's standard library needs is in libSystem, for which this is another name.
system_libs=-lm
archive_flags=rcs
trimming_flags=-Wl,-S,-dead_strip
gp_module_flags='-bundle -Wl,-undefined,dynamic_lookup -Wl,-exported_symbols_list,bindings/gp/exports.list'

# link_one_object OBJECT FUNCTION...
link_one_object() {
    object=$1
    shift
    printf '_%s\n' "$@" >"$stage/exports.list"
    $CC -r -nostdlib -o "$object" $(printf ' -Wl,-u,_%s' "$@") "$archive" -Wl,-exported_symbols_list,"$stage/exports.list"
}

# A program records the install name, and so finds the library under any prefix.
link_shared_library() {
    $CC -dynamiclib $LDFLAGS -o "$1" "$stage/qsmat.o" -install_name "$libdir/$soname" \
        -compatibility_version "${version%.*}" -current_version "$version" -Wl,-headerpad_max_install_names \
        $trimming_flags $system_libs
}
