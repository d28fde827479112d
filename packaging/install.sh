#!/bin/sh
# `make install`, `make install-gp` and their opposites, whose settings come in the environment. It writes nothing
# into the checkout, so that running it as root leaves no files there that the user cannot remove.
set -eu
umask 022

version=$(sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
gp_module=$libdir/qsmat/qsmat-gp.so
licences='LICENSE-APACHE LICENSE-MIT NOTICES'

functions=$(sed -n 's/^[a-z][^(]*[ *]\(qs_[a-z0-9_]*\)(.*/\1/p' include/qsmat.h)

# Each gives the names of the shared library, the flags of a link, and the steps that make the two libraries.
case $($CC -dumpmachine) in
    *-apple-*) . packaging/link-macho.sh ;;
    *) . packaging/link-elf.sh ;;
esac

for folder in "$prefix/" "$bindir" "$includedir" "$libdir" "$docdir" "${gpdir-/}"; do
    case $folder in
        /*) ;;
        *) echo "The prefix and the folders under it must be absolute paths, and $folder is not" >&2; exit 2 ;;
    esac
done

# With the library inside, it runs from any prefix without a search path.
link_qsinfo() {
    $CC $CFLAGS $LDFLAGS -o "$1" tools/qsinfo/*.c "$stage/libqsmat.a" $trimming_flags $system_libs
}

# So has GP's module. PARI's own names come from the copy that the program has loaded.
link_gp_module() {
    $CC $CFLAGS -std=gnu99 -fPIC $gp_module_flags $LDFLAGS -o "$1" bindings/gp/*.c "$stage/libqsmat.a" \
        $trimming_flags $system_libs
}

# The module's path is escaped twice: for a string of GP, and for sed.
write_gp_package() {
    module=$(printf '%s\n' "$gp_module" | sed 's/[\\"]/\\&/g; s/[\\&|]/\\&/g')
    sed "s|@module@|$module|" bindings/gp/qsmat.gp.in >"$1"
}

# A path for a template, where it is the replacement in a sed command. Both pkg-config and CMake take
# a backslash before a space.
escaped() {
    printf '%s\n' "$1" | sed 's/ /\\ /g; s/[\\&|]/\\&/g'
}

# seen_from FOLDER SPELLING PATH: PATH, starting from SPELLING, which stands for FOLDER. Where either is
# outside the prefix the two do not move together, and PATH stays as it is.
seen_from() {
    if is_under_prefix "$1" && is_under_prefix "$3"; then
        printf '%s/%s\n' "$2" "$(relative_path "$1" "$3")"
    else
        printf '%s\n' "$3"
    fi
}

is_under_prefix() {
    case $(relative_path "$prefix/" "$1") in .. | ../*) return 1 ;; esac
}

# relative_path FROM TO, by their spelling alone. Only GNU's realpath can do this.
relative_path() {
    from=$1 to=$2 awk '
        function folders(path, kept,    parts, count, depth, k) {
            count = split(path, parts, "/")
            for (k = 1; k <= count; k++) {
                if (parts[k] == "..") { if (depth > 0) depth-- }
                else if (parts[k] != "" && parts[k] != ".") kept[++depth] = parts[k] ""
            }
            return depth + 0
        }
        BEGIN {
            from_depth = folders(ENVIRON["from"], from)
            to_depth = folders(ENVIRON["to"], to)
            shared = 0
            while (shared < from_depth && shared < to_depth && from[shared + 1] == to[shared + 1]) shared++
            for (k = shared; k < from_depth; k++) path = path "/.."
            for (k = shared + 1; k <= to_depth; k++) path = path "/" to[k]
            print (path == "" ? "." : substr(path, 2))
        }'
}

# fill_template NAME PREFIX INCLUDEDIR LIBDIR
fill_template() {
    sed -e "s|@prefix@|$(escaped "$2")|" -e "s|@includedir@|$(escaped "$3")|" \
        -e "s|@libdir@|$(escaped "$4")|" -e "s|@version@|$version|" \
        -e "s|@shared@|$shared|" -e "s|@soname@|$soname|" \
        -e "s|@system_libs@|$system_libs|" "packaging/$1.in" >"$stage/$1"
}

# Each finds the other files from where it lies itself, so the installed tree can be moved.
write_package_files() {
    fill_template qsmat.pc "$(seen_from "$libdir/pkgconfig" '${pcfiledir}' "$prefix/")" \
        "$(seen_from "$prefix/" '${prefix}' "$includedir")" "$(seen_from "$prefix/" '${prefix}' "$libdir")"
    fill_template qsmat-config.cmake '' "$(seen_from "$libdir" '${_qsmat_libdir}' "$includedir")" ''
    fill_template qsmat-config-version.cmake '' '' ''
}

# for_each_file ACTION: calls ACTION SOURCE DESTINATION MODE, where the mode of a symbolic link is "link".
for_each_file() {
    for header in include/*.h* include/qsmat/* include/qsmat/detail/*; do
        [ ! -f "$header" ] || $1 "$header" "$includedir/${header#include/}" 644
    done
    $1 "$stage/libqsmat.a" "$libdir/libqsmat.a" 644
    $1 "$stage/$shared" "$libdir/$shared" 755
    $1 "$shared" "$libdir/$soname" link
    $1 "$soname" "$libdir/$link_name" link
    $1 "$stage/qsmat.pc" "$libdir/pkgconfig/qsmat.pc" 644
    $1 "$stage/qsmat-config.cmake" "$libdir/cmake/qsmat/qsmat-config.cmake" 644
    $1 "$stage/qsmat-config-version.cmake" "$libdir/cmake/qsmat/qsmat-config-version.cmake" 644
    $1 "$stage/qsinfo" "$bindir/qsinfo" 755
    for licence in $licences; do
        $1 "$licence" "$docdir/$licence" 644
    done
}

for_each_gp_file() {
    $1 "$stage/qsmat-gp.so" "$gp_module" 755
    $1 "$stage/qsmat.gp" "$gpdir/qsmat.gp" 644
    for licence in $licences; do
        $1 "$licence" "${gp_module%/*}/$licence" 644
    done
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

remove_empty_folders() {
    for folder; do
        [ ! -d "$DESTDIR$folder" ] || [ -n "$(ls -A "$DESTDIR$folder")" ] || rmdir "$DESTDIR$folder"
    done
}

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

case $1 in
    install)
        link_static_library "$stage/libqsmat.a"
        link_shared_library "$stage/$shared"
        link_qsinfo "$stage/qsinfo"
        write_package_files
        for_each_file put
        ;;
    uninstall)
        for_each_file remove
        remove_empty_folders "$includedir/qsmat/detail" "$includedir/qsmat" "$libdir/cmake/qsmat" "$docdir"
        ;;
    install-gp)
        link_static_library "$stage/libqsmat.a"
        link_gp_module "$stage/qsmat-gp.so"
        write_gp_package "$stage/qsmat.gp"
        for_each_gp_file put
        ;;
    uninstall-gp)
        for_each_gp_file remove
        remove_empty_folders "$libdir/qsmat"
        # A folder such as ~/gp is the user's.
        case $gpdir in */qsmat) remove_empty_folders "$gpdir" ;; esac
        ;;
esac
