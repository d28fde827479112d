#!/bin/sh
# `make install` and `make uninstall`, whose settings come in the environment. It writes nothing into the
# checkout, so that running it as root leaves no files there that the user cannot remove.
set -eu
umask 022

version=$(sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
# The interface only ever grows, so the soname stays whatever the version.
soname=libqsmat.so.0
shared=libqsmat.so.$version
# What Rust's standard library needs of the system.
system_libs='-lpthread -ldl -lm'

for folder in "$prefix/" "$bindir" "$includedir" "$libdir"; do
    case $folder in
        /*) ;;
        *) echo "PREFIX and the folders under it must be absolute paths, and $folder is not" >&2; exit 2 ;;
    esac
done

# Cargo's own libqsmat.so has no soname, so that programs can use it where it lies.
link_shared_library() {
    $CC -shared $LDFLAGS -o "$1" -Wl,--whole-archive "$archive" -Wl,--no-whole-archive \
        -Wl,-soname,"$soname" -Wl,--version-script=packaging/exports.map \
        -Wl,--strip-debug,--gc-sections,--no-undefined,-z,relro,-z,now,--as-needed $system_libs
}

# With the library inside, it runs from any prefix without a search path.
link_qsinfo() {
    $CC $CFLAGS $LDFLAGS -o "$1" examples_c/qsinfo.c examples_c/qsinfo/*.c "$archive" \
        -Wl,--strip-debug,--gc-sections,--as-needed $system_libs
}

# A path for a template, where it is the replacement in a sed command. Both pkg-config and CMake take
# a backslash before a space.
escaped() {
    printf '%s\n' "$1" | sed 's/ /\\ /g; s/[\\&|]/\\&/g'
}

fill_template() {
    sed -e "s|@prefix@|$(escaped "$prefix")|" -e "s|@includedir@|$(escaped "$includedir")|" \
        -e "s|@libdir@|$(escaped "$libdir")|" -e "s|@version@|$version|" \
        -e "s|@system_libs@|$system_libs|" "packaging/$1.in" >"$stage/$1"
}

# for_each_file ACTION: calls ACTION SOURCE DESTINATION MODE, where the mode of a symbolic link is "link".
for_each_file() {
    for header in include/*.h* include/qsmat/* include/qsmat/detail/*; do
        [ ! -f "$header" ] || $1 "$header" "$includedir/${header#include/}" 644
    done
    $1 "$archive" "$libdir/libqsmat.a" 644
    $1 "$stage/$shared" "$libdir/$shared" 755
    $1 "$shared" "$libdir/$soname" link
    $1 "$soname" "$libdir/libqsmat.so" link
    $1 "$stage/qsmat.pc" "$libdir/pkgconfig/qsmat.pc" 644
    $1 "$stage/qsmat-config.cmake" "$libdir/cmake/qsmat/qsmat-config.cmake" 644
    $1 "$stage/qsmat-config-version.cmake" "$libdir/cmake/qsmat/qsmat-config-version.cmake" 644
    $1 "$stage/qsinfo" "$bindir/qsinfo" 755
}

put() {
    echo "installing $DESTDIR$2"
    mkdir -p "$DESTDIR${2%/*}"
    if [ "$3" = link ]; then ln -sf "$1" "$DESTDIR$2"; else install -m "$3" "$1" "$DESTDIR$2"; fi
}

remove() {
    [ -e "$DESTDIR$2" ] || [ -L "$DESTDIR$2" ] || return 0
    echo "removing $DESTDIR$2"
    rm -f "$DESTDIR$2"
}

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

case $1 in
    install)
        link_shared_library "$stage/$shared"
        link_qsinfo "$stage/qsinfo"
        for file in qsmat.pc qsmat-config.cmake qsmat-config-version.cmake; do fill_template $file; done
        for_each_file put
        ;;
    uninstall)
        for_each_file remove
        for folder in "$DESTDIR$includedir/qsmat/detail" "$DESTDIR$includedir/qsmat" \
            "$DESTDIR$libdir/cmake/qsmat"; do
            [ ! -d "$folder" ] || [ -n "$(ls -A "$folder")" ] || rmdir "$folder"
        done
        ;;
esac
