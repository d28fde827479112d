#!/bin/sh
# Installs the libraries of the folder $1 into temporary places, and uses them from outside the checkout.
# Run from the top of the checkout.
set -eu
built=$1
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Settings that the caller gave to make must not send these files anywhere else.
unset MAKEFLAGS DESTDIR PREFIX prefix bindir includedir libdir LD_LIBRARY_PATH

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

# With CARGO=false, any use of Cargo is a failure.
run_make() {
    make -C "$checkout" CARGO=false LIBDIR="$built" "$@" >"$scratch/make.log"
}

dynamic_entries() {
    readelf -d "$2" | sed -n "s/.*($1).*\[\(.*\)\]/\1/p"
}

# check_consumer shared|static PROGRAM
check_consumer() {
    [ "$("$2")" = 'orders (1, 1), A x = (100, ..., 5050)' ] || fail "$2 gives the wrong result"
    linkage=static
    if dynamic_entries NEEDED "$2" | grep -qx libqsmat.so.0; then linkage=shared; fi
    [ $linkage = "$1" ] || fail "$2 uses the $linkage library"
}

check_nothing_left() {
    left=$(find "$1" -mindepth 1 \( ! -type d -o -name '*qsmat*' \) ! -name bystander)
    [ -z "$left" ] || fail "uninstall left $left"
}

test_layout() {
    library=$prefix/lib/libqsmat.so
    [ "$(dynamic_entries SONAME "$library")" = libqsmat.so.0 ] || fail 'the soname is wrong'
    diff -r "$checkout/include" "$prefix/include" || fail 'the headers differ'

    sed -n 's/^[a-z][^(]*[ *]\(qs_[a-z0-9_]*\)(.*/\1/p' "$prefix/include/qsmat.h" | sort >declared
    nm -D --defined-only "$library" | awk '{ print $3 }' | sort >exported
    diff declared exported || fail 'the exports are not the functions of qsmat.h'
    nm -g --defined-only "$prefix/lib/libqsmat.a" | awk 'NF == 3 { print $3 }' | sort >global
    cmp -s declared global || fail 'the global names of libqsmat.a are not the functions of qsmat.h'

    for licence in LICENSE-APACHE LICENSE-MIT NOTICES; do
        cmp "$checkout/$licence" "$prefix/share/doc/qsmat/$licence" || fail "$licence is not installed"
    done

    "$prefix/bin/qsinfo" --version | grep -Fq "qsinfo $(pkg-config --modversion qsmat) " \
        || fail 'qsinfo and qsmat.pc disagree on the version'
}

# pkg-config quotes its output for a shell, hence eval.
test_pkg_config() {
    eval "$CC quickstart.c $(pkg-config --cflags --libs qsmat) -Wl,-rpath,\"\$prefix/lib\" -o shared"
    check_consumer shared ./shared
    eval "$CC -static -Wl,--gc-sections quickstart.c $(pkg-config --static --cflags --libs qsmat) -o static"
    check_consumer static ./static
}

test_cmake() {
    cmake -S . -B cmake -DCMAKE_PREFIX_PATH="$prefix" >cmake.log
    cmake --build cmake >>cmake.log
    check_consumer shared cmake/shared
    check_consumer static cmake/static
}

# Debian's /lib is a link to /usr/lib, and CMake may look there first.
test_cmake_through_a_link() {
    mkdir "$scratch/root"
    ln -s "$prefix/lib" "$scratch/root/lib"
    cmake -S . -B linked -DCMAKE_PREFIX_PATH="$scratch/root" >linked.log 2>&1 \
        || fail 'CMake finds no headers through a link'
}

test_static_neighbours() {
    tests=$checkout/tests/install
    ${RUSTC:-rustc} --edition 2024 --crate-type staticlib "$tests/neighbour.rs"
    for order in 'libneighbour.a "$prefix/lib/libqsmat.a"' '"$prefix/lib/libqsmat.a" libneighbour.a'; do
        eval "set -- $order"
        $CC -std=c99 -Wall -Wextra -Werror -I"$prefix/include" "$tests/static_host.c" "$@" -o static_host \
            -Wl,--wrap=malloc,--wrap=_Unwind_RaiseException,--gc-sections,--strip-debug -lpthread -ldl -lm
        ./static_host || fail "a static host fails with $order"
    done
}

test_uninstall() {
    touch "$prefix/lib/bystander"
    run_make uninstall PREFIX="$prefix"
    check_nothing_left "$prefix"
    [ -f "$prefix/lib/bystander" ] || fail "uninstall removed another's file"
}

test_destdir() {
    stage=$scratch/stage final=$scratch/final
    set -- DESTDIR="$stage" PREFIX="$final" libdir="$final/lib64"
    run_make install "$@"
    [ ! -e "$final" ] || fail 'files went outside DESTDIR'
    [ -f "$stage$final/lib64/libqsmat.so" ] || fail 'libdir has no library'
    grep -Fqx 'libdir=${prefix}/lib64' "$stage$final/lib64/pkgconfig/qsmat.pc" || fail 'qsmat.pc lacks libdir'
    ! grep -rF "$stage" "$stage" || fail 'a file names DESTDIR'
    ! find "$stage" -type l -lname '/*' | grep . || fail 'a link is absolute'
    run_make uninstall "$@"
    check_nothing_left "$stage"
}

test_gnu_names() {
    stage=$scratch/gnu
    set -- DESTDIR="$stage" prefix=/usr exec_prefix=/usr/arch datarootdir=/data includedir=/headers
    run_make install "$@"
    for file in usr/arch/bin/qsinfo usr/arch/lib/libqsmat.a headers/qsmat.h data/doc/qsmat/LICENSE-MIT; do
        [ -f "$stage/$file" ] || fail "the GNU names gave no $file"
    done
    # A folder outside the prefix does not move with it.
    grep -Fqx includedir=/headers "$stage/usr/arch/lib/pkgconfig/qsmat.pc" || fail 'qsmat.pc lacks includedir'
    run_make uninstall "$@"
    check_nothing_left "$stage"
}

# Neither macOS nor BusyBox has a realpath with GNU's options.
test_odd_paths_without_realpath() {
    mkdir "$scratch/tools"
    printf '#!/bin/sh\nexit 1\n' >"$scratch/tools/realpath"
    chmod +x "$scratch/tools/realpath"
    stage=$scratch/plain
    set -- DESTDIR="$stage" prefix=/opt//q/ libdir=/opt/q/x/../lib/64
    (PATH=$scratch/tools:$PATH && run_make install "$@")
    grep -Fqx 'prefix=${pcfiledir}/../../..' "$stage/opt/q/lib/64/pkgconfig/qsmat.pc" || fail 'qsmat.pc lacks prefix'
    grep -Fqx 'libdir=${prefix}/lib/64' "$stage/opt/q/lib/64/pkgconfig/qsmat.pc" || fail 'qsmat.pc lacks libdir'
    (PATH=$scratch/tools:$PATH && run_make uninstall "$@")
    check_nothing_left "$stage"
}

test_relative_prefix() {
    ! run_make install DESTDIR="$scratch/" PREFIX=relative 2>refusal || fail 'a relative PREFIX was accepted'
    grep -q 'absolute paths' refusal || fail 'the refusal of a relative PREFIX gives no reason'
}

prefix="$scratch/a prefix"
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
# Every use below is of a tree that has been moved.
run_make install PREFIX="$scratch/first place"
mv "$scratch/first place" "$prefix"
mkdir "$scratch/consumer"
cp examples_c/quickstart.c tests/install/CMakeLists.txt "$scratch/consumer"
cd "$scratch/consumer"

test_layout
test_pkg_config
test_cmake
test_cmake_through_a_link
test_static_neighbours
test_uninstall
test_destdir
test_gnu_names
test_odd_paths_without_realpath
test_relative_prefix
echo 'install: ok'
