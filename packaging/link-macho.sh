# For install.sh: how to link on macOS, where the name of a C function starts with an underscore.

link_name=libqsmat.dylib
soname=libqsmat.0.dylib
shared=libqsmat.$version.dylib

# All that Rust's standard library needs is in libSystem, for which this is another name.
system_libs=-lm
trimming_flags=-Wl,-S,-dead_strip
# Apple's linker cannot leave a thread-local variable undefined, and PARI has some.
gp_module_flags='-bundle -lpari -Wl,-exported_symbols_list,bindings/gp/exports.list'

# Cargo's archive stays as it is. In one object with Rust's names hidden, Apple's linker loses the routine that unwinds.
link_static_library() {
    cp "$archive" "$1"
}

# A program records the install name, and so finds the library under any prefix.
link_shared_library() {
    printf '_%s\n' $functions >"$stage/exports.list"
    $CC -dynamiclib $LDFLAGS -o "$1" $(printf ' -Wl,-u,_%s' $functions) "$archive" \
        -Wl,-exported_symbols_list,"$stage/exports.list" -install_name "$libdir/$soname" \
        -compatibility_version "${version%.*}" -current_version "$version" -Wl,-headerpad_max_install_names \
        $trimming_flags $system_libs
}
